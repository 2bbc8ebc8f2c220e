//! bzip2's first run-length step, which we call *packing*. Its limit on a block counts packed bytes.

use crate::base::error::Result;
use crate::base::memory;
use crate::planner::settings::Settings;

const LONGEST_RUN: usize = 255;
/// A run of at least this length is written as this many of its bytes, and then a count of the rest.
const COUNTED_RUN: usize = 4;
/// Packed bytes in a cell, the finest unit that the model tells apart.
pub const CELL: usize = 64;

/// The packed length at which libbz2 ends a block, or `MAX_BLOCK` if that is less.
pub fn limit(settings: &Settings) -> usize {
    (100_000 * settings.bzip2_level - 19).min(settings.max_block)
}

/// The length of the run at the start of `bytes`, as far as one count covers it.
#[inline]
fn run(bytes: &[u8]) -> usize {
    let bytes = &bytes[..bytes.len().min(LONGEST_RUN)];
    let word = [bytes[0]; 8];
    let whole = 8 * bytes.as_chunks().0.iter().take_while(|&&chunk| chunk == word).count();
    whole + bytes[whole..].iter().take_while(|&&byte| byte == bytes[0]).count()
}

/// A quick test of the next bytes. Returns how many of them, up to 13, are in runs too short for the
/// step to change.
#[inline]
fn plain_prefix(bytes: &[u8]) -> usize {
    let Some(window) = bytes.first_chunk::<17>() else { return 0 };
    let word = |at: usize| u128::from_le_bytes(std::array::from_fn(|index| window[at + index]));
    const LOW: u128 = u128::MAX / 255 * 127;
    let difference = word(0) ^ word(1);
    let equal = !(((difference & LOW) + LOW) | difference | LOW);
    let four_equal = equal & equal >> 8 & equal >> 16;
    if four_equal == 0 && equal >> (8 * 12) & 128 == 0 { 13 } else { 0 }
}

/// The longest start of `bytes` that libbz2 keeps in one block. It closes a block with the run that
/// takes the packed length to `limit`.
pub fn longest_fit(bytes: &[u8], limit: usize) -> usize {
    let (mut at, mut packed) = (0, 0);
    while at < bytes.len() && packed < limit {
        let plain = if packed + 16 < limit { plain_prefix(&bytes[at..]) } else { 0 };
        let length = if plain > 0 { plain } else { run(&bytes[at..]) };
        packed += if plain > 0 || length < COUNTED_RUN { length } else { COUNTED_RUN + 1 };
        at += length;
    }
    at
}

pub fn fits(bytes: &[u8], limit: usize) -> bool {
    bytes.len() + bytes.len() / COUNTED_RUN < limit || longest_fit(bytes, limit) == bytes.len()
}

pub struct Packed {
    pub bytes: Vec<u8>,
    /// For each cell, the position in the input at which its last run ends.
    pub cell_ends: Vec<u32>,
}

impl Packed {
    /// `expected` is about the packed length.
    pub fn new(input: &[u8], expected: usize) -> Result<Self> {
        let (mut bytes, mut cell_ends) = (memory::with_capacity(expected)?, Vec::new());
        let mut at = 0;
        while at < input.len() {
            memory::reserve(&mut bytes, 2 * CELL)?;
            let cell_end = (cell_ends.len() + 1) * CELL;
            while at < input.len() && bytes.len() < cell_end {
                let plain = plain_prefix(&input[at..]);
                let length = if plain > 0 { plain } else { run(&input[at..]) };
                if plain > 0 || length < COUNTED_RUN {
                    bytes.extend_from_slice(&input[at..at + length]);
                } else {
                    bytes.extend_from_slice(&input[at..at + COUNTED_RUN]);
                    bytes.push((length - COUNTED_RUN) as u8);
                }
                at += length;
            }
            memory::push(&mut cell_ends, at as u32)?;
        }
        Ok(Self { bytes, cell_ends })
    }

    pub fn cells_before(&self, position: usize) -> usize {
        self.cell_ends.partition_point(|&end| end as usize <= position)
    }
}

#[test]
fn the_quick_path_packs_as_single_runs_do() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..300 {
        let longest = [2, 4, 6, 600][random.usize(..4)];
        let input: Vec<u8> =
            (0..200).flat_map(|_| vec![random.u8(..40); random.usize(1..longest)]).collect();
        let limit = random.usize(1..500);
        let (mut expected, mut fit) = (Vec::new(), 0);
        for piece in input.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(255)) {
            fit += if expected.len() < limit { piece.len() } else { 0 };
            expected.extend(
                piece
                    .iter()
                    .take(4)
                    .copied()
                    .chain(piece.len().checked_sub(4).map(|rest| rest as u8)),
            );
        }
        assert_eq!(Packed::new(&input, 0).unwrap().bytes, expected);
        assert_eq!(longest_fit(&input, limit), fit);
    }
}
