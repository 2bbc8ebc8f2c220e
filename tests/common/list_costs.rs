//! Seeded costs and limits for a list, with a plain dynamic programme to check plans against.
#![allow(dead_code)]

use fastrand::Rng;
use optpart_partition::{Error, Method, Param, Partitioner};

pub const METHODS: [Method; 3] = [Method::Bounded, Method::Fast, Method::Exact];

pub type Cost<'a> = &'a dyn Fn(usize, usize) -> Option<u64>;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub min: usize,
    pub max: usize,
    pub step: usize,
}

impl Limits {
    pub const NONE: Self = Self { min: 1, max: 1 << 28, step: 1 };

    pub fn random(rng: &mut Rng, scale: usize) -> Self {
        let mut limit = |usual| if rng.bool() { usual } else { rng.usize(1..=scale) };
        let (min, step) = (limit(1), limit(1).div_ceil(2));
        Self { min, step, max: min.next_multiple_of(step) + limit(1000) - 1 }
    }

    pub fn allow(self, count: usize, from: usize, to: usize) -> bool {
        let is_inner = to.is_multiple_of(self.step) && to >= from + self.min;
        from < to
            && to <= count
            && to - from <= self.max
            && from.is_multiple_of(self.step)
            && (to == count || is_inner)
    }

    pub fn partitioner(self, method: Method) -> Partitioner {
        let mut partitioner = Partitioner::new();
        for (param, value) in [
            (Param::Method, method as usize),
            (Param::MinBlock, self.min),
            (Param::MaxBlock, self.max),
            (Param::Granularity, self.step),
        ] {
            partitioner.set(param, value as i64).unwrap();
        }
        partitioner
    }

    /// `None` unless the plan is whole, legal, and fits.
    pub fn total(self, count: usize, ends: &[usize], cost: Cost) -> Option<u64> {
        let blocks = [0].iter().chain(ends).zip(ends);
        let sum =
            blocks.map(|(&from, &to)| self.allow(count, from, to).then(|| cost(from, to))?).sum();
        if ends.last().unwrap_or(&0) == &count { sum } else { None }
    }

    pub fn optimum(self, count: usize, cost: Cost) -> Option<u64> {
        let mut least = vec![Some(0)];
        for to in 1..=count {
            let starts = (0..to).filter(|&from| self.allow(count, from, to));
            least.push(starts.filter_map(|from| Some(least[from]? + cost(from, to)?)).min());
        }
        least[count]
    }

    /// The plan's cost, after checking the plan, the questions that were asked, and the figures.
    pub fn run(
        self,
        partitioner: &mut Partitioner,
        count: usize,
        cost: Cost,
    ) -> Result<u64, Error> {
        let mut calls = 0;
        let ends = partitioner.partition(count, |from, to| {
            assert!(self.allow(count, from, to), "{from}..{to} of {count} under {self:?}");
            calls += 1;
            Ok(cost(from, to))
        })?;
        let total = self.total(count, ends, cost).expect("the plan is valid");
        assert_eq!((partitioner.stats().cost, partitioner.stats().calls), (total, calls));
        Ok(total)
    }
}

/// A cost with no pattern at all. One block in `refused` does not fit.
pub fn wild(seed: u64, refused: u32) -> impl Fn(usize, usize) -> Option<u64> {
    move |from, to| {
        let mut rng = Rng::with_seed(seed ^ ((from as u64) << 40 | (to as u64) << 20));
        let bits = rng.u32(..20);
        (rng.u32(..refused) > 0).then(|| rng.u64(..=1 << bits))
    }
}

/// A cost that never falls as a block grows at either end, of one of several kinds.
pub fn monotone(rng: &mut Rng, count: usize) -> impl Fn(usize, usize) -> Option<u64> + use<> {
    let (mut scale, mut sums) = (1, vec![0]);
    for at in 0..count {
        if rng.u32(..20) == 0 {
            scale = 1 << rng.u32(..12);
        }
        sums.push(sums[at] + rng.u64(..scale));
    }
    let (kind, overhead, capacity) = (rng.u32(..6), rng.u64(..300), rng.u64(2048..40_000));
    // Only blocks within one of these are cheap, and nothing else hints at where they are.
    let hidden = Vec::from_iter((0..6).map(|_| rng.usize(..count)).map(|at| at..at + count / 3));
    move |from, to| {
        let (length, sum) = ((to - from) as u64, sums[to] - sums[from]);
        let bits = |value: u64| u64::from(u64::BITS - value.leading_zeros());
        let payload = match kind {
            0 => length * bits(sum),
            1 => length * bits(sums[from..=to].windows(2).map(|pair| pair[1] - pair[0]).max()?),
            2 => (sum * sum) >> 10,
            3 => (100 * sum).isqrt() + length * length / 50,
            4 => (sum <= capacity).then_some(1)?,
            _ if hidden.iter().any(|range| range.start <= from && to <= range.end) => 1000,
            _ => 1000 + 50 * length,
        };
        Some(overhead + payload)
    }
}
