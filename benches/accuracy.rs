//! How far plans are from the exact optimum: `cargo bench --features dev --bench accuracy -- FOLDER`.

#[path = "../tests/common/de_bruijn.rs"]
mod de_bruijn;

use optpart::internals::{self, BIT, Nodes, PageMethod, Sites, Windows};
use optpart::{Model, Param, Planner};
use std::time::Instant;

const EPSILONS: [f64; 6] = [0.01, 0.03, 0.1, 0.3, 1.0, 3.0];
/// The exact programme is quadratic, so it gets this much from each of several places in a file.
const SAMPLE: usize = 16 << 10;
const PAGE: usize = 4096;

fn samples(files: &[Vec<u8>], length: usize, each: usize) -> Vec<&[u8]> {
    let long = files.iter().filter(|file| file.len() >= length);
    long.flat_map(|file| {
        (0..each).map(move |index| &file[(file.len() - length) / each * index..][..length])
    })
    .collect()
}

fn optimum(nodes: &Nodes, windows: &mut dyn Windows) -> f64 {
    let ends = internals::exact(nodes, |from, to| windows.price(from, to));
    [0].iter()
        .chain(&ends)
        .zip(&ends)
        .map(|(&from, &to)| windows.price(from, to) as f64 / BIT as f64)
        .sum()
}

/// A row for each epsilon: how far above the optimum the samples' plans are, and the time taken.
fn table(model: Model, params: &[(Param, i64)], step: usize, samples: &[&[u8]], timed: &[&[u8]]) {
    let price = |sample: &[u8], work: &dyn Fn(&Nodes, &mut dyn Windows) -> f64| {
        let formula = internals::formula(model, params, sample.len()).unwrap();
        let nodes = Nodes::new(Sites::Grid { step, phase: 0 }, sample.len(), 1, sample.len());
        let mut windows = match model {
            Model::BwtPages => {
                internals::page_windows(sample, nodes, &formula, 1, Some(PageMethod::Afresh))
            }
            _ => internals::symbol_windows(
                &sample.iter().map(|&byte| byte.into()).collect::<Vec<_>>(),
                nodes,
                &formula,
                1,
                0,
            ),
        };
        work(&nodes, &mut **windows.as_mut().unwrap())
    };
    let best: Vec<f64> = samples.iter().map(|sample| price(sample, &optimum)).collect();
    println!(
        "\n{model:?} {params:?}, {} samples\nepsilon   mean above  worst above  ns/byte",
        samples.len()
    );
    for epsilon in EPSILONS {
        let cuts = |input: &[u8]| {
            let mut planner = Planner::new(model);
            let more =
                [(Param::EpsilonPpm, (epsilon * 1e6) as i64), (Param::Granularity, step as i64)];
            params
                .iter()
                .chain(&more)
                .for_each(|&(param, value)| planner.set(param, value).unwrap());
            planner.cuts(input).unwrap()
        };
        let above = |(sample, best): (&&[u8], &f64)| {
            let ends: Vec<usize> = cuts(sample).iter().map(|&end| end as usize / step).collect();
            let blocks = || [0].iter().chain(&ends).zip(&ends);
            100.0
                * (price(sample, &|_, windows| {
                    blocks().map(|(&from, &to)| windows.price(from, to) as f64).sum()
                }) / BIT as f64
                    / best
                    - 1.0)
        };
        let above: Vec<f64> = samples.iter().zip(&best).map(above).collect();
        let start = Instant::now();
        timed.iter().for_each(|input| drop(cuts(input)));
        let time = start.elapsed().as_nanos() as usize
            / timed.iter().map(|input| input.len()).sum::<usize>();
        let (mean, worst) = (
            above.iter().sum::<f64>() / above.len() as f64,
            above.iter().copied().fold(0.0, f64::max),
        );
        println!("{epsilon:<7}{mean:>12.3}%{worst:>12.3}%{time:>9}");
    }
}

fn main() {
    println!(
        "Appendix A: each of the booster's partitions over ours\ngroup  alphabet   whole  by context  by symbol"
    );
    for (group, bits) in
        [2, 4].into_iter().flat_map(|group| [6, 10, 14, 18].map(|bits| (group, bits)))
    {
        let costs = de_bruijn::compare(bits, group);
        let [whole, by_context, by_symbol] = costs.booster.map(|cost| cost / costs.ours);
        println!("{group:<5}{:>10}{whole:>8.2}{by_context:>12.2}{by_symbol:>11.2}", 1 << bits);
    }
    let Some(folder) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) else {
        return;
    };
    let read = |entry: std::io::Result<std::fs::DirEntry>| std::fs::read(entry.ok()?.path()).ok();
    let files: Vec<_> =
        std::fs::read_dir(folder).expect("a folder of files").filter_map(read).collect();
    table(Model::Arithmetic, &[], 1, &samples(&files, SAMPLE, 3), &samples(&files, 256 << 10, 1));
    let pages = samples(&files, 64 * PAGE, 1);
    table(Model::BwtPages, &[], PAGE, &pages, &pages);
}
