//! An order as a linked list, so that moving a run of items takes constant time. Each item also has a
//! label that rises along the order, which tells at once which of two items comes first.

use super::collection::Collection;
use super::reach::WINDOW;
use super::rules::Rules;
use crate::base::error::Result;
use crate::base::memory;

/// Items that follow each other, from `first` to `last`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Run {
    pub first: u32,
    pub last: u32,
}

/// A ring through every item and one more, the `edge`, which stands for both ends.
pub struct Sequence {
    pub edge: u32,
    pub next: Vec<u32>,
    pub previous: Vec<u32>,
    /// Rising along the order, with room in between.
    labels: Vec<u64>,
}

impl Sequence {
    pub fn new(order: &[u32]) -> Result<Self> {
        let (edge, nodes) = (order.len() as u32, order.len() + 1);
        let (next, previous) = (memory::filled(edge, nodes)?, memory::filled(edge, nodes)?);
        let mut sequence = Self { edge, next, previous, labels: memory::filled(0, nodes)? };
        let last = order.iter().fold(edge, |before, &item| sequence.link(before, item));
        sequence.link(last, edge);
        sequence.relabel();
        Ok(sequence)
    }

    fn link(&mut self, first: u32, second: u32) -> u32 {
        (self.next[first as usize], self.previous[second as usize]) = (second, first);
        second
    }

    fn relabel(&mut self) {
        let mut item = self.edge;
        for place in 1..=u64::from(self.edge) {
            item = self.next[item as usize];
            self.labels[item as usize] = place << 40;
        }
    }

    /// The items after `item`, to the end.
    pub fn after(&self, item: u32) -> impl Iterator<Item = u32> + Clone {
        walk(&self.next, item, self.edge)
    }

    /// `item` and those before it, to the start.
    pub fn back_from(&self, item: u32) -> impl Iterator<Item = u32> {
        (item != self.edge)
            .then(|| [item].into_iter().chain(walk(&self.previous, item, self.edge)))
            .into_iter()
            .flatten()
    }

    pub fn items(&self, run: Run) -> impl Iterator<Item = u32> + Clone {
        let end = self.next[run.last as usize];
        self.after(self.previous[run.first as usize]).take_while(move |&item| item != end)
    }

    pub fn holds(&self, run: Run, item: u32) -> bool {
        (self.label(run.first)..=self.label(run.last)).contains(&self.label(item))
    }

    /// Whether any of the run is within a window of the gap behind `anchor`.
    pub fn is_near(&self, collection: &Collection, run: Run, anchor: u32) -> bool {
        let (from, to) = match self.label(anchor) < self.label(run.first) {
            true => (anchor, run.first),
            false => (run.last, self.next[anchor as usize]),
        };
        let mut distance = 0;
        self.after(from).take_while(|&item| item != to).all(|item| {
            distance += collection.units(item).max(1);
            distance < WINDOW
        })
    }

    fn label(&self, item: u32) -> u64 {
        self.labels[item as usize]
    }

    /// Whether the run may be put behind `anchor`, which is outside it.
    pub fn allows(&self, run: Run, anchor: u32, rules: &Rules) -> bool {
        let (place, outside) = (self.label(anchor), |other: &&u32| !self.holds(run, **other));
        self.items(run).all(|item| match place < self.label(run.first) {
            true => rules
                .earlier
                .of(item)
                .iter()
                .filter(outside)
                .all(|&other| self.label(other) <= place),
            false => {
                rules.later.of(item).iter().filter(outside).all(|&other| self.label(other) > place)
            }
        })
    }

    pub fn put_behind(&mut self, run: Run, anchor: u32) {
        let count = self.items(run).count() as u64;
        self.link(self.previous[run.first as usize], self.next[run.last as usize]);
        let follower = self.next[anchor as usize];
        self.link(anchor, run.first);
        self.link(run.last, follower);
        let limit = if follower == self.edge { u64::MAX } else { self.label(follower) };
        let step = ((limit - self.label(anchor)) / (count + 1)).min(1 << 40);
        if step == 0 {
            return self.relabel();
        }
        let mut item = anchor;
        while item != run.last {
            let label = self.label(item) + step;
            item = self.next[item as usize];
            self.labels[item as usize] = label;
        }
    }
}

fn walk(links: &[u32], from: u32, edge: u32) -> impl Iterator<Item = u32> + Clone {
    std::iter::successors(Some(links[from as usize]), |&item| Some(links[item as usize]))
        .take_while(move |&item| item != edge)
}
