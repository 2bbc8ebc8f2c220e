//! Which items must stay before which.

use super::lists::Lists;
use crate::error::{Error, Result};
use crate::memory;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Rules {
    /// For each item, those that must come before it, and those that must come after.
    pub earlier: Lists,
    pub later: Lists,
}

impl Rules {
    pub fn new(items: usize, mut pairs: Vec<(u32, u32)>) -> Result<Self> {
        pairs.sort_unstable();
        pairs.dedup();
        Ok(Self {
            earlier: Lists::new(items, pairs.iter().map(|&(first, second)| (second, first)))?,
            later: Lists::new(items, pairs.iter().copied())?,
        })
    }

    /// The given order, with each item put off for as long as a rule requires.
    pub fn given_order(&self) -> Result<Vec<u32>> {
        let items = self.earlier.starts.len() as u32 - 1;
        let mut waiting = memory::collect((0..items).map(|item| self.earlier.of(item).len()))?;
        let mut order = memory::with_capacity(items as usize)?;
        let mut freed = BinaryHeap::from(memory::with_capacity(items as usize)?);
        for next in 0..items {
            if waiting[next as usize] == 0 {
                freed.push(Reverse(next));
            }
            while let Some(Reverse(item)) = freed.pop() {
                order.push(item);
                for &later in self.later.of(item) {
                    waiting[later as usize] -= 1;
                    if waiting[later as usize] == 0 && later <= next {
                        freed.push(Reverse(later));
                    }
                }
            }
        }
        if order.len() == items as usize { Ok(order) } else { Err(Error::Circular) }
    }
}
