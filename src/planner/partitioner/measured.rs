//! Lets real sizes decide between the plan that the partitioner's cost proposes and the host's own.

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::planner::models::CHECKING_TENTHS;
use crate::search::ledger::{Edge, FOR_GUESSES, FOR_PROPOSALS, Ledger, Moves, Oracle};
use crate::search::{self, Cost, Cut, Nodes, UNFIT, exact};

/// Returns the real size of the items from the first number up to the second, or `None` if they do
/// not fit.
pub type Measure<'a> = &'a mut dyn FnMut(usize, usize) -> Result<Option<u64>>;

struct Measurer<'a> {
    nodes: &'a Nodes<'a>,
    measure: Measure<'a>,
}

impl Oracle for Measurer<'_> {
    fn allows(&self, (from, to): Edge) -> bool {
        self.nodes.allow(self.nodes.at_or_before(from), self.nodes.at_or_before(to))
    }

    fn price(&mut self, edges: &[Edge]) -> Result<Vec<Cost>> {
        let mut costs = memory::with_capacity(edges.len())?;
        for &(from, to) in edges {
            costs.push(
                (self.measure)(from, to)?.map_or(UNFIT, |size| size.min(UNFIT as u64 - 1) as Cost),
            );
        }
        Ok(costs)
    }
}

/// The smallest plan that the effort's budget finds, by real sizes. `plans` are always measured.
/// All ends are positions.
pub fn decide(
    nodes: &Nodes,
    plans: [&[usize]; 2],
    effort: usize,
    measure: Measure,
) -> Result<Vec<Cut>> {
    let (ledger, oracle) = (&mut Ledger::default(), &mut Measurer { nodes, measure });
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
    let (mut plan, mut outcome) = (Vec::new(), Ok(()));
    let price = &mut |from, to| {
        let edge = (nodes.position(from), nodes.position(to));
        if outcome.is_ok() && nodes.allow(from, to) {
            outcome = memory::copied(&[edge]).and_then(|edges| ledger.require(edges, oracle));
        }
        ledger.cost(edge)
    };
    exact::any_plan(nodes, price, &mut Default::default(), &mut plan)?;
    outcome?;
    match search::total(&plan) {
        _ if plan.is_empty() => Err(Error::NothingFits),
        UNFIT => Err(Error::Overflow),
        _ => Ok(()),
    }
}
