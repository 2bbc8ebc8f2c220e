//! Prices any block through the paper's three operations on numbered windows.
//!
//! A window only moves forward: items are appended at its end, and removed from its start. For each
//! block that a search asks about, the pool moves the window that has the least way to go. The search
//! comes back to the same starts again and again, so that mostly means appending a few items. When a
//! window has to be taken for another start, the pool avoids long ones, which take long to fill again.

use crate::error::{Error, Result};
use crate::memory;
use alloc::vec::Vec;
use core::ops::Range;

/// Looking through more windows than this for each block would take longer than moving them.
const MOST_WINDOWS: usize = 256;
/// Taking a window for another start counts as moving it by its worth divided by this. With a smaller
/// divisor, long windows are kept for longer, and short ones are filled anew more often.
const WORTH_DIVISOR: u64 = 4;

/// A cost that is kept up to date as items enter and leave a block, such as the entropy of a
/// histogram. These are the `Append`, `Remove` and `Size` of Ferragina, Nitto and Venturini.
///
/// Each window holds a range of items, and is a queue of them. All are empty before a call of
/// [`partition_windows`](crate::Partitioner::partition_windows), and are empty again after it.
pub trait CostWindows {
    /// How many windows there are, at least 1. They are numbered from 0. 64 suit the default
    /// settings. With fewer the plan is the same, but items are appended more often.
    fn count(&self) -> usize;
    /// Adds items at a window's end. They follow those that it holds, and may start anywhere if it
    /// is empty.
    fn append(&mut self, window: usize, items: Range<usize>);
    /// Takes out items from a window's start.
    fn remove(&mut self, window: usize, items: Range<usize>);
    /// What the window's items cost as one block, or `None` if they do not fit in one. It is not empty.
    fn size(&mut self, window: usize) -> Result<Option<u64>>;
}

#[derive(Clone, Default)]
struct Window {
    items: Range<usize>,
    /// The pool's `floor` when the window was last used, plus the window's length. The part of this that
    /// is still above the floor says how much the window is worth keeping.
    worth: u64,
}

/// Where each of the host's windows stands.
#[derive(Default)]
pub struct Pool {
    windows: Vec<Window>,
    /// The least `worth` of any window when one was last filled anew. It keeps rising, so a window that is
    /// not used loses its worth.
    floor: u64,
}

impl Pool {
    pub fn restart(&mut self, count: usize) -> Result<()> {
        self.windows.clear();
        self.floor = 0;
        match count {
            0 => Err(Error::Argument),
            _ => memory::resize(&mut self.windows, count.min(MOST_WINDOWS), Window::default()),
        }
    }

    pub fn size(
        &mut self,
        block: Range<usize>,
        host: &mut impl CostWindows,
    ) -> Result<Option<u64>> {
        let index = self.choose(&block);
        if !can_slide(&self.windows[index].items, &block) {
            self.floor = self.windows.iter().map(|window| window.worth).min().unwrap_or(0);
        }
        let new = Window { items: block.clone(), worth: self.floor + block.len() as u64 };
        let old = core::mem::replace(&mut self.windows[index], new).items;
        let (leaving, entering) = match can_slide(&old, &block) {
            true => (old.start..block.start, old.end..block.end),
            false => (old, block),
        };
        if !leaving.is_empty() {
            host.remove(index, leaving);
        }
        if !entering.is_empty() {
            host.append(index, entering);
        }
        host.size(index)
    }

    pub fn empty_all(&mut self, host: &mut impl CostWindows) {
        for (index, window) in self.windows.drain(..).enumerate() {
            if !window.items.is_empty() {
                host.remove(index, window.items);
            }
        }
    }

    /// The window that reaches `block` with the fewest changes, counting what is lost by taking it.
    fn choose(&self, block: &Range<usize>) -> usize {
        let key = |Window { items, worth }: &Window| {
            let lost = (worth - self.floor) / WORTH_DIVISOR;
            match can_slide(items, block) {
                true if items.start == block.start => (block.end - items.end) as u64,
                true => (block.start - items.start) as u64 + (block.end - items.end) as u64 + lost,
                false => block.len() as u64 + lost,
            }
        };
        (0..self.windows.len()).min_by_key(|&index| key(&self.windows[index])).unwrap_or(0)
    }
}

/// Whether a window with these items can move forward to `block` without being emptied.
fn can_slide(items: &Range<usize>, block: &Range<usize>) -> bool {
    items.contains(&block.start) && items.end <= block.end
}
