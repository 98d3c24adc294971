//! Linear differential operators with polynomial coefficients.

use std::convert::identity;
use std::ops::Neg;

use manin_algebra::{BigInt, Context, Polynomial, Rational, binary_operator};

use crate::{EngineError, Error, Result};

/// An operator Σ pₖ·Dᵏ, where D differentiates by one parameter.
///
/// As an equation it is given in *lowest terms*: the coefficients are integer polynomials with no
/// common factor, and the last has a positive leading term. The operator of the zero form is 1. Sums
/// and products are exact, and [`Operator::lowest_terms`] brings them back to that form.
///
/// Arithmetic fails if the parameters to differentiate by differ, or an exponent passes its limit. So it
/// gives a `Result`, which takes part in further arithmetic.
///
/// ```
/// use manin_operator::Operator;
///
/// let (a, b): (Operator, Operator) = ("D - t".parse()?, "D + t".parse()?);
/// assert_eq!((&a * &b - (&b * &a)?)?.to_string(), "2");
/// # Ok::<(), manin_operator::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operator {
    /// The index of the parameter.
    pub direction: usize,
    /// p₀, p₁, … up to the order.
    pub coefficients: Vec<Polynomial>,
}

impl Operator {
    /// The operator with these coefficients of 1, D, D², …
    pub fn new(direction: usize, mut coefficients: Vec<Polynomial>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        let mut operator = Self { direction, coefficients };
        let ring = operator.ring();
        for coefficient in operator.coefficients.iter_mut().filter(|coefficient| coefficient.variables() < ring) {
            *coefficient = coefficient.widened(ring).into_owned();
        }
        operator
    }

    /// The operator with these coefficients of 1, θ, θ², …, where θ = t·D.
    ///
    /// # Errors
    /// A limit on exponents.
    pub fn from_theta(direction: usize, coefficients: &[Polynomial]) -> Result<Self> {
        let t = Self::new(direction, Vec::new()).variable();
        let mut power = Self::new(direction, vec![Polynomial::one(0)]);
        let mut sum = Self::new(direction, Vec::new());
        for coefficient in coefficients {
            sum = (&sum + power.scaled(coefficient)?)?;
            power = power.differentiated().scaled(&t)?;
        }
        Ok(sum)
    }

    /// The order.
    pub fn order(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.coefficients.iter().all(Polynomial::is_zero)
    }

    /// The same equation in lowest terms.
    ///
    /// # Errors
    /// [`Error::Zero`], a limit or a cancellation.
    pub fn lowest_terms(&self, context: &Context) -> Result<Self> {
        let mut descending = self.trimmed()?.coefficients;
        descending.reverse();
        let mut coefficients = Polynomial::cancel(&descending, context)?;
        coefficients.reverse();
        Ok(Self::new(self.direction, coefficients))
    }

    /// Σ pₖ·f⁽ᵏ⁾, for a polynomial f.
    ///
    /// # Errors
    /// A limit on exponents.
    pub fn apply(&self, function: &Polynomial) -> Result<Polynomial> {
        let derivatives = std::iter::successors(Some(function.clone()), |f| Some(f.derivative(self.direction)));
        let terms = self.coefficients.iter().zip(derivatives).map(|(coefficient, derivative)| coefficient * derivative);
        Ok(terms.sum::<manin_algebra::Result<_>>()?)
    }

    /// The adjoint Σ (−D)ᵏ∘pₖ.
    #[must_use]
    pub fn adjoint(&self) -> Self {
        let mut adjoint = Self::new(self.direction, Vec::new());
        for coefficient in self.coefficients.iter().rev() {
            adjoint = (-adjoint.differentiated()).plus(&Self::new(self.direction, vec![coefficient.clone()]));
        }
        adjoint
    }

    /// The coefficients of 1, θ, θ², … of the same equation in θ = t·D, in lowest terms.
    ///
    /// # Errors
    /// A limit on exponents.
    pub fn in_theta(&self) -> std::result::Result<Vec<Polynomial>, EngineError> {
        Ok(self.theta_coefficients()?)
    }

    pub(crate) fn theta_coefficients(&self) -> manin_algebra::Result<Vec<Polynomial>> {
        let t = self.variable();
        let mut parts = vec![Vec::new(); self.coefficients.len()];
        // tᵏ·Dᵏ = θ·(θ − 1)···(θ − k + 1), whose coefficients are `falling`.
        let mut falling = vec![BigInt::from(1)];
        for (k, coefficient) in self.coefficients.iter().enumerate() {
            let raised = (coefficient * t.pow((self.order() - k) as u32)?)?;
            for (part, factor) in parts.iter_mut().zip(&falling) {
                part.push(raised.scaled(&Rational::from_integer(factor.clone())));
            }
            falling.insert(0, BigInt::ZERO);
            for j in 0..=k {
                falling[j] = &falling[j] - &falling[j + 1] * k;
            }
        }
        let sums: Vec<Polynomial> = parts.iter().map(|part| Polynomial::sum(t.variables(), part)).collect();
        let lowest = self.powers_of_t(&sums).min().unwrap_or(0);
        Ok(sums.iter().map(|sum| self.map_powers_of_t(sum, |power| power - lowest)).collect())
    }

