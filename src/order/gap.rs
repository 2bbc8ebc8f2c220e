//! Works out what an order would gain if some items were inserted into one gap of it.
//!
//! The n-grams within a window on each side of the gap are read once. After that, pricing a candidate
//! takes time only for its own n-grams. It gains where it repeats what is behind the gap, and where
//! what is ahead repeats it. It loses because every repeat that crosses the gap gets longer.

use super::collection::Collection;
use super::reach::{STEP, STEPS, WINDOW};
use super::sequence::{Run, Sequence};
use super::sketches::FAR;
use crate::base::error::Result;
use crate::base::memory;

#[derive(Clone, Copy)]
struct Seen {
    /// The distance from the gap to the n-gram's nearest occurrence on each side, in the units of
    /// [`WINDOW`].
    behind: u16,
    ahead: u16,
    /// The number of the latest candidate that had this n-gram, and its distance from that candidate's
    /// end.
    trial: u16,
    last: u16,
}

/// The most items that are read on each side of a gap. Without this limit, a window of nearly empty
/// items would take very long.
const MOST_ITEMS: usize = 8192;

const UNSEEN: Seen = Seen { behind: FAR, ahead: FAR, trial: 0, last: 0 };

pub struct Gap {
    seen: Vec<Seen>,
    /// The items whose n-grams are noted.
    read: Vec<u32>,
    /// How many repeats cross the gap at each distance, in steps of [`STEP`].
    crossing: [i32; STEPS + 1],
    trial: u16,
    /// The candidate's distinct n-grams.
    own: Vec<u32>,
    /// The n-grams handled so far. Time is about proportional to this, so the budget counts it.
    pub work: u64,
}

impl Gap {
    pub const BYTES_PER_NAME: usize = size_of::<Seen>() + size_of::<u32>();

    pub fn new(collection: &Collection) -> Result<Self> {
        let seen = memory::filled(UNSEEN, collection.names)?;
        Ok(Self {
            seen,
            read: memory::with_capacity(2 * MOST_ITEMS)?,
            crossing: [0; STEPS + 1],
            trial: 0,
            own: memory::filled(0, collection.names + 1)?,
            work: 0,
        })
    }

    /// Reads the surroundings of the gap behind `anchor`, as if the run `without` were not in the
    /// order.
    pub fn open(
        &mut self,
        collection: &Collection,
        sequence: &Sequence,
        anchor: u32,
        without: Option<Run>,
    ) {
        for item in self.read.drain(..) {
            for ngram in collection.ngrams_of(item) {
                let seen = &mut self.seen[ngram.name as usize];
                (seen.behind, seen.ahead) = (FAR, FAR);
            }
        }
        let stays = |item: &u32| !without.is_some_and(|run| sequence.holds(run, *item));
        let mut distance = 0;
        for item in sequence.back_from(anchor).filter(stays) {
            for ngram in collection.ngrams_of(item) {
                let behind = &mut self.seen[ngram.name as usize].behind;
                *behind = ngram.last.saturating_add(distance).min(*behind);
            }
            if !self.note(collection, item, &mut distance) {
                break;
            }
        }
        (self.crossing, distance) = ([0; STEPS + 1], 0);
        let mut crossings = [[0; STEPS + 1]; 4];
        for item in sequence.after(anchor).filter(stays) {
            for (index, ngram) in collection.ngrams_of(item).iter().enumerate() {
                let (seen, ahead) =
                    (&mut self.seen[ngram.name as usize], ngram.first.saturating_add(distance));
                let across = (u32::from(seen.behind) + u32::from(ahead)).min(WINDOW);
                crossings[index % 4][(across / STEP) as usize] += i32::from(ahead < seen.ahead);
                seen.ahead = ahead.min(seen.ahead);
            }
            if !self.note(collection, item, &mut distance) {
                break;
            }
        }
        self.crossing =
            std::array::from_fn(|step| crossings.iter().map(|counts| counts[step]).sum());
    }

    /// Records that `item` has been read, and adds its length to `distance`. Returns whether the next
    /// item is still within the window.
    fn note(&mut self, collection: &Collection, item: u32, distance: &mut u16) -> bool {
        self.read.push(item);
        self.work += collection.ngrams_of(item).len() as u64 + 4;
        *distance = distance.saturating_add(collection.units(item) as u16);
        u32::from(*distance) < WINDOW && !self.read.len().is_multiple_of(MOST_ITEMS)
    }

    /// What the order gains by having these items in the gap. Repeats among the items themselves are
    /// not counted, since those are the same wherever they stand.
    pub fn worth(
        &mut self,
        collection: &Collection,
        items: impl Iterator<Item = u32> + Clone,
    ) -> i64 {
        if self.trial == u16::MAX {
            self.seen.iter_mut().for_each(|seen| seen.trial = 0);
            self.trial = 0;
        }
        self.trial += 1;
        let reach = &collection.reach;
        let length: u32 = items.clone().map(|item| collection.units(item)).sum();
        // How many steps longer each repeat across the gap becomes. It is rounded up, so that the loss
        // is not missed for short items.
        let shift = (length.div_ceil(STEP) as usize).min(STEPS);
        let stretched =
            self.crossing.iter().zip(&reach.worths).zip(&reach.worths[shift..]).take(STEPS);
        let mut worth: i64 =
            stretched.map(|((&count, near), far)| i64::from(count * (far - near))).sum();
        let (mut start, mut count) = (0, 0);
        for item in items {
            let (ngrams, end) = (collection.ngrams_of(item), start + collection.units(item));
            let to_end = (length - end).min(FAR.into()) as u16;
            for ngram in ngrams {
                let seen = &mut self.seen[ngram.name as usize];
                let is_first = seen.trial != self.trial;
                let behind = u32::from(seen.behind);
                // If this n-gram was already repeated across the gap, that repeat is replaced by two
                // shorter ones, to and from this item.
                let across = reach.worth(behind + u32::from(seen.ahead) + shift as u32 * STEP);
                let gain = reach.worth(behind + start + u32::from(ngram.first)) - across;
                worth += i64::from(gain * i32::from(is_first));
                (seen.trial, seen.last) = (self.trial, ngram.last.saturating_add(to_end));
                self.own[count] = ngram.name;
                count += usize::from(is_first);
            }
            self.work += ngrams.len() as u64 + 4;
            start = end;
        }
        let onward = self.own[..count].iter().map(|&name| {
            let seen = self.seen[name as usize];
            i64::from(reach.worth(u32::from(seen.last) + u32::from(seen.ahead)))
        });
        worth + onward.sum::<i64>()
    }
}
