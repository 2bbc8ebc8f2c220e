//! A list of paths, and the files that they name.

use super::arranging::Contents;
use super::entry::{Entry, Kind};
use crate::failure::{Failure, about};
use crate::tar_reader::Sink;
use optpart::Orderer;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Far more than any system opens.
const LONGEST_PATH: u64 = 64 << 10;

pub struct FileList {
    pub entries: Vec<Entry>,
    ending: u8,
}

fn path_of(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

impl FileList {
    pub fn read(input: File, ending: u8) -> Result<Self, Failure> {
        let (mut input, mut entries) = (BufReader::new(input), Vec::new());
        for line in 1.. {
            let mut path = Vec::new();
            if input.by_ref().take(LONGEST_PATH).read_until(ending, &mut path)? == 0 {
                break;
            }
            path.pop_if(|last| *last == ending);
            if path.contains(&0) {
                return Err(format!("line {line} has a NUL: give -0 for such a list, and save one in UTF-16 as UTF-8").into());
            }
            if entries.len() == Orderer::MAX_ITEMS {
                return Err(
                    format!("has over {} paths, which is the limit", Orderer::MAX_ITEMS).into()
                );
            }
            entries.extend(entry(&path, ending == b'\n')?);
        }
        Ok(Self { entries, ending })
    }

    pub fn copy(&self, order: &[usize], sink: Sink) -> Result<(), Failure> {
        order.iter().try_for_each(|&entry| {
            sink(&self.entries[entry].path).and_then(|()| sink(&[self.ending]))
        })
    }
}

/// A line may have a Windows editor's byte-order mark and line ending, unless a file has that name.
fn entry(mut path: &[u8], is_line: bool) -> Result<Option<Entry>, Failure> {
    if is_line && fs::symlink_metadata(path_of(path)).is_err() {
        path = path.strip_prefix("\u{feff}".as_bytes()).unwrap_or(path);
        path = path.strip_suffix(b"\r").unwrap_or(path);
    }
    if path.is_empty() {
        return Ok(None);
    }
    let file = path_of(path);
    let status = fs::symlink_metadata(file).map_err(about(file))?;
    let kind = if status.is_dir() {
        Kind::directory(status.mode())
    } else if status.is_symlink() {
        Kind::SymbolicLink(
            fs::read_link(file).map_err(about(file))?.into_os_string().into_vec().into(),
        )
    } else {
        Kind::Plain
    };
    Ok(Some(Entry { path: path.into(), kind }))
}

impl Contents for FileList {
    /// The name stands for the header that an archive would give the file.
    fn read(&self, entry: usize, sink: Sink) -> Result<(), Failure> {
        let name = &self.entries[entry].path;
        let (path, mut buffer) = (path_of(name), [0; 16 << 10]);
        sink(name)?;
        sink(&buffer[..crate::tar_reader::RECORD.saturating_sub(name.len())])?;
        if fs::symlink_metadata(path).map_err(about(path))?.is_file() {
            let mut file = File::open(path).map_err(about(path))?;
            while let count @ 1.. = file.read(&mut buffer).map_err(about::<io::Error>(path))? {
                sink(&buffer[..count])?;
            }
        }
        Ok(())
    }
}
