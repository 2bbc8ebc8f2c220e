//! What the files near a file say about it: signatures and indexes that are named after it, lists of
//! checksums that name it, and any text that holds its digest.
//!
//! Each folder is read once, before any file in it is rewritten.

use super::checksum_list::{ListReader, Listed};
use super::digests::{self, Key, Scanner};
use super::text_file::{self, TextFile};
use crate::common::replacement::folder_of;
use crate::common::text::plain;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Signatures, checksums and indexes, which are named after their file.
#[rustfmt::skip]
const SIDECAR_SUFFIXES: [&str; 41] = [
    ".asc", ".sig", ".sign", ".gpg", ".p7s", ".minisig", ".sigstore", ".idsig", ".prov", ".intoto",
    ".c2pa", ".md5", ".md5sum", ".sha", ".sha1", ".sha1sum", ".sha224", ".sha256", ".sha256sum",
    ".sha384", ".sha512", ".sha512sum", ".b2sum", ".b3sum", ".checksum", ".digest", ".zsync",
    ".torrent", ".metalink", ".meta4", ".blockmap", ".par2", ".gzi", ".gzidx", ".gzindex", ".tbi",
    ".csi", ".cdx", ".cdxj", ".idx", ".index",
];
/// What may follow one of those.
const ENCODING_SUFFIXES: [&str; 3] = [".txt", ".json", ".jsonl"];
/// When a single file is named in a folder with more entries than this, its neighbours with one of
/// these suffixes are not opened. A tool that is run once for each file would otherwise open all of
/// them each time.
const LARGE_FOLDER: usize = 1000;
const COMPRESSED_SUFFIXES: [&str; 9] =
    [".gz", ".tgz", ".svgz", ".png", ".gif", ".zip", ".whl", ".jar", ".epub"];
/// The most digests that one run keeps. Each takes 16 bytes.
const MOST_DIGESTS: usize = 10_000_000;

/// A file or a folder is known by its device and inode, so that every spelling of its path finds it.
type Identity = (u64, u64);

pub fn identity(status: &Metadata) -> Identity {
    (status.dev(), status.ino())
}

#[derive(Default)]
pub struct Surroundings {
    /// Why a file should not be rewritten. The others refer to these by their index.
    reasons: Vec<String>,
    files: HashMap<Identity, usize>,
    folders: HashMap<Identity, Folder>,
    digest_count: usize,
}

#[derive(Default)]
struct Folder {
    /// The folder from which a walk came here.
    above: Option<Identity>,
    is_read_in_full: bool,
    /// The digests in its texts, in order, each with its reason.
    digests: Vec<(Key, usize)>,
    /// Whether some had to be left out.
    has_overflowed: bool,
}

/// A file that may say something about others.
struct Witness<'a> {
    folder: &'a Path,
    name: &'a [u8],
    /// The names in its folder, in order.
    neighbours: &'a [Vec<u8>],
}

impl Surroundings {
    /// For a folder that a walk enters. The walk starts at the top one.
    pub fn enter(&mut self, path: &Path, is_top: bool) {
        let above = fs::metadata(folder_of(path)).ok().filter(|_| !is_top);
        if let Ok(folder) = self.read_folder(path, true) {
            folder.above = above.as_ref().map(identity).or(folder.above);
        }
    }

    /// For a file that was named: reads its folder and, for a symbolic link, its target's.
    pub fn look_beside(&mut self, file: &Path) {
        let target = file.is_symlink().then(|| fs::canonicalize(file).ok()).flatten();
        for path in target.as_deref().into_iter().chain([file]) {
            if self.read_folder(folder_of(path), false).is_err() {
                let reason = self.add_reason(
                    "its folder cannot be searched for signatures and checksums".into(),
                );
                self.mark(path, reason);
            }
        }
    }

    /// Why another file that names this one speaks against rewriting it.
    pub(super) fn objection_by_name(&self, file: &Metadata) -> Option<&str> {
        self.files.get(&identity(file)).map(|&reason| &*self.reasons[reason])
    }

    /// Whether any text that is in force for a file with these paths may hold a digest.
    pub(super) fn may_object_by_content(&self, paths: [&Path; 2]) -> bool {
        self.folders_over(paths).any(|folder| folder.has_overflowed || !folder.digests.is_empty())
    }

    pub(super) fn objection_by_content(
        &self,
        paths: [&Path; 2],
        content: impl Read,
    ) -> io::Result<Option<String>> {
        let keys = digests::of_file(content)?;
        Ok(self.folders_over(paths).find_map(|Folder { digests, has_overflowed, .. }| {
            let search = |key| digests.binary_search_by_key(key, |digest| digest.0).ok();
            let found =
                keys.iter().find_map(search).map(|index| self.reasons[digests[index].1].clone());
            found.or_else(|| {
                has_overflowed.then(|| {
                    format!(
                        "the texts near it hold over {MOST_DIGESTS} digests, which is the limit"
                    )
                })
            })
        }))
    }

    /// The files' own folders, and those above them within a walk.
    fn folders_over(&self, files: [&Path; 2]) -> impl Iterator<Item = &Folder> {
        let own =
            files.map(|file| fs::metadata(folder_of(file)).ok().map(|status| identity(&status)));
        own.into_iter().flat_map(|own| {
            let find = |identity: Option<Identity>| self.folders.get(&identity?);
            // Through links, two walks can each lie above the other.
            std::iter::successors(find(own), move |folder| find(folder.above))
                .take(self.folders.len())
        })
    }

