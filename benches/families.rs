//! Searches generated families of regular data for the inputs on which the encoder loses most to zlib.
//!
//! cargo bench --bench families -- [COUNT [FIRST_SEED]]

#[path = "../tests/common/families.rs"]
mod families;

use flate2::{Compression, write::DeflateEncoder};
use optpart::{Encoder, Param};
use std::io::Write;

const LENGTH: usize = 100_000;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Our size over zlib's at the same level.
fn ratio(input: &[u8], level: u32) -> Result<f64> {
    let mut ours = Encoder::new(Vec::new());
    ours.set(Param::Level, level.into())?;
    ours.write_all(input).and_then(|()| ours.finish())?;
    let mut zlib = DeflateEncoder::new(Vec::new(), Compression::new(level));
    zlib.write_all(input)?;
    Ok(ours.get_ref().len() as f64 / zlib.finish()?.len() as f64)
}

fn main() -> Result<()> {
    let mut numbers = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    let mut number = |usual: u64| numbers.next().map_or(Ok(usual), |word| word.parse());
    let (count, first) = (number(1200)?.max(1), number(0)?);
    println!("{count} generated inputs against zlib, from seed {first}");
    println!("  level  saving  over 0.5%  over 3%  worst");
    for level in [1, 3, 6, 9] {
        let mut results = Vec::new();
        for seed in first..first + count {
            let (family, input) = families::member(seed, LENGTH);
            results.push((ratio(&input, level)?, family, seed));
        }
        results.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mean = (results.iter().map(|result| result.0.ln()).sum::<f64>() / count as f64).exp();
        let over = |most: f64| results.partition_point(|result| result.0 > most);
        print!("{level:>7}{:>7.1}%{:>11}{:>9}", 100.0 * (1.0 - mean), over(1.005), over(1.03));
        for (ratio, family, seed) in results.iter().take(3) {
            print!("  {:+.1}% ({family} {seed})", 100.0 * (ratio - 1.0));
        }
        println!();
    }
    Ok(())
}
