//! Streams the search under the host's own cost.
//!
//! One search goes on from round to round. The cuts that all plans still in the running share are
//! settled, so the stream loses nothing by being planned in pieces unless its lookahead fills first.

use super::settling::{must_force, stride};
use super::{Engine, Round, View};
use crate::base::error::Result;
use crate::base::memory;
use crate::planner::host::Host;
use crate::planner::settings::Settings;
use optpart_partition::search::partition::{End, Goal, Partition};
use optpart_partition::search::stops::Stops;
use optpart_partition::search::{self, Cost, Cut, Lengths, Node, Nodes, Price, Questions, UNFIT};

pub struct HostCostSearch {
    settings: Settings,
    partition: Partition,
}

impl HostCostSearch {
    pub fn new(settings: &Settings) -> Result<Self> {
        let mut partition = Partition::default();
        partition.restart().map(|()| Self { settings: *settings, partition })
    }
}

impl Engine for HostCostSearch {
    fn stride(&self) -> usize {
        stride(self.settings.max_block)
    }

    fn bit(&self) -> Cost {
        1
    }

    fn advance(&mut self, view: &View, round: Round, host: &mut Host) -> Result<Vec<Cut>> {
        let (nodes, partition) = (&view.nodes, &mut self.partition);
        let end = if round == Round::Final { End::Final } else { End::Open };
        if end == End::Open && nodes.end() <= nodes.max_block {
            return Ok(Vec::new());
        }
        let Settings { method, effort, epsilon_ppm, .. } = self.settings;
        let goal = Goal { method, effort, epsilon_ppm, lengths: host.lengths };
        let questions = &Questions::default();
        let price = &mut host.pricer(view, &self.settings, questions)?;
        let poll = &mut || questions.poll().and_then(|()| host.poll());
        partition.extend(nodes, end, goal, price, poll)?;
        host.stats.not_monotone |= partition.has_seen_a_fall();

        let stops = partition.stops();
        let mut settled = match end {
            End::Final => stops.len() - 1,
            End::Open => stops.shared(stops.first_in_reach(nodes, nodes.last()))?,
        };
        let is_forced = must_force(nodes, round, stops[settled].node as Node);
        if is_forced {
            host.stats.forced_cuts += 1;
            settled = forced_cut(stops, nodes, goal.lengths, price);
        }
        let plan = partition.plan_to(settled, nodes, goal, &[], price)?;
        let cuts = plan.iter().map(|&cut| Cut { end: nodes.position(cut.end), ..cut });
        let cuts = memory::collect(cuts)?;
        match is_forced {
            true => partition.restart()?,
            false => partition.rebase(settled),
        }
        questions.poll().map(|()| cuts)
    }
}

/// The stop at which to force a cut. It lies on the plan that is the cheapest for its length.
fn forced_cut(stops: &Stops, nodes: &Nodes, lengths: &Lengths, price: &mut impl Price) -> usize {
    let position = |stop: usize| nodes.position(stops[stop].node as Node);
    let is_better = |stop: usize, other: usize| {
        let scaled =
            |stop: usize, by: usize| i128::from(stops[stop].distance) * position(by) as i128;
        scaled(stop, other) < scaled(other, stop)
    };
    let mut best = stops.len() - 1;
    for stop in (stops.first_in_reach(nodes, nodes.last())..best).rev() {
        // A plan is no use if the input after it, as far as that is in view, does not fit in a block.
        let (from, to) = (stops[stop].node as Node, nodes.last());
        let can_ask = nodes.nearest(from) < to && lengths.allow_all();
        if is_better(stop, best) && (!can_ask || price(from, to) < UNFIT) {
            best = stop;
        }
    }
    let parent = stops[best].parent as usize;
    if search::frees_enough(nodes, stops[parent].node as Node) { parent } else { best }
}
