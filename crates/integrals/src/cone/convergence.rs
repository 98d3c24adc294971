//! Whether an integral over the orthant converges.
//!
//! Let u be a linear function that is not negative on the cone, and put xᵢ = λ^uᵢ. As λ tends to 0, the form of a point
//! P is of the size λ^u(P + β), where β is (ν, s). If the factors keep their signs, it converges just when that
//! exponent is positive for each facet (Nilsson and Passare). An exponential that grows or falls in the limit decides
//! alone.

use manin_algebra::internal::{NumberField, Table};
use manin_algebra::{Polynomial, Rational};
use num_traits::{Signed, ToPrimitive};

use super::{Cone, value};
use crate::Result;
use crate::integrand::{Integrand, Level};
use crate::powers::number;

impl Integrand {
    /// The linear functions that vanish on the cone. They are the scalings under which each factor is homogeneous.
    pub(crate) fn scalings(&self) -> Result<Vec<Vec<i64>>> {
        let rows = self.support.iter().map(|term| term.point.iter().map(|&entry| number(entry.into())).collect());
        let kernel = Table(rows.chain([vec![number(0); self.size()]]).collect()).kernel(&NumberField::RATIONALS)?;
        let whole = |entry: Polynomial| entry.leading_coefficient().to_i64().unwrap_or(0);
        Ok(kernel
            .into_iter()
            .map(|(_, vector)| Polynomial::clear_denominators(&vector).into_iter().map(whole).collect())
            .collect())
    }

    /// Whether the exponential is unbounded, or tends to zero, in the limit of a facet.
    pub(crate) fn feels_exponential(&self, facet: &[i64]) -> bool {
        self.levels.last() == Some(&Level::Exponential) && facet[self.size() - 1] != 0
    }

    /// Whether a facet is a limit of the variables. One on which a level vanishes is not.
    pub(crate) fn is_limit(&self, facet: &[i64]) -> bool {
        let touches =
            |level: usize| self.support.iter().any(|term| term.point[level] == 1 && value(facet, &term.point) == 0);
        (self.variables..self.size()).all(touches)
    }

    /// u(P + β).
    pub(crate) fn margin(&self, facet: &[i64], point: &[i32]) -> Polynomial {
        self.twist(facet.iter().copied()) + Polynomial::constant(0, &Rational::from_integer(value(facet, point).into()))
    }
}

impl Cone {
    /// The weights of the variables in a limit where the integral diverges whatever the parameters, if there is one. On
    /// projective space, one scaling is none.
    pub(crate) fn divergence(&self, is_projective: bool) -> Result<Option<Vec<i64>>> {
        let integrand = &self.integrand;
        let weights = |facet: &[i64]| facet[..integrand.variables].to_vec();
        let is_not_positive = |size: Polynomial| size.is_constant() && !size.leading_coefficient().is_positive();
        let Some(first) = integrand.forms.first() else { return Ok(None) };
        if let Some(line) = integrand.scalings()?.get(usize::from(is_projective)) {
            let sign = if integrand.margin(line, &first.point).leading_coefficient().is_positive() { -1 } else { 1 };
            return Ok(Some(weights(line).into_iter().map(|weight| sign * weight).collect()));
        }
        for facet in self.facets.iter().map(|(facet, _)| facet).filter(|facet| integrand.is_limit(facet)) {
            let diverges = if integrand.feels_exponential(facet) {
                let leading = integrand
                    .support
                    .iter()
                    .filter(|term| term.point[integrand.size() - 1] == 1 && value(facet, &term.point) == 0);
                leading.map(|term| -&integrand.coefficients[term.coefficient as usize]).all(is_not_positive)
            } else {
                integrand.forms.iter().any(|form| is_not_positive(integrand.margin(facet, &form.point)))
            };
            if diverges {
                return Ok(Some(weights(facet)));
            }
        }
        Ok(None)
    }
}
