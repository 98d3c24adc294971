//! Questions along one parameter: derivatives and operators.

use std::fmt::Display;

use manin_algebra::internal::{Fraction, Row};
use manin_algebra::{Context, Polynomial, Rational};

use super::{ConnectionAt, Engine, Locus, Slices};
use crate::modular::{Expanded, ModOperator, System};
use crate::{Operator, Result};

/// A connection along one parameter and a row, over Q.
#[derive(Debug)]
pub struct Line<'a> {
    context: &'a Context,
    direction: usize,
    /// The matrix, row by row, and the row.
    slices: Slices<'a, 2>,
}

impl<'a> Line<'a> {
    /// Lifts an engine's connection and row, with the given values put for the parameters other than the
    /// direction. Answers are evaluated at the direction's own value, if it has one.
    ///
    /// # Errors
    /// [`Error::Pole`](crate::Error::Pole), a limit or a cancellation.
    pub fn new<E: Engine + Copy>(
        context: &'a Context,
        engine: E,
        question: &dyn Display,
        values: &'a [Option<Rational>],
        direction: usize,
    ) -> Result<Self> {
        let mut others = values.to_vec();
        others[direction] = None;
        let question = format_args!("with the form, {question}");
        let fractions = Locus::new(context, engine, &others).fractions("connection", &question, |fibre| {
            let ConnectionAt { matrix, row } = engine.connection(fibre)?;
            Ok(vec![matrix.into_entries(), row])
        })?;
        let data = fractions.try_into().map_err(|_| manin_algebra::Error::Unlucky)?;
        Ok(Self { context, direction, slices: Slices::new(context, values, direction, data) })
    }

    /// The operator of least order that kills the row.
    ///
    /// # Errors
    /// [`Error::Pole`](crate::Error::Pole) if its leading coefficient vanishes at the direction's value.
    pub fn operator(&self, question: &dyn Display) -> Result<Operator> {
        let [fraction] = self.slices.lift("operator", question, |draw, _, slice| {
            Ok([ModOperator::of_connection(self.context, draw, slice)?.into_monic()?])
        })?;
        Ok(Operator::from_monic(self.direction, fraction))
    }

    /// The derivative of some order of the row.
    ///
    /// # Errors
    /// [`Error::Pole`](crate::Error::Pole) if it has a pole at the direction's value.
    pub fn derivative(&self, question: &dyn Display, order: usize) -> Result<Fraction<Polynomial>> {
        let [fraction] = self.slices.lift("coordinates", question, |draw, _, [matrix, row]| {
            let system = Expanded::new(row.numerators.len(), matrix, draw);
            Ok([system.nabla(self.context, draw, row.denominator, &Row::from_entries(&row.numerators), order)?])
        })?;
        Ok(fraction)
    }
}
