//! Fractions in several variables, from their restrictions to lines along the first.

use std::sync::OnceLock;

use super::{Interpolator, Sparse};
use crate::fraction::Fraction;
use crate::univariate::ModPoly;
use crate::{Draw, Error, Result};

/// Some fractions in the first variable, with monic denominators, where the others are at a point.
type OnLine<'a> = &'a (dyn Fn(&[u32], &mut Draw) -> Result<Vec<Fraction<ModPoly>>> + Sync);

/// The fractions in all the variables. Their coefficients on the lines are functions for the interpolator of the others.
pub fn nested(others: &Interpolator, draw: &mut Draw, on_line: OnLine) -> Result<Vec<Fraction<Sparse>>> {
    if others.variables == 0 {
        let sparse = |fraction: &Fraction<ModPoly>| fraction.map(|part| Sparse::univariate(part.coefficients()));
        return Ok(on_line(&[], draw)?.iter().map(sparse).collect());
    }
    // Every line must give polynomials of the lengths that the first gave.
    let first_lengths = OnceLock::new();
    let groups = others.fractions(draw, |point, draw| {
        let fractions = on_line(point, draw)?;
        let lengths: Vec<Vec<usize>> =
            fractions.iter().map(|fraction| fraction.parts().map(ModPoly::length).collect()).collect();
        if *first_lengths.get_or_init(|| lengths.clone()) != lengths {
            return Err(Error::Unlucky);
        }
        let descending = |fraction: &Fraction<ModPoly>| {
            fraction.parts().flat_map(|part| part.coefficients().iter().rev().copied()).collect()
        };
        Ok(fractions.iter().map(descending).collect())
    })?;
    let fraction = |(group, lengths): (Fraction<Sparse>, &Vec<usize>)| {
        // The first coefficient is 1, so the denominator of the coefficients is its numerator too.
        let mut coefficients = group.numerators.into_iter();
        let part = |&length: &usize| {
            let powers = (0..length as u32).rev().map(|power| [power].into_iter().collect());
            Sparse::nested(powers.zip(&mut coefficients))
        };
        Fraction::from_parts(lengths.iter().map(part)).ok_or(Error::Unlucky)
    };
    groups.into_iter().zip(first_lengths.get().into_iter().flatten()).map(fraction).collect()
}
