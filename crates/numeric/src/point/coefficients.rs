//! Polynomials whose coefficients are algebraic numbers.

use std::cell::RefCell;

use manin_algebra::internal::{Atom, Evaluated, Function, NumberField, Outcome, Ring, Semantics};
use manin_algebra::{Context, Fault, Parser, Polynomial, Rational, Symbols};
use num_traits::Zero;

use super::reading::Radicals;
use super::{Algebraic, Point};
use crate::{Ball, Gaussian, Result};

/// The names of √−1.
pub const IMAGINARY_UNITS: [&str; 2] = ["i", "I"];

/// A polynomial over Q whose last variables stand for some numbers.
#[derive(Clone, Debug)]
pub struct WithNumbers {
    /// The polynomial.
    pub polynomial: Polynomial,
    /// The numbers.
    pub numbers: Vec<Point>,
}

/// Reads a polynomial that may hold radicals. Its parameters take the `values`, and those that have none are √−1.
pub fn read(
    parser: &Parser,
    text: &str,
    values: &[Option<Point>],
    context: &Context,
) -> Result<Evaluated<WithNumbers>> {
    let unit = Point::from(Gaussian::new(Rational::zero(), Rational::from_integer(1.into())));
    let values = values.iter().map(|value| Algebraic::new(value.as_ref().unwrap_or(&unit), context));
    let (values, numbers) = (values.collect::<Result<Vec<_>>>()?, RefCell::new(Vec::new()));
    let semantics = |symbols: &Symbols| Coefficients {
        variables: symbols.variables.len(),
        values: &values,
        numbers: &numbers,
        ring: Ring::new(symbols, context.limits()),
        radicals: Radicals { context },
    };
    let Evaluated { value, symbols, remarks } = parser.evaluate(text, semantics)?;
    let numbers = numbers.into_inner().iter().map(|own| own.to_point(context)).collect::<Result<Vec<_>>>()?;
    let all: Vec<usize> = (0..symbols.variables.len() + numbers.len()).collect();
    let polynomial = value.widened(all.len()).select(&all);
    Ok(Evaluated { value: WithNumbers { polynomial, numbers }, symbols, remarks })
}

/// Each irrational number that is met gets a variable of its own.
struct Coefficients<'a> {
    variables: usize,
    values: &'a [Algebraic],
    numbers: &'a RefCell<Vec<Algebraic>>,
    ring: Ring<'a>,
    radicals: Radicals<'a>,
}

impl Coefficients<'_> {
    fn polynomial(&self, number: Algebraic) -> Outcome<Polynomial> {
        if number.is_exact && number.is_real() {
            return Ok(Polynomial::constant(self.variables, &number.stand_in.re));
        }
        let mut numbers = self.numbers.borrow_mut();
        let known = numbers.iter().position(|own| own.is_at(&number, self.radicals.context) == Ok(true));
        let index = self.variables + known.unwrap_or(numbers.len());
        manin_algebra::Limit::Variables.check(index as u128 + 1, Polynomial::MAX_VARIABLES as u64)?;
        numbers.extend(known.is_none().then_some(number));
        Ok(Polynomial::variable(index + 1, index))
    }

    fn is_number(&self, value: &Polynomial) -> bool {
        (0..self.variables).all(|variable| value.degree_in(variable) == 0)
    }

    /// The number that a value is, or the `fault` if it holds a variable.
    fn number(&self, value: &Polynomial, fault: Fault) -> Outcome<Algebraic> {
        if !self.is_number(value) {
            return Err(fault.into());
        }
        let mut terms = vec![Algebraic::exact(&0.into())?];
        for (monomial, coefficient) in value.terms() {
            let mut term = Algebraic::exact(&coefficient.into())?;
            let powers = monomial.iter().skip(self.variables);
            for (number, &power) in self.numbers.borrow().iter().zip(powers).filter(|(_, power)| **power > 0) {
                let power = self.radicals.power(number, &Algebraic::exact(&i64::from(power).into())?)?;
                term = self.radicals.product(&term, &power)?;
            }
            terms.push(term);
        }
        self.radicals.sum(terms)
    }
}

