//! The models' costs straight from their definitions, in floating point, and the best plan by them.

use optpart::Model;
use std::collections::HashMap;

/// The cost of each start of `block`, from one symbol to all, without the overhead.
pub fn prefix_costs<T: Eq + std::hash::Hash>(model: Model, order: usize, block: &[T]) -> Vec<f64> {
    let n_log_n = |n: f64| if n > 0.0 { n * n.log2() } else { 0.0 };
    let step =
        |n: f64| if model == Model::Adaptive { n.log2() } else { n_log_n(n) - n_log_n(n - 1.0) };
    let (mut contexts, mut grams, mut entropy) = (HashMap::new(), HashMap::new(), 0.0);
    let cost = |n: usize| {
        if n > order {
            let gram = &block[n - order - 1..n];
            entropy += step(
                *contexts.entry(&gram[..order]).and_modify(|count| *count += 1.0).or_insert(1.0),
            );
            entropy -= step(*grams.entry(gram).and_modify(|count| *count += 1.0).or_insert(1.0));
        }
        let (n, distinct) = (n as f64, grams.len() as f64);
        match model {
            Model::Huffman => entropy + n_log_n(distinct) + n,
            Model::Adaptive => entropy,
            _ => entropy + distinct * n.log2(),
        }
    };
    (1..=block.len()).map(cost).collect()
}

pub fn cost<T: Eq + std::hash::Hash>(model: Model, order: usize, block: &[T]) -> f64 {
    prefix_costs(model, order, block)[block.len() - 1]
}

/// The least total over `count` units, given the costs of the blocks from each, shortest first.
pub fn optimum(count: usize, mut costs_from: impl FnMut(usize) -> Vec<f64>) -> f64 {
    let mut best = vec![f64::MAX; count + 1];
    best[0] = 0.0;
    for from in 0..count {
        for (more, cost) in costs_from(from).into_iter().enumerate() {
            best[from + more + 1] = best[from + more + 1].min(best[from] + cost);
        }
    }
    best[count]
}

/// Sorts the suffixes of all pages, takes the byte before each, and moves to front.
pub fn pages_cost(pages: &[&[u8]]) -> f64 {
    let mut rows = Vec::new();
    for (index, page) in pages.iter().enumerate() {
        let ended: Vec<u16> =
            page.iter().map(|&byte| byte.into()).chain([256 + index as u16]).collect();
        rows.extend((0..page.len()).map(|at| (ended[at + 1..].to_vec(), page[at])));
    }
    rows.sort();
    let mut list: Vec<u8> = (0..=255).collect();
    let rank = |&(_, byte): &(_, u8)| {
        let rank = list.iter().position(|&listed| listed == byte).unwrap();
        list[..=rank].rotate_right(1);
        rank
    };
    cost(Model::Arithmetic, 0, &rows.iter().map(rank).collect::<Vec<_>>())
}
