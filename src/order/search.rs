//! The search for an order. It builds a greedy order and improves it by moves, first for the
//! compressor's window and then for some narrower ones, and keeps the cheapest result.

use super::collection::Collection;
use super::rules::Rules;
use super::settings::Settings;
use super::{greedy, moves, similarity, stretches};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::params::Model;

/// What each level of `EFFORT` spends.
struct Effort {
    /// If more items than this share an n-gram, only a few of them are visited for it.
    most_visited: usize,
    /// How many of the most similar items are kept as each item's neighbours.
    neighbours: usize,
    /// N-grams that the moves may handle, for each byte of input.
    work: u64,
}

#[rustfmt::skip]
static EFFORTS: [Effort; 9] = [
    Effort { most_visited:   64, neighbours:  0, work:   0 },
    Effort { most_visited:  512, neighbours:  0, work:   0 },
    Effort { most_visited:  256, neighbours:  3, work:   5 },
    Effort { most_visited:  512, neighbours:  6, work:  10 },
    Effort { most_visited:  512, neighbours: 12, work:  12 },
    Effort { most_visited:  512, neighbours: 16, work:  30 },
    Effort { most_visited:  512, neighbours: 16, work:  60 },
    Effort { most_visited:  512, neighbours: 24, work:  90 },
    Effort { most_visited:  512, neighbours: 24, work: 145 },
];

/// The narrowest window that is searched. In a narrow window moves are quicker to price, and the short
/// distances that small items gain from are told apart better.
const NARROWEST: u64 = 32 << 10;
/// With at most this many items, every possible order is tried too.
const FEW_ITEMS: usize = 5;
/// Progress counts this much for each window.
const STAGE: u64 = 1000;

pub struct Found {
    /// The given order, changed only as far as the rules require.
    pub given: Vec<u32>,
    pub order: Vec<u32>,
    pub given_cost: u64,
    pub cost: u64,
}

/// Calls `progress` with the work done and the work in all.
pub fn search(
    whole: &Collection,
    rules: &Rules,
    settings: &Settings,
    progress: &mut dyn FnMut(u64, u64) -> Result<()>,
) -> Result<Found> {
    let (effort, threads) = (&EFFORTS[settings.effort - 1], settings.threads);
    let given = rules.nearest_allowed(&memory::collect(0..whole.items.len() as u32)?)?;
    let given_cost = whole.novel_bytes(&given)?;
    let (mut best, mut cost) = (Vec::new(), given_cost);
    let halvings = [0, 2, 4, 6]
        .into_iter()
        .filter(|&halvings| halvings == 0 || whole.reach.window >> halvings >= NARROWEST);
    if whole.items.len() <= FEW_ITEMS && effort.work > 0 {
        (best, cost) = best_of_all(whole, rules, &mut memory::copied(&given)?, 0)?;
    }
    let total = STAGE * halvings.clone().count() as u64;
    let length: u64 = whole.items.iter().map(|item| item.length).sum();
    for (done, halvings) in (0..).step_by(STAGE as usize).zip(halvings) {
        let narrowed = (halvings > 0).then(|| whole.narrowed(halvings)).transpose()?;
        let collection = narrowed.as_ref().unwrap_or(whole);
        let (index, poll) = (collection.index()?, &mut || progress(done, total));
        let limits =
            similarity::Limits { neighbours: effort.neighbours, most_visited: effort.most_visited };
        let neighbours = (effort.work > 0)
            .then(|| similarity::neighbours(collection, &index, limits, threads, poll))
            .transpose()?;
        let mut order = greedy::order(collection, index, rules, &given, effort.most_visited, poll)?;
        if let Some(neighbours) = &neighbours {
            let budget = effort.work.saturating_mul(length + NARROWEST);
            let moves = moves::Moves { collection, rules, neighbours, threads, budget };
            order = moves.improve(&order, &mut |spent| {
                progress(done + (spent / budget.div_ceil(STAGE)).min(STAGE), total)
            })?;
        }
        let order = stretches::restore(whole, rules, &given, &order)?;
        let own_cost = whole.novel_bytes(&order)?;
        if own_cost < cost {
            (best, cost) = (order, own_cost);
        }
    }
    // The prediction can be wrong by about 0.5% for deflate and 2% otherwise, so a smaller gain keeps
    // the given order.
    let doubt = if whole.reach.model == Model::Deflate { 5 } else { 20 };
    Ok(match given_cost - cost > given_cost * doubt / 1000 {
        true => Found { order: best, given, given_cost, cost },
        false => Found { order: memory::copied(&given)?, given, given_cost, cost: given_cost },
    })
}

/// The cheapest order that keeps the first `placed` items of this one, and its cost.
fn best_of_all(
    collection: &Collection,
    rules: &Rules,
    order: &mut [u32],
    placed: usize,
) -> Result<(Vec<u32>, u64)> {
    if placed == order.len() {
        return Ok((memory::copied(order)?, collection.novel_bytes(order)?));
    }
    let mut best = (Vec::new(), u64::MAX);
    for next in placed..order.len() {
        order.swap(placed, next);
        if rules.earlier.of(order[placed]).iter().all(|item| order[..placed].contains(item)) {
            let found = best_of_all(collection, rules, order, placed + 1)?;
            best = std::cmp::min_by_key(best, found, |found| found.1);
        }
        order.swap(placed, next);
    }
    Ok(best)
}
