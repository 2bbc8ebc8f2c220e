//! Lets real sizes decide between the plan that the partitioner's cost proposes and the host's own.

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::planner::models::CHECKING_TENTHS;
use crate::search::ledger::{Edge, FOR_GUESSES, FOR_PROPOSALS, Ledger, Moves, Oracle};
use crate::search::stops::Stops;
use crate::search::{self, Cost, Cut, Lengths, Nodes, cost_of, exact};

/// Returns the real size of the items from the first number up to the second, or `None` if they do
/// not fit.
pub type Measure<'a> = &'a mut dyn FnMut(usize, usize) -> Result<Option<u64>>;

struct Measurer<'a> {
    nodes: &'a Nodes<'a>,
    lengths: &'a Lengths,
    measure: Measure<'a>,
}

impl Oracle for Measurer<'_> {
    fn allows(&self, (from, to): Edge) -> bool {
        self.nodes.allow(self.nodes.at_or_before(from), self.nodes.at_or_before(to))
            && self.lengths.allow(to - from)
    }

    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>> {
        let mut costs = memory::with_capacity(edges.len())?;
        for &(from, to) in edges {
            costs.push(cost_of((self.measure)(from, to)?));
        }
        Ok(costs)
    }
}

/// The smallest plan that the effort's budget finds, by real sizes. `plans` are always measured.
/// All ends are positions.
pub fn decide(
    nodes: &Nodes,
    lengths: &Lengths,
    plans: [&[usize]; 2],
    effort: usize,
    measure: Measure,
) -> Result<Vec<Cut>> {
    let (ledger, oracle) = (&mut Ledger::default(), &mut Measurer { nodes, lengths, measure });
    ledger.budget = nodes.end() as i64 * CHECKING_TENTHS[effort - 1] as i64 / 10;
    ledger.require(memory::collect(plans.into_iter().flat_map(search::blocks))?, oracle)?;
    if !ledger.has_plan(nodes.end())? {
        find_any_plan(nodes, ledger, oracle)?;
    }
    let mut moves = Moves { ledger, nodes, oracle };
    if !moves.price_all()? {
        moves.spend(FOR_PROPOSALS)?;
        moves.spend(FOR_GUESSES)?;
    }
    ledger.best(nodes.end())
}

/// For when the cost was wrong about what fits. This goes beyond the budget.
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
