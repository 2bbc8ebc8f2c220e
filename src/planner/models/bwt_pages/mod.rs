//! The `BWT_PAGES` model (the paper's Section 6). A group of pages costs the exact order-0 entropy of
//! its Burrows-Wheeler transform after move-to-front coding.

mod incremental;
mod row_set;
mod rows;

use super::entropy::Formula;
use super::{CostModel, Search, WindowModel, suffixes};
use crate::base::error::Result;
use crate::base::params::Method;
use crate::base::{memory, simd};
use crate::planner::settings::Settings;
use crate::planner::view::View;
use incremental::{RankCounts, Scratch};
use optpart_partition::search::pruned::{CostShape, Windows};
use optpart_partition::search::{Cost, Node, Nodes};
use rows::Rows;

/// Updating a window by one row takes about as long as filtering this many rows afresh.
const ROWS_PER_UPDATE: usize = 1500;
/// The most that the incremental windows' sets of rows may take, in bytes.
const MOST_SET_BYTES: usize = 256 << 20;

pub struct BwtPages;

impl CostModel for BwtPages {
    fn search(&self, settings: &Settings) -> Result<Search> {
        suffixes::require()?;
        Ok(Search::Windows(memory::boxed(PageCosts(Formula::new(settings)?))?))
    }

    fn most_pages(&self) -> usize {
        rows::MAX_PAGES
    }
}

struct PageCosts(Formula);

impl WindowModel for PageCosts {
    fn prepare(&mut self, view: &View, _: Method) -> Result<CostShape> {
        self.0.prepare_small(&view.nodes)?;
        Ok(self.0.shape(view.nodes.max_block.min(view.nodes.end()), true))
    }

    fn windows<'a>(
        &'a self,
        view: &View<'a>,
        count: usize,
        _: Node,
    ) -> Result<Box<dyn Windows + 'a>> {
        windows(view.data(), view.nodes, &self.0, count, None)
    }

    /// Pricing a block takes time in proportion to all the input in view, so that is kept short.
    fn longest_stride(&self, max_block: usize) -> usize {
        2 * max_block
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageMethod {
    /// Filters all rows for each block.
    Afresh,
    /// Updates each window row by row.
    Incremental,
}

/// `count` windows over the pages between `nodes`, by the faster method unless one is given.
pub fn windows<'a>(
    bytes: &[u8],
    nodes: Nodes<'a>,
    formula: &'a Formula,
    count: usize,
    method: Option<PageMethod>,
) -> Result<Box<dyn Windows + 'a>> {
    let kept = memory::filled(0, nodes.max_block.min(bytes.len()) + simd::SLACK)?;
    let afresh = Afresh { rows: Rows::new(bytes, &nodes)?, nodes, formula, kept, start: 0 };
    let small_pages =
        bytes.len() / nodes.last() * ROWS_PER_UPDATE < nodes.max_block.min(bytes.len());
    let suits = small_pages && bytes.len().saturating_mul(count + 2) / 8 <= MOST_SET_BYTES;
    Ok(match method.unwrap_or(if suits { PageMethod::Incremental } else { PageMethod::Afresh }) {
        PageMethod::Afresh => memory::boxed(afresh)?,
        PageMethod::Incremental => memory::boxed(Incremental::new(afresh, count)?)?,
    })
}

struct Afresh<'a> {
    rows: Rows,
    nodes: Nodes<'a>,
    formula: &'a Formula,
    kept: Vec<u8>,
    start: Node,
}

impl Afresh<'_> {
    fn cost(&self, from: Node, to: Node, counts: &[u32; 256]) -> Cost {
        let length = self.nodes.position(to) - self.nodes.position(from);
        self.formula.cost(length, self.formula.sums(&[0; 256], counts), 0)
    }
}

impl Windows for Afresh<'_> {
    fn remove(&mut self, start: Node) {
        self.start = start;
    }

    fn size(&mut self, _: usize, end: Node) -> Cost {
        self.price(self.start, end)
    }

    fn price(&mut self, from: Node, to: Node) -> Cost {
        let length = simd::filter(
            &self.rows.symbols,
            &self.rows.pages,
            from as u16,
            (to - 1) as u16,
            &mut self.kept,
        );
        simd::move_to_front(&mut self.kept[..length]);
        let mut counts = [0; 256];
        self.kept[..length].iter().for_each(|&rank| counts[usize::from(rank)] += 1);
        self.cost(from, to, &counts)
    }
}

struct Incremental<'a> {
    afresh: Afresh<'a>,
    /// The rows of each page in turn, each page's rising.
    page_rows: Vec<u32>,
    windows: Vec<(std::ops::Range<Node>, RankCounts)>,
    scratch: Box<Scratch>,
}

impl<'a> Incremental<'a> {
    fn new(afresh: Afresh<'a>, count: usize) -> Result<Self> {
        let Afresh { rows, nodes, .. } = &afresh;
        let mut places = memory::collect((0..nodes.last()).map(|page| nodes.position(page)))?;
        let mut page_rows = memory::filled(0, rows.pages.len())?;
        for (row, &page) in rows.pages.iter().enumerate() {
            page_rows[places[usize::from(page)]] = row as u32;
            places[usize::from(page)] += 1;
        }
        let mut windows = memory::with_capacity(count)?;
        for _ in 0..count {
            windows.push((0..0, RankCounts::new(page_rows.len())?));
        }
        Ok(Self { afresh, page_rows, windows, scratch: memory::boxed(Scratch::new())? })
    }
}

impl Windows for Incremental<'_> {
    /// A window is brought up to date only when its size is next asked for, so one that is not used
    /// again costs no time.
    fn remove(&mut self, start: Node) {
        self.afresh.start = start;
    }

    fn size(&mut self, window: usize, end: Node) -> Cost {
        let Afresh { rows, nodes, start, .. } = &self.afresh;
        let (held, ranks) = &mut self.windows[window];
        let changes = [
            (held.start..held.end.min(*start), -1),
            (end.max(held.start)..held.end, -1),
            (held.end.max(*start)..end, 1),
        ];
        for (pages, sign) in changes.into_iter().filter(|(pages, _)| !pages.is_empty()) {
            for &row in &self.page_rows[nodes.position(pages.start)..nodes.position(pages.end)] {
                ranks.change(&rows.symbols, row as usize, sign, &mut self.scratch);
            }
        }
        *held = *start..end;
        self.afresh.cost(*start, end, &ranks.counts)
    }

    fn price(&mut self, from: Node, to: Node) -> Cost {
        self.afresh.price(from, to)
    }
}
