//! What the weights and the degree alone decide.

use manin_algebra::internal::ratio;
use manin_algebra::{BigInt, Limit, Limits, MonomialOrder, Rational};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// The dimension of a graded piece Grᵏ_F Gr^W_m of the cohomology of a fibre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HodgeNumber {
    /// m.
    pub weight: usize,
    /// k.
    pub hodge: usize,
    /// The dimension.
    pub dimension: u64,
}

/// Weights αᵢ and a weighted degree d.
#[derive(Clone, Debug)]
pub struct Grading {
    /// The weighted reverse lexicographic order.
    pub order: MonomialOrder,
    /// d.
    pub degree: u64,
}

/// Weights of forms, which are about (n + 1)·d, are inverted modulo primes above this.
const MAX_SPAN: u64 = 1 << 27;

impl Grading {
    /// d·A_β: the degree of x^β dx.
    pub fn weight(&self, monomial: &[u32]) -> u64 {
        self.order.degree(monomial) + self.order.weights().iter().map(|&w| u64::from(w)).sum::<u64>()
    }

    /// Whether a monomial has the degree d.
    pub fn is_top(&self, monomial: &[u32]) -> bool {
        self.order.degree(monomial) == self.degree
    }

    /// A_β.
    pub fn a_beta(&self, monomial: &[u32]) -> Rational {
        ratio(&self.weight(monomial).into(), &self.degree.into())
    }

    /// The degrees d − αᵢ of the partial derivatives, or `None` if a weight exceeds d.
    pub(crate) fn partial_degrees(&self) -> Option<Vec<u64>> {
        self.order.weights().iter().map(|&weight| self.degree.checked_sub(weight.into())).collect()
    }

    /// μ = Π (d − αᵢ)/αᵢ, or `None` if that is no natural number and so no polynomial is tame.
    pub(crate) fn milnor_number(&self, limits: &Limits) -> manin_algebra::Result<Option<u64>> {
        let Some(degrees) = self.partial_degrees() else { return Ok(None) };
        let weights: BigInt = self.order.weights().iter().map(|&weight| BigInt::from(weight)).product();
        let (quotient, remainder) = degrees.into_iter().map(BigInt::from).product::<BigInt>().div_rem(&weights);
        if !remainder.is_zero() {
            return Ok(None);
        }
        Limit::Milnor.check(quotient.to_u128().unwrap_or(u128::MAX), limits.milnor)?;
        Limit::Degree.check(self.degree.into(), MAX_SPAN / self.order.variables() as u64)?;
        Ok(quotient.to_u64())
    }

    /// For each j, the number of β with A_β = j/2 if j is even, and with (j − 1)/2 < A_β < (j + 1)/2 if
    /// it is odd. The polynomial is tame with μ > 0.
    pub(crate) fn spectrum(&self) -> Vec<u64> {
        let (weights, d) = (self.order.weights(), self.degree as usize);
        // The series Π (z^αᵢ − z^d)/(1 − z^αᵢ). Its true coefficients fit, so wrapping on the way is harmless.
        let mut series = vec![0u64; weights.len() * d + 1];
        series[0] = 1;
        for weight in weights.iter().map(|&weight| weight as usize) {
            for k in (0..series.len()).rev() {
                let term = |shift: usize| k.checked_sub(shift).map_or(0, |from| series[from]);
                series[k] = term(weight).wrapping_sub(term(d));
            }
            (weight..series.len()).for_each(|k| series[k] = series[k].wrapping_add(series[k - weight]));
        }
        let mut counts = vec![0; 2 * weights.len() + 1];
        series.iter().enumerate().for_each(|(k, count)| counts[k / d + k.div_ceil(d)] += count);
        counts
    }
}
