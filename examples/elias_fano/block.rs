//! One block of a partitioned Elias-Fano list: some rising numbers below a known limit, of which
//! the last is known to be just below it. They are written in the shortest of three forms.

use crate::common::bits::{Reader, Writer};

enum Form {
    /// Every number below the limit occurs, so nothing need be written.
    Run,
    /// A bit for each number below the limit.
    Bitmap,
    /// Each number's lowest bits as they are, and in unary how much the rest has risen.
    EliasFano { low_bits: u32 },
}

/// The shortest form for `count` numbers below `limit`, and its bits. A reader can work that out too.
fn form(count: u64, limit: u64) -> (Form, u64) {
    let low_bits = (limit / count).ilog2();
    let coded = count * u64::from(low_bits + 1) + ((limit - 1) >> low_bits);
    match count {
        _ if count == limit => (Form::Run, 0),
        _ if limit <= coded => (Form::Bitmap, limit),
        _ => (Form::EliasFano { low_bits }, coded),
    }
}

pub fn bits(count: u64, limit: u64) -> u64 {
    form(count, limit).1
}

pub fn write(numbers: &[u64], output: &mut Writer) {
    let limit = numbers[numbers.len() - 1] + 1;
    let mut unary = |zeros: u64, low: u64, low_bits: u32| {
        (0..zeros).for_each(|_| output.bits(0, 1));
        output.bits(1, 1);
        output.bits(low, low_bits);
    };
    let mut passed = 0;
    match form(numbers.len() as u64, limit).0 {
        Form::Run => {}
        Form::Bitmap => {
            for &number in numbers {
                unary(number - std::mem::replace(&mut passed, number + 1), 0, 0);
            }
        }
        Form::EliasFano { low_bits } => {
            for &number in numbers {
                let high = number >> low_bits;
                unary(high - std::mem::replace(&mut passed, high), number, low_bits);
            }
        }
    }
}

pub fn read(count: u64, limit: u64, input: &mut Reader) -> Vec<u64> {
    match form(count, limit).0 {
        Form::Run => (0..limit).collect(),
        Form::Bitmap => (0..limit).filter(|_| input.bit() == 1).collect(),
        Form::EliasFano { low_bits } => {
            let mut high = 0;
            let next = |_| {
                high += (0..limit).take_while(|_| input.bit() == 0).count() as u64;
                high << low_bits | input.bits(low_bits)
            };
            (0..count).map(next).collect()
        }
    }
}
