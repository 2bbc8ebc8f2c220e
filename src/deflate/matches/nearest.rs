//! Lists at every position the nearest match of each length, as far as it can find them.
//!
//! Each hash length gives one candidate. The longest match is carried on from position to position,
//! one byte shorter each time, and the chain of its failing byte is searched for longer ones. Each of
//! those is filed under the position at which it starts.

use super::candidate::Candidate;
use super::failing_byte::{FILED, FailingByteChain};
use super::hash_chains::{self, Prev, STRIP};
use super::text::View;
use super::{HashChains, Table, Text};
use crate::base::error::Result;
use crate::base::simd::{self, COMPARED, Kernel, Vectors};
use crate::deflate::format::MAX_MATCH;
use std::hint::select_unpredictable;
use std::ops::Range;

/// Positions that go through each step together, few enough to stay in the nearest cache.
const RUN: usize = 256;

#[derive(Clone, Copy)]
pub struct Search {
    /// Rising. The first three give a candidate at every position, or in a wide table the first six.
    pub hash_lengths: &'static [usize],
    pub slots: usize,
    /// The shortest match that a longer match is sought for.
    pub min_search_length: usize,
    /// Chain entries visited in one search.
    pub depth: usize,
}

#[derive(Clone, Copy, Default)]
struct Carried {
    longest: Candidate,
    /// The longest match before that, which is often nearer.
    previous: Candidate,
    /// The distance minus one and the end of the last candidate that was too long for one comparison.
    extended: (usize, usize),
    /// Where the longest match ended at the last search.
    searched: usize,
    /// The position from which that search's n-gram no longer fits in the longest match.
    search_again: usize,
}

pub struct Finder {
    search: Search,
    carried: Carried,
    /// The best candidate that starts at each position ahead.
    filed: [Candidate; FILED],
}

impl Finder {
    pub fn new(
        text: &Text,
        search: Search,
        chains: &mut HashChains,
        table: &mut Table,
    ) -> Result<Self> {
        chains.start(text, search.hash_lengths)?;
        table.prepare(text.len(), search.slots)?;
        Ok(Self { search, carried: Carried::default(), filed: [Candidate::default(); FILED] })
    }

    /// The text in pieces that are searched one after another.
    pub fn strips(text: &Text) -> impl Iterator<Item = Range<usize>> {
        (0..text.len()).step_by(STRIP).map(|from| from..text.len().min(from + STRIP))
    }

    /// Lists the next strip's matches.
    pub fn find(
        &mut self,
        text: &Text,
        strip: Range<usize>,
        chains: &mut HashChains,
        table: &mut Table,
    ) {
        chains.advance(text, strip.end + MAX_MATCH);
        if self.search.slots == Table::WIDE {
            simd::run(Strip::<{ Table::WIDE }, 6> { finder: self, text, strip, chains, table });
        } else {
            simd::run(Strip::<{ Table::NARROW }, 3> { finder: self, text, strip, chains, table });
        }
    }

