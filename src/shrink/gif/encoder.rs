//! Turns pixels into LZW codes: greedily to price blocks, and with a look ahead to write them.

use super::table::{Alphabet, Table};
use crate::base::error::Result;
use crate::base::memory;

/// How a frame's codes are made.
#[derive(Clone, Copy)]
pub struct Rules {
    pub alphabet: Alphabet,
    /// Whether a full table stays in use. If not, a clear code follows by itself as soon as the table is
    /// full, wherever that is in a block.
    pub defers: bool,
}

/// A greedy coder that only counts its bits.
pub struct Counter {
    table: Table,
    /// The code of the string that has been read but not yet counted.
    string: u16,
    bits: u64,
    /// How many codes it has counted since its block began.
    pub codes: usize,
}

impl Counter {
    pub fn new() -> Result<Self> {
        Ok(Self { table: Table::new()?, string: 0, bits: 0, codes: 0 })
    }

    /// Starts a block with this pixel.
    pub fn start(&mut self, pixel: u8, rules: Rules) {
        self.table.clear(rules.alphabet);
        (self.string, self.bits, self.codes) = (pixel.into(), 0, 0);
    }

    /// Takes pixels until they end, or until its block has `most_codes`. Returns how many it has taken.
    pub fn feed(&mut self, pixels: &[u8], most_codes: usize, rules: Rules) -> usize {
        let (table, mut rest) = (&mut self.table, pixels);
        let (mut string, mut bits, mut codes) = (self.string, self.bits, self.codes);
        while codes < most_codes {
            let taken;
            (string, taken) = table.extend(string, rest);
            let Some((&pixel, later)) = rest[taken..].split_first() else {
                rest = &[];
                break;
            };
            bits += u64::from(table.width());
            table.add(string, pixel);
            if !rules.defers && table.is_full() {
                bits += u64::from(table.width());
                table.clear(rules.alphabet);
            }
            (string, rest, codes) = (pixel.into(), later, codes + 1);
        }
        (self.string, self.bits, self.codes) = (string, bits, codes);
        pixels.len() - rest.len()
    }

    /// What the block takes if it ends here, with its last string and the code that closes it.
    pub fn bits(&self) -> u64 {
        self.bits + u64::from(self.table.width() + self.table.alphabet.width(self.table.codes + 1))
    }

    pub fn table(&mut self) -> &mut Table {
        &mut self.table
    }
}

/// When to take a shorter string than the longest, because the string after it then reaches further.
///
/// In a full table that can only help. While the table grows, it also wastes an entry, since the table
/// already has the shorter string with its next pixel. So there the gain must be larger.
#[derive(Clone, Copy)]
pub struct LookAhead {
    /// How many shorter strings are tried. With 0 the parse is greedy.
    pub tries: usize,
    /// `None` if the parse is greedy while the table grows.
    pub while_growing: Option<LeastGain>,
}

/// How much further the next string must reach: this many pixels, and this many sixteenths of the longest
/// string's length.
#[derive(Clone, Copy)]
pub struct LeastGain(pub usize, pub usize);

/// A block's codes, each with its width.
#[derive(Default)]
pub struct BlockCodes {
    pub codes: Vec<(u16, u8)>,
    /// The width of the clear code or the end code that has to follow.
    pub closing_width: u32,
    pub bits: u64,
    pub has_deferred: bool,
}

impl BlockCodes {
    pub fn make(
        &mut self,
        table: &mut Table,
        mut pixels: &[u8],
        rules: Rules,
        look: LookAhead,
    ) -> Result<()> {
        self.codes.clear();
        (self.bits, self.has_deferred) = (0, false);
        table.clear(rules.alphabet);
        let (mut known, mut deepest) = (None, [1; 256]);
        while !pixels.is_empty() {
            if table.is_full() && !rules.defers {
                self.push(rules.alphabet.clear as u16, table.width())?;
                table.clear(rules.alphabet);
                deepest = [1; 256];
            }
            let (mut string, mut length) = known.take().unwrap_or_else(|| table.longest(pixels));
            let gain = if table.is_full() { Some(LeastGain(1, 0)) } else { look.while_growing };
            if let Some(gain) =
                gain.filter(|_| look.tries > 0 && (2..pixels.len()).contains(&length))
            {
                let (best, next) = choose(table, &deepest, pixels, length, look.tries, gain);
                if best < length {
                    (string, length) = table.longest(&pixels[..best]);
                }
                // If the table no longer changes, the next string has just been found.
                known = table.is_full().then_some(next);
            }
            self.has_deferred |= table.is_full();
            self.push(string, table.width())?;
            table.add(string, pixels.get(length).copied().unwrap_or(0));
            let deepest = &mut deepest[usize::from(pixels[0])];
            if !table.is_full() {
                *deepest = (length + 1).max(*deepest);
            }
            pixels = &pixels[length..];
        }
        self.closing_width = table.width();
        self.bits += u64::from(self.closing_width);
        Ok(())
    }

    #[inline]
    fn push(&mut self, code: u16, width: u32) -> Result<()> {
        self.bits += u64::from(width);
        memory::push(&mut self.codes, (code, width as u8))
    }
}

/// The length, up to `longest`, after which the next string reaches furthest. It also returns that next
/// string. No string in the table that starts with a pixel is longer than that pixel's entry in `deepest`.
#[inline]
fn choose(
    table: &Table,
    deepest: &[usize; 256],
    pixels: &[u8],
    longest: usize,
    tries: usize,
    LeastGain(more_pixels, sixteenths): LeastGain,
) -> (usize, (u16, usize)) {
    let mut best = (longest, table.longest(&pixels[longest..]));
    let mut least_reach = longest + best.1.1 + more_pixels + longest * sixteenths / 16;
    for length in (1..longest).rev().take(tries) {
        // This spares most of the time in a flat image, whose strings are long.
        if length + deepest[usize::from(pixels[length])] >= least_reach {
            let next = table.longest(&pixels[length..]);
            if length + next.1 >= least_reach {
                (best, least_reach) = ((length, next), length + next.1 + 1);
            }
        }
    }
    best
}
