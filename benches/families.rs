//! Searches generated families of regular data for the inputs on which the encoder loses most to zlib,
//! in size and in time.
//!
//! cargo bench --bench families -- [COUNT [FIRST_SEED]]

#[path = "../tests/common/families.rs"]
mod families;

use flate2::{Compression, write::DeflateEncoder};
use optpart::{Encoder, Param};
use std::io::Write;
use std::time::Instant;

const LENGTH: usize = 100_000;
/// An input takes about a millisecond, so its time is the least of this many runs.
const RUNS: usize = 5;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Our size and our time, each over zlib's at the same level.
struct Outcome {
    family: &'static str,
    seed: u64,
    size: f64,
    time: f64,
}

fn ours(input: &[u8], level: u32) -> Result<usize> {
    let mut encoder = Encoder::new(Vec::new());
    encoder.set(Param::Level, level.into())?;
    encoder.write_all(input).and_then(|()| encoder.finish())?;
    Ok(encoder.get_ref().len())
}

fn zlib(input: &[u8], level: u32) -> Result<usize> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(input)?;
    Ok(encoder.finish()?.len())
}

/// The two take turns, since the machine's speed drifts.
fn race(seed: u64, level: u32) -> Result<Outcome> {
    let (family, input) = families::member(seed, LENGTH);
    let (mut sizes, mut seconds) = ([0.0; 2], [f64::MAX; 2]);
    for _ in 0..RUNS {
        for (index, compress) in [ours, zlib].into_iter().enumerate() {
            let start = Instant::now();
            sizes[index] = compress(&input, level)? as f64;
            seconds[index] = seconds[index].min(start.elapsed().as_secs_f64());
        }
    }
    Ok(Outcome { family, seed, size: sizes[0] / sizes[1], time: seconds[0] / seconds[1] })
}

fn main() -> Result<()> {
    let mut numbers = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    let mut number = |usual: u64| numbers.next().map_or(Ok(usual), |word| word.parse());
    let (count, first) = (number(1200)?.max(1), number(0)?);
    println!("{count} generated inputs against zlib, from seed {first}");
    println!("  level  saving  over 0.5%  over 3%  median time  99% of times  largest, slowest");
    for level in [1, 3, 6, 9] {
        let outcomes = (first..first + count).map(|seed| race(seed, level));
        let mut outcomes = outcomes.collect::<Result<Vec<_>>>()?;
        let mean = (outcomes.iter().map(|each| each.size.ln()).sum::<f64>() / count as f64).exp();
        let over = |most: f64| outcomes.iter().filter(|each| each.size > most).count();
        print!("{level:>7}{:>7.1}%{:>11}{:>9}", 100.0 * (1.0 - mean), over(1.005), over(1.03));

        outcomes.sort_by(|a, b| b.time.total_cmp(&a.time));
        let (median, high) = (&outcomes[outcomes.len() / 2], &outcomes[outcomes.len() / 100]);
        print!("{:>12.2}x{:>13.2}x", median.time, high.time);
        let slowest = &outcomes[0];
        let largest = outcomes.iter().max_by(|a, b| a.size.total_cmp(&b.size)).unwrap_or(slowest);
        print!("  {:+.1}% ({} {})", 100.0 * (largest.size - 1.0), largest.family, largest.seed);
        println!(", {:.1}x ({} {})", slowest.time, slowest.family, slowest.seed);
    }
    Ok(())
}