impl Semantics for Coefficients<'_> {
    type Value = Polynomial;

    fn atom(&self, atom: Atom) -> Outcome<Polynomial> {
        match atom {
            Atom::Number(number) => Ok(Polynomial::constant(self.variables, &number)),
            Atom::Symbol(index) if index < self.variables => Ok(Polynomial::variable(self.variables, index)),
            Atom::Symbol(index) => {
                self.polynomial(self.values.get(index - self.variables).ok_or(Fault::Empty)?.clone())
            }
            _ => Err(Fault::Unexpected("differential".into()).into()),
        }
    }

    fn negated(&self, value: Polynomial) -> Polynomial {
        -value
    }

    fn sum(&self, terms: Vec<Polynomial>) -> Outcome<Polynomial> {
        Ok(Polynomial::sum(self.variables + self.numbers.borrow().len(), &terms))
    }

    fn product(&self, left: &Polynomial, right: &Polynomial) -> Outcome<Polynomial> {
        self.ring.times(left, right)
    }

    fn quotient(&self, dividend: &Polynomial, divisor: &Polynomial) -> Outcome<Polynomial> {
        if divisor.is_constant() && !divisor.is_zero() {
            return Ok(dividend.scaled(&divisor.leading_coefficient().recip()));
        }
        let reciprocal =
            self.radicals.quotient(&Algebraic::exact(&1.into())?, &self.number(divisor, Fault::Divisor)?)?;
        self.product(dividend, &self.polynomial(reciprocal)?)
    }

    fn power(&self, base: &Polynomial, exponent: &Polynomial) -> Outcome<Polynomial> {
        let count = self.ring.exponent(Some(exponent));
        if self.is_number(base) && !(base.is_constant() && matches!(count, Ok(0..))) {
            let [base, exponent] = [base, exponent].map(|value| self.number(value, Fault::Exponent));
            return self.polynomial(self.radicals.power(&base?, &exponent?)?);
        }
        self.ring.pow(base, u32::try_from(count?).map_err(|_| Fault::Exponent)?)
    }

    fn call(&self, function: Function, argument: &Polynomial) -> Outcome<Polynomial> {
        let argument = self.number(argument, Fault::Function(function.name().into()))?;
        self.polynomial(self.radicals.call(function, &argument)?)
    }
}

/// A number field Q(θ) inside the complex numbers. In its polynomials θ is the variable at `place`.
#[derive(Clone, Debug)]
pub struct Field {
    /// The arithmetic.
    pub scalars: NumberField,
    /// The minimal polynomial of θ.
    pub minimal: Polynomial,
    generator: Algebraic,
}

impl Field {
    fn new(generator: Algebraic, place: usize) -> Result<Self> {
        let minimal = generator.minimal.embed(place + 1, &[place]);
        Ok(Self { scalars: NumberField::RATIONALS.with_root(place, &minimal)?, minimal, generator })
    }

    /// The field that some numbers generate, and a polynomial over it. The numbers are its variables from `place` on,
    /// and θ takes the first of those.
    pub fn of(given: &WithNumbers, place: usize, context: &Context) -> Result<(Self, Polynomial)> {
        let width = place + given.numbers.len() + 1;
        // The first number moves out of the way of θ, as do the others.
        let places: Vec<usize> = (0..width - 1).map(|index| index + usize::from(index >= place)).collect();
        let mut polynomial = given.polynomial.embed(width, &places[..given.polynomial.variables()]);
        let mut field = Self::new(Algebraic::exact(&0.into())?, place)?;
        for (variable, number) in (place + 1..).zip(&given.numbers) {
            if polynomial.degree_in(variable) > 0 {
                let (larger, [old, new]) = field.adjoin(&Algebraic::new(number, context)?, place, context)?;
                polynomial = larger.scalars.reduce(polynomial.substitute(place, &old)?.substitute(variable, &new)?)?;
                field = larger;
            }
        }
        Ok((field, polynomial.widened(width).select(&(0..=place).collect::<Vec<_>>())))
    }

    /// The field of θ and α, with those two as its elements. It is generated by θ′ = θ + k·α if α is the only common
    /// root z of its own polynomial and of m(θ′ − k·z). That fails for finitely many k.
    fn adjoin(&self, number: &Algebraic, place: usize, context: &Context) -> Result<(Self, [Polynomial; 2])> {
        let [theta, z] = [place, place + 1].map(|index| Polynomial::variable(place + 2, index));
        let mut factor = Rational::zero();
        loop {
            factor += Rational::from_integer(1.into());
            let sum = Polynomial::variable(2, 0) + Polynomial::variable(2, 1).scaled(&factor);
            let larger = Self::new(Radicals { context }.combine(&sum, &self.generator, number)?, place)?;
            let old = &theta - &z.scaled(&factor);
            let own = number.minimal.embed(place + 2, &[place + 1]);
            let common = larger.gcd(own, self.minimal.substitute(place, &old)?, place + 1)?;
            if common.degree_in(place + 1) == 1 {
                let new = NumberField::with_root(&larger.scalars, place + 1, &common)?.reduce(z)?;
                return Ok((larger, [old.substitute(place + 1, &new)?, new]));
            }
        }
    }

    /// A greatest common divisor of two polynomials in one other variable, by Euclid's algorithm.
    pub fn gcd(&self, first: Polynomial, second: Polynomial, variable: usize) -> Result<Polynomial> {
        let (mut larger, mut smaller) = (self.scalars.reduce(first)?, self.scalars.reduce(second)?);
        while smaller.degree_in(variable) > 0 {
            let rest = self.scalars.with_root(variable, &smaller)?.reduce(larger)?;
            (larger, smaller) = (smaller, rest);
        }
        Ok(if smaller.is_zero() { larger } else { smaller })
    }

    /// θ.
    pub fn point(&self, context: &Context) -> Result<Point> {
        self.generator.to_point(context)
    }

    /// A ball that holds θ.
    pub fn generator(&self, precision: u32, context: &Context) -> Result<Ball> {
        self.generator.ball(precision, context)
    }
}
