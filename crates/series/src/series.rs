//! A series as an operator with the terms that fix it.

use manin_algebra::internal::{gcd, lcm, ratio};
use manin_algebra::{self as algebra, BigInt, Context, Limit, Polynomial, PrimeField, Rational};
use manin_numeric::internal::{far_term, irreducible_factors};
use manin_operator::internal::{ModOperator, least_factor, shortest};
use manin_operator::{Operator, Point, RationalOperator};
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::{Error, Result};

/// The greatest index of a term that a recurrence may leave open. All before it are worked out.
const MAX_OPEN: u64 = 1 << 16;

/// A power series Σ aₙ·tⁿ with rational coefficients, which a linear differential operator kills.
#[derive(Clone, Debug)]
pub struct Series {
    operator: Operator,
    /// The cⱼ(n) of Σ cⱼ(n)·aₙ₋ⱼ = 0, lowest power first. That holds for all n, with zeros before a₀.
    layers: Vec<Vec<BigInt>>,
    first: Vec<Rational>,
    spare_terms: Option<usize>,
    variable: String,
    pub(crate) context: Context,
}

/// The value at n of a polynomial, lowest power first.
fn value(polynomial: &[BigInt], n: usize) -> BigInt {
    polynomial.iter().rfold(BigInt::ZERO, |sum, coefficient| sum * n + coefficient)
}

/// One more than the greatest natural root of a polynomial, or else 0.
pub(crate) fn past_roots(polynomial: &Polynomial, context: &Context) -> Result<usize> {
    let mut count = 0;
    for (factor, _) in irreducible_factors(polynomial, context)? {
        let root = -factor.coefficient(&[0]) / factor.leading_coefficient();
        if factor.degree_in(0) == 1 && root.is_integer() && !root.is_negative() {
            Limit::Degree.check(root.to_u128().unwrap_or(u128::MAX), MAX_OPEN)?;
            count = count.max(root.to_usize().unwrap_or(0) + 1);
        }
    }
    Ok(count)
}

/// Some numbers modulo a prime.
pub(crate) fn residues(numbers: &[Rational], field: PrimeField) -> algebra::Result<Vec<u32>> {
    numbers.iter().map(|number| field.rational(number).ok_or(algebra::Error::Unlucky)).collect()
}

impl Series {
    /// The solution of an operator that starts with some terms. They must reach the last term that it leaves open.
    /// The operator that is kept is the least that is found for this solution.
    ///
    /// # Errors
    /// [`Error::TooFewTerms`], [`Error::Inconsistent`]; [`Error::Operator`]; a limit or a cancellation.
    pub fn new(operator: &Operator, initial: &[Rational], context: &Context) -> Result<Self> {
        Self::with_operator(operator, initial, context)?.shortened()
    }

    /// The same with that very operator, in lowest terms.
    ///
    /// # Errors
    /// As [`Series::new`].
    pub fn with_operator(operator: &Operator, initial: &[Rational], context: &Context) -> Result<Self> {
        let given = |count: usize| {
            if initial.len() < count { Err(Error::TooFewTerms(count - 1)) } else { Ok(initial.to_vec()) }
        };
        Self::with_terms(operator, given, context)
    }

    /// `terms` gives at least so many as the operator leaves open. All that it gives are checked.
    pub(crate) fn with_terms(
        operator: &Operator,
        terms: impl FnOnce(usize) -> Result<Vec<Rational>>,
        context: &Context,
    ) -> Result<Self> {
        let operator = operator.in_one_parameter()?.lowest_terms(context)?;
        let recurrence = operator.recurrence(&Point::ZERO, context)?.terms;
        let mut layers = vec![Vec::new(); recurrence.last().map_or(0, |(shift, _)| *shift as usize) + 1];
        for (shift, polynomial) in &recurrence {
            let coefficient = |power: u32| polynomial.coefficient(&[power]).to_integer();
            layers[*shift as usize] = (0..=polynomial.degree_in(0)).map(coefficient).collect();
        }
        let open = past_roots(&recurrence[0].1, context)?;
        let first = terms(open)?;
        let mut series =
            Self { operator, layers, first, spare_terms: None, variable: "t".into(), context: context.clone() };
        for n in 0..series.first.len() {
            context.check()?;
            let (numerators, _) = series.window(&series.first[..=n], series.layers.len());
            if !series
                .layers
                .iter()
                .zip(&numerators)
                .map(|(layer, own)| value(layer, n) * own)
                .sum::<BigInt>()
                .is_zero()
            {
                return Err(Error::Inconsistent(n));
            }
        }
        series.first.truncate(open);
        Ok(series)
    }

    /// The solution of L·y = `above`/`below`. If that is R, then R·D − R′ kills the right side.
    pub(crate) fn with_right_side(
        operator: &Operator,
        [above, below]: [&Polynomial; 2],
        terms: impl FnOnce(usize) -> Result<Vec<Rational>>,
        context: &Context,
    ) -> Result<Self> {
        if above.is_zero() {
            return Self::with_terms(operator, terms, context)?.shortened();
        }
        let slope = (above.derivative(0) * below)? - (above * below.derivative(0))?;
        let killer = Operator::new(0, vec![-slope, (above * below)?]);
        Self::with_terms(&(killer * operator)?, terms, context)?.shortened()
    }

