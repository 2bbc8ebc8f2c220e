//! Keeps entries aligned as zipalign and similar tools leave them, without changing a header.
//!
//! An aligned entry stays aligned only if the bytes saved before it are a multiple of its alignment.
//! Any remainder is given back: a stream is kept as it was, or gets empty deflate blocks at its start.

use super::entries::{Entry, STORED};
use crate::base::memory;
use crate::shrink::refusal::{Outcome, Refusal};

const PAGE: u64 = 4096;
const LARGEST_PAGE: u64 = 64 << 10;
/// The least alignment that counts, unless a header names it.
const LEAST: u64 = 4;
/// The most that stored entries are taken to share, below a page, if none of them is padded.
const LARGEST_BY_CHANCE: u64 = 64;
const MOST_RETRIES: usize = 1000;

/// The empty blocks that make 5, 6, 7 and 9 bytes: none to three fixed ones, and a stored one.
const PADS: [&[u8]; 4] = [
    b"\0\0\0\xff\xff",
    b"\x02\0\0\0\xff\xff",
    b"\x02\x08\0\0\0\xff\xff",
    b"\x02\x08\x20\0\0\0\0\xff\xff",
];

fn can_pad(bytes: u64) -> bool {
    !matches!(bytes, 1..=4 | 8)
}

/// Empty blocks of this length in all, for which [`can_pad`] holds.
pub fn padding(mut bytes: u64) -> impl Iterator<Item = &'static [u8]> {
    std::iter::from_fn(move || {
        let pad = PADS
            .into_iter()
            .find(|pad| bytes.checked_sub(pad.len() as u64).is_some_and(can_pad))?;
        bytes -= pad.len() as u64;
        Some(pad)
    })
}

#[derive(Clone, Copy)]
pub struct Aligned {
    pub index: usize,
    pub alignment: u64,
}

/// What an entry can save.
#[derive(Clone, Copy)]
pub struct Saving {
    pub bytes: u64,
    /// Whether it is a deflate stream, which can give back part of that.
    pub can_pad: bool,
}

/// The largest power of two that the offset of an entry's data is a multiple of.
fn observed(entry: &Entry) -> u64 {
    1 << (entry.data.start | LARGEST_PAGE).trailing_zeros()
}

fn has_stored_data(entry: &Entry) -> bool {
    entry.method == STORED && entry.stored_length() > 0
}

/// Whether an offset that chance could explain counts as aligned, where no header has been padded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chance {
    Counts,
    IsIgnored,
}

pub fn aligned(entries: &[Entry], chance: Chance) -> Outcome<Vec<Aligned>> {
    let stored = || entries.iter().filter(|entry| has_stored_data(entry));
    let padded = stored()
        .filter(|entry| entry.padding.bytes > 0)
        .map(observed)
        .min()
        .filter(|&shared| shared >= LEAST);
    let unpadded_limit = if chance == Chance::Counts { LARGEST_BY_CHANCE } else { 1 };
    let on_pages = stored().filter(|entry| observed(entry) >= PAGE).count();
    let pages_count =
        chance == Chance::Counts || padded.is_some() || 16 * on_pages >= stored().count();
    let shared =
        stored().map(observed).fold(padded.map_or(unpadded_limit, |_| LARGEST_PAGE), u64::min);
    let inferred = |entry: &Entry| match (observed(entry), padded) {
        _ if !has_stored_data(entry) => 1,
        (page @ PAGE.., _) if pages_count || entry.padding.bytes > 0 => page,
        // Padding is shorter than the alignment that it brings about.
        (most, Some(padded)) if entry.padding.bytes > 0 => {
            u64::from(entry.padding.bytes.saturating_sub(6)).next_power_of_two().clamp(padded, most)
        }
        _ => shared,
    };
    let all = entries.iter().enumerate().map(|(index, entry)| {
        let inferred = Some(inferred(entry)).filter(|&alignment| alignment >= LEAST).unwrap_or(1);
        let declared = u64::from(entry.padding.declared);
        let declared = if declared > 0 && entry.data.start % declared == 0 { declared } else { 1 };
        // Their least common multiple.
        Aligned { index, alignment: declared * (inferred >> declared.trailing_zeros()).max(1) }
    });
    Ok(memory::collect(all.filter(|aligned| aligned.alignment > 1))?)
}

/// Lowers `possible` to `kept` by `excess` bytes in all, and says whether that could be done exactly.
fn give_back(possible: &[Saving], mut excess: u64, kept: &mut [u64]) -> bool {
    if excess == possible.iter().map(|saving| saving.bytes).sum::<u64>() {
        kept.fill(0);
        return true;
    }
    for (saving, kept) in possible.iter().zip(kept) {
        let given = match excess.checked_sub(saving.bytes) {
            Some(rest) => saving.bytes * u64::from(can_pad(rest)),
            None => excess * u64::from(saving.can_pad && can_pad(excess)),
        };
        (excess, *kept) = (excess - given, saving.bytes - given);
    }
    excess == 0
}

/// What each entry may save, of what it could.
pub fn allowed_savings(aligned: &[Aligned], possible: &[Saving]) -> Outcome<Vec<u64>> {
    // The most that may be saved before each aligned entry. It is lowered when a later entry cannot
    // stay aligned otherwise.
    let mut caps = memory::filled(u64::MAX, aligned.len())?;
    let mut savings = memory::collect(possible.iter().map(|saving| saving.bytes))?;
    'retry: for _ in 0..MOST_RETRIES {
        let (mut from, mut saved) = (0, 0);
        for (number, &Aligned { index, alignment }) in aligned.iter().enumerate() {
            let (possible, kept) = (&possible[from..index], &mut savings[from..index]);
            let most = saved + possible.iter().map(|saving| saving.bytes).sum::<u64>();
            let totals =
                (0..=most.min(caps[number]) / alignment).rev().map(|steps| steps * alignment);
            let mut reachable = totals.take_while(|&total| total >= saved);
            let Some(total) = reachable.find(|total| give_back(possible, most - total, kept))
            else {
                let cap = saved.saturating_sub(1) / alignment * alignment;
                caps[..number].iter_mut().for_each(|earlier| *earlier = cap.min(*earlier));
                continue 'retry;
            };
            (from, saved) = (index, total);
        }
        return Ok(savings);
    }
    Err(Refusal::left_alone("its stored entries could not be kept aligned"))
}

#[test]
fn padding_has_the_length_asked_for() {
    for bytes in (0..100).filter(|&bytes| can_pad(bytes)) {
        assert_eq!(padding(bytes).map(<[u8]>::len).sum::<usize>() as u64, bytes);
    }
}
