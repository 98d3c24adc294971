//! Arithmetic with a different prime in each lane, by Montgomery's reduction.

use num_bigint::BigUint;

use super::{Kernel, Simd, dispatch};
use crate::PrimeField;

/// Odd primes below 2³⁰, laid out for vector registers.
pub(crate) struct Primes {
    pub(crate) fields: Vec<PrimeField>,
    /// The primes, padded to whole registers.
    moduli: Vec<u32>,
    /// −1/p modulo 2³².
    inverses: Vec<u32>,
}

impl Primes {
    pub(crate) fn new(fields: Vec<PrimeField>) -> Self {
        let mut moduli: Vec<u32> = fields.iter().map(|field| field.characteristic()).collect();
        moduli.resize(fields.len().next_multiple_of(16), 1);
        let newton = |p: u32| (0..4).fold(p, |x, _| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x))));
        let inverses = moduli.iter().map(|&p| newton(p).wrapping_neg()).collect();
        Self { fields, moduli, inverses }
    }

    /// The residues of `n`.
    pub(crate) fn residues(&self, n: &BigUint) -> Vec<u32> {
        let mut values = vec![0; self.moduli.len()];
        for digit in n.iter_u32_digits() {
            dispatch(Step { primes: self, values: &mut values, factor: 1, term: digit });
        }
        self.unscale(&values, n.iter_u32_digits().len())
    }

    /// For each prime, the residue of the product of the others.
    pub(crate) fn cofactors(&self) -> Vec<u32> {
        let mut values = vec![1; self.moduli.len()];
        for (i, &p) in self.moduli[..self.fields.len()].iter().enumerate() {
            let own = values[i];
            dispatch(Step { primes: self, values: &mut values, factor: p, term: 0 });
            values[i] = own;
        }
        self.unscale(&values, self.fields.len().saturating_sub(1))
    }

    /// Undoes the division by 2³² of each of `steps` steps.
    fn unscale(&self, values: &[u32], steps: usize) -> Vec<u32> {
        self.fields.iter().zip(values).map(|(f, &x)| f.mul(x, f.pow(f.reduce(1 << 32), steps as u64))).collect()
    }
}

/// x ← (x·factor + term)/2³² in every lane. Lanes stay below 2p + 2.
struct Step<'a> {
    primes: &'a Primes,
    values: &'a mut [u32],
    factor: u32,
    term: u32,
}

impl Kernel for Step<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<S: Simd>(self) {
        #[inline(always)]
        unsafe fn reduce<S: Simd>(x: S, p: S, inverse: S) -> S {
            x.add_wide(x.mul_even(inverse).mul_even(p))
        }
        let (factor, term) = (S::splat(self.factor), S::splat_wide(self.term.into()));
        let constants = self.primes.moduli.chunks_exact(S::WIDTH).zip(self.primes.inverses.chunks_exact(S::WIDTH));
        for (values, (p, inverse)) in self.values.chunks_exact_mut(S::WIDTH).zip(constants) {
            let (x, p, inverse) = (S::load(values.as_ptr()), S::load(p.as_ptr()), S::load(inverse.as_ptr()));
            let even = reduce(x.mul_even(factor).add_wide(term), p, inverse);
            let odd = reduce(x.odd().mul_even(factor).add_wide(term), p.odd(), inverse.odd());
            S::highs(even, odd).store(values.as_mut_ptr());
        }
    }
}
