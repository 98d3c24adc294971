//! Some integrands over the orthant that share their factors, and what becomes of them when a variable is fixed.

use std::collections::BTreeMap;

use manin_algebra::{Polynomial, Rational};
use manin_numeric::{Ball, Magnitude};
use num_traits::{ToPrimitive, Zero};

use super::envelope::Envelope;
use super::linear::{Constant, EPSILON, Linear, PARAMETERS, T, integer};
use super::tropical::{Fan, exponents, log_bound, twist};
use crate::Result;
use crate::integrand::{Coefficients, Cycles, Integrand, Level, Point, Term, narrowed, shifted};

/// An exponent is lowered by at most this. More would only add levels of forms.
const MAX_LOWERING: i64 = 6;

/// A factor F^−s. It is in the variables, t and ε, and has no monomial factor. Its envelope is that at t = 0.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub(crate) base: Polynomial,
    pub(crate) exponent: Linear,
    pub(crate) envelope: Envelope,
}

/// Points with coefficients in t and ε.
pub(super) type Combination = Vec<(Point, Polynomial)>;

/// Integrands whose factors each have a level, and an envelope.
#[derive(Clone, Debug)]
pub(super) struct Forms {
    pub(super) integrand: Integrand,
    pub(super) envelopes: Vec<Envelope>,
}

/// The same, with equal points added.
fn collected(terms: impl IntoIterator<Item = (Point, Polynomial)>) -> Combination {
    let mut sums: BTreeMap<Point, Polynomial> = BTreeMap::new();
    for (point, coefficient) in terms {
        *sums.entry(point).or_insert_with(|| Polynomial::zero(PARAMETERS)) += &coefficient;
    }
    sums.into_iter().filter(|(_, sum)| !sum.is_zero()).collect()
}

impl Forms {
    /// `twists` has ν and then s.
    fn assembled(
        twists: &[Linear],
        support: Combination,
        integrands: Vec<Combination>,
        envelopes: Vec<Envelope>,
    ) -> Self {
        let mut coefficients = Coefficients::new(vec![Polynomial::one(PARAMETERS)]);
        let lengths = integrands.iter().map(Vec::len).collect();
        let mut terms = |terms: Combination| -> Vec<Term> {
            terms.into_iter().map(|(point, own)| Term { point, coefficient: coefficients.place(own) }).collect()
        };
        let (support, forms) = (terms(support), terms(integrands.concat()));
        let place = |own: &Linear| (*own != Linear::default()).then(|| coefficients.place(own.polynomial(PARAMETERS)));
        let mut integrand = Integrand {
            variables: twists.len() - envelopes.len(),
            levels: vec![Level::Power; envelopes.len()],
            twists: twists.iter().map(place).collect(),
            support,
            forms,
            lengths,
            order: 0,
            cycles: Cycles::Orthant,
            coefficients: coefficients.list,
            divisor: 0,
        };
        integrand.order =
            integrand.forms.iter().map(|form| integrand.level(&form.point).unsigned_abs()).max().unwrap_or(0);
        Self { integrand, envelopes }
    }

    /// `numerator`·x^ν·Π F^−s·dx/x, times the polynomial in ε that is returned too. An s above 1 is lowered,
    /// since the forms below it may make a simpler basis.
    pub(super) fn new(numerator: &Polynomial, powers: &[Linear], factors: &[Factor]) -> Result<(Self, Polynomial)> {
        let origin = vec![0; powers.len()];
        let terms = |polynomial: &Polynomial, levels: &[i64]| -> Result<Combination> {
            let point = |exponents: Vec<i64>| -> manin_algebra::Result<Point> {
                exponents.into_iter().chain(levels.iter().copied()).map(narrowed).collect()
            };
            let terms = shifted(polynomial, &origin)?.into_iter();
            terms.map(|(exponents, own)| Ok((point(exponents)?, own))).collect()
        };
        let (mut twists, mut support, mut levels) = (powers.to_vec(), Vec::new(), Vec::new());
        let mut scale = Polynomial::one(PARAMETERS);
        for (index, Factor { base, exponent, .. }) in factors.iter().enumerate() {
            let level = exponent.constant.ceil().to_integer().to_i64().unwrap_or(i64::MAX).max(1) - 1;
            manin_algebra::Limit::Degree.check(level as u128, super::MAX_POLE)?;
            let level = level.min(MAX_LOWERING);
            scale = (scale * exponent.plus(-level).rising(level)?)?;
            twists.push(exponent.plus(-level));
            levels.push(level);
            support.extend(terms(base, &(0..factors.len()).map(|own| i64::from(own == index)).collect::<Vec<_>>())?);
        }
        let envelopes = factors.iter().map(|own| own.envelope.clone()).collect();
        Ok((Self::assembled(&twists, support, vec![terms(numerator, &levels)?], envelopes), scale))
    }

    fn twists(&self) -> Vec<Linear> {
        (0..self.integrand.size()).map(|at| twist(&self.integrand, at)).collect()
    }

    fn combination(&self, terms: &[Term]) -> Combination {
        terms
            .iter()
            .map(|term| (term.point.clone(), self.integrand.coefficients[term.coefficient as usize].clone()))
            .collect()
    }

