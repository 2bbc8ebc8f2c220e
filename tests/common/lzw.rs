//! An LZW coder that only counts its bits, as a host whose coders can only be fed.
#![allow(dead_code)]

use optpart_partition::{Method, Param, Partitioner};

pub const ITEM: usize = 1024;
const FIRST_CODE: usize = 258;

/// It keeps a full table as it is, until its block ends.
struct Lzw {
    /// By a byte and then a string's code, the code of the string that has that byte added, or 0.
    longer: Vec<u16>,
    used: Vec<usize>,
    string: usize,
    bits: u64,
}

impl Lzw {
    fn width(&self) -> u64 {
        (FIRST_CODE + self.used.len() - 1).ilog2() as u64 + 1
    }

    fn feed(&mut self, mut bytes: &[u8], is_new: bool) -> u64 {
        if is_new {
            self.used.drain(..).for_each(|entry| self.longer[entry] = 0);
            (self.string, self.bits, bytes) = (bytes[0].into(), 0, &bytes[1..]);
        }
        let codes = self.longer.len() / 256;
        for &byte in bytes {
            let entry = usize::from(byte) * codes + self.string;
            self.string = self.longer[entry].into();
            if self.string == 0 {
                (self.string, self.bits) = (byte.into(), self.bits + self.width());
                if FIRST_CODE + self.used.len() < codes {
                    self.longer[entry] = (FIRST_CODE + self.used.len()) as u16;
                    self.used.push(entry);
                }
            }
        }
        self.bits + 2 * self.width()
    }
}

#[derive(Clone, Copy)]
pub struct Setup {
    /// The bits in the longest code.
    pub code_bits: u32,
    /// In items of 1 KiB.
    pub longest_block: usize,
}

impl Setup {
    /// The plan's bits, and how many times over the input was fed. With no slots, it is the optimum.
    pub fn plan(self, input: &[u8], slots: Option<usize>) -> (u64, f64) {
        let new = |_| Lzw {
            longer: vec![0; 256 << self.code_bits],
            used: Vec::new(),
            string: 0,
            bits: 0,
        };
        let (mut coders, mut fed) = (Vec::from_iter((0..slots.unwrap_or(1)).map(new)), 0);
        let mut partitioner = Partitioner::new();
        for (param, value) in [
            (Param::Method, if slots.is_some() { Method::Bounded } else { Method::Exact } as usize),
            (Param::Granularity, ITEM),
            (Param::MaxBlock, self.longest_block.saturating_mul(ITEM).min(input.len().max(ITEM))),
        ] {
            partitioner.set(param, value as i64).unwrap();
        }
        let planned =
            partitioner.partition_growing(input.len(), coders.len(), |slot, from, done, to| {
                fed += to - done;
                Ok(Some(coders[slot].feed(&input[done..to], done == from)))
            });
        planned.unwrap();
        (partitioner.stats().cost, fed as f64 / input.len() as f64)
    }
}
