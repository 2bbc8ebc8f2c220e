//! Restarts a PPM coder where that makes its output smaller. PPMd can only be fed, so the partitioner keeps
//! several coders alive, each from another start. `cargo run --release --example ppm [FILE]`

mod common;

use common::{Outcome, Sizes};
use optpart::{Error, Param, Partitioner};
use ppmd_rust::{Ppmd7Decoder, Ppmd7Encoder};
use std::cell::Cell;
use std::io::{self, Read, Write};

const ORDER: u32 = 2;
const MEMORY: u32 = 16 << 20;
const SLOTS: usize = 8;
/// The bytes that a block takes besides what its coder has written: its two lengths, and the coder's last word.
const BLOCK_BYTES: u64 = 8 + 5;

/// Counts bytes, and keeps none.
struct Counter<'a>(&'a Cell<u64>);

impl Write for Counter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.set(self.0.get() + bytes.len() as u64);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn compress(block: &[u8]) -> Vec<u8> {
    let mut encoder = Ppmd7Encoder::new(Vec::new(), ORDER, MEMORY).expect("enough memory");
    encoder
        .write_all(block)
        .and_then(|()| encoder.finish(false))
        .expect("a vector takes any output")
}

fn round_trip(text: &[u8], ends: &[usize]) -> Result<usize, Box<dyn std::error::Error>> {
    let (mut output, mut decoded) = (Vec::new(), Vec::new());
    for (&from, &to) in [0].iter().chain(ends).zip(ends) {
        common::put_record(&mut output, to - from, &compress(&text[from..to]));
    }
    for (length, block) in common::records(&output) {
        Ppmd7Decoder::new(block, ORDER, MEMORY)?.take(length as u64).read_to_end(&mut decoded)?;
    }
    Ok(common::checked(&output, &decoded[..], text)?)
}

fn run(text: &[u8]) -> Outcome {
    let sizes = [const { Cell::new(0) }; SLOTS];
    let mut coders: [_; SLOTS] = std::array::from_fn(|_| None);
    let mut partitioner = Partitioner::new();
    partitioner.set(Param::Granularity, 4096)?;
    // Without a plan the text is one block, and the plan must not be larger than that.
    partitioner.set_present((!text.is_empty()).then_some(text.len()))?;
    let ends = partitioner.partition_growing(text.len(), SLOTS, |slot, from, done, to| {
        if done == from {
            sizes[slot].set(BLOCK_BYTES);
            coders[slot] = Ppmd7Encoder::new(Counter(&sizes[slot]), ORDER, MEMORY).ok();
        }
        let coder = coders[slot].as_mut().ok_or(Error::Memory)?;
        coder.write_all(&text[done..to]).map_err(|_| Error::Callback)?;
        Ok(Some(sizes[slot].get()))
    })?;
    Ok(Sizes {
        unplanned: round_trip(text, &[text.len()])?,
        planned: round_trip(text, ends)?,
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
