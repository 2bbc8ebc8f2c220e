//! Builds a first order greedily: the next item is always the one that shares the most with those just
//! placed.

use super::collection::Collection;
use super::lists::Lists;
use super::reach::WINDOW;
use super::rules::Rules;
use super::similarity::{self, Scores};
use crate::base::error::Result;
use crate::base::memory;
use arrayvec::ArrayVec;
use optpart_partition::search::Poll;

/// How many of the best candidates keep their scores from one step to the next.
const SHORTLIST: usize = 16;
/// A candidate's score halves once this many more bytes have been placed, since far repeats gain less.
const HALF_LIFE: u64 = 8 << 10;
/// An item can be chosen before the items that must precede it, such as its directories, if they form a
/// chain of at most this many. They are then placed first.
const LONGEST_WAIT: usize = 12;

struct Placing<'a> {
    rules: &'a Rules,
    order: Vec<u32>,
    placed: Vec<bool>,
    /// For each item: how many of the items that must precede it are unplaced, and the XOR of their
    /// numbers. When only one is left, the XOR is its number.
    waiting: Vec<(u32, u32)>,
}

impl Placing<'_> {
    /// `item`, then the item that must precede it, and so on. `None` if one of them waits for several
    /// items, or the chain is too long.
    fn chain(&self, item: u32) -> Option<ArrayVec<u32, { LONGEST_WAIT + 1 }>> {
        let mut chain = ArrayVec::from_iter([item]);
        loop {
            match self.waiting[chain[chain.len() - 1] as usize] {
                (0, _) => return Some(chain),
                (1, earlier) if chain.len() <= LONGEST_WAIT => chain.push(earlier),
                _ => return None,
            }
        }
    }

    fn place(&mut self, item: u32) {
        self.order.push(item);
        self.placed[item as usize] = true;
        for &later in self.rules.later.of(item) {
            let waiting = &mut self.waiting[later as usize];
            *waiting = (waiting.0 - 1, waiting.1 ^ item);
        }
    }
}

/// Returns the greedy order. It rearranges `index` as it goes. Where no item shares anything with the
/// latest ones, it takes the next in the `given` order.
pub fn order(
    collection: &Collection,
    mut index: Lists,
    rules: &Rules,
    given: &[u32],
    most_visited: usize,
    poll: Poll,
) -> Result<Vec<u32>> {
    let (items, scales) = (given.len(), similarity::scales(collection)?);
    let waits = |item| {
        rules
            .earlier
            .of(item)
            .iter()
            .fold((0, 0), |(count, all), earlier| (count + 1, all ^ earlier))
    };
    let mut placing = Placing {
        rules,
        order: memory::with_capacity(items)?,
        placed: memory::filled(false, items)?,
        waiting: memory::collect((0..items as u32).map(waits))?,
    };
    // Where each n-gram's unplaced items start.
    let mut unplaced = memory::collect(index.starts.iter().copied())?;
    let (mut scores, mut shortlist) = (Scores::new(items)?, Vec::new());
    let mut rest_of_given = given.iter().copied();
    let half = f32::from(collection.reach.units(HALF_LIFE));
    while placing.order.len() < items {
        let best = shortlist.iter().find_map(|&(_, item)| placing.chain(item));
        let next_given =
            || ArrayVec::from_iter(rest_of_given.find(|&item| !placing.placed[item as usize]));
        for item in best.unwrap_or_else(next_given).into_iter().rev() {
            if placing.order.len().is_multiple_of(256) {
                poll()?;
            }
            placing.place(item);
            for ngram in collection.tail(item) {
                let (name, sharing) = (ngram.name as usize, index.of(ngram.name).len());
                let all =
                    &mut index.values[unplaced[name] as usize..index.starts[name + 1] as usize];
                let visited = similarity::visited(all.len(), most_visited);
                let mut first = visited;
                for place in (0..visited).rev() {
                    let other = all[place];
                    all[first - 1] = other;
                    first -= usize::from(!placing.placed[other as usize]);
                }
                scores.credit(&all[first..visited], sharing);
                unplaced[name] += first as u32;
            }
            let units = collection.units(item) as f32;
            let fading = (1.0 - units / WINDOW as f32).max(0.0) * half / (half + units);
            shortlist.retain_mut(|(score, other): &mut (f32, u32)| {
                *score *= fading;
                let fresh = &mut scores.values[*other as usize];
                if *fresh > 0.0 {
                    *fresh += *score / scales[*other as usize];
                }
                *fresh == 0.0 && *score > f32::EPSILON && !placing.placed[*other as usize]
            });
            scores.drain().try_for_each(|(other, score)| {
                memory::push(&mut shortlist, (score * scales[other as usize], other))
            })?;
            similarity::keep_best(&mut shortlist, SHORTLIST);
        }
    }
    Ok(placing.order)
}
