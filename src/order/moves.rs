//! Improves an order by moving short runs of items next to the items that they resemble.
//!
//! Each pass visits every gap between two items, and looks for the run that would gain most there. Gaps
//! are searched in batches while the order stays unchanged, so any number of threads gives the same
//! result. The batch's moves are then made one after another, each priced again first, since an earlier
//! one may have spoilt it.

use super::collection::Collection;
use super::gap::Gap;
use super::lists::Lists;
use super::reach::WINDOW;
use super::rules::Rules;
use super::sequence::{Run, Sequence};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::workers;
use Direction::{Backward, Onward};
use std::sync::Mutex;

/// The gaps that are searched before any move is made.
const BATCH: usize = 64;
const LONGEST_RUN: usize = 12;
/// The first pass tries this many of an item's most similar neighbours at each gap. Each later pass
/// tries `WIDENING` more.
const FIRST_WIDTH: usize = 3;
const WIDENING: usize = 2;
/// Moving a run by less than a window changes the gap's own surroundings, which must then be read
/// again. That is slow, so such moves are first tried in this pass.
const FIRST_NEAR_PASS: u32 = 4;
/// After a move, this many items on each side of each changed gap are looked at again.
const REVISITED: usize = 3;
/// All threads' tables together stay below this, unless one alone is larger.
const MOST_TABLE_BYTES: usize = 256 << 20;

/// Is told how many n-grams have been handled.
type Progress<'a> = &'a mut dyn FnMut(u64) -> Result<()>;

/// Whether a run starts with its item, or ends with it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Onward,
    Backward,
}

/// The runs that are tried for an item: itself, one that it starts, and one that it ends.
#[derive(Clone, Copy, Default)]
struct Runs {
    /// For each run: how many items it has, and what it gains the order where it stands now.
    alone: (u8, i64),
    onward: (u8, i64),
    backward: (u8, i64),
}

pub struct Moves<'a> {
    pub collection: &'a Collection,
    pub rules: &'a Rules,
    pub neighbours: &'a Lists,
    pub threads: usize,
    /// The most n-grams to handle.
    pub budget: u64,
}

struct State<'a> {
    moves: &'a Moves<'a>,
    sequence: Sequence,
    gaps: Vec<Mutex<Gap>>,
    runs: Vec<Runs>,
    /// For each item, the worth of all repeats that cross the gap behind it. A low bond is a good place
    /// to end a run.
    bonds: Vec<i64>,
    /// The pass in which each item's surroundings last changed.
    changed: Vec<u32>,
}

impl Moves<'_> {
    pub fn improve(&self, order: &[u32], progress: Progress) -> Result<Vec<u32>> {
        let table = Gap::BYTES_PER_NAME * self.collection.names;
        let mut gaps = Vec::new();
        for _ in 0..self.threads.min(MOST_TABLE_BYTES / table.max(1)).min(order.len()).max(1) {
            memory::push(&mut gaps, Mutex::new(Gap::new(self.collection)?))?;
        }
        let mut state = State {
            moves: self,
            sequence: Sequence::new(order)?,
            gaps,
            runs: memory::filled(Runs::default(), order.len())?,
            bonds: memory::filled(0, order.len() + 1)?,
            changed: memory::filled(0, order.len() + 1)?,
        };
        for pass in 0.. {
            if !state.pass(pass, progress)? {
                break;
            }
        }
        memory::collect(state.sequence.after(state.sequence.edge))
    }
}

