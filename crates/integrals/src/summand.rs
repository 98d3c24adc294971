//! Integrands as they are read: sums of rational functions times powers, an exponential and logarithms.

use std::cell::Cell;

use manin_algebra::internal::{Atom, Function, Outcome, Semantics};
use manin_algebra::{Fault, Limit, Polynomial, Rational};

use crate::text::{Fractions, Product};

/// The most summands of different kinds. Each is an integral of its own.
const MAX_SUMMANDS: u64 = 1 << 10;

/// What multiplies a rational function.
#[derive(Clone, Debug, Default)]
pub(crate) struct Kind {
    /// Distinct radicands, as they were written, with exponents whose constant terms are from 0 up to 1. None is zero.
    pub(crate) powers: Vec<(Product, Polynomial)>,
    /// The argument of the exponential.
    pub(crate) exponential: Option<Product>,
    /// The arguments of the logarithms, each as often as its power.
    pub(crate) logarithms: Vec<Product>,
}

#[derive(Clone, Debug)]
pub(crate) struct Summand {
    pub(crate) rational: Product,
    pub(crate) kind: Kind,
}

/// Whether two lists have the same items as often.
fn are_alike<T>(left: &[T], right: &[T], is_same: impl Fn(&T, &T) -> bool) -> bool {
    let count = |list: &[T], item: &T| list.iter().filter(|other| is_same(item, other)).count();
    left.len() == right.len() && left.iter().all(|item| count(left, item) == count(right, item))
}

impl Product {
    fn is_same(&self, other: &Self) -> bool {
        self.head.parts == other.head.parts && are_alike(&self.powers, &other.powers, PartialEq::eq)
    }
}

impl Kind {
    pub(crate) fn is_rational(&self) -> bool {
        self.powers.is_empty() && self.exponential.is_none() && self.logarithms.is_empty()
    }

    fn is_same(&self, other: &Self) -> bool {
        are_alike(&self.powers, &other.powers, |(a, s), (b, r)| a.is_same(b) && (s - r).is_zero())
            && are_alike(self.exponential.as_slice(), other.exponential.as_slice(), Product::is_same)
            && are_alike(&self.logarithms, &other.logarithms, Product::is_same)
    }
}

impl From<Product> for Summand {
    fn from(rational: Product) -> Self {
        Self { rational, kind: Kind::default() }
    }
}

/// The arithmetic of sums whose summands are of distinct kinds.
pub(crate) struct Sums<'a> {
    pub(crate) fractions: Fractions<'a>,
    pub(crate) variables: usize,
    /// The variable that an exponent was refused for.
    pub(crate) in_exponent: &'a Cell<Option<usize>>,
}

fn constant(number: Rational) -> Product {
    Product::of(&Polynomial::constant(0, &number))
}

/// The only summand of a value, if it is a rational function.
fn rational(value: &[Summand]) -> Option<&Product> {
    let [only] = value else { return None };
    (only.kind.is_rational() && only.rational.number().is_some()).then_some(&only.rational)
}

impl Sums<'_> {
    /// Multiplies by a power. Its whole part joins the rational function.
    fn raise(&self, summand: &mut Summand, radicand: &Product, mut exponent: Polynomial) -> Outcome<()> {
        let powers = &mut summand.kind.powers;
        if let Some(place) = powers.iter().position(|(own, _)| own.is_same(radicand)) {
            exponent += &powers.remove(place).1;
        }
        let whole = exponent.coefficient(&vec![0; exponent.variables()]).floor();
        exponent -= &Polynomial::constant(0, &whole);
        if !radicand.is_same(&self.one()?.rational) && !exponent.is_zero() {
            powers.push((radicand.clone(), exponent));
        }
        summand.rational =
            self.fractions.product(&summand.rational, &self.fractions.power(radicand, &constant(whole))?)?;
        Ok(())
    }

    fn one(&self) -> Outcome<Summand> {
        Ok(self.fractions.atom(Atom::Number(Rational::from_integer(1.into())))?.into())
    }

    fn times(&self, left: &Summand, right: &Summand) -> Outcome<Summand> {
        let mut product =
            Summand { rational: self.fractions.product(&left.rational, &right.rational)?, kind: left.kind.clone() };
        for (radicand, exponent) in &right.kind.powers {
            self.raise(&mut product, radicand, exponent.clone())?;
        }
        if let Some(argument) = &right.kind.exponential {
            let sum = self.fractions.sum(product.kind.exponential.into_iter().chain([argument.clone()]).collect())?;
            product.kind.exponential = Some(sum).filter(|sum| sum.number().is_some_and(|number| !number.is_zero()));
        }
        product.kind.logarithms.extend_from_slice(&right.kind.logarithms);
        Limit::Degree.check(product.kind.logarithms.len() as u128, MAX_SUMMANDS)?;
        Ok(product)
    }

    /// The power of a value with one summand and no logarithm.
    fn raised(&self, base: &[Summand], exponent: &Polynomial) -> Outcome<Summand> {
        let fault = Fault::Operand(
            "only a product of rational functions, powers and exponentials can be a divisor, or have this power",
        );
        let ([Summand { rational, kind }], true) = (base, base.iter().all(|own| own.kind.logarithms.is_empty())) else {
            return Err(fault.into());
        };
        if rational.number().ok_or(Fault::Wedge)?.is_zero() {
            return Err(Fault::DivisionByZero.into());
        }
        let mut power = self.one()?;
        self.raise(&mut power, rational, exponent.clone())?;
        for (radicand, own) in &kind.powers {
            self.raise(&mut power, radicand, self.linear((own * exponent)?)?)?;
        }
        if let Some(argument) = &kind.exponential {
            power.kind.exponential = Some(self.fractions.product(argument, &Product::of(exponent))?);
        }
        Ok(power)
    }

    /// Refuses a polynomial that cannot be an exponent.
    fn linear(&self, exponent: Polynomial) -> Outcome<Polynomial> {
        self.in_exponent.set((0..self.variables).find(|&variable| exponent.degree_in(variable) > 0));
        let is_linear = exponent.monomials().all(|monomial| monomial.iter().sum::<u32>() <= 1);
        if is_linear && self.in_exponent.get().is_none() { Ok(exponent) } else { Err(Fault::LinearExponent.into()) }
    }
}

