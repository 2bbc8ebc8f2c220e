//! How hard a match finder searches. The three finders take the same parameters.

#[derive(Clone, Copy)]
pub struct SearchParams {
    /// The lengths of the n-grams that have hash chains, rising. The nearest entry of each chain is a
    /// candidate wherever a match is sought.
    pub hash_lengths: &'static [usize],
    /// The most chain entries that one search for a longer match visits: zlib's `max_chain`.
    pub depth: usize,
    /// How many of those may be in the chains of the shortest n-grams, which are the longest chains and
    /// the least useful. Only the sparse finder has this limit.
    pub first_depth: usize,
    /// A match of this length gets a further search, since a longer one is then likely to exist.
    /// The lazy and the dense finder make their only search then, and the sparse one its second.
    pub long_length: usize,
    /// No search starts inside a match of this length. The lazy finder starts none inside any.
    pub nice_length: usize,
}

impl SearchParams {
    /// For regular data, whose chains are long and full of near misses.
    pub fn deeper(self) -> Self {
        Self { depth: 4 * self.depth, first_depth: 8 * self.first_depth, ..self }
    }
}
