//! The recurrence of the coefficients of series solutions.

use std::collections::BTreeMap;

use manin_algebra::{Context, Polynomial, Rational};

use super::Point;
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
        let mut shifts = Vec::new();
        let mut descending = Vec::new();
        for (shift, q) in self.euler_form(point, context)?.into_iter().rev() {
            let earlier = self.variable() - Polynomial::constant(0, &Rational::from_integer(shift.into()));
            shifts.push(shift);
            descending.push(q.substitute(self.direction, &earlier)?);
        }
        Ok(Recurrence { terms: shifts.into_iter().zip(Polynomial::clear_denominators(&descending)).rev().collect() })
    }

    /// The Qⱼ that are not zero, from Q₀ up, with θ in the place of the variable.
    pub(super) fn euler_form(&self, point: &Point, context: &Context) -> Result<Vec<(u32, Polynomial)>> {
        let operator = self.trimmed()?;
        let t = operator.variable();
        let (local, theta) = match point {
            Point::Infinity => (operator, -&t),
            _ if *point == Point::ZERO => (operator, t),
            Point::Finite(origin) => {
                let moved = Operator::new(self.direction, vec![&t + Polynomial::constant(0, origin)]);
                (RationalOperator::from(operator).substitute(&moved.into(), context)?.numerator().clone(), t)
            }
        };
        let mut terms = BTreeMap::<u32, Vec<Polynomial>>::new();
        for (coefficient, k) in local.theta_coefficients()?.iter().zip(0..) {
            let power = theta.pow(k)?;
            for (shift, factor) in coefficient.coefficients_in(self.direction) {
                terms.entry(shift).or_default().push((factor * &power)?);
            }
        }
        let mut form: Vec<(u32, Polynomial)> = terms.into_iter().map(|(shift, q)| (shift, q.iter().sum())).collect();
        if *point == Point::Infinity {
            // In x = 1/t the highest power of t is the lowest.
            let highest = form.last().map_or(0, |(shift, _)| *shift);
            form = form.into_iter().rev().map(|(shift, q)| (highest - shift, q)).collect();
        }
        Ok(form)
    }
}
