//! The `LZ` model: a block costs what is new in it, counted on a sample of its n-grams.
//!
//! Each sample is linked to the next occurrence of the same n-gram. When the block's start moves past a
//! sample, that next occurrence becomes new. So the model keeps a count of new samples for each cell,
//! and the costs of all blocks from one start are a running sum of those counts.

use super::{CellCosts, CostModel, Search};
use crate::base::error::Result;
use crate::base::sketch::{Sampler, WORD};
use crate::base::{memory, simd, workers};
use crate::planner::settings::Settings;
use optpart_partition::search::{BIT, Cost, Node, Nodes};

pub struct Lz;

impl CostModel for Lz {
    fn search(&self, _: &Settings) -> Result<Search> {
        Ok(Search::Cells(|view, nodes, first, settings| {
            let (overhead, threads) = (settings.overhead_bits * BIT, settings.threads);
            Ok(memory::boxed(Novelty::new(
                view.bytes,
                view.history,
                nodes,
                first,
                overhead,
                threads,
            )?)?)
        }))
    }
}

/// The bytes that one thread samples at a time.
const PIECE: usize = 256 << 10;
/// The entropy is taken over this many groups of neighbouring byte values, which is four times as quick
/// as over all 256.
const BINS: usize = 64;
/// The lengths of the two kinds of n-gram. A new short one stands for a literal. A new long one stands for
/// text that has to be put together from several short matches. What each costs follows xz's sizes.
const SHORT: usize = 6;
const LONG: usize = 32;
const BITS_PER_NEW_SHORT: Cost = 4;
/// A long n-gram costs a quarter of a short one. That is done by sampling only a quarter as many.
const LONG_RARITY: u32 = 4;
/// The share of the new bytes' entropy that is added to the cost. It makes cuts fall where the kind of
/// data changes.
const ENTROPY_SHARE: f32 = 0.2;
/// Compressors adapt to a change in statistics within about this many bytes. In longer blocks, the
/// entropy's share is reduced in proportion.
const ADAPTATION: usize = 128 << 10;
const NONE: u32 = u32::MAX;

/// One n-gram in 2 to this power is sampled. That leaves tens of thousands of samples in the longest
/// block.
fn sampling_shift(max_block: usize) -> u32 {
    max_block.ilog2().saturating_sub(15).max(4)
}

/// Prices the blocks from one start after another. A cell is the input between two nodes.
pub struct Novelty {
    first: Node,
    start: Node,
    /// For each sample, the cell of its next occurrence.
    next: Vec<u32>,
    /// For each cell: the index of its first sample, and how many of its samples are new in a block
    /// from `start`.
    starts: Vec<u32>,
    new: Vec<u32>,
    /// A running histogram up to each cell, and its total. It counts the last byte of each sample that
    /// is new within its own cell.
    histograms: Vec<([u32; BINS], u32)>,
    overhead: Cost,
    per_ngram: Cost,
    per_entropy_bit: f32,
}

