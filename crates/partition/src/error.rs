//! Why a call failed. All of liboptpart has this one list, as C has one enum.

use core::ffi::CStr;
use core::fmt;

/// Why a call failed. The numbers are stable; later releases may add more.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// A required pointer was NULL, a length was impossible, or the call does not suit the framing
    /// or the handle.
    Argument = 1,
    /// A number that was passed for an enum is not one of its values.
    UnknownEnum = 2,
    /// The value is outside the parameter's bounds.
    Range = 3,
    /// The limits on blocks allow no length, none of the lengths that were given, or not
    /// `USUAL_BLOCK`. Or a planner was given both lengths and a measure callback.
    Conflict = 4,
    /// The call is out of order: a setting after input, or input after the end.
    Sequence = 5,
    /// A callback that the call needs was not set.
    NoCallback = 6,
    /// The measure, cost, emit, read or write callback reported a failure.
    Callback = 7,
    /// The progress callback asked to stop.
    Cancelled = 8,
    /// The handle is already inside a call, as it is during any of its callbacks.
    Busy = 9,
    /// Memory ran out.
    Memory = 10,
    /// The model does not take this kind of input, or two kinds were mixed in one stream.
    InputKind = 11,
    /// A token is no deflate literal or match, or reaches back before the stream's start.
    Token = 12,
    /// A page, the input between two marks, is longer than the largest block.
    PageTooLarge = 13,
    /// `BWT_PAGES` got more than 65,535 pages within one lookahead.
    TooManyPages = 14,
    /// The measure or cost callback refused even the shortest block at some offset.
    NothingFits = 15,
    /// The input to recut is not valid deflate, or the file to shrink is damaged.
    Corrupt = 16,
    /// The input to recut or to shrink ends too soon.
    Truncated = 17,
    /// A bug in the library was caught.
    Internal = 18,
    /// The output does not fit in the buffer given, or in a stream's memory.
    NoRoom = 19,
    /// There are more items to order or to partition, or more rules, than the limit.
    TooMany = 20,
    /// The rules for an order go round in a circle.
    Circular = 21,
    /// The file to shrink is not zip, PNG, GIF, gzip or zlib.
    UnknownFormat = 22,
    /// The file to shrink is best left as it is.
    LeftAlone = 23,
    /// A temporary file could not be made, written or read.
    TemporaryFile = 24,
    /// The planner's model is not in this build. WebAssembly has no `BZIP2` and no `BWT_PAGES`.
    Unsupported = 25,
    /// The partitioner's plan, or a planner's within one lookahead, costs 2^60 - 1 or more.
    Overflow = 26,
    /// The present cuts do not rise to the list's end, or break a limit on blocks.
    PresentCuts = 27,
}

pub type Result<T> = core::result::Result<T, Error>;

impl Error {
    #[doc(hidden)]
    pub const MESSAGES: [(Self, &'static CStr); 27] = [
        (Self::Argument, c"a required pointer is NULL or a length is impossible"),
        (Self::UnknownEnum, c"unknown model, parameter or statistic"),
        (Self::Range, c"value is outside the parameter's bounds"),
        (
            Self::Conflict,
            c"minimum block, maximum block, granularity and lookahead leave no legal block length, not the usual one or none on the menu, or a planner has both a menu and a measure",
        ),
        (Self::Sequence, c"call is out of order"),
        (Self::NoCallback, c"a required callback is not set"),
        (Self::Callback, c"a callback reported a failure"),
        (Self::Cancelled, c"cancelled by the progress callback"),
        (Self::Busy, c"handle is already inside a call"),
        (Self::Memory, c"out of memory"),
        (Self::InputKind, c"the model or the stream does not take this kind of input"),
        (Self::Token, c"token is not a valid literal or match"),
        (Self::PageTooLarge, c"a page is longer than the maximum block"),
        (Self::TooManyPages, c"too many pages: at most 65535 fit in one lookahead"),
        (Self::NothingFits, c"the host refused even the shortest block"),
        (Self::Corrupt, c"corrupt deflate stream"),
        (Self::Truncated, c"truncated deflate stream"),
        (Self::Internal, c"internal error in liboptpart"),
        (Self::NoRoom, c"the output buffer is too small"),
        (Self::TooMany, c"too many: at most 2,000,000 items and 16,000,000 rules can be ordered, and 4,000,000,000 items partitioned"),
        (Self::Circular, c"the rules for the order go round in a circle"),
        (Self::UnknownFormat, c"not a zip, PNG, GIF, gzip or zlib file"),
        (Self::LeftAlone, c"the file is best left as it is"),
        (Self::TemporaryFile, c"a temporary file failed"),
        (Self::Unsupported, c"the BZIP2 and BWT_PAGES models are not available in WebAssembly"),
        (Self::Overflow, c"the blocks' costs add up to 2^60 - 1 or more"),
        (Self::PresentCuts, c"the present cuts do not rise to the count, or break a limit on blocks"),
    ];

    /// Fails if a handle cannot take a call: with the failure that the handle has kept from an earlier
    /// call, or else because this call is out of order.
    #[doc(hidden)]
    pub fn unless_ready(failure: Option<Self>, in_order: bool) -> Result<()> {
        failure.or((!in_order).then_some(Self::Sequence)).map_or(Ok(()), Err)
    }

    #[doc(hidden)]
    pub fn message(self) -> &'static CStr {
        Self::MESSAGES[self as usize - 1].1
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message().to_string_lossy())
    }
}

impl core::error::Error for Error {}

impl From<alloc::collections::TryReserveError> for Error {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self::Memory
    }
}

#[test]
fn messages_are_in_the_order_of_the_codes() {
    for (index, (error, _)) in Error::MESSAGES.iter().enumerate() {
        assert_eq!(*error as usize, index + 1);
    }
}
