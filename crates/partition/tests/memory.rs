//! A warm partitioner allocates nothing. The allocator is global, so this test has a program to itself.
#![cfg(not(target_family = "wasm"))]

use optpart_partition::{Method, Param, Partitioner};

#[global_allocator]
static ALLOCATOR: cap::Cap<std::alloc::System> = cap::Cap::new(std::alloc::System, usize::MAX);

#[test]
fn a_warm_partitioner_allocates_nothing() {
    let cost =
        |from: usize, to: usize| Ok(Some((50 + (to - from) * (to / 37 - from / 37 + 1)) as u64));
    for (method, min) in
        [(Method::Fast, 1), (Method::Bounded, 1), (Method::Bounded, 3), (Method::Exact, 1)]
    {
        let mut partitioner = Partitioner::new();
        partitioner.set(Param::Method, method as i64).unwrap();
        partitioner.set(Param::MinBlock, min).unwrap();
        partitioner.set(Param::Effort, 9).unwrap();
        let mut all_lists = || {
            [1000, 10, 500].into_iter().try_for_each(|count| {
                partitioner.set_present([5, count])?;
                partitioner.partition(count, cost)?;
                partitioner.partition_growing(count, 4, |_, from, _, to| cost(from, to)).map(drop)
            })
        };
        all_lists().unwrap();
        ALLOCATOR.set_limit(ALLOCATOR.allocated()).unwrap();
        let warm = all_lists();
        let cold = Partitioner::new().partition(10, cost).map(drop);
        ALLOCATOR.set_limit(usize::MAX).unwrap();
        assert_eq!((warm, cold), (Ok(()), Err(optpart_partition::Error::Memory)), "{method:?}");
    }
}
