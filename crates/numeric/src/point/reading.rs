//! Numbers that are written with radicals.
//!
//! Each operation finds a polynomial that its result is a root of, and then tells by balls which root that is.

use manin_algebra::internal::{
    Atom, Function, NumberField, Outcome, Refusal, Scalars, Semantics, Table, check_no_equation,
};
use manin_algebra::{Context, Fault, Limit, Parser, Polynomial, Rational};
use num_traits::{Signed, ToPrimitive, Zero};

use super::Algebraic;
use crate::{Ball, Error, Gaussian, Result};

/// The greatest degree of the polynomial of any part. Finding it takes the cube of that.
const MAX_DEGREE: u64 = 64;

/// The number that a text stands for.
pub(super) fn read(text: &str, context: &Context) -> Result<Algebraic> {
    check_no_equation(text)?;
    let parser = Parser::new().with_variables(&["i", "I", "j"]).with_functions().with_limits(context.limits());
    Ok(parser.evaluate(text, |_| Radicals { context })?.value)
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Algebra(error) => error.into(),
            _ => manin_algebra::Error::Mismatch("this number is too hard to tell from its conjugates").into(),
        }
    }
}

pub(super) struct Radicals<'a> {
    pub(super) context: &'a Context,
}

impl Radicals<'_> {
    /// A polynomial in two variables at a and b. It is an eigenvalue of the multiplication by that polynomial, on the
    /// monomials modulo their minimal polynomials.
    pub(super) fn combine(&self, polynomial: &Polynomial, a: &Algebraic, b: &Algebraic) -> Result<Algebraic> {
        let [first, second] = [a, b].map(|number| number.minimal.degree_in(0));
        Limit::Degree.check((first * second).into(), MAX_DEGREE)?;
        let ring = NumberField::RATIONALS.with_root(0, &a.minimal)?.with_root(1, &b.minimal.embed(2, &[1]))?;
        let monomials: Vec<[u32; 2]> = (0..first).flat_map(|i| (0..second).map(move |j| [i, j])).collect();
        let mut matrix = Table(Vec::new());
        for monomial in &monomials {
            let image = ring.product(&Polynomial::monomial(monomial)?, polynomial)?;
            matrix.0.push(monomials.iter().map(|own| Polynomial::constant(0, &image.coefficient(own))).collect());
        }
        let coefficients = matrix.characteristic_polynomial(&NumberField::RATIONALS)?;
        let terms = coefficients.iter().zip(0..).map(|(c, power)| ([power], c.leading_coefficient()));
        Algebraic::select(&Polynomial::from_terms(1, terms)?, self.context, |precision| {
            let values = [a.ball(precision, self.context)?, b.ball(precision, self.context)?];
            Ok(Ball::of_polynomial(polynomial, &values, precision))
        })
    }

    /// The principal root of some order. A number on the negative axis has the argument π.
    fn root(&self, radicand: &Algebraic, order: u32) -> Result<Algebraic> {
        if radicand.stand_in.is_zero() || order == 1 {
            return Ok(radicand.clone());
        }
        Limit::Degree.check(u128::from(radicand.minimal.degree_in(0)) * u128::from(order), MAX_DEGREE)?;
        let polynomial = radicand.minimal.substitute(0, &Polynomial::monomial(&[order])?)?;
        Algebraic::select(&polynomial, self.context, |precision| {
            let ball = radicand.ball(precision, self.context)?;
            let logarithm = if radicand.is_real() && radicand.stand_in.re.is_negative() {
                (-ball).ln(precision).add(&Ball::pi(precision).mul(&Ball::i(), precision), precision)
            } else {
                ball.ln(precision)
            };
            Ok(logarithm.div(&i64::from(order).into(), precision).exp(precision))
        })
    }

    fn reciprocal(&self, number: &Algebraic) -> Outcome<Algebraic> {
        if number.stand_in.is_zero() { Err(Fault::DivisionByZero.into()) } else { Ok(number.reciprocal()) }
    }
}

impl Semantics for Radicals<'_> {
    type Value = Algebraic;

    fn atom(&self, atom: Atom) -> Outcome<Algebraic> {
        let number = match atom {
            Atom::Number(number) => number.into(),
            _ => Gaussian::new(Rational::zero(), Rational::from_integer(1.into())),
        };
        Ok(Algebraic::exact(&number)?)
    }

    fn negated(&self, value: Algebraic) -> Algebraic {
        value.times(-1)
    }

    fn sum(&self, mut terms: Vec<Algebraic>) -> Outcome<Algebraic> {
        let sum = Polynomial::variable(2, 0) + Polynomial::variable(2, 1);
        let last = terms.pop().ok_or(Fault::Empty)?;
        Ok(terms.iter().try_fold(last, |total, term| self.combine(&sum, &total, term))?)
    }

    fn product(&self, left: &Algebraic, right: &Algebraic) -> Outcome<Algebraic> {
        Ok(self.combine(&Polynomial::monomial(&[1, 1])?, left, right)?)
    }

    fn quotient(&self, dividend: &Algebraic, divisor: &Algebraic) -> Outcome<Algebraic> {
        self.product(dividend, &self.reciprocal(divisor)?)
    }

    fn power(&self, base: &Algebraic, exponent: &Algebraic) -> Outcome<Algebraic> {
        /// A higher power is refused: its digits are found and isolated in full.
        const MAX_POWER: u64 = 1 << 12;
        if !exponent.is_exact || !exponent.is_real() {
            return Err(Fault::RationalExponent.into());
        }
        let exponent = &exponent.stand_in.re;
        let [count, order] =
            [exponent.numer(), exponent.denom()].map(|part| part.magnitude().to_u32().unwrap_or(u32::MAX));
        Limit::Degree.check(count.into(), MAX_POWER)?;
        let power =
            self.combine(&Polynomial::monomial(&[count, 0])?, &self.root(base, order)?, &Algebraic::exact(&0.into())?)?;
        if exponent.is_negative() { self.reciprocal(&power) } else { Ok(power) }
    }

    fn call(&self, function: Function, argument: &Algebraic) -> Outcome<Algebraic> {
        match function {
            Function::Sqrt => Ok(self.root(argument, 2)?),
            _ => Err(Fault::NotAlgebraic(function.name().into()).into()),
        }
    }
}
