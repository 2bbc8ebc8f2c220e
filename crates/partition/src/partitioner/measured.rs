//! Lets real sizes decide between the plan that the cost proposes and the host's present cuts.

use crate::error::{Error, Result};
use crate::memory;
use crate::search::ledger::{CHECKING_TENTHS, Edge, Ledger, Oracle, Spending};
use crate::search::stops::Stops;
use crate::search::{self, Cost, Cut, Lengths, Nodes, cost_of, exact};
use alloc::vec::Vec;

/// Returns the size as one block of the items from the first number up to the second, or `None` if they do
/// not fit in one.
pub type Sizes<'a> = &'a mut dyn FnMut(usize, usize) -> Result<Option<u64>>;

struct Measurer<'a> {
    nodes: &'a Nodes<'a>,
    lengths: &'a Lengths,
    measure: Sizes<'a>,
}

impl Oracle for Measurer<'_> {
    fn allows(&self, (from, to): Edge) -> bool {
        self.nodes.allow_positions((from, to)) && self.lengths.allow(to - from)
    }

    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>> {
        let mut costs = memory::with_capacity(edges.len())?;
        for &(from, to) in edges {
            costs.push(cost_of((self.measure)(from, to)?));
        }
        Ok(costs)
    }
}

/// The plan with the least real size that the effort's budget finds. Both `plans` are measured, whatever
/// the budget. Their ends and the result's are positions, not nodes.
pub fn decide(
    nodes: &Nodes,
    lengths: &Lengths,
    plans: [&[usize]; 2],
    effort: usize,
    measure: Sizes,
) -> Result<Vec<Cut>> {
    let (ledger, oracle) = (&mut Ledger::default(), &mut Measurer { nodes, lengths, measure });
    ledger.grant(nodes.end(), CHECKING_TENTHS[effort - 1]);
    ledger.require(memory::collect(plans.into_iter().flat_map(search::blocks))?, oracle)?;
    if !ledger.has_plan(nodes.end())? {
        find_any_plan(nodes, ledger, oracle)?;
    }
    let mut spending = Spending { ledger, nodes, oracle };
    if !spending.price_all()? {
        spending.improve_proposals()?;
    }
    ledger.best(nodes.end())
}

/// Measures blocks until the ledger has a plan that fits, even beyond the budget. It is needed if the cost
/// has proposed blocks that the real compressor refuses.
fn find_any_plan(nodes: &Nodes, ledger: &mut Ledger, oracle: &mut Measurer) -> Result<()> {
    let (mut stops, mut outcome, lengths) = (Stops::default(), Ok(()), oracle.lengths);
    let price = &mut |from, to| {
        let edge = (nodes.position(from), nodes.position(to));
        if outcome.is_ok() {
            outcome = memory::copied(&[edge]).and_then(|edges| ledger.require(edges, oracle));
        }
        ledger.cost(edge)
    };
    stops.restart()?;
    let ends = 1..=nodes.last();
    match lengths.allow_all() {
        true => exact::first_fit(nodes, ends, &mut stops, price)?,
        false => exact::every_length(nodes, ends, lengths, &mut stops, price, &mut || Ok(()))?,
    }
    outcome?;
    if stops.reach_end(nodes) { Ok(()) } else { Err(Error::NothingFits) }
}
