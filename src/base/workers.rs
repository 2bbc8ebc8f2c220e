//! Runs independent jobs on several threads, with results in the jobs' order.

use crate::base::error::{Error, Result};
use crate::base::{memory, system};
use optpart_partition::search::Poll;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock};

/// Locks a worker's own workspace, or what the workers share. Only a panic can make that fail.
pub fn own<T>(workspace: &Mutex<T>) -> Result<MutexGuard<'_, T>> {
    workspace.lock().map_err(|_| Error::Internal)
}

/// Applies `job(worker, item)` to every item. The caller is worker 0, so one thread starts none.
/// The first failure keeps further jobs from starting.
pub fn map<T: Sync, R: Send + Sync>(
    threads: usize,
    items: &[T],
    job: impl Fn(usize, &T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    map_polling(threads, items, &mut || Ok(()), job)
}

/// The same, with `poll` run on the caller's thread between its jobs.
pub fn map_polling<T: Sync, R: Send + Sync>(
    threads: usize,
    items: &[T],
    poll: Poll,
    job: impl Fn(usize, &T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    if threads.min(items.len()) <= 1 {
        let mut results = memory::with_capacity(items.len())?;
        for item in items {
            results.push(poll().and_then(|()| job(0, item))?);
        }
        return Ok(results);
    }
    let results = memory::collect(items.iter().map(|_| OnceLock::new()))?;
    let failure = OnceLock::new();
    let next = AtomicUsize::new(0);
    let work = |worker: usize, poll: Poll| {
        while failure.get().is_none() {
            let index = next.fetch_add(1, Relaxed);
            let Some(item) = items.get(index) else { break };
            match poll().and_then(|()| job(worker, item)) {
                Ok(result) => drop(results[index].set(result)),
                Err(error) => drop(failure.set(error)),
            }
        }
    };
    let workers = AtomicUsize::new(1);
    let helper = || work(workers.fetch_add(1, Relaxed), &mut || Ok(()));
    system::with_threads(threads.min(items.len()) - 1, &helper, || work(0, poll));
    if let Some(error) = failure.into_inner() {
        return Err(error);
    }
    let results = memory::collect(results.into_iter().filter_map(OnceLock::into_inner))?;
    if results.len() == items.len() { Ok(results) } else { Err(Error::Internal) }
}

/// Like [`map`] for jobs whose time grows with their span, so that threads finish together.
/// `poll` runs on the caller's thread between its jobs.
pub fn map_longest_first<R: Send + Sync + Copy + Default>(
    threads: usize,
    spans: &[(usize, usize)],
    poll: Poll,
    job: impl Fn(usize, (usize, usize)) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let mut order = memory::collect(0..spans.len())?;
    order
        .sort_unstable_by_key(|&index| (std::cmp::Reverse(spans[index].1 - spans[index].0), index));
    let sorted = map_polling(threads, &order, poll, |worker, &index| job(worker, spans[index]))?;
    let mut results = memory::filled(R::default(), spans.len())?;
    order.into_iter().zip(sorted).for_each(|(index, result)| results[index] = result);
    Ok(results)
}
