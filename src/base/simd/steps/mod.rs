//! The steps for each instruction set. A value of one of these types proves that the CPU has its set.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(any(target_arch = "x86_64", neon, simd128))]
mod macros;
#[cfg(neon)]
pub mod neon;
pub mod portable;
#[cfg(simd128)]
pub mod simd128;
#[cfg(target_arch = "x86_64")]
pub mod sse4;
