//! Recurrences as people have them, and the series that they define.

use std::collections::BTreeMap;

use manin_algebra::{Context, Limit, Polynomial, Rational};
use manin_operator::{Operator, Point};
use num_traits::Zero;

use crate::series::past_roots;
use crate::{Error, Result, Series};

/// The greatest distance between two terms of a recurrence, and the greatest degree of a coefficient.
pub(crate) const MAX_SIZE: u64 = 1 << 12;

/// Σ cⱼ(n)·a(n − j) = Σ p(n)·bⁿ + fₙ, from some n on.
#[derive(Clone, Debug)]
pub(crate) struct Recurrence {
    /// c₀, c₁, …, of which the first is not zero.
    coefficients: Vec<Polynomial>,
    /// Each b with its p.
    powers: Vec<(Rational, Polynomial)>,
    /// The fₙ, which are zero from some n on.
    first_sides: Vec<Rational>,
    /// The first n. Before it, the terms are free.
    start: usize,
    /// It is not meant where this vanishes.
    divisor: Polynomial,
    /// Whether the terms before a(0) are zeros, and not unknown.
    is_padded: bool,
}

fn integer(number: i64) -> Rational {
    Rational::from_integer(number.into())
}

fn at(polynomial: &Polynomial, n: usize) -> Rational {
    polynomial.terms().map(|(monomial, own)| own * integer(n as i64).pow(monomial.iter().sum::<u32>() as i32)).sum()
}

/// p(n + `shift`).
pub(crate) fn moved(polynomial: &Polynomial, shift: i64) -> manin_algebra::Result<Polynomial> {
    polynomial.widened(1).substitute(0, &(Polynomial::variable(1, 0) + Polynomial::constant(1, &integer(shift))))
}

impl Recurrence {
    /// Σ c(n)·a(n + shift) + Σ p(n)·bⁿ = 0, for each n ≥ 0 at which a divisor is not zero.
    pub(crate) fn new(
        terms: &BTreeMap<i64, Polynomial>,
        powers: &[(Rational, Polynomial)],
        divisor: &Polynomial,
    ) -> Result<Self> {
        let (Some((&low, _)), Some((&high, _))) = (terms.first_key_value(), terms.last_key_value()) else {
            return Err(Error::Text("the terms of the sequence cancel in this recurrence".into()));
        };
        let degrees = terms.values().chain(powers.iter().map(|(_, own)| own)).map(|own| u64::from(own.degree_in(0)));
        Limit::Degree
            .check(degrees.chain([low.unsigned_abs(), high.unsigned_abs()]).max().unwrap_or(0).into(), MAX_SIZE)?;
        let coefficient = |shift: i64| terms.get(&shift).map_or(Ok(Polynomial::zero(1)), |own| moved(own, -high));
        let power = |(base, own): &(Rational, Polynomial)| {
            Ok((base.clone(), moved(own, -high)?.scaled(&-base.pow(-high as i32))))
        };
        Ok(Self {
            coefficients: (low..=high).rev().map(coefficient).collect::<manin_algebra::Result<_>>()?,
            powers: powers.iter().map(power).collect::<Result<_>>()?,
            first_sides: Vec::new(),
            start: high.max(0) as usize,
            divisor: moved(divisor, -high)?,
            is_padded: false,
        })
    }

    /// That of the series with L·y = `right`.
    pub(crate) fn of_operator(operator: &Operator, right: &Polynomial, context: &Context) -> Result<Self> {
        // L is t^rise times its recurrence, up to a factor that one of its terms shows.
        let terms = operator.coefficients.iter().zip(0..).flat_map(|(own, order): (_, i64)| {
            own.terms().map(move |(monomial, coefficient)| (i64::from(monomial[0]) - order, -order, coefficient))
        });
        let (rise, _, first) = terms.min().ok_or(manin_operator::Error::Zero)?;
        let layers = operator.recurrence(&Point::ZERO, context)?.terms;
        let scale = first / layers[0].1.leading_coefficient();
        let mut coefficients = vec![Polynomial::zero(1); layers.last().map_or(0, |(shift, _)| *shift as usize) + 1];
        for (shift, own) in layers {
            coefficients[shift as usize] = own.scaled(&scale);
        }
        if right.monomials().any(|monomial| i64::from(monomial[0]) < rise) {
            return Err(Error::Text("this equation has no solution that is a power series".into()));
        }
        let side = |power: i64| u32::try_from(power).map(|power| right.coefficient(&[power])).unwrap_or_default();
        let first_sides = (rise..=right.degree_in(0).into()).map(side).collect();
        Ok(Self {
            coefficients,
            powers: Vec::new(),
            first_sides,
            start: 0,
            divisor: Polynomial::one(1),
            is_padded: true,
        })
    }