    /// The equation in the variable u = tᵏ, if it is one in that. It undoes the substitution of tᵏ for t.
    ///
    /// # Errors
    /// [`Error::NoDescent`], [`Error::Zero`], a limit or a cancellation.
    pub fn descend(&self, k: u32, context: &Context) -> Result<Self> {
        let in_theta = self.lowest_terms(context)?.theta_coefficients()?;
        if k == 0 || self.powers_of_t(&in_theta).any(|power| power % k != 0) {
            return Err(Error::NoDescent(k));
        }
        // t·d/dt = k·u·d/du.
        let in_u = |(coefficient, order): (&Polynomial, u32)| {
            self.map_powers_of_t(coefficient, |power| power / k).scaled(&BigInt::from(k).pow(order).into())
        };
        Self::from_theta(self.direction, &in_theta.iter().zip(0..).map(in_u).collect::<Vec<_>>())?.lowest_terms(context)
    }

    fn powers_of_t<'a>(&self, polynomials: &'a [Polynomial]) -> impl Iterator<Item = u32> + use<'a> {
        let direction = self.direction;
        polynomials.iter().flat_map(Polynomial::monomials).map(move |m| m.get(direction).copied().unwrap_or(0))
    }

    fn map_powers_of_t(&self, polynomial: &Polynomial, map: impl Fn(u32) -> u32) -> Polynomial {
        polynomial.map_terms(polynomial.variables(), |monomial, numerator, image| {
            image.copy_from_slice(monomial);
            if let Some(power) = image.get_mut(self.direction) {
                *power = map(*power);
            }
            Some(numerator.clone())
        })
    }

    /// The number of parameters.
    pub(crate) fn ring(&self) -> usize {
        let least = self.direction.min(Polynomial::MAX_VARIABLES) + 1;
        self.coefficients.iter().map(Polynomial::variables).fold(least, usize::max)
    }

    /// t.
    pub(crate) fn variable(&self) -> Polynomial {
        Polynomial::variable(self.ring(), self.direction)
    }

    /// The operator with a last coefficient that is not zero, whatever was done to its fields.
    pub(crate) fn trimmed(&self) -> Result<Self> {
        if self.direction >= Polynomial::MAX_VARIABLES {
            return Err(manin_algebra::Error::Mismatch("the operator has no parameter with that index").into());
        }
        Some(Self::new(self.direction, self.coefficients.clone())).filter(|own| !own.is_zero()).ok_or(Error::Zero)
    }

    /// The same operator in a ring with its own parameter alone.
    #[doc(hidden)]
    pub fn in_one_parameter(&self) -> Result<Self> {
        let has_others = |p: &Polynomial| (0..p.variables()).any(|i| i != self.direction && p.degree_in(i) > 0);
        if self.coefficients.iter().any(has_others) {
            return Err(Error::OtherParameters);
        }
        let alone = Self::new(0, self.coefficients.iter().map(|p| p.select(&[self.direction])).collect());
        if alone.is_zero() { Err(Error::Zero) } else { Ok(alone) }
    }

    pub(crate) fn check_direction(&self, other: &Self) -> Result<()> {
        if self.direction == other.direction { Ok(()) } else { Err(Error::Directions) }
    }

    /// D∘self.
    pub(crate) fn differentiated(&self) -> Self {
        let derivatives = self.coefficients.iter().map(|p| p.derivative(self.direction)).collect();
        let raised = [Polynomial::zero(0)].into_iter().chain(self.coefficients.iter().cloned()).collect();
        Self::new(self.direction, derivatives).plus(&Self::new(self.direction, raised))
    }

    /// `factor`∘self.
    pub(crate) fn scaled(&self, factor: &Polynomial) -> Result<Self> {
        let products = self.coefficients.iter().map(|coefficient| coefficient * factor);
        Ok(Self::new(self.direction, products.collect::<manin_algebra::Result<_>>()?))
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let length = self.coefficients.len().max(other.coefficients.len());
        let sum = |k: usize| self.coefficients.get(k).into_iter().chain(other.coefficients.get(k)).sum();
        Self::new(self.direction, (0..length).map(sum).collect())
    }

    /// The numerator of self∘(N/q) over q^(order + 1).
    ///
    /// Dᵏ∘(N/q) = Nₖ/qᵏ⁺¹ with Nₖ₊₁ = q·D∘Nₖ − (k + 1)·q′·Nₖ, and Horner's rule brings the terms pₖ·Nₖ over
    /// one power of q.
    pub(crate) fn after(&self, numerator: &Self, q: &Polynomial) -> Result<Self> {
        self.check_direction(numerator)?;
        let slope = q.derivative(self.direction);
        let mut sum = Self::new(self.direction, Vec::new());
        let mut derivative = numerator.clone();
        for (k, coefficient) in self.coefficients.iter().enumerate() {
            if k > 0 {
                let correction = derivative.scaled(&slope.scaled(&-Rational::from_integer(k.into())))?;
                derivative = derivative.differentiated().scaled(q)?.plus(&correction);
            }
            sum = sum.scaled(q)?.plus(&derivative.scaled(coefficient)?);
        }
        Ok(sum)
    }
}

binary_operator!(
    Operator,
    Add,
    add,
    Result<Operator>,
    Error,
    |a, b| a.check_direction(b).map(|()| a.plus(b)),
    identity
);
binary_operator!(Operator, Sub, sub, Result<Operator>, Error, |a, b| a + -b, identity);
binary_operator!(Operator, Mul, mul, Result<Operator>, Error, |a, b| a.after(b, &Polynomial::one(0)), identity);

impl Neg for Operator {
    type Output = Self;

    fn neg(self) -> Self {
        Self { coefficients: self.coefficients.into_iter().map(Neg::neg).collect(), ..self }
    }
}

impl Neg for &Operator {
    type Output = Operator;

    fn neg(self) -> Operator {
        -self.clone()
    }
}