    pub(super) fn integrands(&self) -> Vec<Combination> {
        let mut rest = &self.integrand.forms[..];
        self.integrand.lengths.iter().map(|&length| self.combination(rest.split_off(..length).unwrap_or(&[]))).collect()
    }

    /// The same factors with other integrands.
    pub(super) fn with_integrands(&self, integrands: Vec<Combination>) -> Self {
        Self::assembled(&self.twists(), self.combination(&self.integrand.support), integrands, self.envelopes.clone())
    }

    pub(super) fn holds(&self, parameter: usize) -> bool {
        self.integrand.coefficients.iter().any(|own| own.degree_in(parameter) > 0)
    }

    /// The values of t and ε for a lifting. An ε that does not occur is 0.
    pub(super) fn values(&self) -> Vec<Option<Rational>> {
        vec![None, (!self.holds(EPSILON)).then(Rational::zero)]
    }

    /// The same with a variable as t, and for each integrand the power of that which it has been divided by. The
    /// twist of the variable is left out, but for its ε, which stays as a coefficient that nothing has.
    pub(super) fn projected(&self, variable: usize) -> Result<(Self, Vec<i64>)> {
        let project = |terms: Combination, lowest: i64| -> Result<Combination> {
            let term = |(mut point, coefficient): (Point, Polynomial)| {
                let power = (i64::from(point.remove(variable)) - lowest) as u32;
                Ok((point, (coefficient * Polynomial::variable(PARAMETERS, T).pow(power)?)?))
            };
            Ok(collected(terms.into_iter().map(term).collect::<Result<Combination>>()?))
        };
        let integrands = self.integrands();
        let lowest: Vec<i64> = integrands
            .iter()
            .map(|own| own.iter().map(|(point, _)| point[variable].into()).min().unwrap_or(0))
            .collect();
        let integrands =
            integrands.into_iter().zip(&lowest).map(|(own, &lowest)| project(own, lowest)).collect::<Result<_>>()?;
        let mut twists = self.twists();
        let own = twists.remove(variable);
        let support = project(self.combination(&self.integrand.support), 0)?;
        let mut projected = Self::assembled(&twists, support, integrands, self.envelopes.clone());
        projected.integrand.coefficients.push(own.polynomial(PARAMETERS));
        projected.integrand.check_degree(T)?;
        Ok((projected, lowest))
    }

    /// Whether two have the same factors, so that their systems are about as costly.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|forms| (forms.twists(), forms.combination(&forms.integrand.support)));
        own == others
    }

    /// Each of some forms as an integrand, where t has a value.
    pub(super) fn of_basis(&self, basis: &[Point], t: &Rational, envelopes: Vec<Envelope>) -> Result<Self> {
        let at = |(point, own): (Point, Polynomial)| Ok((point, own.at(&[Some(t.clone())])?));
        let support =
            collected(self.combination(&self.integrand.support).into_iter().map(at).collect::<Result<Combination>>()?);
        let integrands = basis.iter().map(|point| vec![(point.clone(), Polynomial::one(PARAMETERS))]).collect();
        Ok(Self::assembled(&self.twists(), support, integrands, envelopes))
    }

    /// A bound on each integral, on a disc of ε. No coefficient holds t.
    pub(super) fn bounds(&self, fan: &Fan, radius: f64) -> Vec<Magnitude> {
        let of_term = |(point, coefficient): &(Point, Polynomial)| {
            let log = log_bound(&self.integrand, &self.envelopes, point, fan.rate(point, radius, |_| true), radius);
            Magnitude::from_log2(log) * super::circle::upper(coefficient, Magnitude::new(radius, 0))
        };
        self.integrands().iter().map(|terms| terms.iter().map(of_term).sum()).collect()
    }

    /// The value of each integrand, where no variable is left and each factor is a positive number.
    pub(super) fn numbers(&self, epsilon: &Rational, precision: u32) -> Result<Vec<Ball>> {
        let at = |polynomial: &Polynomial| Ok(polynomial.at(&[None, Some(epsilon.clone())])?.leading_coefficient());
        let mut bases = vec![Rational::zero(); self.envelopes.len()];
        for term in &self.integrand.support {
            bases[self.integrand.factor_of(term)] +=
                self.integrand.coefficients[term.coefficient as usize].leading_coefficient();
        }
        let origin = vec![0; bases.len()];
        let powers =
            bases.iter().zip(exponents(&self.integrand, &origin)).map(|(base, s)| Constant::Power(base.recip(), s));
        let common = powers.fold(Ball::one(), |product, own| product.mul(&own.at(epsilon, precision), precision));
        let of_term = |(point, coefficient): &(Point, Polynomial)| -> Result<Rational> {
            let below = bases.iter().zip(point).fold(integer(1), |product, (base, &level)| product * base.pow(level));
            at(&(coefficient * self.integrand.rising_factorials(point)?)?).map(|above: Rational| above / below)
        };
        let value = |terms: &Combination| {
            Ok(Ball::from_rational(&terms.iter().map(of_term).sum::<Result<Rational>>()?, precision)
                .mul(&common, precision))
        };
        self.integrands().iter().map(value).collect()
    }
}
