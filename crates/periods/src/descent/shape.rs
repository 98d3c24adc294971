//! A weighted polynomial whose coefficients are polynomials in some algebraic numbers.

use std::collections::BTreeMap;

use manin_algebra::{Context, Polynomial};
use manin_numeric::{Ball, Point};

use crate::Result;
use crate::projective::weighted;

/// The bits of the numbers in what is only advice.
pub(super) const ROUGH_BITS: u32 = 96;

/// Monomials with balls as their coefficients.
pub(super) type Terms = Vec<(Vec<u32>, Ball)>;

/// A polynomial in some weighted variables, and then in the numbers.
#[derive(Clone)]
pub(crate) struct Shape {
    pub(crate) polynomial: Polynomial,
    pub(crate) weights: Vec<u32>,
    /// d. No term has a higher degree.
    pub(crate) degree: i64,
}

impl Shape {
    pub(super) fn variables(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn degree_of(&self, monomial: &[u32]) -> i64 {
        weighted(monomial, &self.weights) as i64
    }

    /// d times the degree A of a monomial times dx.
    pub(crate) fn level(&self, monomial: &[u32]) -> i64 {
        self.degree_of(monomial) + self.weights.iter().map(|&weight| i64::from(weight)).sum::<i64>()
    }

    /// The square of a monomial in Bombieri's norm: 1 over its multinomial coefficient, for each weight apart.
    pub(super) fn square_of(&self, monomial: &[u32]) -> f64 {
        let mut square = 1.0;
        for (index, (weight, &power)) in self.weights.iter().zip(monomial).enumerate() {
            let peers = self.weights[..index].iter().zip(monomial).filter(|(other, _)| *other == weight);
            let before: u32 = peers.map(|(_, power)| power).sum();
            square *= (1..=power).map(|k| f64::from(k) / f64::from(before + k)).product::<f64>();
        }
        square
    }

    /// μ, nearly.
    pub(super) fn milnor_number(&self) -> f64 {
        self.weights.iter().map(|&weight| self.degree as f64 / f64::from(weight) - 1.0).product()
    }

    /// The same weights with another polynomial.
    pub(super) fn with(&self, polynomial: Polynomial) -> Self {
        Self { polynomial, weights: self.weights.clone(), degree: self.degree }
    }

    /// The terms of the degree d.
    pub(crate) fn top(&self) -> Self {
        self.with(self.polynomial.filter(|monomial| self.degree_of(monomial) == self.degree))
    }

    /// Whether this is its top part plus a constant.
    pub(super) fn is_split(&self) -> bool {
        self.polynomial.monomials().all(|monomial| [0, self.degree].contains(&self.degree_of(monomial)))
    }

    /// Which variables are joined to one by a chain of terms.
    pub(super) fn component(&self, variable: usize) -> Vec<bool> {
        let mut is_joined: Vec<bool> = (0..self.variables()).map(|other| other == variable).collect();
        for _ in 0..self.variables() {
            for monomial in self.polynomial.monomials() {
                if is_joined.iter().zip(monomial).any(|(&own, &power)| own && power > 0) {
                    for (own, &power) in is_joined.iter_mut().zip(monomial) {
                        *own |= power > 0;
                    }
                }
            }
        }
        is_joined
    }
}

/// The algebraic numbers, to some precision.
pub(crate) struct Numbers {
    values: Vec<Ball>,
    pub(super) precision: u32,
}

impl Numbers {
    pub(super) fn new(points: &[Point], precision: u32, context: &Context) -> Result<Self> {
        let values = points.iter().map(|point| point.ball(precision, context)).collect::<manin_numeric::Result<_>>()?;
        Ok(Self { values, precision })
    }

    /// The terms of a polynomial in so many variables, which the numbers follow.
    pub(super) fn terms(&self, polynomial: &Polynomial, variables: usize) -> Terms {
        let mut terms: BTreeMap<Vec<u32>, Ball> = BTreeMap::new();
        let denominator = Ball::from(polynomial.denominator());
        for (monomial, numerator) in polynomial.widened(variables).integer_terms() {
            let (own, powers) = monomial.split_at(variables);
            let factors = self.values.iter().zip(powers).filter(|(_, power)| **power > 0);
            let product = factors.fold(Ball::one(), |product, (value, &power)| {
                product.mul(&value.whole_power(power as usize, self.precision), self.precision)
            });
            let coefficient = Ball::from(numerator).div(&denominator, self.precision);
            terms.entry(own.to_vec()).or_insert_with(Ball::zero).add_product(&coefficient, &product, self.precision);
        }
        terms.into_iter().collect()
    }
}
