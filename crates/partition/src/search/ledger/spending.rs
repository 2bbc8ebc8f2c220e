//! Chooses the blocks on which a ledger's budget is spent.
//!
//! Each move prices some blocks that differ a little from those of the best plan so far. It need
//! not decide anything: the next plan is the shortest path over all that has been priced, so it
//! takes whatever helps.

use super::{Edge, Ledger, Oracle, length};
use crate::error::Result;
use crate::memory;
use crate::search::{Cost, Nodes, UNFIT, blocks, total};
use Move::{Merge, Nudge, Shift, Split};
use alloc::vec::Vec;

/// A way to vary every block of the best plan. `Split` takes about the input's length from the budget,
/// `Merge` and `Shift` twice that, and `Nudge` up to four times.
#[derive(Clone, Copy)]
enum Move {
    /// Drop each cut.
    Merge,
    /// Add a cut this many eighths into each block.
    Split(usize),
    /// Move each cut by the length of its two blocks, halved this many times.
    Nudge(u32),
    /// Where blocks are about as long as they may be, move a whole row of cuts on by this many
    /// sixteenths of that length. No cut can move alone there, since a neighbour would get too
    /// long.
    Shift(usize),
}

/// The moves for a plan whose cuts were proposed, and so lie near good places. The budget may run out after
/// any move, so the nudges of middling size, which gain most often, come first.
#[rustfmt::skip]
const FOR_PROPOSALS: &[Move] = &[
    Merge, Nudge(5), Nudge(7), Nudge(9), Split(4), Nudge(6), Merge, Nudge(8), Nudge(10), Nudge(12), Split(4),
    Nudge(4), Merge, Nudge(11), Nudge(3), Nudge(13), Split(4), Nudge(14), Merge, Nudge(16), Nudge(18),
];
/// The moves for a plan that knows nothing of the data. The shifts are for a compressor that learns as it
/// goes: its blocks stay as long as they may be, so no other move changes anything.
#[rustfmt::skip]
const FOR_GUESSES: &[Move] = &[
    Merge, Shift(8), Shift(4), Shift(12), Nudge(4), Merge, Nudge(3), Split(2), Split(6), Merge, Nudge(5),
    Shift(2), Shift(14), Nudge(6), Shift(6), Shift(10), Split(4), Nudge(2), Nudge(8), Nudge(10),
    Shift(1), Shift(15), Shift(3), Shift(13), Shift(5), Shift(11), Shift(7), Shift(9),
];
/// [`Spending::growth_in_parts`] samples one block in this many.
const SAMPLE_STRIDE: usize = 12;
/// [`Spending::lengthen`] goes on merging while each round saves more than the plan's cost divided by this.
const LEAST_GAIN_DIVISOR: Cost = 64;
/// A list of moves is gone through at most this many times. Later rounds find next to nothing.
const MOST_ROUNDS: usize = 4;
/// This many halvings are tried on every block. A short event, such as a drum beat, does not show
/// in the halves of a long block, but does in its eighths and sixteenths.
const UNCONDITIONAL_HALVINGS: usize = 4;

/// [`Spending::exhaust`] prices blocks that span up to this many steps of its grid.
const MOST_GRID_STEPS: usize = 4;
/// It makes its grid no finer once that has this many cuts.
const MOST_GRID_CUTS: usize = 1 << 16;

pub struct Spending<'a> {
    pub ledger: &'a mut Ledger,
    /// The ledger must already have a plan to the last of these.
    pub nodes: &'a Nodes<'a>,
    pub oracle: &'a mut dyn Oracle,
}

