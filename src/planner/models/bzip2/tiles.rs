//! Sorts the suffixes of overlapping stretches of the input, called tiles, once each. Any block lies
//! within one tile. Keeping only the rows that start in the block gives nearly its Burrows-Wheeler
//! transform, without another sort.

use super::boundaries;
use super::packing::CELL;
use crate::base::error::Result;
use crate::base::{memory, simd, workers};
use crate::planner::models::suffixes;

/// A sampled tile keeps the rows of a quarter of the contexts. They are chosen by their bytes, so every
/// block is priced on the same contexts.
pub const SAMPLING: u32 = 4;

/// In suffix order: the byte before each suffix, and the cell within the tile that it is in.
#[derive(Default)]
struct Rows {
    symbols: Vec<u8>,
    cells: Vec<u16>,
}

struct Tile {
    all: Rows,
    sample: Rows,
    crossings: Vec<i32>,
}

pub struct Tiles {
    tiles: Vec<Tile>,
    /// Cells from one tile's start to the next's.
    stride: usize,
}

impl Tiles {
    /// Any `longest` cells in a row lie within one tile.
    pub fn new(packed: &[u8], longest: usize, sampled: bool, threads: usize) -> Result<Self> {
        let stride = longest.max(1024);
        let size = (stride + longest) * CELL;
        let starts = (0..packed.len().saturating_sub(longest * CELL).max(1)).step_by(stride * CELL);
        let tiles = workers::map(threads, &memory::collect(starts)?, |_, &start| {
            let text = &packed[start..packed.len().min(start + size)];
            let suffixes = suffixes::of_bytes(text)?;
            let before = |&suffix: &i32| (suffix as usize).checked_sub(1).unwrap_or(text.len() - 1);
            let symbols = memory::collect(suffixes.iter().map(|suffix| text[before(suffix)]))?;
            let cells =
                memory::collect(suffixes.iter().map(|suffix| (before(suffix) / CELL) as u16))?;
            let all = Rows { symbols, cells };
            let sample = if sampled { all.sample(text, &suffixes)? } else { Rows::default() };
            let Rows { symbols, cells } = if sampled { &sample } else { &all };
            Ok(Tile {
                crossings: boundaries::crossings(symbols, cells, text.len(), longest)?,
                all,
                sample,
            })
        })?;
        Ok(Self { tiles, stride })
    }

    /// The best boundary among `borders`, when each is compared with the borders `reach` cells away.
    pub fn boundary(&self, borders: std::ops::Range<usize>, reach: usize) -> Option<usize> {
        // The tile in which the place is furthest from an edge.
        let index =
            (borders.start.saturating_sub(self.stride / 2) / self.stride).min(self.tiles.len() - 1);
        let (crossings, base) = (&self.tiles[index].crossings, index * self.stride);
        borders
            .filter(|border| border - base < crossings.len())
            .max_by_key(|border| boundaries::depth(crossings, border - base, reach))
    }

    /// Writes the transform of cells `from..to` to `output` and returns its length.
    pub fn transform(&self, from: usize, to: usize, sampled: bool, output: &mut [u8]) -> usize {
        let index = (from / self.stride).min(self.tiles.len() - 1);
        let (tile, base) = (&self.tiles[index], index * self.stride);
        let rows = if sampled { &tile.sample } else { &tile.all };
        simd::filter(
            &rows.symbols,
            &rows.cells,
            (from - base) as u16,
            (to - 1 - base) as u16,
            output,
        )
    }
}

/// Contexts of three bytes are sampled. There are enough of them for a fair sample, and each has enough
/// rows that its runs survive.
fn is_in_sample(context: &[u8]) -> bool {
    let context = context.first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes) % (1 << 24));
    (context ^ 0x55_aa55).wrapping_mul(0x9e37_79b1) <= u32::MAX / SAMPLING
}

impl Rows {
    fn sample(&self, text: &[u8], suffixes: &[i32]) -> Result<Self> {
        let mut sample = Self::default();
        for (batch, suffixes) in suffixes.chunks(64).enumerate() {
            let chosen = suffixes
                .iter()
                .rev()
                .map(|&suffix| u64::from(is_in_sample(&text[suffix as usize..])));
            let mut chosen = chosen.fold(0, |all, one| 2 * all + one);
            memory::reserve(&mut sample.symbols, 64)?;
            memory::reserve(&mut sample.cells, 64)?;
            while chosen != 0 {
                let row = 64 * batch + chosen.trailing_zeros() as usize;
                sample.symbols.push(self.symbols[row]);
                sample.cells.push(self.cells[row]);
                chosen &= chosen - 1;
            }
        }
        Ok(sample)
    }
}