impl Novelty {
    /// For the nodes from `first` on. Position 0 is at the index `history` in `bytes`.
    pub fn new(
        bytes: &[u8],
        history: usize,
        nodes: &Nodes,
        first: Node,
        overhead: Cost,
        threads: usize,
    ) -> Result<Self> {
        let sampling_shift = sampling_shift(nodes.max_block);
        let pieces =
            memory::collect((history + nodes.position(first)..bytes.len()).step_by(PIECE))?;
        let pieces =
            workers::map(threads, &pieces, |_, &from| sample(bytes, from, sampling_shift))?;
        let (count, cells) = (pieces.iter().map(Vec::len).sum::<usize>(), nodes.last() - first);
        let mut novelty = Self {
            first,
            start: first,
            next: memory::filled(NONE, count)?,
            starts: memory::with_capacity(cells + 1)?,
            new: memory::filled(0, cells)?,
            histograms: memory::with_capacity(cells + 1)?,
            overhead,
            per_ngram: (BITS_PER_NEW_SHORT * BIT) << sampling_shift,
            per_entropy_bit: ENTROPY_SHARE
                * (ADAPTATION as f32 / nodes.max_block.max(ADAPTATION) as f32)
                * (BIT << sampling_shift) as f32,
        };
        // Each hash's latest sample.
        let mut latest = memory::filled((0u32, NONE), (count + count / 2 + 1).next_power_of_two())?;
        let (mut samples, mask) = (pieces.iter().flatten(), latest.len() - 1);
        let mut ahead = samples.clone().skip(16);
        let (mut histogram, mut index) = (([0; BINS], 0), 0);
        let mut waiting = samples.next();
        for cell in 0..=cells {
            let (cell_start, end) = (index, (history + nodes.position(first + cell + 1)) as u32);
            novelty.starts.push(index);
            novelty.histograms.push(histogram);
            while let Some(&(hash, position)) = waiting.filter(|sample| sample.1 < end) {
                ahead.next().inspect(|soon| simd::prefetch(&latest[soon.0 as usize & mask]));
                let mut slot = hash as usize & mask;
                while (latest[slot].1 != NONE) & (latest[slot].0 != hash) {
                    slot = (slot + 1) & mask;
                }
                let before = std::mem::replace(&mut latest[slot], (hash, index)).1;
                // This avoids a branch. If there is no earlier sample, `before` is `NONE`, so the write
                // goes to this sample's own entry, which the next line overwrites.
                novelty.next[before.min(index) as usize] = cell as u32;
                novelty.next[index as usize] = NONE;
                novelty.new[cell] += u32::from(before == NONE);
                let counts = u32::from(before.wrapping_add(1) <= cell_start);
                histogram.0[usize::from(bytes[position as usize]) * BINS / 256] += counts;
                histogram.1 += counts;
                (index, waiting) = (index + 1, samples.next());
            }
        }
        Ok(novelty)
    }
}

impl CellCosts for Novelty {
    fn blocks(
        &mut self,
        start: Node,
        ends: std::ops::RangeInclusive<Node>,
        take: &mut dyn FnMut(Node, Cost),
    ) {
        let (passed, from) =
            (std::mem::replace(&mut self.start, start) - self.first, start - self.first);
        for &cell in &self.next[self.starts[passed] as usize..self.starts[from] as usize] {
            if let Some(new) = self.new.get_mut(cell as usize) {
                *new += 1;
            }
        }
        let (before, mut new) = (&self.histograms[from], 0);
        for end in start + 1..=*ends.end() {
            new += Cost::from(self.new[end - self.first - 1]);
            if end >= *ends.start() {
                let after = &self.histograms[end - self.first];
                let entropy = simd::spread(&before.0, &after.0, after.1 - before.1).bits;
                take(
                    end,
                    self.overhead + new * self.per_ngram + (entropy * self.per_entropy_bit) as Cost,
                );
            }
        }
    }
}

/// The hash and the last position of each sample that ends in the piece.
fn sample(bytes: &[u8], from: usize, sampling_shift: u32) -> Result<Vec<(u32, u32)>> {
    let (start, end) = (from.saturating_sub(WORD), bytes.len().min(from + PIECE));
    let mut found = memory::with_capacity((3 * (end - from) / 2) >> sampling_shift)?;
    Sampler::<SHORT>::default().feed(&bytes[start..end], sampling_shift, |samples| {
        memory::reserve(&mut found, 2 * samples.len())?;
        for sample in samples.iter().filter(|sample| start + sample.end as usize > from) {
            let last = start + sample.end as usize - 1;
            found.push((sample.hash, last as u32));
            let long = bytes[..=last].last_chunk().map(hash_long);
            found.extend(
                long.filter(|&hash| hash <= u32::MAX / LONG_RARITY).map(|hash| (hash, last as u32)),
            );
        }
        Ok(())
    })?;
    Ok(found)
}

fn hash_long(bytes: &[u8; LONG]) -> u32 {
    let mix = |hash: u64, word: &[u8; WORD]| {
        (hash.rotate_left(29) ^ u64::from_le_bytes(*word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    (bytes.as_chunks().0.iter().fold(1, mix) >> 32) as u32
}
