//! The mirror map, the Yukawa coupling and the instanton numbers.
//!
//! Where all exponents are equal, the first solutions are x^λ times f₀, f₀·log x + f₁ and
//! f₀·log²(x)/2 + f₁·log x + f₂. The ratio of the second to the first is log q, for the *mirror map*
//! q = x·exp(f₁/f₀). That of the third is log²(q)/2 + h, with h = f₂/f₀ − (f₁/f₀)²/2.

use manin_algebra::{self as algebra, BigInt, Context, Polynomial, Rational};
use num_traits::Zero;

use super::Point;
use super::series::Frobenius;
use crate::{Error, Operator, RationalOperator, Result};

/// The flat coordinate q at a point of maximally unipotent monodromy. Each series has the coefficients of
/// the powers 0, 1, … up to the degree that was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MirrorMap {
    /// q = x + … as a series in the local variable x.
    pub forward: Vec<Rational>,
    /// x as a series in q.
    pub inverse: Vec<Rational>,
}

/// What an operator of order 4 counts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instantons {
    /// The mirror map.
    pub mirror_map: MirrorMap,
    /// The Yukawa coupling K(q) = κ + Σ n_d·d³·qᵈ/(1 − qᵈ), as a series in q.
    pub coupling: Vec<Rational>,
    /// n₁, n₂, …
    pub numbers: Vec<Rational>,
}

impl Operator {
    /// The mirror map at a point, up to a degree.
    ///
    /// # Errors
    /// [`Error::Order`] below order 2, [`Error::NotMaximallyUnipotent`], and as [`Operator::local_basis`].
    pub fn mirror_map(&self, point: &Point, degree: usize, context: &Context) -> Result<MirrorMap> {
        if self.trimmed()?.order() < 2 {
            return Err(Error::Order { order: self.order(), needed: "2 or more" });
        }
        let series = Truncation { degree, context };
        let ratios = self.ratios(point, 1, &series)?;
        series.mirror_map(&series.flat_coordinate(&ratios[0])?)
    }

    /// The first `count` instanton numbers at a point, for the triple intersection number κ.
    ///
    /// # Errors
    /// [`Error::Order`] unless the order is 4, or is 3 with a constant solution as for a local threefold; [`Error::NotSelfDual`], and as [`Operator::mirror_map`].
    pub fn instantons(&self, point: &Point, kappa: &Rational, count: usize, context: &Context) -> Result<Instantons> {
        let operator = self.in_one_parameter()?;
        let is_local = operator.order() == 3 && operator.coefficients[0].is_zero();
        if operator.order() != 4 && !is_local {
            return Err(Error::Order { order: operator.order(), needed: "4, or 3 with a constant solution" });
        }
        let series = Truncation { degree: count, context };
        let ratios = operator.ratios(point, 2, &series)?;
        if !is_local && !operator.is_self_dual()? {
            return Err(Error::NotSelfDual);
        }
        let q = series.flat_coordinate(&ratios[0])?;
        let h = &ratios[1] - series.times(&ratios[0], &ratios[0])?.scaled(&Rational::new_raw(1.into(), 2.into()));

        // K = κ·(q·d/dq)² of the third ratio.
        let kappa = Polynomial::from_terms(0, [([], kappa.clone())])?.leading_coefficient();
        let scaled =
            |(h, d): (Rational, usize)| if d == 0 { kappa.clone() } else { h * &kappa * BigInt::from(d).pow(2) };
        let coupling: Vec<Rational> = series.in_powers_of(&q, h)?.into_iter().zip(0..).map(scaled).collect();
        // Its coefficient of qᵐ is Σ n_d·d³, over the divisors d of m.
        let mut rest = coupling.clone();
        for d in 1..=count {
            for multiple in (2 * d..=count).step_by(d) {
                rest[multiple] = &rest[multiple] - &rest[d];
            }
        }
        let numbers = (1..=count).map(|d| &rest[d] / BigInt::from(d).pow(3)).collect();
        Ok(Instantons { mirror_map: series.mirror_map(&q)?, coupling, numbers })
    }

