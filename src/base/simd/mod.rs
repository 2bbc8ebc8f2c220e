//! The hot loops. They are written once over vector steps, which have a form for each instruction set.
//! Every form gives the same results.
#![allow(unsafe_code)]

mod dispatch;
#[cfg(any(target_arch = "x86_64", neon, simd128))]
mod kernels;
mod portable;
mod steps;
mod vectors;

use dispatch::with_vectors;
pub use dispatch::{InstructionSet, run};
pub use portable::log2;
pub use vectors::{COMPARED, Kernel, LANES, ROW, Vectors};

/// Where a store's address depends on loads, this many addresses are first worked out in a loop of
/// their own. Many hypervisors forbid the CPU to guess that a load is independent of earlier stores. In
/// one loop, each step would then have to finish before the next could start.
pub const BATCH: usize = 128;
/// How much a kernel may overwrite past the end of its output.
pub const SLACK: usize = 32;

/// What a histogram would cost under its own prefix code.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spread {
    /// The sum of count * max(1, log2(total / count)).
    pub bits: f32,
    /// Symbols that occur.
    pub used: u32,
    /// Places where a stretch of occurring symbols begins or ends.
    pub edges: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lookups {
    /// The sum of the values found.
    pub total: i64,
    /// Counts that are not 0.
    pub used: u32,
    /// A bit for each group of lanes that has a count beyond the table.
    pub beyond: u32,
}

/// log2(1 + x) / x on [0, 1), highest power first; log2 is off by less than 0.00002.
const LOG2_SERIES: [f32; 5] =
    [0.045_268_293, -0.193_516_52, 0.415_245_56, -0.708_865_2, 1.441_879_9];

macro_rules! dispatch {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name($($argument: $type),*) $(-> $output)? {
            with_vectors!(|vectors| kernels::$name(vectors, $($argument),*), |plain| portable::$name($($argument),*))
        }
    )*};
}

dispatch! {
    /// The spread of the lanes `after - before`, whose counts add up to `total`.
    fn spread(before: &[u32], after: &[u32], total: u32) -> Spread;

    /// Looks up each of at most 256 lanes `after - before` in `values`, whose first entry is 0.
    fn look_up(before: &[u32], after: &[u32], values: &[i64]) -> Lookups;

    /// Takes one occurrence of a symbol out of every window. Its counts are every `stride`th group of
    /// `counts`. In each lane, `sums` loses `steps[count]`, the count drops by one unless it is 0,
    /// and `distinct` drops if the count reaches 0.
    fn remove(counts: &mut [[u32; LANES]], stride: usize, steps: &[u32], sums: &mut [i64], distinct: &mut [u32]);

    /// Copies to `kept` the symbols whose group is in `first..=last` and returns how many.
    fn filter(symbols: &[u8], groups: &[u16], first: u16, last: u16, kept: &mut [u8]) -> usize;

    /// Replaces each symbol by its move-to-front rank. The list starts as 0, 1, 2 and so on.
    fn move_to_front(symbols: &mut [u8]);

    /// Moves the first symbol of each run to the front of `symbols`, writes where the runs start,
    /// and returns how many there are.
    fn runs(symbols: &mut [u8], starts: &mut [u32]) -> usize;
}

/// Returns the same numbers, read with one load. None of the reads then waits for a store that depends
/// on the number before.
#[inline(always)]
pub fn in_one_load(values: [u16; 4]) -> [u16; 4] {
    let word = values.iter().rev().fold(0, |word, &value| word << 16 | u64::from(value));
    // Miri cannot run inline assembly.
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    let word = {
        let mut word = word;
        // SAFETY: there is no instruction. This only keeps the compiler from splitting the load.
        unsafe {
            std::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags))
        };
        word
    };
    std::array::from_fn(|lane| (word >> (16 * lane)) as u16)
}

/// Asks for `value` to be brought into the cache.
#[inline]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has the instruction, and it changes no memory.
    unsafe {
        std::arch::x86_64::_mm_prefetch(
            std::ptr::from_ref(value).cast(),
            std::arch::x86_64::_MM_HINT_T0,
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}
