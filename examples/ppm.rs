//! Restarts a PPM coder where the order-k statistics change. The adaptive model proposes the cuts,
//! and PPMd's real sizes decide. `cargo run --release --example ppm [FILE]`

mod common;

use common::{Outcome, Sizes};
use optpart::{Model, Param, Planner};
use ppmd_rust::{Ppmd7Decoder, Ppmd7Encoder};
use std::io::{Read, Write};

const ORDER: u32 = 2;
const MEMORY: u32 = 16 << 20;

fn compress(block: &[u8]) -> Vec<u8> {
    let mut encoder = Ppmd7Encoder::new(Vec::new(), ORDER, MEMORY).expect("enough memory");
    encoder
        .write_all(block)
        .and_then(|()| encoder.finish(false))
        .expect("a vector takes any output")
}

fn round_trip(text: &[u8], ends: &[u64]) -> Result<usize, Box<dyn std::error::Error>> {
    let (mut output, mut decoded) = (Vec::new(), Vec::new());
    for (&from, &to) in [0].iter().chain(ends).zip(ends) {
        common::put_record(
            &mut output,
            (to - from) as usize,
            &compress(&text[from as usize..to as usize]),
        );
    }
    for (length, block) in common::records(&output) {
        Ppmd7Decoder::new(block, ORDER, MEMORY)?.take(length as u64).read_to_end(&mut decoded)?;
    }
    Ok(common::checked(&output, &decoded[..], text)?)
}

fn run(text: &[u8]) -> Outcome {
    let mut planner = Planner::new(Model::Adaptive);
    planner.set(Param::Order, ORDER.into())?;
    // What it takes the coder to learn its contexts again.
    planner.set(Param::BlockOverhead, 20_000)?;
    planner.set(Param::Granularity, 256)?;
    planner.set(Param::MaxBlock, 16 << 20)?;
    planner.set(Param::Effort, 7)?;
    planner.on_measure(|span| Ok(Some(8 * (compress(span.data).len() as u64 + 8))))?;
    let ends = planner.cuts(text)?;
    Ok(Sizes {
        unplanned: round_trip(text, &[text.len() as u64])?,
        planned: round_trip(text, &ends)?,
        blocks: ends.len(),
    })
}

/// Texts in different languages that share their letters.
fn sample() -> Vec<u8> {
    let texts = (0..4).flat_map(|seed| common::data::words(seed, 150_000));
    texts.map(|byte| if byte > b' ' { b'a' + byte % 20 } else { byte }).collect()
}

fn main() -> std::process::ExitCode {
    common::main(sample, run)
}

#[test]
fn restarting_at_the_cuts_is_smaller() {
    let sizes = run(&sample()).unwrap();
    assert!(sizes.planned < sizes.unplanned * 99 / 100 && run(b"").is_ok());
}
