//! Predicts what bzip2's entropy coder makes of a Burrows-Wheeler transform.
//!
//! bzip2 codes move-to-front ranks and runs of rank 0 with up to six Huffman tables, and picks one
//! for every 50 symbols. Here each stretch goes to a table by how high its ranks run.

use crate::base::error::Result;
use crate::base::{memory, simd};
use optpart_partition::search::{BIT, Cost};

const TABLES: usize = 6;
/// Ranks 1 to 255, then the two digits that runs are written in.
const ALPHABET: usize = 264;
const RUN_A: usize = 256;
const RUN_B: usize = 257;
/// How many runs are given to one table at a time. That makes about bzip2's 50 symbols.
const STRETCH: usize = 40;
/// A stretch's table is chosen by the mean bit length of its ranks. These are the thresholds between
/// the tables, in eighths of a bit.
const ACTIVITY_STEPS: [u32; TABLES - 1] = [8, 13, 19, 27, 40];
/// Magic, checksum, origin and the map of bytes in use.
const HEADER_BITS: f32 = 250.0;
const TABLE_BITS_PER_SYMBOL: f32 = 2.5;
const SELECTOR_BITS: f32 = 2.0;

static BIT_LENGTHS: [u8; 256] = {
    let mut table = [0; 256];
    let mut rank = 1;
    while rank < 256 {
        table[rank] = rank.ilog2() as u8 + 1;
        rank += 1;
    }
    table
};

/// One worker's workspace.
#[derive(Default)]
pub struct Coder {
    symbols: Vec<u8>,
    starts: Vec<u32>,
}

impl Coder {
    /// Prices a transform. `fill` writes it, in at most `capacity` bytes, and returns its length. If it
    /// is a sample, each row stands for `share` rows.
    pub fn price(
        &mut self,
        capacity: usize,
        share: u32,
        fill: impl FnOnce(&mut [u8]) -> usize,
    ) -> Result<Cost> {
        if self.symbols.len() < capacity + simd::SLACK {
            memory::resize(&mut self.symbols, capacity + simd::SLACK, 0)?;
            memory::resize(&mut self.starts, capacity + simd::SLACK, 0)?;
        }
        let length = fill(&mut self.symbols);
        let runs = simd::runs(&mut self.symbols[..length], &mut self.starts);
        self.starts[runs] = length as u32;
        let ranks = &mut self.symbols[..runs];
        simd::move_to_front(ranks);

        let mut counts = [[0u32; ALPHABET]; TABLES];
        for (index, stretch) in ranks.chunks(STRETCH).enumerate() {
            let starts = &self.starts[index * STRETCH..][..=stretch.len()];
            let (mut digits, mut ones) = (0, 0);
            for (start, next) in starts.iter().zip(&starts[1..]) {
                // A run of n bytes is one rank and n - 1 zeros, written as n's bits after its first.
                digits += (next - start).max(1).ilog2();
                ones += (next - start).count_ones() - 1;
            }
            let height: u32 =
                stretch.iter().map(|&rank| u32::from(BIT_LENGTHS[usize::from(rank)])).sum();
            let symbols = stretch.len() as u32 + digits;
            let table = &mut counts
                [ACTIVITY_STEPS.iter().filter(|&&step| 8 * height >= step * symbols).count()];
            stretch.iter().for_each(|&rank| table[usize::from(rank)] += 1);
            table[RUN_A] += digits - ones;
            table[RUN_B] += ones;
        }
        counts.as_flattened_mut().iter_mut().for_each(|count| *count *= share);
        Ok((bits(&counts) * BIT as f32) as Cost)
    }
}

fn bits(counts: &[[u32; ALPHABET]; TABLES]) -> f32 {
    let (mut bits, mut symbols) = (HEADER_BITS, 0);
    for table in counts {
        let total = table.iter().sum();
        bits += simd::spread(&[0; ALPHABET], table, total).bits;
        symbols += total;
    }
    let alphabet =
        (0..ALPHABET).filter(|&symbol| counts.iter().any(|table| table[symbol] > 0)).count();
    let tables = 2 + [200, 600, 1200, 2400].iter().filter(|&&least| symbols >= least).count();
    bits + (tables * alphabet) as f32 * TABLE_BITS_PER_SYMBOL
        + symbols as f32 / 50.0 * SELECTOR_BITS
}
