//! In each instruction set that this CPU has, the steps and the kernels equal the portable ones.

use fastrand::Rng;
use optpart::internals::simd::*;
use std::array::from_fn;

/// How many random cases a test tries. Miri interprets them, which is thousands of times slower.
const CASES: u64 = if cfg!(miri) { 1 } else { 500 };

fn in_each_set(mut check: impl FnMut(&mut Rng)) {
    for (_, set) in InstructionSet::available() {
        set.force(|| check(&mut Rng::with_seed(1)));
    }
}

fn portably<R>(work: impl FnOnce() -> R) -> R {
    InstructionSet::available().next().unwrap().1.force(work)
}

/// What every step makes of the values that a seed gives.
struct Steps(u64);

impl Kernel for Steps {
    type Output = Vec<usize>;

    #[inline(always)]
    fn run(self, v: impl Vectors) -> Vec<usize> {
        let mut random = Rng::with_seed(self.0);
        let bytes: [u8; COMPARED] = from_fn(|_| random.u8(..));
        let other = bytes.map(|byte| byte ^ u8::from(random.u8(..24) == 0) << random.u8(..8));
        let (eight, other_eight) = (bytes.as_chunks().0[0], other.as_chunks().0[0]);
        let mut results = vec![v.common(&bytes, &other), v.common_end(&bytes, &other)];
        results.push(v.unequal(eight, other_eight).into());
        results.push(v.nonzero(from_fn(|_| random.u32(..2) << random.u32(..32))).into());
        results.extend(v.shuffle(eight, from_fn(|_| random.u8(..8))).map(usize::from));

        // Few values, so that lanes are often equal.
        let values = [0, 0x7fff, 0x8000, u16::MAX, random.u16(..), random.u16(..), random.u16(..)];
        let mut value = || values[random.usize(..values.len())];
        let [a, b, c, d] = from_fn(|_| v.load(&from_fn(|_| value())));
        results.push(v.above([a, b], [c, d]) as usize);
        let rows = [a, v.add(a, b), v.saturating_add(a, b), v.or(a, b), v.min(a, b), v.max(a, b)];
        let more = [
            v.splat(value()),
            v.splat_pair(0x1_0001 * u32::from(value())),
            v.push_front(a, value()),
        ];
        for row in rows.into_iter().chain(more) {
            results.extend([v.least(row).into(), v.last_equal(row, v.least(row))]);
            // No step stores a row, so each lane is read as the least once all others are at their most.
            let others = |lane| v.load(&from_fn(|other| if other == lane { 0 } else { u16::MAX }));
            results.extend((0..ROW).map(|lane| usize::from(v.least(v.or(row, others(lane))))));
        }
        results
    }
}

#[test]
fn steps_are_equal() {
    in_each_set(|_| {
        (0..6 * CASES).for_each(|seed| assert_eq!(run(Steps(seed)), portably(|| run(Steps(seed)))))
    });
}

#[test]
fn a_cpu_with_vectors_gets_them() {
    let names = Vec::from_iter(InstructionSet::available().map(|(name, _)| name));
    assert_eq!(
        names.contains(&"neon"),
        cfg!(all(target_arch = "aarch64", target_endian = "little"))
    );
    assert_eq!(names.contains(&"simd128"), cfg!(target_feature = "simd128"));
    assert_eq!(names[0], "portable");
    assert_eq!(matches!(InstructionSet::chosen(), InstructionSet::Portable(_)), names.len() == 1);
}

fn symbols(random: &mut Rng) -> Vec<u8> {
    let highest = [1, 5, 127, 255][random.usize(..4)];
    (0..random.usize(..700)).map(|_| random.u8(..=highest)).collect()
}

#[test]
fn spread_is_equal_and_near_the_entropy() {
    in_each_set(|random| {
        for _ in 0..CASES {
            let before: Vec<u32> = (0..288).map(|_| random.u32(..1 << 20)).collect();
            let counts: Vec<u32> =
                (0..288).map(|_| random.u32(..1 << 16) >> random.u32(..24)).collect();
            let after: Vec<u32> =
                before.iter().zip(&counts).map(|(before, count)| before + count).collect();
            let total = counts.iter().sum();
            let chosen = spread(&before, &after, total);
            assert_eq!(chosen, portably(|| spread(&before, &after, total)));
            let used = counts.iter().filter(|&&count| count > 0).map(|&count| f64::from(count));
            let entropy: f64 =
                used.map(|count| count * (f64::from(total) / count).log2().max(1.0)).sum();
            assert!((f64::from(chosen.bits) - entropy).abs() < 5e-5 * f64::from(total));
        }
    });
}

#[test]
fn look_up_is_equal() {
    in_each_set(|random| {
        let values: Vec<i64> = (0..8).map(|index| index * random.i64(0..1 << 50)).collect();
        for lanes in [0, 8, 256] {
            let before: Vec<u32> = (0..lanes).map(|_| random.u32(..1000)).collect();
            let after: Vec<u32> = before.iter().map(|count| count + random.u32(..9)).collect();
            assert_eq!(
                look_up(&before, &after, &values),
                portably(|| look_up(&before, &after, &values))
            );
        }
    });
}

#[test]
fn remove_is_equal() {
    in_each_set(|random| {
        let steps: Vec<u32> = (0..6).map(|_| random.u32(..)).collect();
        for lanes in [8, 16, 56] {
            let counts: Vec<[u32; LANES]> =
                (0..lanes).map(|_| std::array::from_fn(|_| random.u32(0..6))).collect();
            let mut chosen = (counts, vec![7 << 40; lanes], vec![9; lanes]);
            let mut plain = chosen.clone();
            remove(&mut chosen.0, 3, &steps, &mut chosen.1, &mut chosen.2);
            portably(|| remove(&mut plain.0, 3, &steps, &mut plain.1, &mut plain.2));
            assert_eq!(chosen, plain);
        }
    });
}

#[test]
fn filter_is_equal() {
    in_each_set(|random| {
        for _ in 0..CASES {
            let symbols = symbols(random);
            let groups: Vec<u16> = symbols.iter().map(|_| random.u16(..)).collect();
            let first = random.u16(..);
            let last = random.u16(first..);
            let inside =
                symbols.iter().zip(&groups).filter(|(_, group)| (first..=last).contains(group));
            let expected: Vec<u8> = inside.map(|(&symbol, _)| symbol).collect();
            let mut kept = vec![0; expected.len() + SLACK];
            let count = filter(&symbols, &groups, first, last, &mut kept);
            assert_eq!(kept[..count], expected);
        }
    });
}

#[test]
fn move_to_front_and_runs_are_equal() {
    in_each_set(|random| {
        for _ in 0..CASES {
            let symbols = symbols(random);
            let (mut chosen, mut plain) = (symbols.clone(), symbols.clone());
            move_to_front(&mut chosen);
            portably(|| move_to_front(&mut plain));
            assert_eq!(chosen, plain);

            let firsts = (0..symbols.len()).filter(|&at| at == 0 || symbols[at] != symbols[at - 1]);
            let expected: Vec<(u8, u32)> = firsts.map(|at| (symbols[at], at as u32)).collect();
            let (mut heads, mut starts) = (symbols.clone(), vec![0; symbols.len() + SLACK]);
            let count = runs(&mut heads, &mut starts);
            assert_eq!(heads.into_iter().zip(starts).take(count).collect::<Vec<_>>(), expected);
        }
    });
}
