//! Recognises items that continue a series, as 00041.json and 00042.json do.
//!
//! A compressor predicts such a name, and the numbers and times that go with it, from the items just
//! before. Sampled n-grams hardly see that, so it is noted from the exact bytes of each item's start.

use arrayvec::ArrayVec;

/// Enough for a tar member's name behind a pax header.
const HEAD: usize = 1280;
/// An item is compared with this many before it, since each step of a series may be a folder with a few
/// files.
const PERIOD: usize = 6;
const SHORTEST_NAME: usize = 4;
const MOST_CHANGED: usize = 3;

#[derive(Default)]
pub struct Series {
    /// The starts of the latest items, as a ring, and of the open one.
    earlier: [ArrayVec<u8, HEAD>; PERIOD],
    open: ArrayVec<u8, HEAD>,
    count: usize,
}

impl Series {
    pub fn feed(&mut self, bytes: &[u8]) {
        let taken = &bytes[..bytes.len().min(self.open.remaining_capacity())];
        self.open.try_extend_from_slice(taken).expect("it fits");
    }

    /// Ends the open item, and says whether it continues a series: whether one of its strings, which
    /// zero bytes delimit, is an earlier item's with a few bytes changed.
    pub fn end_item(&mut self) -> bool {
        let (mut start, mut continues) = (0, false);
        for string in self.open.split(|&byte| byte == 0) {
            // Sizes and checksums come close to each other by chance.
            if string.len() >= SHORTEST_NAME
                && (start == 0 || string.iter().any(|&byte| byte > b'9'))
            {
                let is_near = |earlier: &ArrayVec<u8, HEAD>| {
                    earlier.get(start..start + string.len()).is_some_and(|old| {
                        let changed =
                            old.iter().zip(string).filter(|(old, new)| old != new).count();
                        (1..=(string.len() / 4).min(MOST_CHANGED)).contains(&changed)
                    })
                };
                continues |= self.earlier.iter().any(is_near);
            }
            start += string.len() + 1;
        }
        self.earlier[self.count % PERIOD] = std::mem::take(&mut self.open);
        self.count += 1;
        continues
    }
}
