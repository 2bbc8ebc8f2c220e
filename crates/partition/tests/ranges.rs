//! The range tables against plain loops.

use optpart_partition::{RangeMax, RangeMin, RangeSum};

#[test]
fn every_range_is_what_a_loop_gives() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in (0..70).chain([127, 128, 129, 511, 600]) {
        // A slope puts the extremes at a range's ends, and noise puts them anywhere.
        for slope in [-40, 0, 40] {
            let values =
                Vec::from_iter((0..count as i64).map(|at| at * slope + random.i64(-999..999)));
            let largest = RangeMax::new(values.iter().map(|&value| value as f32)).unwrap();
            let smallest = RangeMin::new(values.iter().copied()).unwrap();
            let sums = RangeSum::new(values.iter().copied()).unwrap();
            for from in 0..count {
                let (mut most, mut least, mut sum) = (i64::MIN, i64::MAX, 0);
                for (to, &value) in (from + 1..).zip(&values[from..]) {
                    (most, least, sum) = (most.max(value), least.min(value), sum + value);
                    let found = (largest.get(from, to), smallest.get(from, to), sums.get(from, to));
                    assert_eq!(found, (most as f32, least, sum), "{from}..{to} of {count}");
                }
            }
        }
    }
}

#[test]
#[cfg(panic = "unwind")]
#[should_panic = "past the end"]
fn a_range_past_the_end_does_not_read_another_row() {
    RangeMax::new([1; 100]).unwrap().get(99, 101);
}
