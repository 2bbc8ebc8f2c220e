//! Plans with a measure callback.

use crate::planning::{Params, Plan, plan, try_plan};
use crate::{data, stock};
use optpart::{Error, Model, Param::*, Span};
use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

/// Also checks that no span comes twice, and that the statistics count them all.
fn measured(
    model: Model,
    params: Params,
    input: &[u8],
    size: impl Fn(&Span) -> Option<u64> + Sync,
) -> Result<Plan, Error> {
    let seen = Mutex::new(HashSet::new());
    let plan = try_plan(model, params, input, |planner| {
        planner.on_measure(|span| {
            let (from, to) = (span.offset as usize, span.offset as usize + span.data.len());
            assert!(seen.lock().unwrap().insert((from, to)), "{from}..{to} measured twice");
            assert!(
                from < to
                    && span.data == &input[from..to]
                    && span.history == &input[from - from.min(32768)..from]
            );
            Ok(size(span))
        })?;
        planner.feed(input)
    })?;
    let seen = seen.lock().unwrap();
    let bytes = seen.iter().map(|(from, to)| (to - from) as u64).sum();
    assert_eq!((plan.stats.measure_calls, plan.stats.measure_bytes), (seen.len() as u64, bytes));
    Ok(plan)
}

/// Sizes with no pattern at all.
fn erratic(offset: usize, length: usize) -> u64 {
    1000 + length as u64 * fastrand::Rng::with_seed((offset << 24 | length) as u64).u64(900..1000)
        / 100
}

#[test]
fn effort_bounds_the_measuring_and_doing_nothing_is_never_better() {
    let input = data::mixed(1, 400_000, 5000);
    let alone: u64 = (0..input.len())
        .step_by(7000)
        .map(|from| erratic(from, 7000.min(input.len() - from)))
        .sum();
    let host_bounds = [3.0, 4.0, 6.0, 8.0, 11.5, 16.0, 24.0, 40.0, 64.0];
    let model_bounds = [2.2, 2.2, 2.2, 2.2, 2.2, 2.2, 6.0, 12.0, 24.0];
    for (model, bounds) in [
        (Model::Host, host_bounds),
        (Model::Deflate, model_bounds),
        (Model::Adaptive, model_bounds),
    ] {
        for (effort, bound) in crate::sampling::some_of((1..).zip(bounds)) {
            let params = [
                (MaxBlock, 7000),
                (Lookahead, 14_000 * effort),
                (Effort, effort),
                (Granularity, 50),
            ];
            let plan = measured(model, &params, &input, |span| {
                Some(erratic(span.offset as usize, span.data.len()))
            })
            .unwrap();
            assert!(
                plan.stats.measure_bytes as f64 <= bound * input.len() as f64,
                "{model:?} at effort {effort}"
            );
            assert!(
                plan.blocks()
                    .zip(&plan.costs)
                    .all(|(block, &cost)| cost == erratic(block.start, block.len()))
            );
            assert!(plan.stats.predicted_bits <= alone);
        }
    }
}

#[test]
fn a_real_compressor_gets_cuts_near_the_changes() {
    let parts = [data::words(2, 41_000), data::random(2, 23_000), data::words(3, 52_000)];
    let size = |data: &[u8]| 8 * stock::bzip2(data, 1).len() as u64;
    let plan =
        measured(Model::Host, &[(MaxBlock, 80_000)], &parts.concat(), |span| Some(size(span.data)))
            .unwrap();
    let ideal: u64 = parts.iter().map(|part| size(part)).sum();
    assert!(plan.stats.predicted_bits as f64 <= 1.003 * ideal as f64, "{:?}", plan.ends);
}

#[test]
fn zlib_in_independent_blocks_gets_most_of_what_the_optimum_gains() {
    const CELL: usize = 1024;
    let mut rng = fastrand::Rng::with_seed(6);
    // Each stretch repeats a piece of its own, so a cut inside a stretch pays for that piece again.
    let stretch = |seed| data::random(seed, 700).into_iter().cycle().take(rng.usize(3000..16_000));
    let input: Vec<u8> = (0..).flat_map(stretch).take(150 * CELL).collect();
    let size = |block: &[u8]| 8 * stock::deflate(block, 1).len() as u64;
    let mut best = vec![0];
    for to in 1..=input.len() / CELL {
        let through = |from: usize| best[from] + size(&input[from * CELL..to * CELL]);
        best.push((to.saturating_sub(16)..to).map(through).min().unwrap());
    }
    let params = [(MaxBlock, 16 * CELL as i64), (Granularity, CELL as i64)];
    let plan = measured(Model::Host, &params, &input, |span| Some(size(span.data))).unwrap();
    let own: u64 = input.chunks(16 * CELL).map(size).sum();
    let (gain, possible) = (own - plan.stats.predicted_bits, own - best.last().unwrap());
    assert!(100 * gain >= 95 * possible, "{gain} of {possible}");
}

