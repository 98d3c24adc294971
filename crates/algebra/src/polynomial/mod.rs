//! Polynomials in several variables over Q.

mod arithmetic;
mod cancel;
mod operators;
mod print;
mod substitute;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

pub use cancel::are_coprime;
pub use print::{Notation, Printer};

use crate::integer::{gcd, lcm, ratio};
use crate::univariate::ModPoly;
use crate::{Error, Limit, MonomialOrder, PrimeField, Rational, Result};

/// A polynomial with rational coefficients, in variables that are known by position.
///
/// It is stored as integer numerators over one denominator, in descending lexicographic order.
/// Operations on polynomials with different numbers of variables take place in the larger ring.
///
/// ```
/// use manin_algebra::Polynomial;
///
/// let f = Polynomial::parse("(x + y/2)^2", &["x", "y"])?;
/// assert_eq!(f.derivative(1).to_text(&["x", "y"]), "x + 1/2*y");
///
/// // A product can pass the limit on exponents, so it is a `Result`.
/// let g = (&f * &f - &f)?;
/// assert_eq!(g.degree_in(0), 4);
/// # Ok::<(), manin_algebra::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    variables: usize,
    exponents: Vec<u32>,
    /// None is zero.
    numerators: Vec<BigInt>,
    /// Positive, and prime to the numerators' gcd.
    denominator: BigInt,
}

impl Polynomial {
    /// The largest exponent.
    pub const MAX_EXPONENT: u32 = 1 << 30;
    /// The largest number of variables that an order or a parser accepts.
    pub const MAX_VARIABLES: usize = 1000;

    /// Zero.
    pub fn zero(variables: usize) -> Self {
        let variables = variables.min(Self::MAX_VARIABLES + 1);
        Self { variables, exponents: Vec::new(), numerators: Vec::new(), denominator: BigInt::one() }
    }

    /// One.
    pub fn one(variables: usize) -> Self {
        Self::constant(variables, &Rational::one())
    }

    /// A constant.
    pub fn constant(variables: usize, value: &Rational) -> Self {
        let variables = variables.min(Self::MAX_VARIABLES + 1);
        Self::from_sorted(variables, vec![0; variables], vec![value.numer().clone()], value.denom().clone())
    }

    /// The monomial with the given exponents.
    ///
    /// # Errors
    /// [`Error::Limit`] for an exponent above [`Polynomial::MAX_EXPONENT`].
    pub fn monomial(exponents: &[u32]) -> Result<Self> {
        Self::from_terms(exponents.len(), [(exponents, Rational::one())])
    }

    /// The sum of terms, given in any order and perhaps repeated.
    ///
    /// # Errors
    /// [`Error::Mismatch`] for a term with another number of exponents, [`Error::DivisionByZero`],
    /// and [`Error::Limit`] for an exponent above [`Polynomial::MAX_EXPONENT`].
    pub fn from_terms<M: AsRef<[u32]>>(
        variables: usize,
        terms: impl IntoIterator<Item = (M, Rational)>,
    ) -> Result<Self> {
        Limit::Variables.check(variables as u128, Self::MAX_VARIABLES as u64)?;
        let (mut exponents, mut coefficients, mut denominator) = (Vec::new(), Vec::new(), BigInt::one());
        for (monomial, coefficient) in terms {
            if monomial.as_ref().len() != variables {
                return Err(Error::Mismatch("a term must have one exponent for each variable"));
            } else if coefficient.denom().is_zero() {
                return Err(Error::DivisionByZero);
            }
            exponents.extend_from_slice(monomial.as_ref());
            denominator = lcm(&denominator, &coefficient.denom().abs());
            coefficients.push(coefficient);
        }
        Self::check_exponent(exponents.iter().copied().max().unwrap_or(0).into())?;
        let numerators = coefficients.iter().map(|c| c.numer() * (&denominator / c.denom())).collect();
        Ok(Self::from_parts(variables, exponents, numerators, denominator))
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.numerators.len()
    }

    /// Whether there are no terms: the same as [`Polynomial::is_zero`].
    pub fn is_empty(&self) -> bool {
        self.numerators.is_empty()
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.is_empty()
    }

    /// Whether this is one.
    pub fn is_one(&self) -> bool {
        self.is_constant() && self.denominator.is_one() && self.numerators.first().is_some_and(One::is_one)
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.exponents.iter().all(|&e| e == 0)
    }

