//! The file that `mksquashfs -sort` reads. Each line has a path within the folder, and a priority.
//!
//! Files are written from the highest priority down. Those of one priority are written in the reverse
//! of the order in which mksquashfs lists them, and so are all files if the sort file is empty. So
//! even the given order is spelled out.

use super::tree::Tree;
use crate::failure::Failure;
use crate::tar_reader::Sink;
use std::cmp::Reverse;
use std::ops::Range;

/// They run from 32,767 down to -32,768.
const PRIORITIES: usize = 1 << 16;

/// No escape stands for a newline. A file that has one in its path is left to priority 0.
pub fn can_name(path: &[u8]) -> bool {
    !path.contains(&b'\n')
}

/// The places in an order of `count` files that have each priority, the highest first. Files that share
/// one lose their order, so no more do than have to.
fn shares(count: usize) -> impl Iterator<Item = Range<usize>> {
    let used = count.min(PRIORITIES);
    let start = move |share: usize| (share as u64 * count as u64 / used as u64) as usize;
    (0..used).map(move |share| start(share)..start(share + 1))
}

/// What becomes of an order where files have to share priorities.
pub fn as_written(mut order: Vec<usize>) -> Vec<usize> {
    shares(order.len()).for_each(|share| order[share].sort_unstable_by_key(|&file| Reverse(file)));
    order
}

pub struct SortFile {
    paths: Vec<Box<[u8]>>,
}

impl SortFile {
    pub fn new(mut tree: Tree, order: &[usize]) -> Self {
        Self {
            paths: order.iter().map(|&file| std::mem::take(&mut tree.files[file].path)).collect(),
        }
    }

    /// Whether each file has a priority of its own.
    pub fn is_exact(&self) -> bool {
        self.paths.len() <= PRIORITIES
    }

    pub fn write(&self, sink: Sink) -> Result<(), Failure> {
        for (share, priority) in shares(self.paths.len()).zip((i16::MIN..=i16::MAX).rev()) {
            for path in self.paths[share].iter().filter(|path| can_name(path)) {
                sink(&escaped(path))?;
                sink(format!(" {priority}\n").as_bytes())?;
            }
        }
        Ok(())
    }
}

/// White space would end the path, and `#` at its start would make the line a comment.
fn escaped(path: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(path.len());
    for &byte in path {
        if b" \t\x0b\x0c\r\\".contains(&byte) || (byte == b'#' && text.is_empty()) {
            text.push(b'\\');
        }
        text.push(byte);
    }
    text
}
