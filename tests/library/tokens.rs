//! The `DEFLATE` model, on its own parse and on the host's.

use crate::planning::{plan, try_plan};
use crate::{data, stock};
use optpart::{Error, Model, Param::*, Planner, Token, internals};

fn parse(input: &[u8]) -> Vec<Token> {
    let mut tokens = Vec::new();
    internals::parse(input, 0, 8, 1, &mut tokens).unwrap();
    tokens
}

#[test]
fn tokens_come_back_in_blocks_within_the_limit() {
    let input = data::mixed(1, 2_500_000, 30_000);
    let tokens = parse(&input);
    for (limit, measured) in [(300, false), (32767, false), (5000, true)] {
        let run = |piece: usize| {
            let (mut blocks, mut content) = (Vec::new(), Vec::<u8>::new());
            let mut planner = Planner::new(Model::Deflate);
            planner.set(MaxTokens, limit).unwrap();
            if measured {
                planner.on_measure(|span| Ok(Some(span.tokens.len() as u64 + 500))).unwrap();
            }
            let emit = |block: &optpart::Block| {
                let lengths = block
                    .tokens
                    .iter()
                    .map(|token| if token.distance == 0 { 1 } else { usize::from(token.value) });
                assert!(
                    lengths.sum::<usize>() == block.length && block.tokens.len() as i64 <= limit
                );
                content.extend(block.data);
                blocks.push(block.tokens.to_vec());
                Ok(())
            };
            planner.on_emit(emit).unwrap();
            tokens.chunks(piece).try_for_each(|piece| planner.feed_tokens(piece)).unwrap();
            planner.finish().unwrap();
            drop(planner);
            assert!(content == input && blocks.concat() == tokens);
            blocks
        };
        assert!(run(7) == run(tokens.len()));
    }
}

#[test]
fn bad_tokens_and_mixed_kinds_are_errors() {
    let literal = Token { value: 1, distance: 0 };
    for (value, distance) in [(256, 0), (2, 1), (259, 1), (3, 2), (3, 32769)] {
        let tokens = [literal, Token { value, distance }];
        assert_eq!(
            try_plan(Model::Deflate, &[], &[], |planner| planner.feed_tokens(&tokens)),
            Err(Error::Token)
        );
    }
    assert_eq!(
        try_plan(Model::Lz, &[], &[], |planner| planner.feed_tokens(&[literal])),
        Err(Error::InputKind)
    );
    assert_eq!(
        try_plan(Model::Deflate, &[], &[], |planner| planner.feed_symbols(&[1])),
        Err(Error::InputKind)
    );
    let mixed = try_plan(Model::Deflate, &[], &[], |planner| {
        planner.feed(b"a").and_then(|()| planner.feed_tokens(&[literal]))
    });
    assert_eq!(mixed, Err(Error::InputKind));
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "the sizes are not zlib's")]
fn the_price_is_near_zlibs_size_and_changes_are_found() {
    let parts = [data::words(2, 30_000), data::random(2, 9000), data::words(3, 25_000)];
    let plan = plan(Model::Deflate, &[], &parts.concat());
    for change in [30_000, 39_000] {
        assert!(plan.ends.iter().any(|end| end.abs_diff(change) < 40), "{:?}", plan.ends);
    }
    let real: usize = parts.iter().map(|part| 8 * stock::deflate(part, 6).len()).sum();
    assert!((0.98..1.02).contains(&(plan.stats.predicted_bits as f64 / real as f64)));
}