impl Semantics for Sums<'_> {
    type Value = Vec<Summand>;

    fn atom(&self, atom: Atom) -> Outcome<Self::Value> {
        Ok(vec![self.fractions.atom(atom)?.into()])
    }

    fn negated(&self, value: Self::Value) -> Self::Value {
        value
            .into_iter()
            .map(|summand| Summand { rational: self.fractions.negated(summand.rational), ..summand })
            .collect()
    }

    fn sum(&self, terms: Vec<Self::Value>) -> Outcome<Self::Value> {
        let mut groups: Vec<(Kind, Vec<Product>)> = Vec::new();
        for Summand { rational, kind } in terms.into_iter().flatten() {
            match groups.iter_mut().find(|(own, _)| own.is_same(&kind)) {
                Some((_, alike)) => alike.push(rational),
                None => groups.push((kind, vec![rational])),
            }
            Limit::Degree.check(groups.len() as u128, MAX_SUMMANDS)?;
        }
        groups.into_iter().map(|(kind, alike)| Ok(Summand { rational: self.fractions.sum(alike)?, kind })).collect()
    }

    fn product(&self, left: &Self::Value, right: &Self::Value) -> Outcome<Self::Value> {
        self.sum(
            left.iter()
                .map(|own| right.iter().map(|other| self.times(own, other)).collect())
                .collect::<Outcome<_>>()?,
        )
    }

    fn quotient(&self, dividend: &Self::Value, divisor: &Self::Value) -> Outcome<Self::Value> {
        self.product(dividend, &vec![self.raised(divisor, &-Polynomial::one(0))?])
    }

    fn power(&self, base: &Self::Value, exponent: &Self::Value) -> Outcome<Self::Value> {
        if self.is_form(base) && self.is_form(exponent) {
            return self.product(base, exponent);
        }
        let exponent = rational(exponent)
            .filter(|own| own.powers.iter().all(|(_, power)| *power > 0))
            .ok_or(Fault::LinearExponent)?;
        let exponent = self.linear(self.fractions.cleared(exponent, &[])?.into_fraction().0)?;
        if !exponent.is_constant() || !exponent.leading_coefficient().is_integer() {
            return Ok(vec![self.raised(base, &exponent)?]);
        }
        match &base[..] {
            [only] if only.kind.is_rational() => {
                Ok(vec![self.fractions.power(&only.rational, &Product::of(&exponent))?.into()])
            }
            _ => match self.fractions.ring.exponent(Some(&exponent))? {
                ..0 => Ok(vec![self.raised(base, &exponent)?]),
                count => (0..count).try_fold(vec![self.one()?], |power, _| self.product(&power, base)),
            },
        }
    }

    fn call(&self, function: Function, argument: &Self::Value) -> Outcome<Self::Value> {
        if function == Function::Sqrt {
            return Ok(vec![self.raised(argument, &Polynomial::constant(0, &Rational::new(1.into(), 2.into())))?]);
        }
        let argument =
            rational(argument).ok_or(Fault::Operand("the argument of exp or log must be a rational function"))?.clone();
        let mut value = self.one()?;
        match function {
            Function::Exp => value.kind.exponential = Some(argument),
            _ => value.kind.logarithms.push(argument),
        }
        Ok(vec![value])
    }

    fn is_form(&self, value: &Self::Value) -> bool {
        value.iter().any(|summand| self.fractions.is_form(&summand.rational))
    }
}
