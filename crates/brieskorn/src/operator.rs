//! Linear differential operators.

use manin_algebra::{BigInt, Polynomial, Rational};

use crate::Result;

/// An operator Σ pₖ·Dᵏ in lowest terms, where D differentiates by one parameter.
///
/// The coefficients are integer polynomials with no common factor, and the last has a positive
/// leading term. The operator of the zero form is 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operator {
    /// The index of the parameter.
    pub direction: usize,
    /// p₀, p₁, … up to the order.
    pub coefficients: Vec<Polynomial>,
}

impl Operator {
    /// The order.
    pub fn order(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    /// The coefficients of 1, θ, θ², … of the same equation in θ = t·D, in lowest terms.
    ///
    /// # Errors
    /// A limit on exponents.
    pub fn in_theta(&self) -> Result<Vec<Polynomial>> {
        let ring = self.coefficients.iter().map(Polynomial::variables).max().unwrap_or(0);
        let t = Polynomial::variable(ring, self.direction);
        let mut parts = vec![Vec::new(); self.coefficients.len()];
        // tᵏ·Dᵏ = θ·(θ − 1)···(θ − k + 1), whose coefficients are `falling`.
        let mut falling = vec![BigInt::from(1)];
        for (k, coefficient) in self.coefficients.iter().enumerate() {
            let scaled = coefficient.times(&t.pow((self.order() - k) as u32)?)?;
            parts
                .iter_mut()
                .zip(&falling)
                .for_each(|(part, c)| part.push(scaled.scaled(&Rational::from_integer(c.clone()))));
            falling.insert(0, BigInt::ZERO);
            (0..=k).for_each(|j| falling[j] = &falling[j] - &falling[j + 1] * k);
        }
        let sums: Vec<Polynomial> = parts.iter().map(|part| Polynomial::sum(ring, part)).collect();
        let powers =
            sums.iter().flat_map(Polynomial::monomials).filter_map(|monomial| monomial.get(self.direction).copied());
        let common = powers.min().unwrap_or(0);
        let lowered = |sum: &Polynomial| {
            sum.map_terms(ring, |monomial, numerator, image| {
                image.copy_from_slice(monomial);
                image.get_mut(self.direction).into_iter().for_each(|power| *power -= common);
                Some(numerator.clone())
            })
        };
        Ok(sums.iter().map(lowered).collect())
    }
}