impl State<'_> {
    fn each<R: Send + Sync>(
        &self,
        items: &[u32],
        job: impl Fn(&mut Gap, u32) -> R + Sync,
    ) -> Result<Vec<R>> {
        workers::map(self.gaps.len(), items, |worker, &item| {
            Ok(job(&mut *workers::own(&self.gaps[worker])?, item))
        })
    }

    fn may_go_on(&self, progress: Progress) -> Result<bool> {
        let spent = self.gaps.iter().filter_map(|gap| Some(gap.lock().ok()?.work)).sum();
        progress(spent).map(|()| spent < self.moves.budget)
    }

    /// Makes one pass over all gaps. Returns whether another pass is worthwhile.
    fn pass(&mut self, pass: u32, progress: Progress) -> Result<bool> {
        let all = memory::collect(self.sequence.after(self.sequence.edge))?;
        let stale = memory::collect(
            all.iter().copied().filter(|&item| self.changed[item as usize] >= pass),
        )?;
        self.find_bonds(&all)?;
        for batch in stale.chunks(4 * BATCH) {
            if !self.may_go_on(progress)? {
                return Ok(false);
            }
            let runs = self.each(batch, |gap, item| self.price_runs(gap, item))?;
            batch.iter().zip(runs).for_each(|(&item, runs)| self.runs[item as usize] = runs);
        }
        let mut moved = false;
        for batch in all.chunks(BATCH) {
            if !self.may_go_on(progress)? {
                return Ok(false);
            }
            let best = self.each(batch, |gap, anchor| self.best_for(gap, anchor, pass))?;
            for (&anchor, best) in batch.iter().zip(best) {
                if let Some((item, count, direction)) = best {
                    moved |= self.try_move(anchor, self.run(item, count, direction), pass)?;
                }
            }
        }
        Ok(moved || pass < FIRST_NEAR_PASS)
    }

    /// Adds each repeat's worth to every gap that it crosses.
    fn find_bonds(&mut self, order: &[u32]) -> Result<()> {
        let collection = self.moves.collection;
        let mut latest = memory::filled((0u32, 0u32), collection.names)?;
        let (mut changes, mut start) = (memory::filled(0i64, order.len())?, 2 * WINDOW);
        for (place, &item) in order.iter().enumerate() {
            let end = start.wrapping_add(collection.units(item));
            for ngram in collection.ngrams_of(item) {
                let last = (end.wrapping_sub(ngram.last.into()), place as u32);
                let (position, from) = std::mem::replace(&mut latest[ngram.name as usize], last);
                let worth = i64::from(
                    collection
                        .reach
                        .worth(start.wrapping_add(ngram.first.into()).wrapping_sub(position)),
                );
                changes[from as usize] += worth;
                changes[place] -= worth;
            }
            start = end;
        }
        let mut bond = 0;
        for (&item, change) in order.iter().zip(changes) {
            bond += change;
            self.bonds[item as usize] = bond;
        }
        Ok(())
    }

    /// The run of up to `count` items that starts or ends with `item`.
    fn run(&self, item: u32, count: u8, direction: Direction) -> Run {
        let count = usize::from(count);
        if direction == Onward {
            Run {
                first: item,
                last: self.sequence.after(item).take(count - 1).last().unwrap_or(item),
            }
        } else {
            Run {
                first: self.sequence.back_from(item).take(count).last().unwrap_or(item),
                last: item,
            }
        }
    }

    fn worth_in_place(&self, gap: &mut Gap, run: Run) -> i64 {
        self.worth_behind(gap, run, self.sequence.previous[run.first as usize])
    }

    fn worth_behind(&self, gap: &mut Gap, run: Run, anchor: u32) -> i64 {
        gap.open(self.moves.collection, &self.sequence, anchor, Some(run));
        gap.worth(self.moves.collection, self.sequence.items(run))
    }

    /// Chooses the runs that start and end with `item`, and prices them where they stand. Each ends at
    /// the weakest bond within [`LONGEST_RUN`] items.
    fn price_runs(&self, gap: &mut Gap, item: u32) -> Runs {
        let weakest = |ends: &mut dyn Iterator<Item = u32>| {
            let counted = ends.take(LONGEST_RUN - 1).zip(2..);
            counted.min_by_key(|&(end, _)| self.bonds[end as usize]).map_or(1, |(_, count)| count)
        };
        let onward = weakest(&mut self.sequence.after(item));
        let backward = weakest(&mut self.sequence.back_from(item).skip(2));
        let mut priced =
            |count, direction| (count, self.worth_in_place(gap, self.run(item, count, direction)));
        Runs {
            alone: priced(1, Onward),
            onward: priced(onward, Onward),
            backward: priced(backward, Backward),
        }
    }

    /// The run that seems to gain most by moving behind `anchor`.
    fn best_for<'s>(
        &'s self,
        gap: &mut Gap,
        anchor: u32,
        pass: u32,
    ) -> Option<(u32, u8, Direction)> {
        let Moves { collection, rules, neighbours, .. } = self.moves;
        let (sequence, follower) = (&self.sequence, self.sequence.next[anchor as usize]);
        let width = FIRST_WIDTH + WIDENING * pass as usize;
        let leading = if follower == sequence.edge { &[] } else { neighbours.of(follower) };
        let ranked = |items: &'s [u32], direction| {
            items.iter().take(width).enumerate().map(move |(rank, &item)| (rank, item, direction))
        };
        let (mut best, mut most, mut opened) = (None, 0, false);
        for (rank, item, direction) in
            ranked(neighbours.of(anchor), Onward).chain(ranked(leading, Backward))
        {
            let is_new = rank + WIDENING >= width || pass == FIRST_NEAR_PASS;
            if !is_new && self.changed[item as usize].max(self.changed[anchor as usize]) < pass {
                continue;
            }
            let runs = self.runs[item as usize];
            let longer = Some(if direction == Onward { runs.onward } else { runs.backward })
                .filter(|run| run.0 > 1);
            let alone = Some(runs.alone).filter(|_| {
                direction == Onward
                    || !neighbours.of(anchor).iter().take(width).any(|&other| other == item)
            });
            for (count, in_place) in alone.into_iter().chain(longer) {
                let run = self.run(item, count, direction);
                if sequence.holds(run, anchor)
                    || run.first == follower
                    || !sequence.allows(run, anchor, rules)
                {
                    continue;
                }
                let near = sequence.is_near(collection, run, anchor);
                if near && pass < FIRST_NEAR_PASS {
                    continue;
                }
                let gain = if near {
                    opened = false;
                    self.worth_behind(gap, run, anchor)
                } else {
                    if !std::mem::replace(&mut opened, true) {
                        gap.open(collection, sequence, anchor, None);
                    }
                    gap.worth(collection, sequence.items(run))
                } - in_place;
                if gain > most {
                    (best, most) = (Some((item, count, direction)), gain);
                }
            }
        }
        best
    }

    fn try_move(&mut self, anchor: u32, run: Run, pass: u32) -> Result<bool> {
        let source = self.sequence.previous[run.first as usize];
        if self.sequence.holds(run, anchor)
            || source == anchor
            || !self.sequence.allows(run, anchor, self.moves.rules)
        {
            return Ok(false);
        }
        let mut gap = workers::own(&self.gaps[0])?;
        if self.worth_behind(&mut gap, run, anchor) <= self.worth_in_place(&mut gap, run) {
            return Ok(false);
        }
        self.sequence.put_behind(run, anchor);
        let revisited = if pass < FIRST_NEAR_PASS { 1 } else { REVISITED };
        for edge in [source, anchor, run.last] {
            for item in self
                .sequence
                .back_from(edge)
                .take(revisited)
                .chain(self.sequence.after(edge).take(revisited))
            {
                self.changed[item as usize] = pass + 1;
            }
        }
        Ok(true)
    }
}
