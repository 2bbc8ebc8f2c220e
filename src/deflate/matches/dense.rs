//! The match finder of levels 9 to 12. It lists, at every position, the nearest match of each length.
//!
//! Six hash lengths give one candidate each, with no search. The longest match is carried on from
//! position to position, one byte shorter each time. Where it ends does not change meanwhile, so
//! one search of the failing byte's chain serves all those positions. A match that the search finds
//! may start some way ahead, and is filed in a ring buffer until the finder gets there.
//!
//! Inside a match of the nice length, positions are skipped until it ends or another long match
//! starts. In noise, they are skipped until any match starts.

use super::candidate::Candidate;
use super::hash_chains::{self, MOST_HASH_LENGTHS};
use super::table::{SLOTS, Skip};
use super::text::View;
use super::{HashChains, SearchParams, Table, Text};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, COMPARED, Kernel, Vectors};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH};
use std::ops::Range;

/// Positions are probed in batches, so that their cache misses overlap. A batch is short after a
/// skip, since another skip would waste the rest of it. It then doubles, up to what fits the
/// first-level cache.
const BATCHES: Range<usize> = 2..64;
/// The ring buffer's length. A match that a search finds starts at most 258 positions ahead.
const FILED: usize = 512;
/// The most searches at one position. Each starts from the longer match that the one before found. More
/// than one gains 0.1% on PNG images.
const MOST_SEARCHES: usize = 4;
/// A match this near gets a search even if it is one byte short of `long_length`. It is a sign of short
/// records: tables of pointers are 10% larger without this.
const NEAR: usize = 64;
/// After this many positions with no match, the data is taken for noise. Skipping in it halves the
/// time of encrypted data.
const NOISE: usize = 30;
/// The hash lengths that are probed. A row's other two slots hold the longest match, and what is
/// left of the longest match at the position before.
const PROBED: usize = SLOTS - 2;

/// What one position hands on to the next.
#[derive(Clone, Copy, Default)]
struct Carried {
    longest: Candidate,
    /// The distance minus one and the end of the last candidate that was too long for one comparison.
    extended: (usize, usize),
    /// Where the longest match ended at the last search.
    searched: usize,
    /// The position from which that search's n-gram no longer fits in the longest match.
    search_again: usize,
}

pub struct Finder {
    params: SearchParams,
    /// The next position to visit.
    next: usize,
    carried: Carried,
    /// The best candidate that starts at each position ahead, before `filed_end`.
    filed: Box<[Candidate; FILED]>,
    filed_end: usize,
}

impl Finder {
    pub fn new(params: SearchParams) -> Result<Self> {
        debug_assert!(params.long_length <= params.nice_length);
        let filed = memory::boxed([Candidate::default(); FILED])?;
        Ok(Self { params, next: 0, carried: Carried::default(), filed, filed_end: 0 })
    }

    /// Makes the table hold the matches of `positions`, as far as the text goes, and returns where
    /// they end. Neither end may be before that of the call before.
    pub fn find(
        &mut self,
        text: &Text,
        positions: Range<usize>,
        chains: &mut HashChains,
        table: &mut Table,
    ) -> Result<usize> {
        let end = positions.end.min(text.len());
        chains.advance(text, end + MAX_MATCH);
        table.prepare(positions.start, self.next..end)?;
        simd::run(Strip { finder: self, text, end, chains, table });
        Ok(end)
    }

    /// Completes the rows of a batch, whose last slots come with the best of the probed matches.
    /// Stops after a match of the nice length, and returns how many rows it has completed.
    #[inline(always)]
    fn add_longest(
        &mut self,
        vectors: impl Vectors,
        text: &Text,
        chains: &HashChains,
        rows: &mut [[Candidate; SLOTS]],
    ) -> usize {
        let mut longest = self.carried.longest;
        let least_searched = Candidate::new(self.params.long_length - 1, NEAR)
            .max(Candidate::new(MIN_MATCH, usize::MAX));
        let mut count = 0;
        for (at, found) in (self.next..).zip(rows) {
            let (best, before) = (found[SLOTS - 1], longest.shortened());
            longest = before.max(best).max(std::mem::take(&mut self.filed[at % FILED]));
            if longest >= least_searched {
                let view = text.view(at);
                if best.length() == COMPARED {
                    found[PROBED - 1] = self.extended(vectors, view, at, best.distance_minus_1());
                    // Of two matches that both fill a token, the nearer is carried on. The probes
                    // see it only at some positions, and a checkerboard is 14% larger without it.
                    if found[PROBED - 1] > longest.within_a_token() {
                        longest = found[PROBED - 1];
                    }
                }
                longest = self.longest_from(vectors, text, chains, at, longest);
            }
            found[SLOTS - 1] = longest;
            found[PROBED] = before;
            count += 1;
            if longest.length() >= self.params.nice_length {
                break;
            }
        }
        self.carried.longest = longest;
        count
    }

    /// Searches for a match at `at` that is longer than `longest`, unless the same search was made
    /// at an earlier position. Returns the longest of all.
    #[inline(always)]
    fn longest_from(
        &mut self,
        vectors: impl Vectors,
        text: &Text,
        chains: &HashChains,
        at: usize,
        mut longest: Candidate,
    ) -> Candidate {
        let view = text.view(at);
        if longest.length() == MAX_MATCH - 1 {
            // The match was cut to 258 bytes at the position before, and may well go on.
            let dist = longest.distance_minus_1();
            longest =
                Candidate::new(view.extend(vectors, dist, MAX_MATCH - 1, 2 * MAX_MATCH), dist);
        }
        for _ in 0..MOST_SEARCHES {
            let (length, Carried { searched, search_again, .. }) = (longest.length(), self.carried);
            let is_new = (at + length != searched) | (at >= search_again);
            if !(is_new & (length < MAX_MATCH.min(text.len() - at))) {
                break;
            }
            self.search_longer(vectors, view, at, length, chains);
            longest = longest.max(std::mem::take(&mut self.filed[at % FILED]));
        }
        longest
    }

