//! Groups a table's neighbouring columns, and compresses each group row by row with zlib. Columns
//! that predict each other gain from sharing a group; others only get in each other's way.
//! `cargo run --release --example columns [FILE]` takes comma-separated values without quoting.

mod common;

use common::{Outcome, Sizes};
use flate2::{Compression, read::ZlibDecoder, read::ZlibEncoder};
use optpart::{Model, Param, Planner};
use std::io::Read;
use std::ops::Range;

/// Each field keeps the comma or newline that ends it.
fn fields(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|byte| b",\n".contains(byte)).collect()
}

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).expect("zlib reads what it wrote");
    bytes
}

struct Table<'a> {
    fields: Vec<&'a [u8]>,
    width: usize,
}

impl Table<'_> {
    fn rows(&self, columns: Range<usize>) -> Vec<u8> {
        self.fields.chunks(self.width).flat_map(|row| row[columns.clone()].concat()).collect()
    }

    fn compress(&self, columns: Range<usize>) -> Vec<u8> {
        read_all(ZlibEncoder::new(&self.rows(columns)[..], Compression::default()))
    }

    fn round_trip(&self, ends: &[usize]) -> Result<usize, &'static str> {
        let mut output = Vec::new();
        for (&from, &to) in [0].iter().chain(ends).zip(ends) {
            common::put_record(&mut output, to - from, &self.compress(from..to));
        }
        let groups: Vec<_> = common::records(&output)
            .map(|(width, group)| (width, read_all(ZlibDecoder::new(group))))
            .collect();
        let groups: Vec<_> = groups.iter().map(|(width, text)| (*width, fields(text))).collect();
        let row = |row: usize| {
            groups.iter().flat_map(move |(width, fields)| &fields[row * width..][..*width])
        };
        let decoded: Vec<&[u8]> =
            (0..groups[0].1.len() / groups[0].0).flat_map(row).copied().collect();
        common::checked(&output, &decoded, &self.fields)
    }
}

fn run(text: &[u8]) -> Outcome {
    let fields = fields(text);
    let width =
        fields.iter().position(|field| field.ends_with(b"\n")).ok_or("the table has no row")? + 1;
    if !fields
        .chunks(width)
        .all(|row| row.iter().position(|field| field.ends_with(b"\n")) == Some(width - 1))
    {
        return Err("every row must have as many fields as the first, and end in a newline".into());
    }
    let table = Table { fields, width };
    // The planner gets the columns one after another, with a mark after each.
    let columns: Vec<_> = (0..width).map(|column| table.rows(column..column + 1)).collect();
    let starts: Vec<usize> =
        (0..width).map(|column| columns[..column].iter().map(Vec::len).sum()).collect();
    let column_at = |offset: u64, length: usize| {
        starts.partition_point(|&start| start < offset as usize + length)
    };

    let mut ends = Vec::new();
    let mut planner = Planner::new(Model::Host);
    planner.set(Param::MaxBlock, text.len() as i64)?;
    planner.set(Param::Effort, 9)?;
    planner.on_measure(|span| {
        let group = column_at(span.offset, 0)..column_at(span.offset, span.data.len());
        Ok(Some(8 * (table.compress(group).len() as u64 + 8)))
    })?;
    planner.on_emit(|block| {
        ends.push(column_at(block.offset, block.length));
        Ok(())
    })?;
    columns.iter().try_for_each(|column| planner.feed(column).and_then(|()| planner.mark()))?;
    planner.finish()?;
    drop(planner);
    Ok(Sizes {
        unplanned: table.round_trip(&[width])?,
        planned: table.round_trip(&ends)?,
        blocks: ends.len(),
    })
}

/// Orders: a serial number, three columns about the shop, two about the product, and a quantity.
fn sample() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let row = |serial: usize| {
        let (shop, product, quantity) = (random.u32(..60), random.u32(..200), random.u32(1..9));
        let (phone, zone, price) =
            (5_550_000 + shop * 7919 % 9973, shop * 31 % 17, product * 613 % 997);
        format!("{serial},shop-{shop},{phone},zone-{zone},item-{product},{price}.90,{quantity}\n")
            .into_bytes()
    };
    (100_000..108_000).flat_map(row).collect()
}

fn main() -> std::process::ExitCode {
    common::main(sample, run)
}

#[test]
fn groups_beat_whole_rows_and_single_columns() {
    let text = sample();
    let (sizes, table) = (run(&text).unwrap(), Table { fields: fields(&text), width: 7 });
    assert!(
        sizes.planned < sizes.unplanned
            && sizes.planned < table.round_trip(&[1, 2, 3, 4, 5, 6, 7]).unwrap()
    );
}
