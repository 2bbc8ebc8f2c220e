//! The `HOST` model, for a compressor that there is no model of. It has no prices, and proposes
//! cuts where the LZ77 statistics change.
//!
//! How much a cut costs the host is unknown, so plans are made for several such costs. The coarser
//! ones choose among the finest one's cuts, which lets the best parts of each be combined.

use super::deflate::Parse;
use super::{CostModel, Strategy};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::workers::Poll;
use crate::deflate::blocks::Effort;
use crate::planner::settings::Settings;
use crate::planner::view::{Kind, View};
use crate::search::refine::{Estimated, Zoom};
use crate::search::{self, BIT, Cost};

/// The most places to cut in the longest block that count as few.
const FEW_SITES: u64 = 32;
const CHAIN: usize = 4;
/// Guesses at how many bits a cut costs the host, beyond a deflate table. Each gives one plan, and the
/// plans are measured in this order.
const CUT_BITS: [Cost; 7] = [0, 16_000, 1000, 64_000, 4000, 250, 256_000];

pub struct AnyHost;

impl CostModel for AnyHost {
    fn strategy(&self) -> Result<Strategy> {
        Ok(Strategy::HostCost)
    }

    fn takes(&self, kind: Kind) -> bool {
        kind != Kind::Tokens
    }

    /// With few places to cut in a block, real sizes find the good ones by themselves. Parsing the
    /// input would take as long as a pass of a quick compressor.
    fn can_propose(&self, batch: &View) -> bool {
        let nodes = &batch.nodes;
        let sites = nodes.last() as u64 * nodes.max_block as u64 / nodes.end() as u64;
        !batch.bytes.is_empty() && sites > FEW_SITES
    }

    /// Proposals are hundreds of tokens long at least, which is too long for hosts such as
    /// bit-packed pages. A host with blocks of over 64 KiB is taken to be none of those: with zstd,
    /// the test misleads.
    fn may_miss_short_blocks(&self, batch: &View) -> bool {
        batch.nodes.max_block <= 64 << 10
    }

    fn proposals(
        &self,
        batch: &View,
        own: &[usize],
        settings: &Settings,
        _: Poll,
    ) -> Result<Option<Vec<Vec<usize>>>> {
        plans(batch, own, settings).map(Some)
    }

    /// More than the other models get, since these proposals are rougher.
    fn measured_tenths(&self) -> [usize; 9] {
        [30, 40, 60, 80, 115, 160, 240, 400, 640]
    }
}

fn plans(batch: &View, own: &[usize], settings: &Settings) -> Result<Vec<Vec<usize>>> {
    let effort = Effort::level(settings.effort);
    let mut parse = Parse::default();
    parse.extend(batch.bytes, batch.history, CHAIN, settings.threads)?;
    let mut costs = parse.costs(batch.nodes, usize::MAX)?;
    let nodes = costs.nodes;
    let grid = costs.candidates(effort.token_step)?;
    let (coarse, radius) = (costs.search(&grid, effort)?.ends, costs.radius(effort.token_step));
    let estimate = &mut |from, to| costs.estimate(from, to);
    let mut finest = search::priced(&coarse, &mut *estimate)?;
    Zoom { radius, points: 3, finest: 1 }.polish(&nodes, &mut finest, estimate);

    let own_nodes = own.iter().map(|&cut| nodes.at_or_before(cut));
    let mut candidates =
        memory::collect([0].into_iter().chain(finest.iter().map(|cut| cut.end)).chain(own_nodes))?;
    candidates.sort_unstable();
    candidates.dedup();
    // The host's own cuts may lie inside one of our tokens. Such a cut keeps its exact position, so
    // that a plan can switch to the host's blocks there.
    let position = |&node: &usize| {
        let site = nodes.position(node);
        let next_own = own.get(own.partition_point(|&cut| cut < site));
        next_own.copied().filter(|&cut| nodes.at_or_before(cut) == node).unwrap_or(site)
    };
    let mut plans = memory::with_capacity(CUT_BITS.len())?;
    for bits in CUT_BITS {
        costs.overhead = (bits + settings.overhead_bits) * BIT;
        plans.push(memory::collect(costs.search(&candidates, effort)?.ends.iter().map(position))?);
    }
    Ok(plans)
}
