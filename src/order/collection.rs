//! The items, reduced to the n-grams that several of them share. It estimates the cost of an order as
//! the number of bytes that are not a repeat of something within the compressor's window.

use super::lists::Lists;
use super::reach::{Reach, WINDOW};
use super::sketches::{Item, Ngram, Sketches};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::params::Model;

pub struct Collection {
    pub reach: Reach,
    pub items: Vec<Item>,
    /// The n-grams of all items, one item after another. Each has a number below `names` as its name.
    pub ngrams: Vec<Ngram>,
    pub names: usize,
    /// Bytes that one sampled n-gram stands for.
    pub bytes_per_ngram: u64,
}

impl Collection {
    pub fn new(sketches: Sketches, reach: Reach) -> Result<Self> {
        const NONE: u32 = u32::MAX;
        let Sketches { mut items, mut ngrams, sampling_shift, .. } = sketches;
        let keyed = ngrams
            .iter()
            .enumerate()
            .map(|(index, ngram)| u64::from(ngram.name) << 32 | index as u64);
        let mut sorted = memory::collect(keyed)?;
        sorted.sort_unstable();
        for same in sorted.chunk_by(|a, b| a >> 32 == b >> 32) {
            let first = if same.len() > 1 { same[0] as u32 } else { NONE };
            same.iter().for_each(|&key| ngrams[key as u32 as usize].name = first);
        }
        drop(sorted);
        // N-grams are numbered in the order of their first appearance. An item's n-grams then lie close
        // together in every table, which saves cache misses.
        let mut names = 0;
        for index in 0..ngrams.len() {
            ngrams[index].name = match ngrams[index].name {
                NONE => NONE,
                first if first as usize == index => {
                    names += 1;
                    names - 1
                }
                first => ngrams[first as usize].name,
            };
        }
        let (mut from, mut kept) = (0, 0);
        for item in &mut items {
            for index in from..item.end as usize {
                ngrams[kept] = ngrams[index];
                kept += usize::from(ngrams[index].name != NONE);
            }
            (from, item.end) = (item.end as usize, kept as u32);
        }
        ngrams.truncate(kept);
        Ok(Self {
            reach,
            items,
            ngrams,
            names: names as usize,
            bytes_per_ngram: 1 << sampling_shift,
        })
    }

    /// The same items for a window that has been halved this many times.
    pub fn narrowed(&self, halvings: u32) -> Result<Self> {
        let reach = Reach { window: self.reach.window >> halvings, ..self.reach.clone() };
        let scaled = |units: u16| units.saturating_mul(1 << halvings);
        let (mut items, mut ngrams) =
            (memory::with_capacity(self.items.len())?, memory::with_capacity(self.ngrams.len())?);
        for (number, item) in (0..).zip(&self.items) {
            let all = self.ngrams_of(number).iter().map(|ngram| Ngram {
                first: scaled(ngram.first),
                last: scaled(ngram.last),
                ..*ngram
            });
            ngrams.extend(all.filter(|ngram| u32::from(ngram.first.min(ngram.last)) < WINDOW));
            items.push(Item { end: ngrams.len() as u32, units: scaled(item.units), ..*item });
        }
        Ok(Self { reach, items, ngrams, ..*self })
    }

    #[inline]
    pub fn ngrams_of(&self, item: u32) -> &[Ngram] {
        let start = (item as usize).checked_sub(1).map_or(0, |before| self.items[before].end);
        &self.ngrams[start as usize..self.items[item as usize].end as usize]
    }

    #[inline]
    pub fn units(&self, item: u32) -> u32 {
        self.items[item as usize].units.into()
    }

    /// The n-grams in an item's last window. The items that follow it can repeat those.
    pub fn tail(&self, item: u32) -> impl Iterator<Item = &Ngram> {
        self.ngrams_of(item).iter().filter(|ngram| u32::from(ngram.last) < WINDOW)
    }

    /// The n-grams in an item's first window. Those can be repeats of the items before it.
    pub fn head(&self, item: u32) -> impl Iterator<Item = &Ngram> + Clone {
        self.ngrams_of(item).iter().filter(|ngram| u32::from(ngram.first) < WINDOW)
    }

    /// For each n-gram, the items that have it in their head.
    pub fn index(&self) -> Result<Lists> {
        let items = 0..self.items.len() as u32;
        Lists::new(
            self.names,
            items.flat_map(|item| self.head(item).map(move |ngram| (ngram.name, item))),
        )
    }

    /// About how many bytes are new to the compressor, in this order.
    pub fn novel_bytes(&self, order: &[u32]) -> Result<u64> {
        let mut saved = 0.0;
        self.for_each_repeat(order, |_, bytes| saved += f64::from(bytes))?;
        Ok(self.items.iter().map(|item| item.novel).sum::<u64>().saturating_sub(saved as u64))
    }

    /// Calls `take` for each n-gram that is repeated within the window, with the two items that have it
    /// and the bytes that the repeat saves.
    pub fn for_each_repeat(
        &self,
        order: &[u32],
        mut take: impl FnMut([u32; 2], f32),
    ) -> Result<()> {
        let blocks = self.reach.model == Model::Bzip2;
        let window = u64::from(WINDOW);
        // Positions start at two windows, so that an n-gram that has not been seen, at position 0, is
        // out of reach.
        let (mut latest, mut start) = (memory::filled((0u64, 0), self.names)?, 2 * window);
        let mut bytes = 0;
        for &item in order {
            bytes += self.items[item as usize].length;
            let end = match blocks {
                true => {
                    2 * window
                        + (u128::from(bytes) * u128::from(window) / u128::from(self.reach.window))
                            as u64
                }
                false => start + u64::from(self.units(item)),
            };
            for ngram in self.ngrams_of(item) {
                let (here, (before, source)) =
                    (start + u64::from(ngram.first), &mut latest[ngram.name as usize]);
                let distance = here.saturating_sub(*before).min(window) as u32;
                // bzip2 compresses each block alone, so a repeat counts only if both ends lie in one
                // block.
                if distance < WINDOW && (!blocks || here / window == *before / window) {
                    take(
                        [*source, item],
                        self.reach.share_saved(distance) * self.bytes_per_ngram as f32,
                    );
                }
                (*before, *source) = (end.saturating_sub(ngram.last.into()).max(*before), item);
            }
            start = end;
        }
        Ok(())
    }
}