    /// The monomials, in descending lexicographic order.
    pub fn monomials(&self) -> impl DoubleEndedIterator<Item = &[u32]> + ExactSizeIterator + Clone {
        (0..self.len()).map(|i| self.exponents(i))
    }

    /// The monomials with their coefficients, in descending lexicographic order.
    pub fn terms(&self) -> impl Iterator<Item = (&[u32], Rational)> {
        self.integer_terms().map(|(monomial, numerator)| (monomial, ratio(numerator, &self.denominator)))
    }

    /// The terms of this polynomial times its [`denominator`](Polynomial::denominator).
    pub fn integer_terms(&self) -> impl DoubleEndedIterator<Item = (&[u32], &BigInt)> + Clone {
        self.monomials().zip(&self.numerators)
    }

    /// The least common denominator of the coefficients.
    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }

    /// The coefficient of a monomial.
    pub fn coefficient(&self, monomial: &[u32]) -> Rational {
        let term = self.integer_terms().find(|(m, _)| *m == monomial);
        term.map_or_else(Rational::zero, |(_, numerator)| ratio(numerator, &self.denominator))
    }

    /// The lexicographically first coefficient, or zero.
    pub fn leading_coefficient(&self) -> Rational {
        self.terms().next().map_or_else(Rational::zero, |(_, coefficient)| coefficient)
    }

    /// The largest monomial in an order, or `None` for zero.
    pub fn leading_monomial(&self, order: &MonomialOrder) -> Option<&[u32]> {
        self.monomials().max_by(|a, b| order.compare(a, b))
    }

    /// The weighted degree, or `None` for zero.
    pub fn degree(&self, order: &MonomialOrder) -> Option<u64> {
        self.monomials().map(|monomial| order.degree(monomial)).max()
    }

    /// The highest power of a variable; 0 if it does not occur.
    pub fn degree_in(&self, variable: usize) -> u32 {
        self.monomials().filter_map(|monomial| monomial.get(variable).copied()).max().unwrap_or(0)
    }

    /// The terms whose monomials satisfy a condition.
    #[must_use]
    pub fn filter(&self, mut keep: impl FnMut(&[u32]) -> bool) -> Self {
        self.map_terms(self.variables, |monomial, numerator, image| {
            image.copy_from_slice(monomial);
            keep(monomial).then(|| numerator.clone())
        })
    }

    /// The value modulo p at a point, or `None` if p divides the denominator. Missing coordinates are 1.
    pub fn residue_at(&self, field: PrimeField, point: &[u32]) -> Option<u32> {
        let add = |sum, (monomial, n)| field.mul_add(field.integer(n), field.monomial(monomial, point), sum);
        Some(field.mul(self.integer_terms().fold(0, add), field.inverse(field.integer(&self.denominator))?))
    }

    #[inline]
    fn exponents(&self, term: usize) -> &[u32] {
        &self.exponents[term * self.variables..][..self.variables]
    }
}

#[doc(hidden)]
impl Polynomial {
    /// Refuses an exponent above [`Polynomial::MAX_EXPONENT`].
    pub fn check_exponent(exponent: u128) -> Result<()> {
        Limit::Degree.check(exponent, Self::MAX_EXPONENT.into())
    }

    /// The variable at `index`, which is below `variables`.
    pub fn variable(variables: usize, index: usize) -> Self {
        let exponents = (0..variables).map(|i| u32::from(i == index)).collect();
        Self::from_sorted(variables, exponents, vec![BigInt::one()], BigInt::one())
    }

    /// The polynomial in one variable with these numerators, highest power first.
    pub fn univariate(numerators: Vec<BigInt>, denominator: BigInt) -> Self {
        Self::from_sorted(1, (0..numerators.len() as u32).rev().collect(), numerators, denominator)
    }

    /// The polynomial in `variables` variables whose `places[i]`-th is the i-th of this one.
    #[must_use]
    pub fn embed(&self, variables: usize, places: &[usize]) -> Self {
        let source = |variable: usize| places.iter().position(|&place| place == variable).unwrap_or(usize::MAX);
        self.select(&(0..variables).map(source).collect::<Vec<_>>())
    }

