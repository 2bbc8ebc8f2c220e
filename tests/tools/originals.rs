//! Runs the same cases against the original and ours, and compares the status, the output, whether
//! anything was said, and the files left.

use crate::folder::Folder;
use crate::programs::{command, installed, run};
use crate::{OPTBZIP2, OPTGZIP, data, stock};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

struct Format {
    original: &'static str,
    suffix: &'static str,
    sample: Vec<u8>,
}

impl Format {
    /// Compressed data counts by what the original decodes it to.
    fn describe(&self, bytes: Vec<u8>) -> String {
        if bytes.len() > 10 && bytes[..2] == self.sample[..2] {
            let decoded = run(&mut command(self.original, "-dc"), &bytes);
            return format!("compressed, {}: {}", decoded.status, self.describe(decoded.stdout));
        }
        let sum =
            bytes.iter().fold(0u32, |sum, &byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
        format!(
            "{} bytes, sum {sum:x}, {:?}",
            bytes.len(),
            String::from_utf8_lossy(&bytes[..bytes.len().min(40)])
        )
    }

    fn list(&self, root: &Path, folder: &Path, lines: &mut Vec<String>) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let (path, status) =
                entry.map(|entry| (entry.path(), entry.metadata().unwrap())).unwrap();
            let mut line = format!(
                "{:?} {:o} {}:{}",
                path.strip_prefix(root).unwrap(),
                status.mode(),
                status.uid(),
                status.gid()
            );
            if status.is_dir() {
                self.list(root, &path, lines);
            } else if status.is_file() {
                // Times of today differ from run to run.
                let time = (status.mtime() < 1_500_000_000).then_some(status.mtime());
                line += &format!(" {time:?} {}", self.describe(std::fs::read(&path).unwrap()));
            }
            lines.push(line);
        }
    }

    fn outcome(&self, tool: &str, case: &str) -> Vec<String> {
        let damaged = |at: usize| {
            let mut damaged = self.sample.clone();
            damaged[at] ^= 0x16;
            damaged
        };
        let name = |stem: &str| format!("{stem}{}", self.suffix);
        let folder = Folder::with(&[
            ("a", &data::words(1, 3000)),
            ("b", &data::words(2, 500)),
            ("empty", b""),
            (&name("z"), &self.sample),
            (&name("cut"), &self.sample[..200]),
            (&name("bad"), &damaged(20)),
            (&name("crc"), &damaged(self.sample.len() - if self.suffix == ".gz" { 6 } else { 2 })),
        ]);
        let output =
            folder.run(tool, &format!("touch -d @1234567890 *; S={}; {case}", self.suffix));
        let mut lines = vec![
            format!("{}, said something: {}", output.status, !output.stderr.is_empty()),
            format!("stdout: {}", self.describe(output.stdout)),
        ];
        self.list(&folder.path(""), &folder.path(""), &mut lines);
        lines
    }

    fn compare(&self, ours: &str, own_cases: &str) {
        let cases = include_str!("both.cases").lines().chain(own_cases.lines());
        let mut differences = String::new();
        for case in cases.filter(|line| !line.starts_with('#')) {
            let outcomes = [self.original, ours].map(|tool| self.outcome(tool, case));
            for (side, name) in [self.original, "ours"].into_iter().enumerate() {
                for line in outcomes[side].iter().filter(|line| !outcomes[1 - side].contains(line))
                {
                    differences += &format!("{case}\n    only {name}: {line}\n");
                }
            }
        }
        assert!(differences.is_empty(), "{differences}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn optgzip_behaves_as_gzip() {
    let sample = stock::gzip(&data::words(3, 2000), 6, flate2::GzBuilder::new());
    if installed("gzip") {
        Format { original: "gzip", suffix: ".gz", sample }
            .compare(OPTGZIP, include_str!("gzip.cases"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn optbzip2_behaves_as_bzip2() {
    let sample = stock::bzip2(&data::words(3, 2000), 9);
    if installed("bzip2") {
        Format { original: "bzip2", suffix: ".bz2", sample }
            .compare(OPTBZIP2, include_str!("bzip2.cases"));
    }
}
