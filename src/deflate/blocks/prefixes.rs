//! Histograms of every prefix of a token list, so that any range is one subtraction.

use super::cost::TokenRange;
use super::histogram::Histogram;
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::format::Token;

/// The fewest tokens between stored histograms, which then take 10 bytes for each token.
const LEAST_SPACING: usize = 128;
const MOST_SPACING: usize = 1024;

pub struct Histograms<'a> {
    tokens: &'a [Token],
    /// Histograms are stored every 2^`shift` tokens.
    shift: u32,
    stored: Vec<Histogram>,
    /// The latest start and end that fell between stored histograms. The next ones tend to be near.
    recent: Box<[(usize, Histogram); 2]>,
}

impl<'a> Histograms<'a> {
    pub fn new(tokens: &'a [Token]) -> Result<Self> {
        Self::spaced(tokens, LEAST_SPACING)
    }

    /// For a search that mostly asks about multiples of `step` tokens.
    pub fn spaced(tokens: &'a [Token], step: usize) -> Result<Self> {
        let shift = step.clamp(LEAST_SPACING, MOST_SPACING).ilog2();
        let mut stored = memory::with_capacity((tokens.len() >> shift) + 1)?;
        let mut sum = Histogram::EMPTY;
        stored.push(sum);
        for chunk in tokens.chunks_exact(1 << shift) {
            sum.add(chunk, 1);
            stored.push(sum);
        }
        Ok(Self { tokens, shift, stored, recent: memory::boxed([(0, Histogram::EMPTY); 2])? })
    }

    pub fn tokens(&self) -> &'a [Token] {
        self.tokens
    }

    #[inline]
    pub fn block(&mut self, from: usize, to: usize) -> TokenRange<'_> {
        let shift = self.shift;
        let is_stored = |index: usize| index.trailing_zeros() >= shift;
        for (side, index) in [from, to].into_iter().enumerate() {
            if !is_stored(index) && self.recent[side].0 != index {
                self.seek(side, index);
            }
        }
        let prefix = |side: usize, index: usize| match is_stored(index) {
            true => &self.stored[index >> shift],
            false => &self.recent[side].1,
        };
        TokenRange { before: prefix(0, from), after: prefix(1, to), tokens: (to - from) as u32 }
    }

    /// The next candidate for a cut after `token`. It is `step` tokens on, or farther if the tokens are
    /// random bytes.
    pub fn next_candidate(&mut self, token: usize, step: usize, most: usize) -> usize {
        /// Random bytes are passed over this many at a time. A compressible stretch that is worth a
        /// block of its own still shows among so few.
        const NOISE_STEP: usize = 4096;
        let far = (token + 1).next_multiple_of(NOISE_STEP);
        let leaps = token % NOISE_STEP < step && NOISE_STEP <= most && far <= self.tokens.len();
        if leaps && self.block(token, far).is_noise() {
            far
        } else {
            (token + 1).next_multiple_of(step)
        }
    }

    fn seek(&mut self, side: usize, index: usize) {
        let nearest = ((index + (1 << self.shift) / 2) >> self.shift).min(self.stored.len() - 1);
        let (stored_at, other_at) = (nearest << self.shift, self.recent[1 - side].0);
        if self.recent[side].0.abs_diff(index) > index.abs_diff(stored_at) {
            self.recent[side] = (stored_at, self.stored[nearest]);
        }
        if self.recent[side].0.abs_diff(index) > index.abs_diff(other_at) {
            self.recent[side] = self.recent[1 - side];
        }
        let (at, histogram) = &mut self.recent[side];
        if *at < index {
            histogram.add(&self.tokens[*at..index], 1);
        } else {
            histogram.add(&self.tokens[index..*at], -1);
        }
        *at = index;
    }
}
