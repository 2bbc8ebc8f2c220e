//! Huffword: Huffman codes over a text's words and separators, with a code for each planned block.
//! `cargo run --release --example huffword [FILE]`

#[path = "../common/mod.rs"]
mod common;
mod huffman;

use common::bits::{Reader, Writer};
use common::{Outcome, Sizes};
use optpart::{Model, Param, Planner};
use std::collections::HashMap;

/// The distinct words and separators, and the text as their numbers.
fn split(text: &[u8]) -> (Vec<&[u8]>, Vec<u32>) {
    let (mut vocabulary, mut numbers) = (Vec::new(), HashMap::new());
    let number = |word| {
        *numbers.entry(word).or_insert_with(|| {
            vocabulary.push(word);
            vocabulary.len() as u32 - 1
        })
    };
    let symbols = text
        .chunk_by(|a, b| a.is_ascii_alphanumeric() == b.is_ascii_alphanumeric())
        .map(number)
        .collect();
    (vocabulary, symbols)
}

fn round_trip(
    text: &[u8],
    vocabulary: &[&[u8]],
    blocks: &[Vec<u32>],
) -> Result<usize, &'static str> {
    let mut out = Writer::default();
    // The vocabulary is a block too: its bytes, with 256 after each word.
    let spelled =
        vocabulary.iter().flat_map(|word| word.iter().map(|&byte| byte.into()).chain([256]));
    huffman::encode(&spelled.collect::<Vec<_>>(), &mut out);
    out.number(blocks.len() as u64);
    blocks.iter().for_each(|block| huffman::encode(block, &mut out));

    let (mut input, mut spelled, mut symbols) = (Reader::new(&out.bytes), Vec::new(), Vec::new());
    huffman::decode(&mut input, &mut spelled);
    (0..input.number()).for_each(|_| huffman::decode(&mut input, &mut symbols));
    let words: Vec<_> = spelled.split(|&symbol| symbol == 256).collect();
    let decoded: Vec<u8> =
        symbols.iter().flat_map(|&symbol| words[symbol as usize]).map(|&byte| byte as u8).collect();
    common::checked(&out.bytes, &decoded[..], text)
}

fn run(text: &[u8]) -> Outcome {
    let (vocabulary, symbols) = split(text);
    let mut blocks = Vec::new();
    let mut planner = Planner::new(Model::Huffman);
    planner.set(Param::MaxBlock, 4 << 20)?;
    planner.on_emit(|block| {
        blocks.push(block.symbols.to_vec());
        Ok(())
    })?;
    planner.feed_symbols(&symbols)?;
    planner.finish()?;
    drop(planner);
    let unplanned = round_trip(text, &vocabulary, &[symbols])?;
    Ok(Sizes { unplanned, planned: round_trip(text, &vocabulary, &blocks)?, blocks: blocks.len() })
}

/// Chapters with vocabularies of their own.
fn sample() -> Vec<u8> {
    (0..6).flat_map(|seed| common::data::words(seed, 80_000)).collect()
}

fn main() -> std::process::ExitCode {
    common::main(sample, run)
}

#[test]
fn a_code_for_each_block_is_smaller() {
    let sizes = run(&sample()).unwrap();
    assert!(sizes.planned < sizes.unplanned * 95 / 100 && run(b"").is_ok() && run(b"a").is_ok());
}
