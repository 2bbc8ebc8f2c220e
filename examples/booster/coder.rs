//! A static order-0 arithmetic coder: a block is its counts, then its code.

use crate::common::bits::{Reader, Writer};

const PRECISION: u32 = 32;
const HALF: u64 = 1 << (PRECISION - 1);
const QUARTER: u64 = HALF / 2;

/// The interval that the symbols so far leave.
struct Interval {
    low: u64,
    width: u64,
}

impl Interval {
    const WHOLE: Self = Self { low: 0, width: 2 * HALF };

    /// Keeps the part for `symbol`, then doubles while it is narrow, telling `shifted` of each offset.
    fn narrow(&mut self, starts: &[u64; 257], symbol: usize, mut shifted: impl FnMut(u64)) {
        let unit = self.width / starts[256];
        (self.low, self.width) =
            (self.low + unit * starts[symbol], unit * (starts[symbol + 1] - starts[symbol]));
        while let Some(offset) = [0, HALF, QUARTER]
            .into_iter()
            .find(|&at| self.low >= at && self.low + self.width <= at + HALF)
        {
            (self.low, self.width) = (2 * (self.low - offset), 2 * self.width);
            shifted(offset);
        }
    }
}

fn starts(counts: &[u64; 256]) -> [u64; 257] {
    std::array::from_fn(|symbol| counts[..symbol].iter().sum())
}

pub fn encode(block: &[u8], out: &mut Writer) {
    let mut counts = [0; 256];
    block.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let mut next = 0;
    out.number(counts.iter().filter(|&&count| count > 0).count() as u64);
    for (symbol, &count) in (0..).zip(&counts).filter(|&(_, &count)| count > 0) {
        out.number(symbol - next);
        out.number(count - 1);
        next = symbol + 1;
    }
    let (starts, mut interval, mut undecided) = (starts(&counts), Interval::WHOLE, 0);
    let mut shifted = |offset: u64| {
        if offset == QUARTER {
            undecided += 1;
        } else {
            out.bits(offset / HALF, 1);
            (0..std::mem::take(&mut undecided)).for_each(|_| out.bits(1 - offset / HALF, 1));
        }
    };
    block.iter().for_each(|&byte| interval.narrow(&starts, byte.into(), &mut shifted));
    // Two more bits name a quarter that lies inside the interval, whatever follows them.
    shifted(QUARTER);
    shifted(if interval.low < QUARTER { 0 } else { HALF });
}

pub fn decode(input: &mut Reader, block: &mut Vec<u8>) {
    let (mut counts, mut next) = ([0; 256], 0);
    for _ in 0..input.number() {
        next += input.number() as usize + 1;
        counts[next - 1] = input.number() + 1;
    }
    let (starts, mut interval) = (starts(&counts), Interval::WHOLE);
    let mut value = (0..PRECISION).fold(0, |value, _| 2 * value + input.bit());
    for _ in 0..starts[256] {
        let place = (value - interval.low) / (interval.width / starts[256]);
        let symbol = starts.partition_point(|&start| start <= place) - 1;
        interval.narrow(&starts, symbol, |offset| value = 2 * (value - offset) + input.bit());
        block.push(symbol as u8);
    }
    input.position -= PRECISION as usize - 2;
}
