//! Cuts a list of tokens into deflate blocks, for the encoder and the recutter alike.
//!
//! `prefixes` gives the symbol counts of any range of tokens, and `cost` prices those, by a quick
//! estimate or exactly. A `beam` search over the estimate finds the cuts, and exact costs confirm them.

pub mod beam;
mod cost;
mod effort;
mod histogram;
mod prefixes;

use beam::Beam;
pub use cost::TokenRange;
use effort::Care;
pub use effort::Effort;
pub use prefixes::Histograms;

use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::format::Token;
use crate::deflate::format::bits::BitString;
use crate::deflate::format::codes::{Codes, Counts, Smoothing};
use crate::deflate::format::symbols::{DISTANCES, EXTRA_BITS, FIXED_LENGTHS, SYMBOLS};
use crate::deflate::format::writer::Place;
use crate::deflate::format::{BLOCK_TYPE_BITS, huffman, stored_bits, writer};
use optpart_partition::search::refine::{self, Estimated};
use optpart_partition::search::{self, BIT, Cost, Node, Nodes, Sites};

/// No block with a table of its own is shorter.
const LEAST_DYNAMIC_BITS: u64 = 50;

impl Estimated for Histograms<'_> {
    fn estimate(&mut self, from: Node, to: Node) -> Cost {
        self.block(from, to).estimate()
    }

    fn exact(&mut self, from: Node, to: Node) -> Cost {
        self.block(from, to).exact()
    }
}

/// The same costs, with something taken off each estimate.
struct Discounted<'a, 't> {
    histograms: &'a mut Histograms<'t>,
    discount: Cost,
}

impl Estimated for Discounted<'_, '_> {
    fn estimate(&mut self, from: Node, to: Node) -> Cost {
        (self.histograms.estimate(from, to) - self.discount).max(0)
    }

    fn exact(&mut self, from: Node, to: Node) -> Cost {
        self.histograms.exact(from, to)
    }
}

/// Where the blocks end, counted in tokens. `known` is another plan, or empty, and the result costs no
/// more than that. Without tokens there is one empty block.
pub fn plan(histograms: &mut Histograms, known: &[Node], effort: &Effort) -> Result<Vec<Node>> {
    let count = histograms.tokens().len();
    if count == 0 {
        return memory::copied(&[0]);
    }
    let nodes = Nodes::new(Sites::ANYWHERE, count, 1, count);
    // High efforts search a short list of tokens more finely, so that it still has about 64 candidates.
    let finest =
        if effort.exact_passes > 0 { (count / 64).max(8).next_power_of_two() } else { usize::MAX };
    let step = effort.token_step.min(finest);
    let candidates = {
        let next = |&token: &usize| {
            (token < count).then(|| histograms.next_candidate(token, step, count).min(count))
        };
        memory::collect(std::iter::successors(Some(0), next))?
    };
    let search = |histograms: &mut Histograms, discount: Cost, known: &[Node]| {
        let costs = &mut Discounted { histograms, discount };
        let price = |from, to| costs.estimate(from, to);
        let ends = Beam::new(effort, usize::MAX, 0).search(&nodes, &candidates, price)?.ends;
        let plan = if effort.care < Care::Full && known.is_empty() {
            refine::by_estimate(&nodes, &ends, step, Care::ROUGH_STEP, costs)?
        } else {
            refine::confirm(&nodes, &ends, known, step, effort.exact_passes, costs)?
        };
        memory::collect(plan.iter().map(|cut| cut.end))
    };
    let ends = search(histograms, 0, known)?;
    if effort.care == Care::Least {
        return Ok(ends);
    }
    match overstatement(histograms, &ends) {
        Some(discount) => search(histograms, discount, &ends),
        None => Ok(ends),
    }
}

