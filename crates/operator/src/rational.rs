//! Operators whose coefficients are rational functions: the ring in which one can divide.

use std::convert::identity;
use std::ops::Neg;

use manin_algebra::{Context, Polynomial, Rational, binary_operator};

use crate::{Error, Operator, Result};

/// An operator (1/q)·Σ pₖ·Dᵏ. The denominator q is monic, and has no factor in common with all the pₖ.
///
/// ```
/// use manin_operator::{Context, RationalOperator};
///
/// let (l, m): (RationalOperator, RationalOperator) = ("D^2".parse()?, "t*D - 2".parse()?);
/// let division = l.right_division(&m, &Context::new())?;
/// assert_eq!(division.remainder.to_string(), "2/(t^2)");
/// assert_eq!((&division.quotient * &m + &division.remainder)?, l);
/// # Ok::<(), manin_operator::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalOperator {
    denominator: Polynomial,
    numerator: Operator,
}

/// L = `quotient`∘M + `remainder`, where the remainder is zero or has a lower order than M.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Division {
    /// The quotient.
    pub quotient: RationalOperator,
    /// The remainder.
    pub remainder: RationalOperator,
}

impl From<Operator> for RationalOperator {
    fn from(Operator { direction, coefficients }: Operator) -> Self {
        let numerator = Operator::new(direction, coefficients);
        Self { denominator: Polynomial::one(numerator.ring()), numerator }
    }
}

impl RationalOperator {
    /// (1/`denominator`)∘`numerator`.
    ///
    /// # Errors
    /// [`manin_algebra::Error::DivisionByZero`], or a limit.
    pub fn new(numerator: Operator, denominator: Polynomial) -> Result<Self> {
        let mut parts = [denominator].into_iter().chain(numerator.coefficients).collect::<Vec<_>>();
        if !parts[0].is_constant() || parts[0].is_zero() {
            parts = Polynomial::cancel(&parts, &Context::new())?;
        }
        let denominator = parts.remove(0);
        let scale = denominator.leading_coefficient().recip();
        let numerator = Operator::new(numerator.direction, parts.iter().map(|part| part.scaled(&scale)).collect());
        if numerator.is_zero() {
            return Ok(numerator.into());
        }
        let one = Polynomial::one(numerator.ring().max(denominator.variables()));
        Ok(Self { denominator: (denominator.monic() * &one)?, numerator: numerator.scaled(&one)? })
    }

    /// The multiplication by a fraction.
    ///
    /// # Errors
    /// As [`RationalOperator::new`].
    pub fn function(direction: usize, numerator: Polynomial, denominator: Polynomial) -> Result<Self> {
        Self::new(Operator::new(direction, vec![numerator]), denominator)
    }

    /// D.
    pub fn derivation(direction: usize) -> Self {
        Operator::new(direction, vec![Polynomial::zero(0), Polynomial::one(0)]).into()
    }

    /// Σ pₖ·Dᵏ, which has the same solutions.
    pub fn numerator(&self) -> &Operator {
        &self.numerator
    }

    /// q.
    pub fn denominator(&self) -> &Polynomial {
        &self.denominator
    }