    /// Σ p(n)·bⁿ + fₙ.
    fn right_side(&self, n: usize) -> Rational {
        let powers = self.powers.iter().map(|(base, own)| at(own, n) * base.pow(n as i32));
        powers.chain(self.first_sides.get(n).cloned()).sum()
    }

    /// The left side at n, as far as there are terms.
    fn left_side(&self, terms: &[Rational], n: usize) -> Rational {
        let term = |(lag, own): (usize, &Polynomial)| Some(at(own, n) * terms.get(n.checked_sub(lag)?)?);
        self.coefficients.iter().enumerate().filter_map(term).sum()
    }

    /// Whether the equation at n holds among terms from a(0) on.
    fn applies(&self, n: usize, is_check: bool) -> bool {
        let mut before = self.coefficients.iter().skip(n + 1);
        let is_known = self.is_padded || before.all(|own| !is_check && at(own, n).is_zero());
        n >= self.start && is_known && !at(&self.divisor, n).is_zero()
    }

    /// From this n on, each equation gives a term.
    fn regular_from(&self, context: &Context) -> Result<usize> {
        let first = self.start.max(if self.is_padded { 0 } else { self.coefficients.len() - 1 });
        Ok(first.max(past_roots(&self.coefficients[0], context)?).max(past_roots(&self.divisor, context)?))
    }

    /// At least so many terms, from some initial ones.
    pub(crate) fn terms(&self, initial: &[Rational], count: usize, context: &Context) -> Result<Vec<Rational>> {
        let regular = self.regular_from(context)?;
        let is_open = |n: &usize| !self.applies(*n, false) || at(&self.coefficients[0], *n).is_zero();
        if let Some(open) = (initial.len()..regular).rfind(is_open) {
            return Err(Error::TooFewTerms(open));
        }
        let mut terms = initial.to_vec();
        for n in 0..count.max(regular).max(initial.len()) {
            context.check()?;
            let missing = self.right_side(n) - self.left_side(&terms, n);
            if n == terms.len() {
                terms.push(missing / at(&self.coefficients[0], n));
            } else if self.applies(n, true) && !missing.is_zero() {
                return Err(Error::Inconsistent(n));
            }
        }
        Ok(terms)
    }

    /// The operator Σ tʲ·cⱼ(θ + j) takes the series to that of the left sides. They are the right sides from some n on, so
    /// their series is a fraction whose denominator is Π (1 − b·t)^(deg p + 1).
    pub(crate) fn series(&self, initial: &[Rational], context: &Context) -> Result<Series> {
        let (t, one) = (Polynomial::variable(1, 0), Polynomial::one(1));
        let mut in_theta = Vec::new();
        for (own, lag) in self.coefficients.iter().zip(0..) {
            for (monomial, coefficient) in moved(own, lag.into())?.terms() {
                in_theta.resize(in_theta.len().max(monomial[0] as usize + 1), Polynomial::zero(1));
                in_theta[monomial[0] as usize] += &t.pow(lag)?.scaled(&coefficient);
            }
        }
        let factor = |(base, own): &(Rational, Polynomial)| (&one - t.scaled(base)).pow(own.degree_in(0) + 1);
        let below = self.powers.iter().try_fold(one.clone(), |product, own| product * factor(own)?)?;
        let length = self.regular_from(context)? + below.degree_in(0) as usize;
        let terms = self.terms(initial, length, context)?;
        let sides = Polynomial::from_terms(1, (0..length).map(|n| ([n as u32], self.left_side(&terms, n))))?;
        let above = (sides * &below)?.filter(|monomial| (monomial[0] as usize) < length);
        let operator = Operator::from_theta(0, &in_theta)?;
        Series::with_right_side(&operator, [&above, &below], |count| self.terms(&terms, count, context), context)
    }
}
