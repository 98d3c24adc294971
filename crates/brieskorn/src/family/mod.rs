//! The questions about a family f(x; s) = 0, or about projective hypersurfaces.

mod line;
mod locus;

use std::ops::Deref;

use manin_algebra::{Draw, Limit, Polynomial, Rational};

use line::Line;
pub(crate) use locus::embed;
pub use locus::{Locus, describe, specialize};

use crate::modular::{Plan, Request, Rows, System};
use crate::{Connection, Coordinates, Discriminant, Error, Fibration, Form, Module, Operator, Pole, Result};

/// A family whose generic fibre is tame and smooth. Answers are fractions in the parameters, in the
/// basis of the generic fibre.
///
/// They are interpolated from values at points modulo random primes, and checked at fresh ones. Every
/// method may fail with a limit or a cancellation, and with [`Error::Pole`] after [`Family::at`].
///
/// ```
/// use manin_brieskorn::Input;
///
/// let quintic = Input::new().projective().family("x^5 + y^5 + z^5 + w^5 + u^5 - 5t*x*y*z*w*u")?;
/// let operator = quintic.picard_fuchs(&quintic.form("1")?, 0)?;
/// assert_eq!(operator.order(), 4);
/// assert_eq!(operator.coefficients[4].to_text(&["t"]), "t^5 - 1");
/// # Ok::<(), manin_brieskorn::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Family {
    fibration: Fibration,
    values: Vec<Option<Rational>>,
}

impl Deref for Family {
    type Target = Fibration;

    fn deref(&self) -> &Fibration {
        &self.fibration
    }
}

impl Family {
    pub(crate) fn unchecked(fibration: Fibration) -> Self {
        Self { values: vec![None; fibration.parameters().len()], fibration }
    }

    /// The family, if its generic fibre is smooth. One smooth fibre modulo one prime proves that.
    pub(crate) fn checked(fibration: Fibration) -> Result<Self> {
        if !fibration.is_projective() {
            let plan = Plan::new(&fibration, Request::powers_of_f(&fibration))?;
            let is_smooth = |draw: &mut Draw| {
                let fibres = plan.modulo(draw.field())?;
                let sector = fibres.whole_at(&draw.point(fibration.parameters().len()))?;
                if sector.lattice[0].rank() == sector.size() { Ok(()) } else { Err(manin_algebra::Error::Unlucky) }
            };
            locus::succeeds(&fibration.context, is_smooth)?.then_some(()).ok_or(Error::AlwaysSingular)?;
        }
        Ok(Self::unchecked(fibration))
    }

    /// The same family, with its answers evaluated where a parameter has a value.
    ///
    /// The symbolic answer is not computed first. The parameter keeps its place, and does not occur.
    ///
    /// # Errors
    /// [`Error::Parameter`].
    pub fn at(&self, parameter: usize, value: Rational) -> Result<Self> {
        let mut family = self.clone();
        let value = Polynomial::from_terms(0, [([], value)])?.leading_coefficient();
        *family.values.get_mut(parameter).ok_or(Error::Parameter(parameter))? = Some(value);
        Ok(family)
    }

    /// The values that [`Family::at`] has given to the parameters.
    pub fn values(&self) -> &[Option<Rational>] {
        &self.values
    }

    /// Polynomials in the parameters that vanish where the affine fibre is singular.
    ///
    /// # Errors
    /// [`Error::WrongKind`] for a projective family.
    pub fn discriminant(&self) -> Result<Discriminant> {
        if self.is_projective() {
            return Err(Error::WrongKind(
                "the discriminant is of affine families; the poles of the connection hold the singular projective fibres",
            ));
        }
        let plan = Plan::new(self, Request::multiplication(Rows::Split))?;
        let unit = plan.sector_of_one();
        let groups = Locus::new(&plan, &[]).fractions("discriminant", &plan, |sectors| {
            let resolvent = sectors[unit].resolvent()?;
            let last_row = resolvent.entries().rchunks(resolvent.columns().max(1)).next().unwrap_or_default();
            Ok(vec![vec![locus::determinant(sectors)?], last_row.to_vec()])
        })?;
        let (characteristic, minimal) = (groups[0][1].monic(), groups[0][1].gcd(&groups[1][0], &self.context)?);
        Ok(Discriminant {
            characteristic: substitute(&characteristic, &self.values)?,
            minimal: substitute(&minimal, &self.values)?,
        })
    }

