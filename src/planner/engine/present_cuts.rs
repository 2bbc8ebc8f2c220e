//! The host's *present cuts*: those that it would make without a planner, where each block is
//! `USUAL_BLOCK` long, or as long as it can be. Plans are compared with these.
//!
//! A host may refuse a block through its measure callback. Its present block is then the longest that it
//! accepts, which has to be searched for.

use super::{Round, View};
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::planner::models;
use crate::planner::settings::Settings;
use optpart_partition::search::ledger::{Edge, Ledger, Oracle};
use optpart_partition::search::{Node, Nodes, UNFIT};

#[derive(Default)]
pub struct PresentCuts {
    /// The last present cut of the previous batch, and those after it.
    start: usize,
    later: Vec<usize>,
    /// The length of the shortest block in this batch that had to be shortened because the host refused
    /// it.
    shortest_fit: Option<usize>,
    /// Whether the host has ever refused a present block. They are then measured one at a time, since each
    /// refusal moves all later cuts.
    refused: bool,
    /// A guess for the next block, if the latest one had to be shortened.
    expected: Option<Expected>,
}

/// A guess at the length of the next block that the host accepts. Both fields count nodes.
#[derive(Clone, Copy)]
struct Expected {
    length: usize,
    /// How wrong the previous guess was. The search's first step from this one is as long.
    error: usize,
}

/// The end of the host's present block from `from`, or `None` if more input could change it.
fn longest(view: &View, from: usize, round: Round, settings: &Settings) -> Result<Option<usize>> {
    let end = view.nodes.end();
    // A page that is longer than the usual block is a block by itself.
    let next_site = view.nodes.position(view.nodes.at_or_before(from) + 1);
    let limit = end.min(next_site.clamp(from + settings.usual_block, from + settings.max_block));
    let reach = models::of(settings.model).longest_block(view, (from, limit), settings);
    if reach == end {
        return Ok((round == Round::Final && from < end).then_some(end));
    }
    Some(view.nodes.sites.floor(reach))
        .filter(|&cut| cut > from)
        .map(Some)
        .ok_or(Error::PageTooLarge)
}

impl PresentCuts {
    pub fn count(&self) -> usize {
        self.later.len()
    }

    pub fn last(&self) -> usize {
        self.later.last().copied().unwrap_or(self.start)
    }

    /// A legal plan from position 0 to the last present cut.
    pub fn ends(&self) -> Result<Vec<usize>> {
        memory::collect(
            [self.start].into_iter().filter(|&start| start > 0).chain(self.later.iter().copied()),
        )
    }

    /// A longest block that the host is likely to accept. It is long enough for some plan to be legal.
    pub fn safe_length(&self, nodes: &Nodes) -> usize {
        let Some(fit) = self.shortest_fit else { return nodes.max_block };
        let widest_gap =
            (0..nodes.last()).map(|node| nodes.position(node + 1) - nodes.position(node)).max();
        (fit.max(nodes.min_block + widest_gap.unwrap_or(0)).max(crate::deflate::format::MAX_MATCH))
            .min(nodes.max_block)
    }

    pub fn extend(&mut self, view: &View, round: Round, settings: &Settings) -> Result<()> {
        while let Some(cut) = longest(view, self.last(), round, settings)? {
            memory::push(&mut self.later, cut)?;
        }
        Ok(())
    }

    /// Measures the blocks, and shortens those that the host refuses.
    pub fn measure(
        &mut self,
        view: &View,
        round: Round,
        settings: &Settings,
        ledger: &mut Ledger,
        oracle: &mut dyn Oracle,
    ) -> Result<()> {
        if !self.refused {
            let starts = [self.start].into_iter().chain(self.later.iter().copied());
            ledger.require(memory::collect(starts.zip(self.later.iter().copied()))?, oracle)?;
        }
        let mut hoped = std::mem::take(&mut self.later).into_iter();
        self.shortest_fit = None;
        loop {
            let from = self.last();
            let next = if self.shortest_fit.is_some() {
                longest(view, from, round, settings)?
            } else {
                hoped.next()
            };
            let Some(hope) = next else { return Ok(()) };
            let cut = self.longest_accepted(&view.nodes, (from, hope), ledger, oracle)?;
            if cut < hope {
                self.shortest_fit = Some(self.shortest_fit.unwrap_or(usize::MAX).min(cut - from));
                self.refused = true;
            }
            memory::push(&mut self.later, cut)?;
        }
    }

    /// The end of the longest block from `from` that the host accepts, up to `hope`. It is found
    /// exactly, since blocks that are each a byte too short can need one more block in the end.
    fn longest_accepted(
        &mut self,
        nodes: &Nodes,
        (from, hope): Edge,
        ledger: &mut Ledger,
        oracle: &mut dyn Oracle,
    ) -> Result<usize> {
        let (first, last) = (nodes.at_or_before(from), nodes.at_or_before(hope));
        let accepts = |to: Node| {
            let edge = (from, nodes.position(to));
            ledger.require(memory::copied(&[edge])?, oracle)?;
            Ok(ledger.cost(edge) < UNFIT)
        };
        let Expected { length, error } =
            self.expected.unwrap_or(Expected { length: last - first, error: last - first });
        let end = last_accepted(first, last, (first + length).min(last), error.max(1), accepts)?;
        self.expected = (end < last).then(|| Expected {
            length: end - first,
            error: length.abs_diff(end - first).min(end - first),
        });
        if end > first { Ok(nodes.position(end)) } else { Err(Error::NothingFits) }
    }

    pub fn drop_before(&mut self, cut: usize) {
        self.start = self.last() - cut;
        self.later.clear();
    }
}

/// The last node up to `last` that is accepted, or `first` if none after that is. Steps from
/// `guess` that double in length find two nodes around it, and bisection does the rest.
fn last_accepted(
    first: Node,
    last: Node,
    guess: Node,
    mut step: usize,
    mut accepts: impl FnMut(Node) -> Result<bool>,
) -> Result<Node> {
    let (mut good, mut bad, mut tried) = (first, last + 1, guess);
    while bad - good > 1 {
        *if accepts(tried)? { &mut good } else { &mut bad } = tried;
        tried = if bad > last {
            last.min(good + step)
        } else if good == first && step < bad - good {
            bad - step
        } else {
            good.midpoint(bad)
        };
        step = step.saturating_mul(2);
    }
    Ok(good)
}
