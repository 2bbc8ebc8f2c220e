//! Bytes to find matches in, laid out so that comparing needs few checks of bounds.

use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{COMPARED, Vectors};
use crate::deflate::format::{MAX_MATCH, WINDOW};

/// Room before the window and after the end, for comparisons that overshoot.
const MARGIN: usize = 2 * MAX_MATCH + 2 * COMPARED;
const AROUND: usize = MARGIN + WINDOW + MARGIN;

/// Some content, after the history that its matches may reach into. Positions count from the
/// content's start. The default value is only a placeholder, for `mem::take`.
#[derive(Default)]
pub struct Text {
    /// A margin, a window that ends with the history, the content, and a margin.
    bytes: Vec<u8>,
    history: usize,
    /// The farthest that any match may reach.
    pub(super) window: usize,
    /// Where the content starts in its stream.
    pub(super) offset: u64,
}

/// What can be compared from one position.
#[derive(Clone, Copy)]
pub struct View<'a> {
    around: &'a [u8; AROUND],
    /// The farthest distance allowed.
    pub reach: usize,
}

impl Text {
    /// Keeps the end of `history`. Matches reach back at most `window` bytes.
    pub fn new(history: &[u8], window: usize, expected_length: usize) -> Result<Self> {
        let history = &history[history.len().saturating_sub(window)..];
        let mut bytes = memory::with_capacity(AROUND + expected_length)?;
        bytes.resize(MARGIN + WINDOW - history.len(), 0);
        bytes.extend_from_slice(history);
        bytes.resize(AROUND, 0);
        Ok(Self { bytes, history: history.len(), window, offset: 0 })
    }

    /// The empty text that follows in the same stream, with at most this much history.
    pub fn next(&self, history: usize, expected_length: usize) -> Result<Self> {
        let all = self.with_history();
        let next =
            Self::new(&all[all.len().saturating_sub(history)..], self.window, expected_length)?;
        Ok(next.starting_at(self.offset + self.len() as u64))
    }

    /// The same text, with its content at this offset in its stream.
    pub fn starting_at(self, offset: u64) -> Self {
        Self { offset, ..self }
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { bytes: memory::copied(&self.bytes)?, ..*self })
    }

    pub fn extend(&mut self, content: &[u8]) -> Result<()> {
        memory::reserve(&mut self.bytes, content.len())?;
        self.bytes.truncate(self.bytes.len() - MARGIN);
        self.bytes.extend_from_slice(content);
        self.bytes.extend_from_slice(&[0; MARGIN]);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.bytes.len() - AROUND
    }

    pub fn history(&self) -> usize {
        self.history
    }

    pub fn content(&self) -> &[u8] {
        &self.with_history()[self.history..]
    }

    pub fn with_history(&self) -> &[u8] {
        &self.padded()[..self.history + self.len()]
    }

    /// The history, the content, and zeros.
    pub(super) fn padded(&self) -> &[u8] {
        &self.bytes[MARGIN + WINDOW - self.history..]
    }

    #[inline(always)]
    pub(super) fn view(&self, at: usize) -> View<'_> {
        let around = self.bytes[at..].first_chunk().expect("the position is in the text");
        View { around, reach: self.window.min(self.history + at) }
    }
}

/// Comparing at any distance stays inside the buffer. It is for the caller to reject distances
/// beyond `reach`.
impl<'a> View<'a> {
    /// The bytes from this position on, which may include the zeros after the text.
    #[inline(always)]
    pub fn bytes<const COUNT: usize>(self) -> &'a [u8; COUNT] {
        self.around[MARGIN + WINDOW..].first_chunk().expect("the margins suffice")
    }

    /// Replaces a distance that is too far by the farthest allowed, which saves a branch. The bytes
    /// are compared anyway, so a wrong guess does no harm. If `reach` is 0, the caller must not use
    /// the result.
    #[inline(always)]
    pub fn within_reach(&self, dist: usize) -> usize {
        dist.min(self.reach.wrapping_sub(1) % WINDOW)
    }

    #[inline(always)]
    fn pair(&self, dist: usize, from: usize) -> (&[u8; COMPARED], &[u8; COMPARED]) {
        let chunk = |from: usize| self.around[from..].first_chunk().expect("the margins suffice");
        (chunk(from), chunk(from - WINDOW + !dist % WINDOW))
    }

    /// How many of [`COMPARED`] bytes match, starting `ahead` bytes on.
    #[inline(always)]
    pub fn common(&self, vectors: impl Vectors, dist: usize, ahead: usize) -> usize {
        let (here, there) = self.pair(dist, MARGIN + WINDOW + ahead.min(MARGIN - COMPARED));
        vectors.common(here, there)
    }

    /// Compares forwards from `ahead` bytes on. Returns where the first difference is, or `limit`.
    #[inline(always)]
    pub fn extend(
        &self,
        vectors: impl Vectors,
        dist: usize,
        mut ahead: usize,
        limit: usize,
    ) -> usize {
        loop {
            let common = self.common(vectors, dist, ahead);
            ahead += common;
            if common < COMPARED || ahead >= limit {
                return ahead.min(limit);
            }
        }
    }

    /// How many of the [`COMPARED`] bytes before `ahead` match, counted backwards.
    #[inline(always)]
    pub fn common_before(&self, vectors: impl Vectors, dist: usize, ahead: usize) -> usize {
        let (here, there) = self.pair(dist, MARGIN + WINDOW + ahead.min(MARGIN) - COMPARED);
        vectors.common_end(here, there)
    }

    /// Compares backwards from `ahead` bytes on. Returns where the bytes that match start, or 0.
    #[inline(always)]
    pub fn start(&self, vectors: impl Vectors, dist: usize, mut ahead: usize) -> usize {
        loop {
            let common = self.common_before(vectors, dist, ahead);
            ahead = ahead.saturating_sub(common);
            if common < COMPARED || ahead == 0 {
                return ahead;
            }
        }
    }
}
