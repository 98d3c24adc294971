//! The local basis of solutions at an ordinary or regular singular point, by Frobenius's method over Q.
//!
//! Write a term of a solution as x^s·Σₖ cₖ·logᵏ(x)/k!. On it θ acts as s + S, where S is the shift cₖ ↦ cₖ₊₁.
//! So the vectors cₙ of a solution with the exponent λ obey Σⱼ Qⱼ(λ + n − j + S)·cₙ₋ⱼ = 0.

use manin_algebra::internal::Factor;
use manin_algebra::{Context, Limit, Polynomial, Rational};

use super::number_field::NumberField;
use super::{Point, indicial};
use crate::{Error, Operator, Result};

/// A root λ of an indicial polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exponent {
    /// A rational one.
    Rational(Rational),
    /// Any root of this irreducible polynomial.
    Algebraic(Polynomial),
}

/// A solution Σₖ Σₙ cₖₙ·x^(λ+n)·logᵏ(x)/k! in the local variable x.
///
/// The *coordinates* of a solution are its coefficients of x^λ·logᵏ(x)/k!, for each exponent λ and each k below
/// its multiplicity. A solution of the local basis has one coordinate 1, and the others 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LocalSolution {
    /// λ.
    pub exponent: Exponent,
    /// The k of the coordinate that is 1.
    pub logarithm: usize,
    /// cₖₙ, by k and then n. Each is a polynomial in λ, and so a constant if λ is rational.
    pub coefficients: Vec<Vec<Polynomial>>,
}

impl Operator {
    /// The local basis at a point, with so many terms of each series. It is ordered by ascending exponent,
    /// and then by descending power of the logarithm. Irrational exponents come last, and each solution
    /// there stands for all its conjugates.
    ///
    /// # Errors
    /// [`Error::Irregular`], [`Error::OtherParameters`], [`Error::Zero`], a limit or a cancellation.
    pub fn local_basis(&self, point: &Point, terms: usize, context: &Context) -> Result<Vec<LocalSolution>> {
        let frobenius = Frobenius::new(self, point, terms, context)?;
        let mut basis = Vec::new();
        for factor in &frobenius.exponents {
            for logarithm in (0..factor.multiplicity as usize).rev() {
                basis.push(frobenius.solution(&factor.polynomial, logarithm)?);
            }
        }
        Ok(basis)
    }
}

pub(super) struct Frobenius<'a> {
    context: &'a Context,
    terms: usize,
    /// Each j for which Qⱼ is not zero, with the Taylor coefficients Qⱼ, Qⱼ′, Qⱼ″/2!, …
    layers: Vec<(usize, Vec<Polynomial>)>,
    /// The factors of Q₀, in the order of the basis.
    pub(super) exponents: Vec<Factor>,
}

impl<'a> Frobenius<'a> {
    pub(super) fn new(operator: &Operator, point: &Point, terms: usize, context: &'a Context) -> Result<Self> {
        let operator = operator.in_one_parameter()?;
        // The n-th coefficient of each of r solutions has about n·r bits, or more.
        let bits = (terms as u128).saturating_pow(2).saturating_mul((operator.order() as u128).pow(2));
        Limit::Exponent.check(terms as u128, context.limits().exponent)?;
        Limit::Memory.check(bits / 8, context.limits().memory)?;

        let form = operator.euler_form(point, context)?;
        let (_, indicial) = &form[0];
        if (indicial.degree_in(0) as usize) < operator.order() {
            return Err(Error::Irregular);
        }
        let mut exponents = indicial::factors(indicial, context)?;
        exponents.sort_by_cached_key(|factor| {
            let root = indicial::root_of_linear(&factor.polynomial);
            (root.is_none(), root)
        });
        context.stage("series");
        let needed = form.into_iter().take_while(|(shift, _)| (*shift as usize) < terms);
        let layers = needed.map(|(shift, q)| (shift as usize, taylor_coefficients(q))).collect();
        Ok(Self { context, terms, layers, exponents })
    }

