//! The Burrows-Wheeler transform of all pages together. Dropping the rows of the other pages gives the
//! transform of any group.

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::planner::models::suffixes;
use optpart_partition::search::Nodes;

pub const MAX_PAGES: usize = u16::MAX as usize;

/// A row for each byte. They are sorted by the bytes that follow it in its page, and then by page.
pub struct Rows {
    pub symbols: Vec<u8>,
    pub pages: Vec<u16>,
}

impl Rows {
    pub fn new(bytes: &[u8], nodes: &Nodes) -> Result<Self> {
        let count = nodes.last();
        if count > MAX_PAGES {
            return Err(Error::TooManyPages);
        }
        // Each page ends in a separator of its own, above every byte, so no comparison runs into
        // the next page.
        let mut text = memory::with_capacity(bytes.len() + count)?;
        let mut page_at = memory::with_capacity(bytes.len() + count)?;
        for page in 0..count {
            let content = &bytes[nodes.position(page)..nodes.position(page + 1)];
            text.extend(content.iter().map(|&byte| i32::from(byte)).chain([256 + page as i32]));
            page_at.resize(text.len(), page as u16);
        }
        let mut rows = Self {
            symbols: memory::with_capacity(bytes.len())?,
            pages: memory::with_capacity(bytes.len())?,
        };
        for suffix in suffixes::of_numbers(&mut text)? {
            if let Some(before) =
                (suffix as usize).checked_sub(1).filter(|&before| text[before] < 256)
            {
                rows.symbols.push(text[before] as u8);
                rows.pages.push(page_at[before]);
            }
        }
        Ok(rows)
    }
}
