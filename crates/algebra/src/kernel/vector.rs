//! Kernels on single vectors.

use super::modulus::{Factor, Modulus};
use super::{Kernel, Simd, dispatch};
use crate::PrimeField;

/// y ← y + c·x, on as many entries as both have.
pub fn add_multiple(field: PrimeField, y: &mut [u32], c: u32, x: &[u32]) {
    struct AddMultiple<'a>(Modulus, &'a mut [u32], Factor, &'a [u32]);
    impl Kernel for AddMultiple<'_> {
        type Output = ();
        #[inline(always)]
        unsafe fn run<S: Simd>(self) {
            let Self(modulus, y, c, x) = self;
            for (y, x) in y.chunks_mut(S::WIDTH).zip(x.chunks(S::WIDTH)) {
                let count = x.len().min(y.len());
                let product = modulus.mul(S::load_first(x.as_ptr(), count), c);
                modulus.add(S::load_first(y.as_ptr(), count), product).store_first(y.as_mut_ptr(), count);
            }
        }
    }
    if c != 0 {
        dispatch(AddMultiple(Modulus::of(field), y, Factor::new(field.characteristic(), c), x));
    }
}

/// y ← c·y.
pub fn scale(field: PrimeField, y: &mut [u32], c: u32) {
    struct Scale<'a>(Modulus, &'a mut [u32], Factor);
    impl Kernel for Scale<'_> {
        type Output = ();
        #[inline(always)]
        unsafe fn run<S: Simd>(self) {
            let Self(modulus, y, c) = self;
            for y in y.chunks_mut(S::WIDTH) {
                modulus.mul(S::load_first(y.as_ptr(), y.len()), c).store_first(y.as_mut_ptr(), y.len());
            }
        }
    }
    dispatch(Scale(Modulus::of(field), y, Factor::new(field.characteristic(), c)));
}

/// Σ aᵢ·bᵢ, on as many entries as both have.
pub fn dot(field: PrimeField, a: &[u32], b: &[u32]) -> u32 {
    struct Dot<'a>(Modulus, &'a [u32], &'a [u32]);
    impl Kernel for Dot<'_> {
        type Output = u64;
        #[inline(always)]
        unsafe fn run<S: Simd>(self) -> u64 {
            let Self(modulus, a, b) = self;
            let (mut even, mut odd) = (S::splat(0), S::splat(0));
            for (a, b) in a.chunks(S::WIDTH).zip(b.chunks(S::WIDTH)) {
                let count = a.len().min(b.len());
                let (a, b) = (S::load_first(a.as_ptr(), count), S::load_first(b.as_ptr(), count));
                even = modulus.fold(even.add_wide(a.mul_even(b)));
                odd = modulus.fold(odd.add_wide(a.odd().mul_even(b.odd())));
            }
            let mut lanes = [0u32; 16];
            modulus.reduce(even, odd).store(lanes.as_mut_ptr());
            lanes.iter().map(|&lane| u64::from(lane)).sum()
        }
    }
    field.reduce(dispatch(Dot(Modulus::of(field), a, b)))
}

/// The values at `points` of the polynomial with the given coefficients, lowest first.
pub fn evaluate(field: PrimeField, coefficients: &[u32], points: &[u32]) -> Vec<u32> {
    /// Horner's rule is one long chain, so several registers of points go through it together.
    const CHAINS: usize = 4;
    struct Horner<'a> {
        modulus: Modulus,
        coefficients: &'a [u32],
        points: &'a mut [u32],
        quotients: &'a [u32],
    }
    impl Kernel for Horner<'_> {
        type Output = ();
        #[inline(always)]
        unsafe fn run<S: Simd>(self) {
            let Self { modulus, coefficients, points, quotients } = self;
            for (x, q) in points.chunks_exact_mut(CHAINS * S::WIDTH).zip(quotients.chunks_exact(CHAINS * S::WIDTH)) {
                let mut values = [S::splat(0); CHAINS];
                for &c in coefficients.iter().rev() {
                    for (i, value) in values.iter_mut().enumerate() {
                        let (x, q) = (S::load(x.as_ptr().add(i * S::WIDTH)), S::load(q.as_ptr().add(i * S::WIDTH)));
                        *value = modulus.add(modulus.mul_lanes(*value, x, q), S::splat(c));
                    }
                }
                for (i, value) in values.iter().enumerate() {
                    value.store(x.as_mut_ptr().add(i * S::WIDTH));
                }
            }
        }
    }
    let mut values = points.to_vec();
    values.resize(points.len().next_multiple_of(CHAINS * 16), 0);
    let quotients: Vec<u32> = values.iter().map(|&x| Factor::new(field.characteristic(), x).quotient).collect();
    dispatch(Horner { modulus: Modulus::of(field), coefficients, points: &mut values, quotients: &quotients });
    values.truncate(points.len());
    values
}
