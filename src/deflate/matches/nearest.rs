//! Lists at every position the nearest match of each length, as far as it can find them.
//!
//! Each gram's link gives one candidate. The match that reaches furthest, the *leader*, is handed
//! on from position to position. Whatever beats it must also match the byte at which it fails, so
//! the search for longer matches follows the links of the gram that ends there. In runs and short
//! periods that gram is rare where all others are common. One search serves all positions up to
//! that byte, since each candidate is filed under the position at which it starts.

use super::candidate::Candidate;
use super::failing_byte::{Covering, FILED};
use super::hash_chains::{self, Ring, STRIP};
use super::text::View;
use super::{Links, Table, Text};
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
    pub grams: &'static [usize],
    pub slots: usize,
    /// The shortest leader that a longer match is sought for.
    pub shortest_followed: usize,
    /// Links followed in one search.
    pub depth: usize,
}

#[derive(Clone, Copy, Default)]
struct Leaders {
    leader: Candidate,
    /// The leader before, which is often nearer.
    deposed: Candidate,
    /// The gap and the end of the last candidate that was too long for one comparison.
    extended: (usize, usize),
    /// Where the leader ended at the last search.
    searched: usize,
    /// The position from which that search's gram no longer fits in the leader.
    search_again: usize,
}

pub struct Finder {
    search: Search,
    leaders: Leaders,
    /// The best candidate that starts at each position ahead.
    filed: [Candidate; FILED],
}

impl Finder {
    pub fn new(text: &Text, search: Search, links: &mut Links, table: &mut Table) -> Result<Self> {
        links.start(text, search.grams)?;
        table.prepare(text.len(), search.slots)?;
        Ok(Self { search, leaders: Leaders::default(), filed: [Candidate::default(); FILED] })
    }

    /// The text in pieces that are searched one after another.
    pub fn strips(text: &Text) -> impl Iterator<Item = Range<usize>> {
        (0..text.len()).step_by(STRIP).map(|from| from..text.len().min(from + STRIP))
    }

    /// Lists the next strip's matches.
    pub fn find(&mut self, text: &Text, strip: Range<usize>, links: &mut Links, table: &mut Table) {
        links.advance(text, strip.end + MAX_MATCH);
        if self.search.slots == Table::WIDE {
            simd::run(Strip::<{ Table::WIDE }, 6> { finder: self, text, strip, links, table });
        } else {
            simd::run(Strip::<{ Table::NARROW }, 3> { finder: self, text, strip, links, table });
        }
    }

    /// Puts the leader in each row's last slot, which holds the best of the others.
    #[inline(always)]
    fn add_leaders<const SLOTS: usize, const PROBED: usize>(
        &mut self,
        vectors: impl Vectors,
        text: &Text,
        links: &Links,
        first: usize,
        rows: &mut [[Candidate; SLOTS]],
    ) {
        let Leaders { mut leader, mut deposed, .. } = self.leaders;
        let shortest_followed = Candidate::new(self.search.shortest_followed, usize::MAX);
        for (at, found) in (first..).zip(rows) {
            let (best, before) = (found[SLOTS - 1], leader.shortened());
            leader = before.max(best).max(std::mem::take(&mut self.filed[at % FILED]));
            if leader >= shortest_followed {
                if best.length() == COMPARED {
                    found[PROBED - 1] = self.extended(vectors, text.view(at), at, best.gap());
                    leader = leader.max(found[PROBED - 1]);
                }
                if leader.length() == MAX_MATCH - 1 {
                    // It may have been cut off at the longest length.
                    let length =
                        text.view(at).extend(vectors, leader.gap(), MAX_MATCH - 1, 2 * MAX_MATCH);
                    leader = Candidate::new(length, leader.gap());
                }
                let (length, Leaders { searched, search_again, .. }) =
                    (leader.length(), self.leaders);
                let is_new = (at + length != searched) | (at >= search_again);
                if is_new & (length < MAX_MATCH.min(text.len() - at)) {
                    self.search_longer(vectors, text.view(at), at, length, links);
                    leader = leader.max(std::mem::take(&mut self.filed[at % FILED]));
                }
            }
            found[SLOTS - 1] = leader;
            if SLOTS > PROBED + 1 {
                deposed =
                    select_unpredictable(before.gap() == leader.gap(), deposed.shortened(), before);
                found[PROBED] = deposed;
            }
        }
        (self.leaders.leader, self.leaders.deposed) = (leader, deposed);
    }

    /// The whole of a match that fills one comparison.
    #[inline(always)]
    fn extended(&mut self, vectors: impl Vectors, view: View, at: usize, gap: usize) -> Candidate {
        let (known_gap, end) = self.leaders.extended;
        let mut length = if known_gap == gap { end.saturating_sub(at) } else { 0 };
        if length < COMPARED || length == MAX_MATCH - 1 {
            length = view.extend(vectors, gap, length.max(COMPARED), MAX_MATCH);
            self.leaders.extended = (gap, at + length);
        }
        Candidate::new(length, gap)
    }

    /// Files the matches that go on past a leader of this length.
    #[inline(always)]
    fn search_longer(
        &mut self,
        vectors: impl Vectors,
        view: View,
        at: usize,
        length: usize,
        links: &Links,
    ) {
        let (ring, ahead) = links.ending_past(length);
        (self.leaders.searched, self.leaders.search_again) = (at + length, at + ahead + 1);
        let mut covering = Covering::new(view, ring, at, ahead, self.search.depth);
        while let Some((start, found)) = covering.next(vectors) {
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
    links: &'a Links,
    table: &'a mut Table,
}

impl<const SLOTS: usize, const PROBED: usize> Kernel for Strip<'_, SLOTS, PROBED> {
    type Output = ();

    #[inline(always)]
    fn run(self, vectors: impl Vectors) {
        let Self { finder, text, strip, links, table } = self;
        let probed: &[Ring; PROBED] = links.rings().first_chunk().expect("there are enough grams");
        let mut rows = [[Candidate::default(); SLOTS]; RUN];
        for first in strip.clone().step_by(RUN) {
            let rows = &mut rows[..RUN.min(strip.end - first)];
            for (at, found) in (first..).zip(&mut *rows) {
                let (view, mut best) = (text.view(at), Candidate::default());
                for (ring, found) in probed.iter().zip(&mut *found) {
                    let gap = view.within_reach(hash_chains::gap(ring, at));
                    *found = Candidate::new(view.common(vectors, gap, 0), gap);
                    best = best.max(*found);
                }
                found[SLOTS - 1] = best;
            }
            if text.history() + first == 0 {
                rows[0].fill(Candidate::default());
            }
            finder.add_leaders::<SLOTS, PROBED>(vectors, text, links, first, rows);
            table.store(first, rows);
        }
    }
}