#[test]
fn spans_that_do_not_fit_are_never_blocks() {
    let input = data::mixed(4, 300_000, 9000);
    let fits = |data: &[u8]| data.iter().filter(|&&byte| byte != 0).count() <= 11_000;
    for model in [Model::Host, Model::Deflate, Model::Bzip2] {
        for lookahead in [100_000, 1 << 20] {
            let params = [(MaxBlock, 50_000), (Lookahead, lookahead)];
            let plan = measured(model, &params, &input, |span| {
                fits(span.data).then_some(9000 + span.data.len() as u64)
            })
            .unwrap();
            assert!(
                plan.blocks().all(|block| fits(&input[block])) && plan.ends.len() <= 30,
                "{model:?}"
            );
        }
    }
    let refuses_one_byte = |span: &Span| {
        (!(span.offset..span.offset + span.data.len() as u64).contains(&70_000)).then_some(1)
    };
    assert_eq!(measured(Model::Host, &[], &input, refuses_one_byte), Err(Error::NothingFits));
}

#[test]
fn a_host_that_refuses_gets_no_more_blocks_than_its_own() {
    let pages = |span: &Span| (span.data.len() <= 4086).then_some(8 * 4096);
    assert_eq!(measured(Model::Host, &[], &[0; 12_258], pages).unwrap().ends, [4086, 8172, 12_258]);

    // Each byte weighs as much as its value, and a page holds a fixed weight.
    let input = data::mixed(7, 200_000, 3000);
    let weight = |data: &[u8]| data.iter().map(|&byte| 1 + u64::from(byte)).sum::<u64>();
    for (seed, model) in (0..12).zip([Model::Host, Model::Deflate, Model::Adaptive].iter().cycle())
    {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (room, longest, step) =
            (random.u64(50_000..400_000), random.usize(3000..20_000), 1 + seed as usize % 2 * 6);
        let (mut at, mut own) = (0, 0);
        while at < input.len() {
            let ends = Vec::from_iter(
                (at + step..=at + longest).step_by(step).map(|end| end.min(input.len())),
            );
            (at, own) =
                (ends[ends.partition_point(|&end| weight(&input[at..end]) <= room) - 1], own + 1);
        }
        let params = [
            (MaxBlock, longest as i64),
            (Lookahead, random.i64(2..9) * longest as i64),
            (Granularity, step as i64),
            (Effort, random.i64(1..=9)),
        ];
        let plan =
            measured(*model, &params, &input, |span| (weight(span.data) <= room).then_some(800));
        assert_eq!(plan.unwrap().ends.len(), own, "seed {seed}");
    }
}

#[test]
fn concurrent_calls_have_workers_of_their_own() {
    let (input, caller) = (data::mixed(5, 200_000, 3000), std::thread::current().id());
    let busy = [const { AtomicBool::new(false) }; 4];
    let size = |span: &Span| {
        assert!(!busy[span.worker].swap(true, Ordering::SeqCst));
        assert_eq!(span.worker == 0, std::thread::current().id() == caller);
        let size = stock::deflate(span.data, 1).len() as u64;
        busy[span.worker].store(false, Ordering::SeqCst);
        Some(8 * size)
    };
    let plans = [1, 4].map(|threads| {
        measured(Model::Host, &[(MaxBlock, 20_000), (Threads, threads)], &input, size)
    });
    assert_eq!(plans[0], plans[1]);
}

#[test]
fn the_bzip2_model_predicts_sizes_and_keeps_to_the_limit() {
    let fours: Vec<u8> = data::random(6, 60_000).iter().flat_map(|&byte| [byte; 4]).collect();
    for input in [data::mixed(6, 900_000, 60_000), fours] {
        let plan = plan(Model::Bzip2, &[(Bzip2Level, 1)], &input);
        let mut real = 0;
        for block in plan.blocks() {
            // At level 9 the block is certainly whole, and only the header's digit differs.
            let [small, large] = [1, 9].map(|level| stock::bzip2(&input[block.clone()], level));
            assert!(small[4..] == large[4..], "libbz2 cut {block:?} again");
            real += 8 * small.len();
        }
        assert!((0.96..1.04).contains(&(plan.stats.predicted_bits as f64 / real as f64)));
    }
}
