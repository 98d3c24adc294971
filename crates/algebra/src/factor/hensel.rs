//! Hensel's lifting of a factorisation modulo p to one modulo a high power of p.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::kernel::Sign;
use crate::{Context, Error, PrimeField, Result, univariate};

/// The polynomials modulo an integer. Coefficients are listed lowest first.
pub(super) struct Ring(BigInt);

impl Ring {
    pub(super) fn nearest(&self, n: BigInt) -> BigInt {
        let half = &self.0 >> 1u8;
        (n + &half).mod_floor(&self.0) - half
    }

    pub(super) fn multiply(&self, a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
        self.add_product(&[], Sign::Plus, a, b)
    }

    /// `start` ± a·b.
    fn add_product(&self, start: &[BigInt], sign: Sign, a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
        let mut sum = start.to_vec();
        sum.resize(sum.len().max((a.len() + b.len()).saturating_sub(1)), BigInt::ZERO);
        for (i, x) in a.iter().enumerate() {
            sum[i..]
                .iter_mut()
                .zip(b)
                .for_each(|(sum, y)| if sign == Sign::Plus { *sum += x * y } else { *sum -= x * y });
        }
        sum.into_iter().map(|c| c % &self.0).collect()
    }

    /// The quotient and the remainder by a monic polynomial.
    fn divide(&self, mut a: Vec<BigInt>, b: &[BigInt]) -> (Vec<BigInt>, Vec<BigInt>) {
        let mut quotient = vec![BigInt::ZERO; (a.len() + 1).saturating_sub(b.len())];
        for (shift, q) in quotient.iter_mut().enumerate().rev() {
            *q = a.pop().unwrap_or_default() % &self.0;
            a[shift..].iter_mut().zip(b).for_each(|(x, y)| *x -= &*q * y);
        }
        (quotient, a.into_iter().map(|c| c % &self.0).collect())
    }
}

/// The inverse of `a` modulo a polynomial that is prime to it.
fn inverse(field: PrimeField, a: &[u32], modulus: &[u32]) -> Result<Vec<u32>> {
    let (mut remainders, mut cofactors) = ([modulus.to_vec(), a.to_vec()], [vec![], vec![1]]);
    while !remainders[1].is_empty() {
        let ([larger, smaller], [old, new]) = (&mut remainders, &mut cofactors);
        univariate::add_product(field, old, Sign::Minus, &univariate::divide(field, larger, smaller), new);
        remainders.swap(0, 1);
        cofactors.swap(0, 1);
    }
    Ok(univariate::multiply(field, &cofactors[0], &[field.invert(remainders[0][0])?]))
}

/// The monic factors of a polynomial modulo a power of p above 2^`bits`, from those modulo p.
pub(super) fn lift_factors(
    context: &Context,
    field: PrimeField,
    polynomial: &[BigInt],
    factors: &[Vec<u32>],
    bits: u64,
) -> Result<(Ring, Vec<Vec<BigInt>>)> {
    let (p, mut exponents) = (BigInt::from(field.characteristic()), vec![bits as u32 / 28 + 2]);
    while let Some(&last @ 3..) = exponents.last() {
        exponents.push(last.div_ceil(2));
    }
    let mut rings: Vec<Ring> = exponents.iter().rev().map(|&exponent| Ring(p.pow(exponent))).collect();
    let integers = |residues: &[u32]| residues.iter().map(|&c| BigInt::from(c)).collect::<Vec<_>>();
    let lift = |factor: &Vec<u32>| {
        // Newton's iteration for g, with u the inverse of f/g modulo g: g gains u·f mod g.
        let cofactor =
            univariate::exact_quotient(field, polynomial.iter().map(|c| field.integer(c)).collect(), factor)?;
        let (mut g, mut u) = (integers(factor), integers(&inverse(field, &cofactor, factor)?));
        for (step, ring) in rings.iter().enumerate() {
            context.check()?;
            let (quotient, remainder) = ring.divide(polynomial.to_vec(), &g);
            if step > 0 {
                let error =
                    ring.divide(ring.add_product(&[2.into()], Sign::Minus, &u, &ring.divide(quotient, &g).1), &g).1;
                u = ring.divide(ring.multiply(&u, &error), &g).1;
            }
            g = ring.add_product(&g, Sign::Plus, &ring.divide(ring.multiply(&u, &remainder), &g).1, &[1.into()]);
        }
        Ok(g)
    };
    let lifted = factors.iter().map(lift).collect::<Result<_>>()?;
    Ok((rings.pop().ok_or(Error::Unlucky)?, lifted))
}
