//! The questions about a family f(x; s) = 0, or about projective hypersurfaces.

mod certify;
mod connection;
mod special;

use std::ops::Deref;

use manin_algebra::internal::Fraction;
use manin_algebra::{Draw, Limit, Polynomial, Rational};
use manin_operator::internal::{Line, Locus};

pub use certify::FamilyCertifier;
pub use connection::Block;
pub use special::specialize;

use crate::modular::{Plan, Request, Rows, Sector};
use crate::{Coordinates, Discriminant, Error, Fibration, Form, Operator, Pole, Result};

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
            if !fibration.context.succeeds(is_smooth)? {
                return Err(Error::AlwaysSingular);
            }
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
        let fractions = plan.fractions(&self.no_values(), "discriminant", &plan, |sectors| {
            // The last row of the resolvent is the class of −1/f.
            let resolvent = sectors[unit].resolvent()?;
            let last_row = resolvent.entries().rchunks(resolvent.columns().max(1)).next().unwrap_or_default();
            Ok(vec![vec![Sector::discriminant(sectors)?], last_row.to_vec()])
        })?;
        let (determinant, reciprocal) = (&fractions[0].numerators[0], &fractions[1]);
        Ok(Discriminant {
            characteristic: determinant.monic().at(&self.values)?,
            minimal: determinant.gcd(&reciprocal.denominator, &self.context)?.at(&self.values)?,
        })
    }

    /// The coordinates of a form on the fibre. For a projective family this is Griffiths-Dwork reduction.
    pub fn reduce(&self, form: &Form) -> Result<Coordinates> {
        let plan = Plan::new(self, Request::form(self, Rows::Reached, form)?)?;
        let mut fractions =
            plan.fractions(&self.values, "coordinates", &plan, |sectors| Ok(vec![sectors[0].coordinates()?]))?;
        Ok(Coordinates::scatter(self.basis().len(), &plan.indices()[0], fractions.swap_remove(0)))
    }

    /// The coordinates of ∇^`order` of a form, along the parameter at an index.
    ///
    /// # Errors
    /// [`Error::Parameter`].
    pub fn nabla(&self, form: &Form, direction: usize, order: usize) -> Result<Coordinates> {
        Limit::Exponent.check(order as u128, self.context.limits().exponent)?;
        let plan =
            Plan::new(self, Request::form(self, Rows::Reached, form)?.along(vec![self.admit_direction(direction)?]))?;
        let derivative = |values: &[Option<Rational>]| {
            Line::new(&self.context, &plan, &plan, values, direction)?
                .derivative(&format_args!("order {order}, {plan}"), order)
        };
        // Putting in the other values first can cancel a pole: b/a is 0 where b = 0, but has no value where a = 0
        // too. That cannot happen at a point where the connection and the form are regular.
        let is_in_stages = self.values[direction].is_some() && self.values.iter().flatten().count() > 1;
        let fraction = if is_in_stages && !Locus::new(&self.context, &plan, &self.values).is_regular()? {
            derivative(&self.no_values()).and_then(|symbolic| self.evaluate(&symbolic))
        } else {
            derivative(&self.values)
        };
        let fraction = fraction.map_err(|error| plan.explain(error, &self.values, Pole::Basis))?;
        Ok(Coordinates::scatter(self.basis().len(), &plan.indices()[0], fraction))
    }

    /// A fraction in lowest terms, at this family's values.
    fn evaluate(&self, fraction: &Fraction<Polynomial>) -> manin_operator::Result<Fraction<Polynomial>> {
        let evaluated = fraction.try_map(|part| part.at(&self.values))?;
        if evaluated.denominator.is_zero() {
            return Err(manin_operator::Error::Pole);
        }
        Fraction::from_parts(Polynomial::cancel(&evaluated.into_parts(), &self.context)?)
            .ok_or(manin_operator::Error::Pole)
    }

    fn no_values(&self) -> Vec<Option<Rational>> {
        vec![None; self.values.len()]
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
        let line = Line::new(&self.context, &plan, &plan, &self.values, direction)
            .map_err(|error| plan.explain(error, &others, Pole::Basis))?;
        line.operator(&plan).map_err(|error| plan.explain(error, &self.values, Pole::Apparent))
    }

    fn admit_direction(&self, direction: usize) -> Result<usize> {
        if direction < self.parameters().len() { Ok(direction) } else { Err(Error::Parameter(direction)) }
    }
}
