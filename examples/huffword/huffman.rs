//! A static Huffman coder over numbers of any size: a block is its table, then its words.

use crate::common::bits::{Reader, Writer};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};

fn lengths(block: &[u32]) -> BTreeMap<u32, u32> {
    let mut counts = BTreeMap::new();
    block.iter().for_each(|&symbol| *counts.entry(symbol).or_insert(0u32) += 1);
    let mut heap: BinaryHeap<_> = counts.values().copied().zip(0..).map(Reverse).collect();
    let mut parents = vec![0; counts.len()];
    while let (Some(Reverse((a, left))), Some(Reverse((b, right)))) = (heap.pop(), heap.pop()) {
        (parents[left], parents[right]) = (parents.len(), parents.len());
        heap.push(Reverse((a + b, parents.len())));
        parents.push(0);
    }
    let mut depths = vec![0; parents.len()];
    (0..parents.len().saturating_sub(1))
        .rev()
        .for_each(|node| depths[node] = depths[parents[node]] + 1);
    counts.into_keys().zip(depths).collect()
}

/// Each symbol's canonical word, with a 1 before it that tells its length.
fn words(lengths: &BTreeMap<u32, u32>) -> impl Iterator<Item = (u32, u64)> {
    let mut order: Vec<_> = lengths.iter().map(|(&symbol, &length)| (length, symbol)).collect();
    order.sort_unstable();
    order.into_iter().scan(1u64, |next, (length, symbol)| {
        let word = *next << (length - next.ilog2());
        *next = word + 1;
        Some((symbol, word))
    })
}

pub fn encode(block: &[u32], out: &mut Writer) {
    let lengths = lengths(block);
    // Most words are rare, and so have nearly the longest length.
    let (longest, mut next) = (lengths.values().copied().max().unwrap_or(0), 0);
    [block.len() as u64, lengths.len() as u64, longest.into()]
        .into_iter()
        .for_each(|number| out.number(number));
    for (&symbol, &length) in &lengths {
        out.number((symbol - next).into());
        out.number((longest - length).into());
        next = symbol + 1;
    }
    let words: HashMap<_, _> = words(&lengths).collect();
    block.iter().for_each(|symbol| out.bits(words[symbol], words[symbol].ilog2()));
}

pub fn decode(input: &mut Reader, block: &mut Vec<u32>) {
    let ([count, distinct, longest], mut next) = ([(); 3].map(|()| input.number()), 0);
    let entry = |_| {
        next += input.number() as u32 + 1;
        (next - 1, (longest - input.number()) as u32)
    };
    let lengths = (0..distinct).map(entry).collect();
    let symbols: HashMap<_, _> = words(&lengths).map(|(symbol, word)| (word, symbol)).collect();
    for _ in 0..count {
        let mut word = 1;
        while !symbols.contains_key(&word) {
            word = 2 * word + input.bit();
        }
        block.push(symbols[&word]);
    }
}
