//! The ideal of partial differential operators that kill a section of a connection.
//!
//! Derivatives are taken in the graded reverse lexicographic order. One that is a combination of the earlier *standard*
//! ones gives a generator, and its own derivatives are passed over. That is the algorithm FGLM, for operators. It runs at
//! points modulo primes, on the Taylor series of the connection there.

mod jets;

use std::fmt;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Echelon, Fraction, Interpolator, Values};
use manin_algebra::{self as algebra, Context, Polynomial, PrimeField};

use crate::{Connection, Coordinates, Result};
use jets::{Expansion, Jets, Orders};

/// An operator Σ p·∂^α in several parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartialOperator {
    /// Each α, with an entry for every parameter, and its polynomial p, which is not zero. The highest comes first.
    pub terms: Vec<(Vec<u32>, Polynomial)>,
}

/// A left ideal of operators whose coefficients are rational functions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Annihilator {
    /// Its reduced Gröbner basis in the graded reverse lexicographic order, ascending. Each is in lowest terms.
    pub generators: Vec<PartialOperator>,
    /// The derivatives that lead no operator of the ideal, ascending. There are as many as independent solutions.
    pub standard: Vec<Vec<u32>>,
}

/// The standard derivatives, and the least others.
#[derive(Clone, Default, PartialEq, Eq)]
struct Staircase {
    standard: Vec<Vec<u32>>,
    leads: Vec<Vec<u32>>,
}

/// The matrices row by row, and then the section, in only the parameters that are differentiated by.
struct Data {
    size: usize,
    fractions: Vec<Fraction<Polynomial>>,
}

/// The same modulo p, with series up to some orders.
struct Series {
    field: PrimeField,
    size: usize,
    orders: Orders,
    expansions: Vec<Expansion>,
}

impl Series {
    /// The staircase at a point, with the coefficients of each generator after its first. `None` if the jets are too short.
    fn relations(&self, point: &[u32]) -> algebra::Result<Option<(Staircase, Values)>> {
        let Self { field, size, ref orders, ref expansions } = *self;
        let mut jets =
            expansions.iter().map(|expansion| expansion.at(orders, point)).collect::<algebra::Result<Vec<_>>>()?;
        let section = jets.pop().ok_or(Unlucky)?;
        let mut echelon = Echelon::with_tags(field, size, size + 1);
        let (mut staircase, mut values) = (Staircase::default(), Values::new());
        let mut derivatives: Vec<Jets> = Vec::new();
        for order in orders.all() {
            if staircase.leads.iter().any(|lead| lead.iter().zip(order).all(|(a, b)| a <= b)) {
                continue;
            }
            let lower = order
                .iter()
                .position(|&power| power > 0)
                .map(|direction| (direction, Orders::lowered(order, direction)));
            let derivative = match lower {
                None => section.clone(),
                Some((direction, lower)) => {
                    let place = staircase.standard.iter().position(|own| *own == lower).ok_or(Unlucky)?;
                    derivatives[place].nabla(orders, direction, &jets[direction])
                }
            };
            let mut row = [derivative.value(), &vec![0; size + 1]].concat();
            row[size + derivatives.len()] = 1;
            if echelon.push(&mut row)[0].is_none() {
                values.push(row[size..][..derivatives.len()].to_vec());
                staircase.leads.push(order.clone());
            } else if order.iter().sum::<u32>() == orders.highest() {
                return Ok(None);
            } else {
                derivatives.push(derivative);
                staircase.standard.push(order.clone());
            }
        }
        Ok(Some((staircase, values)))
    }
}

impl Data {
    /// Series that are long enough for the staircase at a point, and that.
    fn survey(&self, field: PrimeField, point: &[u32], context: &Context) -> algebra::Result<(Series, Staircase)> {
        for highest in 1.. {
            context.check()?;
            let orders = Orders::new(point.len(), highest, self.size, context)?;
            let expansions = self.fractions.iter().map(|fraction| Expansion::new(field, &orders, fraction));
            let series =
                Series { field, size: self.size, expansions: expansions.collect::<algebra::Result<_>>()?, orders };
            if let Some((staircase, _)) = series.relations(point)? {
                return Ok((series, staircase));
            }
        }
        Err(Unlucky)
    }
}

/// The ideal of a section, under a connection along some parameters. No other parameter occurs.
///
/// # Errors
/// A limit or a cancellation.
pub fn annihilator(
    context: &Context,
    directions: &[usize],
    connections: &[Connection],
    section: &Coordinates,
) -> Result<Annihilator> {
    let (size, count) = (section.numerators.len(), directions.len());
    let whole = |connection: &Connection| Fraction {
        denominator: connection.denominator.clone(),
        numerators: (0..size * size).map(|at| connection.entry(at / size, at % size)).collect(),
    };
    let row = Fraction { denominator: section.denominator.clone(), numerators: section.numerators.clone() };
    let fractions =
        connections.iter().map(whole).chain([row]).map(|fraction| fraction.map(|part| part.select(directions)));
    let data = Data { size, fractions: fractions.collect() };

    let interpolator = Interpolator::new(count);
    let question = fmt::from_fn(|out| {
        data.fractions.iter().flat_map(Fraction::parts).try_for_each(|part| write!(out, "{part}, "))
    });
    let lifted = interpolator.lift(context, "operators", &question, |draw| {
        let (series, staircase) = data.survey(draw.field(), &draw.point(count), context)?;
        let image = interpolator.image(draw, |point, _| {
            context.check()?;
            let found = series.relations(point)?.filter(|(own, _)| *own == staircase);
            found.map(|(_, values)| values).ok_or(Unlucky)
        })?;
        Ok(image.labelled([staircase.leads.concat(), staircase.standard.concat()].concat()))
    })?;

    let parameters = section.denominator.variables();
    let widened = |order: &[u32]| {
        (0..parameters).map(|k| directions.iter().position(|&own| own == k).map_or(0, |place| order[place])).collect()
    };
    let mut leads: Vec<Vec<u32>> = lifted.label().chunks(count).map(widened).collect();
    let fractions = lifted.into_fractions(count)?;
    let standard = leads.split_off(fractions.len());
    let generator = |(lead, Fraction { denominator, numerators }): (Vec<u32>, Fraction<Polynomial>)| {
        let lower = standard.iter().cloned().zip(numerators).rev().filter(|(_, coefficient)| !coefficient.is_zero());
        let terms = [(lead, denominator)].into_iter().chain(lower);
        PartialOperator {
            terms: terms.map(|(order, coefficient)| (order, coefficient.embed(parameters, directions))).collect(),
        }
    };
    Ok(Annihilator { generators: leads.into_iter().zip(fractions).map(generator).collect(), standard })
}
