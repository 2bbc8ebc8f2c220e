//! How much memory a stream has, and how much input and output fit in it.

use crate::base::error::{Error, Result};
use crate::deflate::format::MAX_MATCH;

/// What zlib allocates for its state, beside its buffers, rounded down to a multiple of 512. The
/// rounding is for nginx: its allocator takes any other size to be a request for zlib's state alone,
/// and returns only 8 KiB.
const ZLIB_STATE: usize = 5632;
/// The part of that which is left for our own state, and for that of the layer with zlib's API.
const OWN_STATE: usize = 512;
/// A sixth of the memory beyond the window is kept free of input.
const SPARE_SHARE: usize = 6;
/// Chunks gathered for each of several threads, so that a slow one holds the rest up less.
const CHUNKS_PER_THREAD: usize = 4;
/// With a window of 512 bytes, matches reach back only 250. zlib's distances stop 262 short of its
/// window, and it has no window of 256 bytes. So servers that are asked for 256 use 512, and rely on
/// that.
const SMALLEST_REACH: (usize, usize) = (512, 250);

/// All in bytes.
#[derive(Clone, Copy)]
pub struct Layout {
    /// The whole arena. It is even.
    pub length: usize,
    /// The history that is kept, and the farthest distance that is used.
    pub window: usize,
    pub reach: usize,
    /// Input is encoded this much at a time, however many threads there are.
    pub chunk: usize,
    /// The most input that waits: a whole number of chunks.
    pub capacity: usize,
    /// What is free when that much waits. It takes a block that is held back, or the tables of the
    /// parser that borrows nothing.
    pub spare: usize,
    /// An upper bound on how much longer the output can be than its input.
    pub slack: usize,
    /// Where the hash chains for flushed messages start. They run to the end.
    pub chains: usize,
}

impl Layout {
    pub fn new(window_bits: usize, memory_level: usize, threads: usize) -> Result<Self> {
        if !(9..=15).contains(&window_bits) || !(1..=9).contains(&memory_level) {
            return Err(Error::Range);
        }
        let window = 1 << window_bits;
        let for_one_thread = 4 * window + (512 << memory_level) + ZLIB_STATE - OWN_STATE;
        let beyond_window = for_one_thread - window;
        let (spare, slack) = (beyond_window / SPARE_SHARE, 64 + growth(beyond_window));
        // A long run then fills a chunk with whole matches.
        let chunk = (beyond_window - spare - slack) / MAX_MATCH * MAX_MATCH;
        let more = if threads > 1 { (threads * CHUNKS_PER_THREAD - 1) * chunk } else { 0 };
        let length = for_one_thread + more + growth(more);
        // A message needs room for itself, its output and the window.
        let for_chains = for_one_thread - 2 * (window + slack);
        Ok(Self {
            length,
            window,
            reach: if window == SMALLEST_REACH.0 { SMALLEST_REACH.1 } else { window },
            chunk,
            capacity: chunk + more,
            spare,
            slack: slack + growth(more),
            chains: length - for_chains,
        })
    }
}

/// More than the headers of the stored blocks that this much input can turn into. It is even.
fn growth(length: usize) -> usize {
    length / 1024 * 2
}
