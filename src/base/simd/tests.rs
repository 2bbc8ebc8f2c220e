//! The kernels chosen for this CPU equal the portable ones.

use super::*;
use fastrand::Rng;

fn symbols(random: &mut Rng) -> Vec<u8> {
    let highest = [1, 5, 127, 255][random.usize(..4)];
    (0..random.usize(..700)).map(|_| random.u8(..=highest)).collect()
}

#[test]
fn spread_is_equal_and_near_the_entropy() {
    let mut random = Rng::with_seed(1);
    for _ in 0..500 {
        let before: Vec<u32> = (0..288).map(|_| random.u32(..1 << 20)).collect();
        let counts: Vec<u32> =
            (0..288).map(|_| random.u32(..1 << 16) >> random.u32(..24)).collect();
        let after: Vec<u32> =
            before.iter().zip(&counts).map(|(before, count)| before + count).collect();
        let total = counts.iter().sum();
        let chosen = spread(&before, &after, total);
        assert_eq!(chosen, portable::spread(&before, &after, total));
        let used = counts.iter().filter(|&&count| count > 0).map(|&count| f64::from(count));
        let entropy: f64 =
            used.map(|count| count * (f64::from(total) / count).log2().max(1.0)).sum();
        assert!((f64::from(chosen.bits) - entropy).abs() < 5e-5 * f64::from(total));
    }
}

#[test]
fn look_up_is_equal() {
    let mut random = Rng::with_seed(5);
    let values: Vec<i64> = (0..8).map(|index| index * random.i64(0..1 << 50)).collect();
    for lanes in [0, 8, 256] {
        let before: Vec<u32> = (0..lanes).map(|_| random.u32(..1000)).collect();
        let after: Vec<u32> = before.iter().map(|count| count + random.u32(..9)).collect();
        assert_eq!(look_up(&before, &after, &values), portable::look_up(&before, &after, &values));
    }
}

#[test]
fn remove_is_equal() {
    let mut random = Rng::with_seed(2);
    let steps: Vec<u32> = (0..6).map(|_| random.u32(..)).collect();
    for lanes in [8, 16, 56] {
        let counts: Vec<[u32; LANES]> =
            (0..lanes).map(|_| std::array::from_fn(|_| random.u32(0..6))).collect();
        let mut chosen = (counts, vec![7 << 40; lanes], vec![9; lanes]);
        let mut plain = chosen.clone();
        remove(&mut chosen.0, 3, &steps, &mut chosen.1, &mut chosen.2);
        portable::remove(&mut plain.0, 3, &steps, &mut plain.1, &mut plain.2);
        assert_eq!(chosen, plain);
    }
}

#[test]
fn filter_is_equal() {
    let mut random = Rng::with_seed(3);
    for _ in 0..500 {
        let symbols = symbols(&mut random);
        let groups: Vec<u16> = symbols.iter().map(|_| random.u16(..)).collect();
        let first = random.u16(..);
        let last = random.u16(first..);
        let inside =
            symbols.iter().zip(&groups).filter(|(_, group)| (first..=last).contains(group));
        let expected: Vec<u8> = inside.map(|(&symbol, _)| symbol).collect();
        for kernel in [filter, portable::filter] {
            let mut kept = vec![0; expected.len() + SLACK];
            let count = kernel(&symbols, &groups, first, last, &mut kept);
            assert_eq!(kept[..count], expected);
        }
    }
}

#[test]
fn move_to_front_and_runs_are_equal() {
    let mut random = Rng::with_seed(4);
    for _ in 0..500 {
        let symbols = symbols(&mut random);
        let (mut chosen, mut plain) = (symbols.clone(), symbols.clone());
        move_to_front(&mut chosen);
        portable::move_to_front(&mut plain);
        assert_eq!(chosen, plain);

        let firsts = (0..symbols.len()).filter(|&at| at == 0 || symbols[at] != symbols[at - 1]);
        let expected: Vec<(u8, u32)> = firsts.map(|at| (symbols[at], at as u32)).collect();
        for kernel in [runs, portable::runs] {
            let (mut heads, mut starts) = (symbols.clone(), vec![0; symbols.len() + SLACK]);
            let count = kernel(&mut heads, &mut starts);
            assert_eq!(heads.into_iter().zip(starts).take(count).collect::<Vec<_>>(), expected);
        }
    }
}
