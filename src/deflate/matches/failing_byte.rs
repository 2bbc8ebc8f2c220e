//! The matches that cover one gram some way ahead.
//!
//! Whatever beats a match must also match the byte at which that fails. In runs and short periods
//! the gram that ends there is rare where all others are common, so its links lead straight to the
//! longer matches. Each is measured in both directions, so one search serves every position up to
//! the gram.

use super::candidate::Candidate;
use super::hash_chains::{self, Ring};
use super::text::View;
use crate::base::simd::Vectors;
use crate::deflate::format::MAX_MATCH;

/// More than the positions ahead at which such a match can start.
pub const FILED: usize = 512;

pub struct Covering<'a> {
    view: View<'a>,
    ring: &'a Ring,
    /// Where the gram starts: in the text, and from the view's position.
    gram: usize,
    ahead: usize,
    gap: usize,
    left: usize,
}

impl<'a> Covering<'a> {
    /// Follows at most `depth` links of the gram that starts `ahead` bytes after `at`.
    #[inline(always)]
    pub fn new(view: View<'a>, ring: &'a Ring, at: usize, ahead: usize, depth: usize) -> Self {
        Self {
            view,
            ring,
            gram: at + ahead,
            ahead,
            gap: hash_chains::gap(ring, at + ahead),
            left: depth,
        }
    }

    /// The next farther match, and how far ahead it starts.
    #[inline(always)]
    pub fn next(&mut self, vectors: impl Vectors) -> Option<(usize, Candidate)> {
        let Self { view, ahead, gap, .. } = *self;
        if self.left == 0 || gap >= view.reach {
            return None;
        }
        (self.gap, self.left) = (hash_chains::farther(self.ring, self.gram, gap), self.left - 1);
        let end = view.extend(vectors, gap, ahead, ahead + MAX_MATCH);
        let start = view.start(vectors, gap, ahead);
        Some((start, Candidate::new(end - start, gap)))
    }
}
