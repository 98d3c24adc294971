//! The masters of a family, and its answers over Q.

use std::fmt;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Fraction, ModPoly};
use manin_algebra::{Draw, Polynomial, Rational};
use manin_operator::internal::{ModOperator, Slices};
use manin_operator::{Connection, Coordinates, Operator};

use super::scaling::{Scaling, weight_of};
use super::search::{Learnt, Question};
use crate::cone::Entry;
use crate::integrand::Point;
use crate::solve::Trace;
use crate::{Error, Result};

/// The master integrals of a [`Family`](super::Family), with the identities that lead to them.
#[derive(Debug)]
pub struct Reduction {
    question: Question,
    learnt: Learnt,
    /// d, in the parameters of the family.
    dimension: Polynomial,
}

/// Some targets that get one denominator: integrals, or their derivatives by an invariant.
struct Group<'a> {
    integrals: &'a [Point],
    direction: Option<usize>,
}

impl Reduction {
    pub(super) fn new(question: Question, learnt: Learnt, dimension: Polynomial) -> Self {
        Self { question, learnt, dimension }
    }

    /// The powers of the masters, sector by sector from the smallest.
    pub fn masters(&self) -> Vec<Vec<i32>> {
        self.learnt.masters.iter().map(|powers| powers.to_vec()).collect()
    }

    /// The derivatives of the masters by each invariant that has no value, with the place of that.
    ///
    /// # Errors
    /// [`Error::Unregulated`] or [`Error::Pole`] in a dimension that is a number; a limit or a cancellation.
    pub fn connections(&self) -> Result<Vec<(usize, Connection)>> {
        let (directions, size) = (&self.question.directions, self.learnt.masters.len());
        let targets = self.learnt.derivatives(&self.question, 0..directions.len())?;
        let group = |&direction: &usize| Group { integrals: &self.learnt.masters, direction: Some(direction) };
        let fractions = self.lifted("connection", targets, &directions.iter().map(group).collect::<Vec<_>>())?;
        let connection = |fraction| Connection::from_blocks(size, &[(0..size).collect()], fraction);
        Ok(directions.iter().copied().zip(fractions.into_iter().map(connection)).collect())
    }

    /// The integrals that were asked for, in the masters.
    ///
    /// # Errors
    /// As [`Reduction::connections`].
    pub fn coordinates(&self) -> Result<Vec<Coordinates>> {
        let targets: Vec<_> = self.question.integrals.iter().map(|own| self.learnt.identities.integral(own)).collect();
        let groups = self.question.integrals.chunks(1).map(|integrals| Group { integrals, direction: None });
        let fractions = self.lifted("coordinates", targets, &groups.collect::<Vec<_>>())?;
        Ok(fractions.into_iter().map(Coordinates::from).collect())
    }

    /// The operator in one invariant that kills the integral at a place among those that were asked for.
    ///
    /// # Errors
    /// [`Error::NoSuchParameter`] for an invariant that has a value, or for no such integral; a limit or a
    /// cancellation.
    pub fn operator(&self, integral: usize, invariant: usize) -> Result<Operator> {
        let Question { directions, integrals, values, context, .. } = &self.question;
        let place = directions.iter().position(|&own| own == invariant).ok_or(Error::NoSuchParameter(invariant))?;
        let size = self.learnt.masters.len();
        if integral >= integrals.len() {
            return Err(Error::NoSuchParameter(integral));
        } else if size == 0 {
            let one = Fraction { denominator: Polynomial::one(self.dimension.variables()), numerators: Vec::new() };
            return Ok(Operator::from_monic(invariant, one));
        }
        let mut targets = self.learnt.derivatives(&self.question, place..place + 1)?;
        targets.push(self.learnt.identities.integral(&integrals[integral]));
        let trace = self.learnt.trace(targets, context)?;
        let question = format_args!("{self}, for integral {integral} along {invariant}");
        let [monic] = Slices::new(context, values, invariant, []).lift("operator", &question, |draw, point, []| {
            let slice = self.question.slice(invariant, None, draw, point)?;
            let connection = self.fractions(&trace, &[size, 1], &slice, draw)?.try_into().map_err(|_| Unlucky)?;
            Ok([ModOperator::of_connection(context, draw, connection)?.into_monic()?])
        })?;
        Ok(Operator::from_monic(invariant, self.in_dimension(&monic)?))
    }

