//! Many lists of numbers in one allocation.

use crate::base::error::Result;
use crate::base::memory;

pub struct Lists {
    pub starts: Vec<u32>,
    pub values: Vec<u32>,
}

impl Lists {
    /// From (list, value) pairs, each list in the pairs' order.
    pub fn new(lists: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Result<Self> {
        let mut starts = memory::filled(0u32, lists + 2)?;
        pairs.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut values = memory::filled(0, starts[lists + 1] as usize)?;
        pairs.for_each(|(list, value)| {
            let next = &mut starts[list as usize + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        starts.pop();
        Ok(Self { starts, values })
    }

    #[inline]
    pub fn of(&self, list: u32) -> &[u32] {
        &self.values[self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize]
    }
}
