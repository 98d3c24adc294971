//! The local basis of solutions at an ordinary or regular singular point, in exact numbers.

use manin_algebra::internal::{Arrange, Factor, NumberField, Scalars};
use manin_algebra::{Context, Limit, Polynomial, Rational};

use super::exponents::{EXPONENT, POINT, split};
use super::form::{LocalForm, Origin, Term};
use super::frobenius::{Free, Roots};
use super::{Place, Point, indicial};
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
        Frobenius::new(self, point, terms, context)?.basis()
    }

    /// The same at a root α of an irreducible polynomial in one variable, where x = t − α. The coefficients, and the
    /// polynomials of irrational exponents, are in two variables: λ and α. They hold at each root.
    ///
    /// # Errors
    /// As [`Operator::local_basis`], and [`Error::ExponentsUnknown`] if irrational exponents cannot be told apart.
    pub fn local_basis_at_root(
        &self,
        irreducible: &Polynomial,
        terms: usize,
        context: &Context,
    ) -> Result<Vec<LocalSolution>> {
        Frobenius::at_root(self, irreducible, terms, context)?.basis()
    }
}

/// An operator that is ready to be solved at a point.
pub(super) struct Frobenius<'a> {
    context: &'a Context,
    terms: usize,
    /// The field of the point, and the number of variables of its elements and the exponent.
    field: NumberField,
    variables: usize,
    form: LocalForm<Polynomial>,
    /// The factors of Q₀, in the order of the basis.
    pub(super) exponents: Vec<Factor>,
}

/// The n-th coefficient of each of r solutions has about n·r bits, or more.
fn check_size(order: usize, terms: usize, context: &Context) -> Result<()> {
    let bits = (terms as u128).saturating_pow(2).saturating_mul((order as u128).pow(2));
    Limit::Exponent.check(terms as u128, context.limits().exponent)?;
    Ok(Limit::Memory.check(bits / 8, context.limits().memory)?)
}

/// The factors of an indicial polynomial over Q: the linear ones by their roots, and then the others.
fn ordered_factors(indicial: &Polynomial, context: &Context) -> Result<Vec<Factor>> {
    let mut factors = indicial::factors(indicial, context)?;
    factors.arrange_by_key(|factor| {
        let root = indicial::root_of_linear(&factor.polynomial);
        (root.is_none(), root)
    });
    Ok(factors)
}

impl<'a> Frobenius<'a> {
    pub(super) fn new(operator: &Operator, point: &Point, terms: usize, context: &'a Context) -> Result<Self> {
        let operator = operator.in_one_parameter()?;
        check_size(operator.order(), terms, context)?;
        let field = NumberField::RATIONALS;
        let mut form = operator.local_form(point, context)?;
        if !form.is_regular(&field) {
            return Err(Error::Irregular);
        }
        let indicial = form.value(&field, form.layers[0].scalar(), &Polynomial::variable(1, EXPONENT))?;
        form.layers.retain(|layer| layer.lag < terms.max(1));
        Ok(Self { context, terms, field, variables: 1, form, exponents: ordered_factors(&indicial, context)? })
    }

    fn at_root(operator: &Operator, irreducible: &Polynomial, terms: usize, context: &'a Context) -> Result<Self> {
        let operator = operator.in_one_parameter()?;
        check_size(operator.order(), terms, context)?;
        let factors = indicial::factors(irreducible, context)?;
        let [Factor { polynomial: minimal, multiplicity: 1, .. }] = &factors[..] else {
            return Err(manin_algebra::Error::Mismatch("the polynomial of the point is not irreducible").into());
        };
        let column = operator.scheme_at(minimal, context)?;
        let (Some(indicial), Place::Roots { multiplicity, .. }) = (column.indicial, column.place) else {
            return Err(Error::Irregular);
        };
        let (over_q, rest) = split(&indicial, context)?;
        let mut exponents = ordered_factors(&over_q, context)?;
        exponents.extend((!rest.is_constant()).then_some(Factor {
            polynomial: rest,
            multiplicity: 1,
            is_irreducible: false,
        }));

        // The coefficient of xᵉ in p(α + x) is p⁽ᵉ⁾(α)/e!.
        let field = NumberField::RATIONALS.with_root(POINT, &minimal.embed(2, &[POINT]))?;
        let mut all = Vec::new();
        for (order, polynomial) in operator.coefficients.iter().enumerate() {
            let mut derivative = polynomial.embed(2, &[POINT]);
            for power in 0..=(multiplicity as usize + terms).min(polynomial.degree_in(0) as usize) {
                context.check()?;
                all.push(Term { place: (0, 0), power, order, coefficient: field.reduce(derivative.clone())? });
                derivative = derivative.derivative(POINT).scaled(&Rational::new(1.into(), (power + 1).into()));
            }
        }
        let form = LocalForm::new(&field, (operator.order(), 1), Origin::Zero, all);
        Ok(Self { context, terms, field, variables: 2, form, exponents })
    }

    fn basis(&self) -> Result<Vec<LocalSolution>> {
        let mut basis = Vec::new();
        for factor in &self.exponents {
            for logarithm in (0..factor.multiplicity as usize).rev() {
                basis.push(self.solution(&factor.polynomial, logarithm)?);
            }
        }
        Ok(basis)
    }

    /// The solution whose coordinate at a root of `minimal` and a power of the logarithm is 1.
    pub(super) fn solution(&self, minimal: &Polynomial, logarithm: usize) -> Result<LocalSolution> {
        self.context.stage("series");
        let field = self.field.with_root(EXPONENT, minimal)?;
        let lambda = field.reduce(Polynomial::variable(1, EXPONENT))?;
        let shifted = self.form.shifted(&field, &lambda, &field.whole(1))?;
        let one = Free { row: 0, offset: 0, logarithm };
        let terms = match shifted.solutions(&field, &[one], self.terms, Roots::Decidable, self.context) {
            // The polynomial splits over the field of the point, and its roots do not behave alike.
            Err(manin_algebra::Error::DivisionByZero) => return Err(Error::ExponentsUnknown),
            solutions => solutions?.swap_remove(0),
        };
        let zero = field.whole(0);
        let series = |k: usize| {
            terms.iter().map(|term| term[0].get(k).unwrap_or(&zero).widened(self.variables).into_owned()).collect()
        };
        let coefficients = (0..terms.iter().map(|term| term[0].len()).max().unwrap_or(0)).map(series).collect();
        let exponent = if lambda.is_constant() {
            Exponent::Rational(lambda.leading_coefficient())
        } else {
            Exponent::Algebraic(minimal.clone())
        };
        Ok(LocalSolution { exponent, logarithm, coefficients })
    }
}
