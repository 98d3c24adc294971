//! The vector kernels, and the only `unsafe` code in the workspace.
//!
//! A kernel is written once against the `Simd` trait and compiled for AVX-512, AVX2 and plain
//! integers; the processor is asked at run time. Every entry point checks its bounds and is safe.
//!
//! Products of residues are added in 64-bit lanes. `Modulus` says how many fit before the
//! lanes must be folded. `limbs` uses the same lanes for long integers.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn)]

mod dense;
mod digits;
pub mod doubles;
mod lanes;
pub mod limbs;
mod modulus;
mod multiprime;
mod roots;
mod simd;
#[cfg(test)]
mod tests;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use dense::{Shape, Sign, View, multiply, multiply_wide};
pub(crate) use digits::{eight_digits, spell};
pub(crate) use lanes::multiply_add;
pub use lanes::{Accumulator, LANES, LaneKernels, Lanes, combine};
pub(crate) use modulus::Modulus;
pub(crate) use multiprime::Primes;
pub(crate) use roots::Roots;
pub use vector::{add_multiple, dot, evaluate, scale};

use simd::{Portable, Simd};

/// Work that can run on any instruction set.
trait Kernel {
    type Output;

    /// # Safety
    /// The processor supports `S`, and the kernel's pointers and sizes were checked by its maker.
    unsafe fn run<S: Simd>(self) -> Self::Output;
}

/// A closure that the compiler vectorises for each instruction set.
struct Vectorised<F>(F);

impl<F: FnMut()> Kernel for Vectorised<F> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<S: Simd>(mut self) {
        (self.0)();
    }
}

/// An instruction set, in order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
enum Level {
    Portable,
    Avx2,
    Avx512,
}

impl Level {
    #[inline]
    fn supported() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512f") {
            return Self::Avx512;
        } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            return Self::Avx2;
        }
        Self::Portable
    }

    #[inline]
    fn chosen() -> Self {
        #[cfg(test)]
        return Self::supported().min(tests::CEILING.get());
        #[cfg(not(test))]
        Self::supported()
    }
}

/// Runs a kernel on the best instruction set of this processor.
#[inline]
fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: the level was detected on this processor, and kernels are built only from checked arguments.
    unsafe {
        match Level::chosen() {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => x86::run_avx512(kernel),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => x86::run_avx2(kernel),
            _ => kernel.run::<Portable>(),
        }
    }
}