    /// The coordinates of a form on the fibre. For a projective family this is Griffiths-Dwork reduction.
    pub fn reduce(&self, form: &Form) -> Result<Coordinates> {
        let plan = Plan::new(self, Request::form(self, Rows::Reached, form)?)?;
        let mut groups = Locus::new(&plan, &self.values).fractions("coordinates", &plan, |sectors| {
            Ok(vec![sectors[0].restrict(sectors[0].form.clone())?.into_entries()])
        })?;
        Ok(Coordinates::scatter(self.basis().len(), &plan.indices()[0], groups.swap_remove(0)))
    }

    /// The matrix of ∇ along each parameter.
    pub fn connections(&self, module: Module) -> Result<Vec<Connection>> {
        self.connections_along(module, (0..self.parameters().len()).collect())
    }

    /// The matrix of ∇ along the parameter at an index.
    ///
    /// # Errors
    /// [`Error::Parameter`].
    pub fn connection(&self, module: Module, direction: usize) -> Result<Connection> {
        Ok(self.connections_along(module, vec![self.admit_direction(direction)?])?.swap_remove(0))
    }

    fn connections_along(&self, module: Module, directions: Vec<usize>) -> Result<Vec<Connection>> {
        self.admit_module(module)?;
        let (size, count) = (self.basis().len(), directions.len());
        self.context.limits().check_residues(&[size, size])?;
        let plan = Plan::new(self, Request::lattice(Rows::Split, module).along(directions))?;
        let groups = Locus::new(&plan, &self.values).fractions("connection", &plan, |sectors| {
            let mut groups = vec![Vec::new(); count];
            for sector in sectors {
                groups
                    .iter_mut()
                    .zip(sector.connections()?)
                    .for_each(|(group, matrix)| group.extend_from_slice(matrix.entries()));
            }
            Ok(groups)
        })?;
        let blocks = plan.indices();
        Ok(groups.into_iter().map(|group| Connection::from_blocks(size, &blocks, group)).collect())
    }

    /// The coordinates of ∇^`order` of a form, along the parameter at an index.
    ///
    /// # Errors
    /// [`Error::Parameter`].
    pub fn nabla(&self, form: &Form, direction: usize, order: usize) -> Result<Coordinates> {
        Limit::Exponent.check(order as u128, self.context.limits().exponent)?;
        let plan =
            Plan::new(self, Request::form(self, Rows::Reached, form)?.along(vec![self.admit_direction(direction)?]))?;
        let question = format_args!("order {order}, {plan}");
        let group = Line::new(&plan, &self.values, direction)?.solve(
            ("coordinates", &question),
            Pole::Basis,
            |draw, (system, denominator, row)| system.nabla(&self.context, draw, denominator, &row, order),
        )?;
        Ok(Coordinates::scatter(self.basis().len(), &plan.indices()[0], group))
    }

    /// The operator of least order that kills a form, along the parameter at an index.
    ///
    /// Values of the other parameters are put in first, so the order is the least for that subfamily.
    ///
    /// # Errors
    /// [`Error::Parameter`].
    pub fn picard_fuchs(&self, form: &Form, direction: usize) -> Result<Operator> {
        let mut request = Request::form(self, Rows::Reached, form)?.along(vec![self.admit_direction(direction)?]);
        let mut others = self.values.clone();
        others[direction] = None;
        let subfamily;
        let fibration = if others.iter().any(Option::is_some) {
            request = request.defined_at(&others)?;
            subfamily = specialize(self, &others)?;
            &subfamily
        } else {
            &self.fibration
        };
        let plan = Plan::new(fibration, request)?;
        let group = Line::new(&plan, &self.values, direction)?.solve(
            ("operator", &plan),
            Pole::Apparent,
            |draw, (system, denominator, row)| system.picard_fuchs(&self.context, draw, denominator, &row),
        )?;
        Ok(Operator { direction, coefficients: group.into_iter().rev().collect() })
    }

    fn admit_direction(&self, direction: usize) -> Result<usize> {
        if direction < self.parameters().len() { Ok(direction) } else { Err(Error::Parameter(direction)) }
    }
}

fn substitute(polynomial: &Polynomial, values: &[Option<Rational>]) -> manin_algebra::Result<Polynomial> {
    let one = Polynomial::one(polynomial.variables());
    Ok(crate::parametric::Parametric { variables: 0, numerator: polynomial.clone(), denominator: one }
        .at(values)?
        .numerator)
}
