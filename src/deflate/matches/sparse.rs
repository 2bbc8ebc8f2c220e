//! Lists matches only where a token is likely to start, so that the time follows the tokens and not the
//! bytes.
//!
//! It steps from match to match as a greedy parser does. At each step it walks the hash chain of
//! the bytes at which the longest match fails. That chain has both the longer matches and those
//! that start inside this one and go on past it. Every match is also extended backwards, which
//! gains 2% on the corpus. It is then listed twice: where it really starts, and where the step
//! does.
//!
//! ```text
//! text     the quick brown fox
//! steps    [-------)[--------)
//! listed   [-------)
//!               [------------)
//!                  [---------)
//! ```

use super::candidate::Candidate;
use super::hash_chains::Chain;
use super::text::View;
use super::{HashChains, SearchParams, Text};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, Kernel, Vectors};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, symbols};
use std::ops::Range;

/// How many of a listed match's lengths a parse is to try, from the longest down.
pub const TRIED: usize = 16;
/// After a match this long, the next step tries the same distance. In an image that is the row
/// above, which the chains often hide: without it, some are 20% larger.
const LONG: usize = 32;

/// A match that a parse may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listed {
    /// Its position in the text.
    pub start: u32,
    pub dist: u16,
    pub length_minus_3: u8,
    /// Its distance code.
    pub code: u8,
}

/// Replaces `listed` by the matches of the steps from the start of `range` until one reaches its end,
/// in the order of their starts. Returns where that step ends.
pub fn find(
    text: &Text,
    chains: &mut HashChains,
    params: SearchParams,
    range: Range<usize>,
    listed: &mut Vec<Listed>,
) -> Result<usize> {
    let latest = listed.last().map_or(Candidate::default(), |last| {
        Candidate::new(usize::from(last.length_minus_3) + MIN_MATCH, last.dist.into())
    });
    listed.clear();
    let mut list = List { matches: listed, first: range.start, next: range.start, latest };
    while list.next < range.end {
        let (end, list) = (range.end.min(list.next + chains.strip()), &mut list);
        chains.advance(text, end + MAX_MATCH);
        if chains.hash_lengths().len() == 2 {
            simd::run(Finder::<2> { text, chains, params, end, list })?;
        } else {
            simd::run(Finder::<3> { text, chains, params, end, list })?;
        }
    }
    Ok(list.next)
}

struct List<'a> {
    matches: &'a mut Vec<Listed>,
    /// Where the first step started, and where the next does.
    first: usize,
    next: usize,
    /// The match of the latest step that had one.
    latest: Candidate,
}

impl List<'_> {
    /// Inserts a match in the order of the starts. Its place is always near the end.
    #[inline(always)]
    fn add(&mut self, start: usize, length: usize, dist: usize) {
        debug_assert!(start >= self.first && (MIN_MATCH..=MAX_MATCH).contains(&length));
        let new = Listed {
            start: start as u32,
            dist: dist as u16,
            length_minus_3: (length - MIN_MATCH) as u8,
            code: symbols::distance_code(dist as i32) as u8,
        };
        let mut index = self.matches.len();
        self.matches.push(new);
        while index > 0 && self.matches[index - 1].start > new.start {
            self.matches[index] = self.matches[index - 1];
            index -= 1;
        }
        self.matches[index] = new;
    }
}

/// Takes the steps up to `end`. `PROBED` is the number of hash lengths.
struct Finder<'a, 'l, const PROBED: usize> {
    text: &'a Text,
    chains: &'a HashChains<'a>,
    params: SearchParams,
    end: usize,
    list: &'a mut List<'l>,
}

impl<const PROBED: usize> Kernel for Finder<'_, '_, PROBED> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(mut self, vectors: impl Vectors) -> Result<()> {
        let chains: [Chain; PROBED] = std::array::from_fn(|index| self.chains.chain(index));
        let (mut at, end) =
            (self.list.next, self.end.min((self.text.len() + 1).saturating_sub(MIN_MATCH)));
        while at < end {
            let view = self.text.view(at);
            if chains[0].distance_minus_1(at) >= view.reach {
                at += 1;
                continue;
            }
            memory::reserve(self.list.matches, 2 * (PROBED + 2 * self.params.depth + 2))?;
            let longest = self.probe(vectors, &chains, view, at);
            at += if longest.length < MIN_MATCH {
                1
            } else {
                self.step(vectors, &chains, view, at, longest)
            };
        }
        self.list.next = at.max(self.end);
        Ok(())
    }
}

impl<const PROBED: usize> Finder<'_, '_, PROBED> {
    /// Lists the nearest match for each hash length, and returns the longest.
    #[inline(always)]
    fn probe(
        &mut self,
        vectors: impl Vectors,
        chains: &[Chain; PROBED],
        view: View,
        at: usize,
    ) -> Longest {
        let limit = MAX_MATCH.min(self.text.len() - at);
        let mut longest = Longest { length: MIN_MATCH - 1, dist: 0, before: 0 };
        for chain in chains {
            let dist = view.within_reach(chain.distance_minus_1(at));
            let length = view.extend(vectors, dist, 0, limit);
            if length > longest.length {
                longest = self.add(vectors, view, at, length, dist);
            }
        }
        longest
    }

