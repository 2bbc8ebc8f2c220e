//! The file that `mksquashfs -sort` reads. Each line has a path within the folder, and a priority.
//!
//! Files are written from the highest priority down. Those of one priority are written in the reverse
//! of the order in which mksquashfs lists them, and so are all files if the sort file is empty. So
//! even the given order is spelled out.

use super::tree::Tree;
use crate::failure::Failure;
use crate::tar_reader::Sink;
use std::cmp::Reverse;

/// They run from 32,767 down to -32,768.
const PRIORITIES: usize = 1 << 16;

/// No escape stands for a newline. A file that has one in its path is left to priority 0.
pub fn can_name(path: &[u8]) -> bool {
    !path.contains(&b'\n')
}

/// How many files in a row share each priority.
fn sharing(count: usize) -> usize {
    count.div_ceil(PRIORITIES).max(1)
}

/// What becomes of an order where files have to share priorities.
pub fn as_written(mut order: Vec<usize>) -> Vec<usize> {
    let sharing = sharing(order.len());
    order.chunks_mut(sharing).for_each(|files| files.sort_unstable_by_key(|&file| Reverse(file)));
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

    pub fn write(&self, sink: Sink) -> Result<(), Failure> {
        let shares = self.paths.chunks(sharing(self.paths.len()));
        for (paths, priority) in shares.zip((i16::MIN..=i16::MAX).rev()) {
            for path in paths.iter().filter(|path| can_name(path)) {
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
