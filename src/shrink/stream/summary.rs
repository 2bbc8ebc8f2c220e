//! What decoding a deflate stream shows: its content's checksums, and its flush points.

use crate::base::memory;
use crate::deflate::encode::History;
use crate::deflate::format::framing::{Checksum, Framing};
use crate::deflate::format::inflater::Event;
use crate::deflate::format::{Token, WINDOW};
use crate::shrink::refusal::Outcome;

/// A stream with more keeps its matches.
const MOST_FLUSHES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FlushPoint {
    pub position: u64,
    /// `Forget` if no match reaches across it, so that someone may be decoding from here.
    pub history: History,
}

pub struct Summary {
    /// As gzip and zip sum the content, and as zlib does if that is wanted.
    pub crc: Checksum,
    pub adler: Checksum,
    /// `None` if there are too many.
    pub flushes: Option<Vec<FlushPoint>>,
    /// The places in `flushes` of those that no match has crossed yet.
    restarts: Vec<usize>,
}

impl Summary {
    pub fn new(framing: Framing) -> Self {
        let adler =
            Checksum::new(if framing == Framing::Zlib { Framing::Zlib } else { Framing::Raw });
        Self {
            crc: Checksum::new(Framing::Gzip),
            adler,
            flushes: Some(Vec::new()),
            restarts: Vec::new(),
        }
    }

    pub fn length(&self) -> u64 {
        self.crc.length
    }

    pub fn has_content_of(&self, other: &Self) -> bool {
        self.length() == other.length()
            && self.crc.trailer() == other.crc.trailer()
            && self.adler.trailer() == other.adler.trailer()
    }

    pub fn add(&mut self, event: &Event) -> Outcome<()> {
        self.flushes.take_if(|flushes| flushes.len() == MOST_FLUSHES);
        match (event, &mut self.flushes) {
            (Event::Content { tokens, bytes }, _) => {
                self.cross(tokens);
                self.add_content(bytes);
            }
            (Event::Flush { last: false }, Some(flushes)) => {
                memory::push(&mut self.restarts, flushes.len())?;
                memory::push(
                    flushes,
                    FlushPoint { position: self.crc.length, history: History::Forget },
                )?;
            }
            (Event::Flush { .. }, _) => {}
        }
        Ok(())
    }

    pub fn add_content(&mut self, bytes: &[u8]) {
        self.crc.add(bytes);
        self.adler.add(bytes);
    }

    fn cross(&mut self, tokens: &[Token]) {
        let (mut position, Some(flushes)) = (self.crc.length, &mut self.flushes) else { return };
        for token in tokens {
            let source = position - u64::from(token.distance);
            while let Some(crossed) =
                self.restarts.pop_if(|latest| flushes[*latest].position > source)
            {
                flushes[crossed].history = History::Keep;
            }
            if self
                .restarts
                .last()
                .is_none_or(|&latest| flushes[latest].position + (WINDOW as u64) < position)
            {
                return;
            }
            position += token.length() as u64;
        }
    }
}
