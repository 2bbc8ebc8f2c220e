//! The matches found at every position of a text.

use super::candidate::Candidate;
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::format::{MAX_MATCH, MIN_MATCH};
use std::ops::Range;

/// The matches that are kept for each position.
pub const SLOTS: usize = 8;

/// A match in four bytes: two for its distance minus one, one for its length minus 3, and one for
/// its distance code. The last two can then index a table of prices with no check of bounds.
#[derive(Clone, Copy)]
pub struct Match([u8; 4]);

impl Match {
    /// The code of a slot that holds no match.
    pub const ABSENT: usize = 31;

    #[inline(always)]
    fn new(found: Candidate) -> Self {
        let length_minus_3 =
            (found.length() as u32).clamp(MIN_MATCH as u32, MAX_MATCH as u32) - MIN_MATCH as u32;
        let code = if found.length() < MIN_MATCH { Self::ABSENT } else { found.code() };
        Self(
            (found.distance_minus_1() as u32 | length_minus_3 << 16 | (code as u32) << 24)
                .to_le_bytes(),
        )
    }

    #[inline(always)]
    pub(super) fn candidate(self) -> Candidate {
        Candidate::new(
            self.length() * usize::from(self.code() != Self::ABSENT),
            self.distance_minus_1(),
        )
    }

    #[inline(always)]
    pub fn length_minus_3(&self) -> usize {
        self.0[2].into()
    }

    #[inline(always)]
    pub fn length(&self) -> usize {
        self.length_minus_3() + MIN_MATCH
    }

    #[inline(always)]
    pub fn code(&self) -> usize {
        self.0[3].into()
    }

    #[inline(always)]
    pub fn distance_minus_1(&self) -> usize {
        u16::from_le_bytes([self.0[0], self.0[1]]).into()
    }
}

/// Positions that have no slots. They lie inside a long match, whose rest is all that they offer, or
/// else they have no match at all.
#[derive(Clone)]
pub struct Skip {
    pub positions: Range<u32>,
    /// Where that match ends. This may be over 258 bytes away, and past the text's end. If there is
    /// none, it is too near for a match.
    pub match_end: u32,
    pub dist: u16,
}

/// Every position has the same number of slots, so that neither filling nor reading them branches.
/// The last holds the longest match. A match serves for any shorter length too, and may run past the
/// text's end.
#[derive(Default)]
pub struct Table {
    /// Those of the positions in `listed`, and perhaps some spare ones.
    rows: Vec<[Match; SLOTS]>,
    listed: Range<usize>,
    /// In order.
    skips: Vec<Skip>,
}

impl Table {
    /// Makes room for the rows and skips of `positions`. Of the rows before them, it keeps those
    /// from `first` on.
    pub(super) fn prepare(&mut self, first: usize, positions: Range<usize>) -> Result<()> {
        if positions.start == 0 {
            self.skips.clear();
        } else if first > self.listed.start {
            self.rows.copy_within(first - self.listed.start..self.listed.len(), 0);
        }
        self.listed = first..positions.end;
        let needed = self.rows.len().max(self.listed.len());
        memory::resize(&mut self.rows, needed, [Match([0; 4]); SLOTS])?;
        memory::reserve(&mut self.skips, positions.len().div_ceil(2))
    }

    #[inline(always)]
    pub(super) fn add_skip(&mut self, skip: Skip) {
        if !skip.positions.is_empty() {
            debug_assert!(
                self.skips.last().is_none_or(|last| last.positions.end <= skip.positions.start)
            );
            self.skips.push(skip);
        }
    }

    /// The skips that overlap `range`.
    pub fn skips(&self, range: Range<usize>) -> &[Skip] {
        let first = self.skips.partition_point(|skip| skip.positions.end as usize <= range.start);
        let rest = &self.skips[first..];
        &rest[..rest.partition_point(|skip| (skip.positions.start as usize) < range.end)]
    }

    /// The rows from this position on.
    #[inline(always)]
    pub fn rows(&self, first: usize) -> &[[Match; SLOTS]] {
        &self.rows[first - self.listed.start..]
    }

    #[inline(always)]
    pub(super) fn store(&mut self, first: usize, rows: &[[Candidate; SLOTS]]) {
        for (slot, &found) in self.rows[first - self.listed.start..]
            .as_flattened_mut()
            .iter_mut()
            .zip(rows.as_flattened())
        {
            *slot = Match::new(found);
        }
    }
}
