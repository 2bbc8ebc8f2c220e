//! The *menu*: the lengths that a block may have, for a format that allows only some.

use super::{Node, Nodes};
use crate::error::{Error, Result};
use crate::memory;
use alloc::vec::Vec;

/// The lengths, rising. An empty menu allows every length.
#[derive(Default)]
pub struct Lengths(Vec<usize>);

impl Lengths {
    /// Replaces the lengths, which may come in any order. It fails if one is not from 1 to `most`, and
    /// then changes nothing.
    pub fn set(&mut self, lengths: impl IntoIterator<Item = usize>, most: usize) -> Result<()> {
        let mut lengths = memory::collect(lengths)?;
        if !lengths.iter().all(|length| (1..=most).contains(length)) {
            return Err(Error::Range);
        }
        lengths.sort_unstable();
        lengths.dedup();
        self.0 = lengths;
        Ok(())
    }

    pub fn try_clone(&self) -> Result<Self> {
        memory::copied(&self.0).map(Self)
    }

    #[inline]
    pub fn allow_all(&self) -> bool {
        self.0.is_empty()
    }

    pub fn longest(&self) -> Option<usize> {
        self.0.last().copied()
    }

    pub fn allow(&self, length: usize) -> bool {
        self.allow_all() || self.0.binary_search(&length).is_ok()
    }

    /// Whether any of the lengths is within these limits.
    pub fn allow_any(&self, min_block: usize, max_block: usize) -> bool {
        self.allow_all() || self.0.iter().any(|length| (min_block..=max_block).contains(length))
    }

    /// The starts of the legal blocks to `to` that have one of the lengths, the earliest first.
    #[inline]
    pub fn starts<'a>(&'a self, nodes: &'a Nodes, to: Node) -> impl Iterator<Item = Node> + 'a {
        self.0.iter().rev().filter_map(move |&length| {
            let position = nodes.position(to).checked_sub(length)?;
            let from = nodes.at_or_before(position);
            (nodes.position(from) == position && nodes.allow_or_force(from, to)).then_some(from)
        })
    }
}