    /// The order, which is 0 for zero too.
    pub fn order(&self) -> usize {
        self.numerator.order()
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// The same operator with numbers for some parameters other than its own.
    ///
    /// # Errors
    /// [`Error::Pole`], or a limit.
    pub fn at(&self, values: &[Option<Rational>]) -> Result<Self> {
        let direction = self.numerator.direction;
        let mut others = values.to_vec();
        others.get_mut(direction).map(Option::take);
        let denominator = Some(self.denominator.at(&others)?).filter(|q| !q.is_zero()).ok_or(Error::Pole)?;
        let coefficients =
            self.numerator.coefficients.iter().map(|p| p.at(&others)).collect::<manin_algebra::Result<_>>()?;
        Self::new(Operator::new(direction, coefficients), denominator)
    }

    /// The adjoint. That of (1/q)∘N is N*∘(1/q).
    ///
    /// # Errors
    /// A limit.
    pub fn adjoint(&self) -> Result<Self> {
        Self::from(self.numerator.adjoint()) * self.reciprocal_of(&self.denominator)?
    }

    /// Division on the right.
    ///
    /// # Errors
    /// [`Error::Zero`] for a zero divisor, [`Error::Directions`], a limit or a cancellation.
    pub fn right_division(&self, divisor: &Self, context: &Context) -> Result<Division> {
        self.numerator.check_direction(&divisor.numerator)?;
        let divisor_lead = divisor.numerator.coefficients.last().ok_or(Error::Zero)?;
        let mut quotient = Self::from(Operator::new(self.numerator.direction, Vec::new()));
        let mut remainder = self.clone();
        while let Some(lead) = remainder.numerator.coefficients.last()
            && let Some(excess) = remainder.order().checked_sub(divisor.order())
        {
            context.check()?;
            // The leading term of c·Dᵉ∘M is c times that of M, times Dᵉ.
            let mut coefficients = vec![Polynomial::zero(0); excess];
            coefficients.push((lead * &divisor.denominator)?);
            let term = Self::new(
                Operator::new(self.numerator.direction, coefficients),
                (divisor_lead * &remainder.denominator)?,
            )?;
            remainder = (&remainder - (&term * divisor)?)?;
            quotient = (&quotient + &term)?;
        }
        Ok(Division { quotient, remainder })
    }

    /// The operator that results from putting a rational function φ(t) for t. It kills y(φ(t)) when this
    /// one kills y(t).
    ///
    /// # Errors
    /// [`Error::Substitution`], a limit or a cancellation.
    pub fn substitute(&self, function: &Self, context: &Context) -> Result<Self> {
        let direction = self.numerator.direction;
        self.numerator.check_direction(&function.numerator)?;
        let ([above], below) = (&function.numerator.coefficients[..], &function.denominator) else {
            return Err(Error::Substitution);
        };
        // The derivation by φ is (1/φ′)·D.
        let slope = (above.derivative(direction) * below - (above * below.derivative(direction))?)?;
        if slope.is_zero() {
            return Err(Error::Substitution);
        }
        let derivation = (Self::function(direction, below.pow(2)?, slope)? * Self::derivation(direction))?;

        // Every polynomial is multiplied by one power of the denominator of φ, which cancels at the end.
        let parts = self.numerator.coefficients.iter().chain([&self.denominator]);
        let degree = parts.map(|part| part.degree_in(direction)).max().unwrap_or(0);
        let needed = u128::from(degree) * u128::from(above.degree_in(direction).max(below.degree_in(direction)));
        manin_algebra::Limit::Exponent.check(needed, context.limits().exponent)?;
        let compose = |polynomial: &Polynomial| homogenised(polynomial, direction, degree, (above, below), context);

        let mut sum = Self::from(Operator::new(direction, Vec::new()));
        let mut power = Self::function(direction, Polynomial::one(0), Polynomial::one(0))?;
        for coefficient in &self.numerator.coefficients {
            sum = (Self::function(direction, compose(coefficient)?, Polynomial::one(0))? * &power + &sum)?;
            power = (&derivation * &power)?;
        }
        self.reciprocal_of(&compose(&self.denominator)?)? * sum
    }

    /// The multiplication by 1/`polynomial`.
    fn reciprocal_of(&self, polynomial: &Polynomial) -> Result<Self> {
        Self::function(self.numerator.direction, Polynomial::one(0), polynomial.clone())
    }

    fn plus(&self, other: &Self) -> Result<Self> {
        if self.denominator == other.denominator {
            return Self::new((&self.numerator + &other.numerator)?, self.denominator.clone());
        }
        let numerator = self.numerator.scaled(&other.denominator)? + other.numerator.scaled(&self.denominator)?;
        Self::new(numerator?, (&self.denominator * &other.denominator)?)
    }

    fn after(&self, other: &Self) -> Result<Self> {
        let numerator = self.numerator.after(&other.numerator, &other.denominator)?;
        Self::new(numerator, (&self.denominator * other.denominator.pow(self.order() as u32 + 1)?)?)
    }
}

/// bᵈ·p(a/b), by Horner's rule, for a `degree` d that is at least that of p in its `variable`.
fn homogenised(
    p: &Polynomial,
    variable: usize,
    degree: u32,
    (a, b): (&Polynomial, &Polynomial),
    context: &Context,
) -> manin_algebra::Result<Polynomial> {
    let mut sum = Polynomial::zero(0);
    let mut power = degree;
    let mut power_of_b = Polynomial::one(0);
    for (next, coefficient) in p.coefficients_in(variable) {
        context.check()?;
        power_of_b = (power_of_b * b.pow(power - next)?)?;
        sum = (sum * a.pow(power - next)? + (coefficient * &power_of_b)?)?;
        power = next;
    }
    sum * a.pow(power)?
}

binary_operator!(RationalOperator, Add, add, Result<RationalOperator>, Error, |a, b| a.plus(b), identity);
binary_operator!(RationalOperator, Sub, sub, Result<RationalOperator>, Error, |a, b| a.plus(&-b), identity);
binary_operator!(RationalOperator, Mul, mul, Result<RationalOperator>, Error, |a, b| a.after(b), identity);

impl Neg for RationalOperator {
    type Output = Self;

    fn neg(self) -> Self {
        Self { numerator: -self.numerator, ..self }
    }
}

impl Neg for &RationalOperator {
    type Output = RationalOperator;

    fn neg(self) -> RationalOperator {
        -self.clone()
    }
}
