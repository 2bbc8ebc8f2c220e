//! The parameters of all of liboptpart, with their bounds and defaults. Each handle checks a value
//! against these even if it has no use for the parameter, so the partitioner needs the whole list.

use crate::error::{Error, Result};

/// What a planner takes a block to cost. In the formulas n is the block's length, s its number of
/// distinct symbols (at order k: of distinct (k+1)-grams) and H its empirical entropy of that order.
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
    /// Any compressor. The host gives the costs, through a cost callback, a measure callback or both.
    Host = 6,
    /// An LZ77 compressor that starts each block afresh, as in zstd's frames and xz's blocks: the
    /// bytes that are new within the block, counted on a sample of its n-grams.
    Lz = 7,
}

/// A setting of a handle. A handle refuses a value that is out of range, and ignores a parameter that it
/// does not use. Only `optpart_stream_set` refuses such a parameter instead.
///
/// | parameter      | unit       | range               | default     | used by                               |
/// |----------------|------------|---------------------|-------------|---------------------------------------|
/// | EPSILON_PPM    | millionths | 0 to 10,000,000     | 300,000     | partitioner, HOST                     |
/// |                |            | 1,000 to 10,000,000 | 300,000     | entropy, BWT_PAGES                    |
/// | METHOD         |            | 0 to 2              | 0           | partitioner, HOST, entropy, BWT_PAGES |
/// | EFFORT         |            | 1 to 9              | 5           | all                                   |
/// | MIN_BLOCK      | items      | 1 to 256 Mi         | 1           | partitioner, planner                  |
/// | MAX_BLOCK      | items      | 1 to NO_LIMIT       | NO_LIMIT    | partitioner                           |
/// |                |            | 1 to 256 Mi         | 1 Mi        | planner                               |
/// |                |            | 1 to 256 Mi         | 44 Mi       | BZIP2                                 |
/// | GRANULARITY    | items      | 1 to 256 Mi         | 1           | partitioner, planner                  |
/// |                |            | 1 to 256 Mi         | 64 Ki       | BWT_PAGES                             |
/// | USUAL_BLOCK    | items      | 1 to 256 Mi         | MAX_BLOCK   | planner                               |
/// | BLOCK_OVERHEAD | bits       | 0 to 16 Mi          | 0           | DEFLATE, BZIP2, HOST                  |
/// |                |            | 0 to 16 Mi          | 320         | HUFFMAN, ARITHMETIC, BWT_PAGES        |
/// |                |            | 0 to 16 Mi          | 2,048       | ADAPTIVE                              |
/// |                |            | 0 to 16 Mi          | 16 Ki       | LZ                                    |
/// | LOOKAHEAD      | items      | 2 to 1 Gi           | 8 Mi        | planner                               |
/// |                |            | 2 to 1 Gi           | 96 Mi       | BZIP2                                 |
/// | HISTORY        | bytes      | 0 to 256 Mi         | 32 Ki       | planner                               |
/// | ORDER          | symbols    | 0 to 16             | 0           | entropy                               |
/// | MAX_TOKENS     | tokens     | 16 to 1 Mi          | 16,383      | DEFLATE                               |
/// | BZIP2_LEVEL    | 100 kB     | 1 to 9              | 9           | BZIP2, orderer                        |
/// | THREADS        | threads    | 1 to 256            | 1           | all but partitioner and stream        |
/// | WINDOW         | bytes      | 256 to 4 Gi         | the model's | orderer                               |
/// | LEVEL          |            | 1 to 12             | 6           | encoder, stream                       |
/// |                |            | 1 to 12             | 12          | shrinker                              |
/// | STRATEGY       |            | 0 to 4              | 0           | encoder, stream                       |
/// | FRAMING        |            | 0 to 2              | 0           | encoder                               |
/// | WINDOW_BITS    |            | 8 to 15             | 15          | encoder                               |
/// | DROP_FLUSHES   |            | 0 to 1              | 0           | recutter, shrinker                    |
/// | RECUT_PASSES   | passes     | 0 to 100            | 0           | shrinker                              |
/// | FORCE          |            | 0 to 1              | 0           | shrinker                              |
/// | REPACK         |            | 0 to 1              | 0           | shrinker                              |
/// | DEFERRED_CLEAR |            | 0 to 1              | 0           | shrinker                              |
///
/// A name in capitals under "used by" is a planner with that model, and overrides a row for all planners.
/// "entropy" is `HUFFMAN`, `ARITHMETIC` and `ADAPTIVE`. A planner's items are the bytes or symbols that
/// it is fed. Ki, Mi and Gi are powers of 1,024.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Param {
    /// The epsilon of `BOUNDED`: 100,000 is 0.1. Smaller is slower, and 0 gives the optimum.
    EpsilonPpm = 0,
    /// How many symbols of context an entropy model uses.
    Order = 1,
    /// The shortest block. A block is shorter only at a flush, at the end, or where marks or the
    /// host's limits leave no choice.
    MinBlock = 2,
    /// The longest block. A planner's is never more than half of `LOOKAHEAD`, and with `BZIP2` it also
    /// caps the length after bzip2's first run-length step.
    MaxBlock = 3,
    /// Cuts fall on multiples of this offset; 1 allows a cut anywhere. Marks and tokens replace it.
    Granularity = 4,
    /// What a planner adds to every block's cost, but not to a measured size. For `LZ`, unless set, it is
    /// a 64th of `MAX_BLOCK`, from 2,048 to 65,536. The partitioner adds nothing to a cost.
    BlockOverhead = 5,
    /// The most input held back undecided. Unless set, it grows to four times `MAX_BLOCK`.
    Lookahead = 6,
    /// How hard to search, and how much to measure.
    Effort = 7,
    /// How many threads work, the caller's included. The result does not depend on it.
    Threads = 8,
    /// The most tokens that the host puts in one block, for `DEFLATE`: 16383 for zlib, 32767 for
    /// zlib at memLevel 9 and for GNU gzip.
    MaxTokens = 9,
    /// libbz2's block size.
    Bzip2Level = 10,
    /// How much input before a span the measure callback may read.
    History = 11,
    /// 1 lets recut and shrink drop flush points. That gains a little, but a file that was
    /// rsyncable, or that could be decoded from the middle, no longer is.
    DropFlushes = 12,
    /// How hard the deflate encoder works. Levels to 9 stand for gzip's.
    Level = 13,
    /// What the encoder writes around the deflate stream: 0 nothing, 1 zlib's framing, 2 gzip's.
    Framing = 14,
    /// The encoder's matches reach back at most 2 to this power.
    WindowBits = 15,
    /// For ordering: how many bytes the compressor remembers. Unless set, it is deflate's window, a
    /// block of `BZIP2_LEVEL`, or for `LZ` 2 MiB.
    Window = 16,
    /// For shrinking: 0 finds new matches. More keeps them, and recuts each stream up to this many
    /// times. 1 is the quickest and has no limit on expansion, but a second run may gain a little.
    /// In a GIF, more than 0 chooses only the clear codes.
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
    /// How cuts are sought under a cost: 0 bounded, 1 fast, 2 exact.
    Method = 21,
    /// How long the host's present blocks are, if that is less than `MAX_BLOCK`. With a measure
    /// callback, the plan is then never larger than blocks of this length.
    UsualBlock = 22,
    /// For shrinking a GIF: 1 lets it keep a full LZW table in use even if the file does not yet. That is
    /// legal and gains the most, but some decoders fail on it.
    DeferredClear = 23,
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
    #[doc(hidden)]
    pub const ALL: [Self; 3] = [Self::Bounded, Self::Fast, Self::Exact];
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

