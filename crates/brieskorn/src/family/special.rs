//! Special values of the parameters: the fibres there, and why an answer has a pole.

use manin_algebra::{self as algebra, Rational};

use super::Family;
use crate::modular::Plan;
use crate::{Error, Fibration, Form, Pole, Result};

/// The family with values put for some parameters, with its own basis.
///
/// # Errors
/// [`Error::Pole`] if that is not a family of smooth tame fibres of the same degree.
pub fn specialize(fibration: &Fibration, values: &[Option<Rational>]) -> Result<Fibration> {
    let f = fibration.f.at(values).map_err(|error| {
        if error == algebra::Error::DivisionByZero { Error::Pole(Pole::Coefficient) } else { error.into() }
    })?;
    let degenerate = Error::Pole(if fibration.is_projective() { Pole::SingularFibre } else { Pole::NotTame });
    if f.numerator.degree(fibration.order()) != Some(fibration.degree()) {
        return Err(degenerate);
    }
    match fibration.with_polynomial(f).and_then(Family::checked) {
        Ok(family) => Ok(family.fibration),
        Err(Error::AlwaysSingular) => Err(Error::Pole(Pole::SingularFibre)),
        Err(Error::NotTame { .. } | Error::UnusedVariable(_)) => Err(degenerate),
        Err(error) => Err(error),
    }
}

impl Plan<'_> {
    /// An error of the driver, with the cause of a pole named. `otherwise` is the cause on a smooth fibre.
    pub(crate) fn explain(&self, error: manin_operator::Error, values: &[Option<Rational>], otherwise: Pole) -> Error {
        if error != manin_operator::Error::Pole {
            return error.into();
        }
        let checked = specialize(self.fibration, values).and_then(|_| self.request.clone().defined_at(values));
        checked.err().unwrap_or(Error::Pole(otherwise))
    }
}

impl Family {
    /// The family and a form with values put for some parameters. It may have another basis.
    pub(super) fn subfamily(&self, form: &Form, values: &[Option<Rational>]) -> Result<(Self, Form)> {
        if values.iter().all(Option::is_none) {
            return Ok((Self::unchecked(self.fibration.clone()), form.clone()));
        }
        self.admit(form)?;
        let form = form.at(values).map_err(|_| Error::Pole(Pole::Coefficient))?;
        Ok((Self { fibration: specialize(self, values)?, values: values.to_vec() }, form))
    }
}
