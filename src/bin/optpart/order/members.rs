//! What a tar member's type and pax keys mean for the order.

use super::entry::{Entry, Kind, names};
use crate::tar_reader::Member;

/// The pax keys that hold one member's own name, size, times, owner and the like.
const PLAIN_KEYS: [&[u8]; 13] = [
    b"path",
    b"linkpath",
    b"size",
    b"atime",
    b"ctime",
    b"mtime",
    b"uid",
    b"gid",
    b"uname",
    b"gname",
    b"comment",
    b"charset",
    b"hdrcharset",
];
const PLAIN_KEY_STARTS: [&[u8]; 8] = [
    b"SCHILY.dev",
    b"SCHILY.ino",
    b"SCHILY.nlink",
    b"SCHILY.acl.access",
    b"LIBARCHIVE.creationtime",
    b"LIBARCHIVE.symlinktype",
    b"GNU.sparse.",
    b"NODETAR.",
];
/// The extended attributes that new files never get from their directory.
const UNINHERITED_ATTRIBUTES: [&[u8]; 3] =
    [b"user.", b"system.posix_acl_access", b"com.apple.provenance"];
/// GNU tar's and star's keys for volumes and incremental dumps, and whatever else GNU tar adds.
const STRUCTURAL_KEY_STARTS: [&[u8]; 4] =
    [b"GNU.", b"SCHILY.volhdr.", b"SCHILY.dir", b"SCHILY.offset"];

fn starts_with_any(text: &[u8], starts: &[&[u8]]) -> bool {
    starts.iter().any(|start| text.starts_with(start))
}

/// Default ACLs are inherited, and so are security labels and many file flags. So anything that is not
/// known to be a directory's own counts.
pub fn may_be_inherited(attribute: &[u8]) -> bool {
    !starts_with_any(attribute, &UNINHERITED_ATTRIBUTES)
}

fn is_plain(key: &[u8]) -> bool {
    match key.strip_prefix(b"SCHILY.xattr.").or(key.strip_prefix(b"LIBARCHIVE.xattr.")) {
        Some(attribute) => !may_be_inherited(attribute),
        None => PLAIN_KEYS.contains(&key) || starts_with_any(key, &PLAIN_KEY_STARTS),
    }
}

/// Whether it is more than a file, as a volume's header or Solaris's ACL is.
pub fn is_unknown(member: &Member) -> bool {
    let mut other_keys = member.keys.iter().filter(|key| !is_plain(key));
    match member.kind {
        b'g' => other_keys.next().is_some(),
        b'0'..=b'7' | b'S' => other_keys.any(|key| starts_with_any(key, &STRUCTURAL_KEY_STARTS)),
        _ => true,
    }
}

/// Why the whole archive must keep its order.
pub fn objection_to(member: &Member, number: usize) -> Option<&'static str> {
    let name = names(&member.path).next().unwrap_or_default();
    if member.kind == b'g' && member.doubtful {
        Some("a global header sets its members' names or sizes")
    } else if name == b"stargz.index.json" {
        Some("it holds an eStargz index of its own layout")
    } else if number == 0 && name.starts_with(b".SIGN.") {
        Some("it is a signed Alpine package or index")
    } else {
        None
    }
}

pub fn entry(member: Member, follows_unknown: bool) -> Entry {
    let is_barrier =
        follows_unknown || member.doubtful || member.kind == b'g' || is_unknown(&member);
    let Member { kind, mode, path, link, keys, .. } = member;
    let bequeaths = follows_unknown || !keys.iter().all(|key| is_plain(key));
    let kind = match kind {
        b'5' | b'D' => Kind::directory(mode, bequeaths),
        // Before ustar, a slash at the end made a directory.
        b'0' if path.ends_with(b"/") => Kind::directory(mode, bequeaths),
        b'1' => Kind::HardLink(link.into()),
        b'2' => Kind::SymbolicLink(link.into()),
        _ => Kind::Plain,
    };
    Entry { path: path.into(), kind, is_barrier }
}
