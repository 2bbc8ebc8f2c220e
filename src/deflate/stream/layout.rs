//! How much memory a stream has, and how much input and output fit in it.

use crate::base::error::{Error, Result};
use crate::deflate::format::MAX_MATCH;

/// What zlib allocates for its state, beside its buffers, rounded down to a multiple of 512. The
/// rounding is for nginx: its allocator takes any other size to be a request for zlib's state alone,
/// and returns only 8 KiB.
const ZLIB_STATE: usize = 5632;
/// The bytes of that which go to our `State` and to the zlib layer's own. The rest goes to the arena.
const OWN_STATE: usize = 512;
/// A sixth of the memory beyond the window is kept free of input.
const SPARE_SHARE: usize = 6;
/// With several threads, this many chunks are gathered for each before any is encoded. The others then have
/// work while one thread is on a slow chunk.
const CHUNKS_PER_THREAD: usize = 4;
/// With a window of 512 bytes, matches reach back only 250, as zlib's do. Servers rely on that: zlib has no
/// window of 256 bytes, so they use 512 when a client allows only 256.
const SMALLEST_REACH: (usize, usize) = (512, 250);

/// The sizes of an arena and of its parts, all in bytes.
#[derive(Clone, Copy)]
pub struct Layout {
    /// The length of the whole arena, which is an even number.
    pub length: usize,
    /// The most history that is kept.
    pub window: usize,
    /// The farthest distance that a match may have.
    pub reach: usize,
    /// Input is encoded this much at a time, however many threads there are.
    pub chunk: usize,
    /// The most input that can wait to be encoded. It is a whole number of chunks.
    pub capacity: usize,
    /// The bytes that are still free when `capacity` bytes of input are waiting. They hold a block that is
    /// held back, or the greedy parser's tables.
    pub spare: usize,
    /// An upper bound on how much longer the output can be than its input.
    pub slack: usize,
    /// Where the hash chains for flushed messages start. They run to the arena's end.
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
        // A chunk is a multiple of the longest match, so that a long run needs no short match at its end.
        let chunk = (beyond_window - spare - slack) / MAX_MATCH * MAX_MATCH;
        let more = if threads > 1 { (threads * CHUNKS_PER_THREAD - 1) * chunk } else { 0 };
        let length = for_one_thread + more + growth(more);
        // The chains leave room for the window, and as much again for a message and its output.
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

/// An upper bound on the bytes of stored blocks' headers for this much input. It is an even number.
fn growth(length: usize) -> usize {
    length / 1024 * 2
}
