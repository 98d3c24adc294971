//! Rational functions over a prime field, from a black box that evaluates them.
//!
//! A black box returns groups of values. The functions of one group get one denominator, the least.
//! It fails with [`Error::Unlucky`] at a point where it cannot work.

mod line;
mod sparse;

use std::sync::{Mutex, PoisonError};

pub use line::{Quotients, on_line};
pub use sparse::Sparse;
use sparse::Support;

use crate::{Draw, Error, Image, Result, univariate};

/// The values of a black box.
pub type Values = Vec<Vec<u32>>;

/// Interpolates one black box modulo many primes. The monomials that are found modulo one prime
/// spare most of the evaluations modulo the others.
#[derive(Debug)]
pub struct Interpolator {
    variables: usize,
    /// The supports of the denominators and of the numerators.
    supports: [Mutex<Option<Vec<Support>>>; 2],
}

impl Interpolator {
    /// An interpolator for functions of so many variables.
    pub fn new(variables: usize) -> Self {
        Self { variables, supports: Default::default() }
    }

    /// For each group, the denominator and then the numerators. The denominator's first term is monic.
    pub fn fractions(
        &self,
        draw: &mut Draw,
        evaluate: impl Fn(&[u32], &mut Draw) -> Result<Values> + Sync,
    ) -> Result<Vec<Vec<Sparse>>> {
        let field = draw.field();
        if self.variables == 0 {
            let constants = |values: Vec<u32>| [1].into_iter().chain(values).map(Sparse::constant).collect();
            return Ok(evaluate(&[], draw)?.into_iter().map(constants).collect());
        } else if self.variables == 1 {
            let group = |Quotients { denominator, numerators }| {
                [denominator].iter().chain(&numerators).map(|p| Sparse::univariate(p)).collect()
            };
            return Ok(on_line(draw, |z, draw| evaluate(&[z], draw))?.into_iter().map(group).collect());
        }
        // On the line from a fixed base to a point, a denominator is known up to a factor. So its
        // value at the point over its value at the base is known: a black box for a polynomial.
        let base = draw.point(self.variables);
        let denominators = |point: &[u32], draw: &mut Draw| {
            let along = |z: u32, draw: &mut Draw| {
                let mix = |(&from, &to)| field.mul_add(z, field.sub(to, from), from);
                evaluate(&base.iter().zip(point).map(mix).collect::<Vec<_>>(), draw)
            };
            let ratio = |q: &Vec<u32>| Ok(field.mul(univariate::value(field, q, 1), field.invert(q[0])?));
            line::Samples::take(draw, along)?.denominators.iter().map(ratio).collect()
        };
        let mut denominators = self.polynomials(0, draw, &denominators)?;
        denominators.iter_mut().try_for_each(|denominator| denominator.make_monic(field))?;

        let lengths: Vec<usize> = evaluate(&base, draw)?.iter().map(Vec::len).collect();
        let numerators = |point: &[u32], draw: &mut Draw| {
            let mut values = evaluate(point, draw)?;
            if !values.iter().map(Vec::len).eq(lengths.iter().copied()) {
                return Err(Error::Unlucky);
            }
            values
                .iter_mut()
                .zip(&denominators)
                .for_each(|(group, q)| crate::kernel::scale(field, group, q.value(field, point)));
            Ok(values.concat())
        };
        let mut numerators = self.polynomials(1, draw, &numerators)?.into_iter();
        let group = |(denominator, length)| [denominator].into_iter().chain(numerators.by_ref().take(length)).collect();
        Ok(denominators.into_iter().zip(lengths).map(group).collect())
    }

    /// The same as an image, with one group for each group of values.
    pub fn image(
        &self,
        draw: &mut Draw,
        evaluate: impl Fn(&[u32], &mut Draw) -> Result<Values> + Sync,
    ) -> Result<Image> {
        Ok(Sparse::image(Vec::new(), self.fractions(draw, evaluate)?))
    }

    fn polynomials(&self, slot: usize, draw: &mut Draw, evaluate: sparse::BlackBox) -> Result<Vec<Sparse>> {
        let known = || self.supports[slot].lock().unwrap_or_else(PoisonError::into_inner);
        // Known supports are checked at a fresh point, so even an independent image may use them.
        let supports = known().clone();
        if let Some(supports) = supports
            && let Some(polynomials) = sparse::with_supports(draw, self.variables, supports, evaluate)?
        {
            return Ok(polynomials);
        }
        let polynomials = sparse::zippel(draw, self.variables, evaluate)?;
        *known() = Some(polynomials.iter().map(Sparse::support).collect());
        Ok(polynomials)
    }
}
