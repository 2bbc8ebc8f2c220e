//! What is kept of each item: the sampled n-grams of its first and its last window.

use super::reach::Reach;
use super::series::Series;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::params::Model;
use crate::base::sketch::{self, Sample, Sampler};
use std::collections::VecDeque;

/// If all sketches together have more n-grams than this, the sampling rate is halved. That bounds the
/// memory.
const MOST_NGRAMS: usize = 24 << 20;
/// A distance that is out of reach.
pub const FAR: u16 = u16::MAX;

#[derive(Clone, Copy)]
pub struct Ngram {
    /// A hash, until the n-grams are numbered.
    pub name: u32,
    /// The distance from the item's start to the n-gram's first occurrence, and from its last
    /// occurrence to the item's end. Both are in the units of [`Reach::units`].
    pub first: u16,
    pub last: u16,
}

#[derive(Clone, Copy)]
pub struct Item {
    /// Where its n-grams end.
    pub end: u32,
    pub units: u16,
    /// In bytes as the compressor counts them.
    pub length: u64,
    /// About how many of its bytes are new, were it alone.
    pub novel: u64,
    pub continues_series: bool,
}

/// Counts bytes as bzip2 does, after its first run-length step.
#[derive(Default)]
struct Packing {
    byte: u8,
    run: u8,
    length: u64,
}

impl Packing {
    fn add(&mut self, byte: u8) {
        self.run = if byte == self.byte && self.run < 255 { self.run + 1 } else { 1 };
        self.byte = byte;
        self.length += u64::from(self.run < 5) + u64::from(self.run == 4);
    }
}

#[derive(Default)]
pub struct Sketches {
    pub items: Vec<Item>,
    pub ngrams: Vec<Ngram>,
    /// The rank of each of `ngrams`, which says whether it is still sampled at a lower rate.
    ranks: Vec<u32>,
    pub sampling_shift: u32,
    // Of the open item:
    sampler: Sampler<8>,
    packing: Packing,
    series: Series,
    head: Vec<Sample>,
    tail: VecDeque<Sample>,
    /// A hash table of places in `ngrams`, counted from 1.
    places: Vec<u32>,
}

impl Sketches {
    pub fn new(reach: &Reach) -> Self {
        Self { sampling_shift: reach.sampling_shift, ..Self::default() }
    }

    pub fn is_open(&self) -> bool {
        self.sampler.length > 0
    }

    pub fn feed(&mut self, bytes: &[u8], reach: &Reach) -> Result<()> {
        self.series.feed(bytes);
        let Self { sampler, head, tail, .. } = self;
        if reach.model == Model::Bzip2 {
            bytes.iter().for_each(|&byte| self.packing.add(byte));
        }
        sampler.feed(bytes, self.sampling_shift, |samples| {
            let (early, late) =
                samples.split_at(samples.partition_point(|sample| sample.end <= reach.window));
            memory::extend(head, early)?;
            if let Some(latest) = late.last() {
                while tail.front().is_some_and(|oldest| oldest.end + reach.window < latest.end) {
                    tail.pop_front();
                }
                tail.try_reserve(late.len())?;
                tail.extend(late);
            }
            Ok(())
        })
    }

    pub fn close_item(&mut self, reach: &Reach) -> Result<()> {
        let raw = std::mem::take(&mut self.sampler).length;
        let packed = std::mem::take(&mut self.packing).length;
        let length = if reach.model == Model::Bzip2 { packed } else { raw };
        let share = (u128::from(length) << 16) / u128::from(raw.max(1));
        let units = |bytes: u64| reach.units((bytes.min(1 << 40) * share as u64) >> 16);
        let samples = self.head.len() + self.tail.len();
        memory::reserve(&mut self.ngrams, samples)?;
        memory::reserve(&mut self.ranks, samples)?;
        self.places.clear();
        memory::resize(&mut self.places, (2 * samples).next_power_of_two(), 0)?;
        let mut new_in_head = 0;
        for sample in self.head.drain(..).chain(self.tail.drain(..)) {
            let (early, mask) = (sample.end <= reach.window, self.places.len() - 1);
            let mut slot = sample.hash as usize & mask;
            while self.places[slot] != 0
                && self.ngrams[self.places[slot] as usize - 1].name != sample.hash
            {
                slot = (slot + 1) & mask;
            }
            if self.places[slot] == 0 {
                let first = if early { units(sample.end) } else { FAR };
                self.ngrams.push(Ngram { name: sample.hash, first, last: FAR });
                self.ranks.push(sample.rank);
                self.places[slot] = self.ngrams.len() as u32;
                new_in_head += u64::from(early);
            }
            self.ngrams[self.places[slot] as usize - 1].last = units(raw - sample.end);
        }
        let novel = (u128::from(new_in_head << self.sampling_shift)
            * u128::from(raw.max(reach.window))
            / u128::from(reach.window)) as u64;
        let item = Item {
            end: self.ngrams.len() as u32,
            units: reach.units(length),
            length,
            novel,
            continues_series: self.series.end_item(),
        };
        memory::push(&mut self.items, item)?;
        while self.ngrams.len() > MOST_NGRAMS && self.sampling_shift < 31 {
            self.thin();
        }
        Ok(())
    }

    fn thin(&mut self) {
        self.sampling_shift += 1;
        let (mut from, mut kept) = (0, 0);
        for item in &mut self.items {
            for index in from..item.end as usize {
                (self.ngrams[kept], self.ranks[kept]) = (self.ngrams[index], self.ranks[index]);
                kept += usize::from(sketch::is_chosen(self.ranks[index], self.sampling_shift));
            }
            (from, item.end) = (item.end as usize, kept as u32);
        }
        self.ngrams.truncate(kept);
        self.ranks.truncate(kept);
    }
}