impl Spending<'_> {
    /// Prices every legal block if the budget covers that, and returns whether it did.
    pub fn price_all(&mut self) -> Result<bool> {
        let nodes = self.nodes;
        let from_node = |from| {
            let ends = nodes.nearest(from)..=nodes.furthest(from);
            ends.map(move |to| [(nodes.position(from), nodes.position(to))])
        };
        let all = (0..nodes.last()).flat_map(from_node);
        let spend =
            |left: i64, [edge]: [Edge; 1]| Some(left - length(&edge)).filter(|&left| left >= 0);
        let is_covered = all.clone().try_fold(self.ledger.budget, spend).is_some();
        if is_covered {
            self.ledger.consider(&memory::collect(all)?, self.oracle)?;
        }
        Ok(is_covered)
    }

    /// Cuts a few of the plan's blocks into sixteen parts, and returns the parts' cost divided by
    /// the whole blocks'. That is well above 1 for a compressor that learns as it goes, and
    /// below 1 for one that wants far shorter blocks. It is huge if the parts are not legal.
    pub fn growth_in_parts(&mut self) -> Result<f64> {
        let (plan, mut in_parts, mut whole) = (self.best_blocks()?, 1.0, 1.0);
        let stride = SAMPLE_STRIDE.min(plan.len());
        for &block in plan.iter().skip((stride - 1) / 2).step_by(stride) {
            let cuts: [usize; 17] = core::array::from_fn(|index| self.place(block, index));
            let parts = cuts.windows(2).map(|pair| (pair[0], pair[1]));
            let parts = memory::collect(parts.filter(|(from, to)| from < to))?;
            self.ledger.consider(&[&parts], self.oracle)?;
            in_parts += parts.iter().map(|&part| self.ledger.cost(part) as f64).sum::<f64>();
            whole += self.ledger.cost(block) as f64;
        }
        Ok(in_parts / whole)
    }

    /// Prices `blocks` in their order, with up to 70% of the budget. The rest is kept for the moves, in
    /// case good blocks are missing from the list.
    pub fn price_in_order(&mut self, blocks: &[Edge]) -> Result<()> {
        let reserve = self.ledger.budget / 10 * 3;
        self.ledger.budget -= reserve;
        self.ledger.consider(blocks.as_chunks::<1>().0, self.oracle)?;
        self.ledger.budget += reserve;
        Ok(())
    }

    /// Looks for blocks that are longer than the plan's, which the other moves seldom reach: the longest
    /// that are legal, and then merged ones for as long as merging pays well.
    pub fn lengthen(&mut self) -> Result<()> {
        let nodes = self.nodes;
        let mut longest = nodes.longest_blocks(nodes.last(), |_| nodes.last())?;
        longest.iter_mut().for_each(|end| *end = nodes.position(*end));
        self.ledger.consider_plan(&longest, self.oracle)?;
        let mut before = UNFIT;
        loop {
            let now = total(&self.ledger.best(nodes.end())?);
            if before - now <= now / LEAST_GAIN_DIVISOR {
                return Ok(());
            }
            self.merge()?;
            before = now;
        }
    }

    /// Spends the rest of the budget around proposed plans, which have been priced already.
    pub fn improve_proposals(&mut self) -> Result<()> {
        self.spend(FOR_PROPOSALS)?;
        self.spend(FOR_GUESSES)
    }

    /// Spends the rest of the budget where nothing says which cuts are good.
    pub fn search_blindly(&mut self) -> Result<()> {
        self.spend(FOR_GUESSES)?;
        self.exhaust()
    }

    /// Prices the halves of the plan's blocks, the halves of those, and so on, with up to 80% of the
    /// budget. After the first levels, it halves every block only while the latest level has brought a
    /// quarter of all gains so far. Otherwise it goes on with just the blocks that lost much less by
    /// halving than most did.
    pub fn halve(&mut self) -> Result<()> {
        let (mut open, reserve) = (self.best_blocks()?, self.ledger.budget / 5);
        self.ledger.budget -= reserve;
        let mut all_gains = 0;
        for level in 1.. {
            let halves = memory::collect(open.iter().map(|&block| self.parts(block, 8)))?;
            self.ledger.consider(&halves, self.oracle)?;
            let loss = |&[left, right]: &[Edge; 2]| {
                let costs = [left, right, (left.0, right.1)].map(|edge| self.ledger.cost(edge));
                (!costs.contains(&UNFIT)).then(|| costs[0] + costs[1] - costs[2])
            };
            let mut losses = memory::collect(halves.iter().filter_map(loss))?;
            losses.sort_unstable();
            let Some(&usual) = losses.get(losses.len() * 3 / 4) else { break };
            let gain = losses.iter().fold(0, |gain, &loss| UNFIT.min(gain + (-loss).max(0)));
            all_gains = UNFIT.min(all_gains + gain);
            let goes_on = level < UNCONDITIONAL_HALVINGS || gain > all_gains / 4;
            let most = if goes_on { Cost::MAX } else { usual.max(0) / 2 };
            let promising = halves.iter().filter(|pair| loss(pair).is_some_and(|loss| loss < most));
            open = memory::collect(promising.flatten().copied())?;
        }
        self.ledger.budget += reserve;
        Ok(())
    }

    /// Makes the moves in order, and again while that prices anything new and the budget lasts.
    fn spend(&mut self, moves: &[Move]) -> Result<()> {
        for _ in 0..MOST_ROUNDS {
            let before = self.ledger.budget;
            for &next in moves {
                match next {
                    _ if self.ledger.budget <= 0 => return Ok(()),
                    Merge => self.merge()?,
                    Split(eighths) => self.split(eighths)?,
                    Nudge(halvings) => self.nudge(|(from, to)| (to - from) >> halvings)?,
                    Shift(sixteenths) => self.shift(sixteenths)?,
                }
            }
            if self.ledger.budget == before {
                break;
            }
        }
        Ok(())
    }

    /// Spends what is left on every block between the plan's cuts and a grid, which gets ever finer.
    fn exhaust(&mut self) -> Result<()> {
        let (nodes, mut step) = (self.nodes, self.nodes.max_block);
        while step > 1 && self.ledger.budget > nodes.end() as i64 / 4 {
            step /= 2;
            let grid = (0..nodes.end()).step_by(step).map(|at| nodes.sites.floor(at));
            let mut cuts = memory::collect(grid.chain(self.ledger.best_ends(nodes.end())?))?;
            cuts.sort_unstable();
            cuts.dedup();
            // Short blocks come first, since they take the least from the budget.
            for reach in 1..=MOST_GRID_STEPS {
                let edges = cuts.windows(reach + 1).map(|cuts| [(cuts[0], cuts[reach])]);
                self.ledger.consider(&memory::collect(edges)?, self.oracle)?;
            }
            self.spend(&[Merge, Nudge(4)])?;
            if cuts.len() > nodes.last() || cuts.len() > MOST_GRID_CUTS {
                break;
            }
        }
        Ok(())
    }

    fn merge(&mut self) -> Result<()> {
        let plan = self.best_blocks()?;
        let pairs = shortest_first(plan.windows(2))?;
        let merged = memory::collect(pairs.iter().map(|[left, right]| [(left.0, right.1)]))?;
        self.ledger.consider(&merged, self.oracle)
    }

    fn split(&mut self, eighths: usize) -> Result<()> {
        let parts = self.best_blocks()?.into_iter().map(|block| self.parts(block, 2 * eighths));
        self.ledger.consider(&memory::collect(parts)?, self.oracle)
    }

    /// Shifts the starts of each two neighbouring blocks that are nearly as long as they may be. It prices
    /// the block between the new cuts, and the short blocks that join those to the old cuts.
    fn shift(&mut self, sixteenths: usize) -> Result<()> {
        let (plan, longest) = (self.best_blocks()?, self.nodes.max_block as u64);
        let is_long = |block: &Edge| 10 * length(block) as u64 > 7 * longest;
        let shifted =
            |(from, to): Edge| self.place((from, from + longest as usize), sixteenths).min(to);
        let edges = plan.windows(2).filter(|pair| pair.iter().all(is_long)).flat_map(|pair| {
            let (from, to) = (shifted(pair[0]), shifted(pair[1]));
            [[(from, to)], [(pair[0].0, from)], [(to, pair[1].1)]]
        });
        self.ledger.consider(&memory::collect(edges)?, self.oracle)
    }

    /// Tries each cut at an earlier place and, unless that helps, at a later one. `step` says how far to
    /// move it, given the span of its two blocks; it moves by one node at least. The even cuts are tried
    /// first and then the odd ones, so that each is tried against its neighbours' new places.
    pub fn nudge(&mut self, step: impl Fn(Edge) -> usize) -> Result<()> {
        let nodes = self.nodes;
        let moved = |&[(from, cut), (_, to)]: &[Edge; 2], is_later: bool| {
            let step = step((from, to)).max(1);
            let place = nodes.position(match is_later {
                true => nodes.at_or_before(cut + step).max(nodes.at_or_before(cut) + 1),
                false => nodes.at_or_before(cut.saturating_sub(step)),
            });
            [(from, place), (place, to)]
        };
        for parity in 0..2 {
            let plan = self.best_blocks()?;
            let mut pairs = shortest_first(plan.windows(2).skip(parity).step_by(2))?;
            self.ledger.consider(
                &memory::collect(pairs.iter().map(|pair| moved(pair, false)))?,
                self.oracle,
            )?;
            let total = |[left, right]: [Edge; 2]| self.ledger.cost(left) + self.ledger.cost(right);
            pairs.retain(|pair| total(moved(pair, false)) >= total(*pair));
            self.ledger.consider(
                &memory::collect(pairs.iter().map(|pair| moved(pair, true)))?,
                self.oracle,
            )?;
        }
        Ok(())
    }

    fn best_blocks(&self) -> Result<Vec<Edge>> {
        memory::collect(blocks(&self.ledger.best_ends(self.nodes.end())?))
    }

    /// The site that is nearest to this many sixteenths of the way through a block.
    fn place(&self, (from, to): Edge, sixteenths: usize) -> usize {
        let wanted = from + ((to - from) as u64 * sixteenths as u64 / 16) as usize;
        let before = self.nodes.at_or_before(wanted);
        let [before, after] = [before, before + 1].map(|node| self.nodes.position(node));
        core::cmp::min_by_key(before, after, |site| site.abs_diff(wanted))
    }

    fn parts(&self, block: Edge, sixteenths: usize) -> [Edge; 2] {
        let cut = self.place(block, sixteenths);
        [(block.0, cut), (cut, block.1)]
    }
}

