//! Stretches of entries that stay together: an AppleDouble pair, or a directory and its contents.

use super::entry::{Entry, Kind};
use std::ops::Range;

/// Deeper directories keep their contents in the given order.
const DEEPEST: usize = 64;

/// A stretch that moves as one. Its `parts`, if it has any, may change places, all but the first.
pub struct Group {
    pub entries: Range<usize>,
    pub parts: Vec<Group>,
}

/// GNU tar gives a directory its mode and time when the first member outside it comes. So one that
/// its owner cannot write is kept together, or with `every`, each one.
pub fn groups(entries: &[Entry], every: bool) -> Vec<Group> {
    parts(entries, 0..entries.len(), every, 0)
}

fn parts(entries: &[Entry], range: Range<usize>, every: bool, depth: usize) -> Vec<Group> {
    let (mut groups, mut start) = (Vec::new(), range.start);
    while start < range.end {
        let paired = start + 1 < range.end && entries[start].describes(&entries[start + 1]);
        let main = start + usize::from(paired);
        let mut group = Group { entries: start..main + 1, parts: Vec::new() };
        if matches!(entries[main].kind, Kind::Directory { closed } if closed || every) {
            let inside = |entry: &&Entry| entries[main].contains(entry) || entry.path.is_empty();
            let end = main + 1 + entries[main + 1..range.end].iter().take_while(inside).count();
            if end > main + 2 && depth < DEEPEST {
                group.parts.push(Group { entries: start..main + 1, parts: Vec::new() });
                group.parts.extend(parts(entries, main + 1..end, every, depth + 1));
            }
            group.entries.end = end;
        }
        start = group.entries.end;
        groups.push(group);
    }
    groups
}
