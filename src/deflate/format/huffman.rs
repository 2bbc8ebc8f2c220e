//! Length-limited prefix codes. Every code made here is complete and has at least two words.

use super::symbols::{DISTANCES as MOST_SYMBOLS, MAX_LENGTH};

/// A count and its symbol sort as one word, which limits a block to 2^23 tokens.
const SYMBOL_BITS: u32 = 9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Limiting {
    /// Moves a few words when the tree is too deep: within bits of the best, and good for pricing.
    Quick,
    /// Package-merge.
    Optimal,
}

/// Fills `lengths` with a code for `counts` whose words have at most `limit` bits.
pub fn build(counts: &[u32], limit: usize, limiting: Limiting, lengths: &mut [u8]) {
    // Clearing the buffers for the largest alphabet would be most of a small one's time.
    if counts.len() < 32 {
        build_in::<32>(counts, limit, limiting, lengths);
    } else {
        build_in::<{ MOST_SYMBOLS + 1 }>(counts, limit, limiting, lengths);
    }
}

/// With buffers of `N` entries, which is more than there are counts.
#[inline(never)]
fn build_in<const N: usize>(counts: &[u32], limit: usize, limiting: Limiting, lengths: &mut [u8]) {
    let mut keys = [0u32; N];
    let mut used = 0;
    for (symbol, &count) in counts.iter().enumerate() {
        keys[used] = count << SYMBOL_BITS | symbol as u32;
        used += usize::from(count > 0);
    }
    let symbol = |key: u32| (key % (1 << SYMBOL_BITS)) as usize;
    lengths.fill(0);
    if used < 2 {
        lengths[0] = 1;
        lengths[if used == 1 { symbol(keys[0]).max(1) } else { 1 }] = 1;
        return;
    }
    let mut sorted = [u32::MAX; N];
    sort(&keys[..used], &mut sorted[..used]);
    let weights = &mut keys;
    for (weight, key) in weights.iter_mut().zip(&sorted[..used]) {
        *weight = key >> SYMBOL_BITS;
    }
    weights[used] = u32::MAX;
    let (mut words, too_deep) = words_by_length(weights, used, limit);
    if too_deep && limiting == Limiting::Optimal {
        words = package_merge::<N>(&weights[..used], limit);
    }
    // The place at which each length ends is marked, so that the loop over the symbols does not branch.
    let (mut shorter, mut place) = ([0; N], 0);
    for length in (1..=limit).rev() {
        place += words[length];
        shorter[place] += 1;
    }
    let mut length = limit as u8;
    for (&key, shorter) in sorted[..used].iter().zip(&shorter) {
        length -= shorter;
        lengths[symbol(key)] = length;
    }
}

/// Sorts the keys. Those with a small count get a counting sort, which is enough because keys arrive in
/// the order of their symbols.
fn sort(keys: &[u32], sorted: &mut [u32]) {
    const BUCKETS: usize = 32;
    let bucket = |key: u32| (BUCKETS - 1).min((key >> SYMBOL_BITS) as usize);
    let mut starts = [0u16; BUCKETS];
    keys.iter().for_each(|&key| starts[bucket(key)] += 1);
    let mut sum = 0;
    starts.iter_mut().for_each(|start| sum += std::mem::replace(start, sum));
    let large = usize::from(starts[BUCKETS - 1]);
    for &key in keys {
        sorted[usize::from(starts[bucket(key)])] = key;
        starts[bucket(key)] += 1;
    }
    sorted[large..].sort_unstable();
}

/// Returns how many codewords of each length Huffman's tree has, and whether some had to be moved to
/// keep within the limit. `weights` must rise, and end with a sentinel that is never picked.
#[inline(never)]
fn words_by_length<const N: usize>(
    weights: &[u32; N],
    used: usize,
    limit: usize,
) -> ([usize; MAX_LENGTH + 1], bool) {
    let mut sums = [u32::MAX; N];
    let mut parents = [0u16; N];
    let (mut leaf, mut inner) = (0, 0);
    for parent in 0..used - 1 {
        let mut sum = 0;
        for _ in 0..2 {
            let is_leaf = weights[leaf] <= sums[inner];
            sum += weights[leaf].min(sums[inner]);
            parents[inner] = parent as u16;
            leaf += usize::from(is_leaf);
            inner += usize::from(!is_leaf);
        }
        sums[parent] = sum;
    }
    // From the root down, each inner node turns a word into two longer ones.
    let mut words = [0; MAX_LENGTH + 1];
    let mut depths = [0u16; N];
    let mut too_deep = false;
    words[1] = 2;
    for node in (0..used - 2).rev() {
        depths[node] = depths[usize::from(parents[node])] + 1;
        let mut depth = usize::from(depths[node]);
        if depth >= limit {
            too_deep = true;
            depth = words[..limit].iter().rposition(|&count| count > 0).unwrap_or(1);
        }
        words[depth] -= 1;
        words[depth + 1] += 2;
    }
    (words, too_deep)
}

