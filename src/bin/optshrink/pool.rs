//! Shrinks files on several threads: small ones side by side, and large ones with several each. They are
//! reported in order.

use crate::common::text::cause;
use crate::options::Options;
use crate::progress::BytesDone;
use crate::report::Report;
use crate::rewriting::{self, Input, Manner, Outcome, Verdict};
use crate::tasks::{Task, Tasks};
use optpart::{Param, Shrinker};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::File;
use std::os::unix::fs::OpenOptionsExt;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

/// A file gets a thread for each this many bytes.
const BYTES_PER_THREAD: u64 = 512 << 10;

struct Pool<'a> {
    tasks: &'a Tasks,
    options: &'a Options,
    report: &'a Report<'a>,
    queue: Mutex<Queue>,
    threads_freed: Condvar,
    bytes_done: BytesDone,
    bytes_in_all: u64,
}

#[derive(Default)]
struct Queue {
    /// How many tasks have been started, and how many reported.
    started: usize,
    reported: usize,
    /// Outcomes that wait for those of earlier tasks, by their task's index.
    finished: BTreeMap<usize, Outcome>,
    idle_threads: usize,
    /// What ends the run.
    failure: Option<String>,
}

pub fn run(tasks: &Tasks, options: &Options, report: &Report) -> Result<(), String> {
    let pool = Pool {
        tasks,
        options,
        report,
        queue: Mutex::new(Queue { idle_threads: options.threads, ..Queue::default() }),
        threads_freed: Condvar::new(),
        bytes_done: BytesDone::default(),
        bytes_in_all: tasks.list.iter().map(|task| task.length).sum(),
    };
    let work = || {
        if let Err(failure) = pool.work() {
            pool.queue.lock().unwrap_or_else(PoisonError::into_inner).failure = Some(failure);
            pool.threads_freed.notify_all();
        }
    };
    thread::scope(|scope| {
        // A thread that cannot start only costs time.
        for _ in 1..options.threads.min(tasks.list.len()) {
            _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    pool.queue.into_inner().map_err(cause)?.failure.map_or(Ok(()), Err)
}

impl Pool<'_> {
    fn work(&self) -> Result<(), String> {
        let counted = Cell::new(0);
        let count_progress = |done: u64| {
            let all = self.bytes_done.add(done.wrapping_sub(counted.replace(done)));
            self.report.show_progress(all, self.bytes_in_all);
            true
        };
        let mut shrinker = self.options.shrinker()?;
        shrinker.on_progress(|done, _| count_progress(done));
        while let Some((index, threads)) = self.start_next() {
            let task = &self.tasks.list[index];
            counted.set(0);
            shrinker.set(Param::Threads, threads as i64).map_err(cause)?;
            let outcome = self.shrink(&mut shrinker, task)?;
            // This frees the other threads' memory, which another worker may need next.
            shrinker.set(Param::Threads, 1).map_err(cause)?;
            count_progress(task.length);
            self.finish(index, threads, outcome);
        }
        Ok(())
    }

    /// Waits until the next task can have its threads. Gives its index, and how many those are.
    fn start_next(&self) -> Option<(usize, usize)> {
        let (all, mut queue) = (self.options.threads, self.queue.lock().ok()?);
        loop {
            let task = self.tasks.list.get(queue.started).filter(|_| queue.failure.is_none())?;
            let by_length = (1 + task.length / BYTES_PER_THREAD).min(all as u64) as usize;
            // The last files share all threads, since none are left to run beside them.
            let share = all / (self.tasks.list.len() - queue.started);
            let threads = if queue.idle_threads == all { by_length.max(share) } else { by_length };
            if threads <= queue.idle_threads {
                queue.idle_threads -= threads;
                queue.started += 1;
                return Some((queue.started - 1, threads));
            }
            queue = self.threads_freed.wait(queue).ok()?;
        }
    }

    fn shrink(&self, shrinker: &mut Shrinker, task: &Task) -> Result<Outcome, String> {
        let open = || {
            let flags = libc::O_NONBLOCK
                | libc::O_NOCTTY
                | if task.is_found { libc::O_NOFOLLOW } else { 0 };
            Input::new(File::options().read(true).custom_flags(flags).open(&task.path)?, &task.path)
        };
        let guards = self.tasks.surroundings.as_ref();
        let manner = Manner { guards, is_dry_run: self.options.dry_run, is_synchronous: false };
        match task.failure.clone().map_or_else(|| open().map_err(cause), Err) {
            Ok(input) => rewriting::in_place(shrinker, &input, &manner),
            Err(why) => Ok(Outcome::kept(Verdict::Failed, 0, why)),
        }
    }

    fn finish(&self, index: usize, threads: usize, outcome: Outcome) {
        let queue = &mut *self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        queue.idle_threads += threads;
        queue.finished.insert(index, outcome);
        while let Some(outcome) = queue.finished.remove(&queue.reported) {
            let task = &self.tasks.list[queue.reported];
            if task.is_found && outcome.verdict == Verdict::OtherKind {
                self.report.pass_over(&task.path);
            } else {
                self.report.add(&task.path, &outcome);
            }
            queue.reported += 1;
        }
        self.threads_freed.notify_all();
    }
}
