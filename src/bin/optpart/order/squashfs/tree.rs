//! A folder's files and directories, in the order in which mksquashfs lists them: by the bytes of their
//! names, with each directory's contents in its place.

use crate::failure::{Failure, about};
use crate::progress::Progress;
use optpart::Orderer;
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// A regular file. Its hard links are the same file, since they share its inode and its priority.
pub struct File {
    /// Within the folder.
    pub path: Box<[u8]>,
    pub length: u64,
    pub mode: u16,
    pub time: u32,
    /// If it goes into a fragment block: the first file that has the same content.
    pub original: Option<usize>,
}

/// A name in a directory.
pub struct Name {
    pub text: Box<[u8]>,
    /// `None` for anything but a regular file.
    pub file: Option<usize>,
}

pub struct Tree {
    folder: PathBuf,
    pub block_size: u64,
    pub files: Vec<File>,
    pub directories: Vec<Vec<Name>>,
}

impl Tree {
    pub fn read(folder: &Path, block_size: u64, progress: &Progress) -> Result<Self, Failure> {
        if !fs::metadata(folder).map_err(about(folder))?.is_dir() {
            return Err(about(folder)("is not a directory"));
        }
        let mut tree = Self {
            folder: folder.into(),
            block_size,
            files: Vec::new(),
            directories: vec![vec![]],
        };
        // The directory that is open at each depth, and the file that each linked inode is.
        let (mut open, mut links) = (vec![0], HashMap::new());
        for (count, entry) in
            WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().enumerate()
        {
            progress.show(|| format!("listing: {count} names"));
            if count == Orderer::MAX_ITEMS {
                return Err(about(folder)(format!("has over {count} names, which is the limit")));
            }
            let (entry, status) = entry
                .and_then(|entry| entry.metadata().map(|status| (entry, status)))
                .map_err(|error| describe(&error, folder))?;
            let mut file = status.is_file().then_some(tree.files.len());
            if let Some(new) = file.filter(|_| status.nlink() > 1) {
                file = Some(*links.entry((status.dev(), status.ino())).or_insert(new));
            }
            if file == Some(tree.files.len()) {
                let path = entry.path().strip_prefix(folder)?.as_os_str().as_bytes().into();
                let (mode, time) = (status.mode() as u16, status.mtime() as u32);
                tree.files.push(File { path, length: status.len(), mode, time, original: None });
            }
            open.truncate(entry.depth());
            let text = entry.file_name().as_bytes().into();
            tree.directories[open[entry.depth() - 1]].push(Name { text, file });
            if status.is_dir() {
                open.push(tree.directories.len());
                tree.directories.push(Vec::new());
            }
        }
        tree.find_originals(progress)?;
        Ok(tree)
    }

    fn find_originals(&mut self, progress: &Progress) -> Result<(), Failure> {
        let mut firsts = HashMap::new();
        for file in 0..self.files.len() {
            progress.show(|| format!("reading: {file} files"));
            if self.files[file].length < self.block_size {
                let content = self.content(file)?;
                // A file of zeros is sparse, and takes no room.
                if content.iter().any(|&byte| byte != 0) {
                    let first = firsts.entry(Sha256::digest(content)).or_insert(file);
                    self.files[file].original = Some(*first);
                }
            }
        }
        Ok(())
    }

    /// For a file that is shorter than a block.
    pub fn content(&self, file: usize) -> Result<Vec<u8>, Failure> {
        let File { path, length, .. } = &self.files[file];
        let path = self.folder.join(OsStr::from_bytes(path));
        let mut content = Vec::with_capacity(*length as usize);
        let read = fs::File::open(&path).and_then(|it| it.take(*length).read_to_end(&mut content));
        read.map_err(about(&path))?;
        Ok(content)
    }
}

/// walkdir's own message would print the name as it is, control characters and all.
fn describe(error: &walkdir::Error, folder: &Path) -> Failure {
    let cause =
        error.io_error().map_or("it leads back to itself".into(), |cause| cause.to_string());
    about(error.path().unwrap_or(folder))(cause)
}
