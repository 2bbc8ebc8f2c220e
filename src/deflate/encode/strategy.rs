//! What the encoder may write, and the parses that keep to less than the whole format.

use super::graph::Graph;
use super::prices;
use crate::base::error::Result;
use crate::base::memory;
use crate::deflate::blocks::Coding;
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token};
use crate::deflate::matches::Text;

/// How much is parsed for the fixed codes at a time, and is stored or not as a whole.
const SLICE: usize = 8 << 10;

/// What the encoder keeps to: the values of the `STRATEGY` parameter. Whatever it is, bytes that would
/// grow are stored.
#[repr(C)]
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// The whole format.
    Default = 0,
    /// No compression, as at zlib's level 0.
    Stored = 1,
    /// No matches, as with zlib's `Z_HUFFMAN_ONLY`.
    HuffmanOnly = 2,
    /// Matches only at distance 1, as with zlib's `Z_RLE`.
    Rle = 3,
    /// No blocks with codes of their own, as with zlib's `Z_FIXED`.
    Fixed = 4,
}

impl Strategy {
    pub(crate) const ALL: [Self; 5] =
        [Self::Default, Self::Stored, Self::HuffmanOnly, Self::Rle, Self::Fixed];
}

pub fn literals(text: &Text) -> Result<Vec<Token>> {
    memory::collect(text.content().iter().map(|&byte| Token::literal(byte)))
}

/// Takes every run that is long enough.
pub fn runs(text: &Text) -> Result<Vec<Token>> {
    let (bytes, mut at) = (text.with_history(), text.history());
    let mut tokens = memory::with_capacity(text.len())?;
    while at < bytes.len() {
        let before = at.checked_sub(1).map(|before| &bytes[before]);
        let run =
            bytes[at..].iter().take(MAX_MATCH).take_while(|&byte| Some(byte) == before).count();
        let token = match run {
            MIN_MATCH.. => Token { value: run as u16, distance: 1 },
            _ => Token::literal(bytes[at]),
        };
        tokens.push(token);
        at += token.length();
    }
    Ok(tokens)
}

/// The cheapest tokens under the fixed codes, and where their blocks end: wherever storing starts or
/// stops being shorter.
#[inline(never)]
pub fn for_fixed_codes(graph: &mut Graph, tokens: &mut Vec<Token>) -> Result<Vec<usize>> {
    let (mut ends, mut at, mut was_stored) = (Vec::new(), 0, None);
    while at < graph.text.len() {
        graph.search(at..at + SLICE)?;
        let parse = graph.parse(prices::fixed())?;
        let is_stored = Some(Coding::fixed(&parse.counts).loses_to_storing(parse.length));
        if is_stored == was_stored {
            ends.pop();
        }
        memory::extend(tokens, &parse.tokens)?;
        memory::push(&mut ends, tokens.len())?;
        (at, was_stored) = (at + parse.length, is_stored);
    }
    Ok(ends)
}
