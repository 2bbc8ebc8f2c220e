//! What holds for every model: limits, marks, flushes, and cuts that depend on the input alone.

use crate::data;
use crate::planning::{feed_pages, is_built, plan, try_plan};
use fastrand::Rng;
use optpart::{Error, Model, Param, Param::*, Planner, Span};

const MODELS: [Model; 7] = [
    Model::Huffman,
    Model::Arithmetic,
    Model::Adaptive,
    Model::Deflate,
    Model::Bzip2,
    Model::BwtPages,
    Model::Host,
];

fn models() -> impl Iterator<Item = Model> + Clone {
    MODELS.into_iter().filter(is_built)
}

/// A size that grows with the variety of the bytes, and is not monotone.
fn size(span: &Span) -> Result<Option<u64>, Error> {
    let mut seen = [false; 256];
    span.data.iter().for_each(|&byte| seen[usize::from(byte)] = true);
    let variety = seen.iter().filter(|&&seen| seen).count() as u64;
    Ok(Some(200 + u64::from(variety.ilog2()) * span.data.len() as u64 + span.offset % 13))
}

fn random_params(rng: &mut Rng, model: Model) -> Vec<(Param, i64)> {
    let longest = [1, 7, 300, 2000, 20_000][rng.usize(..5)];
    let step =
        if rng.bool() && model != Model::BwtPages { 1 } else { rng.i64(longest / 8 + 1..=longest) };
    let shortest = if rng.bool() { 1 } else { rng.i64(1..=longest / step * step) };
    vec![
        (MaxBlock, longest),
        (Granularity, step),
        (MinBlock, shortest),
        (Lookahead, longest * rng.i64(2..12)),
        (Order, rng.i64(0..3)),
        (Effort, rng.i64(1..7)),
        (MaxTokens, [16, 500, 16383][rng.usize(..3)]),
    ]
}

#[test]
fn cuts_keep_the_limits_and_ignore_feeding_and_threads() {
    let mut rng = Rng::with_seed(1);
    let cases = crate::sampling::cases(350);
    for (case, model) in (0..cases).zip(models().cycle()) {
        let mut params = random_params(&mut rng, model);
        let [longest, step, shortest] = [0, 1, 2].map(|index| params[index].1 as usize);
        let input =
            data::mixed(rng.u64(..), rng.usize(..(25 * longest).min(90_000)), longest / 2 + 1);
        let measured = model == Model::Host || rng.u8(..4) == 0;
        let start =
            |planner: &mut Planner| if measured { planner.on_measure(size) } else { Ok(()) };
        let context = format!("case {case}: {model:?} {params:?}, measured {measured}");
        let whole = try_plan(model, &params, &input, |planner| {
            start(planner).and_then(|()| planner.feed(&input))
        });
        // Runs of four grow in bzip2's first step, so a step of the grid may be too long for it.
        if whole == Err(Error::PageTooLarge) && model == Model::Bzip2 && 5 * step >= 4 * longest {
            continue;
        }
        let whole = whole.expect(&context);
        let host_limits =
            model == Model::Bzip2 || (model == Model::Deflate && params[6].1 < longest as i64 * 2);
        for block in whole.blocks() {
            assert!(block.len() <= longest, "{context}");
            let is_last = block.end == input.len();
            assert!(is_last || block.end % step == 0, "{context}");
            assert!(is_last || host_limits || block.len() >= shortest, "{context}: {block:?}");
        }
        params.push((Threads, 3));
        let pieces = try_plan(model, &params, &input, |planner| {
            start(planner)?;
            input.chunks(rng.usize(1..3 * longest)).try_for_each(|piece| planner.feed(piece))
        });
        assert_eq!(pieces.unwrap(), whole, "{context}");
    }
}

#[test]
fn cuts_fall_only_on_marks_and_flushes() {
    let mut rng = Rng::with_seed(2);
    for (case, model) in (0..70).zip(models().cycle()) {
        let input = data::mixed(rng.u64(..), 60_000, 1500);
        let marks: Vec<usize> =
            (0..input.len()).step_by(400).map(|at| at + rng.usize(..400)).collect();
        let (before, after) = marks.split_at(rng.usize(1..marks.len()));
        let flush = after[0] - 1;
        let params =
            [(MaxBlock, rng.i64(1100..9000)), (Lookahead, 20_000), (MinBlock, rng.i64(1..1000))];
        let plan = try_plan(model, &params, &input, |planner| {
            if model == Model::Host || case % 3 == 0 {
                planner.on_measure(size)?;
            }
            feed_pages(planner, &input[..flush], before)?;
            planner.flush()?;
            assert_eq!(planner.stats().emitted, flush as u64);
            feed_pages(
                planner,
                &input[flush..],
                &after.iter().map(|mark| mark - flush).collect::<Vec<_>>(),
            )
        });
        let ends = plan.unwrap_or_else(|error| panic!("{error}: {model:?} {params:?}")).ends;
        assert!(
            ends.iter().all(|end| marks.contains(end) || [flush, input.len()].contains(end)),
            "{model:?}"
        );
    }
}

