//! A partitioned Elias-Fano index, after Ottaviano and Venturini: each posting list is cut into
//! blocks, so that its dense stretches are coded apart from its sparse ones. It is compared with
//! fixed blocks of 128.
//!
//! The input is a `.docs` file: lists of little-endian 32-bit words, each after its length. The
//! first list holds only the number of documents.

mod block;
#[path = "../common/mod.rs"]
mod common;

use common::bits::{Reader, Writer};
use common::{Outcome, Sizes};
use optpart::{Method, Param, Partitioner};

const FIXED_BLOCK: usize = 128;

/// What a reader needs in order to skip a list's blocks: each one's last document and, unless they
/// have a fixed length, how many it has.
#[derive(Clone, Copy)]
struct Header {
    document_bits: u32,
    count_bits: Option<u32>,
}

impl Header {
    fn new(documents: u32, length: usize, is_planned: bool) -> Self {
        let width = |most: u32| u32::BITS - most.leading_zeros();
        Self {
            document_bits: width(documents),
            count_bits: is_planned.then(|| width(length as u32)),
        }
    }

    fn bits(self) -> u64 {
        (self.document_bits + self.count_bits.unwrap_or(0)).into()
    }
}

/// The least number that the block which starts at `from` could hold. Its numbers are coded from there.
fn base(list: &[u32], from: usize) -> u64 {
    from.checked_sub(1).map_or(0, |before| u64::from(list[before]) + 1)
}

fn write_list(list: &[u32], ends: &[usize], header: Header, output: &mut Writer) {
    output.number(list.len() as u64);
    for (&from, &to) in [0].iter().chain(ends).zip(ends) {
        output.bits(list[to - 1].into(), header.document_bits);
        output.bits((to - from) as u64, header.count_bits.unwrap_or(0));
        let offsets = list[from..to].iter().map(|&document| u64::from(document) - base(list, from));
        block::write(&Vec::from_iter(offsets), output);
    }
}

fn read_list(documents: u32, is_planned: bool, input: &mut Reader) -> Vec<u32> {
    let (length, mut list) = (input.number() as usize, Vec::new());
    let header = Header::new(documents, length, is_planned);
    while list.len() < length {
        let (base, last) = (base(&list, list.len()), input.bits(header.document_bits));
        let fixed = FIXED_BLOCK.min(length - list.len()) as u64;
        let count = header.count_bits.map_or(fixed, |bits| input.bits(bits));
        let offsets = block::read(count, last + 1 - base, input);
        list.extend(offsets.into_iter().map(|offset| (base + offset) as u32));
    }
    list
}

/// The number of documents, and the lists.
fn parse(mut input: &[u8]) -> Result<(u32, Vec<Vec<u32>>), &'static str> {
    let mut lists: Vec<Vec<u32>> = Vec::new();
    while !input.is_empty() {
        let whole = input.split_first_chunk().and_then(|(length, rest)| {
            rest.split_at_checked((u32::from_le_bytes(*length) as usize).checked_mul(4)?)
        });
        let words;
        (words, input) = whole.ok_or("not a .docs file: a list runs past its end")?;
        lists.push(words.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect());
    }
    let Some(&[documents]) = lists.first().map(Vec::as_slice) else {
        return Err("not a .docs file: it does not start with the number of documents");
    };
    lists.remove(0);
    let is_valid =
        |list: &Vec<u32>| list.is_sorted_by(|a, b| a < b) && list.last() < Some(&documents);
    match lists.iter().all(is_valid) {
        true => Ok((documents, lists)),
        false => Err("a list does not rise, or names a document that there is not"),
    }
}

fn run(input: &[u8]) -> Outcome {
    let (documents, lists) = parse(input)?;
    let mut partitioner = Partitioner::new();
    partitioner.set(Param::Method, Method::Fast as i64)?;
    let (mut fixed, mut planned, mut blocks) = (Writer::default(), Writer::default(), 0);
    for list in &lists {
        let ends =
            (1..=list.len().div_ceil(FIXED_BLOCK)).map(|block| list.len().min(block * FIXED_BLOCK));
        write_list(
            list,
            &Vec::from_iter(ends),
            Header::new(documents, list.len(), false),
            &mut fixed,
        );

        let header = Header::new(documents, list.len(), true);
        let ends = partitioner.partition(list.len(), |from, to| {
            let limit = base(list, to) - base(list, from);
            Ok(Some(header.bits() + block::bits((to - from) as u64, limit)))
        })?;
        write_list(list, ends, header, &mut planned);
        blocks += ends.len();
    }
    let checked = |output: &Writer, is_planned: bool| {
        let input = &mut Reader::new(&output.bytes);
        let decoded = Vec::from_iter(lists.iter().map(|_| read_list(documents, is_planned, input)));
        common::checked(&output.bytes, &decoded, &lists)
    };
    Ok(Sizes { unplanned: checked(&fixed, false)?, planned: checked(&planned, true)?, blocks })
}

/// Lists whose density changes now and then, as a word's does from one topic to the next.
fn sample() -> Vec<u8> {
    const DOCUMENTS: u32 = 1 << 20;
    let (mut random, mut words) = (fastrand::Rng::with_seed(1), vec![1, DOCUMENTS]);
    for _ in 0..100 {
        let (mut list, mut document, mut widest_gap) = (Vec::new(), random.u32(..1000), 1);
        while document < DOCUMENTS {
            list.push(document);
            if random.u32(..100) == 0 {
                widest_gap = 1 << random.u32(..12);
            }
            document += random.u32(1..=widest_gap);
        }
        words.push(list.len() as u32);
        words.extend(list);
    }
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}

fn main() -> std::process::ExitCode {
    common::main(sample, run)
}

#[test]
fn planned_blocks_are_smaller_and_bad_files_are_refused() {
    let Sizes { unplanned, planned, .. } = run(&sample()).unwrap();
    assert!(planned < unplanned * 95 / 100, "{planned} against {unplanned}");
    let file = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    assert_eq!(run(&file(&[1, u32::MAX, 0, 1, 0, 2, 0, u32::MAX - 1])).unwrap().blocks, 2);
    for bad in [&[][..], &[2, 5, 5], &[1, 9, 3, 1], &[1, 9, 2, 4, 4], &[1, 9, 1, 9]] {
        assert!(run(&file(bad)).is_err(), "{bad:?}");
    }
}

#[test]
fn a_block_takes_the_bits_that_it_is_priced_at() {
    let mut random = fastrand::Rng::with_seed(2);
    for widest_gap in [1, 2, 3, 10, 1000].repeat(20) {
        let gaps = (0..random.usize(1..50)).map(|_| random.u64(1..=widest_gap));
        let ends = gaps.scan(0, |sum, gap| Some(std::mem::replace(sum, *sum + gap) + gap - 1));
        let numbers = Vec::from_iter(ends);
        let (count, limit) = (numbers.len() as u64, numbers[numbers.len() - 1] + 1);
        let mut output = Writer::default();
        block::write(&numbers, &mut output);
        let mut input = Reader::new(&output.bytes);
        assert_eq!(block::read(count, limit, &mut input), numbers);
        assert_eq!(input.position as u64, block::bits(count, limit));
    }
}
