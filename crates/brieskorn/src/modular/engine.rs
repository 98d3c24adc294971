//! A plan as an engine for the driver of `manin-operator`.

use std::fmt::Display;

use manin_algebra::internal::{Fraction, Values};
use manin_algebra::{Polynomial, PrimeField, Rational, Result};
use manin_operator::internal::{ConnectionAt, Engine, Locus};

use super::{Fibres, Plan, Sector};
use crate::Pole;

impl<'a> Engine for &'a Plan<'a> {
    type Modular = Fibres<'a>;
    type Fibre = Vec<Sector<'a>>;

    fn modulo(&self, field: PrimeField) -> Result<Fibres<'a>> {
        Plan::modulo(self, field)
    }

    fn fibre(&self, fibres: &Fibres<'a>, point: &[u32]) -> Result<Self::Fibre> {
        fibres.at(point)
    }

    /// The plan has one sector, one direction and a form.
    fn connection(&self, sectors: &Self::Fibre) -> Result<ConnectionAt> {
        debug_assert_eq!((sectors.len(), self.request.directions.len()), (1, 1));
        Ok(ConnectionAt { matrix: sectors[0].connections()?.swap_remove(0), row: sectors[0].coordinates()? })
    }

    fn likely_denominator(&self, sectors: &Self::Fibre) -> Result<u32> {
        Sector::discriminant(sectors)
    }
}

impl Plan<'_> {
    /// The groups of functions that `evaluate` computes on a fibre, as fractions in the parameters that
    /// have no value.
    pub(crate) fn fractions(
        &self,
        values: &[Option<Rational>],
        stage: &'static str,
        question: &dyn Display,
        evaluate: impl Fn(&[Sector]) -> Result<Values> + Sync,
    ) -> crate::Result<Vec<Fraction<Polynomial>>> {
        let locus = Locus::new(self.fibration.context(), self, values);
        locus
            .fractions(stage, question, |sectors| evaluate(sectors))
            .map_err(|error| self.explain(error, values, Pole::Basis))
    }
}
