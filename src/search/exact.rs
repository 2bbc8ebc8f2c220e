//! The searches that price blocks one by one, and so assume little or nothing of the cost.
//!
//! Each adds a stop for every one of `ends` that a plan reaches. `stops` has those of all earlier nodes.

use super::starts::NO_PLAN;
use super::stops::Stops;
use super::{Cost, Lengths, Node, Nodes, Price, UNFIT};
use crate::base::error::Result;
use crate::base::workers::Poll;
use std::ops::RangeInclusive;

const NODES_PER_POLL: usize = 64;

/// Finds the best plans, by pricing every legal block.
pub fn every_block(
    nodes: &Nodes,
    ends: RangeInclusive<Node>,
    stops: &mut Stops,
    price: &mut impl Price,
    poll: Poll,
) -> Result<()> {
    for to in ends {
        poll_now_and_then(to, poll)?;
        let first = stops.first_in_reach(nodes, to);
        let end = stops.partition_point(|stop| nodes.nearest(stop.node as Node) <= to);
        if let Some((parent, distance)) = cheapest(stops, first..end, to, price) {
            stops.push(to, parent, distance)?;
        }
    }
    Ok(())
}

/// Finds the best plans whose blocks all have one of the `lengths`.
pub fn every_length(
    nodes: &Nodes,
    ends: RangeInclusive<Node>,
    lengths: &Lengths,
    stops: &mut Stops,
    price: &mut impl Price,
    poll: Poll,
) -> Result<()> {
    for to in ends {
        poll_now_and_then(to, poll)?;
        let starts = lengths.starts(nodes, to).filter_map(|from| stops.find(from));
        if let Some((parent, distance)) = cheapest(stops, starts, to, price) {
            stops.push(to, parent, distance)?;
        }
    }
    Ok(())
}

fn poll_now_and_then(to: Node, poll: Poll) -> Result<()> {
    if to.is_multiple_of(NODES_PER_POLL) { poll() } else { Ok(()) }
}

/// The best of `starts` for a block to `to`, and what its plan costs.
#[inline]
fn cheapest(
    stops: &Stops,
    starts: impl Iterator<Item = usize>,
    to: Node,
    price: &mut impl Price,
) -> Option<(usize, Cost)> {
    let mut best = (0, NO_PLAN);
    for index in starts {
        let (distance, cost) = (stops[index].distance, price(stops[index].node as Node, to));
        if cost < UNFIT && distance + cost < best.1 {
            best = (index, distance + cost);
        }
    }
    (best.1 < NO_PLAN).then_some(best)
}

/// Finds any plans, with about two prices for each node. If a block does not fit, longer ones from
/// the same start are not tried. Otherwise no end that a plan reaches is missed.
pub fn first_fit(
    nodes: &Nodes,
    ends: RangeInclusive<Node>,
    stops: &mut Stops,
    price: &mut impl Price,
) -> Result<()> {
    let mut oldest = 0;
    for to in ends {
        while let Some(&start) = stops.get(oldest)
            && nodes.nearest(start.node as Node) <= to
        {
            let from = start.node as Node;
            let cost = if nodes.too_long(from, to) { UNFIT } else { price(from, to) };
            if cost < UNFIT {
                stops.push(to, oldest, start.distance + cost)?;
                break;
            }
            oldest += 1;
        }
    }
    Ok(())
}
