//! A dynamic block's two codes and its table.

use super::header::{self, Header};
use super::huffman::{self, Limiting};
use super::symbols::{
    self, DISTANCE_CODES, DISTANCES, END_OF_BLOCK, LITERAL_CODES, Lengths, MAX_LENGTH, SYMBOLS,
    TALLY,
};
use super::{Token, smooth};
use crate::base::error::Result;

/// How often each symbol occurs in a block, its end included.
pub type Counts = [u32; SYMBOLS];

/// One try at smoothing seldom saves more than 1/12 of the table's bits. It is skipped if that would
/// not be enough.
const MOST_SMOOTHED_AWAY: u64 = 12;
/// It is also skipped in a block that is over this many times as long as its table. On small files that
/// loses 0.1% and saves 5% of the time.
const LONGEST_SMOOTHED: u64 = 10;

/// The counts of one block of these tokens.
pub fn count(tokens: &[Token]) -> Counts {
    let mut tally = [0; TALLY];
    symbols::tally(tokens, 1, &mut tally);
    tally[END_OF_BLOCK] = 1;
    std::array::from_fn(|symbol| tally[symbol])
}

/// How hard to look for a short table. *Smoothing* gives neighbouring symbols equal codeword lengths,
/// so that the table can write them as runs.
#[derive(Clone, Copy)]
pub enum Smoothing {
    /// One try at smoothing, with the table's runs taken greedily.
    Quick,
    /// Optimal codes, smoothed for up to this many rounds, with the shortest table found.
    Rounds(usize),
}

#[derive(Clone, Copy)]
pub struct Codes {
    pub lengths: Lengths,
    pub header: Header,
    /// The table and the symbols, without their extra bits.
    pub bits: u64,
}

fn huffman_lengths(counts: &Counts, limiting: Limiting) -> Lengths {
    let mut lengths = [0; SYMBOLS];
    for table in [0..LITERAL_CODES, DISTANCES..DISTANCES + DISTANCE_CODES] {
        huffman::build(&counts[table.clone()], MAX_LENGTH, limiting, &mut lengths[table]);
    }
    lengths
}

impl Codes {
    fn new(counts: &Counts, lengths: Lengths, header: Header) -> Self {
        Self { lengths, header, bits: header.bits + huffman::coded_bits(counts, &lengths) }
    }

    /// What an ordinary compressor writes.
    pub fn plain(counts: &Counts) -> Self {
        let lengths = huffman_lengths(counts, Limiting::Quick);
        Self::new(counts, lengths, Header::greedy(&lengths))
    }

    /// The best codes that this much smoothing finds. If they cannot get under `to_beat` bits, the
    /// smoothing may be skipped.
    pub fn smoothed(counts: &Counts, smoothing: Smoothing, to_beat: u64) -> Result<Self> {
        match smoothing {
            Smoothing::Quick => Self::quick(counts, to_beat),
            Smoothing::Rounds(rounds) => Self::best(counts, rounds),
        }
    }

    fn quick(counts: &Counts, to_beat: u64) -> Result<Self> {
        let best = Self::plain(counts);
        let table = best.header.bits;
        if best.bits - table / MOST_SMOOTHED_AWAY > to_beat || best.bits > LONGEST_SMOOTHED * table
        {
            return Ok(best);
        }
        let (plain, prices) = (best.lengths, best.header.step_prices());
        let mut lengths = plain;
        for (first, start) in [0, DISTANCES].into_iter().zip(header::tables(&plain)) {
            let table = first..first + start.len();
            smooth::candidates(&counts[table.clone()], start, &prices, 1, |smoothed| {
                lengths[table.clone()].copy_from_slice(smoothed)
            })?;
        }
        let codes = Self::new(counts, lengths, Header::greedy(&lengths));
        Ok(if codes.bits < best.bits { codes } else { best })
    }

    fn best(counts: &Counts, rounds: usize) -> Result<Self> {
        let optimal = huffman_lengths(counts, Limiting::Optimal);
        let mut best = Self::new(counts, optimal, Header::greedy(&optimal));
        // The first guess at the penalty brings most of the gain.
        let bisections = if rounds > 1 { 6 } else { 1 };
        for _ in 0..rounds {
            let before = best.bits;
            for (first, start) in [0, DISTANCES].into_iter().zip(header::tables(&optimal)) {
                let table = first..first + start.len();
                smooth::candidates(
                    &counts[table.clone()],
                    start,
                    &best.header.step_prices(),
                    bisections,
                    |smoothed| {
                        let mut lengths = best.lengths;
                        lengths[table.clone()].copy_from_slice(smoothed);
                        let codes = Self::new(counts, lengths, Header::greedy(&lengths));
                        if codes.bits < best.bits {
                            best = codes;
                        }
                    },
                )?;
            }
            if best.bits == before {
                break;
            }
        }
        Ok(Self::new(counts, best.lengths, Header::optimal(&best.lengths)))
    }
}
