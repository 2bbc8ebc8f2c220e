//! A scratch folder to run shell commands in.

use crate::programs::run;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Output};

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, content)| std::fs::write(folder.path(name), content).unwrap());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Every name, the hidden ones too, in order and with spaces between.
    pub fn names(&self) -> String {
        let name = |entry: std::io::Result<std::fs::DirEntry>| {
            entry.unwrap().file_name().to_string_lossy().into_owned()
        };
        let mut names: Vec<_> = std::fs::read_dir(self.0.path()).unwrap().map(name).collect();
        names.sort();
        names.join(" ")
    }

    /// In `script`, $Z is `tool`.
    #[allow(unsafe_code)]
    pub fn shell(&self, tool: &str, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.0.path()).env("Z", tool).env("LC_ALL", "C");
        command.env_remove("GZIP").env_remove("BZIP").env_remove("BZIP2");
        // A shell's background job ignores SIGINT, which changes what the tools do.
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        command
    }

    pub fn run(&self, tool: &str, script: &str) -> Output {
        run(&mut self.shell(tool, script), b"")
    }

    #[track_caller]
    pub fn expect(&self, tool: &str, script: &str, status: i32, message: &str) -> Vec<u8> {
        let output = self.run(tool, script);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && said.contains(message),
            "{script}: {}: {said}",
            output.status
        );
        output.stdout
    }
}
