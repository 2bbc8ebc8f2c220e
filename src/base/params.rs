//! Models, parameters, their bounds, and how they combine.

use crate::base::error::{Error, Result};

/// How a block is priced. In the formulas n is the block's length, s its number of distinct
/// symbols (at order k: of distinct (k+1)-grams) and H its empirical entropy of that order.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// A static Huffman coder: n H + s log2(s) + n bits.
    Huffman = 0,
    /// A static arithmetic coder: n H + s log2(n) bits.
    Arithmetic = 1,
    /// An adaptive coder: log2(n!) less log2(count!) for each symbol, summed over contexts. This
    /// leaves out the cost of learning the counts, for which `BLOCK_OVERHEAD` stands.
    Adaptive = 2,
    /// LZ77 tokens in a stored, fixed or dynamic deflate block, table included.
    Deflate = 3,
    /// One libbz2 block, which never exceeds libbz2's limit.
    Bzip2 = 4,
    /// A group of pages: the `ARITHMETIC` cost of their Burrows-Wheeler and move-to-front
    /// transform. Without marks, a page ends every `GRANULARITY` bytes.
    BwtPages = 5,
    /// Any compressor, priced by its cost callback, its measure callback or both.
    Host = 6,
    /// An LZ77 compressor that starts each block afresh, as in zstd's frames and xz's blocks: the
    /// bytes that are new within the block, counted on a sample of its n-grams.
    Lz = 7,
}

/// A setting. Lengths count bytes, or else the symbols or items that are fed. Each model and each
/// kind of handle checks a setting's bounds even if it has no use for it, and then ignores it. Only
/// `optpart_stream_set` refuses those.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Param {
    /// The search's epsilon in millionths: 100000 is 0.1. Smaller is slower and closer to the
    /// optimum. For the partitioner and a planner's cost callback, where 0 gives the optimum itself, and
    /// from 1000 up for `HUFFMAN`, `ARITHMETIC`, `ADAPTIVE` and `BWT_PAGES`.
    EpsilonPpm = 0,
    /// Symbols of context, for `HUFFMAN`, `ARITHMETIC` and `ADAPTIVE`.
    Order = 1,
    /// The shortest block. A block is shorter only at a flush, at the end, or where marks or the
    /// host's limits leave no choice.
    MinBlock = 2,
    /// The longest block; never more than half of `LOOKAHEAD`. With `BZIP2` it also caps the
    /// length after bzip2's first run-length step.
    MaxBlock = 3,
    /// Cuts fall on multiples of this offset; 1 allows a cut anywhere. Marks and tokens replace it.
    Granularity = 4,
    /// Bits added to the model's price of every block. Measured sizes are taken as they are.
    /// For `LZ`, unless set, it grows with `MAX_BLOCK`.
    BlockOverhead = 5,
    /// The most input held back undecided. Unless set, it grows to four times `MAX_BLOCK`.
    Lookahead = 6,
    /// 1 to 9: how hard the partitioner, `DEFLATE`, `BZIP2`, `HOST`, recut, the encoder and ordering
    /// search, and how much is measured.
    Effort = 7,
    /// Threads to measure and estimate on, the caller's included. The cuts do not depend on it.
    Threads = 8,
    /// The most tokens that the host puts in one block, for `DEFLATE`: 16383 for zlib, 32767 for
    /// zlib at memLevel 9 and for GNU gzip.
    MaxTokens = 9,
    /// libbz2's block size, 1 to 9, for `BZIP2`.
    Bzip2Level = 10,
    /// How much input before a span the measure callback may read.
    History = 11,
    /// 1 lets recut and shrink drop flush points. That gains a little, but a file that was
    /// rsyncable, or that could be decoded from the middle, no longer is.
    DropFlushes = 12,
    /// 1 to 12: how hard the deflate encoder works. Levels to 9 stand for gzip's.
    Level = 13,
    /// What the encoder writes around the deflate stream: 0 nothing, 1 zlib's framing, 2 gzip's.
    Framing = 14,
    /// 8 to 15: the encoder's matches reach back at most 2 to this power.
    WindowBits = 15,
    /// For ordering: how many bytes the compressor remembers. Unless set, it is deflate's window, a
    /// block of `BZIP2_LEVEL`, or for `LZ` 2 MiB.
    Window = 16,
    /// For shrinking: 0 finds new matches. More keeps them, and recuts each stream up to this many
    /// times. 1 is the quickest and has no limit on expansion, but a second run may gain a little.
    RecutPasses = 17,
    /// For shrinking: 1 goes ahead where something unknown, such as a gzip comment or data around a
    /// zip, only may depend on the file's bytes. What is known to depend on them is still refused.
    Force = 18,
    /// For shrinking a zip: 1 drops data descriptors, and gives each entry the shorter of stored and
    /// deflated, except those that a reader needs stored.
    Repack = 19,
    /// What the encoder keeps to: 0 the whole format, 1 stored blocks, 2 literals, 3 runs, 4 the fixed
    /// codes.
    Strategy = 20,
    /// How cuts are sought under a cost: 0 bounded, 1 fast, 2 exact. For the partitioner, a
    /// planner's cost callback, `HUFFMAN`, `ARITHMETIC`, `ADAPTIVE` and `BWT_PAGES`.
    Method = 21,
    /// How long the host's blocks are without a plan, if that is less than `MAX_BLOCK`. With a measure
    /// callback, the plan is then never larger than blocks of this length.
    UsualBlock = 22,
}