    /// Moves past the positions that have nothing to add to the latest row, and returns them. That
    /// row has a match of the nice length, or none at all.
    #[inline(always)]
    fn skip(&mut self, vectors: impl Vectors, text: &Text, chains: &HashChains) -> Skip {
        let (at, longest) = (self.next - 1, self.carried.longest);
        let (view, dist) = (text.view(at), longest.distance_minus_1());
        let mut length = longest.length();
        if length >= MAX_MATCH {
            length = view.extend(vectors, dist, MAX_MATCH, 2 * MAX_MATCH);
        }
        // No match can beat one of 258 bytes. Once fewer are left of this one, the search must go on.
        let (most, index) = match length {
            ..MIN_MATCH => (MAX_MATCH, 0),
            MIN_MATCH..MAX_MATCH => (length, PROBED - 1),
            _ => ((length + 1 - MAX_MATCH).min(MAX_MATCH), PROBED - 1),
        };
        // A nearer match may be so much cheaper that it beats the long one, so the skip ends where
        // another starts. Some images and sparse columns are 10 to 20% larger without that.
        let (chain, least) = (chains.chain(index), chains.hash_lengths()[index]);
        let starts_another = |&position: &usize| {
            let other = chain.distance_minus_1(position);
            let is_new = (other != dist) & (other != chain.distance_minus_1(position - 1));
            is_new & (view.common(vectors, other, position - at) >= least)
        };
        let (match_end, end) = (at + length, text.len().min(at + most));
        let mut end = (self.next..end).find(starts_another).unwrap_or(end);
        for position in self.next..end.min(self.filed_end) {
            let filed = &mut self.filed[position % FILED];
            if position + filed.length() > match_end {
                end = position;
                break;
            }
            *filed = Candidate::default();
        }
        let left = (match_end + 1).saturating_sub(end);
        self.carried.longest = Candidate::new(left.min(MAX_MATCH), dist);
        let positions = std::mem::replace(&mut self.next, end) as u32..end as u32;
        Skip { positions, match_end: match_end as u32, dist: dist as u16 }
    }

    /// The full length of a match that is at least as long as one vector comparison. The result is
    /// kept, since the next position usually asks about the same match.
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

    /// Walks the chain of the byte at which a match of this length fails, and files what it finds.
    #[inline(always)]
    fn search_longer(
        &mut self,
        vectors: impl Vectors,
        view: View,
        at: usize,
        length: usize,
        chains: &HashChains,
    ) {
        let (index, ahead) = chains.ending_past(length);
        debug_assert!(ahead < FILED);
        let prev = &chains.prevs::<MOST_HASH_LENGTHS>()[index];
        (self.carried.searched, self.carried.search_again) = (at + length, at + ahead + 1);
        self.filed_end = self.filed_end.max(at + ahead + 1);
        let mut dist = hash_chains::distance_minus_1(prev, at + ahead);
        for _ in 0..self.params.depth {
            if dist >= view.reach {
                break;
            }
            let next = hash_chains::farther(prev, at + ahead, dist);
            let end = view.extend(vectors, dist, ahead, ahead + MAX_MATCH);
            let start = view.start(vectors, dist, ahead);
            let filed = &mut self.filed[(at + start) % FILED];
            *filed = Candidate::new((end - start).min(MAX_MATCH), dist).max(*filed);
            if start == 0 && end >= MAX_MATCH {
                break;
            }
            dist = next;
        }
    }
}

/// The finder's work up to `end`, compiled once for each kind of vectors.
struct Strip<'a> {
    finder: &'a mut Finder,
    text: &'a Text,
    end: usize,
    chains: &'a HashChains<'a>,
    table: &'a mut Table,
}

impl Kernel for Strip<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, vectors: impl Vectors) {
        let Self { finder, text, end, chains, table } = self;
        let (probed, mut unmatched) = (chains.prevs::<PROBED>(), 0);
        let (mut rows, mut batch) = ([[Candidate::default(); SLOTS]; BATCHES.end], BATCHES.start);
        while finder.next < end {
            let (first, rows) = (finder.next, &mut rows[..batch.min(end - finder.next)]);
            for (at, found) in (first..).zip(&mut *rows) {
                let (view, mut best) = (text.view(at), Candidate::default());
                for (prev, found) in probed.iter().zip(&mut *found) {
                    let dist = view.within_reach(hash_chains::distance_minus_1(prev, at));
                    *found = Candidate::new(view.common(vectors, dist, 0), dist);
                    best = best.max(*found);
                }
                found[SLOTS - 1] = best;
            }
            // A stream's first byte has nothing to match, so its guesses point outside the text.
            if text.history() + first == 0 {
                rows[0].fill(Candidate::default());
            }
            let count = finder.add_longest(vectors, text, chains, rows);
            debug_assert!(0 < count && first + count <= end);
            table.store(first, &rows[..count]);
            (finder.next, batch) = (first + count, BATCHES.end.min(2 * batch));
            let has_matches = rows[..count].iter().any(|row| row[SLOTS - 1].length() >= MIN_MATCH);
            unmatched = if has_matches { 0 } else { unmatched + count };
            let is_noise = unmatched >= NOISE && finder.params.nice_length < usize::MAX;
            if is_noise || finder.carried.longest.length() >= finder.params.nice_length {
                table.add_skip(finder.skip(vectors, text, chains));
                batch = BATCHES.start;
            }
        }
    }
}
