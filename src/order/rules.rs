//! Which items must stay before which.

use super::lists::Lists;
use crate::base::error::{Error, Result};
use crate::base::memory;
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

    /// The `wanted` order, with each item put off for as long as a rule requires.
    pub fn nearest_allowed(&self, wanted: &[u32]) -> Result<Vec<u32>> {
        let items = wanted.len() as u32;
        let mut waiting = memory::collect((0..items).map(|item| self.earlier.of(item).len()))?;
        let mut places = memory::filled(0, wanted.len())?;
        (0..items).zip(wanted).for_each(|(place, &item)| places[item as usize] = place);
        let mut order = memory::with_capacity(wanted.len())?;
        let mut freed = BinaryHeap::from(memory::with_capacity(wanted.len())?);
        for (next, &item) in (0..items).zip(wanted) {
            if waiting[item as usize] == 0 {
                freed.push(Reverse(next));
            }
            while let Some(Reverse(place)) = freed.pop() {
                order.push(wanted[place as usize]);
                for &later in self.later.of(wanted[place as usize]) {
                    waiting[later as usize] -= 1;
                    if waiting[later as usize] == 0 && places[later as usize] <= next {
                        freed.push(Reverse(places[later as usize]));
                    }
                }
            }
        }
        if order.len() == wanted.len() { Ok(order) } else { Err(Error::Circular) }
    }
}
