//! The bytes that a stream keeps between calls, and where each part of them is.
//!
//! ```text
//! | output | free | history | content | free | hash chains |
//! ```
//!
//! The parts would not all fit at their largest, so they share the room. Content is encoded only when the
//! host has taken all earlier output, and the new output then takes the content's place. The text is moved
//! when it is in the way. Long content overwrites the hash chains, which are then made again when needed.

use super::layout::Layout;
use crate::base::error::{Error, Result};
use crate::deflate::format::bits::Appender;
use crate::deflate::matches::{ChainState, LentChains};
use std::ops::Range;

/// The bytes that are left free after the output when the text is moved, so that a flush marker can be added
/// without moving it again.
const GAP: usize = 32;

/// Where each part of the arena is. These are offsets and not pointers, so a stream is copied by copying its
/// bytes.
#[derive(Clone, Copy)]
pub struct Marks {
    pub layout: Layout,
    /// Bytes of output that the host has taken.
    taken: usize,
    /// The output's length in bits.
    bits: usize,
    /// The bit at which the output's last block starts, if that is held back to be joined to the next.
    held: Option<usize>,
    history_start: usize,
    content_start: usize,
    content_end: usize,
    /// The number of bytes of text before the content, counted from when the stream was made.
    offset: u64,
    chains: ChainState,
}

pub struct Arena<'a> {
    pub marks: &'a mut Marks,
    pub bytes: &'a mut [u8],
}

impl Marks {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            taken: 0,
            bits: 0,
            held: None,
            history_start: GAP,
            content_start: GAP,
            content_end: GAP,
            offset: 0,
            chains: ChainState::default(),
        }
    }

    pub fn bits(&self) -> usize {
        self.bits
    }

    pub fn held(&self) -> Option<usize> {
        self.held
    }

    /// The number of bits of output that can no longer change: all but those of a held block.
    pub fn final_bits(&self) -> usize {
        self.held.unwrap_or(self.bits)
    }

    /// The output that the host has yet to take.
    pub fn pending(&self) -> Range<usize> {
        self.taken..self.final_bits() / 8
    }

    pub fn history(&self) -> Range<usize> {
        self.history_start..self.content_start
    }

    pub fn content(&self) -> Range<usize> {
        self.content_start..self.content_end
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The part of the text that will be history once the content has been encoded.
    pub fn window(&self) -> Range<usize> {
        self.history_start.max(self.content_end.saturating_sub(self.layout.window))
            ..self.content_end
    }

    /// Makes the held block final, and says whether there was one.
    pub fn release_held(&mut self) -> bool {
        self.held.take().is_some()
    }

    /// Turns the content into history, once it has been encoded.
    pub fn retire_content(&mut self) {
        self.offset += self.content().len() as u64;
        (self.history_start, self.content_start) = (self.window().start, self.content_end);
    }

    pub fn forget_history(&mut self) {
        self.history_start = self.content_start;
    }

    pub fn forget_chains(&mut self) {
        self.chains = ChainState::default();
    }

    pub fn forget_output(&mut self) {
        (self.taken, self.bits, self.held) = (0, 0, None);
    }

    fn text(&self) -> Range<usize> {
        self.history_start..self.content_end
    }
}

