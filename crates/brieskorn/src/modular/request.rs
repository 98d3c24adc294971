//! What a question needs of the lattice.

use manin_algebra::{Polynomial, Rational};

use crate::parametric::Parametric;
use crate::{Error, Fibration, Form, Module, Pole};

/// Which elements of the basis get rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rows {
    /// All, split into as many sectors as possible.
    #[default]
    Split,
    /// All, in one sector.
    Whole,
    /// Those that the form reaches, in one sector.
    Reached,
}

/// What a question needs.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub(super) rows: Rows,
    pub(super) module: Module,
    /// Whether A₀ is enough.
    pub(super) is_shallow: bool,
    pub(super) form: Option<Parametric>,
    /// The parameters whose connection matrices are wanted.
    pub(super) directions: Vec<usize>,
}

impl Request {
    /// The lattice of a module.
    pub fn lattice(rows: Rows, module: Module) -> Self {
        Self { rows, module, ..Self::default() }
    }

    /// The same with the connection matrices along some parameters.
    pub(crate) fn along(self, directions: Vec<usize>) -> Self {
        Self { directions, ..self }
    }

    /// The same with values put for some parameters in the form, if it has no pole there.
    pub fn defined_at(self, values: &[Option<Rational>]) -> crate::Result<Self> {
        let form = self.form.map(|form| form.at(values)).transpose().map_err(|_| Error::Pole(Pole::Coefficient))?;
        Ok(Self { form, ..self })
    }

    /// A₀ alone.
    pub fn multiplication(rows: Rows) -> Self {
        Self { rows, is_shallow: true, ..Self::default() }
    }

    /// The lattice of a form's module, and its b-form.
    pub fn form(fibration: &Fibration, rows: Rows, form: &Form) -> crate::Result<Self> {
        let (module, density) = fibration.admit(form)?;
        Ok(Self { form: Some(density), ..Self::lattice(rows, module) })
    }

    /// A₀ on the elements that 1 reaches. They span the powers of f, so A₀ is singular on them if it is at all.
    pub(crate) fn powers_of_f(fibration: &Fibration) -> Self {
        let one = Polynomial::one(fibration.f.numerator.variables());
        let form = Parametric { variables: fibration.f.variables, numerator: one.clone(), denominator: one };
        Self { form: Some(form), ..Self::multiplication(Rows::Reached) }
    }
}

impl std::fmt::Display for Request {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:?} rows of {:?} along {:?}", self.rows, self.module, self.directions)?;
        self.form.iter().try_for_each(|form| write!(out, " for {form}"))
    }
}