/// How to search for cuts under a cost: the values of the `METHOD` parameter.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Within 1 + epsilon of the best plan, for a cost that never falls as a block grows at either
    /// end. In practice it is far closer. A model, unlike a host's cost, has no bound with `MIN_BLOCK`.
    Bounded = 0,
    /// The quickest, with no bound. `EFFORT` trades its time for size.
    Fast = 1,
    /// The best plan for any cost, in time proportional to the count times `MAX_BLOCK`.
    Exact = 2,
}

impl Method {
    pub(crate) const ALL: [Self; 3] = [Self::Bounded, Self::Fast, Self::Exact];
}

/// The values that a parameter takes.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The lowest value allowed.
    pub min: i64,
    /// The highest value allowed.
    pub max: i64,
    /// The value of a new planner.
    pub initial: i64,
}

const MIB: i64 = 1 << 20;

/// In bits: a header, and statistics that have to be learnt again. Longer blocks have more to forget.
pub(crate) fn lz_overhead(max_block: i64) -> i64 {
    (max_block / 64).clamp(2048, 1 << 16)
}

impl Model {
    pub(crate) const ALL: [Self; 8] = [
        Self::Huffman,
        Self::Arithmetic,
        Self::Adaptive,
        Self::Deflate,
        Self::Bzip2,
        Self::BwtPages,
        Self::Host,
        Self::Lz,
    ];
}

impl Param {
    pub(crate) const ALL: [Self; 23] = [
        Self::EpsilonPpm,
        Self::Order,
        Self::MinBlock,
        Self::MaxBlock,
        Self::Granularity,
        Self::BlockOverhead,
        Self::Lookahead,
        Self::Effort,
        Self::Threads,
        Self::MaxTokens,
        Self::Bzip2Level,
        Self::History,
        Self::DropFlushes,
        Self::Level,
        Self::Framing,
        Self::WindowBits,
        Self::Window,
        Self::RecutPasses,
        Self::Force,
        Self::Repack,
        Self::Strategy,
        Self::Method,
        Self::UsualBlock,
    ];

    /// The parameter's bounds and its default for `model`.
    pub fn bounds(self, model: Model) -> Bounds {
        let (min, max, initial) = match (self, model) {
            (Self::EpsilonPpm, Model::Host) => (0, 10_000_000, 300_000),
            (Self::EpsilonPpm, _) => (1000, 10_000_000, 300_000),
            (Self::Order, _) => (0, 16, 0),
            (Self::MinBlock, _) => (1, 256 * MIB, 1),
            // Runs shrink 51-fold before libbz2 counts them, so its blocks reach 46 MB.
            (Self::MaxBlock | Self::UsualBlock, Model::Bzip2) => (1, 256 * MIB, 44 * MIB),
            (Self::MaxBlock | Self::UsualBlock, _) => (1, 256 * MIB, MIB),
            (Self::Granularity, Model::BwtPages) => (1, 256 * MIB, 65536),
            (Self::Granularity, _) => (1, 256 * MIB, 1),
            // A length, the last word of the code, and a bit for each byte value to say if it occurs.
            (Self::BlockOverhead, Model::Huffman | Model::Arithmetic | Model::BwtPages) => {
                (0, 1 << 24, 32 + 32 + 256)
            }
            // About what learning the counts of 256 symbols costs.
            (Self::BlockOverhead, Model::Adaptive) => (0, 1 << 24, 2048),
            (Self::BlockOverhead, Model::Lz) => (0, 1 << 24, lz_overhead(MIB)),
            (Self::BlockOverhead, _) => (0, 1 << 24, 0),
            (Self::Lookahead, Model::Bzip2) => (2, 1024 * MIB, 96 * MIB),
            (Self::Lookahead, _) => (2, 1024 * MIB, 8 * MIB),
            (Self::Effort, _) => (1, 9, 5),
            (Self::Threads, _) => (1, 256, 1),
            (Self::MaxTokens, _) => (16, MIB, 16383),
            (Self::Bzip2Level, _) => (1, 9, 9),
            (Self::History, _) => (0, 256 * MIB, 32768),
            (Self::DropFlushes | Self::Force | Self::Repack, _) => (0, 1, 0),
            (Self::Level, _) => (1, 12, 6),
            (Self::Framing | Self::Method, _) => (0, 2, 0),
            (Self::Strategy, _) => (0, 4, 0),
            (Self::WindowBits, _) => (8, 15, 15),
            (Self::RecutPasses, _) => (0, 100, 0),
            (Self::Window, Model::Deflate) => (256, 4096 * MIB, 32768),
            (Self::Window, Model::Bzip2) => (256, 4096 * MIB, 900_000),
            (Self::Window, _) => (256, 4096 * MIB, 2 * MIB),
        };
        Bounds { min, max, initial }
    }

    /// Every handle refuses a value out of bounds, even of a parameter that it has no use for.
    pub(crate) fn check(self, model: Model, value: i64) -> Result<()> {
        let Bounds { min, max, .. } = self.bounds(model);
        if (min..=max).contains(&value) { Ok(()) } else { Err(Error::Range) }
    }

    /// The default, for a parameter that is a count and the same for every model.
    pub(crate) fn initial(self) -> usize {
        self.bounds(Model::Deflate).initial as usize
    }
}
