//! A set of rows that finds a row's neighbours quickly, however sparse it is.

use crate::base::error::Result;
use crate::base::memory;

pub struct RowSet {
    rows: Vec<u64>,
    /// A bit for each word of `rows` that is not 0.
    words: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    OwnWord,
    AllWords,
}

/// Visits the set bits of `words` before `bit`, nearest first, until `visit` returns true.
#[inline]
fn down(words: &[u64], bit: usize, scope: Scope, mut visit: impl FnMut(usize) -> bool) -> bool {
    let (mut index, mut word) = (bit / 64, words[bit / 64] & ((1 << (bit % 64)) - 1));
    loop {
        while word != 0 {
            let highest = word.ilog2() as usize;
            if visit(64 * index + highest) {
                return true;
            }
            word ^= 1 << highest;
        }
        if scope == Scope::OwnWord || index == 0 {
            return false;
        }
        index -= 1;
        word = words[index];
    }
}

/// Visits the set bits of `words` after `bit`, nearest first, until `visit` returns true.
#[inline]
fn up(words: &[u64], bit: usize, scope: Scope, mut visit: impl FnMut(usize) -> bool) -> bool {
    let (mut index, mut word) = (bit / 64, words[bit / 64] & (!1 << (bit % 64)));
    loop {
        if any_rising(word, index, &mut visit) {
            return true;
        }
        index += 1;
        let Some(&next) = words.get(index).filter(|_| scope == Scope::AllWords) else {
            return false;
        };
        word = next;
    }
}

#[inline]
fn any_rising(mut word: u64, index: usize, visit: &mut impl FnMut(usize) -> bool) -> bool {
    while word != 0 {
        if visit(64 * index + word.trailing_zeros() as usize) {
            return true;
        }
        word &= word - 1;
    }
    false
}

impl RowSet {
    pub fn new(rows: usize) -> Result<Self> {
        Ok(Self {
            rows: memory::filled(0, rows.div_ceil(64))?,
            words: memory::filled(0, rows.div_ceil(64 * 64))?,
        })
    }

    pub fn toggle(&mut self, row: usize) {
        let index = row / 64;
        self.rows[index] ^= 1 << (row % 64);
        self.words[index / 64] &= !(1 << (index % 64));
        self.words[index / 64] |= u64::from(self.rows[index] != 0) << (index % 64);
    }

    /// Whether `test` holds for a member before `row`, tried nearest first.
    #[inline]
    pub fn any_before(&self, row: usize, mut test: impl FnMut(usize) -> bool) -> bool {
        down(&self.rows, row, Scope::OwnWord, &mut test)
            || down(&self.words, row / 64, Scope::AllWords, |index| {
                any_rising(self.rows[index].reverse_bits(), index, &mut |bit| test(bit ^ 63))
            })
    }

    /// Whether `test` holds for a member after `row`, tried nearest first.
    #[inline]
    pub fn any_after(&self, row: usize, mut test: impl FnMut(usize) -> bool) -> bool {
        up(&self.rows, row, Scope::OwnWord, &mut test)
            || up(&self.words, row / 64, Scope::AllWords, |index| {
                any_rising(self.rows[index], index, &mut test)
            })
    }
}
