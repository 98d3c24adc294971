//! Questions along one parameter: derivatives and operators.
//!
//! The connection on the block that the form reaches is lifted first, since it needs few primes. The
//! many primes of the answer then only reduce it, and the other parameters are interpolated.

use std::fmt::Display;
use std::sync::OnceLock;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Interpolator, Powers, Quotients, Row, Sparse, univariate};
use manin_algebra::{self as algebra, Draw, Polynomial, PrimeField, Rational};

use super::locus::{self, Locus};
use crate::modular::{Expanded, Plan};
use crate::{Pole, Result};

/// A connection modulo p on a line, with the denominator and the numerators of a form.
pub(super) type OnLine = (Expanded, Vec<u32>, Row);

/// The connection along one parameter, and a form.
pub(super) struct Line<'a> {
    plan: &'a Plan<'a>,
    values: &'a [Option<Rational>],
    /// The direction, and then the other parameters that have no value.
    free: Vec<usize>,
    /// The denominator and the numerators of the matrix, and of the form, in the free parameters.
    groups: Vec<Vec<Polynomial>>,
}

impl<'a> Line<'a> {
    /// The plan has a form and this one direction.
    pub(super) fn new(plan: &'a Plan<'a>, values: &'a [Option<Rational>], direction: usize) -> Result<Self> {
        let mut others = values.to_vec();
        others[direction] = None;
        let groups =
            Locus::new(plan, &others).fractions("connection", &format_args!("with the form, {plan}"), |sectors| {
                let matrix = sectors[0].connections()?.swap_remove(0);
                Ok(vec![matrix.into_entries(), sectors[0].restrict(sectors[0].form.clone())?.into_entries()])
            })?;
        let free: Vec<usize> = [direction]
            .into_iter()
            .chain((0..values.len()).filter(|&i| i != direction && values[i].is_none()))
            .collect();
        let groups =
            groups.iter().map(|group| group.iter().map(|polynomial| polynomial.select(&free)).collect()).collect();
        Ok(Self { plan, values, free, groups })
    }

    /// The polynomials that `solve` computes on each line, the first of them monic. They come back
    /// with no common factor and a positive first one, evaluated if the direction has a value.
    /// `otherwise` is the cause of a pole on a smooth fibre.
    pub(super) fn solve(
        &self,
        (stage, question): (&'static str, &dyn Display),
        otherwise: Pole,
        solve: impl Fn(&mut Draw, OnLine) -> algebra::Result<Vec<Vec<u32>>> + Sync,
    ) -> Result<Vec<Polynomial>> {
        let (context, others, value) = (self.plan.fibration.context(), self.free.len() - 1, &self.values[self.free[0]]);
        let on_line = |residues: &[Vec<Vec<u32>>], point: &[u32], draw: &mut Draw| {
            let field = draw.field();
            let polynomials = solve(draw, self.through(field, residues, point)?)?;
            let Some(value) = value else { return Ok(polynomials) };
            let value = field.rational(value).ok_or(Unlucky)?;
            let scale = field.invert(univariate::value(field, &polynomials[0], value))?;
            Ok(polynomials.iter().map(|p| vec![field.mul(univariate::value(field, p, value), scale)]).collect())
        };
        if value.is_some()
            && !locus::succeeds(context, |draw| {
                on_line(&self.residues(draw.field()), &draw.point(others), draw).map(drop)
            })?
        {
            return Err(locus::pole(self.plan, self.values, otherwise));
        }

        let interpolator = Interpolator::new(others);
        let lifted = interpolator.lift(
            context,
            stage,
            &format_args!("{question} at {}", locus::describe(self.values)),
            |draw| {
                let (residues, lengths) = (self.residues(draw.field()), OnceLock::new());
                let groups = interpolator.fractions(draw, |point, draw| {
                    let polynomials = on_line(&residues, point, draw)?;
                    let own: Vec<u32> = polynomials.iter().map(|polynomial| polynomial.len() as u32).collect();
                    let coefficients =
                        polynomials.iter().flat_map(|polynomial| polynomial.iter().rev().copied()).collect();
                    if *lengths.get_or_init(|| own.clone()) == own { Ok(vec![coefficients]) } else { Err(Unlucky) }
                })?;
                let mut coefficients = groups.into_iter().flatten().skip(1);
                let polynomial = |&length: &u32| {
                    let powers = (0..length).rev().zip(coefficients.by_ref());
                    Sparse(
                        powers
                            .flat_map(|(k, Sparse(terms))| {
                                terms.into_iter().map(move |(m, c)| ([k].into_iter().chain(m).collect(), c))
                            })
                            .collect(),
                    )
                };
                Ok(Sparse::image(Vec::new(), vec![lengths.get().into_iter().flatten().map(polynomial).collect()]))
            },
        )?;
        let group = lifted.without_denominators().into_polynomials(self.free.len()).swap_remove(0);
        let group: Vec<Polynomial> =
            group.iter().map(|polynomial| locus::embed(self.values.len(), &self.free, polynomial)).collect();
        let is_negative = group[0].leading_coefficient() < Rational::default();
        Ok(if is_negative { group.iter().map(|polynomial| -polynomial).collect() } else { group })
    }

    /// The coefficients of the groups' polynomials modulo p.
    fn residues(&self, field: PrimeField) -> Vec<Vec<Vec<u32>>> {
        self.groups
            .iter()
            .map(|group| group.iter().map(|polynomial| polynomial.numerator_residues(field)).collect())
            .collect()
    }

    /// The line on which the other parameters are at a point.
    fn through(&self, field: PrimeField, residues: &[Vec<Vec<u32>>], point: &[u32]) -> algebra::Result<OnLine> {
        let mut powers = Powers::new(field, point);
        let mut quotients = |group: usize| {
            let restrict = |(polynomial, residues): (&Polynomial, &Vec<u32>)| {
                let mut coefficients = vec![0; polynomial.monomials().next().map_or(0, |first| first[0] as usize + 1)];
                for (monomial, &c) in polynomial.monomials().zip(residues) {
                    let sum = &mut coefficients[monomial[0] as usize];
                    *sum = field.add(*sum, powers.term(c, &monomial[1..]));
                }
                coefficients
            };
            let polynomials: Vec<Vec<u32>> = self.groups[group].iter().zip(&residues[group]).map(restrict).collect();
            let scale = [field.invert(polynomials[0].last().copied().unwrap_or(0))?];
            let mut polynomials = polynomials.iter().map(|polynomial| univariate::multiply(field, &scale, polynomial));
            algebra::Result::Ok(Quotients {
                denominator: polynomials.next().unwrap_or_default(),
                numerators: polynomials.collect(),
            })
        };
        let (matrix, form) = (quotients(0)?, quotients(1)?);
        Ok((Expanded::new(field, form.numerators.len(), matrix), form.denominator, Row::from_entries(&form.numerators)))
    }
}
