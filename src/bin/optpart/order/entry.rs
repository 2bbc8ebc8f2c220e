//! What ordering needs to know of a tar's member, or of a listed file.

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, PartialEq, Eq)]
pub enum Kind {
    Plain,
    /// GNU tar gives a directory its attributes when the first member outside it comes. With some, a
    /// member that comes after that is refused, or inherits what it otherwise would not.
    Directory {
        affects_contents: bool,
    },
    HardLink(Box<[u8]>),
    SymbolicLink(Box<[u8]>),
}

pub struct Entry {
    pub path: Box<[u8]>,
    pub kind: Kind,
    /// Nothing moves across it.
    pub is_barrier: bool,
}

impl Kind {
    /// `bequeaths` says whether it has more than its mode to hand down, such as a default ACL.
    pub fn directory(mode: u32, bequeaths: bool) -> Self {
        const OWNER_WRITES_AND_SEARCHES: u32 = 0o300;
        const SET_USER_OR_GROUP_ID: u32 = 0o6000;
        let is_closed = mode & OWNER_WRITES_AND_SEARCHES != OWNER_WRITES_AND_SEARCHES;
        Self::Directory {
            affects_contents: bequeaths || is_closed || mode & SET_USER_OR_GROUP_ID != 0,
        }
    }
}

/// A path's names, without those that lead nowhere.
pub fn names(path: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    path.split(|&byte| byte == b'/').filter(|name| !name.is_empty() && *name != b".")
}

/// Equal for any two names that some file system takes for one.
pub fn folded(name: &[u8]) -> Box<[u8]> {
    let kept =
        name.iter().rposition(|byte| !b". ".contains(byte)).map_or(name.len(), |last| last + 1);
    match str::from_utf8(&name[..kept]) {
        Ok(text) if !text.is_ascii() => {
            let one_case = text.nfkd().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
            one_case.nfkd().collect::<String>().into_bytes().into()
        }
        _ => name[..kept].to_ascii_lowercase().into(),
    }
}

impl Entry {
    /// Whether this is the AppleDouble file that holds `other`'s metadata.
    pub fn describes(&self, other: &Self) -> bool {
        let (mut own, mut others) = (names(&self.path), names(&other.path));
        let described = own.next_back().and_then(|name| name.strip_prefix(b"._"));
        described.is_some() && described == others.next_back() && own.eq(others)
    }

    /// Whether this is the directory with these names, or is inside it. A global header has no path,
    /// and does not make tar leave a directory.
    pub fn lies_within<'a>(&self, mut directory: impl Iterator<Item = &'a [u8]>) -> bool {
        let mut own = names(&self.path);
        self.path.is_empty() || directory.all(|name| own.next() == Some(name))
    }
}
