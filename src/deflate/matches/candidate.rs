//! A match while it is being sought.

use crate::deflate::format::{MAX_MATCH, WINDOW, symbols};

const LENGTH_SHIFT: u32 = 16;

/// A length and a distance in one number. The greater of two is the longer, or else the
/// nearer. The length may be below the format's least, or above its most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate(i32);

impl Candidate {
    #[inline(always)]
    pub fn new(length: usize, dist: usize) -> Self {
        Self((length << LENGTH_SHIFT | (!dist % WINDOW)) as i32)
    }

    /// What is left of it one byte on.
    #[inline(always)]
    pub fn shortened(self) -> Self {
        Self((self.0 - (1 << LENGTH_SHIFT)).max(0))
    }

    /// As much of it as one token can hold.
    #[inline(always)]
    pub fn within_a_token(self) -> Self {
        Self::new(self.length().min(MAX_MATCH), self.distance_minus_1())
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0 as u32 >> LENGTH_SHIFT) as usize
    }

    #[inline(always)]
    pub fn distance_minus_1(self) -> usize {
        !self.0 as u32 as usize % WINDOW
    }

    #[inline(always)]
    pub fn code(self) -> usize {
        symbols::distance_code(self.distance_minus_1() as i32) as usize % 32
    }
}
