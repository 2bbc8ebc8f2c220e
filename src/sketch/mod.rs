//! Samples of a stream's 8-byte grams. A gram is chosen by its own bytes, so equal content gives
//! equal samples wherever it stands.

use crate::error::Result;
use crate::simd::BATCH;

pub const GRAM: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub hash: u32,
    /// Says at which rates it is chosen: see [`is_chosen`].
    pub rank: u32,
    /// The position of its last byte, plus one.
    pub end: u64,
}

/// Whether a gram is among the one in 2^`thinning` that are kept.
#[inline]
pub fn is_chosen(rank: u32, thinning: u32) -> bool {
    rank <= u32::MAX >> thinning
}

#[derive(Default)]
pub struct Sampler {
    /// The latest bytes, the last one highest.
    recent: u64,
    pub length: u64,
}

impl Sampler {
    /// Gives `take` the chosen grams that end in `bytes`. A run of one byte counts once.
    pub fn feed(
        &mut self,
        bytes: &[u8],
        thinning: u32,
        mut take: impl FnMut(&[Sample]) -> Result<()>,
    ) -> Result<()> {
        const MIXERS: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];
        // Without it, the gram of zeros would have rank 0 and always be chosen.
        const SALT: u64 = 0x5bd1_e995_2545_f491;
        let limit = u64::MAX >> thinning;
        let (mut grams, mut samples) = ([0u64; BATCH], [Sample::default(); BATCH]);
        for batch in bytes.chunks(BATCH) {
            let (mut chosen, mut recent) = ([0u64; BATCH / 64], self.recent);
            for ((bytes, grams), chosen) in
                batch.chunks(64).zip(grams.chunks_mut(64)).zip(&mut chosen)
            {
                for (&byte, gram) in bytes.iter().zip(grams) {
                    recent = recent >> 8 | u64::from(byte) << 56;
                    *gram = recent;
                    *chosen =
                        *chosen << 1 | u64::from((recent ^ SALT).wrapping_mul(MIXERS[0]) <= limit);
                }
                *chosen = chosen.reverse_bits() >> (64 - bytes.len());
            }
            let mut count = 0;
            for (word, mut chosen) in chosen.into_iter().enumerate() {
                while chosen != 0 {
                    let index = 64 * word + chosen.trailing_zeros() as usize;
                    let (gram, end) = (grams[index], self.length + index as u64 + 1);
                    let before = index.checked_sub(1).map_or(self.recent, |before| grams[before]);
                    let mixed = (gram ^ SALT).wrapping_mul(MIXERS[0]);
                    let hash = ((mixed ^ mixed >> 32).wrapping_mul(MIXERS[1]) >> 32) as u32;
                    samples[count] = Sample { hash, rank: (mixed >> 32) as u32, end };
                    count += usize::from(end == GRAM as u64 || end > GRAM as u64 && gram != before);
                    chosen &= chosen - 1;
                }
            }
            (self.recent, self.length) = (recent, self.length + batch.len() as u64);
            take(&samples[..count])?;
        }
        Ok(())
    }
}

#[test]
fn samples_depend_on_the_content_alone() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: Vec<u8> = (0..40_000).map(|_| random.u8(..)).collect();
    let mut sampled = |bytes: &[u8], thinning, longest_piece| {
        let (mut sampler, mut all, mut rest) = (Sampler::default(), Vec::new(), bytes);
        while let Some(piece) =
            rest.split_off(..random.usize(1..longest_piece).min(rest.len().max(1)))
        {
            sampler
                .feed(piece, thinning, |samples| {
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