    /// The targets of a trace on a slice, in groups of so many.
    fn fractions(
        &self,
        trace: &Trace,
        groups: &[usize],
        slice: &[ModPoly],
        draw: &mut Draw,
    ) -> manin_algebra::Result<Vec<Fraction<ModPoly>>> {
        let groups: Vec<_> = groups.iter().map(|&rows| (rows, &slice[0])).collect();
        trace.fractions(slice, &groups, draw, &self.question.context)
    }

    /// The same over Q.
    fn lifted(
        &self,
        stage: &'static str,
        targets: Vec<Vec<Entry>>,
        groups: &[Group],
    ) -> Result<Vec<Fraction<Polynomial>>> {
        let Question { sectors, values, context, .. } = &self.question;
        // A subgraph of k loops can diverge only where k·d/2 is whole.
        let half = self.dimension.leading_coefficient() / Rational::from_integer(2.into());
        if self.dimension.is_constant() && *half.denom() <= sectors.loops.into() && !groups.is_empty() {
            return Err(Error::Unregulated);
        } else if groups.is_empty() || self.learnt.masters.is_empty() {
            let empty = Fraction { denominator: Polynomial::one(self.dimension.variables()), numerators: Vec::new() };
            return Ok(vec![empty; groups.len()]);
        }
        let trace = &self.learnt.trace(targets, context)?;
        // A slice costs much the same whatever its degree, and that in d is the highest.
        let (along, scaling) = (self.question.dimension(), Scaling::of(sectors, values.len()));
        let unit = scaling.as_ref().map(|scaling| scaling.unit);
        let sizes: Vec<usize> = groups.iter().map(|group| group.integrals.len()).collect();
        let solve = |draw: &mut Draw, point: &[u32], []: [_; 0]| {
            self.fractions(trace, &sizes, &self.question.slice(along, unit, draw, point)?, draw)
        };
        let fractions =
            Slices::new(context, &self.question.values_with(unit), along, []).lift_all(stage, self, &solve)?;
        let restored = |(fraction, Group { integrals, direction }): (&Fraction<Polynomial>, &Group)| {
            let Some(scaling) = &scaling else { return self.in_dimension(fraction) };
            let lost = direction.map_or(0, |direction| scaling.weights[direction]);
            let row = |own: &Point| {
                self.learnt.masters.iter().map(|master| weight_of(own) - lost - weight_of(master)).collect::<Vec<_>>()
            };
            let parts = scaling.restore(fraction, &integrals.iter().flat_map(row).collect::<Vec<_>>())?;
            self.in_dimension(&Fraction::from_parts(parts).ok_or(Unlucky)?)
        };
        fractions.iter().zip(groups).map(restored).collect()
    }

    /// A fraction in the invariants and d, in the parameters of the family and in lowest terms.
    fn in_dimension(&self, fraction: &Fraction<Polynomial>) -> Result<Fraction<Polynomial>> {
        let (d, names) = (self.question.dimension(), self.dimension.variables());
        let (value, kept) = (self.dimension.widened(d + 1), (0..names).collect::<Vec<_>>());
        let parts = fraction.try_map(|part| part.widened(d + 1).substitute(d, &value).map(|own| own.select(&kept)))?;
        if parts.denominator.is_zero() {
            return Err(Error::Pole);
        }
        let parts = Polynomial::cancel(&parts.into_parts(), &self.question.context)?;
        Ok(Fraction::from_parts(parts).ok_or(Unlucky)?)
    }
}

/// The question, for a store of images. A program has no use for it.
impl fmt::Display for Reduction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Question { sectors, integrals, values, .. } = &self.question;
        let names: Vec<String> = (0..values.len()).map(|place| format!("p{place}")).collect();
        write!(out, "graph of {} loops with", sectors.loops)?;
        for term in &sectors.terms {
            write!(
                out,
                " {:?} {};",
                &term.exponents[..],
                sectors.coefficients[term.coefficient as usize].to_text(&names)
            )?;
        }
        let lists = [("integrals", integrals), ("masters", &self.learnt.masters)];
        for (name, list) in lists {
            write!(out, " {name}")?;
            list.iter().try_for_each(|powers| write!(out, " {:?}", &powers[..]))?;
        }
        write!(out, " with {} dots at depth {}", self.learnt.reach.dots, self.learnt.reach.depth)
    }
}
