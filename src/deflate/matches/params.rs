//! How hard a match finder searches. All finders take the same parameters.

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
    /// For the sparse finder that is its second search, and for the others their first.
    pub long_length: usize,
    /// The sparse and the dense finder pass over the inside of a match of this length.
    pub nice_length: usize,
}
