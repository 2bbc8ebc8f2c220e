//! zlib's rules for a call of `deflate`: when input is taken, when a flush adds a marker, and when a
//! call has nothing to do.

use super::arena::{Arena, Marks};
use super::layout::Layout;
use super::{Job, Sequel, borrowing, in_place};
use crate::base::error::{Error, Result};
use crate::base::params::Param;
use crate::deflate::encode::{Settings, Strategy};
use crate::deflate::format::writer::{self, EMPTY_FIXED_BITS, MOST_STORED_HEADER_BITS, Place};
use crate::deflate::format::{BLOCK_TYPE_BITS, bits};
use std::ops::Range;

/// What a stream does after the input of a call. Each does all that the ones before it do.
///
/// **Its numbers are not those of an encoder's kind of flush, nor zlib's.** C takes any of them as an `int`,
/// so a name from the wrong enum compiles, and means another flush.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FlushMode {
    /// zlib's `Z_NO_FLUSH`: more input follows.
    None = 0,
    /// zlib's `Z_BLOCK`: the block ends, and up to 7 of its bits wait for the next.
    Block = 1,
    /// zlib's `Z_PARTIAL_FLUSH`: an empty fixed block follows, so all input so far can be decoded.
    Partial = 2,
    /// zlib's `Z_SYNC_FLUSH`: an empty stored block follows instead, which ends on a whole byte.
    Sync = 3,
    /// zlib's `Z_FULL_FLUSH`: no later match reaches back either, so decoding can start here.
    Full = 4,
    /// zlib's `Z_FINISH`: the stream ends.
    Finish = 5,
}

/// How far a call got.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// It did all that was asked.
    Done = 0,
    /// The room for output ran out. Call again with more, and with the same mode.
    NeedsRoom = 1,
    /// There was no input and no output, and the call before had flushed at least as much.
    Idle = 2,
}

/// What `optpart_stream_get_stat` can tell.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum StreamStat {
    /// Bytes of output that wait for room.
    PendingBytes = 0,
    /// Bits that wait for the rest of their byte: 0 to 7.
    PendingBits = 1,
    /// Bits in use in the byte that the latest flush point or the stream's end padded: 1 to 8, or 0
    /// before either.
    LastByteBits = 2,
    /// Bytes of input since the latest flush.
    UnflushedBytes = 3,
    /// 1 once the last block has been encoded, though some of it may wait for room, and 0 before.
    HasEnded = 4,
}

/// Where a call's input comes from, and where its output goes.
pub trait Host {
    /// Bytes of input.
    fn available(&self) -> usize;
    /// Fills `into`, which is no longer than what is available.
    fn read(&mut self, into: &mut [u8]);
    /// Bytes of room for output.
    fn room(&self) -> usize;
    /// Takes `bytes`, for which there is room.
    fn write(&mut self, bytes: &[u8]) -> Result<()>;
}

/// How the latest call ended.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Call {
    #[default]
    NotYet,
    Interrupted,
    Completed(FlushMode),
}

/// What has happened in the stream so far. A reset clears it.
#[derive(Clone, Copy, Default)]
struct Course {
    latest: Call,
    /// The latest flush, unless input has come since.
    flushed: Option<FlushMode>,
    /// The bytes of input since the latest flush.
    unflushed: u64,
    last_byte_bits: u64,
}

/// Everything about a raw deflate stream except its arena, which the caller keeps and passes to each call.
/// The arena must have the layout's length, start at an even address, and be unchanged since the last call.
#[derive(Clone, Copy)]
pub struct State {
    settings: Settings,
    marks: Marks,
    course: Course,
}

impl State {
    /// The window is taken from `layout`, not from `settings`. The framing is left to the caller.
    pub fn new(settings: Settings, layout: Layout) -> Self {
        Self { settings, marks: Marks::new(layout), course: Course::default() }
    }

    pub fn arena_length(&self) -> usize {
        self.marks.layout.length
    }