    /// Lists the matches that cross the end of the longest, and returns how far to step.
    #[inline(always)]
    fn step(
        &mut self,
        vectors: impl Vectors,
        chains: &[Chain; PROBED],
        view: View,
        at: usize,
        mut longest: Longest,
    ) -> usize {
        let SearchParams { depth, first_depth, nice_length, .. } = self.params;
        let hash_lengths: &[usize; PROBED] =
            self.chains.hash_lengths().first_chunk().expect("there are enough");
        let (limit, mut left) = (MAX_MATCH.min(self.text.len() - at), depth);
        let mut farthest = longest.length;
        'longer: while longest.length < limit {
            // Take the longest n-gram that ends with the failing byte and leaves out the match's
            // first byte. Its chain then also has the matches one byte later, which a lazy parser
            // would find.
            let index =
                hash_lengths[1..].iter().filter(|&&hashed| hashed <= longest.length).count();
            let (chain, ahead) = (chains[index], longest.length + 1 - hash_lengths[index]);
            let (mut dist, mut earliest) = (chain.distance_minus_1(at + ahead), ahead + 1);
            let stop = if index == 0 { left.saturating_sub(first_depth) } else { 0 };
            while dist < view.reach && left > stop {
                left -= 1;
                let end = view.extend(vectors, dist, ahead, limit);
                let start = view.start(vectors, dist, ahead);
                // A match that crosses the end is only useful if it starts earlier or ends later
                // than all those before it.
                if (end > longest.length) & ((start < earliest) | (end > farthest)) {
                    (earliest, farthest) = (earliest.min(start), farthest.max(end));
                    if start == 0 {
                        longest = self.add(vectors, view, at, end, dist);
                        continue 'longer;
                    }
                    self.list.add(at + start, end - start, dist);
                }
                dist = chain.farther(at + ahead, dist);
            }
            if (left == 0) & (longest.length >= self.params.long_length) {
                longest = self.search_rarest(vectors, chains[PROBED - 1], view, at, longest);
            }
            break;
        }
        let previous = self.list.latest;
        if (previous.length() >= LONG) & (longest.length < limit) {
            let dist = view.within_reach(previous.distance_minus_1());
            let length = view.extend(vectors, dist, 0, limit);
            if length > longest.length {
                longest = self.add(vectors, view, at, length, dist);
            }
        }
        self.list.latest = Candidate::new(longest.length, longest.dist);
        if longest.length < nice_length {
            return 1;
        }
        // A repeat of over 258 bytes takes the fewest tokens if the first starts where the repeat
        // does. So step to where that token ends. This gains 0.09% on the tars.
        let whole_token = MAX_MATCH - longest.before;
        if longest.length > whole_token && longest.before < TRIED && previous.length() < MAX_MATCH {
            return whole_token;
        }
        longest.length
    }

    /// A second search, for when the first ran out of depth. In runs and short periods, the failing
    /// byte's chain is full of near misses. But a longer match contains every n-gram of this one,
    /// so any of their chains will do. This walks the one whose first entry is farthest back, as it
    /// is likely the rarest. It gains 0.09% on the corpus and 0.2% on the tars.
    #[inline(always)]
    fn search_rarest(
        &mut self,
        vectors: impl Vectors,
        chain: Chain,
        view: View,
        at: usize,
        mut longest: Longest,
    ) -> Longest {
        let limit = MAX_MATCH.min(self.text.len() - at);
        let hashed = self.chains.hash_lengths()[PROBED - 1];
        let key = |ahead: usize| chain.distance_minus_1(at + ahead) << 16 | ahead;
        let rarest = (0..longest.length + 1 - hashed).map(key).fold(0, usize::max);
        let (mut dist, ahead) = (rarest >> 16, rarest % (1 << 16));
        for _ in 0..self.params.depth {
            if dist >= view.reach || longest.length == limit {
                break;
            }
            let length = view.extend(vectors, dist, 0, limit);
            if length > longest.length {
                longest = self.add(vectors, view, at, length, dist);
            }
            dist = chain.farther(at + ahead, dist);
        }
        longest
    }

    /// Lists a match, and again where it really starts, if that is before `at`.
    #[inline(always)]
    fn add(
        &mut self,
        vectors: impl Vectors,
        view: View,
        at: usize,
        length: usize,
        dist: usize,
    ) -> Longest {
        self.list.add(at, length, dist);
        let most = (at - self.list.first).min(self.text.history() + at - dist - 1);
        let before = view.common_before(vectors, dist, 0).min(most);
        if before > 0 {
            self.list.add(at - before, MAX_MATCH.min(length + before), dist);
        }
        Longest { length, dist, before }
    }
}

/// The longest match at a step.
#[derive(Clone, Copy)]
struct Longest {
    length: usize,
    dist: usize,
    /// How many bytes before the step also match, up to the width of one comparison.
    before: usize,
}
