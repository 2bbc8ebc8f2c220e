//! The types and constants that only C uses.

use crate::deflate::format::Token;
use crate::planner::host::Block;
use crate::planner::view::Span;
pub use optpart_partition_c::boundary::optpart_status;
use std::ffi::{c_int, c_void};

/// A figure about the stream so far. Lengths count bytes, or symbols when symbols are fed.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum optpart_stat {
    /// Input fed.
    Input = 0,
    /// Input emitted in blocks.
    Emitted = 1,
    /// Blocks emitted.
    Blocks = 2,
    /// The sum of the emitted blocks' `cost_bits`.
    PredictedBits = 3,
    /// Calls of the measure callback.
    MeasureCalls = 4,
    /// The sum of the lengths handed to the measure callback.
    MeasureBytes = 5,
    /// Times that the lookahead filled while several plans were still in the running.
    ForcedCuts = 6,
    /// 1 once the cost callback has been seen to be far from monotone, as for
    /// `OPTPART_PARTITION_STAT_NOT_MONOTONE`. Within the limits given there, every block that was not
    /// emitted by then is priced. The one on a whole list applies only to a stream's last part.
    NotMonotone = 7,
}

/// A figure about a recutter's output so far.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum optpart_recut_stat {
    /// Bits of deflate that the output stands for, less those that coded a joined stream's overlap.
    InputBits = 0,
    /// Bits written.
    OutputBits = 1,
    /// Bytes that the written blocks decode to.
    ContentBytes = 2,
    /// Blocks written.
    Blocks = 3,
}

/// A figure about an encoder's stream so far.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum optpart_deflate_stat {
    /// Bytes fed.
    Input = 0,
    /// Bytes written, with the header and the trailer.
    Output = 1,
    /// Blocks written.
    Blocks = 2,
    /// Bits that the same tokens would take in blocks of 32,768, to compare the planned ones with.
    UnplannedBits = 3,
    /// Bits that wait for the rest of their byte: 0 to 7.
    PendingBits = 4,
    /// Bits in use in the byte that the latest flush point or the stream's end padded: 1 to 8, or 0
    /// before either.
    LastByteBits = 5,
}

/// A figure about an orderer's items.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum optpart_order_stat {
    /// Items ended.
    Items = 0,
    /// Bytes fed.
    Input = 1,
    /// After finishing: about how many bytes are new to the compressor in the given order.
    GivenCost = 2,
    /// The same in the order returned. Compressed sizes go roughly with these two.
    OrderedCost = 3,
}

/// A figure about the last file shrunk.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum optpart_shrink_stat {
    /// Bytes written.
    Output = 0,
    /// Deflate streams in the file, or a GIF's frames.
    Streams = 1,
}

/// A stretch of input whose size as one block the planner wants to know. Its pointers last until
/// the callback returns. Later releases may add fields at the end.
#[repr(C)]
pub struct optpart_span {
    /// The span's bytes; NULL when symbols are fed, or items only counted.
    pub data: *const u8,
    /// The number of bytes, symbols or items.
    pub length: usize,
    /// How many bytes before `data` may be read too, for hosts whose window survives a cut.
    pub history: usize,
    /// Where the span starts in the stream.
    pub offset: u64,
    /// Below `THREADS`. No two concurrent calls share a worker, so it can index scratch space.
    pub worker: usize,
    /// The span's symbols when symbols are fed, or else NULL.
    pub symbols: *const u32,
    /// The span's tokens when tokens are fed, or else NULL.
    pub tokens: *const Token,
    /// The number of `tokens`.
    pub token_count: usize,
}

/// One block of the plan. Its pointers last until the callback returns. Later releases may add
/// fields at the end.
#[repr(C)]
pub struct optpart_block {
    /// The block's bytes; NULL when symbols are fed, or items only counted.
    pub data: *const u8,
    /// The number of bytes, symbols or items. It is 0 only for a last block.
    pub length: usize,
    /// Where the block starts in the stream.
    pub offset: u64,
    /// The measured size if there is a measure callback, or else the block's cost.
    pub cost_bits: u64,
    /// 1 for the stream's final block, or else 0.
    pub last: c_int,
    /// The block's symbols when symbols are fed, or else NULL.
    pub symbols: *const u32,
    /// The block's tokens when tokens are fed, or else NULL.
    pub tokens: *const Token,
    /// The number of `tokens`.
    pub token_count: usize,
}

/// Returns the size in bits of `span` as one block, or `OPTPART_DOES_NOT_FIT`. A negative value
/// stops the plan. Sizes that add up to 2^60 - 1 within one `LOOKAHEAD` give `OPTPART_ERROR_OVERFLOW`.
/// As a measure callback it is asked for no span twice, and with `THREADS` above 1 calls are
/// concurrent.
pub type optpart_measure_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, span: *const optpart_span) -> i64>;

/// Takes one block. Blocks come in order, on the caller's thread. Nonzero stops the plan.
pub type optpart_emit_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, block: *const optpart_block) -> c_int>;

/// Hears, on the caller's thread, how much input has been fed and emitted. Nonzero cancels the plan.
pub type optpart_progress_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, fed: u64, emitted: u64) -> c_int>;

/// Hears, on the caller's thread, how much of how much work is done. Nonzero cancels it.
pub type optpart_work_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, done: u64, total: u64) -> c_int>;

/// Returns the compressed size of all `count` items when they stand in this order, in any unit. A
/// negative value stops the work. With `THREADS` above 1, two calls may run at once.
pub type optpart_order_measure_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, order: *const usize, count: usize) -> i64>;

/// Fills `data` with the `length` bytes at `offset`, all of which are within the file. Nonzero stops
/// the work. With `THREADS` above 1 it is called from any thread, but never twice at once.
pub type optpart_read_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, offset: u64, data: *mut u8, length: usize) -> c_int,
>;

/// Takes the next bytes of output, on the caller's thread. Nonzero stops the work.
pub type optpart_write_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, data: *const u8, length: usize) -> c_int>;

fn or_null<T>(values: &[T]) -> *const T {
    if values.is_empty() { std::ptr::null() } else { values.as_ptr() }
}

impl From<&Span<'_>> for optpart_span {
    fn from(span: &Span) -> Self {
        Self {
            // Derived from the whole slice, since C reads the history through it too.
            data: or_null(span.both).wrapping_add(span.history.len()),
            length: span.length,
            history: span.history.len(),
            offset: span.offset,
            worker: span.worker,
            symbols: or_null(span.symbols),
            tokens: or_null(span.tokens),
            token_count: span.tokens.len(),
        }
    }
}

impl From<&Block<'_>> for optpart_block {
    fn from(block: &Block) -> Self {
        Self {
            // An empty block still has a pointer that memcpy and zlib accept.
            data: if block.length == 0 { c"".as_ptr().cast() } else { or_null(block.data) },
            length: block.length,
            offset: block.offset,
            cost_bits: block.cost_bits,
            last: block.last.into(),
            symbols: or_null(block.symbols),
            tokens: or_null(block.tokens),
            token_count: block.tokens.len(),
        }
    }
}
