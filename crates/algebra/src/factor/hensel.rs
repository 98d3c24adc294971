//! Hensel's lifting of a factorisation modulo p to one modulo a high power of p.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::kernel::Sign;
use crate::univariate::ModPoly;
use crate::{Context, Error, PrimeField, Result};

/// The coefficients of an integer polynomial, lowest first.
pub(super) type Dense = Vec<BigInt>;

/// The polynomials modulo an integer.
pub(super) struct Ring {
    modulus: BigInt,
}

impl Ring {
    /// The residue of least absolute value.
    pub(super) fn nearest(&self, n: BigInt) -> BigInt {
        let half = &self.modulus >> 1u8;
        (n + &half).mod_floor(&self.modulus) - half
    }

    pub(super) fn multiply(&self, a: &[BigInt], b: &[BigInt]) -> Dense {
        self.add_product(&[], Sign::Plus, a, b)
    }

    /// `start` ± a·b.
    fn add_product(&self, start: &[BigInt], sign: Sign, a: &[BigInt], b: &[BigInt]) -> Dense {
        let mut sums = start.to_vec();
        sums.resize(sums.len().max((a.len() + b.len()).saturating_sub(1)), BigInt::ZERO);
        for (shift, x) in a.iter().enumerate() {
            for (sum, y) in sums[shift..].iter_mut().zip(b) {
                match sign {
                    Sign::Plus => *sum += x * y,
                    Sign::Minus => *sum -= x * y,
                }
            }
        }
        sums.into_iter().map(|sum| sum % &self.modulus).collect()
    }

    /// The quotient and the remainder by a monic polynomial.
    fn divide(&self, mut dividend: Dense, divisor: &[BigInt]) -> (Dense, Dense) {
        let mut quotient = vec![BigInt::ZERO; (dividend.len() + 1).saturating_sub(divisor.len())];
        for (shift, term) in quotient.iter_mut().enumerate().rev() {
            *term = dividend.pop().unwrap_or_default() % &self.modulus;
            for (x, y) in dividend[shift..].iter_mut().zip(divisor) {
                *x -= &*term * y;
            }
        }
        (quotient, dividend.into_iter().map(|c| c % &self.modulus).collect())
    }

    fn remainder(&self, dividend: Dense, divisor: &[BigInt]) -> Dense {
        self.divide(dividend, divisor).1
    }
}

/// The rings modulo p², p⁴, … or slightly less, up to a power of p above 2^`bits`.
fn tower(field: PrimeField, bits: u64) -> Vec<Ring> {
    let mut exponents = vec![bits as u32 / 28 + 2];
    while let Some(&last @ 3..) = exponents.last() {
        exponents.push(last.div_ceil(2));
    }
    let p = BigInt::from(field.characteristic());
    exponents.iter().rev().map(|&exponent| Ring { modulus: p.pow(exponent) }).collect()
}

/// Newton's iteration for a monic factor g of f. With u the inverse of f/g modulo g, each step adds
/// u·f mod g to g, and replaces u by u·(2 − u·f/g) mod g. Both double their precision.
fn lift_factor(context: &Context, tower: &[Ring], f: &[BigInt], factor: &ModPoly) -> Result<Dense> {
    let field = factor.field();
    let integers = |residues: &ModPoly| residues.coefficients().iter().map(|&c| BigInt::from(c)).collect::<Dense>();
    let cofactor = ModPoly::new(field, field.integers(f).collect()).exact_quotient(factor)?;
    let mut g = integers(factor);
    let mut u = integers(&cofactor.inverse_modulo(factor)?);
    for (step, ring) in tower.iter().enumerate() {
        context.check()?;
        let (cofactor, remainder) = ring.divide(f.to_vec(), &g);
        if step > 0 {
            let correction = ring.add_product(&[2.into()], Sign::Minus, &u, &ring.remainder(cofactor, &g));
            u = ring.remainder(ring.multiply(&u, &ring.remainder(correction, &g)), &g);
        }
        let increment = ring.remainder(ring.multiply(&u, &remainder), &g);
        g = ring.add_product(&g, Sign::Plus, &increment, &[1.into()]);
    }
    Ok(g)
}

/// The monic factors of a polynomial modulo a power of p above 2^`bits`, from those modulo p.
pub(super) fn lift_factors(
    context: &Context,
    field: PrimeField,
    polynomial: &[BigInt],
    factors: &[ModPoly],
    bits: u64,
) -> Result<(Ring, Vec<Dense>)> {
    let mut tower = tower(field, bits);
    let lifted =
        factors.iter().map(|factor| lift_factor(context, &tower, polynomial, factor)).collect::<Result<_>>()?;
    Ok((tower.pop().ok_or(Error::Unlucky)?, lifted))
}
