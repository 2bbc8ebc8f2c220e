//! What the saving is counted against: the same model's price for blocks that are each as long as
//! they can be, as a compressor without a planner would cut them.

use optpart::{Error, Method, Model, Param, Planner};

/// A price for each block so high that the planner uses no more of them than it must.
const PENALTY: i64 = 1 << 24;

pub struct Unplanned {
    planner: Planner<'static>,
    /// What the penalty adds to each block.
    surcharge: u64,
    bzip2: Option<Bzip2Block>,
    /// For models whose blocks have a fixed length. Flushing there spares the search.
    step: Option<u64>,
}

/// Counts a block's length as libbz2 does, after its first run-length step.
#[derive(Default)]
struct Bzip2Block {
    /// On the length after that step, and before it.
    limit: usize,
    longest: usize,
    length: usize,
    packed: usize,
    byte: u8,
    run: usize,
}

impl Bzip2Block {
    /// Takes a byte, and says whether it begins a new block.
    fn is_full_before(&mut self, byte: u8) -> bool {
        if byte != self.byte || self.run == 255 {
            self.packed += if self.run < 4 { self.run } else { 5 };
            (self.byte, self.run) = (byte, 0);
        }
        self.run += 1;
        let full = self.packed >= self.limit || self.length == self.longest;
        if full {
            (self.packed, self.length) = (0, 0);
        }
        self.length += 1;
        full
    }
}

impl Unplanned {
    pub fn new(model: Model, mut planner: Planner<'static>) -> Result<Self, Error> {
        let mut surcharge = 0;
        planner.set(Param::MinBlock, 1)?;
        let longest = planner.get(Param::MaxBlock).min(planner.get(Param::Lookahead) / 2);
        // These models' costs depend on the places where cuts may fall, so those stay as they are.
        if matches!(model, Model::Deflate | Model::Bzip2 | Model::Lz) {
            surcharge = (PENALTY - planner.get(Param::BlockOverhead)).max(0);
            planner.set(Param::BlockOverhead, planner.get(Param::BlockOverhead) + surcharge)?;
        } else {
            // With one block from each node there is nothing to search, and this method sets up the
            // least.
            planner.set(Param::Granularity, longest)?;
            planner.set(Param::Method, Method::Fast as i64)?;
        }
        let step = matches!(model, Model::Lz | Model::BwtPages).then_some(longest as u64);
        if matches!(model, Model::Huffman | Model::Arithmetic | Model::Adaptive) {
            // These cuts need no looking ahead, and a short lookahead takes the least memory.
            planner.set(Param::MaxBlock, longest)?;
            planner.set(Param::Lookahead, 2 * longest)?;
        }
        let limit = 100_000 * planner.get(Param::Bzip2Level) as usize - 19;
        let (limit, longest) = (limit.min(longest as usize), longest as usize);
        let bzip2 = (model == Model::Bzip2).then_some(Bzip2Block {
            limit,
            longest,
            ..Bzip2Block::default()
        });
        if bzip2.is_some() {
            planner.set(Param::Effort, 1)?;
        }
        planner.on_emit(|_| Ok(()))?;
        Ok(Self { planner, surcharge: surcharge as u64, bzip2, step })
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let cuts: Vec<usize> = match (&mut self.bzip2, self.step) {
            (Some(block), _) => {
                (0..bytes.len()).filter(|&at| block.is_full_before(bytes[at])).collect()
            }
            (_, Some(step)) => {
                let input = self.planner.stats().input;
                ((input.next_multiple_of(step) - input) as usize..bytes.len())
                    .step_by(step as usize)
                    .collect()
            }
            _ => Vec::new(),
        };
        let mut fed = 0;
        for cut in cuts {
            self.planner.feed(&bytes[fed..cut])?;
            self.planner.flush()?;
            fed = cut;
        }
        self.planner.feed(&bytes[fed..])
    }

    /// The number of blocks, and their bits.
    pub fn finish(&mut self) -> Result<(u64, u64), Error> {
        self.planner.finish()?;
        let stats = self.planner.stats();
        Ok((stats.blocks, stats.predicted_bits.saturating_sub(stats.blocks * self.surcharge)))
    }
}
