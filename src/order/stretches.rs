//! Puts stretches of the given order back together where splitting them up gains too little.
//!
//! The search sees only sampled n-grams, so it finds a few bytes to gain on every item by chance. It
//! also misses that an item's header resembles that of its neighbour in the given order. With small
//! items both errors matter. So each item's gain is worked out, less a charge for leaving its
//! neighbour. A shortest path along the given order, with the two states "kept" and "moved", then picks
//! the stretches that lose on the whole.

use super::collection::Collection;
use super::rules::Rules;
use crate::base::error::Result;
use crate::base::memory;

/// The charge for separating an item from the one given before it, and the charge if it continues a
/// series. Both are in novel bytes, of which one costs about 0.4 compressed bytes.
const PARTING: f32 = 4.0;
const PARTING_A_SERIES: f32 = 20.0;
/// No item counts as losing more than this. A large loss on one item is only the other side of another
/// item's gain.
const MOST_LOSS: f32 = 24.0;
/// The charge for each end of a kept stretch, so that only a long run of losses makes one.
const END_OF_STRETCH: f32 = 200.0;

/// For each item, whether `order` takes it from the one given before it.
fn parted(order: &[u32]) -> Result<Vec<bool>> {
    let mut parted = memory::collect((0..order.len()).map(|item| item > 0))?;
    order.windows(2).for_each(|pair| parted[pair[1] as usize] &= pair[0] + 1 != pair[1]);
    Ok(parted)
}

/// `found`, with those stretches as in `given`. Each goes where the first of its items was put.
pub fn restore(
    collection: &Collection,
    rules: &Rules,
    given: &[u32],
    found: &[u32],
) -> Result<Vec<u32>> {
    let mut gains = memory::filled(0f32, given.len())?;
    for (order, sign) in [(found, 0.5), (given, -0.5)] {
        collection.for_each_repeat(order, |items, saved| {
            items.into_iter().for_each(|item| gains[item as usize] += sign * saved);
        })?;
    }
    for ((gain, item), parted) in gains.iter_mut().zip(&collection.items).zip(parted(found)?) {
        if parted {
            *gain -= if item.continues_series { PARTING_A_SERIES } else { PARTING };
        }
    }
    let kept = losing_stretches(given.iter().map(|&item| gains[item as usize].max(-MOST_LOSS)))?;
    let mut places = memory::filled(0, given.len())?;
    given.iter().enumerate().for_each(|(place, &item)| places[item as usize] = place as u32);
    let (mut order, mut placed) =
        (memory::with_capacity(given.len())?, memory::filled(false, given.len())?);
    for place in found.iter().map(|&item| places[item as usize] as usize) {
        if placed[place] {
            continue;
        }
        let mut stretch = place..place + 1;
        if kept[place] {
            stretch.start -= kept[..place].iter().rev().take_while(|&&kept| kept).count();
            stretch.end += kept[place + 1..].iter().take_while(|&&kept| kept).count();
        }
        placed[stretch.clone()].fill(true);
        order.extend_from_slice(&given[stretch]);
    }
    rules.nearest_allowed(&order)
}

/// Marks the stretches whose gains add up to the greatest loss, each at the cost of its two ends.
fn losing_stretches(gains: impl ExactSizeIterator<Item = f32>) -> Result<Vec<bool>> {
    // How much better the best path that ends in a kept stretch is than the best that does not.
    let mut lead = 0f32;
    let leads = memory::collect(gains.map(|gain| {
        lead = lead.clamp(-END_OF_STRETCH, END_OF_STRETCH) - gain;
        lead
    }))?;
    let (mut kept, mut keeps) = (memory::filled(false, leads.len())?, lead > 0.0);
    for (kept, lead) in kept.iter_mut().zip(leads).rev() {
        keeps = if lead.abs() > END_OF_STRETCH { lead > 0.0 } else { keeps };
        *kept = keeps;
    }
    Ok(kept)
}
