//! Parts of the library for its own tests and benchmarks. Nothing here is stable.

pub use crate::deflate::blocks::Histograms;
pub use crate::deflate::encode::equal_blocks::deflate_in_equal_blocks;
pub use crate::planner::models::internals::*;
pub use optpart_partition::search::pruned::Windows;
pub use optpart_partition::search::{BIT, Nodes, Sites};

use crate::planner::models::CellCosts;

pub mod simd {
    pub use crate::base::simd::*;
}

/// Where the blocks of the cheapest plan end.
pub fn exact(nodes: &Nodes, mut price: impl FnMut(usize, usize) -> i64) -> Vec<usize> {
    let (stops, mut plan) = (&mut optpart_partition::search::stops::Stops::default(), Vec::new());
    let search = stops.restart().and_then(|()| {
        let (ends, poll) = (1..=nodes.last(), &mut || Ok(()));
        optpart_partition::search::exact::every_block(nodes, ends, stops, &mut price, poll)
    });
    search.and_then(|()| stops.plan(stops.len() - 1, &mut plan)).expect("memory suffices");
    plan.iter().map(|cut| cut.end).collect()
}

/// The formula of `model` with these settings, ready for blocks of up to `longest` symbols.
pub fn formula(
    model: crate::Model,
    params: &[(crate::Param, i64)],
    longest: usize,
) -> Result<Formula, crate::Error> {
    let mut config = crate::planner::settings::Config::new(model);
    params.iter().try_for_each(|&(param, value)| config.set(param, value))?;
    let mut formula = Formula::new(&config.settings()?)?;
    formula.prepare(longest)?;
    Ok(formula)
}

/// Whether every table of a valid deflate stream keeps to the limits that all decoders accept.
pub fn is_portable(stream: &[u8]) -> bool {
    let mut reader = crate::deflate::format::reader::Reader::default();
    while let Ok(start) = reader.start_block(stream) {
        while reader.read_tokens(stream, &mut Vec::new(), 4096) == Ok(false) {}
        if start.last || !start.portable {
            return start.portable;
        }
    }
    false
}

/// Each empty stored block of a valid deflate stream: the content before it, and where it ends.
pub fn flush_points(stream: &[u8]) -> Vec<(u64, usize)> {
    let (mut reader, mut points) = (crate::deflate::format::reader::Reader::default(), Vec::new());
    while let Ok(start) = reader.start_block(stream) {
        while reader.read_tokens(stream, &mut Vec::new(), 4096) == Ok(false) {}
        points.extend(start.empty.then_some((reader.produced, reader.position / 8)));
        if start.last {
            break;
        }
    }
    points
}

/// The `LZ` model's cost of the block between two nodes, with nothing before it in view.
pub fn lz_cost(bytes: &[u8], nodes: &Nodes, (from, to): (usize, usize), overhead_bits: i64) -> i64 {
    let mut found = 0;
    let until = nodes.over(nodes.sites, nodes.position(to));
    let novelty = Novelty::new(&bytes[..until.end()], 0, &until, from, overhead_bits * BIT, 1);
    novelty.expect("memory suffices").blocks(from, to..=to, &mut |_, cost| found = cost);
    found
}

/// What `optpart_stream_set` answers.
pub fn set_on_a_stream(param: crate::Param, value: i64) -> Result<(), crate::Error> {
    use crate::deflate::stream::{Layout, State};
    State::new(Default::default(), Layout::new(15, 8, 1)?).set(param, value)
}
