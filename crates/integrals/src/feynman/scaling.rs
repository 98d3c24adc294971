//! Dimensional analysis, which saves one invariant in the interpolation.
//!
//! Give each invariant a dimension of mass, 1 or 2. If the coefficients of F then all have the dimension 2, the
//! integral with the powers m has L·d − 2|m|. So one invariant is put to 1, and each term of an answer says what power
//! of it is missing.

use manin_algebra::internal::Fraction;
use manin_algebra::{Polynomial, Result};

use super::sectors::Sectors;

/// The dimension of a coefficient of F.
const SQUARED_MASS: u32 = 2;

/// The dimensions of the parameters of a family that has no scale but its invariants.
#[derive(Debug)]
pub(super) struct Scaling {
    pub(super) weights: Vec<i64>,
    /// The invariant that is put to 1. Its dimension divides all others.
    pub(super) unit: usize,
}

/// The dimension of an integral, less L·d.
pub(super) fn weight_of(powers: &[i32]) -> i64 {
    -i64::from(SQUARED_MASS) * powers.iter().map(|&power| i64::from(power)).sum::<i64>()
}

impl Scaling {
    pub(super) fn of(sectors: &Sectors, parameters: usize) -> Option<Self> {
        let in_f = sectors
            .terms
            .iter()
            .filter(|term| !term.is_in_u)
            .map(|term| &sectors.coefficients[term.coefficient as usize]);
        let degree = |name: usize| in_f.clone().map(|own| own.degree_in(name)).max().unwrap_or(0);
        let weights: Vec<i64> =
            (0..parameters).map(|name| SQUARED_MASS.checked_div(degree(name)).unwrap_or(0).into()).collect();
        let unit = (0..parameters).filter(|&name| weights[name] > 0).min_by_key(|&name| weights[name])?;
        let scaling = Self { weights, unit };
        let is_homogeneous = in_f.flat_map(Polynomial::monomials).all(|own| scaling.weight(own) == SQUARED_MASS.into());
        is_homogeneous.then_some(scaling)
    }

    fn weight(&self, monomial: &[u32]) -> i64 {
        monomial.iter().zip(&self.weights).map(|(&exponent, weight)| i64::from(exponent) * weight).sum()
    }

    /// Puts the unit back into a fraction whose entries have some dimensions.
    pub(super) fn restore(&self, fraction: &Fraction<Polynomial>, dimensions: &[i64]) -> Result<Vec<Polynomial>> {
        let parts = || fraction.parts().zip([&0].into_iter().chain(dimensions));
        let least_below =
            parts().flat_map(|(part, dimension)| part.monomials().map(move |own| self.weight(own) - dimension));
        let below = least_below.max().unwrap_or(0);
        let restored = |(part, dimension): (&Polynomial, &i64)| {
            let term = |(monomial, coefficient): (&[u32], _)| {
                let mut own = monomial.to_vec();
                own.resize(self.weights.len(), 0);
                own[self.unit] = ((below + dimension - self.weight(monomial)) / self.weights[self.unit]) as u32;
                (own, coefficient)
            };
            Polynomial::from_terms(self.weights.len(), part.terms().map(term))
        };
        parts().map(restored).collect()
    }
}
