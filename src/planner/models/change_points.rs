//! The `HOST` model, for a compressor that there is no model of. It has no costs of its own. If the host has
//! no cost callback either, it guesses which blocks are worth measuring.
//!
//! It first has a few blocks measured in parts, to see what kind of compressor this is. Then:
//!
//! - A compressor that wants very short blocks, such as a bit packer, gets no proposal.
//! - If cuts may fall in many places, it proposes those where the LZ77 statistics change.
//! - If they may fall in few, it estimates every block with the `LZ` model, and ranks them.

use super::deflate::Parse;
use super::lz::Novelty;
use super::{CellCosts, CostModel, Proposal, Search};
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::blocks::Effort;
use crate::planner::settings::Settings;
use crate::planner::view::{Kind, View};
use optpart_partition::search::ledger::{Edge, Spending};
use optpart_partition::search::refine;
use optpart_partition::search::{self, BIT, Cost};

/// Places to cut count as few if the longest block has at most this many.
const FEW_SITES: usize = 32;
/// A host whose blocks may be longer than this is not sampled, but taken to learn as it goes. In blocks that
/// long, a compressor such as zstd can do as well in parts and still gain from the proposals.
const LONGEST_SAMPLED: usize = 64 << 10;
/// If its blocks grow by less than this factor when cut in parts, a host wants shorter blocks than
/// we would propose.
const WANTS_SHORT_BLOCKS: f64 = 0.95;
/// If they grow by more than this factor, the host gains from repeats, as zlib does.
const LEARNS: f64 = 1.04;
/// Shorter blocks hold too few samples for the `LZ` model.
const SHORTEST_RANKED: usize = 4096;
/// A guess at what a block's header and tables cost a host whose blocks are ranked.
const RANKED_BLOCK_BITS: Cost = 500;
/// How many earlier matches the parse compares at each position.
const CHAIN: usize = 4;
/// Guesses at how many bits a cut costs the host, beyond a deflate table. Each gives one plan, and the
/// plans are measured in this order.
const CUT_BITS: [Cost; 7] = [0, 16_000, 1000, 64_000, 4000, 250, 256_000];

pub struct AnyHost;

impl CostModel for AnyHost {
    fn search(&self, _: &Settings) -> Result<Search> {
        Ok(Search::HostCost)
    }

    fn takes_a_cost(&self) -> bool {
        true
    }

    fn takes(&self, kind: Kind) -> bool {
        kind != Kind::Tokens
    }

    fn propose(
        &self,
        batch: &View,
        present: &[usize],
        settings: &Settings,
        spending: &mut Spending,
    ) -> Result<Proposal> {
        let nodes = &batch.nodes;
        // All else starts from the present blocks, and would seldom get to much longer ones.
        if settings.usual_block < nodes.max_block {
            spending.lengthen()?;
        }
        if batch.bytes.is_empty() {
            return Ok(Proposal::Nothing);
        }
        let growth = match nodes.max_block <= LONGEST_SAMPLED {
            true => spending.growth_in_parts()?,
            false => f64::INFINITY,
        };
        let sites = nodes.last() as u64 * nodes.max_block as u64 / nodes.end() as u64;
        Ok(if growth < WANTS_SHORT_BLOCKS {
            Proposal::Nothing
        } else if sites > FEW_SITES as u64 {
            Proposal::Plans(plans(batch, present, settings)?)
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
fn plans(batch: &View, present: &[usize], settings: &Settings) -> Result<Vec<Vec<usize>>> {
    let effort = Effort::level(settings.effort);
    let mut parse = Parse::default();
    parse.extend(batch.bytes, batch.history, CHAIN, settings.threads)?;
    let mut costs = parse.costs(batch.nodes, usize::MAX)?;
    let nodes = costs.nodes;
    let grid = costs.candidates(effort.token_step)?;
    let (coarse, radius) = (costs.search(&grid, effort)?.ends, costs.radius(effort.token_step));
    let finest = refine::by_estimate(&nodes, &coarse, radius, 1, &mut costs)?;

    let present_nodes = present.iter().map(|&cut| nodes.at_or_before(cut));
    let mut candidates = memory::collect(
        [0].into_iter().chain(finest.iter().map(|cut| cut.end)).chain(present_nodes),
    )?;
    candidates.sort_unstable();
    candidates.dedup();
    // The host's present cuts may lie inside one of our tokens. Such a cut keeps its exact position, so
    // that a plan can switch to the host's blocks there.
    let position = |&node: &usize| {
        let site = nodes.position(node);
        let next_present = present.get(present.partition_point(|&cut| cut < site));
        next_present.copied().filter(|&cut| nodes.at_or_before(cut) == node).unwrap_or(site)
    };
    let mut plans = memory::with_capacity(CUT_BITS.len())?;
    for bits in CUT_BITS {
        costs.overhead = (bits + settings.overhead_bits) * BIT;
        plans.push(memory::collect(costs.search(&candidates, effort)?.ends.iter().map(position))?);
    }
    Ok(plans)
}

/// The legal blocks, ranked by the best plan that each is part of. The budget then goes to blocks that
/// join up into good plans, and not to ones that are only cheap by themselves.
fn ranked_blocks(batch: &View, settings: &Settings) -> Result<Vec<Edge>> {
    let View { bytes, history, nodes, .. } = batch;
    let overhead = (RANKED_BLOCK_BITS + settings.overhead_bits) * BIT;
    let mut novelty = Novelty::new(bytes, *history, nodes, 0, overhead, settings.threads)?;
    let mut edges = Vec::new();
    for from in 0..nodes.last() {
        // Sites are few on average. This bounds the memory where they crowd together.
        let ends = nodes.nearest(from)..=nodes.furthest(from).min(from + 4 * FEW_SITES);
        memory::reserve(&mut edges, ends.clone().count())?;
        novelty.blocks(from, ends, &mut |to, cost| edges.push((from, to, cost)));
    }
    search::graph::rank_by_best_path(&mut edges, nodes.last())?;
    memory::collect(edges.iter().map(|&(from, to, _)| (nodes.position(from), nodes.position(to))))
}
