//! The recurrence of the coefficients of series solutions.

use manin_algebra::internal::{NumberField, Scalars};
use manin_algebra::{Context, Polynomial};

use super::Point;
use super::form::{LocalForm, Origin, Term};
use crate::{Operator, RationalOperator, Result};

/// The relation Σⱼ cⱼ(n)·aₙ₋ⱼ = 0 among the coefficients of a solution Σ aₙ·xⁿ. The n need not be whole.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recurrence {
    /// Each j, from 0 up, with its cⱼ if that is not zero. They are integer polynomials in which n has the
    /// place of the operator's variable.
    pub terms: Vec<(u32, Polynomial)>,
}

impl Operator {
    /// The recurrence of the series in the local variable at a point.
    ///
    /// # Errors
    /// [`Error::Zero`](crate::Error::Zero), a limit or a cancellation.
    pub fn recurrence(&self, point: &Point, context: &Context) -> Result<Recurrence> {
        let ring = NumberField::RATIONALS;
        let form = self.local_form(point, context)?;
        let mut shifts = Vec::new();
        let mut descending = Vec::new();
        for layer in form.layers.iter().rev() {
            shifts.push(layer.lag as u32);
            descending.push(form.value(&ring, layer.scalar(), &(self.variable() - ring.whole(layer.lag as i64)))?);
        }
        let descending: Vec<Polynomial> = descending.iter().map(|c| c.widened(self.ring()).into_owned()).collect();
        Ok(Recurrence { terms: shifts.into_iter().zip(Polynomial::clear_denominators(&descending)).rev().collect() })
    }

    /// The local form, over the polynomials in the other parameters.
    pub(super) fn local_form(&self, point: &Point, context: &Context) -> Result<LocalForm<Polynomial>> {
        let operator = self.trimmed()?;
        let (local, origin) = match point {
            Point::Infinity => (operator, Origin::Infinity),
            _ if *point == Point::ZERO => (operator, Origin::Zero),
            Point::Finite(origin) => {
                let moved = Operator::new(self.direction, vec![self.variable() + Polynomial::constant(0, origin)]);
                (RationalOperator::from(operator).substitute(&moved.into(), context)?.numerator().clone(), Origin::Zero)
            }
        };
        let terms = local.coefficients.iter().enumerate().flat_map(|(order, polynomial)| {
            let term = move |(power, coefficient)| Term { place: (0, 0), power: power as usize, order, coefficient };
            polynomial.coefficients_in(self.direction).into_iter().map(term)
        });
        Ok(LocalForm::new(&NumberField::RATIONALS, (local.order(), 1), origin, terms))
    }
}
