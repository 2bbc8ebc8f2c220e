//! The encoder with blocks of equal length in place of planned ones, to measure what those gain.

use super::Settings;
use super::block_writer::BlockWriter;
use super::chunk::Workspace;
use super::chunk_queue::CHUNK;
use super::level::Level;
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::format::{Token, WINDOW};
use crate::deflate::matches::Text;

/// Raw deflate at this level, in blocks of `length` bytes.
pub fn deflate_in_equal_blocks(input: &[u8], level: i64, length: usize) -> Result<Vec<u8>> {
    let level = Level::new(&Settings { level: level as usize, ..Settings::default() });
    let (mut workspace, mut writer) = (Workspace::default(), BlockWriter::default());
    for (start, content) in (0..).step_by(CHUNK).zip(input.chunks(CHUNK)) {
        let mut text = Text::new(&input[..start], WINDOW, content.len())?;
        text.extend(content)?;
        let encoded = workspace
            .encode(&text, &level, &|histograms, _, _| equal_ends(histograms.tokens(), length))?;
        writer.put(content, encoded, &level)?;
    }
    writer.finish()?;
    memory::copied(writer.bits.bytes())
}

/// The first token to end at or after each multiple of `length` bytes, and the last.
fn equal_ends(tokens: &[Token], length: usize) -> Result<Vec<usize>> {
    let mut offset = 0;
    memory::collect((1..=tokens.len()).filter(|&end| {
        let before = offset;
        offset += tokens[end - 1].length();
        offset / length > before / length || end == tokens.len()
    }))
}
