//! Reads a file that may be a text, in pieces, as UTF-8 or whatever else has ASCII in it.

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use std::fs::File;
use std::io::{Read, Take};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

/// The most that is read of one file.
const LONGEST: u64 = 1 << 30;
/// The first piece is short, since it is all that is read of most binary files.
const FIRST_PIECE: u64 = 4 << 10;
const PIECE: u64 = 256 << 10;

pub struct TextFile {
    text: DecodeReaderBytes<Take<File>, Vec<u8>>,
    piece: Vec<u8>,
}

impl TextFile {
    /// `None` unless it is a regular file that can be read.
    pub fn open(path: &Path) -> Option<Self> {
        let mut options = File::options();
        options.read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY);
        let file = path.is_file().then(|| options.open(path).ok())??.take(LONGEST);
        // Windows' tools write byte-order marks, and PowerShell writes UTF-16.
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file);
        Some(Self { text, piece: Vec::new() })
    }

    pub fn next_piece(&mut self) -> Option<&[u8]> {
        let length = if self.piece.is_empty() { FIRST_PIECE } else { PIECE };
        self.piece.clear();
        self.piece.reserve(length as usize);
        let count = self.text.by_ref().take(length).read_to_end(&mut self.piece).ok()?;
        (count > 0).then_some(&self.piece)
    }
}

/// Judges by a file's start. Compressed data has 10% of control bytes, and `sha256sum -z` writes under 3%.
pub fn is_text(start: &[u8]) -> bool {
    let is_control = |byte: &&u8| **byte < b' ' && !b"\t\n\x0c\r\x1b".contains(byte);
    16 * start.iter().filter(is_control).count() <= start.len()
}
