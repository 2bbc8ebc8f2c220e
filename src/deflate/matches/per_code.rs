//! Lists at every position the longest match for each distance code, since a farther distance is
//! often the cheaper one. It starts from the nearest matches, and follows every gram's links.

use super::candidate::Candidate;
use super::failing_byte::{Covering, FILED};
use super::hash_chains::{self, Ring};
use super::text::View;
use super::{Links, Table, Text};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd::{self, COMPARED, Kernel, ROW, Vectors};
use crate::deflate::format::symbols::DISTANCE_CODES;
use crate::deflate::format::{MAX_MATCH, MIN_MATCH};
use std::hint::select_unpredictable;
use std::ops::Range;

const CODES: usize = 32;
const SLOTS: usize = Table::WIDE;
/// The links of this many grams, the shortest, are followed side by side.
const FOLLOWED: usize = 6;
/// From this length on, those that go on past a match are sought too, this many times as deep.
const LONG: usize = 15;
const LONG_DEPTH: usize = 12;

/// Which matches are worth listing. For each code, all ones at the codes that it is cheaper than:
/// at all, and by the margin.
pub struct Preference([[[u16; CODES]; 2]; CODES]);

impl Preference {
    /// A match is dropped if one as long has a code that is cheaper by more than `margin`.
    pub fn new(prices: [u16; DISTANCE_CODES], margin: u16) -> Self {
        let price = |code: usize| prices.get(code).map_or(u32::MAX / 2, |&price| price.into());
        Self(std::array::from_fn(|code| {
            [0, margin.into()].map(|margin: u32| {
                std::array::from_fn(|other| {
                    u16::MAX * u16::from(price(code) + margin < price(other))
                })
            })
        }))
    }
}

pub struct Finder {
    /// For each code, the longest match known at the next position.
    longest: [Candidate; CODES],
    /// The same for the matches that start at each position ahead.
    filed: Vec<[Candidate; CODES]>,
    /// The ends of the matches that have been searched past.
    searched: [usize; FILED],
}

pub struct Strip<'a> {
    pub text: &'a Text,
    pub positions: Range<usize>,
    pub links: &'a Links,
    /// Links followed for each gram.
    pub depth: usize,
    pub preference: &'a Preference,
}

impl Finder {
    pub fn new() -> Result<Self> {
        let none = [Candidate::default(); CODES];
        Ok(Self { longest: none, filed: memory::filled(none, FILED)?, searched: [0; FILED] })
    }

    /// Replaces the strip's nearest matches in a wide table.
    pub fn find(&mut self, strip: Strip, table: &mut Table) {
        simd::run(Work { finder: self, strip, table });
    }
}

struct Work<'a> {
    finder: &'a mut Finder,
    strip: Strip<'a>,
    table: &'a mut Table,
}

