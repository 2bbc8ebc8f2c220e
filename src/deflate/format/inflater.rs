//! Decodes a deflate stream as it arrives, in bounded memory.

use super::reader::{BlockStart, Reader, Stop};
use super::{Token, WINDOW, expand};
use crate::base::error::Error;
use crate::base::memory;
use std::ffi::CStr;

const BATCH: usize = 4096;
/// Content gathered before all but the window is dropped.
const MOST_CONTENT: usize = 8 * WINDOW;

pub enum Event<'a> {
    Content {
        tokens: &'a [Token],
        bytes: &'a [u8],
    },
    /// An empty stored block.
    Flush {
        last: bool,
    },
}

#[derive(Default)]
pub struct Inflater {
    reader: Reader,
    input: Vec<u8>,
    tokens: Vec<Token>,
    content: Vec<u8>,
    open: Option<BlockStart>,
    pub ended: bool,
    /// After [`Error::Corrupt`], what was wrong.
    pub fault: Option<&'static CStr>,
}

impl Inflater {
    pub fn reset(&mut self) {
        self.reader.reset();
        self.input.clear();
        self.content.clear();
        (self.open, self.ended, self.fault) = (None, false, None);
    }

    /// Lets the stream's matches reach back into `dictionary`. Call it before any input.
    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<(), Error> {
        self.reader.produced = dictionary.len() as u64;
        memory::extend(&mut self.content, dictionary)
    }

    /// Returns how much of `input` belongs to the stream.
    pub fn feed<E: From<Error>>(
        &mut self,
        input: &[u8],
        mut take: impl FnMut(Event) -> Result<(), E>,
    ) -> Result<usize, E> {
        self.input.drain(..self.reader.position / 8);
        self.reader.position %= 8;
        memory::extend(&mut self.input, input)?;
        while !self.ended {
            let outcome = match self.open {
                None => self.reader.start_block(&self.input).map(|start| self.open = Some(start)),
                Some(start) => self.read_batch(start, &mut take)?,
            };
            match outcome {
                Ok(()) => {}
                Err(Stop::NeedsInput) => return Ok(input.len()),
                Err(Stop::OutOfMemory) => return Err(Error::Memory.into()),
                Err(Stop::Corrupt(fault)) => {
                    self.fault = Some(fault);
                    return Err(Error::Corrupt.into());
                }
            }
        }
        Ok(input.len().saturating_sub(self.input.len() - self.reader.position.div_ceil(8)))
    }

    fn read_batch<E: From<Error>>(
        &mut self,
        start: BlockStart,
        take: &mut impl FnMut(Event) -> Result<(), E>,
    ) -> Result<Result<(), Stop>, E> {
        if self.content.len() > MOST_CONTENT {
            self.content.drain(..self.content.len() - WINDOW);
        }
        self.tokens.clear();
        memory::reserve(&mut self.tokens, BATCH)?;
        let (outcome, known) =
            (self.reader.read_tokens(&self.input, &mut self.tokens, BATCH), self.content.len());
        expand(&self.tokens, &mut self.content)?;
        take(match start.empty {
            true => Event::Flush { last: start.last },
            false => Event::Content { tokens: &self.tokens, bytes: &self.content[known..] },
        })?;
        if outcome == Ok(true) {
            (self.open, self.ended) = (None, start.last);
        }
        Ok(outcome.map(drop))
    }
}
