//! The searches for a host whose coders can only be fed, such as LZW, PPM and other adaptive ones.
//!
//! Such a coder knows what its block has cost so far, and can take more items. It cannot forget its first
//! item, so every start needs a coder of its own, which sits in one of the host's *slots*. The time goes to
//! the items that are fed, so keeping one coder alive takes one *pass* over the list.
//!
//! [`CoderBeam`] feeds all its coders up to each node in turn, and the best of them gives the plan to there.
//! Each node is also a new start. If no slot is free for it, the start that is worth the least gives way.
//! [`every_block`] needs only one slot, but a pass for each node in the longest block.

use super::graph::Tree;
use super::stops::Stops;
use super::{Cost, DEAREST, Lengths, NO_PLAN, Node, Nodes, Poll, UNFIT};
use crate::error::Result;
use crate::memory;
use alloc::vec::Vec;

/// Takes a slot and the nodes `from`, `done` and `to`. It feeds the slot's coder from `done` to `to`, and
/// returns the cost of the block from `from`. If `done` is `from`, the coder starts afresh.
pub type Grow<'a> = &'a mut dyn FnMut(usize, Node, Node, Node) -> Cost;

/// How much a deficit counts against a start. A higher value keeps fewer of the starts whose coders are still
/// learning, and a lower one keeps more that will never win.
const DEFICIT_WEIGHT: f32 = 3.0;
/// Deficits are compared with their mean over about this many nodes.
const MEAN_NODES: usize = 1024;
/// A start counts as young for about this many nodes. It has had little time to fall behind, so its deficit
/// counts up to three times, and it has shown too little to deserve a slot close to another's.
const YOUTH: f32 = 8.0;
/// The newcomer has no deficit yet, so its worth is divided by this instead.
const NEWCOMER_DIVISOR: f32 = 4.0;
/// The passes that each slot may take, in quarters. Keeping its coder alive takes one pass. The rest is for
/// blocks with a least length, where a new coder has to be fed that much at once.
const QUARTER_PASSES: i64 = 5;

#[derive(Clone, Copy)]
struct Coder {
    slot: usize,
    /// The stop at which its block starts, and that stop's node.
    stop: usize,
    from: Node,
    /// The node up to which it has been fed.
    done: Node,
    /// The cost of the plan to `done` that ends with its block, or [`NO_PLAN`] if that does not fit.
    total: Cost,
}

/// The buffers of the search, kept so that the next list allocates nothing.
#[derive(Default)]
pub struct CoderBeam {
    /// From the oldest start to the youngest.
    coders: Vec<Coder>,
    /// Slots that have been used, and are free again.
    free: Vec<usize>,
}

/// What one run of the beam is to do.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub nodes: &'a Nodes<'a>,
    pub slots: usize,
    /// The host's present cuts, or none. The plan costs no more than those.
    pub present: &'a [Node],
    /// Whether to start a coder wherever a node has no plan, however many passes that takes.
    pub is_thorough: bool,
}

struct Run<'a> {
    task: Task<'a>,
    beam: &'a mut CoderBeam,
    stops: &'a mut Stops,
    /// The start of the present block that is being passed. Its coder stays until that block's end.
    pinned: Option<Node>,
    /// The stops before this one are far enough back to start a legal block.
    ready: usize,
    /// The stops before this one have had a coder, or have been passed over for a later one.
    tried: usize,
    /// How many more items may be fed so far, in quarters.
    credit: i64,
    /// The mean *deficit*: by how much the plan through a coder is dearer than the best plan.
    mean_deficit: f32,
}

impl CoderBeam {
    /// Fills `stops`, up to the last node or to one past which it finds no block that fits. A block that
    /// does not fit is taken not to fit when it grows either.
    pub fn search(&mut self, task: Task, stops: &mut Stops, grow: Grow, poll: Poll) -> Result<()> {
        self.coders.clear();
        self.free.clear();
        stops.restart()?;
        let Task { nodes, mut present, .. } = task;
        let pinned = present.first().map(|_| 0);
        let mut run = Run {
            task,
            beam: self,
            stops,
            pinned,
            ready: 0,
            tried: 0,
            credit: 0,
            mean_deficit: 0.0,
        };
        for to in 1..=nodes.last() {
            run.step(to, grow)?;
            poll()?;
            if present.split_first().is_some_and(|(&end, _)| end == to) {
                (run.pinned, present) = (Some(to), &present[1..]);
            }
            if run.beam.coders.is_empty() && run.tried == run.stops.len() {
                break;
            }
        }
        Ok(())
    }
}

