//! Numbers a text's k-grams densely, so that order k is order 0 over two texts of numbers.

use crate::base::error::Result;
use crate::base::memory;

const VACANT: u32 = u32::MAX;

/// A text whose symbols are all below `alphabet`, and all occur.
pub struct Numbered {
    pub text: Vec<u32>,
    pub alphabet: usize,
}

/// Gives equal keys equal numbers, in order of first appearance.
pub fn number(keys: impl ExactSizeIterator<Item = u64>) -> Result<Numbered> {
    let mut slots = memory::filled(VACANT, 1024)?;
    let mut known: Vec<u64> = Vec::new();
    let mut text = memory::with_capacity(keys.len())?;
    let find = |slots: &[u32], known: &[u64], key: u64| {
        let mixed = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut slot = (mixed >> (64 - slots.len().ilog2())) as usize;
        while slots[slot] != VACANT && known[slots[slot] as usize] != key {
            slot = (slot + 1) & (slots.len() - 1);
        }
        slot
    };
    for key in keys {
        if 2 * known.len() >= slots.len() {
            slots = memory::filled(VACANT, 2 * slots.len())?;
            for (number, &key) in known.iter().enumerate() {
                let slot = find(&slots, &known, key);
                slots[slot] = number as u32;
            }
        }
        let slot = find(&slots, &known, key);
        if slots[slot] == VACANT {
            slots[slot] = known.len() as u32;
            memory::push(&mut known, key)?;
        }
        text.push(slots[slot]);
    }
    Ok(Numbered { text, alphabet: known.len() })
}

/// The same for keys below `limit`. If a table for all of those is not much longer than the text,
/// it takes the place of hashing.
fn number_below(keys: impl ExactSizeIterator<Item = u64>, limit: u128) -> Result<Numbered> {
    if limit > 2 * keys.len() as u128 {
        return number(keys);
    }
    let (mut numbers, mut alphabet) = (memory::filled(VACANT, limit as usize)?, 0);
    let text = memory::collect(keys.map(|key| {
        let number = &mut numbers[key as usize];
        if *number == VACANT {
            *number = alphabet;
            alphabet += 1;
        }
        *number
    }))?;
    Ok(Numbered { text, alphabet: alphabet as usize })
}

/// The `order`-grams and the (`order` + 1)-grams, by the position at which they start. There are
/// no contexts at order 0.
pub fn contexts_and_grams<T: Copy + Into<u64>>(
    text: &[T],
    order: usize,
) -> Result<(Option<Numbered>, Numbered)> {
    let symbol_bits = 8 * size_of::<T>();
    let pack =
        |gram: &[T]| gram.iter().fold(0u64, |key, &symbol| key << symbol_bits | symbol.into());
    // As many symbols as fit in a key are numbered at once, and the rest one by one.
    let first = order.clamp(1, 64 / symbol_bits);
    let mut grams = number_below(text.windows(first).map(pack), 1 << (first * symbol_bits))?;
    let mut contexts = None;
    for length in first..=order {
        let following = text.get(length..).unwrap_or_default();
        let keys = grams
            .text
            .iter()
            .zip(following)
            .map(|(&gram, &symbol)| u64::from(gram) << symbol_bits | symbol.into());
        let longer = number_below(keys, (grams.alphabet as u128) << symbol_bits)?;
        contexts = Some(std::mem::replace(&mut grams, longer));
    }
    Ok((contexts, grams))
}

#[test]
fn the_table_gives_the_same_numbers_as_hashing() {
    let mut random = fastrand::Rng::with_seed(1);
    let keys: Vec<u64> = (0..100_000).map(|_| random.u64(..1 << 16)).collect();
    let hashed = number(keys.iter().copied()).unwrap();
    let indexed = number_below(keys.iter().copied(), 1 << 16).unwrap();
    assert_eq!((indexed.text, indexed.alphabet), (hashed.text, hashed.alphabet));
}