    /// Puts the longest match in each row's last slot, which holds the best of the others.
    #[inline(always)]
    fn add_longest<const SLOTS: usize, const PROBED: usize>(
        &mut self,
        vectors: impl Vectors,
        text: &Text,
        chains: &HashChains,
        first: usize,
        rows: &mut [[Candidate; SLOTS]],
    ) {
        let Carried { mut longest, mut previous, .. } = self.carried;
        let min_search_length = Candidate::new(self.search.min_search_length, usize::MAX);
        for (at, found) in (first..).zip(rows) {
            let (best, before) = (found[SLOTS - 1], longest.shortened());
            longest = before.max(best).max(std::mem::take(&mut self.filed[at % FILED]));
            if longest >= min_search_length {
                if best.length() == COMPARED {
                    found[PROBED - 1] =
                        self.extended(vectors, text.view(at), at, best.distance_minus_1());
                    longest = longest.max(found[PROBED - 1]);
                }
                if longest.length() == MAX_MATCH - 1 {
                    // It may have been cut off at the longest length.
                    let length = text.view(at).extend(
                        vectors,
                        longest.distance_minus_1(),
                        MAX_MATCH - 1,
                        2 * MAX_MATCH,
                    );
                    longest = Candidate::new(length, longest.distance_minus_1());
                }
                let (length, Carried { searched, search_again, .. }) =
                    (longest.length(), self.carried);
                let is_new = (at + length != searched) | (at >= search_again);
                if is_new & (length < MAX_MATCH.min(text.len() - at)) {
                    self.search_longer(vectors, text.view(at), at, length, chains);
                    longest = longest.max(std::mem::take(&mut self.filed[at % FILED]));
                }
            }
            found[SLOTS - 1] = longest;
            if SLOTS > PROBED + 1 {
                previous = select_unpredictable(
                    before.distance_minus_1() == longest.distance_minus_1(),
                    previous.shortened(),
                    before,
                );
                found[PROBED] = previous;
            }
        }
        (self.carried.longest, self.carried.previous) = (longest, previous);
    }

    /// The whole of a match that fills one comparison.
    #[inline(always)]
    fn extended(&mut self, vectors: impl Vectors, view: View, at: usize, dist: usize) -> Candidate {
        let (known_dist, end) = self.carried.extended;
        let mut length = if known_dist == dist { end.saturating_sub(at) } else { 0 };
        if length < COMPARED || length == MAX_MATCH - 1 {
            length = view.extend(vectors, dist, length.max(COMPARED), MAX_MATCH);
            self.carried.extended = (dist, at + length);
        }
        Candidate::new(length, dist)
    }

    /// Files the matches that go on past one of this length.
    #[inline(always)]
    fn search_longer(
        &mut self,
        vectors: impl Vectors,
        view: View,
        at: usize,
        length: usize,
        chains: &HashChains,
    ) {
        let (prev, ahead) = chains.ending_past(length);
        (self.carried.searched, self.carried.search_again) = (at + length, at + ahead + 1);
        let mut chain = FailingByteChain::new(view, prev, at, ahead, self.search.depth);
        while let Some((start, found)) = chain.next(vectors) {
            let filed = &mut self.filed[(at + start) % FILED];
            *filed = found.max(*filed);
            if start == 0 && found.length() >= MAX_MATCH {
                break;
            }
        }
    }
}

struct Strip<'a, const SLOTS: usize, const PROBED: usize> {
    finder: &'a mut Finder,
    text: &'a Text,
    strip: Range<usize>,
    chains: &'a HashChains,
    table: &'a mut Table,
}

impl<const SLOTS: usize, const PROBED: usize> Kernel for Strip<'_, SLOTS, PROBED> {
    type Output = ();

    #[inline(always)]
    fn run(self, vectors: impl Vectors) {
        let Self { finder, text, strip, chains, table } = self;
        let probed: &[Prev; PROBED] =
            chains.prevs().first_chunk().expect("there are enough hash lengths");
        let mut rows = [[Candidate::default(); SLOTS]; RUN];
        for first in strip.clone().step_by(RUN) {
            let rows = &mut rows[..RUN.min(strip.end - first)];
            for (at, found) in (first..).zip(&mut *rows) {
                let (view, mut best) = (text.view(at), Candidate::default());
                for (prev, found) in probed.iter().zip(&mut *found) {
                    let dist = view.within_reach(hash_chains::distance_minus_1(prev, at));
                    *found = Candidate::new(view.common(vectors, dist, 0), dist);
                    best = best.max(*found);
                }
                found[SLOTS - 1] = best;
            }
            if text.history() + first == 0 {
                rows[0].fill(Candidate::default());
            }
            finder.add_longest::<SLOTS, PROBED>(vectors, text, chains, first, rows);
            table.store(first, rows);
        }
    }
}