    /// Terms in any order, perhaps repeated or zero.
    pub fn from_parts(variables: usize, exponents: Vec<u32>, mut numerators: Vec<BigInt>, denominator: BigInt) -> Self {
        let monomial = |term: usize| &exponents[term * variables..][..variables];
        if (1..numerators.len()).all(|term| monomial(term - 1) > monomial(term)) {
            return Self::from_sorted(variables, exponents, numerators, denominator);
        }
        let mut order: Vec<usize> = (0..numerators.len()).collect();
        order.sort_by(|&a, &b| monomial(b).cmp(monomial(a)));
        let (mut sorted, mut sums) = (Vec::with_capacity(exponents.len()), Vec::with_capacity(order.len()));
        for like in order.chunk_by(|&a, &b| monomial(a) == monomial(b)) {
            sorted.extend_from_slice(monomial(like[0]));
            sums.extend(like.iter().map(|&term| std::mem::take(&mut numerators[term])).reduce(|a, b| a + b));
        }
        Self::from_sorted(variables, sorted, sums, denominator)
    }

    /// Distinct terms in descending order, perhaps zero.
    fn from_sorted(
        variables: usize,
        mut exponents: Vec<u32>,
        mut numerators: Vec<BigInt>,
        mut denominator: BigInt,
    ) -> Self {
        if numerators.iter().any(Zero::is_zero) {
            let mut position = 0..;
            exponents.retain(|_| position.next().is_some_and(|at| !numerators[at / variables].is_zero()));
            numerators.retain(|n| !n.is_zero());
        }
        if numerators.is_empty() || denominator.is_zero() {
            return Self::zero(variables);
        }
        let common = content(&numerators, denominator.abs()) * denominator.signum();
        if !common.is_one() {
            numerators.iter_mut().for_each(|n| *n /= &common);
            denominator /= common;
        }
        Self { variables, exponents, numerators, denominator }
    }

    /// Rewrites each term: `map` fills in the new monomial, which starts as 1, and gives the new
    /// numerator or drops the term.
    pub fn map_terms(
        &self,
        variables: usize,
        mut map: impl FnMut(&[u32], &BigInt, &mut [u32]) -> Option<BigInt>,
    ) -> Self {
        let (mut exponents, mut numerators, mut image) = (Vec::new(), Vec::new(), vec![0; variables]);
        for (monomial, numerator) in self.integer_terms() {
            image.fill(0);
            if let Some(numerator) = map(monomial, numerator, &mut image) {
                exponents.extend_from_slice(&image);
                numerators.push(numerator);
            }
        }
        Self::from_parts(variables, exponents, numerators, self.denominator.clone())
    }

    /// The image modulo p of a polynomial in its first variable alone.
    pub fn residues(&self, field: PrimeField) -> Result<ModPoly> {
        let scale = field.invert(field.integer(&self.denominator))?;
        let mut residues = vec![0; self.degree_in(0) as usize + 1];
        for (monomial, residue) in self.monomials().zip(self.numerator_residues(field)) {
            residues[monomial.first().map_or(0, |&power| power as usize)] = field.mul(residue, scale);
        }
        Ok(ModPoly::new(field, residues))
    }

    /// The coefficients times the common denominator, in the order of the monomials.
    pub fn numerators(&self) -> &[BigInt] {
        &self.numerators
    }

    /// The numerators modulo p, in the order of the monomials.
    pub fn numerator_residues(&self, field: PrimeField) -> Vec<u32> {
        field.integers(&self.numerators).collect()
    }

    /// The sum of the sizes of the numerators.
    pub fn norm(&self) -> BigInt {
        self.numerators.iter().map(Signed::abs).sum()
    }

    /// The size that [`Limit::Terms`] counts.
    pub fn size(&self) -> u128 {
        self.numerators.iter().map(|n| u128::from(n.bits() / 64) + 1).sum::<u128>()
            + u128::from(self.denominator.bits() / 64)
    }
}

/// The gcd of `start` and the numbers.
fn content(numbers: &[BigInt], start: BigInt) -> BigInt {
    // The two ends of a polynomial have the least in common.
    let mut common = start;
    for n in numbers.last().into_iter().chain(numbers) {
        if common.is_one() {
            break;
        }
        common = gcd(&common, n);
    }
    common
}