impl Kernel for Work<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, vectors: impl Vectors) {
        let Self { finder: Finder { longest, filed, searched }, strip, table } = self;
        let Strip { text, positions, links, depth, preference } = strip;
        let rings: &[Ring; FOLLOWED] = links.rings().first_chunk().expect("there are enough grams");
        for at in positions {
            let view = text.view(at);
            for found in table.rows::<SLOTS>()[at] {
                let known = &mut longest[found.code() % CODES];
                *known = found.candidate().max(*known);
                // One that just fills a comparison may have been cut off there.
                let (length, end) = (found.length(), at + found.length());
                let long = (LONG..(MAX_MATCH - 1).min(text.len() - at)).contains(&length)
                    && length != COMPARED;
                if long && std::mem::replace(&mut searched[end % FILED], end) != end {
                    let (ring, ahead) = links.ending_past(length);
                    let mut covering = Covering::new(view, ring, at, ahead, LONG_DEPTH * depth);
                    while let Some((start, found)) = covering.next(vectors) {
                        let known = &mut filed[(at + start) % FILED][found.code()];
                        *known = found.max(*known);
                    }
                }
            }
            for (known, filed) in longest.iter_mut().zip(&mut filed[at % FILED]) {
                *known = std::mem::take(filed).max(*known);
            }
            let mut gaps = [0; FOLLOWED];
            for (gap, ring) in gaps.iter_mut().zip(rings) {
                *gap = hash_chains::gap(ring, at);
            }
            // Deep in a run or a short period, every link gives the same at a farther distance.
            let nearest_long = table.rows::<SLOTS>()[at][FOLLOWED - 1];
            let in_run = nearest_long.length() == MAX_MATCH && nearest_long.gap() < MAX_MATCH;
            for _ in 0..if in_run { 0 } else { depth } {
                let mut nearest = usize::MAX;
                for (gap, ring) in gaps.iter_mut().zip(rings) {
                    *gap = hash_chains::farther(ring, at, *gap);
                    nearest = nearest.min(*gap);
                }
                if nearest >= view.reach {
                    break;
                }
                try_all(vectors, view, gaps, longest);
            }
            table.store(at, &[choose(vectors, longest, preference)]);
            for known in longest.iter_mut() {
                *known = known.shortened();
            }
        }
    }
}

#[inline(always)]
fn try_all(
    vectors: impl Vectors,
    view: View,
    gaps: [usize; FOLLOWED],
    longest: &mut [Candidate; CODES],
) {
    let mut found = [(0, Candidate::default()); FOLLOWED];
    for (found, gap) in found.iter_mut().zip(gaps) {
        let gap = view.within_reach(gap);
        *found = (Candidate::new(0, gap).code(), Candidate::new(view.common(vectors, gap, 0), gap));
    }
    for (code, mut found) in found {
        let (known, gap) = (&mut longest[code], found.gap());
        if found.length() == COMPARED {
            // Most fail where the known one does, which one comparison tells.
            let last = known.length().saturating_sub(COMPARED - 1);
            if known.length() < MAX_MATCH && view.common(vectors, gap, last) == COMPARED {
                let sure = if gap == known.gap() { known.length() } else { COMPARED };
                found = Candidate::new(view.extend(vectors, gap, sure, MAX_MATCH), gap);
            }
        }
        *known = found.max(*known);
    }
}

/// First the matches that no cheaper one outdoes, and then those that are within the margin.
#[inline(always)]
fn choose(
    v: impl Vectors,
    longest: &[Candidate; CODES],
    preference: &Preference,
) -> [Candidate; SLOTS] {
    let lengths = longest.map(|found| found.length() as u16);
    let halves: &[[u16; ROW]] = lengths.as_chunks().0;
    let (low, high, least) =
        (v.load(&halves[0]), v.load(&halves[1]), v.splat(MIN_MATCH as u16 - 1));
    let mut to_beat = [[least; 2]; 2];
    let mut present = v.above([low, high], [least; 2]);
    while present != 0 {
        let code = present.trailing_zeros() as usize % CODES;
        let length = v.splat(lengths[code]);
        for (to_beat, dearer) in to_beat.iter_mut().zip(&preference.0[code]) {
            for (to_beat, dearer) in to_beat.iter_mut().zip(dearer.as_chunks().0) {
                *to_beat = v.max(*to_beat, v.min(length, v.load(dearer)));
            }
        }
        present &= present - 1;
    }
    let best = longest.iter().copied().fold(Candidate::default(), Candidate::max);
    let unbeaten = v.above([low, high], to_beat[0]) & !(1 << best.code());
    let close = v.above([low, high], to_beat[1]) & !unbeaten & !(1 << best.code());
    let (mut left, mut row) = (u64::from(unbeaten) | u64::from(close) << CODES, [best; SLOTS]);
    for slot in &mut row[..SLOTS - 1] {
        *slot = *select_unpredictable(
            left == 0,
            &best,
            &longest[left.trailing_zeros() as usize % CODES],
        );
        left &= left.wrapping_sub(1);
    }
    row
}