    /// The same series, with a right factor of its operator if one is found to kill it.
    pub(crate) fn shortened(self) -> Result<Self> {
        let context = &self.context;
        let direct = |field: PrimeField, count: usize| match self.terms(count) {
            Ok(terms) => residues(&terms, field),
            Err(Error::Algebra(error)) => Err(error),
            Err(_) => Err(algebra::Error::Unlucky),
        };
        let least = context.first_lucky(|draw| {
            let field = draw.field();
            least_factor(ModOperator::of(&self.operator, field)?, |count| direct(field, count), draw, context)
        })?;
        if least.order() == self.operator.order() {
            return Ok(self);
        }
        let question = format_args!("of order {} for {} and {:?}", least.order(), self.operator, self.first);
        let operator = Operator::lift(context, "shorter operator", &question, |draw| {
            let field = draw.field();
            shortest(&ModOperator::of(&self.operator, field)?, &least, |count| direct(field, count), draw, context)
        })?;
        Self::with_terms(&operator, |count| self.terms(count), context)
    }

    /// The series of Σ aₙ·t^(n/`stride`) over the multiples n of that.
    pub(crate) fn section(&self, stride: u32) -> Result<Self> {
        let operator = self
            .operator
            .descend(stride, &self.context)
            .or_else(|_| self.operator.of_sections(stride, &self.context))?;
        let stride = stride as usize;
        let terms = |count: usize| Ok(self.terms(count * stride)?.into_iter().step_by(stride).collect());
        Self::with_terms(&operator, terms, &self.context)?.shortened()
    }

    /// Marks it as a guess, which so many terms have confirmed that it was not made from.
    #[must_use]
    pub fn as_guess(self, spare_terms: usize) -> Self {
        Self { spare_terms: Some(spare_terms), ..self }
    }

    /// Gives its variable another name than t.
    #[must_use]
    pub fn with_variable(self, name: &str) -> Self {
        Self { variable: name.to_owned(), ..self }
    }

    /// The operator, in lowest terms and in one parameter.
    pub fn operator(&self) -> &Operator {
        &self.operator
    }

    /// The name of its variable.
    pub fn variable(&self) -> &str {
        &self.variable
    }

    /// The terms up to the last that the operator leaves open.
    pub fn initial(&self) -> &[Rational] {
        &self.first
    }

    /// For a guess, how many terms were left over as a check. All that is found from a guess is a guess.
    pub fn spare_terms(&self) -> Option<usize> {
        self.spare_terms
    }

    /// So many of the last of some terms, the latest first, over one denominator.
    fn window(&self, terms: &[Rational], count: usize) -> (Vec<BigInt>, BigInt) {
        let last = || terms.iter().rev().take(count);
        let below = last().fold(BigInt::one(), |below, term| lcm(&below, term.denom()));
        let mut numerators: Vec<BigInt> = last().map(|term| term.numer() * (&below / term.denom())).collect();
        numerators.resize(count, BigInt::ZERO);
        (numerators, below)
    }

    /// About how many bits the n-th term has at most.
    fn bits(&self, n: usize) -> u128 {
        n as u128 * u128::from(self.layers.iter().map(|layer| value(layer, n).bits()).max().unwrap_or(0))
    }

    /// The first terms.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn terms(&self, count: usize) -> Result<Vec<Rational>> {
        let limits = self.context.limits();
        Limit::Terms.check(count as u128, limits.terms)?;
        let mut terms: Vec<Rational> = self.first.iter().take(count).cloned().collect();
        let (mut window, mut below) = self.window(&terms, self.layers.len() - 1);
        let mut bytes = 0;
        for n in terms.len()..count {
            self.context.check()?;
            let sum: BigInt = self.layers[1..].iter().zip(&window).map(|(layer, own)| value(layer, n) * own).sum();
            let lead = -value(&self.layers[0], n);
            let common = gcd(&(&sum % &lead), &lead) * lead.signum();
            let (above, factor) = (sum / &common, lead / common);
            if !factor.is_one() {
                for number in window.iter_mut().chain([&mut below]) {
                    *number *= &factor;
                }
            }
            bytes += u128::from(above.bits() + below.bits()) / 8;
            Limit::Memory.check(bytes, limits.memory)?;
            terms.push(ratio(&above, &below));
            window.insert(0, above);
            window.pop();
        }
        Ok(terms)
    }

    /// One term alone, by binary splitting.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn term(&self, index: usize) -> Result<Rational> {
        let reach = self.layers.len() - 1;
        if index < self.first.len() || reach == 0 {
            return Ok(self.first.get(index).cloned().unwrap_or_default());
        }
        // A product and its two factors are held at once, and their transforms take several times as much.
        Limit::Memory
            .check(self.bits(index).saturating_mul((reach * reach + 1) as u128), self.context.limits().memory)?;
        let (window, below) = self.window(&self.first, reach);
        Ok(far_term(&self.layers, self.first.len()..index + 1, &window, &self.context)? / below)
    }

    /// The solution of an operator with a right side, from its initial terms.
    pub(crate) fn of_equation(
        operator: &RationalOperator,
        [above, below]: &[Polynomial; 2],
        initial: &[Rational],
        context: &Context,
    ) -> Result<Self> {
        // With below·L·y = above·q, the right side is a polynomial, which only the first equations feel.
        let cleared = (Operator::new(0, vec![below.clone()]) * operator.numerator())?;
        let right = (above * operator.denominator())?;
        let terms = |count: usize| {
            crate::recurrence::Recurrence::of_operator(&cleared, &right, context)?.terms(initial, count, context)
        };
        Self::with_right_side(&cleared, [&right, &Polynomial::one(1)], terms, context)
    }
}
