//! Times the encoder with each instruction set that this CPU has, in turns, and compares the bytes.
//!
//! cargo bench --features internals --bench instruction_sets -- FOLDER [LEVEL...]
//!
//! With `OPTPART_ONLY` set to a set's name, it runs that alone and once, for a tool that counts instructions.

use optpart::internals::simd::InstructionSet;
use optpart::{Encoder, Param};
use std::io::Write;
use std::time::Instant;

/// The quickest counts, since other work on the machine only adds time.
const ROUNDS: usize = 3;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn encode(input: &[u8], level: i64) -> Result<Vec<u8>> {
    let mut encoder = Encoder::new(Vec::new());
    encoder.set(Param::Level, level)?;
    encoder.write_all(input).and_then(|()| encoder.finish())?;
    Ok(encoder.into_inner())
}

fn main() -> Result<()> {
    let mut words = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    let folder = std::fs::read_dir(words.next().ok_or("name a folder of files")?)?;
    let inputs =
        folder.map(|entry| std::fs::read(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    let mut levels = words.map(|word| Ok(word.parse()?)).collect::<Result<Vec<i64>>>()?;
    if levels.is_empty() {
        levels = vec![1, 6, 9, 12];
    }
    let only = std::env::var("OPTPART_ONLY").ok();
    let sets: Vec<_> = InstructionSet::available()
        .filter(|(name, _)| only.as_ref().is_none_or(|only| only == name))
        .collect();
    if sets.is_empty() {
        return Err("this CPU has no such instruction set".into());
    }
    for level in levels {
        let mut totals = vec![0.0; sets.len()];
        for input in &inputs {
            let (mut quickest, mut first) = (vec![f64::MAX; sets.len()], None);
            for _ in 0..if only.is_some() { 1 } else { ROUNDS } {
                for ((name, set), quickest) in sets.iter().zip(&mut quickest) {
                    let began = Instant::now();
                    let output = set.force(|| encode(input, level))?;
                    *quickest = quickest.min(began.elapsed().as_secs_f64());
                    if *first.get_or_insert_with(|| output.clone()) != output {
                        return Err(format!("{name} gave other bytes at level {level}").into());
                    }
                }
            }
            totals.iter_mut().zip(quickest).for_each(|(total, seconds)| *total += seconds);
        }
        print!("level {level:>2}");
        for ((name, _), total) in sets.iter().zip(&totals) {
            print!("  {name} {total:.3} s ({:.2})", total / totals[sets.len() - 1]);
        }
        println!();
    }
    Ok(())
}
