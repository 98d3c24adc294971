//! The first terms of a series over Q, for a proof.

use std::collections::BTreeMap;

use manin_algebra::{Context, Polynomial, Rational, Result};

use super::Source;
use crate::function::Function;

/// The most coefficients of a power series, or of a power, that are worked out.
const MAX_TERMS: usize = 1 << 20;

impl Source {
    /// The sum of the first terms, for a function in lowest terms that holds no parameter. `None` if that takes too
    /// much.
    pub(crate) fn exact_terms(
        self,
        function: &Function,
        count: usize,
        context: &Context,
    ) -> Result<Option<Polynomial>> {
        let variables: Vec<usize> = (0..function.variables).collect();
        let mut below = Polynomial::one(function.variables);
        for pole in &function.poles {
            below = below.times(&pole.base.select(&variables).pow(pole.order)?)?;
        }
        let above = function.numerator.select(&variables);
        let terms = match self {
            Self::Laurent => constant_terms(&above, &below, count, context)?,
            Self::Diagonal => diagonal(&above, &below, count, context)?,
        };
        terms.map(|terms| Polynomial::from_terms(1, (0..).map(|power| [power]).zip(terms))).transpose()
    }
}

/// The denominator has one term.
fn constant_terms(
    above: &Polynomial,
    below: &Polynomial,
    count: usize,
    context: &Context,
) -> Result<Option<Vec<Rational>>> {
    let base = above.scaled(&below.leading_coefficient().recip());
    let mut power = Polynomial::one(above.variables());
    let mut terms = Vec::new();
    for k in 0..count as u32 {
        context.check()?;
        if power.len() > MAX_TERMS {
            return Ok(None);
        }
        power = if k == 0 { power } else { power.times(&base)? };
        terms.push(power.coefficient(&below.monomials().flatten().map(|exponent| exponent * k).collect::<Vec<_>>()));
    }
    Ok(Some(terms))
}

/// Each coefficient in a box comes from those before it in the lexicographic order.
fn diagonal(above: &Polynomial, below: &Polynomial, count: usize, context: &Context) -> Result<Option<Vec<Rational>>> {
    let variables = above.variables();
    let Some(size) = count.checked_pow(variables as u32).filter(|&size| size <= MAX_TERMS) else { return Ok(None) };
    let constant = below.coefficient(&vec![0; variables]);
    let mut series: BTreeMap<Vec<u32>, Rational> = BTreeMap::new();
    for index in 0..size {
        context.check()?;
        let monomial: Vec<u32> =
            (0..variables as u32).rev().map(|place| (index / count.pow(place) % count) as u32).collect();
        let earlier = |(step, coefficient): (&[u32], Rational)| {
            let rest: Vec<u32> = monomial.iter().zip(step).map(|(a, b)| a.checked_sub(*b)).collect::<Option<_>>()?;
            Some(coefficient * series.get(&rest)?)
        };
        let coefficient =
            (above.coefficient(&monomial) - below.terms().filter_map(earlier).sum::<Rational>()) / &constant;
        series.insert(monomial, coefficient);
    }
    Ok(Some(
        (0..count as u32)
            .map(|k| series.get(&vec![k; variables]).filter(|_| k == 0 || variables > 0).cloned().unwrap_or_default())
            .collect(),
    ))
}
