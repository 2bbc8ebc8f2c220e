//! The partitioner: cuts a list of items into blocks under the host's own cost, and never sees the
//! items.
//!
//! This file checks the host's limits and answers, and turns items into the nodes that
//! `search::partition` works on.

mod measured;
mod windows;

use crate::error::{Error, Result};
use crate::memory;
use crate::params::{Method, Model, Param};
use crate::search::partition::{Goal, Partition};
use crate::search::{self, Cut, DEAREST, Lengths, Node, Nodes, Questions, Sites};
use alloc::vec::Vec;
pub use measured::Sizes;
pub use windows::CostWindows;
use windows::Pool;

/// What a [`Partitioner`]'s latest call found, if it succeeded.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PartitionStats {
    /// The sum of the blocks' costs, or of their real sizes if they were measured.
    pub cost: u64,
    /// How many times a block's cost was asked for.
    pub calls: u64,
    /// Whether [`Method::Bounded`] or [`Method::Fast`] saw that the cost is far from monotone: a block
    /// was much dearer than a longer one around it, or did not fit though that one did.
    ///
    /// The plan is then exact if no block spans over 1,024 places to cut, or if the places in the list
    /// times those in the longest block are at most 2^26. Each step of [`Param::Effort`] from 5 doubles or halves
    /// both limits, and at 1 they are 0. Beyond them the plan is valid, but may be far from the best.
    pub not_monotone: bool,
}

/// Cuts a list into the blocks whose costs add up to the least, or nearly. The cost is the caller's
/// own.
///
/// One partitioner serves any number of lists, and allocates only when one needs more room than
/// those before. An error ends only its own call.
pub struct Partitioner {
    method: Method,
    effort: usize,
    epsilon_ppm: i64,
    min_block: usize,
    max_block: usize,
    granularity: usize,
    lengths: Lengths,
    /// The host's present cuts for the next list, if it has given any. The search turns them from positions
    /// into nodes, in place.
    present: Vec<usize>,
    partition: Partition,
    pool: Pool,
    ends: Vec<usize>,
    stats: PartitionStats,
}

/// Runs one of the searches on a list. It is given the present cuts as nodes.
trait ListSearch:
    for<'a> FnOnce(&'a mut Partition, &Nodes, Goal, &[Node], &Questions) -> Result<&'a [Cut]>
{
}
impl<F> ListSearch for F where
    F: for<'a> FnOnce(&'a mut Partition, &Nodes, Goal, &[Node], &Questions) -> Result<&'a [Cut]>
{
}

impl Default for Partitioner {
    fn default() -> Self {
        Self::new()
    }
}

impl Partitioner {
    /// The most items in one list.
    pub const MAX_ITEMS: usize = if usize::BITS > 32 { 4_000_000_000 } else { 1 << 30 };

    /// A partitioner with [`Method::Bounded`], and no limit on a block's length.
    pub fn new() -> Self {
        Self {
            method: Method::Bounded,
            effort: Param::Effort.initial(),
            epsilon_ppm: Param::EpsilonPpm.initial() as i64,
            min_block: 1,
            max_block: usize::MAX,
            granularity: 1,
            lengths: Lengths::default(),
            present: Vec::new(),
            partition: Partition::default(),
            pool: Pool::default(),
            ends: Vec::new(),
            stats: PartitionStats::default(),
        }
    }

