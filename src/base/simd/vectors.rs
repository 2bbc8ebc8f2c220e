//! Single vector steps, for loops that are written once and compiled for each instruction set.

/// Slices handed to the kernels as "lanes" are a multiple of this long.
pub const LANES: usize = 8;
/// Bytes that [`Vectors::common`] compares.
pub const COMPARED: usize = 32;
pub const ROW: usize = 16;

/// The steps. Arithmetic wraps unless it says otherwise.
// Some steps are only for kernels that have a plain loop in their place where there are no vectors.
#[cfg_attr(not(any(target_arch = "x86_64", neon, simd128)), allow(dead_code))]
pub trait Vectors: Copy {
    /// [`ROW`] numbers of 16 bits.
    type Row: Copy;

    /// Runs `work` as a function of its own, compiled for this set as far as it is inlined. WebAssembly's
    /// engines optimise a function only for its next call, so a hot loop should not be part of a long one.
    #[inline(never)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// How many bytes at the start are equal.
    fn common(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize;
    /// How many bytes at the end are equal.
    fn common_end(self, a: &[u8; COMPARED], b: &[u8; COMPARED]) -> usize;
    fn load(self, values: &[u16; ROW]) -> Self::Row;
    fn splat(self, value: u16) -> Self::Row;
    /// For a value that stands in both halves of `pair`.
    fn splat_pair(self, pair: u32) -> Self::Row;
    fn add(self, a: Self::Row, b: Self::Row) -> Self::Row;
    fn saturating_add(self, a: Self::Row, b: Self::Row) -> Self::Row;
    fn or(self, a: Self::Row, b: Self::Row) -> Self::Row;
    fn min(self, a: Self::Row, b: Self::Row) -> Self::Row;
    fn max(self, a: Self::Row, b: Self::Row) -> Self::Row;
    /// A bit for each lane of two rows in which `a` is above `b`, as signed numbers.
    fn above(self, a: [Self::Row; 2], b: [Self::Row; 2]) -> u32;
    fn least(self, row: Self::Row) -> u16;
    /// The last lane that holds `value`, which one must.
    fn last_equal(self, row: Self::Row, value: u16) -> usize;
    /// Puts `value` first, and drops the last.
    fn push_front(self, row: Self::Row, value: u16) -> Self::Row;
    /// A bit for each lane that is not 0.
    fn nonzero(self, values: [u32; LANES]) -> u8;
    /// A bit for each place at which the bytes differ.
    fn unequal(self, a: [u8; 8], b: [u8; 8]) -> u8;
    /// The byte at each of the indices, which are below 8.
    fn shuffle(self, bytes: [u8; 8], indices: [u8; 8]) -> [u8; 8];
}

/// A loop for [`run`](super::run). Its method must be inlined always, and so must what that calls.
pub trait Kernel {
    type Output;
    fn run(self, vectors: impl Vectors) -> Self::Output;
}