    fn read_folder(&mut self, path: &Path, is_walked: bool) -> io::Result<&mut Folder> {
        let own = identity(&fs::metadata(path)?);
        if self.folders.get(&own).is_none_or(|folder| is_walked && !folder.is_read_in_full) {
            let entries =
                fs::read_dir(path)?.map(|entry| Ok(entry?.file_name().into_encoded_bytes()));
            let mut names = entries.collect::<io::Result<Vec<_>>>()?;
            names.sort_unstable();
            let is_read_in_full = is_walked || names.len() <= LARGE_FOLDER;
            let mut folder = Folder { is_read_in_full, ..Folder::default() };
            for name in &names {
                let witness = Witness { folder: path, name, neighbours: &names };
                self.read_name(&witness);
                if is_read_in_full || without(name, &COMPRESSED_SUFFIXES) == name {
                    self.read_content(&witness, &mut folder);
                }
            }
            folder.digests.sort_unstable();
            folder.digests.dedup_by_key(|digest| digest.0);
            folder.digests.shrink_to_fit();
            self.digest_count += folder.digests.len();
            self.folders.insert(own, folder);
        }
        Ok(self.folders.entry(own).or_default())
    }

    fn read_name(&mut self, witness: &Witness) {
        let unencoded = without(witness.name, &ENCODING_SUFFIXES);
        let stem = without(unencoded, &SIDECAR_SUFFIXES);
        if stem.len() < unencoded.len() {
            let suffix = plain(as_path(&witness.name[stem.len()..]));
            let reason = self.add_reason(format!("the {suffix} file beside it covers its bytes"));
            self.mark_namesake(witness, stem, reason);
        }
    }

    fn read_content(&mut self, witness: &Witness, folder: &mut Folder) {
        let path = beside(witness, witness.name);
        let Some(mut file) = TextFile::open(&path) else { return };
        let reason = self.add_reason(format!("{} lists its checksum", plain(&path)));
        let (marks, digests) = (self.files.len(), folder.digests.len());
        let room = MOST_DIGESTS.saturating_sub(self.digest_count);
        let (mut list, mut scanner) = (ListReader::new(witness.name), Scanner::default());
        let mut on_listed = |listed: Listed| self.mark_listed(witness, listed, reason);
        let mut is_text = None;
        while let Some(piece) = file.next_piece() {
            list.read(piece, &mut on_listed);
            if *is_text.get_or_insert_with(|| text_file::is_text(piece)) && !folder.has_overflowed {
                scanner.scan(piece, &mut |key| folder.digests.push((key, reason)));
                folder.has_overflowed = folder.digests.len() > room;
            } else if list.has_given_up() {
                break;
            }
        }
        list.end_line(&mut on_listed);
        if (marks, digests) == (self.files.len(), folder.digests.len()) {
            self.reasons.pop();
        }
    }

    fn add_reason(&mut self, reason: String) -> usize {
        self.reasons.push(reason);
        self.reasons.len() - 1
    }

    /// Says whether there is such a file.
    fn mark(&mut self, path: &Path, reason: usize) -> bool {
        let status = fs::metadata(path).ok().filter(Metadata::is_file);
        status.map(|status| self.files.entry(identity(&status)).or_insert(reason)).is_some()
    }

    /// Marks a.gz for a.gz.sig, or for a.sig if there is no file called a.
    fn mark_namesake(&mut self, witness: &Witness, stem: &[u8], reason: usize) {
        if !self.mark(&beside(witness, stem), reason) {
            let prefix = [stem, b"."].concat();
            let first = witness.neighbours.partition_point(|name| *name < prefix);
            let namesakes =
                witness.neighbours[first..].iter().take_while(|name| name.starts_with(&prefix));
            for name in namesakes.filter(|name| *name != witness.name) {
                self.mark(&beside(witness, name), reason);
            }
        }
    }

    /// A list may have been made in another folder, or on Windows. So the name is tried whole, and then
    /// with more and more of its leading folders removed.
    fn mark_listed(&mut self, list: &Witness, listed: Listed, reason: usize) {
        match listed {
            Listed::NoName => {
                if let Some(dot @ 1..) = list.name.iter().rposition(|&byte| byte == b'.') {
                    self.mark_namesake(list, &list.name[..dot], reason);
                }
            }
            Listed::Name(name) if self.mark(&beside(list, name), reason) => {}
            Listed::Name(name) => {
                let name = Vec::from_iter(
                    name.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }),
                );
                let mut starts = (0..name.len()).filter(|&at| at == 0 || name[at - 1] == b'/');
                starts.any(|at| self.mark(&beside(list, &name[at..]), reason));
            }
        }
    }
}

fn as_path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

fn beside(witness: &Witness, name: &[u8]) -> std::path::PathBuf {
    witness.folder.join(as_path(name))
}

/// What is left of a name without one of these suffixes, in either case.
fn without<'a>(name: &'a [u8], suffixes: &[&str]) -> &'a [u8] {
    let stem = |suffix: &&str| {
        let (stem, end) = name.split_at(name.len().checked_sub(suffix.len())?);
        (!stem.is_empty() && end.eq_ignore_ascii_case(suffix.as_bytes())).then_some(stem)
    };
    suffixes.iter().find_map(stem).unwrap_or(name)
}
