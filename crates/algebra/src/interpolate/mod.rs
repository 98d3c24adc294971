//! Rational functions over a prime field, from a black box that evaluates them.
//!
//! A black box returns groups of values. The functions of one group get one denominator, the least.
//! It fails with [`Error::Unlucky`] at a point where it cannot work.

mod line;
mod sparse;

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

pub use line::{Quotients, on_line};
use sparse::Support;
pub use sparse::{Powers, Sparse};

use crate::{Context, Draw, Error, Image, Lifted, Result, lift, univariate};

/// The values of a black box.
pub type Values = Vec<Vec<u32>>;

/// Interpolates one black box modulo many primes. The monomials that are found modulo one prime
/// spare most of the evaluations modulo the others.
#[derive(Debug)]
pub struct Interpolator {
    variables: usize,
    has_guess: bool,
    /// The supports of the denominators and of the numerators.
    supports: [Mutex<Option<Vec<Support>>>; 2],
}

impl Interpolator {
    /// An interpolator for functions of so many variables.
    pub fn new(variables: usize) -> Self {
        Self { variables, has_guess: false, supports: Default::default() }
    }

    /// The same for two or more variables and a black box that ends with one more group: the value of
    /// a polynomial that may be the denominator. Where it is, no search for that is needed.
    pub fn with_guess(variables: usize) -> Self {
        Self { has_guess: true, ..Self::new(variables) }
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
        let (base, step) = (draw.point(self.variables), draw.point(self.variables));
        let on =
            |step: &[u32], z: u32| base.iter().zip(step).map(|(&x, &dx)| field.mul_add(z, dx, x)).collect::<Vec<_>>();
        // One line shows which groups share their denominator, and which have the guess for it.
        let mut sample = on_line(draw, |z, draw| evaluate(&on(&step, z), draw))?;
        let guess = sample.pop_if(|_| self.has_guess).filter(|guess| guess.denominator.len() == 1);
        let guess = guess.map(|mut guess| univariate::monic(field, guess.numerators.swap_remove(0)));
        let first_like = |own: &Quotients| sample.iter().position(|other| other.denominator == own.denominator);
        let leaders: Vec<usize> =
            (0..sample.len()).filter(|&group| first_like(&sample[group]) == Some(group)).collect();
        let class_of: Vec<usize> =
            sample.iter().map(|own| leaders.partition_point(|&leader| Some(leader) < first_like(own))).collect();
        let is_guessed = |group: &usize| {
            sample[*group].denominator.len() == 1 || Some(&sample[*group].denominator) == guess.as_ref()
        };

        let denominators = |point: &[u32], draw: &mut Draw| {
            if leaders.iter().all(is_guessed) {
                let guess = evaluate(point, draw)?.pop().and_then(|group| group.first().copied()).unwrap_or(1);
                return Ok(leaders
                    .iter()
                    .map(|&group| if sample[group].denominator.len() == 1 { 1 } else { guess })
                    .collect());
            }
            // On the line from the base to a point, a denominator is known up to a factor. So its value
            // at the point over its value at the base is known: a black box for a polynomial.
            let step: Vec<u32> = point.iter().zip(&base).map(|(&to, &from)| field.sub(to, from)).collect();
            let along = |z: u32, draw: &mut Draw| {
                let mut values = evaluate(&on(&step, z), draw)?;
                Ok(leaders.iter().map(|&group| std::mem::take(&mut values[group])).collect())
            };
            let ratio = |q: &Vec<u32>| Ok(field.mul(univariate::value(field, q, 1), field.invert(q[0])?));
            line::Samples::take(draw, along)?.denominators.iter().map(ratio).collect()
        };
        let mut denominators = self.polynomials(0, draw, &denominators)?;
        denominators.iter_mut().try_for_each(|denominator| denominator.make_monic(field))?;

        let numerators = |point: &[u32], draw: &mut Draw| {
            let (mut values, mut powers) = (evaluate(point, draw)?, Powers::new(field, point));
            let scales: Vec<u32> = denominators.iter().map(|denominator| powers.value(denominator)).collect();
            values.truncate(sample.len());
            if !values.iter().map(Vec::len).eq(sample.iter().map(|group| group.numerators.len())) {
                return Err(Error::Unlucky);
            }
            values
                .iter_mut()
                .zip(&class_of)
                .for_each(|(group, &class)| crate::kernel::scale(field, group, scales[class]));
            Ok(values.concat())
        };
        let mut numerators = self.polynomials(1, draw, &numerators)?.into_iter();
        let group = |(&class, group): (&usize, &Quotients)| {
            [denominators[class].clone()].into_iter().chain(numerators.by_ref().take(group.numerators.len())).collect()
        };
        Ok(class_of.iter().zip(&sample).map(group).collect())
    }

    /// The same as an image, with one group for each group of values.
    pub fn image(
        &self,
        draw: &mut Draw,
        evaluate: impl Fn(&[u32], &mut Draw) -> Result<Values> + Sync,
    ) -> Result<Image> {
        Ok(Sparse::image(Vec::new(), self.fractions(draw, evaluate)?))
    }

    /// Lifts images that use this interpolator.
    pub fn lift(
        &self,
        context: &Context,
        stage: &'static str,
        question: &dyn Display,
        image: impl Fn(&mut Draw) -> Result<Image> + Sync,
    ) -> Result<Lifted> {
        if self.variables > 1 {
            // The first image finds the monomials. It runs alone, so that no other searches for them too.
            context.stage(stage);
            context.draws().take(1).try_for_each(|mut draw| {
                image(&mut draw).err().filter(|error| *error != Error::Unlucky).map_or(Ok(()), Err)
            })?;
        }
        lift(context, stage, question, image)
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
