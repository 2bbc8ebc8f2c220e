//! Tar archives, built member by member, and what `optpart order` makes of them.

use crate::programs::{command, pipe};
use crate::{OPTPART, data};
use tar::{EntryType, Header};

pub fn member(path: &str, kind: u8, mode: u32, link: &str, content: &[u8]) -> Vec<u8> {
    let mut header = Header::new_ustar();
    header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
    header.as_old_mut().linkname[..link.len()].copy_from_slice(link.as_bytes());
    header.set_entry_type(EntryType::new(kind));
    header.set_mode(mode);
    header.set_uid(0);
    header.set_gid(0);
    header.set_mtime(1_000_000_000);
    header.set_size(content.len() as u64);
    header.set_cksum();
    [header.as_bytes(), content, &vec![0; content.len().next_multiple_of(512) - content.len()]]
        .concat()
}

/// Files of one family are alike, so that ordering wants to move them.
pub fn file(path: &str, family: u64) -> Vec<u8> {
    member(path, b'0', 0o644, "", &[data::random(family, 2500), path.into()].concat())
}

pub fn archive(members: &[Vec<u8>]) -> Vec<u8> {
    [members.concat(), vec![0; 1024]].concat()
}

/// The members in their new order, by their old places. Each must have been copied whole.
pub fn ordered(members: &[Vec<u8>], options: &str) -> Vec<usize> {
    let output =
        pipe(&mut command(OPTPART, &format!("order --window 4K {options}")), &archive(members));
    let (mut rest, mut order) = (&output[..], Vec::new());
    while let Some(next) = (0..members.len())
        .find(|place| !order.contains(place) && rest.starts_with(&members[*place]))
    {
        rest = &rest[members[next].len()..];
        order.push(next);
    }
    assert!(order.len() == members.len() && rest == [0; 1024]);
    order
}

/// An extended header of this kind with one record.
pub fn pax(kind: u8, record: &str) -> Vec<u8> {
    assert!((6..96).contains(&record.len()), "its length has two digits");
    member("pax", kind, 0o644, "", format!("{} {record}\n", record.len() + 4).as_bytes())
}
