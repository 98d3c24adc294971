//! Division by the Jacobian ideal over Q.

use manin_algebra::Polynomial;
use manin_groebner::internal::Divider;
use manin_groebner::{Cofactors, Field, Ideal};

use crate::{Result, Tame};

/// The Gröbner basis of jacob(g) with its cofactors.
#[derive(Debug)]
pub(super) struct ExactJacobian<'a> {
    pub(super) tame: &'a Tame,
    pub(super) ideal: Ideal,
    pub(super) cofactors: Cofactors,
    divider: Divider,
}

impl<'a> ExactJacobian<'a> {
    pub(super) fn new(tame: &'a Tame) -> Result<Self> {
        let partials: Vec<Polynomial> = (0..tame.variables().len()).map(|i| tame.top().derivative(i)).collect();
        let ideal = Ideal::new(Field::Rationals, tame.order().clone(), &partials)?.with_context(tame.context());
        let cofactors = ideal.cofactors()?;
        Ok(Self { tame, divider: Divider::new(&cofactors.basis), ideal, cofactors })
    }

    /// The terms of highest degree.
    pub(super) fn top_of(&self, polynomial: &Polynomial) -> Polynomial {
        let degree = polynomial.degree(self.tame.order());
        polynomial.filter(|monomial| Some(self.tame.order().degree(monomial)) == degree)
    }

    /// The remainder r and the qᵢ with P = r + Σ qᵢ·∂ᵢg, for a homogeneous P.
    pub(super) fn divide_homogeneous(&self, polynomial: &Polynomial) -> Result<(Polynomial, Vec<Polynomial>)> {
        let division = self.divider.divide(polynomial)?;
        let quotient = |variable: usize| {
            let products =
                division.quotients.iter().zip(&self.cofactors.matrix).map(|(q, row)| q.times(&row[variable]));
            Ok(Polynomial::sum(polynomial.variables(), &products.collect::<manin_algebra::Result<Vec<_>>>()?))
        };
        Ok((division.remainder.clone(), (0..polynomial.variables()).map(quotient).collect::<Result<_>>()?))
    }

    /// The remainder r and the qᵢ with P = r + Σ qᵢ·∂ᵢf, where no product has a higher degree than P.
    pub(super) fn divide(&self, polynomial: &Polynomial) -> Result<(Polynomial, Vec<Polynomial>)> {
        let (count, lower) = (polynomial.variables(), self.tame.polynomial() - &self.tame.top());
        let (mut rest, mut remainder, mut quotients) =
            (polynomial.clone(), Polynomial::zero(count), vec![Polynomial::zero(count); count]);
        while !rest.is_zero() {
            let top = self.top_of(&rest);
            let (standard, parts) = self.divide_homogeneous(&top)?;
            let mut removed = vec![top];
            for (variable, (quotient, part)) in quotients.iter_mut().zip(&parts).enumerate() {
                removed.push(part.times(&lower.derivative(variable))?);
                *quotient = &*quotient + part;
            }
            (rest, remainder) = (&rest - &Polynomial::sum(count, &removed), &remainder + &standard);
        }
        Ok((remainder, quotients))
    }
}

/// Σ ∂ᵢqᵢ.
pub(super) fn divergence(field: &[Polynomial]) -> Polynomial {
    Polynomial::sum(field.len(), &field.iter().enumerate().map(|(i, q)| q.derivative(i)).collect::<Vec<_>>())
}
