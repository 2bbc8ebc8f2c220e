//! Seeded inputs of several kinds, the same on every platform.
#![allow(dead_code)]

use fastrand::Rng;

pub fn random(seed: u64, length: usize) -> Vec<u8> {
    // `Rng::fill` would give other bytes on a big-endian CPU.
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(|| rng.u64(..).to_le_bytes()).flatten().take(length).collect()
}

/// Words from a vocabulary of the seed's own, the early ones far more often.
pub fn words(seed: u64, length: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let first = rng.u8(33..100);
    let vocabulary: Vec<Vec<u8>> =
        (0..2000).map(|_| (0..rng.u64(2..9)).map(|_| first + rng.u8(..20)).collect()).collect();
    let mut text = Vec::new();
    while text.len() < length {
        let share = rng.f64();
        text.extend(&vocabulary[(2000.0 * (share * share * share)) as usize]);
        text.push(if rng.u8(..10) == 0 { b'\n' } else { b' ' });
    }
    text.truncate(length);
    text
}

/// Stretches of different kinds, each about `stretch` long, as in an archive.
pub fn mixed(seed: u64, length: usize, stretch: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let (mut bytes, stretch) = (Vec::new(), stretch as u64);
    while bytes.len() < length {
        let (length, seed) = (rng.u64(stretch / 4 + 1..2 * stretch + 2) as usize, rng.u64(..));
        let (low, spread) = (rng.u8(..200), rng.u8(2..50));
        match rng.u8(..8) {
            0 => bytes.extend(random(seed, length)),
            1 => bytes.extend(vec![low; length]),
            2 | 3 => {
                bytes.extend((0..length).map(|_| low + rng.u8(..spread).min(rng.u8(..spread))))
            }
            _ => bytes.extend(words(seed, length)),
        }
    }
    bytes.truncate(length);
    bytes
}
