//! What a run of LZ77 tokens costs as one block.

use super::histogram::Histogram;
use crate::base::simd;
use crate::deflate::format::codes::{Codes, Counts};
use crate::deflate::format::symbols::{DISTANCES, END_OF_BLOCK, FIXED_LENGTHS, SYMBOLS};
use crate::deflate::format::{BLOCK_TYPE_BITS, stored_bits};
use optpart_partition::search::{BIT, Cost};

/// The estimate of a Huffman table's bits has a fixed part, a part for each symbol that occurs, and a
/// part for each border between symbols that do and do not occur. Higher values lead to fewer cuts.
const TABLE_BITS: f32 = 90.0;
const BITS_PER_SYMBOL: f32 = 3.0;
const BITS_PER_EDGE: f32 = 2.2;
/// Codewords have whole numbers of bits, so they take about this much more than the entropy, for each
/// symbol coded.
const HUFFMAN_LOSS: f32 = 0.025;

#[inline]
fn table_bits(used: u32, edges: u32) -> f32 {
    TABLE_BITS + BITS_PER_SYMBOL * used as f32 + BITS_PER_EDGE * edges as f32
}

/// Estimates the bits of the table and of the codewords, for the counts `after - before`.
#[inline]
pub(super) fn dynamic_bits(before: &[u32], after: &[u32], tokens: u32, matches: u32) -> f32 {
    let values = simd::spread(&before[..DISTANCES], &after[..DISTANCES], tokens);
    let distances = simd::spread(&before[DISTANCES..SYMBOLS], &after[DISTANCES..SYMBOLS], matches);
    let table = table_bits(values.used + distances.used, values.edges + distances.edges);
    table + (values.bits + distances.bits + HUFFMAN_LOSS * (tokens + matches) as f32)
}

/// The tokens between two histograms.
pub struct TokenRange<'a> {
    pub(super) before: &'a Histogram,
    pub(super) after: &'a Histogram,
    pub tokens: u32,
}

impl TokenRange<'_> {
    pub fn bytes(&self) -> usize {
        self.after.bytes.wrapping_sub(self.before.bytes) as usize
    }

    pub fn counts(&self) -> Counts {
        let mut counts =
            std::array::from_fn(|symbol| self.after.counts[symbol] - self.before.counts[symbol]);
        counts[END_OF_BLOCK] = 1;
        counts
    }

    /// The bits that a coded block takes under any codes: its type, and the matches' extra bits.
    fn uncoded_bits(&self) -> u64 {
        BLOCK_TYPE_BITS + u64::from(self.after.extra_bits.wrapping_sub(self.before.extra_bits))
    }

    fn fixed_bits(&self) -> u64 {
        let words = self.after.fixed_bits.wrapping_sub(self.before.fixed_bits);
        self.uncoded_bits() + u64::from(words) + u64::from(FIXED_LENGTHS[END_OF_BLOCK])
    }

    fn dynamic_bits(&self, codes: &Codes) -> u64 {
        self.uncoded_bits() + codes.bits
    }

    fn cheapest(&self, dynamic: Cost) -> Cost {
        dynamic.min(self.fixed_bits().min(stored_bits(self.bytes())) as Cost * BIT)
    }

    /// The cheapest type of block, with the dynamic one estimated from the entropy.
    #[inline]
    pub fn estimate(&self) -> Cost {
        let (before, after) = (&self.before.counts, &self.after.counts);
        let matches = self.after.matches - self.before.matches;
        let own = dynamic_bits(before, after, self.tokens, matches);
        self.cheapest((own * BIT as f32) as Cost + self.uncoded_bits() as Cost * BIT)
    }

    /// By how much the estimate of the table exceeds its real size.
    pub fn overstatement(&self) -> Cost {
        let counts = self.counts();
        let used = simd::spread(&[0; SYMBOLS], &counts, self.tokens);
        (table_bits(used.used, used.edges) as Cost - Codes::plain(&counts).header.bits as Cost)
            * BIT
    }

    /// Whether the tokens are random bytes, among which no cut gains.
    pub fn is_noise(&self) -> bool {
        let few_matches = 64 * (self.after.matches - self.before.matches) < self.tokens;
        few_matches && self.estimate() == stored_bits(self.bytes()) as Cost * BIT
    }

    /// The cheapest type of block, with real Huffman codes and a real table.
    pub fn exact(&self) -> Cost {
        self.cheapest(self.dynamic_bits(&Codes::plain(&self.counts())) as Cost * BIT)
    }
}
