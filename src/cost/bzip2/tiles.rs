//! Sorts overlapping stretches of the input once each. Keeping the rows of one block then gives
//! nearly that block's Burrows-Wheeler transform, without another sort.

use super::packing::CELL;
use super::seams;
use crate::cost::suffixes;
use crate::error::Result;
use crate::{memory, simd, workers};

struct Tile {
    /// In suffix order: the byte before each suffix, and the cell within the tile that it is in.
    symbols: Vec<u8>,
    cells: Vec<u16>,
    crossings: Vec<i32>,
}

pub struct Tiles {
    tiles: Vec<Tile>,
    /// Cells from one tile's start to the next's.
    stride: usize,
}

impl Tiles {
    /// Any `longest` cells in a row lie within one tile.
    pub fn new(packed: &[u8], longest: usize, threads: usize) -> Result<Self> {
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
            Ok(Tile { crossings: seams::crossings(&symbols, &cells, longest)?, symbols, cells })
        })?;
        Ok(Self { tiles, stride })
    }

    /// The border within `borders` that is the most like a seam, seen from `reach` cells away.
    pub fn seam(&self, borders: std::ops::Range<usize>, reach: usize) -> Option<usize> {
        // The tile in which the place is furthest from an edge.
        let index =
            (borders.start.saturating_sub(self.stride / 2) / self.stride).min(self.tiles.len() - 1);
        let (crossings, base) = (&self.tiles[index].crossings, index * self.stride);
        borders
            .filter(|border| border - base < crossings.len())
            .max_by_key(|border| seams::depth(crossings, border - base, reach))
    }

    /// Writes the transform of cells `from..to` to `output` and returns its length.
    pub fn transform(&self, from: usize, to: usize, output: &mut [u8]) -> usize {
        let index = (from / self.stride).min(self.tiles.len() - 1);
        let (tile, base) = (&self.tiles[index], index * self.stride);
        simd::filter(
            &tile.symbols,
            &tile.cells,
            (from - base) as u16,
            (to - 1 - base) as u16,
            output,
        )
    }
}
