//! Questions in one parameter, about fractions that hold others too.
//!
//! A *slice* puts a prime and a point for the other parameters, and leaves polynomials in t modulo p. The
//! answer on each slice is a fraction in t, whose coefficients are then interpolated and lifted.

use std::fmt::Display;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Fraction, IntegerTable, Interpolator, ModPoly, Powers, Sparse, nested};
use manin_algebra::{self as algebra, Context, Draw, Image, Polynomial, PrimeField, Rational};
use num_traits::Signed;

use super::{describe, free_parameters};
use crate::{Error, Result};

/// The data of a question: `N` fractions of integer polynomials.
#[derive(Debug)]
pub struct Slices<'a, const N: usize> {
    context: &'a Context,
    values: &'a [Option<Rational>],
    /// The direction, and then the other parameters that have no value.
    free: Vec<usize>,
    /// In the free parameters.
    data: [Fraction<Polynomial>; N],
    /// The coefficients of each fraction, part after part.
    coefficients: [IntegerTable; N],
}

/// The answers on the slice through a point, from the data there. All have monic denominators.
type Solve<'a, const N: usize> =
    &'a (dyn Fn(&mut Draw, &[u32], [Fraction<ModPoly>; N]) -> algebra::Result<Vec<Fraction<ModPoly>>> + Sync);

/// The coefficients of the data modulo p.
type Residues<const N: usize> = [Vec<u32>; N];

impl<'a, const N: usize> Slices<'a, N> {
    /// Parameters that have a value do not occur in the data, unless it is the direction.
    pub fn new(
        context: &'a Context,
        values: &'a [Option<Rational>],
        direction: usize,
        data: [Fraction<Polynomial>; N],
    ) -> Self {
        debug_assert!(data.iter().flat_map(Fraction::parts).all(|part| *part.denominator() == 1.into()));
        let others = free_parameters(values).into_iter().filter(|&parameter| parameter != direction);
        let free: Vec<usize> = [direction].into_iter().chain(others).collect();
        let is_in_free = |part: &Polynomial| free.iter().copied().eq(0..part.variables());
        let data =
            data.map(
                |fraction| {
                    if fraction.parts().all(is_in_free) { fraction } else { fraction.map(|part| part.select(&free)) }
                },
            );
        let coefficients =
            data.each_ref().map(|fraction| IntegerTable::new(fraction.parts().flat_map(Polynomial::numerators)));
        Self { context, values, free, data, coefficients }
    }

    /// The fractions that `solve` computes on each slice, with monic denominators. It is given the values of the
    /// other free parameters. They come back in lowest terms, and evaluated if the direction has a value.
    ///
    /// # Errors
    /// [`Error::Pole`] if one has a pole at that value; a limit or a cancellation.
    pub fn lift<const M: usize>(
        &self,
        stage: &'static str,
        question: &dyn Display,
        solve: impl Fn(&mut Draw, &[u32], [Fraction<ModPoly>; N]) -> algebra::Result<[Fraction<ModPoly>; M]> + Sync,
    ) -> Result<[Fraction<Polynomial>; M]> {
        let fractions = self.lift_all(stage, question, &|draw, point, data| Ok(solve(draw, point, data)?.into()))?;
        Ok(fractions.try_into().map_err(|_| Unlucky)?)
    }

    /// The same for any number of fractions.
    ///
    /// # Errors
    /// As [`Slices::lift`].
    pub fn lift_all(
        &self,
        stage: &'static str,
        question: &dyn Display,
        solve: Solve<N>,
    ) -> Result<Vec<Fraction<Polynomial>>> {
        let others = self.free.len() - 1;
        let on_random_slice =
            |draw: &mut Draw| self.answers(&self.residues(draw.field()), &draw.point(others), draw, solve).map(drop);
        if self.values[self.free[0]].is_some() && !self.context.succeeds(on_random_slice)? {
            return Err(Error::Pole);
        }
        let interpolator = Interpolator::new(others);
        let question = format_args!("{question} at {}", describe(self.values));
        let lifted =
            interpolator.lift(self.context, stage, &question, |draw| self.image(&interpolator, draw, solve))?;
        Ok(lifted
            .into_fractions(self.free.len())?
            .into_iter()
            .map(|fraction| self.in_all_parameters(fraction))
            .collect())
    }

    fn in_all_parameters(&self, mut fraction: Fraction<Polynomial>) -> Fraction<Polynomial> {
        if self.values.len() > 1 {
            fraction = fraction.map(|part| part.embed(self.values.len(), &self.free));
        }
        // The direction need not be the first parameter, so another term may lead now.
        if fraction.denominator.leading_coefficient().is_negative() { fraction.map(|part| -part) } else { fraction }
    }

    /// The answers modulo one prime, in all the free parameters.
    fn image(&self, interpolator: &Interpolator, draw: &mut Draw, solve: Solve<N>) -> algebra::Result<Image> {
        let residues = self.residues(draw.field());
        let on_slice = |point: &[u32], draw: &mut Draw| self.answers(&residues, point, draw, solve);
        let mut image = Image::new(Vec::new());
        for fraction in nested(interpolator, draw, &on_slice)? {
            Sparse::push_group(&mut image, fraction.parts());
        }
        Ok(image)
    }

    /// The answers on the slice through a point of the other parameters.
    fn answers(
        &self,
        residues: &Residues<N>,
        point: &[u32],
        draw: &mut Draw,
        solve: Solve<N>,
    ) -> algebra::Result<Vec<Fraction<ModPoly>>> {
        let field = draw.field();
        let mut powers = Powers::new(field, point);
        let slice = self.data.iter().zip(residues).map(|(data, residues)| restrict(field, data, residues, &mut powers));
        let slice = slice.collect::<algebra::Result<Vec<_>>>()?.try_into().map_err(|_| Unlucky)?;
        let mut answers = solve(draw, point, slice)?;
        if let Some(value) = &self.values[self.free[0]] {
            let value = field.rational(value).ok_or(Unlucky)?;
            for answer in &mut answers {
                let scale = field.invert(answer.denominator.value(value))?;
                *answer = answer.map(|part| ModPoly::constant(field, field.mul(part.value(value), scale)));
            }
        }
        Ok(answers)
    }

    fn residues(&self, field: PrimeField) -> Residues<N> {
        self.coefficients.each_ref().map(|table| table.residues(field))
    }
}

/// A fraction on a slice, with a monic denominator. The slice is unlucky if that loses its degree in t.
fn restrict(
    field: PrimeField,
    fraction: &Fraction<Polynomial>,
    residues: &[u32],
    powers: &mut Powers,
) -> algebra::Result<Fraction<ModPoly>> {
    // The terms are in lexicographic order, with t first.
    let degree_in_t = |polynomial: &Polynomial| polynomial.monomials().next().map_or(0, |first| first[0] as usize);
    let mut residues = residues.iter();
    let in_t = |polynomial: &Polynomial| {
        let mut coefficients = vec![0; degree_in_t(polynomial) + 1];
        for (monomial, &residue) in polynomial.monomials().zip(&mut residues) {
            let sum = &mut coefficients[monomial[0] as usize];
            *sum = field.add(*sum, powers.term(residue, &monomial[1..]));
        }
        ModPoly::new(field, coefficients)
    };
    let mut slice = fraction.map(in_t);
    let scale = field.invert(slice.denominator.coefficient(degree_in_t(&fraction.denominator)))?;
    for part in slice.parts_mut() {
        part.scale(scale);
    }
    Ok(slice)
}
