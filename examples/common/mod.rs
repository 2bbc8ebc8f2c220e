//! What the examples share: their input, their report, and a container for blocks.
#![allow(dead_code)]

pub mod bits;
#[path = "../../tests/common/data.rs"]
pub mod data;

pub type Outcome = Result<Sizes, Box<dyn std::error::Error>>;

/// Bytes of real output that was decoded again.
pub struct Sizes {
    pub unplanned: usize,
    pub planned: usize,
    pub blocks: usize,
}

/// Runs an example on the file named on the command line, or else on its own sample.
pub fn main(sample: fn() -> Vec<u8>, run: fn(&[u8]) -> Outcome) -> std::process::ExitCode {
    let input = std::env::args_os().nth(1).map_or_else(|| Ok(sample()), std::fs::read);
    match input
        .map_err(Box::<dyn std::error::Error>::from)
        .and_then(|input| Ok((input.len(), run(&input)?)))
    {
        Ok((length, Sizes { unplanned, planned, blocks })) => {
            let saved = 100.0 * (1.0 - planned as f64 / unplanned.max(1) as f64);
            println!(
                "input {length}, unplanned {unplanned}, planned {planned} in {blocks} blocks: {saved:.2}% saved"
            );
            std::process::ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            std::process::ExitCode::FAILURE
        }
    }
}

/// The length of `encoded`, once it is known to decode to `original`.
pub fn checked<T: PartialEq + ?Sized>(
    encoded: &[u8],
    decoded: &T,
    original: &T,
) -> Result<usize, &'static str> {
    if decoded == original { Ok(encoded.len()) } else { Err("the round trip failed") }
}

/// Appends a count and a payload, with the payload's length.
pub fn put_record(output: &mut Vec<u8>, count: usize, payload: &[u8]) {
    output
        .extend([count, payload.len()].map(|number| (number as u32).to_le_bytes()).as_flattened());
    output.extend(payload);
}

pub fn records(mut input: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let (count, rest) = input.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let payload;
        (payload, input) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        Some((u32::from_le_bytes(*count) as usize, payload))
    })
}
