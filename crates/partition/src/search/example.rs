//! The list that the worked examples beside each search cut.
//!
//! Seven numbers need 1, 1, 1, 8, 8, 1 and 1 bits. A block has a header of 4 bits, and packs its numbers
//! at the width of its widest. As one block they cost 4 + 7 * 8 = 60 bits. The best plan gives the two
//! wide numbers a block of their own, and costs 7 + 20 + 6 = 33.

use super::{Cost, Cut, Node, Nodes, Sites};

const WIDTHS: [Cost; 7] = [1, 1, 1, 8, 8, 1, 1];
pub const BEST: [Cut; 3] =
    [Cut { end: 3, cost: 7 }, Cut { end: 5, cost: 20 }, Cut { end: 7, cost: 6 }];

/// A cut may fall after any number, and a block may have any length.
pub fn nodes() -> Nodes<'static> {
    Nodes::new(Sites::ANYWHERE, WIDTHS.len(), 1, WIDTHS.len())
}

pub fn price(from: Node, to: Node) -> Cost {
    4 + (to - from) as Cost * WIDTHS[from..to].iter().max().unwrap()
}
