//! What a host that stands in for zlib needs: strategies, copies, and control between blocks.

use crate::{data, stock};
use optpart::{Encoder, Error, Flush, Framing, Param, Strategy};
use std::io::Write;

fn encode(input: &[u8], level: i64, strategy: Strategy) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new());
    encoder.set(Param::Level, level).unwrap();
    encoder.set(Param::Strategy, strategy as i64).unwrap();
    encoder.write_all(input).and_then(|()| encoder.finish()).unwrap();
    assert!(stock::inflate(encoder.get_ref()).unwrap().0 == input);
    encoder.into_inner()
}

#[test]
fn each_strategy_keeps_to_its_part_of_the_format() {
    let phrases = data::words(1, 1000).repeat(600);
    let runs = Vec::from_iter(data::random(1, 3000).into_iter().flat_map(|byte| [byte; 100]));
    for level in [1, 6, 12] {
        let length = |input: &[u8], strategy| encode(input, level, strategy).len();
        assert_eq!(length(&phrases, Strategy::Stored), phrases.len() + 5 * 10);
        assert_eq!(encode(b"", level, Strategy::Stored), [1, 0, 0, 255, 255]);
        // With no matches a byte takes a bit at least, and phrases are no runs.
        assert!((runs.len() / 8..runs.len()).contains(&length(&runs, Strategy::HuffmanOnly)));
        assert!(
            (phrases.len() / 3..phrases.len() * 3 / 4).contains(&length(&phrases, Strategy::Rle))
        );
        assert!(length(&runs, Strategy::Rle) < runs.len() / 40);
        assert!(length(&phrases, Strategy::Fixed) < phrases.len() / 80);
        let noise = data::random(2, 100_000);
        #[cfg(feature = "dev")]
        {
            let mixed = [&data::words(2, 600_000)[..], &noise, &runs].concat();
            let types = stock::block_types(&encode(&mixed, level, Strategy::Fixed));
            assert!(types.contains(&0) && types.contains(&1) && !types.contains(&2));
        }
        for strategy in [Strategy::HuffmanOnly, Strategy::Rle, Strategy::Fixed] {
            assert_eq!(length(&noise, strategy), noise.len() + 10);
        }
    }
}

#[test]
fn a_copy_writes_what_the_original_would() {
    let input = data::mixed(3, 1_200_000, 30_000);
    for (threads, at, flush) in
        [(1, 0, false), (1, 9000, true), (1, 600_000, false), (3, 1_100_000, false)]
    {
        let mut original = Encoder::new(Vec::new());
        original.set(Param::Threads, threads).unwrap();
        original.set(Param::Framing, Framing::Gzip as i64).unwrap();
        original.write_all(&input[..at]).unwrap();
        if flush {
            original.flush_with(Flush::Block).unwrap();
        }
        let copy = original.try_clone(original.get_ref().clone()).unwrap();
        let [one, other] = [original, copy].map(|mut encoder| {
            encoder.write_all(&input[at..at + 300]).and_then(|()| encoder.flush()).unwrap();
            encoder.write_all(&input[at + 300..]).and_then(|()| encoder.finish()).unwrap();
            encoder.into_inner()
        });
        assert!(one == other && stock::gunzip(&one) == input);
    }
}

#[test]
fn settings_and_history_change_only_between_blocks() {
    let (text, mut encoder) = (data::words(4, 50_000), Encoder::new(Vec::new()));
    encoder.add_history(&text[..100]).unwrap();
    encoder.write_all(&text[100..]).unwrap();
    assert_eq!(encoder.history().unwrap(), &text[text.len() - 32768..]);
    for flush in [Flush::Later, Flush::Block] {
        assert_eq!(encoder.set(Param::Level, 1), Err(Error::Sequence));
        assert_eq!(encoder.add_history(b"a"), Err(Error::Sequence));
        encoder.flush_with(flush).unwrap();
    }
    assert_eq!(encoder.set(Param::WindowBits, 9), Err(Error::Sequence));
    encoder.set(Param::Strategy, Strategy::Stored as i64).unwrap();
    encoder.write_all(b"as it is").and_then(|()| encoder.finish()).unwrap();
    assert!(encoder.get_ref().ends_with(b"as it is"));
    assert_eq!(encoder.history(), Err(Error::Sequence));

    encoder.reset(Vec::new());
    encoder.set(Param::Framing, Framing::Zlib as i64).unwrap();
    assert!(encoder.add_history(b"a") == Err(Error::Argument) && encoder.put_bits(0, 1).is_err());
}

#[test]
fn a_flush_writes_only_what_the_one_before_did_not() {
    let mut encoder = Encoder::new(Vec::new());
    encoder.write_all(b"a").unwrap();
    let flushes = [Flush::Block, Flush::Partial, Flush::Partial, Flush::Sync, Flush::Partial];
    let bits = flushes.map(|flush| {
        encoder.flush_with(flush).unwrap();
        8 * encoder.stats().output + encoder.stats().pending_bits
    });
    assert_eq!((bits, encoder.stats().last_byte_bits), ([18, 28, 28, 64, 64], 7));
}
