//! The series that is a root of a polynomial P(y, t).

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{ModPoly, on_line};
use manin_algebra::{Context, Polynomial, Rational};
use manin_operator::Operator;
use manin_operator::internal::ModOperator;

use crate::{Error, Result, Series};

/// The places of the unknown and of the variable.
const Y: usize = 0;
const T: usize = 1;

impl Series {
    /// The root of a polynomial in the unknown and then the variable. The initial terms must tell it from the others.
    ///
    /// # Errors
    /// [`Error::TooFewTerms`], [`Error::Inconsistent`]; [`Error::Text`] if the unknown does not occur, or a third name
    /// does; a limit or a cancellation.
    pub fn algebraic(polynomial: &Polynomial, initial: &[Rational], context: &Context) -> Result<Self> {
        if polynomial.degree_in(Y) == 0 || (2..polynomial.variables()).any(|other| polynomial.degree_in(other) > 0) {
            return Err(Error::Text("an algebraic equation holds the unknown series, and one variable".into()));
        }
        let polynomial = polynomial.select(&[Y, T]);
        let simple = polynomial.exact_quotient(&polynomial.gcd(&polynomial.derivative(Y), context)?)?.ok_or(Unlucky)?;
        // A wrong start is told before the operator is sought.
        first_terms(&simple, initial, 0, context)?;
        let terms = |count: usize| first_terms(&simple, initial, count, context);
        Self::with_terms(&operator_of_roots(&simple, context)?, terms, context)?.shortened()
    }
}

/// The least operator of all the roots. The powers of y below the degree have a connection, since y′ = −P_t/P_y.
fn operator_of_roots(polynomial: &Polynomial, context: &Context) -> Result<Operator> {
    let (degree, slope) = (polynomial.degree_in(Y) as usize, polynomial.derivative(T));
    context.limits().check_residues(&[degree, degree, degree, polynomial.degree_in(T) as usize + 1])?;
    Ok(Operator::lift(context, "operator of the roots", polynomial, |draw| {
        let field = draw.field();
        let fractions = on_line(draw, |t, _| {
            let (there, y) = (polynomial.along_axis(field, Y, &[0, t])?, ModPoly::variable(field));
            if there.degree() < degree {
                return Err(Unlucky);
            }
            let mut image =
                &(&slope.along_axis(field, Y, &[0, t])? * &there.derivative().inverse_modulo(&there)?) % &there;
            let mut matrix = vec![0; degree];
            for power in 1..degree as u32 {
                matrix.extend((0..degree).map(|column| field.mul(field.neg(power), image.coefficient(column))));
                image = &(&image * &y) % &there;
            }
            let root = &y % &there;
            Ok(vec![matrix, (0..degree).map(|column| root.coefficient(column)).collect()])
        })?;
        ModOperator::of_connection(context, draw, fractions.try_into().map_err(|_| Unlucky)?)
    })?)
}

/// At least so many terms, and as many as tell the root from the others.
///
/// With y = a + t·z, the polynomial in z is divided by its power of t. The next term is a root of what is left at t = 0.
/// Once that is linear it stays so, and each term uses up one power of t.
fn first_terms(
    polynomial: &Polynomial,
    initial: &[Rational],
    count: usize,
    context: &Context,
) -> Result<Vec<Rational>> {
    let step = (Polynomial::variable(2, Y) * Polynomial::variable(2, T))?;
    let (mut rest, mut terms) = (polynomial.clone(), Vec::new());
    loop {
        context.check()?;
        let (index, lowest) = (terms.len(), rest.monomials().map(|monomial| monomial[T]).min().unwrap_or(0));
        rest = rest.exact_quotient(&Polynomial::variable(2, T).pow(lowest)?)?.ok_or(Unlucky)?;
        let first = rest.filter(|monomial| monomial[T] == 0).monic();
        let (degree, wanted) = (first.degree_in(Y), count.max(initial.len()));
        if degree == 1 && index >= wanted {
            return Ok(terms);
        } else if degree == 1 {
            rest = rest.filter(|monomial| monomial[T] as usize <= wanted - index);
        } else if degree == 0 {
            return Err(Error::Text("no root of the equation is a power series that starts so".into()));
        }
        let only = -first.coefficient(&[degree - 1, 0]) / Rational::from_integer(degree.into());
        let term = initial.get(index).cloned().unwrap_or(only);
        let factor = Polynomial::variable(2, Y) - Polynomial::constant(2, &term);
        if index >= initial.len() && factor.pow(degree)? != first {
            return Err(Error::TooFewTerms(index));
        } else if first.exact_quotient(&factor)?.is_none() {
            return Err(Error::Inconsistent(index));
        }
        rest = rest.substitute(Y, &(&step + Polynomial::constant(2, &term)))?;
        terms.push(term);
    }
}
