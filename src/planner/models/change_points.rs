//! The `HOST` model, for a compressor that there is no model of. It has no prices of its own.
//!
//! It first has a few blocks measured in parts, to see what kind of compressor this is. One that
//! wants very short blocks, such as a bit packer, gets no advice. Otherwise, if cuts may fall in
//! many places, it proposes cuts where the LZ77 statistics change. If they may fall in few, every
//! block can be estimated, and it ranks them all with the `LZ` model.

use super::deflate::Parse;
use super::lz::Novelty;
use super::{CostModel, Proposal, Strategy};
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::blocks::Effort;
use crate::planner::settings::Settings;
use crate::planner::view::{Kind, View};
use crate::search::ledger::{Edge, Moves};
use crate::search::refine::{Estimated, Zoom};
use crate::search::{self, BIT, Cost};

/// The most places to cut in the longest block that count as few.
const FEW_SITES: usize = 32;
/// A host with longer blocks than this is taken to learn as it goes. With zstd, samples mislead.
const LONGEST_SAMPLED: usize = 64 << 10;
/// If its blocks grow by less than this factor when cut in parts, a host wants shorter blocks than
/// we would propose.
const WANTS_SHORT_BLOCKS: f64 = 0.95;
/// If they grow by more than this, it gains from repeats. zlib's grow by 5% or more.
const LEARNS: f64 = 1.04;
/// Shorter blocks hold too few samples for the `LZ` model.
const SHORTEST_RANKED: usize = 4096;
/// A guess at what a block's header and tables cost a host whose blocks are ranked.
const RANKED_BLOCK_BITS: Cost = 500;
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

    fn propose(
        &self,
        batch: &View,
        own: &[usize],
        settings: &Settings,
        moves: &mut Moves,
    ) -> Result<Proposal> {
        let nodes = &batch.nodes;
        if batch.bytes.is_empty() {
            return Ok(Proposal::Nothing);
        }
        let growth = match nodes.max_block <= LONGEST_SAMPLED {
            true => moves.growth_in_parts()?,
            false => f64::INFINITY,
        };
        let sites = nodes.last() as u64 * nodes.max_block as u64 / nodes.end() as u64;
        Ok(if growth < WANTS_SHORT_BLOCKS {
            Proposal::Nothing
        } else if sites > FEW_SITES as u64 {
            Proposal::Plans(plans(batch, own, settings)?)
        } else if growth > LEARNS && nodes.max_block >= SHORTEST_RANKED {
            Proposal::Blocks(ranked_blocks(batch, settings)?)
        } else {
            Proposal::Nothing
        })
    }

    /// More than the other models get, since these proposals are rougher.
    fn measured_tenths(&self) -> [usize; 9] {
        [30, 40, 60, 80, 115, 160, 240, 400, 640]
    }
}

/// How much a cut costs the host is unknown, so plans are made for several such costs. The coarser
/// ones choose among the finest one's cuts, which lets the best parts of each be combined.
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

/// The legal blocks, ranked by the best plan that each is part of. zlib in independent blocks finds
/// 96% of its possible gain with this, and 70% without.
fn ranked_blocks(batch: &View, settings: &Settings) -> Result<Vec<Edge>> {
    let View { bytes, history, nodes, .. } = batch;
    let overhead = (RANKED_BLOCK_BITS + settings.overhead_bits) * BIT;
    let mut novelty = Novelty::new(bytes, *history, nodes, 0, overhead, settings.threads)?;
    let mut edges = Vec::new();
    for from in 0..nodes.last() {
        // Sites are few on average. This bounds the memory where they crowd together.
        let ends = nodes.nearest(from)..=nodes.furthest(from).min(from + 4 * FEW_SITES);
        memory::reserve(&mut edges, ends.clone().count())?;
        novelty.blocks(from, ends, |to, cost| edges.push((from, to, cost)));
    }
    search::graph::rank_by_best_path(&mut edges, nodes.last())?;
    memory::collect(edges.iter().map(|&(from, to, _)| (nodes.position(from), nodes.position(to))))
}
