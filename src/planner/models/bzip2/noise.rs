//! Recognises input in which no cut can gain, for far less than sorting it would cost.

use crate::base::error::Result;
use crate::base::memory;
use crate::base::simd;
use crate::base::sketch::Sampler;

const PIECE: usize = 32 << 10;
/// A piece counts as random if its entropy is within this many bits of 8 for each byte.
const MOST_SLACK: f32 = 0.02;
const SAMPLING_SHIFT: u32 = 8;
/// Input counts as random only if at most 1 in 500 of its sampled n-grams is a repeat.
const RARE: usize = 500;

/// Whether every piece has evenly spread bytes, and hardly anything repeats.
pub fn is_noise(bytes: &[u8]) -> Result<bool> {
    let is_even = |piece: &[u8]| {
        let mut counts = [0; 256];
        piece.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        simd::spread(&[0; 256], &counts, PIECE as u32).bits > (8.0 - MOST_SLACK) * PIECE as f32
    };
    let last = bytes.last_chunk::<PIECE>();
    if !last.is_some_and(|last| is_even(last)) || !bytes.chunks_exact(PIECE).all(is_even) {
        return Ok(false);
    }
    let mut hashes = Vec::new();
    Sampler::<8>::default().feed(bytes, SAMPLING_SHIFT, |samples| {
        samples.iter().try_for_each(|sample| memory::push(&mut hashes, sample.hash))
    })?;
    let sampled = hashes.len();
    hashes.sort_unstable();
    hashes.dedup();
    Ok(RARE * (sampled - hashes.len()) < sampled)
}
