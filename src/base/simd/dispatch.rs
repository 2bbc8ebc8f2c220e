//! Chooses the instruction set, at run time where CPUs differ.

#[cfg(neon)]
use super::steps::neon::Neon;
use super::steps::portable::Portable;
#[cfg(simd128)]
use super::steps::simd128::Simd128;
#[cfg(target_arch = "x86_64")]
use super::steps::{avx2::Avx2, sse4::Sse4};
use super::vectors::{Kernel, Vectors};
use std::sync::OnceLock;

/// One that this CPU has.
#[derive(Clone, Copy)]
pub enum InstructionSet {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Sse4(Sse4),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(neon)]
    Neon(Neon),
    #[cfg(simd128)]
    Simd128(Simd128),
}

#[cfg(feature = "internals")]
thread_local! {
    static FORCED: std::cell::Cell<Option<InstructionSet>> = const { std::cell::Cell::new(None) };
}

impl InstructionSet {
    /// With their names, the quickest last.
    #[inline]
    pub fn available() -> impl Iterator<Item = (&'static str, Self)> {
        let sets = [
            ("portable", Some(Self::Portable(Portable))),
            #[cfg(target_arch = "x86_64")]
            ("sse4", Sse4::detect().map(Self::Sse4)),
            #[cfg(target_arch = "x86_64")]
            ("avx2", Avx2::detect().map(Self::Avx2)),
            #[cfg(neon)]
            ("neon", Some(Self::Neon(Neon))),
            #[cfg(simd128)]
            ("simd128", Some(Self::Simd128(Simd128))),
        ];
        sets.into_iter().filter_map(|(name, set)| Some((name, set?)))
    }

    /// Where the build decides, this is a constant, and the other forms of a loop are left out.
    #[inline]
    pub fn chosen() -> Self {
        #[cfg(feature = "internals")]
        if let Some(set) = FORCED.get() {
            return set;
        }
        let quickest = || Self::available().fold(Self::Portable(Portable), |_, (_, set)| set);
        if cfg!(target_arch = "x86_64") {
            static DETECTED: OnceLock<InstructionSet> = OnceLock::new();
            return *DETECTED.get_or_init(quickest);
        }
        quickest()
    }

    /// Keeps this thread to the set during `work`, for tests and benchmarks.
    #[cfg(feature = "internals")]
    pub fn force<R>(self, work: impl FnOnce() -> R) -> R {
        let before = FORCED.replace(Some(self));
        let result = work();
        FORCED.set(before);
        result
    }
}

/// `work` with the chosen set as `vectors`, compiled once for each set. The portable one has its own.
#[rustfmt::skip]
macro_rules! with_vectors {
    (|$vectors:ident| $work:expr, |$plain:ident| $portable:expr) => {
        match InstructionSet::chosen() {
            InstructionSet::Portable($plain) => $plain.enable(#[inline(always)] || $portable),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Sse4($vectors) => $vectors.enable(#[inline(always)] move || $work),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2($vectors) => $vectors.enable(#[inline(always)] move || $work),
            #[cfg(neon)]
            InstructionSet::Neon($vectors) => $vectors.enable(#[inline(always)] move || $work),
            #[cfg(simd128)]
            InstructionSet::Simd128($vectors) => $vectors.enable(#[inline(always)] move || $work),
        }
    };
}
pub(super) use with_vectors;

/// Runs a loop with the widest vectors that the CPU has.
#[inline]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    with_vectors!(|vectors| kernel.run(vectors), |portable| kernel.run(portable))
}