    /// Sets [`Param::Method`], [`Param::EpsilonPpm`], [`Param::Effort`], [`Param::MinBlock`],
    /// [`Param::MaxBlock`] or [`Param::Granularity`], for all later lists. Lengths count items, and
    /// only a list's last block may be shorter than the least. A `MaxBlock` of `i64::MAX` is no limit.
    ///
    /// Other parameters are checked, and then ignored. That includes [`Param::BlockOverhead`]: a block's
    /// header belongs in the cost.
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        // The upper bound of `MaxBlock` is for a planner, which holds its blocks in memory.
        if param == Param::MaxBlock && value > 0 {
            self.max_block = usize::try_from(value).unwrap_or(usize::MAX);
            return Ok(());
        }
        param.check(Model::Host, value)?;
        match param {
            Param::Method => self.method = Method::ALL[value as usize],
            Param::EpsilonPpm => self.epsilon_ppm = value,
            Param::Effort => self.effort = value as usize,
            Param::MinBlock => self.min_block = value as usize,
            Param::Granularity => self.granularity = value as usize,
            _ => {}
        }
        Ok(())
    }

    /// Allows only blocks of these lengths in all later lists, or all again if there are none. They
    /// may come in any order, and a length of 0 is an [`Error::Range`].
    ///
    /// A list's last block must have one of them too, and the other limits still hold. The plan is
    /// then exact under any method, in one call for each length and item.
    pub fn set_lengths(&mut self, lengths: impl IntoIterator<Item = usize>) -> Result<()> {
        self.lengths.set(lengths, usize::MAX)
    }

    /// Gives the ends of the blocks that the caller would otherwise use, for the next list only.
    /// The result then costs no more than those, whatever the cost. They must rise, keep to the
    /// limits on blocks, and end with the list, or that call fails with [`Error::PresentCuts`].
    pub fn set_present(&mut self, ends: impl IntoIterator<Item = usize>) -> Result<()> {
        self.present.clear();
        let pushed = ends.into_iter().try_for_each(|end| memory::push(&mut self.present, end));
        pushed.inspect_err(|_| self.present.clear())
    }

    /// Returns where the blocks of a list of `count` items end. The last end is `count`, and an
    /// empty list has none.
    ///
    /// `cost(from, to)` returns what the items `from..to` cost as one block, in any unit, or `None`
    /// if they do not fit in one. It is asked only about blocks that keep to the limits, and may be
    /// asked twice. Its error ends the call, and is returned.
    ///
    /// It fails with [`Error::Conflict`] if the limits allow no length, with [`Error::NothingFits`]
    /// if it finds no plan whose blocks all fit, and with [`Error::Overflow`] if its plan costs
    /// 2^60 - 1 or more.
    pub fn partition(
        &mut self,
        count: usize,
        cost: impl FnMut(usize, usize) -> Result<Option<u64>>,
    ) -> Result<&[usize]> {
        self.run(count, cost, None)
    }

    /// Like [`partition`](Self::partition), but `cost` only proposes the cuts, and `measure` gives
    /// the real sizes that decide. The result is never larger than the present cuts, if those were
    /// given.
    ///
    /// No block is measured twice. In all, 2.2 times the list's length is measured, or 6, 12 and 24
    /// times at efforts 7 to 9. It takes more only if neither the proposal nor the present cuts
    /// fit. This call allocates.
    pub fn partition_measured(
        &mut self,
        count: usize,
        cost: impl FnMut(usize, usize) -> Result<Option<u64>>,
        mut measure: impl FnMut(usize, usize) -> Result<Option<u64>>,
    ) -> Result<&[usize]> {
        self.run(count, cost, Some(&mut measure))
    }

    /// Like [`partition`](Self::partition), for a cost that keeps some state for each of its windows.
    pub fn partition_windows(
        &mut self,
        count: usize,
        windows: &mut impl CostWindows,
    ) -> Result<&[usize]> {
        self.with_windows(windows, |partitioner, cost| partitioner.run(count, cost, None).map(drop))
    }

    /// Like [`partition`](Self::partition), for a compressor that can only be fed: it says what it has
    /// written so far and takes more, but cannot forget its first item. LZW, PPM and other adaptive coders
    /// are like that.
    ///
    /// `slots` is how many coders the caller can keep at once, at least 1. `grow(slot, from, done, to)` feeds
    /// the items `done..to` to the coder in that slot, and returns what `from..to` would cost if the block
    /// ended there. If `done` equals `from`, a new block starts, and whatever the slot held is dropped.
    ///
    /// Each slot takes one pass over the list, and more slots give a better plan. There is no bound on its
    /// cost, and a block that does not fit is taken not to fit when it grows either. [`Method::Exact`] assumes
    /// nothing and uses only slot 0, but takes a pass for each place to cut in the longest block.
    ///
    /// ```
    /// // This coder needs 8 bits for a byte that is new in its block, and otherwise numbers those seen.
    /// let input = [b"ab".repeat(100), b"cd".repeat(100)].concat();
    /// let mut coders = vec![(std::collections::HashSet::new(), 0); 8];
    /// let mut partitioner = optpart_partition::Partitioner::new();
    /// partitioner.set(optpart_partition::Param::Granularity, 20)?;
    /// let ends = partitioner.partition_growing(input.len(), coders.len(), |slot, from, done, to| {
    ///     if done == from {
    ///         coders[slot] = Default::default();
    ///     }
    ///     let (seen, bits) = &mut coders[slot];
    ///     for byte in &input[done..to] {
    ///         *bits += if seen.insert(byte) { 8 } else { seen.len().ilog2() as u64 };
    ///     }
    ///     Ok(Some(16 + *bits))
    /// })?;
    /// assert_eq!(ends, [200, 400]);
    /// # Ok::<(), optpart_partition::Error>(())
    /// ```
    pub fn partition_growing(
        &mut self,
        count: usize,
        slots: usize,
        mut grow: impl FnMut(usize, usize, usize, usize) -> Result<Option<u64>>,
    ) -> Result<&[usize]> {
        self.run_growing(count, slots, &mut grow, None)
    }

    /// For the C functions, which may have a measure callback too.
    #[doc(hidden)]
    pub fn run_growing(
        &mut self,
        count: usize,
        slots: usize,
        grow: &mut dyn FnMut(usize, usize, usize, usize) -> Result<Option<u64>>,
        measure: Option<Sizes>,
    ) -> Result<&[usize]> {
        if slots == 0 {
            return Err(Error::Argument);
        }
        self.plan_list(count, measure, |partition, nodes, goal, present, host| {
            let grow = &mut |slot, from, done, to| {
                host.ask(|| {
                    grow(slot, nodes.position(from), nodes.position(done), nodes.position(to))
                })
            };
            partition.search_growing(nodes, goal, present, (slots, grow), &mut || host.poll())
        })
    }

    /// Calls `run` with a cost that prices any block through these windows, and then empties them.
    #[doc(hidden)]
    pub fn with_windows(
        &mut self,
        windows: &mut impl CostWindows,
        run: impl FnOnce(&mut Self, Sizes) -> Result<()>,
    ) -> Result<&[usize]> {
        self.stats = PartitionStats::default();
        let mut pool = core::mem::take(&mut self.pool);
        let outcome = pool
            .restart(windows.count())
            .and_then(|()| run(self, &mut |from, to| pool.size(from..to, windows)));
        pool.empty_all(windows);
        self.pool = pool;
        self.present.clear();
        outcome.map(|()| &self.ends[..])
    }

    /// The figures for the latest list.
    pub fn stats(&self) -> PartitionStats {
        self.stats
    }

    /// For the C functions, which may or may not have a measure callback.
    #[doc(hidden)]
    pub fn run(
        &mut self,
        count: usize,
        mut cost: impl FnMut(usize, usize) -> Result<Option<u64>>,
        measure: Option<Sizes>,
    ) -> Result<&[usize]> {
        let step = self.granularity;
        self.plan_list(count, measure, |partition, nodes, goal, present, host| {
            let price = &mut move |from: Node, to: Node| {
                host.ask(|| cost(from * step, count.min(to * step)))
            };
            partition.search(nodes, goal, present, price, &mut || host.poll())
        })
    }

    fn plan_list(
        &mut self,
        count: usize,
        measure: Option<Sizes>,
        search: impl ListSearch,
    ) -> Result<&[usize]> {
        self.stats = PartitionStats::default();
        let outcome = self.find_ends(count, measure, search);
        self.present.clear();
        outcome.map(|()| &self.ends[..])
    }

    fn find_ends(
        &mut self,
        count: usize,
        measure: Option<Sizes>,
        search: impl ListSearch,
    ) -> Result<()> {
        self.ends.clear();
        let nodes = &self.nodes(count)?;
        self.present_to_nodes(nodes)?;
        if count == 0 {
            return Ok(());
        }
        let Self { method, effort, epsilon_ppm, ref lengths, .. } = *self;
        let (goal, host) = (Goal { method, effort, epsilon_ppm, lengths }, &Questions::default());
        let plan = match search(&mut self.partition, nodes, goal, &self.present, host) {
            // Blocks that the cost refuses may fit by their real sizes, so measuring goes on without a plan.
            Err(Error::NothingFits) if measure.is_some() && host.poll().is_ok() => &[],
            plan => plan?,
        };
        let mut total = search::total(plan);
        memory::reserve(&mut self.ends, plan.len())?;
        self.ends.extend(plan.iter().map(|cut| nodes.position(cut.end)));
        if let Some(measure) = measure {
            self.present.iter_mut().for_each(|end| *end = nodes.position(*end));
            let plan =
                measured::decide(nodes, lengths, [&self.present, &self.ends], effort, measure)?;
            (total, self.ends) =
                (search::total(&plan), memory::collect(plan.iter().map(|cut| cut.end))?);
        }
        if total >= DEAREST {
            return Err(Error::Overflow);
        }
        let not_monotone = self.partition.has_seen_a_fall();
        self.stats = PartitionStats { cost: total as u64, calls: host.calls(), not_monotone };
        Ok(())
    }

    fn nodes(&self, count: usize) -> Result<Nodes<'static>> {
        let Self { min_block, max_block, granularity: step, .. } = *self;
        if count > Self::MAX_ITEMS {
            return Err(Error::TooMany);
        }
        if min_block.next_multiple_of(step) > max_block
            || !self.lengths.allow_any(min_block, max_block)
        {
            return Err(Error::Conflict);
        }
        // The search is slower under a least length, so one that every step of the grid meets is left out.
        let min_block = if min_block > step { min_block } else { 1 };
        Ok(Nodes::new(Sites::Grid { step, phase: 0 }, count, min_block, max_block.min(count)))
    }

    fn present_to_nodes(&mut self, nodes: &Nodes) -> Result<()> {
        let (mut from, mut is_legal) =
            (0, self.present.last().is_none_or(|&end| end == nodes.end()));
        for end in &mut self.present {
            let to = nodes.at_or_before(*end);
            is_legal &= nodes.position(to) == *end
                && nodes.allow(from, to)
                && self.lengths.allow(*end - nodes.position(from));
            (from, *end) = (to, to);
        }
        if is_legal { Ok(()) } else { Err(Error::PresentCuts) }
    }
}
