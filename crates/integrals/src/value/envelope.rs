//! Proofs that a polynomial is positive on the orthant, and at its faces at infinity.
//!
//! Let T(x) be the largest of the monomials of F. If F has positive coefficients, then F/T lies between the least of
//! them and their sum. If only Qᴺ·F has, for a Q that has too, then that bounds F/T from below as well, since the T of a
//! product is the product of the T's. By the theorems of Pólya and Handelman, some N serves for a suitable Q whenever F/T
//! is bounded away from 0.

use manin_algebra::{BigInt, Context, Polynomial, Rational};
use num_traits::Signed;

use super::linear::size;
use crate::Result;

/// The highest power of a multiplier. It narrows the sector in which paths may run, so beyond it cutting is better.
const MAX_POWER: u32 = 32;
/// The most products of terms in one multiplication by it.
const MAX_PRODUCTS: usize = 400_000;

/// Where all variables are positive, 2^`lower` ≤ F/T ≤ 2^`upper`. If one has an argument of at most 2π/3 over its
/// degree here, the terms of Qᴺ·F are all within π/3 of one direction, and so |F|/T is at least half that.
#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    pub(super) lower: f64,
    pub(super) upper: f64,
    /// The degrees of Qᴺ·F.
    pub(super) degrees: Vec<u32>,
}

/// The number of negative terms.
pub(super) fn negative_terms(polynomial: &Polynomial) -> usize {
    polynomial.numerators().iter().filter(|own| own.is_negative()).count()
}

impl Envelope {
    /// The proof for a polynomial in some variables, if one is found.
    pub(crate) fn of(polynomial: &Polynomial, variables: usize, context: &Context) -> Result<Option<Self>> {
        if negative_terms(polynomial) == 0 {
            return Ok(Some(Self::of_multiple(polynomial, polynomial, 0.0, variables)));
        }
        let one = Polynomial::one(polynomial.variables());
        let occurring = || {
            (0..variables)
                .filter(|&own| polynomial.degree_in(own) > 0)
                .map(|own| Polynomial::variable(one.variables(), own))
        };
        let multipliers = [
            occurring().try_fold(one.clone(), |product, x| product * (x + &one))?,
            occurring().fold(one.clone(), |sum, x| sum + x),
            polynomial.map_terms(one.variables(), |monomial, _, image| {
                image.copy_from_slice(monomial);
                Some(polynomial.denominator().clone())
            }),
        ];
        let mut best: Option<Self> = None;
        for multiplier in multipliers {
            let mut multiple = polynomial.clone();
            for power in 1..=MAX_POWER {
                context.check()?;
                if multiple.len() * multiplier.len() > MAX_PRODUCTS {
                    break;
                }
                multiple = multiple.times(&multiplier)?;
                if negative_terms(&multiple) == 0 {
                    let spent = f64::from(power) * (multiplier.len() as f64).log2();
                    let found = Self::of_multiple(polynomial, &multiple, spent, variables);
                    best = best.into_iter().chain([found]).min_by_key(|own| own.degrees.iter().sum::<u32>());
                    break;
                }
            }
        }
        Ok(best)
    }

    /// The multiplier is at most 2^`spent` times its T.
    fn of_multiple(polynomial: &Polynomial, multiple: &Polynomial, spent: f64, variables: usize) -> Self {
        let log = |above: BigInt, own: &Polynomial| size(&Rational::new(above, own.denominator().clone())).log2();
        Self {
            lower: log(multiple.numerators().iter().min().cloned().unwrap_or_default(), multiple) - spent,
            upper: log(polynomial.numerators().iter().map(Signed::abs).sum(), polynomial),
            degrees: (0..variables).map(|own| multiple.degree_in(own)).collect(),
        }
    }

    /// That of a product.
    pub(super) fn times(&self, other: &Self) -> Self {
        let degrees = self.degrees.iter().zip(&other.degrees).map(|(a, b)| a + b).collect();
        Self { lower: self.lower + other.lower, upper: self.upper + other.upper, degrees }
    }

    /// The same where a variable is scaled by 2^`log`.
    pub(super) fn scaled(&self, variable: usize, log: f64) -> Self {
        let shift = log * f64::from(self.degrees[variable]);
        Self { lower: self.lower + shift.min(0.0), upper: self.upper + shift.max(0.0), ..self.clone() }
    }

    /// The same without a variable, which is 1.
    pub(super) fn without(mut self, variable: usize) -> Self {
        self.degrees.remove(variable);
        self
    }

    /// The binary logarithm of a bound on |F/T|^−s in the sector, for s between two numbers.
    pub(super) fn power(&self, range: [f64; 2]) -> f64 {
        range.map(|s| -s * if s > 0.0 { self.lower - 1.0 } else { self.upper }).into_iter().fold(f64::MIN, f64::max)
    }
}
