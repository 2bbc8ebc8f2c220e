//! Samples of a stream's n-grams. One is chosen by its own bytes, so equal content gives
//! equal samples wherever it stands.

use crate::base::error::Result;
use crate::base::simd::BATCH;

/// The longest n-gram, which is read as one number.
pub const WORD: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub hash: u32,
    /// A second hash, which decides at which sampling rates the n-gram is kept: see [`is_chosen`].
    pub rank: u32,
    /// The position of its last byte, plus one.
    pub end: u64,
}

/// Whether an n-gram is among the one in 2^`sampling_shift` that are kept.
#[inline]
pub fn is_chosen(rank: u32, sampling_shift: u32) -> bool {
    rank <= u32::MAX >> sampling_shift
}

/// For n-grams of `N` bytes.
#[derive(Default)]
pub struct Sampler<const N: usize> {
    recent: [u8; WORD],
    pub length: u64,
}

impl<const N: usize> Sampler<N> {
    /// Gives `take` the chosen n-grams that end in `bytes`. A run of one byte counts once.
    pub fn feed(
        &mut self,
        bytes: &[u8],
        sampling_shift: u32,
        mut take: impl FnMut(&[Sample]) -> Result<()>,
    ) -> Result<()> {
        const MIXERS: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];
        // Without it, the n-gram of zeros would have rank 0 and always be chosen.
        const SALT: u64 = 0x5bd1_e995_2545_f491;
        let limit = u64::MAX >> sampling_shift;
        let (mut bytes_at_hand, mut samples) = ([0; WORD + BATCH], [Sample::default(); BATCH]);
        for batch in bytes.chunks(BATCH) {
            bytes_at_hand[..WORD].copy_from_slice(&self.recent);
            bytes_at_hand[WORD..][..batch.len()].copy_from_slice(batch);
            // The word that ends with this many of the batch's bytes.
            let word = |taken: usize| {
                u64::from_le_bytes(*bytes_at_hand[taken..].first_chunk().expect("it is there"))
            };
            let ngram = |taken: usize| word(taken) >> (8 * (WORD - N));
            let mixed = |taken: usize| (ngram(taken) ^ SALT).wrapping_mul(MIXERS[0]);
            let mut count = 0;
            for first in (0..batch.len()).step_by(64) {
                let first = first.min(BATCH - 64);
                let is_chosen = |index: usize| u64::from(mixed(first + index + 1) <= limit);
                let mut chosen =
                    (0..64).rev().fold(0, |chosen, index| 2 * chosen + is_chosen(index));
                chosen &= u64::MAX >> 64usize.saturating_sub(batch.len() - first);
                while chosen != 0 {
                    let taken = first + chosen.trailing_zeros() as usize + 1;
                    let (mixed, end) = (mixed(taken), self.length + taken as u64);
                    let hash = ((mixed ^ mixed >> 32).wrapping_mul(MIXERS[1]) >> 32) as u32;
                    samples[count] = Sample { hash, rank: (mixed >> 32) as u32, end };
                    let is_new = (end > N as u64) & (ngram(taken) != ngram(taken - 1));
                    count += usize::from(is_new | (end == N as u64));
                    chosen &= chosen - 1;
                }
            }
            (self.recent, self.length) =
                (word(batch.len()).to_le_bytes(), self.length + batch.len() as u64);
            take(&samples[..count])?;
        }
        Ok(())
    }
}

#[test]
fn samples_depend_on_the_content_alone() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: Vec<u8> = (0..40_000).map(|_| random.u8(..)).collect();
    let mut sampled = |bytes: &[u8], sampling_shift, longest_piece| {
        let (mut sampler, mut all, mut rest) = (Sampler::<8>::default(), Vec::new(), bytes);
        while let Some(piece) =
            rest.split_off(..random.usize(1..longest_piece).min(rest.len().max(1)))
        {
            sampler
                .feed(piece, sampling_shift, |samples| {
                    all.extend_from_slice(samples);
                    Ok(())
                })
                .unwrap();
        }
        all
    };
    let hashes = |samples: &[Sample]| samples.iter().map(|sample| sample.hash).collect::<Vec<_>>();
    let mut whole = sampled(&text, 3, 5000);
    assert!((4700..5300).contains(&whole.len()));
    assert!(hashes(&whole).ends_with(&hashes(&sampled(&text[777..], 3, 9))));
    whole.retain(|sample| is_chosen(sample.rank, 5));
    assert_eq!(hashes(&whole), hashes(&sampled(&text, 5, 300)));
}