    /// The new value also applies to input that has been taken but not yet encoded.
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        match param {
            Param::Level | Param::Effort | Param::Strategy => self.settings.set(param, value),
            _ => Err(Error::Argument),
        }
    }

    pub fn stat(&self, stat: StreamStat) -> u64 {
        match stat {
            StreamStat::PendingBytes => self.marks.pending().len() as u64,
            StreamStat::PendingBits => self.marks.final_bits() as u64 % 8,
            StreamStat::LastByteBits => self.course.last_byte_bits,
            StreamStat::UnflushedBytes => self.course.unflushed,
            StreamStat::HasEnded => self.has_ended().into(),
        }
    }

    /// The part of the arena that the next match may reach into.
    pub fn history(&self) -> Range<usize> {
        self.marks.window()
    }

    pub fn add_history(&mut self, bytes: &mut [u8], history: &[u8]) -> Result<()> {
        if self.course.unflushed > 0 || self.has_ended() {
            return Err(Error::Sequence);
        }
        self.arena(bytes).extend_history(history);
        Ok(())
    }

    /// Appends `count` bits to the output so far. They come before any input that is not yet encoded.
    pub fn put_bits(&mut self, bytes: &mut [u8], value: u32, count: u32) -> Result<()> {
        if count > u32::BITS {
            return Err(Error::Range);
        }
        let count = count as usize;
        self.arena(bytes).append(count)?.put(bits::low(value.into(), count), count);
        self.course.flushed = self.course.flushed.filter(|_| self.has_ended());
        Ok(())
    }

    /// Starts a new stream. If it keeps the history, input that was not yet encoded becomes history too.
    pub fn reset(&mut self, keeps_history: bool) {
        self.course = Course::default();
        if keeps_history {
            self.marks.forget_output();
            self.marks.retire_content();
        } else {
            self.marks = Marks::new(self.marks.layout);
        }
    }

    /// Takes input and gives output until either runs out. Input after the end is left where it is.
    pub fn deflate(
        &mut self,
        bytes: &mut [u8],
        host: &mut impl Host,
        mode: FlushMode,
    ) -> Result<Progress> {
        if self.has_ended() && mode != FlushMode::Finish {
            return Err(Error::Sequence);
        }
        let before = std::mem::replace(&mut self.course.latest, Call::Completed(mode));
        let is_repeat = matches!(before, Call::Completed(earlier) if mode <= earlier);
        let has_work = host.available() > 0 || !self.marks.pending().is_empty();
        if is_repeat && !has_work && mode != FlushMode::Finish {
            return Ok(Progress::Idle);
        }
        let is_done = self.advance(bytes, host, mode, before == Call::Interrupted)?;
        // A host whose buffer is exactly full cannot tell that no output is left, so it will call again.
        if is_done && (host.room() > 0 || self.has_ended()) {
            return Ok(Progress::Done);
        }
        self.course.latest = Call::Interrupted;
        Ok(Progress::NeedsRoom)
    }

    /// Returns whether it did everything. A flush adds its marker even with no new input, since hosts
    /// that strip the marker from each message need one after an empty message too. But a call that
    /// only collects the rest of a flush's output adds no second marker.
    fn advance(
        &mut self,
        bytes: &mut [u8],
        host: &mut impl Host,
        mode: FlushMode,
        mut may_have_flushed: bool,
    ) -> Result<bool> {
        while self.deliver(bytes, host)? {
            let is_flushed = may_have_flushed && self.course.flushed >= Some(mode);
            if self.has_ended() {
                return Ok(true);
            } else if host.available() > 0 {
                self.take_input(bytes, host);
            } else if mode == FlushMode::None || is_flushed {
                return Ok(true);
            } else {
                may_have_flushed |= self.flush(bytes, mode)?;
            }
        }
        Ok(false)
    }

    /// Hands pending output to the host. Returns whether all of it fitted.
    fn deliver(&mut self, bytes: &mut [u8], host: &mut impl Host) -> Result<bool> {
        let pending = self.marks.pending();
        let count = pending.len().min(host.room());
        if count > 0 {
            host.write(&bytes[pending.start..pending.start + count])?;
            self.arena(bytes).note_taken(count);
        }
        Ok(count == pending.len())
    }

    /// Copies input into the arena, or encodes the content if the arena is full. That waits until more input
    /// has come, since only then is it known that the content's last block is not the stream's last.
    fn take_input(&mut self, bytes: &mut [u8], host: &mut impl Host) {
        let count = host.available().min(self.marks.layout.capacity - self.marks.content().len());
        if count == 0 {
            self.encode(bytes, Sequel::Input);
        } else {
            host.read(self.arena(bytes).extend_content(count));
            self.course.unflushed += count as u64;
            self.course.flushed = None;
        }
    }

    /// Returns whether the flush is done. If not, there is output to deliver first.
    fn flush(&mut self, bytes: &mut [u8], mode: FlushMode) -> Result<bool> {
        let has_content = !self.marks.content().is_empty();
        let sequel = if mode == FlushMode::Finish { Sequel::Nothing } else { Sequel::Marker };
        if has_content && !self.encode(bytes, sequel) {
            return Ok(false);
        }
        let (bits, is_stored) = (self.marks.bits() as u64, self.is_stored());
        let mut arena = Arena { marks: &mut self.marks, bytes };
        let mut out = arena.append(MOST_STORED_HEADER_BITS)?;
        let padded_after = match mode {
            FlushMode::None | FlushMode::Block => None,
            FlushMode::Partial => {
                writer::empty_fixed(&mut out, Place::Inner);
                None
            }
            FlushMode::Finish if has_content => Some(0),
            FlushMode::Finish if !is_stored => {
                writer::empty_fixed(&mut out, Place::Last);
                Some(EMPTY_FIXED_BITS as u64)
            }
            FlushMode::Finish => {
                // The stream ends with this block's length, which fills its bytes.
                writer::stored_header(&mut out, 0, Place::Last);
                Some(writer::after_stored(bits, 0) - bits)
            }
            FlushMode::Sync | FlushMode::Full => {
                writer::stored_header(&mut out, 0, Place::Inner);
                Some(BLOCK_TYPE_BITS)
            }
        };
        if let Some(more) = padded_after {
            out.pad_to_byte();
            self.course.last_byte_bits = writer::last_byte_bits(bits + more);
        }
        drop(out);
        if mode == FlushMode::Full {
            self.marks.forget_history();
        }
        (self.course.flushed, self.course.unflushed) = (Some(mode), 0);
        Ok(true)
    }

    /// Returns whether it has encoded the content. It has not if no memory can be borrowed while a block is
    /// held back. Encoding in place needs that block's room, so the block has to be delivered first.
    fn encode(&mut self, bytes: &mut [u8], sequel: Sequel) -> bool {
        let (length, is_stored) = (self.marks.content().len(), self.is_stored());
        let is_message =
            self.course.unflushed == length as u64 && length <= self.marks.history().len() / 2;
        let job = Job { settings: &self.settings, sequel, is_message };
        let arena = &mut Arena { marks: &mut self.marks, bytes };
        if !is_stored && borrowing::encode(arena, &job).is_ok() {
            return true;
        }
        arena.marks.forget_chains();
        let was_holding = arena.marks.release_held();
        if !was_holding {
            in_place::encode(arena, &job);
        }
        !was_holding
    }

    fn has_ended(&self) -> bool {
        self.course.flushed == Some(FlushMode::Finish)
    }

    fn is_stored(&self) -> bool {
        self.settings.strategy == Strategy::Stored
    }

    fn arena<'a>(&'a mut self, bytes: &'a mut [u8]) -> Arena<'a> {
        Arena { marks: &mut self.marks, bytes }
    }
}
