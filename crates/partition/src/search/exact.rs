//! The searches that price blocks one by one, and so assume little or nothing of the cost.
//!
//! Each adds a stop for every one of `ends` that a plan reaches. `stops` must hold the stops before those.

use super::stops::Stops;
use super::{Cost, Lengths, NO_PLAN, Node, Nodes, Poll, Price, UNFIT};
use crate::error::Result;
use core::ops::RangeInclusive;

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

#[inline]
fn poll_now_and_then(to: Node, poll: Poll) -> Result<()> {
    if to.is_multiple_of(NODES_PER_POLL) { poll() } else { Ok(()) }
}

/// The one of `starts` that gives the cheapest plan to `to`, and that plan's cost.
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

/// Finds plans that fit, however dear, and prices about two blocks for each node. It reaches every end
/// that any plan does, provided that a block never fits where a shorter one from its start does not.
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

/// Each end takes the cheapest of its starts. For the fourth number, which is the first wide one, that is
/// a new block: 7 bits for the three before it, and 12 for itself.
#[test]
fn a_worked_example() {
    use super::example::{nodes, price};
    let stops = &mut Stops::default();
    stops.restart().unwrap();
    every_block(&nodes(), 1..=7, stops, &mut price, &mut || Ok(())).unwrap();
    assert!(stops.iter().map(|stop| stop.distance).eq([0, 5, 6, 7, 19, 27, 32, 33]));
    assert!(stops.iter().map(|stop| stop.parent).eq([0, 0, 0, 0, 3, 3, 5, 5]));
}