/// The default `BLOCK_OVERHEAD` of the `LZ` model, in bits. It stands for a header, and for the statistics
/// that a compressor has to learn again after a cut. It has more of those if blocks are longer.
pub fn lz_overhead(max_block: i64) -> i64 {
    (max_block / 64).clamp(2048, 1 << 16)
}

impl Model {
    #[doc(hidden)]
    pub const ALL: [Self; 8] = [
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
    #[doc(hidden)]
    pub const ALL: [Self; 24] = [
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
        Self::DeferredClear,
    ];

    /// The parameter's bounds and its default, for a planner with this model.
    pub fn bounds(self, model: Model) -> Bounds {
        let (min, max, initial) = match (self, model) {
            (Self::EpsilonPpm, Model::Host) => (0, 10_000_000, 300_000),
            (Self::EpsilonPpm, _) => (1000, 10_000_000, 300_000),
            (Self::Order, _) => (0, 16, 0),
            (Self::MinBlock, _) => (1, 256 * MIB, 1),
            // libbz2 shortens runs up to 51-fold before it applies its limit, so a block can hold 46 MB.
            (Self::MaxBlock | Self::UsualBlock, Model::Bzip2) => (1, 256 * MIB, 44 * MIB),
            (Self::MaxBlock | Self::UsualBlock, _) => (1, 256 * MIB, MIB),
            (Self::Granularity, Model::BwtPages) => (1, 256 * MIB, 65536),
            (Self::Granularity, _) => (1, 256 * MIB, 1),
            // The block's length, the coder's last word, and a bit for each byte value to say if it occurs.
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
            (Self::DropFlushes | Self::Force | Self::Repack | Self::DeferredClear, _) => (0, 1, 0),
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

    /// Fails if the value is out of bounds.
    #[doc(hidden)]
    pub fn check(self, model: Model, value: i64) -> Result<()> {
        let Bounds { min, max, .. } = self.bounds(model);
        if (min..=max).contains(&value) { Ok(()) } else { Err(Error::Range) }
    }

    /// The default, for a parameter that is a count and the same for every model.
    #[doc(hidden)]
    #[inline]
    pub fn initial(self) -> usize {
        self.bounds(Model::Deflate).initial as usize
    }
}
