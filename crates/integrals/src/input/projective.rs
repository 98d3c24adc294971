//! The weights and the degree of an integrand on projective space.

use manin_algebra::Polynomial;

use super::Input;
use crate::cone::extreme_rays;
use crate::function::{Function, Pole};
use crate::powers::{Powers, number, whole};
use crate::{Error, Result};

impl Input {
    /// Refuses an integrand R for which R·Ω has not degree 0.
    pub(crate) fn check_homogeneous(&self, function: &Function, powers: Option<&Powers>) -> Result<()> {
        let Some(powers) = powers else { return check_degree(function, &self.weights_of(function)?) };
        let bases = powers.factors.iter().map(|(base, _)| Pole { base: base.clone(), order: 1 });
        let weights = self.weights_of(&Function { poles: bases.collect(), ..function.clone() })?;
        let degree = |powers: &Powers| {
            let term = |(base, exponent): &(Polynomial, Polynomial)| {
                let alone = Function { variables: function.variables, numerator: base.clone(), poles: Vec::new() };
                Ok((exponent * number(alone.degree(&weights, 0).ok_or(Error::NotHomogeneous)?))?)
            };
            powers.factors.iter().map(term).sum::<Result<Polynomial>>()
        };
        if powers.exponential.as_deref().map(degree).transpose()?.is_some_and(|own| !own.is_zero()) {
            return Err(Error::NotHomogeneous);
        }
        match (whole(&degree(powers)?), -total(&weights)) {
            (Some(found), needed) if found == needed => Ok(()),
            (Some(found), needed) => Err(Error::Degree { found, needed }),
            (None, _) => Err(Error::Integrand(
                "on projective space the degree of the integrand must be minus the sum of the weights, whatever the parameters",
            )),
        }
    }

    /// The weights that were given, or 1, or the only positive ones for which all of a function is homogeneous.
    pub(super) fn weights_of(&self, function: &Function) -> Result<Vec<u32>> {
        let count = function.variables;
        let ones = vec![1; count];
        if let Some(weights) = &self.weights {
            return if weights.len() == count && !weights.contains(&0) {
                Ok(weights.clone())
            } else {
                Err(Error::Weights)
            };
        } else if function.degree(&ones, 0).is_some() {
            return Ok(ones);
        }
        let mut constraints: Vec<Vec<i64>> =
            (0..count).map(|i| (0..count).map(|j| i64::from(i == j)).collect()).collect();
        for polynomial in function.poles.iter().map(|pole| &pole.base).chain([&function.numerator]) {
            for (a, b) in polynomial.monomials().zip(polynomial.monomials().cycle().skip(1)) {
                constraints.push(a.iter().zip(b).take(count).map(|(&a, &b)| i64::from(a) - i64::from(b)).collect());
            }
        }
        let positive = |weight: &i64| u32::try_from(*weight).ok().filter(|&weight| weight > 0);
        match &extreme_rays(count, &constraints, &self.context)?[..] {
            [ray] => ray.iter().map(positive).collect::<Option<_>>().ok_or(Error::NotHomogeneous),
            _ => Err(Error::NotHomogeneous),
        }
    }
}

fn total(weights: &[u32]) -> i64 {
    weights.iter().map(|&weight| i64::from(weight)).sum()
}

/// R·Ω has degree 0 exactly when R·dx has. Its periods are then those of R·dx in the affine space of one more
/// dimension, over cycles times a circle.
fn check_degree(function: &Function, weights: &[u32]) -> Result<()> {
    let needed = -total(weights);
    let found = function.degree(weights, needed).ok_or(Error::NotHomogeneous)?;
    if found == needed { Ok(()) } else { Err(Error::Degree { found, needed }) }
}

/// The k for which P·Ω/Fᵏ has degree 0.
pub(super) fn pole_order(numerator: &Function, fibre: &Function, weights: &[u32]) -> Result<i64> {
    let degree = fibre.degree(weights, 0).filter(|&degree| degree > 0).ok_or(Error::NotHomogeneous)?;
    let above = numerator.degree(weights, degree - total(weights)).ok_or(Error::Form("the form is not homogeneous"))?
        + total(weights);
    let fault = "the degree of the form plus the sum of the weights must be a positive multiple of the degree of F";
    if above > 0 && above % degree == 0 { Ok(above / degree) } else { Err(Error::Form(fault)) }
}