/// If the estimate overstates these blocks' tables by much, returns by how much for each block. Cuts
/// then looked dearer than they are, and the search is worth repeating. That happens where most symbols
/// have the same codeword length, which makes a table far shorter than usual.
fn overstatement(histograms: &mut Histograms, ends: &[Node]) -> Option<Cost> {
    /// The excess counts only if it is over 300 bits for each block, and over 1/40 of the whole size.
    const NOTABLE: (Cost, Cost) = (300 * BIT, 40);
    const MOST: Cost = 800 * BIT;
    let count = ends.len() as Cost;
    let estimate: Cost = search::blocks(ends).map(|(from, to)| histograms.estimate(from, to)).sum();
    if count * MOST * NOTABLE.1 < estimate {
        return None;
    }
    let excess: Cost =
        search::blocks(ends).map(|(from, to)| histograms.block(from, to).overstatement()).sum();
    (excess > count * NOTABLE.0 && excess * NOTABLE.1 > estimate).then(|| MOST.min(excess / count))
}

/// The bits that a coded block takes under any codes: its type, and the matches' extra bits.
fn uncoded_bits(counts: &Counts) -> u64 {
    BLOCK_TYPE_BITS + huffman::coded_bits(counts, &EXTRA_BITS[..SYMBOLS])
}

/// Whether codes of its own may make a block shorter than the fixed codes do. This takes a fraction
/// of the time that building them would, and most flushed messages need no more.
pub fn may_be_dynamic(counts: &Counts) -> bool {
    let total = |counts: &[u32]| counts.iter().sum();
    let (tokens, matches) = (total(&counts[..DISTANCES]), total(&counts[DISTANCES..]));
    let own = cost::dynamic_bits(&[0; SYMBOLS], counts, tokens, matches);
    // The estimate can be too high by about 20 bits and 3%.
    uncoded_bits(counts) as f32 + own < 20.0 + 1.03 * Coding::fixed(counts).bits as f32
}

/// A block under the fixed codes or under its own, whichever is shorter.
#[derive(Clone)]
pub struct Coding {
    /// `None` for the fixed codes.
    pub codes: Option<Codes>,
    pub bits: u64,
}

impl Coding {
    pub fn new(counts: &Counts, smoothing: Smoothing) -> Result<Self> {
        let fixed = huffman::coded_bits(counts, &FIXED_LENGTHS);
        let own = (fixed > LEAST_DYNAMIC_BITS).then(|| Codes::smoothed(counts, smoothing, fixed));
        Ok(Self::shorter(counts, own.transpose()?, fixed))
    }

    /// With no smoothing, and so with no allocation.
    pub fn plain(counts: &Counts) -> Self {
        let fixed = huffman::coded_bits(counts, &FIXED_LENGTHS);
        Self::shorter(counts, (fixed > LEAST_DYNAMIC_BITS).then(|| Codes::plain(counts)), fixed)
    }

    fn shorter(counts: &Counts, own: Option<Codes>, fixed: u64) -> Self {
        let codes = own.filter(|codes| codes.bits < fixed);
        Self {
            bits: uncoded_bits(counts) + codes.as_ref().map_or(fixed, |codes| codes.bits),
            codes,
        }
    }

    pub fn fixed(counts: &Counts) -> Self {
        Self {
            codes: None,
            bits: uncoded_bits(counts) + huffman::coded_bits(counts, &FIXED_LENGTHS),
        }
    }

    /// For a sample of a block, which pays for only a share of its table.
    pub fn bits_with_table_share(&self, share: f64) -> f64 {
        // Converting a `u64` to a float takes a branch. The compiler may run it before checking for
        // `None`, and valgrind then reports a branch on undefined memory. The narrower types avoid
        // that.
        let table = self.codes.as_ref().map_or(0, |codes| codes.header.bits as u16);
        f64::from(self.bits as u32) - (1.0 - share) * f64::from(table)
    }

    /// Whether `bytes` bytes are shorter stored, wherever in a byte the block starts.
    pub fn loses_to_storing(&self, bytes: usize) -> bool {
        stored_bits(bytes) < self.bits
    }

    pub fn write(&self, tokens: &[Token], place: Place, out: &mut BitString) -> Result<()> {
        writer::coded(out.append(self.bits as usize)?, tokens, self.codes.as_ref(), place);
        Ok(())
    }
}
