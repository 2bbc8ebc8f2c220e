//! Finds the entries whose order decides what is extracted.
//!
//! Each entry *writes* some paths and *passes through* the directories above them. As with a lock,
//! a write keeps its order with every other use of its path, and passes may go in any order.

use super::entry::{Entry, Kind, folded, names};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

#[derive(Default)]
struct Place {
    written_by: Option<u32>,
    /// The entries that have passed through since.
    passed_by: Vec<u32>,
    /// A hash of how its name was last spelt.
    spelling: u64,
    /// Whether it has been a link, through which a write could land anywhere.
    symbolic: bool,
    hard_linked: bool,
    /// For a directory whose attributes affect its contents: the first entry outside it. tar sets the
    /// attributes when it meets that entry.
    left_by: Option<u32>,
}

const ROOT: usize = 0;

struct Constraints {
    places: Vec<Place>,
    children: HashMap<(u32, Box<[u8]>), u32>,
    rules: Vec<(u32, u32)>,
}

/// Pairs of entries that must keep their order. The first `fixed` stay where they are.
pub fn rules(entries: &[Entry], fixed: usize) -> Vec<(u32, u32)> {
    let mut constraints =
        Constraints { places: vec![Place::default()], children: HashMap::new(), rules: Vec::new() };
    // The directories that tar is inside, of those whose attributes affect their contents.
    let mut open: Vec<(&Entry, usize)> = Vec::new();
    for (number, entry) in entries.iter().enumerate() {
        while let Some(left) =
            open.pop_if(|(directory, _)| !entry.lies_within(names(&directory.path)))
        {
            constraints.places[left.1].left_by = Some(number as u32);
        }
        let (place, unbounded) = constraints.add(number as u32, entry);
        if entry.kind == (Kind::Directory { affects_contents: true }) {
            open.push((entry, place));
        }
        if unbounded || entry.is_barrier || number < fixed {
            constraints.write(ROOT, number as u32);
        }
    }
    constraints.rules
}

impl Constraints {
    /// Returns the entry's place, and whether it could touch anything at all.
    fn add(&mut self, number: u32, entry: &Entry) -> (usize, bool) {
        let (place, mut unbounded) = self.pass(number, names(&entry.path));
        unbounded |= self.places[place].symbolic || self.places[place].hard_linked;
        self.write(place, number);
        let (mut parents, name) =
            (names(&entry.path), names(&entry.path).next_back().unwrap_or_default());
        parents.next_back();
        // In a container layer, an opaque whiteout empties its directory. Any other whiteout deletes
        // the file that it is named after.
        let stands_for = match name {
            b".wh..wh..opq" => Some(None),
            _ => name.strip_prefix(b".wh.").or(name.strip_prefix(b"._")).map(Some),
        };
        if let Some(other) = stands_for {
            let other = self.pass(number, parents.clone().chain(other)).0;
            self.write(other, number);
        }
        match &entry.kind {
            Kind::HardLink(target) => {
                let (target, through_link) = self.pass(number, names(target));
                unbounded |= through_link;
                self.write(target, number);
                self.places[place].symbolic |= self.places[target].symbolic;
                (self.places[place].hard_linked, self.places[target].hard_linked) = (true, true);
            }
            Kind::SymbolicLink(target) => {
                self.places[place].symbolic = true;
                // Careful readers follow the target as they extract, to see that it stays inside.
                let mut resolved: Vec<_> = parents.filter(|_| !target.starts_with(b"/")).collect();
                for name in names(target) {
                    if name == b".." {
                        self.pass_all(number, &resolved);
                        resolved.pop();
                    } else {
                        resolved.push(name);
                    }
                }
                self.pass_all(number, &resolved);
            }
            Kind::Plain | Kind::Directory { .. } => {}
        }
        (place, unbounded)
    }

    fn pass_all(&mut self, number: u32, names: &[&[u8]]) {
        let place = self.pass(number, names.iter().copied()).0;
        self.rules.extend(
            self.places[place]
                .written_by
                .filter(|&writer| writer != number)
                .map(|writer| (writer, number)),
        );
        self.places[place].passed_by.push(number);
    }

    /// Passes through all that lies above a path. Returns its place, and whether the way is unsure.
    fn pass<'a>(&mut self, number: u32, names: impl Iterator<Item = &'a [u8]>) -> (usize, bool) {
        /// Deeper paths are not followed, which bounds what one entry can cost.
        const DEEPEST: usize = 256;
        let (mut place, mut unsure, mut latest_writer) = (ROOT, false, None);
        for (depth, name) in names.enumerate() {
            let above = &mut self.places[place];
            unsure |= above.symbolic || name == b".." || name.contains(&b'\\') || depth == DEEPEST;
            if depth == DEEPEST {
                break;
            }
            // An entry that came into a directory after tar had left it must still come after that.
            if let Some(leaver) = above.left_by.filter(|&leaver| leaver < number) {
                self.rules.extend([(leaver - 1, leaver), (leaver, number)]);
            }
            // The writers along one path keep their order, so the latest stands for them all.
            latest_writer = latest_writer.max(above.written_by.filter(|&writer| writer != number));
            if above.passed_by.last() != Some(&number) {
                above.passed_by.push(number);
            }
            let mut spelling = DefaultHasher::new();
            name.hash(&mut spelling);
            let (spelling, new) = (spelling.finish(), self.places.len());
            place =
                *self.children.entry((place as u32, folded(name))).or_insert(new as u32) as usize;
            if place == new {
                self.places.push(Place { spelling, ..Place::default() });
            }
            // Where case is ignored, the first spelling is the one that a directory gets.
            if std::mem::replace(&mut self.places[place].spelling, spelling) != spelling {
                self.write(place, number);
            }
        }
        self.rules.extend(latest_writer.map(|writer| (writer, number)));
        (place, unsure)
    }

    fn write(&mut self, place: usize, number: u32) {
        let Place { written_by, passed_by, .. } = &mut self.places[place];
        let earlier = written_by.replace(number).into_iter().chain(std::mem::take(passed_by));
        self.rules.extend(earlier.filter(|&other| other != number).map(|other| (other, number)));
    }
}
