//! Keeps stored entries aligned, as zipalign and the like leave them, without touching a header.
//!
//! What is saved before such an entry must be a multiple of its alignment. The rest is given back:
//! a stream is kept as it was, or starts with empty blocks.

use super::entries::{Entry, STORED};
use crate::memory;
use crate::shrink::refusal::{Outcome, Refusal};

const PAGE: u64 = 4096;
const LARGEST_PAGE: u64 = 64 << 10;
/// The most that all stored entries are taken to share on purpose, below a page.
const LARGEST_SHARED: u64 = 64;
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

/// Each aligned entry's place, and its alignment.
fn aligned(entries: &[Entry]) -> Outcome<Vec<(usize, u64)>> {
    let stored = || {
        entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.method == STORED && entry.stored_length() > 0)
    };
    let most = |entry: &Entry| 1 << (entry.data.start | LARGEST_PAGE).trailing_zeros();
    let shared = stored().map(|(_, entry)| most(entry)).fold(LARGEST_SHARED, u64::min);
    let alignments = stored().map(|(place, entry)| match most(entry) {
        page @ PAGE.. => (place, page),
        most => (place, u64::from(entry.alignment).next_power_of_two().max(shared).min(most)),
    });
    Ok(memory::collect(alignments.filter(|&(_, alignment)| alignment >= 4))?)
}

/// What each stream then saves, if together they can give back exactly `excess`.
fn giving_back(savings: &[u64], mut excess: u64) -> Option<Vec<u64>> {
    if excess == savings.iter().sum() {
        return Some(vec![0; savings.len()]);
    }
    let kept = savings.iter().map(|&saving| {
        let given = match excess.checked_sub(saving) {
            Some(rest) => saving * u64::from(can_pad(rest)),
            None => excess * u64::from(can_pad(excess)),
        };
        excess -= given;
        saving - given
    });
    let kept = kept.collect();
    (excess == 0).then_some(kept)
}

/// What each entry may save, of what it could.
pub fn allowed_savings(entries: &[Entry], possible: &[u64]) -> Outcome<Vec<u64>> {
    let aligned = aligned(entries)?;
    // The most that may be saved before each aligned entry, once a later one has asked for less.
    let mut caps = memory::filled(u64::MAX, aligned.len())?;
    let mut savings = memory::collect(possible.iter().copied())?;
    'retry: for _ in 0..MOST_RETRIES {
        let (mut from, mut saved) = (0, 0);
        for (index, &(place, alignment)) in aligned.iter().enumerate() {
            let most = saved + possible[from..place].iter().sum::<u64>();
            let totals =
                (0..=most.min(caps[index]) / alignment).rev().map(|steps| steps * alignment);
            let mut reachable = totals.take_while(|&total| total >= saved);
            let Some((total, kept)) = reachable.find_map(|total| {
                Some((total, giving_back(&possible[from..place], most - total)?))
            }) else {
                let cap = saved.saturating_sub(1) / alignment * alignment;
                caps[..index].iter_mut().for_each(|earlier| *earlier = cap.min(*earlier));
                continue 'retry;
            };
            savings[from..place].copy_from_slice(&kept);
            (from, saved) = (place, total);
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
