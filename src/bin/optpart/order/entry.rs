//! What ordering needs to know of a tar's member, or of a listed file.

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, PartialEq, Eq)]
pub enum Kind {
    Plain,
    /// `closed` if its owner cannot add to it.
    Directory {
        closed: bool,
    },
    HardLink(Box<[u8]>),
    SymbolicLink(Box<[u8]>),
    /// Nothing moves across it.
    Barrier,
}

pub struct Entry {
    pub path: Box<[u8]>,
    pub kind: Kind,
}

impl Kind {
    pub fn directory(mode: u32) -> Self {
        const OWNER_WRITES_AND_SEARCHES: u32 = 0o300;
        Self::Directory { closed: mode & OWNER_WRITES_AND_SEARCHES != OWNER_WRITES_AND_SEARCHES }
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

    pub fn contains(&self, other: &Self) -> bool {
        let mut others = names(&other.path);
        names(&self.path).all(|name| others.next() == Some(name))
    }
}
