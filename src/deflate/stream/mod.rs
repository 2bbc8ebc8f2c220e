//! A deflate stream that is driven as zlib's is, and keeps zlib's contract on memory.
//!
//! Between calls it holds only a [`State`] and one block of bytes, the *arena*. Together they are no larger
//! than what zlib takes. A call *borrows* the encoder's tables: it allocates them, and frees them before it
//! returns. If that fails, it encodes in the arena itself, less well, so no call fails for want of memory.
//!
//! The *content* is the input that has been taken but not yet encoded. The *history* is the input before
//! that, as far as a match can reach, and the *text* is both together. An encoded block may be *held*: kept
//! from the host, so that it can still be joined to the next block.

mod arena;
mod borrowing;
mod greedy;
mod in_place;
mod layout;
mod owned;
mod state;

use crate::deflate::encode::Settings;
pub use layout::Layout;
pub use owned::Stream;
pub use state::{FlushMode, Host, State, StreamStat};

/// What follows the content that is being encoded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    /// More input, with no flush before it.
    Input,
    /// A flush, which ends the block and may add an empty one as its marker.
    Marker,
    /// The stream's end.
    Nothing,
}

/// How to encode the content, which must not be empty.
struct Job<'a> {
    settings: &'a Settings,
    sequel: Sequel,
    /// Whether the content is a *message*: all the input between two flushes, and short beside the history.
    /// Hashing the history again for each message would take most of the time, so the hash chains are then
    /// kept in the arena.
    is_message: bool,
}