#[test]
fn a_page_above_the_maximum_is_an_error() {
    let input = data::words(3, 10_000);
    for model in models() {
        for marks in [
            &[1001][..],
            &[500, 1501],
            &[0],
            &[9999],
            &(2000..10_000).step_by(500).collect::<Vec<_>>(),
        ] {
            let outcome = try_plan(model, &[(MaxBlock, 1000)], &input, |planner| {
                planner.on_measure(size)?;
                feed_pages(planner, &input, marks)
            });
            assert_eq!(outcome, Err(Error::PageTooLarge), "{model:?} {marks:?}");
        }
    }
}

#[test]
fn no_more_than_the_lookahead_is_held_back() {
    for model in models() {
        for input in [vec![0; 300_000], data::random(4, 300_000), data::mixed(4, 300_000, 3000)] {
            let outcome =
                try_plan(model, &[(MaxBlock, 8000), (Lookahead, 40_000)], &input, |planner| {
                    if model == Model::Host {
                        planner.on_measure(size)?;
                    }
                    input.chunks(999).try_for_each(|piece| {
                        planner.feed(piece).map(|()| {
                            assert!(planner.stats().input - planner.stats().emitted <= 40_000)
                        })
                    })
                });
            assert!(outcome.unwrap().ends.len() < 400, "{model:?}");
        }
    }
}

#[test]
fn settled_cuts_come_long_before_the_lookahead_fills() {
    let input = data::mixed(5, 3 << 20, 5000);
    for model in [Model::Arithmetic, Model::Deflate] {
        let params = [(MaxBlock, 50_000), (Granularity, 64), (Lookahead, 100 << 20)];
        let plan = try_plan(model, &params, &input, |planner| {
            planner.feed(&input).map(|()| assert!(planner.stats().emitted > 3 << 19, "{model:?}"))
        });
        assert_eq!(plan.unwrap().stats.forced_cuts, 0);
    }
}

#[test]
#[cfg(not(target_family = "wasm"))]
fn bzip2_emits_long_before_its_longest_block_but_still_heeds_a_late_first_mark() {
    let (params, words) = ([(Bzip2Level, 1), (Effort, 1)], data::words(7, 2_200_000));
    let early =
        |planner: &mut Planner| planner.feed(&words).map(|()| assert!(planner.stats().emitted > 0));
    try_plan(Model::Bzip2, &params, &words, early).unwrap();
    let input = [&vec![0; 3 << 20][..], &words[..150_000]].concat();
    let marks = [3 << 20, (3 << 20) + 70_000];
    let plan =
        try_plan(Model::Bzip2, &params, &input, |planner| feed_pages(planner, &input, &marks))
            .unwrap();
    assert!(plan.ends.iter().all(|end| marks.contains(end) || *end == input.len()));
}

#[test]
fn every_model_works_unset_on_tiny_inputs() {
    for model in models().filter(|&model| model != Model::Host) {
        for length in [0, 1, 2, 3, 4, 5, 63, 64, 65, 300] {
            assert_eq!(plan(model, &[], &vec![9; length]).ends, [length]);
        }
    }
}

#[test]
#[cfg(target_family = "wasm")]
fn a_model_that_is_not_built_says_so_at_once() {
    for model in [Model::Bzip2, Model::BwtPages] {
        assert_eq!(Planner::new(model).cuts(b""), Err(Error::Unsupported));
        assert_eq!(Planner::new(model).cuts(b"a"), Err(Error::Unsupported));
    }
}

#[test]
fn progress_can_cancel_and_reset_recovers() {
    let input = data::mixed(6, 50_000, 4000);
    let stop = std::cell::Cell::new(true);
    let mut planner = Planner::new(Model::Deflate);
    planner.on_progress(|_| !stop.get()).unwrap();
    assert_eq!(planner.cuts(&input), Err(Error::Cancelled));
    stop.set(false);
    assert_eq!(planner.cuts(&input), Err(Error::Cancelled));
    planner.reset();
    let ends: Vec<usize> =
        planner.cuts(&input).unwrap().into_iter().map(|end| end as usize).collect();
    assert_eq!(ends, plan(Model::Deflate, &[], &input).ends);
}
