//! The paper's Appendix B: keeps the counts of move-to-front ranks up to date as single rows are added
//! and removed.
//!
//! A row's rank is the number of distinct symbols since the last row with the same symbol. So adding a
//! row with the symbol c changes few ranks. One is that of the next row with c. For each other symbol, the
//! rank of its next row rises by one, unless there already was a c since that symbol's previous row.

use super::row_set::RowSet;
use crate::base::error::Result;

#[derive(Clone, Copy, Default)]
struct SymbolSet([u64; 4]);

impl SymbolSet {
    /// Returns whether the symbol is new.
    #[inline]
    fn insert(&mut self, symbol: u8) -> bool {
        let new = !self.contains(symbol);
        self.0[usize::from(symbol / 64)] |= 1 << (symbol % 64);
        new
    }

    #[inline]
    fn contains(&self, symbol: u8) -> bool {
        self.0[usize::from(symbol / 64)] >> (symbol % 64) & 1 == 1
    }

    #[inline]
    fn union_size(&self, other: &Self) -> usize {
        self.0.iter().zip(other.0).map(|(word, other)| (word | other).count_ones() as usize).sum()
    }
}

/// For each symbol, those ahead of it in the move-to-front list at the row being changed.
pub struct Scratch([SymbolSet; 256]);

impl Scratch {
    pub fn new() -> Self {
        Self([SymbolSet::default(); 256])
    }
}

pub struct RankCounts {
    members: RowSet,
    pub counts: [u32; 256],
}

impl RankCounts {
    pub fn new(rows: usize) -> Result<Self> {
        Ok(Self { members: RowSet::new(rows)?, counts: [0; 256] })
    }

    /// Adds `row` if `sign` is 1, or takes it out if -1.
    pub fn change(
        &mut self,
        symbols: &[u8],
        row: usize,
        sign: i32,
        Scratch(ahead_of): &mut Scratch,
    ) {
        let own = symbols[row];
        let mut ahead = SymbolSet::default();
        let mut meet = |symbol: u8| {
            if symbol != own && !ahead.contains(symbol) {
                ahead_of[usize::from(symbol)] = ahead;
                ahead.insert(symbol);
            }
            symbol == own
        };
        if !self.members.any_before(row, |earlier| meet(symbols[earlier])) {
            // The list starts as 0, 1, 2 and so on.
            (0..own).any(meet);
        }
        let counts = &mut self.counts;
        let mut count = |rank: usize, sign: i32| {
            counts[rank % 256] = counts[rank % 256].wrapping_add_signed(sign)
        };
        let mut since = SymbolSet::default();
        count(ahead.union_size(&since), sign);
        self.members.any_after(row, |later| {
            let (symbol, between) = (symbols[later], since);
            if symbol == own {
                count(ahead.union_size(&between), -sign);
                count(between.union_size(&between), sign);
            } else if since.insert(symbol) && ahead.contains(symbol) {
                let without = ahead_of[usize::from(symbol)].union_size(&between);
                count(without, -sign);
                count(without + 1, sign);
            }
            symbol == own
        });
        self.members.toggle(row);
    }
}