impl Run<'_> {
    /// Finds the best plan to the next node.
    fn step(&mut self, to: Node, grow: Grow) -> Result<()> {
        let Task { nodes, slots, is_thorough, .. } = self.task;
        let step = (nodes.position(to) - nodes.position(to - 1)) as i64;
        self.credit = self.credit.saturating_add(QUARTER_PASSES * slots as i64 * step);
        self.drop_where(|coder| nodes.too_long(coder.from, to))?;
        let newcomer = self.newcomer(to);
        if let Some(new) = newcomer
            && (Some(new.from) == self.pinned || self.credit >= self.quarters(&new, to))
        {
            self.admit(new, to)?;
        }
        self.feed(to, grow)?;
        // The newcomer may have been turned away for the sake of blocks that then did not fit. If there is
        // no later stop, it is the only way on.
        if let Some(new) = newcomer.filter(|new| new.stop >= self.tried)
            && self.beam.coders.is_empty()
            && (is_thorough || new.stop + 1 == self.stops.len())
        {
            self.admit(new, to)?;
            self.feed(to, grow)?;
        }
        let best = self.beam.coders.iter().min_by_key(|coder| coder.total);
        if let Some(&Coder { stop, total, .. }) = best.filter(|best| best.total < NO_PLAN) {
            self.stops.push(to, stop, total)?;
            let deficits = self.beam.coders.iter().map(|coder| self.deficit(coder));
            let mean = deficits.sum::<f32>() / self.beam.coders.len() as f32;
            self.mean_deficit += (mean - self.mean_deficit) / to.min(MEAN_NODES) as f32;
        }
        Ok(())
    }

    /// A coder for the pinned start if that needs one, or else for the youngest from which a block to `to`
    /// is legal. It has no slot yet.
    fn newcomer(&mut self, to: Node) -> Option<Coder> {
        let (nodes, stops) = (self.task.nodes, &*self.stops);
        while stops.get(self.ready).is_some_and(|stop| nodes.nearest(stop.node as Node) <= to) {
            self.ready += 1;
        }
        let mut untried = self.tried..self.ready;
        let pinned =
            self.pinned.and_then(|node| stops.find(node)).filter(|stop| untried.contains(stop));
        let stop = pinned.or(untried.next_back())?;
        let (from, total) = (stops[stop].node as Node, stops[stop].distance);
        (!nodes.too_long(from, to)).then_some(Coder { slot: 0, stop, from, done: from, total })
    }

    /// Gives the newcomer a slot, unless all are taken by starts that are worth more.
    fn admit(&mut self, new: Coder, to: Node) -> Result<()> {
        let youngest = self.beam.coders.len();
        memory::push(&mut self.beam.coders, new)?;
        let slot = if youngest < self.task.slots {
            self.beam.free.pop().unwrap_or(youngest)
        } else {
            let worths = (0..=youngest).rev().map(|index| (self.worth(index, to), index));
            let least = worths.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(youngest, |least| least.1);
            let slot = self.beam.coders.remove(least).slot;
            if least == youngest {
                return Ok(());
            }
            slot
        };
        self.beam.coders.last_mut().into_iter().for_each(|new| new.slot = slot);
        self.tried = new.stop + 1;
        Ok(())
    }

    /// How much it is worth to keep the coder at this index. The last one is the newcomer.
    ///
    /// A coder is dear for as long as it is learning, so starts cannot be judged by their deficits alone. They
    /// must also stay spread out, and a start is worth little if it lies close to its neighbours. Dividing
    /// by the age keeps young starts closer together than old ones, so that many get a short trial. And
    /// a start is worth more the longer its block may still grow.
    fn worth(&self, index: usize, to: Node) -> f32 {
        let (coders, coder) = (&self.beam.coders, &self.beam.coders[index]);
        let is_new = coder.done == coder.from;
        if Some(coder.from) == self.pinned {
            return f32::INFINITY;
        } else if !is_new && self.stops.latest().parent as usize == coder.stop {
            return f32::MAX;
        }
        let (age, life) = (to - coder.from, self.task.nodes.furthest(coder.from) + 1 - to);
        let gap_before = index.checked_sub(1).map_or(age, |older| coder.from - coders[older].from);
        let gap_after =
            coders.get(index + 1).map_or(gap_before, |younger| younger.from - coder.from);
        let room = gap_before as f32 * gap_after as f32 * life as f32 / (age as f32 + YOUTH);
        let handicap = 1.0 + DEFICIT_WEIGHT * self.lag(index, age) / (self.mean_deficit + 1.0);
        room / if is_new { NEWCOMER_DIVISOR } else { handicap * handicap }
    }

    /// How far the coder at this index is behind. Its neighbours have had about as long to learn, so what it
    /// lacks beside the better of them counts once more.
    fn lag(&self, index: usize, age: usize) -> f32 {
        let fed = &self.beam.coders[..self.beam.coders.len() - 1];
        let Some(own) = fed.get(index).map(|coder| self.deficit(coder)) else { return 0.0 };
        let neighbours =
            index.checked_sub(1).and_then(|older| fed.get(older)).zip(fed.get(index + 1));
        let better = neighbours
            .map_or(own, |(older, younger)| self.deficit(older).min(self.deficit(younger)));
        (own * (1.0 + 2.0 * YOUTH / (age as f32 + YOUTH)) + own - better).max(0.0)
    }

    fn deficit(&self, coder: &Coder) -> f32 {
        if coder.total < NO_PLAN {
            (coder.total - self.stops.latest().distance) as f32
        } else {
            0.0
        }
    }

    /// Feeds every coder up to `to`, and drops those whose blocks no longer fit.
    fn feed(&mut self, to: Node, grow: Grow) -> Result<()> {
        for index in 0..self.beam.coders.len() {
            let coder = self.beam.coders[index];
            self.credit -= self.quarters(&coder, to);
            let cost = grow(coder.slot, coder.from, coder.done, to);
            let total = if cost < UNFIT { self.stops[coder.stop].distance + cost } else { NO_PLAN };
            self.beam.coders[index] = Coder { done: to, total, ..coder };
        }
        // A present block may fit although a shorter one from its start does not.
        let pinned = self.pinned;
        self.drop_where(|coder| coder.total == NO_PLAN && Some(coder.from) != pinned)
    }

    /// What feeding a coder up to `to` takes from the credit.
    fn quarters(&self, coder: &Coder, to: Node) -> i64 {
        4 * (self.task.nodes.position(to) - self.task.nodes.position(coder.done)) as i64
    }

    fn drop_where(&mut self, is_dropped: impl Fn(&Coder) -> bool) -> Result<()> {
        let CoderBeam { coders, free } = &mut *self.beam;
        let mut dropped = coders.extract_if(.., |coder| is_dropped(coder));
        dropped.try_for_each(|coder| memory::push(free, coder.slot))
    }
}

