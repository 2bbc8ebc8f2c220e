//! Finds the items that have the most in common with a given one. A shared n-gram counts for more if
//! few items have it.

use super::collection::Collection;
use super::lists::Lists;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::workers;
use optpart_partition::search::Poll;
use std::sync::Mutex;

/// If very many items share an n-gram, only this many of them are visited for it.
const VISITED_OF_COMMON: usize = 8;

/// Each item's score, and which are not 0.
pub struct Scores {
    pub values: Vec<f32>,
    /// One longer than the items, so that noting one needs no branch.
    touched: Vec<u32>,
    count: usize,
}

impl Scores {
    pub fn new(items: usize) -> Result<Self> {
        Ok(Self {
            values: memory::filled(0.0, items)?,
            touched: memory::filled(0, items + 1)?,
            count: 0,
        })
    }

    /// Credits `items`, which are some of the `sharing` that have one n-gram.
    #[inline]
    pub fn credit(&mut self, items: &[u32], sharing: usize) {
        let weight = 1.0 / (sharing as f32).sqrt();
        for &item in items {
            let value = &mut self.values[item as usize];
            self.touched[self.count] = item;
            self.count += usize::from(*value == 0.0);
            *value += weight;
        }
    }

    /// Gives each credited item with its score, and starts afresh.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, f32)> {
        let Self { values, touched, count } = self;
        touched[..std::mem::take(count)]
            .iter()
            .map(|&item| (item, std::mem::take(&mut values[item as usize])))
    }
}

/// How many of the `sharing` items with one n-gram are visited. The limit keeps time linear.
pub fn visited(sharing: usize, most: usize) -> usize {
    if sharing <= most { sharing } else { VISITED_OF_COMMON }
}

/// What each item's score is multiplied by, so that large ones do not win by size alone.
pub fn scales(collection: &Collection) -> Result<Vec<f32>> {
    let items = 0..collection.items.len() as u32;
    memory::collect(items.map(|item| 1.0 / (collection.head(item).count() as f32 + 1.0).sqrt()))
}

/// Keeps the `count` best, in order.
pub fn keep_best(ranked: &mut Vec<(f32, u32)>, count: usize) {
    let better = |a: &(f32, u32), b: &(f32, u32)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
    if ranked.len() > count {
        ranked.select_nth_unstable_by(count, better);
        ranked.truncate(count);
    }
    ranked.sort_unstable_by(better);
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub neighbours: usize,
    /// See [`visited`].
    pub most_visited: usize,
}

/// For each item, the neighbours that would gain most from following it.
pub fn neighbours(
    collection: &Collection,
    index: &Lists,
    Limits { neighbours: count, most_visited }: Limits,
    threads: usize,
    poll: Poll,
) -> Result<Lists> {
    const JOB: usize = 256;
    let (items, scales) = (collection.items.len(), scales(collection)?);
    let firsts = memory::collect((0..items).step_by(JOB))?;
    let mut scratch = Vec::new();
    for _ in 0..threads.min(firsts.len()) {
        memory::push(&mut scratch, Mutex::new(Scores::new(items)?))?;
    }
    let found = workers::map_polling(threads, &firsts, poll, |worker, &first| {
        let mut scores = workers::own(&scratch[worker])?;
        let (mut pairs, mut ranked) = (memory::with_capacity(JOB * count)?, Vec::new());
        for item in first as u32..items.min(first + JOB) as u32 {
            for ngram in collection.tail(item) {
                let all = index.of(ngram.name);
                let length = visited(all.len(), most_visited);
                // Only some items of a common n-gram are visited. Those near this item in the given
                // order are the most likely to resemble it.
                let near =
                    if length < all.len() { all.partition_point(|&other| other < item) } else { 0 };
                scores.credit(
                    &all[near.saturating_sub(length / 2).min(all.len() - length)..][..length],
                    all.len(),
                );
            }
            ranked.clear();
            let others = scores.drain().filter(|&(other, _)| other != item);
            others
                .map(|(other, score)| (score * scales[other as usize], other))
                .try_for_each(|entry| memory::push(&mut ranked, entry))?;
            keep_best(&mut ranked, count);
            pairs.extend(ranked.iter().map(|&(_, other)| (item, other)));
        }
        Ok(pairs)
    })?;
    Lists::new(items, found.iter().flatten().copied())
}