/// Sorts pairs of neighbouring blocks by their joint length, so that a budget covers as many as it can. Only
/// their keys are sorted, which are the same type as an edge, so the library needs no second sorting routine.
fn shortest_first<'a>(pairs: impl Iterator<Item = &'a [Edge]>) -> Result<Vec<[Edge; 2]>> {
    let pairs = memory::collect(pairs.map(|pair| [pair[0], pair[1]]))?;
    let lengths = pairs.iter().map(|[left, right]| right.1 - left.0);
    let mut keys: Vec<(usize, usize)> = memory::collect(lengths.zip(0..pairs.len()))?;
    keys.sort_unstable();
    memory::collect(keys.iter().map(|&(_, index)| pairs[index]))
}

/// The host's present blocks are of two numbers each. A budget of six times the list's length is half
/// of what every block would take, but enough for the moves to reach the best plan.
#[test]
fn a_worked_example() {
    use crate::search::example::{BEST, nodes, price};
    struct Packer;
    impl Oracle for Packer {
        fn allows(&self, _: Edge) -> bool {
            true
        }

        fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>> {
            Ok(edges.iter().map(|&(from, to)| price(from, to)).collect())
        }
    }
    let mut ledger = Ledger::default();
    ledger.grant(7, 60);
    ledger.consider_plan(&[2, 4, 6, 7], &mut Packer).unwrap();
    assert_eq!(total(&ledger.best(7).unwrap()), 6 + 20 + 20 + 5);
    let mut spending = Spending { ledger: &mut ledger, nodes: &nodes(), oracle: &mut Packer };
    assert_eq!(spending.price_all(), Ok(false));
    spending.improve_proposals().unwrap();
    assert_eq!(ledger.best(7).unwrap(), BEST);
}
