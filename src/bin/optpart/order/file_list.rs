//! A list of paths, and the files that they name.

use super::arranging::Contents;
use super::entry::{Entry, Kind};
use super::members::may_be_inherited;
use crate::failure::{Failure, about};
use crate::tar_reader::{RECORD, Sink};
use optpart::Orderer;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use tar::{EntryType, Header};

/// Far more than any system opens.
const LONGEST_PATH: u64 = 64 << 10;

/// For each device and inode with several links, the first path that was listed.
type FirstLinks = HashMap<(u64, u64), Box<[u8]>>;

pub struct FileList {
    entries: Vec<Entry>,
    ending: u8,
}

fn path_of(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

impl FileList {
    pub fn read(input: File, ending: u8) -> Result<Self, Failure> {
        let (mut input, mut entries) = (BufReader::new(input), Vec::new());
        let mut first_links = FirstLinks::new();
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
            entries.extend(entry(&path, ending == b'\n', &mut first_links)?);
        }
        Ok(Self { entries, ending })
    }

    pub fn copy(&self, order: &[usize], sink: Sink) -> Result<(), Failure> {
        order.iter().try_for_each(|&entry| {
            sink(&self.entries[entry].path).and_then(|()| sink(&[self.ending]))
        })
    }
}

/// A line may have a Windows editor's byte-order mark and line ending, or be only blanks, unless a file
/// has that name.
fn entry(
    mut path: &[u8],
    is_line: bool,
    first_links: &mut FirstLinks,
) -> Result<Option<Entry>, Failure> {
    let is_missing = |path: &[u8]| is_line && fs::symlink_metadata(path_of(path)).is_err();
    if is_missing(path) {
        path = path.strip_prefix("\u{feff}".as_bytes()).unwrap_or(path);
        path = path.strip_suffix(b"\r").unwrap_or(path);
    }
    if path.is_empty() || (path.trim_ascii().is_empty() && is_missing(path)) {
        return Ok(None);
    }
    let file = path_of(path);
    let status = fs::symlink_metadata(file).map_err(about(file))?;
    let inode = (status.dev(), status.ino());
    let kind = if status.is_dir() {
        Kind::directory(status.mode(), bequeaths(file))
    } else if status.is_symlink() {
        Kind::SymbolicLink(
            fs::read_link(file).map_err(about(file))?.into_os_string().into_vec().into(),
        )
    } else if let Some(first) = first_links.get(&inode) {
        Kind::HardLink(first.clone())
    } else {
        first_links.extend((status.nlink() > 1).then(|| (inode, path.into())));
        Kind::Plain
    };
    Ok(Some(Entry { path: path.into(), kind, is_barrier: false }))
}

/// Whether a directory has extended attributes that its contents could inherit. SELinux labels every
/// file, so none is left to inherit one.
fn bequeaths(directory: &Path) -> bool {
    let mut names = vec![0; 64 << 10];
    let length = rustix::fs::llistxattr(directory, &mut names[..]).unwrap_or(0);
    let mut names = names[..length].split(|&byte| byte == 0);
    names.any(|name| !name.is_empty() && name != b"security.selinux" && may_be_inherited(name))
}

/// What GNU tar would write before the file.
fn write_header(entry: &Entry, status: &fs::Metadata, sink: Sink) -> Result<(), Failure> {
    let mut header = Header::new_gnu();
    header.set_metadata(status);
    let link: &[u8] = match &entry.kind {
        Kind::HardLink(target) => {
            header.set_entry_type(EntryType::Link);
            header.set_size(0);
            target
        }
        Kind::SymbolicLink(target) => target,
        _ => &[],
    };
    let fields = header.as_old_mut();
    for (field, text) in [(&mut fields.name, &entry.path[..]), (&mut fields.linkname, link)] {
        field.iter_mut().zip(text).for_each(|(own, &byte)| *own = byte);
        if text.len() > field.len() {
            sink(&[0; RECORD])?;
            sink(text)?;
            pad(text.len(), sink)?;
        }
    }
    header.set_cksum();
    sink(header.as_bytes())
}

fn pad(length: usize, sink: Sink) -> Result<(), Failure> {
    sink(&[0; RECORD][..length.wrapping_neg() % RECORD])
}

/// The files as a tar would hold them.
impl Contents for FileList {
    fn entries(&self) -> &[Entry] {
        &self.entries
    }

    fn length(&self, entry: usize) -> u64 {
        let Entry { path, kind, .. } = &self.entries[entry];
        let status = fs::symlink_metadata(path_of(path)).ok().filter(|_| *kind == Kind::Plain);
        RECORD as u64 + status.map_or(0, |status| status.len())
    }

    fn read(&self, entry: usize, sink: Sink) -> Result<(), Failure> {
        let entry = &self.entries[entry];
        let path = path_of(&entry.path);
        let status = fs::symlink_metadata(path).map_err(about(path))?;
        write_header(entry, &status, sink)?;
        if !status.is_file() || entry.kind != Kind::Plain {
            return Ok(());
        }
        let (mut file, mut buffer) = (File::open(path).map_err(about(path))?, [0; 16 << 10]);
        while let count @ 1.. = file.read(&mut buffer).map_err(about::<io::Error>(path))? {
            sink(&buffer[..count])?;
        }
        pad(status.len() as usize, sink)
    }
}
