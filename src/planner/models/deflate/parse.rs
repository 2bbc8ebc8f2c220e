//! A quick lazy LZ77 parse, whose tokens stand in for the host's. It follows zlib's rules, so that their
//! statistics and their number are near those of a host that uses zlib.

use crate::base::error::Result;
use crate::base::{memory, workers};
use crate::deflate::format::{MAX_MATCH, MIN_MATCH, Token, WINDOW};

/// The input is parsed in pieces of this length, one for each job. A job also hashes the 32 KiB before
/// its piece.
const PIECE: usize = 256 << 10;
const HASH_BITS: u32 = 16;
const SHORT_HASH_BITS: u32 = 14;
/// zlib leaves a three-byte match that is further back than this as literals.
const SHORT_REACH: usize = 4096;
/// After a match this long, the next byte is not tried for a better one.
const LAZY_LENGTH: usize = 32;
/// Only this many positions at the end of a long match are added to the hash chains.
const INDEXED_TAIL: usize = 64;
/// After this many tokens with no useful match, the data is taken to be incompressible, and only some
/// positions are searched.
const PATIENCE: usize = 512;
/// There, one position is searched in about this many.
const NOISE_STEP: usize = 12;

/// Appends the tokens of `bytes[from..]`. Earlier bytes are history.
pub fn parse(
    bytes: &[u8],
    from: usize,
    chain: usize,
    threads: usize,
    tokens: &mut Vec<Token>,
) -> Result<()> {
    let starts = memory::collect((from..bytes.len()).step_by(PIECE))?;
    let pieces = workers::map(threads, &starts, |_, &start| {
        let history = start.min(WINDOW);
        Matcher::new(&bytes[start - history..bytes.len().min(start + PIECE)], chain)?.parse(history)
    })?;
    pieces.iter().try_for_each(|piece| memory::extend(tokens, piece))
}

struct Matcher<'a> {
    bytes: &'a [u8],
    chain: usize,
    /// The latest position, plus one, with each hash of four bytes and of three.
    latest: Vec<u32>,
    latest_short: Vec<u32>,
    /// For each position in the window, the one before it with the same hash, plus one.
    earlier: Vec<u32>,
    indexed: usize,
}

fn common_length(a: &[u8], b: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length + a[length..].iter().zip(&b[length..]).take_while(|(a, b)| a == b).count()
}

impl<'a> Matcher<'a> {
    fn new(bytes: &'a [u8], chain: usize) -> Result<Self> {
        let (latest, latest_short) =
            (memory::filled(0, 1 << HASH_BITS)?, memory::filled(0, 1 << SHORT_HASH_BITS)?);
        Ok(Self {
            bytes,
            chain,
            latest,
            latest_short,
            earlier: memory::filled(0, WINDOW)?,
            indexed: 0,
        })
    }

    /// Adds a position to the hash tables. Returns the latest earlier ones, plus one, that have the same hash
    /// of four bytes and of three.
    #[inline]
    fn index(&mut self, at: usize) -> (usize, usize) {
        let Some(word) = self.bytes[at..].first_chunk().copied().map(u32::from_le_bytes) else {
            return (0, 0);
        };
        let hash = |word: u32, bits: u32| (word.wrapping_mul(0x9e37_79b1) >> (32 - bits)) as usize;
        let long = std::mem::replace(&mut self.latest[hash(word, HASH_BITS)], at as u32 + 1);
        let short = std::mem::replace(
            &mut self.latest_short[hash(word << 8, SHORT_HASH_BITS)],
            at as u32 + 1,
        );
        self.earlier[at % WINDOW] = long;
        (long as usize, short as usize)
    }

    /// The longest match at `at` that is longer than `best`, or a literal.
    #[inline]
    fn find(&mut self, at: usize, mut best: usize, chain: usize) -> Token {
        for skipped in self.indexed..at {
            self.index(skipped);
        }
        self.indexed = at + 1;
        let (mut next, short) = self.index(at);
        let ahead = &self.bytes[at..self.bytes.len().min(at + MAX_MATCH)];
        let mut token = Token::literal(ahead[0]);
        if best < MIN_MATCH
            && short > at.saturating_sub(SHORT_REACH)
            && self.bytes[short - 1..][..3] == ahead[..3]
        {
            (best, token) =
                (MIN_MATCH, Token { value: MIN_MATCH as u16, distance: (at + 1 - short) as u16 });
        }
        best = best.max(MIN_MATCH);
        for _ in 0..chain {
            if next <= (at + 1).saturating_sub(WINDOW) || best >= ahead.len() {
                break;
            }
            let candidate = &self.bytes[next - 1..];
            if candidate[best - 3..][..4] == ahead[best - 3..][..4] {
                let length = common_length(ahead, candidate);
                if length > best {
                    (best, token) =
                        (length, Token { value: length as u16, distance: (at + 1 - next) as u16 });
                }
            }
            next = self.earlier[(next - 1) % WINDOW] as usize;
        }
        token
    }

    fn parse(mut self, mut at: usize) -> Result<Vec<Token>> {
        let mut tokens = memory::with_capacity(self.bytes.len() - at)?;
        let mut misses = 0;
        while at < self.bytes.len() {
            let mut token = self.find(at, 0, self.chain);
            misses = if token.length() > MIN_MATCH { 0 } else { misses + 1 };
            if misses > PATIENCE && token.distance == 0 {
                let skipped = &self.bytes[at..self.bytes.len().min(at + NOISE_STEP)];
                tokens.extend(skipped.iter().map(|&byte| Token::literal(byte)));
                at += skipped.len();
                // The steps alternate between two lengths. With one length, a repeat at the wrong
                // distance would always be missed.
                self.indexed = at;
                if misses % 2 == 0 && at < self.bytes.len() {
                    tokens.push(Token::literal(self.bytes[at]));
                    at += 1;
                }
                continue;
            }
            while (MIN_MATCH..LAZY_LENGTH).contains(&token.length()) {
                let later = self.find(at + 1, token.length(), self.chain.div_ceil(2));
                if later.distance == 0 {
                    break;
                }
                tokens.push(Token::literal(self.bytes[at]));
                (at, token) = (at + 1, later);
            }
            tokens.push(token);
            at += token.length();
            self.indexed = self.indexed.max(at.saturating_sub(INDEXED_TAIL));
        }
        Ok(tokens)
    }
}