    /// The solution whose coordinate at a root of `minimal` and a power of the logarithm is 1.
    pub(super) fn solution(&self, minimal: &Polynomial, logarithm: usize) -> Result<LocalSolution> {
        let field = NumberField { modulus: minimal };
        let lambda = field.reduce(Polynomial::variable(1, 0))?;
        let mut first = vec![Polynomial::zero(1); logarithm];
        first.push(Polynomial::one(1));
        let mut vectors = vec![first];
        while vectors.len() < self.terms {
            self.context.check()?;
            vectors.push(self.next_vector(&field, &lambda, &vectors)?);
        }
        vectors.truncate(self.terms);

        let series =
            |k: usize| vectors.iter().map(|c| c.get(k).cloned().unwrap_or_else(|| Polynomial::zero(1))).collect();
        let coefficients = (0..vectors.iter().map(Vec::len).max().unwrap_or(0)).map(series).collect();
        let exponent =
            indicial::root_of_linear(minimal).map_or_else(|| Exponent::Algebraic(minimal.clone()), Exponent::Rational);
        Ok(LocalSolution { exponent, logarithm, coefficients })
    }

    /// The cₙ with Q₀(λ + n + S)·cₙ = −Σⱼ Qⱼ(λ + n − j + S)·cₙ₋ⱼ, whose coordinates are zero.
    fn next_vector(
        &self,
        field: &NumberField,
        lambda: &Polynomial,
        earlier: &[Vec<Polynomial>],
    ) -> Result<Vec<Polynomial>> {
        let n = earlier.len();
        let at = |q: &Polynomial, offset: usize| {
            field.reduce(q.substitute(0, &(lambda + Polynomial::constant(1, &Rational::from_integer(offset.into()))))?)
        };
        let mut right: Vec<Polynomial> = Vec::new();
        for (shift, taylor) in self.layers[1..].iter().take_while(|(shift, _)| *shift <= n) {
            let vector = &earlier[n - shift];
            right.resize(right.len().max(vector.len()), Polynomial::zero(1));
            for (steps, q) in taylor.iter().enumerate().take(vector.len()) {
                let factor = at(q, n - shift)?;
                for (sum, c) in right.iter_mut().zip(&vector[steps..]) {
                    *sum -= &field.reduce((&factor * c)?)?;
                }
            }
        }
        while right.pop_if(|last| last.is_zero()).is_some() {}

        // Q₀(λ + n + S) is Sᵐ times a unit, where m is the multiplicity of the exponent λ + n. The unit is
        // inverted from the highest logarithm down, and Sᵐ leaves the first m entries free.
        let indicial = self.layers[0].1.iter().map(|q| at(q, n)).collect::<manin_algebra::Result<Vec<_>>>()?;
        let multiplicity = indicial.iter().take_while(|value| value.is_zero()).count();
        let unit = &indicial[multiplicity..];
        let inverse = field.inverse(&unit[0])?;
        for k in (0..right.len()).rev() {
            let higher =
                unit[1..].iter().zip(&right[k + 1..]).map(|(u, c)| u * c).sum::<manin_algebra::Result<Polynomial>>()?;
            right[k] = field.reduce(((&right[k] - higher) * &inverse)?)?;
        }
        let free = if right.is_empty() { 0 } else { multiplicity };
        Ok(std::iter::repeat_n(Polynomial::zero(1), free).chain(right).collect())
    }
}

/// q, q′, q″/2!, … up to the last that is not zero.
fn taylor_coefficients(q: Polynomial) -> Vec<Polynomial> {
    let mut coefficients = vec![q];
    while let Some(last) = coefficients.last().filter(|last| !last.is_constant()) {
        coefficients.push(last.derivative(0).scaled(&Rational::new_raw(1.into(), coefficients.len().into())));
    }
    coefficients
}