    /// f₁/f₀ and so on, to the given index.
    fn ratios(&self, point: &Point, last: usize, series: &Truncation) -> Result<Vec<Polynomial>> {
        let frobenius = Frobenius::new(self, point, series.degree.saturating_add(1), series.context)?;
        let exponent = match &frobenius.exponents[..] {
            [only] if only.polynomial.degree_in(0) == 1 => &only.polynomial,
            _ => return Err(Error::NotMaximallyUnipotent),
        };
        let solution = frobenius.solution(exponent, last)?;
        let sum = |terms: &Vec<Polynomial>| {
            Polynomial::from_terms(1, terms.iter().zip(0..).map(|(c, n)| ([n], c.leading_coefficient())))
        };
        let f = solution.coefficients.iter().rev().map(sum).collect::<algebra::Result<Vec<_>>>()?;
        let inverse = series.reciprocal(&f[0])?;
        f[1..].iter().map(|own| series.times(own, &inverse)).collect()
    }

    /// The condition of Almkvist and Zudilin on D⁴ + a₃·D³ + a₂·D² + a₁·D + a₀:
    /// a₁ = a₂·a₃/2 − a₃³/8 + a₂′ − 3·a₃·a₃′/4 − a₃″/2.
    fn is_self_dual(&self) -> Result<bool> {
        let a = |k: usize| RationalOperator::function(0, self.coefficients[k].clone(), self.coefficients[4].clone());
        let number =
            |n: i32| RationalOperator::from(Self::new(0, vec![Polynomial::constant(1, &BigInt::from(n).into())]));
        let d = RationalOperator::derivation(0);
        let slope = |function: &RationalOperator| &d * function - (function * &d)?;
        let (a1, a2, a3) = (a(1)?, a(2)?, a(3)?);
        let terms = [
            number(-8) * &a1,
            number(4) * &a2 * &a3,
            number(-1) * &a3 * &a3 * &a3,
            number(8) * slope(&a2)?,
            number(-6) * &a3 * slope(&a3)?,
            number(-4) * slope(&slope(&a3)?)?,
        ];
        Ok(terms.into_iter().try_fold(number(0), |sum, term| term + sum)?.is_zero())
    }
}

/// Power series up to a degree.
struct Truncation<'a> {
    degree: usize,
    context: &'a Context,
}

impl Truncation<'_> {
    fn times(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.context.check()?;
        Ok((a * b)?.filter(|power| power[0] as usize <= self.degree))
    }

    /// 1/f for f = 1 + …, by Newton's iteration g ↦ g + g·(1 − f·g), which doubles the number of right terms.
    fn reciprocal(&self, f: &Polynomial) -> Result<Polynomial> {
        let mut g = Polynomial::one(1);
        for _ in 0..=self.degree.max(1).ilog2() {
            g += &self.times(&g, &(Polynomial::one(1) - self.times(f, &g)?))?;
        }
        Ok(g)
    }

    /// x·exp(g) for g = 0 + …, from n·eₙ = Σ k·gₖ·eₙ₋ₖ for e = exp(g).
    fn flat_coordinate(&self, g: &Polynomial) -> Result<Polynomial> {
        let slopes: Vec<Polynomial> =
            self.coefficients(&g.derivative(0)).iter().map(|c| Polynomial::constant(0, c)).collect();
        let mut e = vec![Polynomial::one(0)];
        for n in 1..self.degree {
            self.context.check()?;
            let sum = slopes.iter().zip(e.iter().rev()).map(|(a, b)| a * b).sum::<algebra::Result<Polynomial>>()?;
            e.push(sum.scaled(&Rational::new_raw(1.into(), n.into())));
        }
        Ok(Polynomial::from_terms(1, e.iter().zip(1..).map(|(c, n)| ([n], c.leading_coefficient())))?)
    }

    /// The cₖ with f = Σ cₖ·qᵏ. Since qᵏ = xᵏ + …, each is the lowest coefficient of what is left.
    fn in_powers_of(&self, q: &Polynomial, mut f: Polynomial) -> Result<Vec<Rational>> {
        let mut coefficients = Vec::new();
        let mut power = Polynomial::one(1);
        for k in 0..=self.degree as u32 {
            let c = f.coefficient(&[k]);
            f -= &power.scaled(&c);
            power = self.times(&power, q)?;
            coefficients.push(c);
        }
        Ok(coefficients)
    }

    fn mirror_map(&self, q: &Polynomial) -> Result<MirrorMap> {
        Ok(MirrorMap { forward: self.coefficients(q), inverse: self.in_powers_of(q, Polynomial::variable(1, 0))? })
    }

    fn coefficients(&self, f: &Polynomial) -> Vec<Rational> {
        let mut coefficients = vec![Rational::zero(); self.degree + 1];
        for (power, c) in f.terms().filter(|(power, _)| power[0] as usize <= self.degree) {
            coefficients[power[0] as usize] = c;
        }
        coefficients
    }
}