impl Arena<'_> {
    pub fn output(&self) -> &[u8] {
        &self.bytes[..self.marks.bits.div_ceil(8)]
    }

    /// Notes that the host has taken `count` more bytes of output. Once it has all that are final, the rest of
    /// the output moves to the arena's start.
    pub fn note_taken(&mut self, count: usize) {
        let marks = &mut *self.marks;
        marks.taken += count;
        if marks.pending().is_empty() {
            let gone = std::mem::take(&mut marks.taken);
            self.bytes.copy_within(gone..marks.bits.div_ceil(8), 0);
            marks.bits -= 8 * gone;
            marks.held = marks.held.map(|start| start - 8 * gone);
        }
    }

    /// Lengthens the content by `count` bytes, for the caller to fill. No output may be pending.
    pub fn extend_content(&mut self, count: usize) -> &mut [u8] {
        debug_assert!(self.marks.content().len() + count <= self.marks.layout.capacity);
        self.extend_text(count)
    }

    /// Adds bytes, such as a dictionary, to the history. There must be no content.
    pub fn extend_history(&mut self, bytes: &[u8]) {
        let window = self.marks.layout.window;
        let bytes = &bytes[bytes.len().saturating_sub(window)..];
        self.marks.history_start += (self.marks.text().len() + bytes.len()).saturating_sub(window);
        self.extend_text(bytes.len()).copy_from_slice(bytes);
        self.marks.retire_content();
    }

    fn extend_text(&mut self, count: usize) -> &mut [u8] {
        let start = self.marks.content_end;
        if start + count > self.marks.layout.chains {
            let latest = self.bytes.len() - count - self.marks.text().len();
            self.move_text(latest.min(self.output().len() + GAP));
        }
        self.marks.content_end += count;
        self.note_text_end();
        &mut self.bytes[self.marks.content_end - count..self.marks.content_end]
    }

    pub fn move_text(&mut self, to: usize) {
        let marks = &mut *self.marks;
        if to != marks.history_start {
            self.bytes.copy_within(marks.text(), to);
            (marks.history_start, marks.content_start, marks.content_end) =
                (to, to + marks.history().len(), to + marks.text().len());
            self.note_text_end();
        }
    }

    fn note_text_end(&mut self) {
        if self.marks.content_end > self.marks.layout.chains {
            self.marks.forget_chains();
        }
    }

    /// Whether the output may grow to this many bytes, and still leave room for a whole window.
    pub fn has_room_for(&self, output: usize) -> bool {
        output + self.marks.text().len().max(self.marks.layout.window) <= self.bytes.len()
    }

    fn make_room_for(&mut self, output: usize) {
        if self.marks.history_start < output {
            self.move_text((output + GAP).min(self.bytes.len() - self.marks.text().len()));
        }
    }

    /// Makes room for up to `most_bits` more bits of output, and returns what appends them. A held block
    /// becomes final.
    pub fn append(&mut self, most_bits: usize) -> Result<Appender<'_>> {
        let needed = Appender::room(self.marks.bits + most_bits);
        if !self.has_room_for(needed) {
            return Err(Error::NoRoom);
        }
        self.marks.release_held();
        self.make_room_for(needed);
        Ok(self.split_at(needed).0)
    }

    /// Replaces the output, none of which has been taken.
    pub fn set_output(&mut self, bytes: &[u8], bits: usize, held: Option<usize>) {
        debug_assert_eq!(self.marks.taken, 0);
        self.make_room_for(bytes.len());
        self.bytes[..bytes.len()].copy_from_slice(bytes);
        (self.marks.bits, self.marks.held) = (bits, held);
    }

    /// Returns what appends to the output within the arena's first `length` bytes, and the bytes after those.
    /// The caller must see to it that no text is overwritten that is still needed.
    pub fn split_at(&mut self, length: usize) -> (Appender<'_>, &mut [u8]) {
        let (front, rest) = self.bytes.split_at_mut(length);
        (Appender::new(front, &mut self.marks.bits), rest)
    }

    /// Appends a later part of the arena to the output, which must end on a whole byte.
    pub fn copy_to_output(&mut self, source: Range<usize>) {
        debug_assert!(self.marks.bits.is_multiple_of(8) && self.marks.bits / 8 <= source.start);
        self.bytes.copy_within(source.clone(), self.marks.bits / 8);
        self.marks.bits += 8 * source.len();
    }

    /// The hash chains that are kept between messages. The text must end before the place where they start.
    pub fn lend_chains(&mut self) -> LentChains<'_> {
        debug_assert!(self.marks.content_end <= self.marks.layout.chains);
        let tables = bytemuck::cast_slice_mut(&mut self.bytes[self.marks.layout.chains..]);
        LentChains { state: &mut self.marks.chains, tables }
    }
}