/// Finds the best plan to every node, by growing a block from each start in slot 0.
pub fn every_block(
    nodes: &Nodes,
    lengths: &Lengths,
    tree: &mut Tree,
    grow: Grow,
    poll: Poll,
) -> Result<()> {
    tree.restart(nodes.last() + 1)?;
    for from in 0..nodes.last() {
        if !tree.reaches(from) {
            continue;
        }
        let (start, mut done) = (nodes.position(from), from);
        let reach = start.saturating_add(lengths.longest().unwrap_or(usize::MAX));
        for to in nodes.nearest(from)..=nodes.furthest(from).min(nodes.at_or_before(reach)) {
            if lengths.allow(nodes.position(to) - start) {
                let cost = grow(0, from, core::mem::replace(&mut done, to), to);
                if cost < UNFIT {
                    tree.relax(from, to, cost.min(DEAREST - tree.distance[from]));
                }
            }
        }
        poll()?;
    }
    Ok(())
}

/// Three slots are enough to find the best plan. The list is fed under three times, where pricing each of
/// its 28 blocks from the start would feed it twelve times.
#[test]
fn a_worked_example() {
    use super::example::{BEST, nodes, price};
    let (mut fed, mut plan, stops) = (0, Vec::new(), &mut Stops::default());
    let grow = &mut |_, from, done, to| {
        fed += to - done;
        price(from, to)
    };
    let task = Task { nodes: &nodes(), slots: 3, present: &[], is_thorough: false };
    CoderBeam::default().search(task, stops, grow, &mut || Ok(())).unwrap();
    stops.plan(stops.len() - 1, &mut plan).unwrap();
    assert_eq!((&plan[..], fed), (&BEST[..], 1 + 2 + 5 * 3));
}