/// Larmore and Hirschberg's method, for rising `weights`.
#[inline(never)]
fn package_merge<const N: usize>(weights: &[u32], limit: usize) -> [usize; MAX_LENGTH + 1] {
    // For each length, a bit for each item. Whole bytes would take too much of a small thread's stack.
    let mut is_leaf = [[0u64; 2 * MOST_SYMBOLS / 64]; MAX_LENGTH + 1];
    let (mut packages, mut pairs) = (&mut [0; N], &mut [0; N]);
    let mut package_count = 0;
    for level in is_leaf[1..=limit].iter_mut().rev() {
        let (mut leaf, mut package, items) = (0, 0, weights.len() + package_count);
        pairs.fill(0);
        for item in 0..items {
            let next = |list: &[u32], index: usize| list.get(index).copied().unwrap_or(u32::MAX);
            let (own, packed) = (next(weights, leaf), next(&packages[..package_count], package));
            level[item / 64] |= u64::from(own <= packed) << (item % 64);
            pairs[item / 2] += own.min(packed);
            leaf += usize::from(own <= packed);
            package += usize::from(own > packed);
        }
        (packages, pairs, package_count) = (pairs, packages, items / 2);
    }
    let mut words = [0; MAX_LENGTH + 1];
    let mut taken = 2 * weights.len() - 2;
    for length in 1..=limit {
        let at_least_this_long =
            (0..taken).filter(|item| is_leaf[length][item / 64] >> (item % 64) & 1 == 1).count();
        words[length] = at_least_this_long;
        if length > 1 {
            words[length - 1] -= at_least_this_long;
        }
        taken = 2 * (taken - at_least_this_long);
    }
    words
}

/// Calls `visit(symbol, word, length)` for the canonical code, with each word's first bit lowest.
pub fn for_each_word(lengths: &[u8], mut visit: impl FnMut(usize, u16, usize)) {
    let mut next = [0u32; MAX_LENGTH + 2];
    let (mut used, mut count) = ([0u16; MOST_SYMBOLS + 1], 0);
    for (symbol, &length) in lengths.iter().enumerate() {
        used[count] = symbol as u16;
        count += usize::from(length > 0);
    }
    let used =
        used[..count].iter().map(|&symbol| (symbol.into(), lengths[usize::from(symbol)].into()));
    used.clone().for_each(|(_, length): (usize, usize)| next[length + 1] += 1);
    for length in 2..=MAX_LENGTH {
        next[length] = 2 * (next[length - 1] + next[length]);
    }
    for (symbol, length) in used {
        visit(symbol, (next[length] as u16).reverse_bits() >> (16 - length), length);
        next[length] += 1;
    }
}

/// The code space that a code leaves unused, in words of 15 bits. Negative if it is no prefix code.
pub fn slack(lengths: &[u8]) -> i32 {
    let share = |&length: &u8| (1 << MAX_LENGTH >> length) % (1 << MAX_LENGTH);
    (1 << MAX_LENGTH) - lengths.iter().map(share).sum::<i32>()
}

pub fn coded_bits(counts: &[u32], lengths: &[u8]) -> u64 {
    counts
        .iter()
        .zip(lengths)
        .map(|(&count, &length)| count * u32::from(length))
        .sum::<u32>()
        .into()
}

#[test]
fn optimal_codes_match_brute_force_and_all_are_complete() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..150 {
        let (symbols, limit) = (random.usize(2..=7), random.usize(3..=4));
        let counts: Vec<u32> =
            (0..symbols).map(|_| (1 << random.u32(0..9)) + random.u32(0..3)).collect();
        let brute = (0..limit.pow(symbols as u32))
            .map(|n| {
                (0..symbols)
                    .map(|digit| (n / limit.pow(digit as u32) % limit + 1) as u8)
                    .collect::<Vec<_>>()
            })
            .filter(|lengths| slack(lengths) >= 0)
            .map(|lengths| coded_bits(&counts, &lengths))
            .min();
        let mut lengths = vec![0; symbols];
        for limiting in [Limiting::Quick, Limiting::Optimal] {
            build(&counts, limit, limiting, &mut lengths);
            assert_eq!(slack(&lengths), 0);
            assert!(lengths.iter().all(|&length| (1..=limit).contains(&length.into())));
        }
        assert_eq!(Some(coded_bits(&counts, &lengths)), brute);
    }
}
