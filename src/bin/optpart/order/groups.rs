//! Stretches of entries that stay together: an AppleDouble pair, or a directory's contents.

use super::entry::{Entry, Kind, names};
use std::ops::Range;

/// Deeper directories keep their contents in the given order.
const DEEPEST: usize = 64;

/// A stretch that moves as one. Its `parts`, if it has any, may change places.
pub struct Group {
    pub entries: Range<usize>,
    pub parts: Vec<Group>,
}

/// Which directories keep their contents together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Together {
    /// Those whose attributes affect what is extracted into them.
    Needed,
    /// Whether or not they have a member of their own.
    Every,
}

pub fn groups(entries: &[Entry], together: Together) -> Vec<Group> {
    parts(entries, 0..entries.len(), together, 0)
}

/// `range` is the contents of `depth` groups, one within the other.
fn parts(entries: &[Entry], range: Range<usize>, together: Together, depth: usize) -> Vec<Group> {
    let (mut groups, mut start) = (Vec::new(), range.start);
    while start < range.end {
        let paired = start + 1 < range.end && entries[start].describes(&entries[start + 1]);
        let main = start + usize::from(paired);
        let path = names(&entries[main].path);
        // How many names of the path make the directory to keep together.
        let length = match together {
            Together::Every => Some(depth + 1).filter(|&length| length <= path.clone().count()),
            // The first entry of a group is that group's own directory.
            Together::Needed if depth > 0 && start == range.start => None,
            Together::Needed => (entries[main].kind == Kind::Directory { affects_contents: true })
                .then_some(usize::MAX),
        };
        let inside = |entry: &&Entry| {
            length.is_some_and(|length| entry.lies_within(path.clone().take(length)))
        };
        let end = main + 1 + entries[main + 1..range.end].iter().take_while(inside).count();
        let has_parts = end > main + 1 && depth < DEEPEST;
        let parts =
            if has_parts { parts(entries, start..end, together, depth + 1) } else { Vec::new() };
        groups.push(Group { entries: start..end, parts });
        start = end;
    }
    groups
}
