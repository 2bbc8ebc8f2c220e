//! Compression boosting: an order-0 coder, run on planned pieces of the Burrows-Wheeler transform,
//! compresses as if it knew the contexts. `cargo run --release --example booster [FILE]`

mod coder;
#[path = "../common/mod.rs"]
mod common;

use common::bits::{Reader, Writer};
use common::{Outcome, Sizes};
use optpart::{Model, Param, Planner};

/// The byte before each suffix in order, the empty suffix first, and the row of the whole text.
fn transform(text: &[u8]) -> (Vec<u8>, usize) {
    let mut suffixes = vec![0i32; text.len()];
    let sorting =
        libsais::SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut suffixes);
    sorting.single_threaded().run().expect("enough memory to sort");
    let rows = || [text.len()].into_iter().chain(suffixes.iter().map(|&suffix| suffix as usize));
    (
        rows().filter(|&row| row > 0).map(|row| text[row - 1]).collect(),
        rows().position(|row| row == 0).unwrap_or(0),
    )
}

fn invert(column: &[u8], origin: usize) -> Vec<u8> {
    let mut order: Vec<usize> = (0..column.len()).collect();
    order.sort_by_key(|&index| column[index]);
    let mut row = origin;
    let next = |_| {
        let index = order[row - 1];
        row = index + usize::from(index >= origin);
        column[index]
    };
    (0..column.len()).map(next).collect()
}

fn round_trip(
    text: &[u8],
    column: &[u8],
    origin: usize,
    ends: &[u64],
) -> Result<usize, &'static str> {
    let mut out = Writer::default();
    out.number(origin as u64);
    out.number(ends.len() as u64);
    for (&from, &to) in [0].iter().chain(ends).zip(ends) {
        coder::encode(&column[from as usize..to as usize], &mut out);
    }
    let (mut input, mut decoded) = (Reader::new(&out.bytes), Vec::new());
    let origin = input.number() as usize;
    (0..input.number()).for_each(|_| coder::decode(&mut input, &mut decoded));
    common::checked(&out.bytes, &invert(&decoded, origin)[..], text)
}

fn run(text: &[u8]) -> Outcome {
    if text.len() > 1 << 28 {
        return Err("this example takes at most 256 MiB".into());
    }
    let (column, origin) = transform(text);
    let mut planner = Planner::new(Model::Arithmetic);
    planner.set(Param::BlockOverhead, 24)?;
    let ends = planner.cuts(&column)?;
    let unplanned = round_trip(text, &column, origin, &[text.len() as u64])?;
    Ok(Sizes { unplanned, planned: round_trip(text, &column, origin, &ends)?, blocks: ends.len() })
}

fn sample() -> Vec<u8> {
    common::data::words(1, 300_000)
}

fn main() -> std::process::ExitCode {
    common::main(sample, run)
}

#[test]
fn planning_boosts_the_coder() {
    let sizes = run(&sample()).unwrap();
    assert!(sizes.planned < sizes.unplanned * 2 / 3 && run(b"").is_ok() && run(b"a").is_ok());
}
