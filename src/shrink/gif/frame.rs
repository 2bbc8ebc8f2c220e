//! Encodes one frame again, with its clear codes where the partitioner puts them.
//!
//! The result depends on the pixels and the settings alone, and not on how the frame was coded before. So a
//! second run finds nothing more.

use super::blocks::Frame;
use super::decoder::Decoder;
use super::encoder::{BlockCodes, Counter, LookAhead, Rules};
use super::options::{Deferring, Options};
use super::sub_blocks::{Reader, Writer};
use super::table::Alphabet;
use crate::base::error::Result;
use crate::base::memory;
use crate::shrink::bytes::{Source, Spool};
use crate::shrink::refusal::Outcome;
use crate::shrink::stream::failed_check;
use optpart_partition::Partitioner;
use optpart_partition::search::{self, Poll};

/// A larger frame is planned in stretches of this many pixels, with a clear code between them.
const MOST_PIXELS: usize = 16 << 20;
/// A clear code may be sent after every so many codes. Closer places gain a little more on small frames, but
/// leave each start less time to prove itself.
const CODES_PER_PLACE: usize = 64;
const PLACES_PER_POLL: usize = 64;

/// What one thread keeps from frame to frame.
#[derive(Default)]
pub struct Workspace {
    partitioner: Partitioner,
    counters: Vec<Counter>,
    /// The index of the pixel at each place where a clear code may be sent, and then the number of pixels.
    places: Vec<usize>,
    parses: [BlockCodes; 2],
}

struct Encoded {
    data: Spool,
    has_deferred: bool,
    old: Decoded,
}

/// What decoding a frame has shown.
#[derive(Clone, Copy)]
struct Decoded {
    has_deferred: bool,
    /// The CRC-32 of the pixels.
    checksum: u32,
}

impl Workspace {
    /// Shorter data for the frame, if there is any.
    pub fn improve(
        &mut self,
        source: &dyn Source,
        frame: &Frame,
        options: Options,
        poll: Poll,
    ) -> Outcome<Option<Spool>> {
        if frame.pixels == 0 {
            return Ok(None);
        }
        let old_length = frame.data.end - frame.data.start;
        let mut encode = |defers| self.encode(source, frame, options, defers, poll);
        let mut new = encode(options.deferring != Deferring::Never)?;
        // If no frame is left that defers, a second run will plan without deferring. Trying that now leaves
        // it nothing to gain.
        let will_defer =
            if new.data.length() < old_length { new.has_deferred } else { new.old.has_deferred };
        if options.deferring == Deferring::AsTheFileDoes && !will_defer {
            new = std::cmp::min_by_key(new, encode(false)?, |encoded| encoded.data.length());
        }
        if new.data.length() >= old_length {
            return Ok(None);
        }
        match stretches(&mut Reader::new(&new.data, 0), frame, |_| Ok(())) {
            Ok(decoded) if decoded.checksum == new.old.checksum => Ok(Some(new.data)),
            Err(refusal) if !refusal.is_damage() => Err(refusal),
            _ => Err(failed_check()),
        }
    }

    fn encode(
        &mut self,
        source: &dyn Source,
        frame: &Frame,
        options: Options,
        defers: bool,
        poll: Poll,
    ) -> Outcome<Encoded> {
        let rules = Rules { alphabet: Alphabet::new(frame.code_size), defers };
        let (mut writer, mut width, mut has_deferred) =
            (Writer::new(), rules.alphabet.width(0), false);
        let old = stretches(&mut Reader::new(source, frame.data.start), frame, |pixels| {
            for (from, to) in search::blocks(&self.plan(pixels, options.slots, rules, poll)?) {
                let parse = self.parse(&pixels[from..to], options, rules)?;
                writer.put(rules.alphabet.clear as u16, width)?;
                parse.codes.iter().try_for_each(|&(code, width)| writer.put(code, width.into()))?;
                (width, has_deferred) = (parse.closing_width, has_deferred || parse.has_deferred);
            }
            Ok(())
        })?;
        writer.put(rules.alphabet.end() as u16, width)?;
        Ok(Encoded { data: writer.finish()?, has_deferred, old })
    }

    /// Where the blocks end, in pixels.
    fn plan(
        &mut self,
        pixels: &[u8],
        slots: usize,
        rules: Rules,
        poll: Poll,
    ) -> Result<Vec<usize>> {
        self.find_places(pixels, rules)?;
        let Self { partitioner, counters, places, .. } = self;
        let ends =
            partitioner.partition_growing(places.len() - 1, slots, |slot, from, done, to| {
                if to.is_multiple_of(PLACES_PER_POLL) {
                    poll()?;
                }
                while counters.len() <= slot {
                    memory::push(counters, Counter::new()?)?;
                }
                let (counter, mut start) = (&mut counters[slot], places[done]);
                if done == from {
                    counter.start(pixels[start], rules);
                    start += 1;
                }
                counter.feed(&pixels[start..places[to]], usize::MAX, rules);
                Ok(Some(counter.bits()))
            })?;
        memory::collect(ends.iter().map(|&end| places[end]))
    }

    /// The places lie equally many codes apart, under a coder that clears its table whenever that is full.
    /// So they are close together where the image is busy, and far apart where it is flat.
    fn find_places(&mut self, pixels: &[u8], rules: Rules) -> Result<()> {
        if self.counters.is_empty() {
            memory::push(&mut self.counters, Counter::new()?)?;
        }
        let (counter, rules) = (&mut self.counters[0], Rules { defers: false, ..rules });
        self.places.clear();
        counter.start(pixels[0], rules);
        let mut fed = 1;
        while fed < pixels.len() || self.places.is_empty() {
            // The last pixel that it has taken is the first of a new string.
            memory::push(&mut self.places, fed - 1)?;
            fed += counter.feed(&pixels[fed..], counter.codes + CODES_PER_PLACE, rules);
        }
        memory::push(&mut self.places, pixels.len())
    }

    /// The shortest of a block's parses.
    fn parse(&mut self, pixels: &[u8], options: Options, rules: Rules) -> Result<&BlockCodes> {
        let (table, [best, other]) = (self.counters[0].table(), &mut self.parses);
        let tries = options.tries;
        best.make(table, pixels, rules, LookAhead { tries, while_growing: None })?;
        for &gain in options.gains {
            other.make(table, pixels, rules, LookAhead { tries, while_growing: Some(gain) })?;
            if other.bits < best.bits {
                std::mem::swap(best, other);
            }
        }
        Ok(best)
    }
}

/// Decodes a frame, and gives its pixels to `take` in stretches.
fn stretches(
    reader: &mut Reader,
    frame: &Frame,
    mut take: impl FnMut(&[u8]) -> Outcome<()>,
) -> Outcome<Decoded> {
    let (mut decoder, mut pixels) = (Decoder::new(reader, frame.code_size), Vec::new());
    let (mut left, mut checksum) = (frame.pixels, crc32fast::Hasher::new());
    while left > 0 {
        let count = left.min(MOST_PIXELS as u64) as usize;
        decoder.decode(&mut pixels, count)?;
        checksum.update(&pixels[..count]);
        take(&pixels[..count])?;
        pixels.drain(..count);
        left -= count as u64;
    }
    Ok(Decoded { has_deferred: decoder.has_deferred(), checksum: checksum.finalize() })
}
