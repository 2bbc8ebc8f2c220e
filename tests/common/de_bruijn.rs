//! The strings of the paper's Appendix A, on which the compression booster partitions badly.

use optpart::{Model, Param, Planner};

/// Bits for the string's Burrows-Wheeler transform.
pub struct Costs {
    /// In one block, in a block for each context, and in a block for each symbol.
    pub booster: [f64; 3],
    pub ours: f64,
}

/// The alphabet of 2^`bits` symbols is split into groups of `group`. For each in turn, the string
/// has a cycle in which every pair of the group's symbols occurs once.
fn transform(bits: u32, group: u32) -> Vec<u32> {
    let cycle: Vec<u32> = (0..group)
        .flat_map(|a| [a].into_iter().chain((a + 1..group).flat_map(move |b| [a, b])))
        .collect();
    let text: Vec<u32> = (0..1 << bits)
        .step_by(group as usize)
        .flat_map(|base| cycle.iter().map(move |symbol| base + symbol))
        .collect();
    let mut rows: Vec<usize> = (0..text.len()).collect();
    rows.sort_by(|&a, &b| text[a..].cmp(&text[b..]));
    rows.iter().map(|&row| text[(row + text.len() - 1) % text.len()]).collect()
}

/// As in the paper, a block costs its entropy and log2 of the alphabet's size.
pub fn compare(bits: u32, group: u32) -> Costs {
    let symbols = transform(bits, group);
    let cost = |block: &[u32]| {
        let log_factorial = |n: usize| (1..=n).map(|factor| (factor as f64).log2()).sum::<f64>();
        let mut sorted = block.to_vec();
        sorted.sort_unstable();
        f64::from(bits) + log_factorial(block.len())
            - sorted.chunk_by(u32::eq).map(|run| log_factorial(run.len())).sum::<f64>()
    };
    let booster =
        [symbols.len(), group as usize, 1].map(|length| symbols.chunks(length).map(cost).sum());
    let mut ours = 0.0;
    let mut planner = Planner::new(Model::Adaptive);
    planner.set(Param::BlockOverhead, bits.into()).unwrap();
    planner.set(Param::EpsilonPpm, 100_000).unwrap();
    let add = |block: &optpart::Block| {
        ours += cost(block.symbols);
        Ok(())
    };
    planner.on_emit(add).unwrap();
    planner.feed_symbols(&symbols).and_then(|()| planner.finish()).unwrap();
    drop(planner);
    Costs { booster, ours }
}
