//! Walks the hash chain of the n-gram that ends with the byte at which a match fails.
//!
//! Each candidate is measured in both directions, so one walk serves every position up to that n-gram.

use super::candidate::Candidate;
use super::hash_chains::{self, Prev};
use super::text::View;
use crate::base::simd::Vectors;
use crate::deflate::format::MAX_MATCH;

/// More than the positions ahead at which such a match can start.
pub const FILED: usize = 512;

pub struct FailingByteChain<'a> {
    view: View<'a>,
    prev: &'a Prev,
    /// Where the n-gram starts: in the text, and from the view's position.
    gram: usize,
    ahead: usize,
    dist: usize,
    left: usize,
}

impl<'a> FailingByteChain<'a> {
    /// Visits at most `depth` entries in the chain of the n-gram that starts `ahead` bytes after `at`.
    #[inline(always)]
    pub fn new(view: View<'a>, prev: &'a Prev, at: usize, ahead: usize, depth: usize) -> Self {
        Self {
            view,
            prev,
            gram: at + ahead,
            ahead,
            dist: hash_chains::distance_minus_1(prev, at + ahead),
            left: depth,
        }
    }

    /// The next farther match, and how far ahead it starts.
    #[inline(always)]
    pub fn next(&mut self, vectors: impl Vectors) -> Option<(usize, Candidate)> {
        let Self { view, ahead, dist, .. } = *self;
        if self.left == 0 || dist >= view.reach {
            return None;
        }
        (self.dist, self.left) = (hash_chains::farther(self.prev, self.gram, dist), self.left - 1);
        let end = view.extend(vectors, dist, ahead, ahead + MAX_MATCH);
        let start = view.start(vectors, dist, ahead);
        Some((start, Candidate::new(end - start, dist)))
    }
}
