//! Polynomials in one variable over a prime field.

use std::ops::{Add, Mul, Rem, Sub};

use crate::convolution::convolve;
use crate::kernel::{self, Sign};
use crate::rows::Row;
use crate::{Error, Matrix, PrimeField, Result};

/// A polynomial in t modulo p. Polynomials that meet in an operation have one field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModPoly {
    field: PrimeField,
    /// Lowest power first, with no zero at the end.
    coefficients: Vec<u32>,
}

impl ModPoly {
    /// The polynomial with these residues, lowest power first.
    pub fn new(field: PrimeField, coefficients: Vec<u32>) -> Self {
        debug_assert!(coefficients.iter().all(|&c| c < field.characteristic()));
        let mut polynomial = Self { field, coefficients };
        polynomial.trim();
        polynomial
    }

    /// Zero.
    pub fn zero(field: PrimeField) -> Self {
        Self { field, coefficients: Vec::new() }
    }

    /// One.
    pub fn one(field: PrimeField) -> Self {
        Self::constant(field, 1)
    }

    /// A constant.
    pub fn constant(field: PrimeField, value: u32) -> Self {
        Self::new(field, vec![value])
    }

    /// t.
    pub fn variable(field: PrimeField) -> Self {
        Self::new(field, vec![0, 1])
    }

    /// Π (t − root).
    pub fn from_roots(field: PrimeField, roots: &[u32]) -> Self {
        if roots.len() > 16 {
            let (left, right) = roots.split_at(roots.len() / 2);
            return &Self::from_roots(field, left) * &Self::from_roots(field, right);
        }
        let mut product = vec![1];
        for &root in roots {
            product.insert(0, 0);
            for power in 1..product.len() {
                product[power - 1] = field.mul_add(field.neg(root), product[power], product[power - 1]);
            }
        }
        Self::new(field, product)
    }

    /// The product of many.
    pub fn product<'a>(field: PrimeField, factors: impl IntoIterator<Item = &'a Self>) -> Self {
        factors.into_iter().fold(Self::one(field), |product, factor| &product * factor)
    }

    /// The field.
    pub fn field(&self) -> PrimeField {
        self.field
    }

    /// The coefficients, lowest power first, up to the last that is not zero.
    pub fn coefficients(&self) -> &[u32] {
        &self.coefficients
    }

    /// The coefficient of a power.
    pub fn coefficient(&self, power: usize) -> u32 {
        self.coefficients.get(power).copied().unwrap_or(0)
    }

    /// The coefficient of the highest power, or 0 for zero.
    pub fn leading(&self) -> u32 {
        self.coefficients.last().copied().unwrap_or(0)
    }

    /// One more than the degree, or 0 for zero.
    pub fn length(&self) -> usize {
        self.coefficients.len()
    }

    /// The degree, which is 0 for zero too.
    pub fn degree(&self) -> usize {
        self.length().saturating_sub(1)
    }

    /// The lowest power that occurs.
    pub fn valuation(&self) -> Option<usize> {
        self.coefficients.iter().position(|&c| c != 0)
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether t does not occur.
    pub fn is_constant(&self) -> bool {
        self.length() <= 1
    }

    /// The value at a point.
    pub fn value(&self, point: u32) -> u32 {
        self.coefficients.iter().rev().fold(0, |sum, &c| self.field.mul_add(sum, point, c))
    }

    /// The values at many points.
    pub fn values(&self, points: &[u32]) -> Vec<u32> {
        if self.is_zero() { vec![0; points.len()] } else { kernel::evaluate(self.field, &self.coefficients, points) }
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self) -> Self {
        let terms = self.coefficients.iter().zip(0..).skip(1);
        Self::new(self.field, terms.map(|(&c, power)| self.field.mul(c, power)).collect())
    }

    /// Multiplies by a number.
    pub fn scale(&mut self, factor: u32) {
        if factor != 1 {
            kernel::scale(self.field, &mut self.coefficients, factor);
            self.trim();
        }
    }

    /// The multiple that leads with 1, or zero.
    #[must_use]
    pub fn monic(mut self) -> Self {
        self.scale(self.field.inverse(self.leading()).unwrap_or(0));
        self
    }

    /// self ← self + `factor`·`other`.
    pub fn add_multiple(&mut self, factor: u32, other: &Self) {
        debug_assert_eq!(self.field, other.field);
        self.coefficients.resize(self.length().max(other.length()), 0);
        kernel::add_multiple(self.field, &mut self.coefficients, factor, &other.coefficients);
        self.trim();
    }

    /// self ← self ± a·b.
    pub fn add_product(&mut self, sign: Sign, a: &Self, b: &Self) {
        debug_assert!(a.field == self.field && b.field == self.field);
        let (short, long) = if a.length() <= b.length() { (a, b) } else { (b, a) };
        if let [c] = short.coefficients[..] {
            return self.add_multiple(if sign == Sign::Plus { c } else { self.field.neg(c) }, long);
        }
        convolve(self.field, &mut self.coefficients, sign, &short.coefficients, &long.coefficients, 1);
        self.trim();
    }

    /// Replaces the polynomial by its remainder modulo one that is not zero, and returns the quotient.
    pub fn divide(&mut self, divisor: &Self) -> Self {
        debug_assert!(!divisor.is_zero());
        let field = self.field;
        let inverse = field.inverse(divisor.leading()).unwrap_or(0);
        let mut quotient = vec![0; self.length().saturating_sub(divisor.degree())];
        for (shift, term) in quotient.iter_mut().enumerate().rev() {
            *term = field.mul(self.coefficients[shift + divisor.degree()], inverse);
            kernel::add_multiple(field, &mut self.coefficients[shift..], field.neg(*term), &divisor.coefficients);
        }
        self.trim();
        Self::new(field, quotient)
    }

    /// The quotient, or [`Error::Unlucky`] if that is no polynomial.
    pub fn exact_quotient(mut self, divisor: &Self) -> Result<Self> {
        let quotient = self.divide(divisor);
        if self.is_zero() { Ok(quotient) } else { Err(Error::Unlucky) }
    }

    /// The monic greatest common divisor.
    #[must_use]
    pub fn gcd(&self, other: &Self) -> Self {
        let (mut larger, mut smaller) = (self.clone(), other.clone());
        while !smaller.is_zero() {
            larger.divide(&smaller);
            std::mem::swap(&mut larger, &mut smaller);
        }
        larger.monic()
    }

    /// The least common multiple of two monic polynomials.
    #[must_use]
    pub fn lcm(&self, other: &Self) -> Self {
        self * &other.clone().divide(&self.gcd(other))
    }

    /// The monic product of the distinct factors of a polynomial whose degree is below p.
    pub fn squarefree(&self) -> Result<Self> {
        Ok(self.clone().exact_quotient(&self.gcd(&self.derivative()))?.monic())
    }

    /// The inverse modulo a polynomial, or [`Error::Unlucky`] if they have a common factor.
    pub fn inverse_modulo(&self, modulus: &Self) -> Result<Self> {
        // Each remainder is its cofactor times self, modulo the modulus.
        let (mut larger, mut smaller) = (modulus.clone(), self % modulus);
        let (mut of_larger, mut of_smaller) = (Self::zero(self.field), Self::one(self.field));
        while !smaller.is_zero() {
            of_larger.add_product(Sign::Minus, &larger.divide(&smaller), &of_smaller);
            std::mem::swap(&mut larger, &mut smaller);
            std::mem::swap(&mut of_larger, &mut of_smaller);
        }
        of_larger.scale(self.field.invert(if larger.is_constant() { larger.leading() } else { 0 })?);
        Ok(of_larger)
    }

    /// Divides polynomials by their gcd, and makes the first monic. `mixer` is a random residue.
    pub fn cancel<'a>(polynomials: impl IntoIterator<Item = &'a mut Self>, mixer: u32) -> Result<()> {
        let polynomials: Vec<&mut Self> = polynomials.into_iter().collect();
        let (first, others) = polynomials.split_first().ok_or(Error::Unlucky)?;
        let field = first.field;
        let scale = field.invert(first.leading())?;
        // The gcd of all is almost surely that of the first and a random combination of the others.
        // If it is not, a division below leaves a remainder.
        let mut mixture = Self::zero(field);
        for (polynomial, weight) in others.iter().zip(field.powers(mixer)) {
            mixture.add_multiple(weight, polynomial);
        }
        let common = first.gcd(&mixture);
        let mut polynomials: Vec<&mut Self> =
            polynomials.into_iter().filter(|polynomial| !polynomial.is_zero()).collect();
        // A few at a time are divided side by side, as the entries of a row.
        for some in polynomials.chunks_mut(64).filter(|_| !common.is_constant()) {
            let mut row = Row::from_entries(&some.iter().map(|polynomial| Self::clone(polynomial)).collect::<Vec<_>>());
            let quotients = row.divide(&common).entries(field);
            if !row.is_zero() {
                return Err(Error::Unlucky);
            }
            for (polynomial, quotient) in some.iter_mut().zip(quotients) {
                **polynomial = quotient;
            }
        }
        for polynomial in polynomials {
            polynomial.scale(scale);
        }
        Ok(())
    }

    /// Replaces each polynomial a(t) by a(t + `shift`). Their degrees are below p.
    pub fn translate(polynomials: &mut [Self], shift: u32) -> Result<()> {
        let Some(field) = polynomials.first().map(Self::field).filter(|_| shift != 0) else { return Ok(()) };
        // With the coefficients times k!, the translation is a product by the series of exp(shift·t).
        let length = polynomials.iter().map(Self::length).max().unwrap_or(0);
        let mut factorials = vec![1; length];
        for k in 1..length {
            factorials[k] = field.mul(factorials[k - 1], k as u32);
        }
        let mut inverses = factorials.clone();
        field.invert_all(&mut inverses)?;
        let exponential: Vec<u32> = field.powers(shift).zip(&inverses).map(|(power, &c)| field.mul(power, c)).collect();
        for Self { coefficients, .. } in polynomials {
            let length = coefficients.len();
            let weighted: Vec<u32> =
                coefficients.iter().zip(&factorials).rev().map(|(&a, &c)| field.mul(a, c)).collect();
            let mut product = Vec::new();
            convolve(field, &mut product, Sign::Plus, &exponential[..length], &weighted, 1);
            *coefficients = product[..length].iter().rev().zip(&inverses).map(|(&a, &c)| field.mul(a, c)).collect();
        }
        Ok(())
    }

    fn trim(&mut self) {
        let zeros = self.coefficients.iter().rev().take_while(|&&c| c == 0).count();
        self.coefficients.truncate(self.length() - zeros);
    }
}

impl Add for &ModPoly {
    type Output = ModPoly;

    fn add(self, other: Self) -> ModPoly {
        let mut sum = self.clone();
        sum.add_multiple(1, other);
        sum
    }
}

impl Sub for &ModPoly {
    type Output = ModPoly;

    fn sub(self, other: Self) -> ModPoly {
        let mut difference = self.clone();
        difference.add_multiple(self.field.neg(1), other);
        difference
    }
}

impl Mul for &ModPoly {
    type Output = ModPoly;

    fn mul(self, other: Self) -> ModPoly {
        let mut product = ModPoly::zero(self.field);
        product.add_product(Sign::Plus, self, other);
        product
    }
}

impl Rem for &ModPoly {
    type Output = ModPoly;

    fn rem(self, divisor: Self) -> ModPoly {
        let mut remainder = self.clone();
        remainder.divide(divisor);
        remainder
    }
}

/// The matrix that takes the values at distinct `points`, as a row, to the coefficients of the
/// polynomial through them.
pub(crate) fn interpolation_matrix(field: PrimeField, points: &[u32]) -> Result<Matrix> {
    // Row i is Lagrange's polynomial m(t)/((t − xᵢ)·m′(xᵢ)), for m = Π (t − xⱼ).
    let size = points.len();
    let master = ModPoly::from_roots(field, points);
    let mut weights = master.derivative().values(points);
    field.invert_all(&mut weights)?;
    // The divisions by t − xᵢ run side by side, since each is one long chain.
    let mut matrix = Matrix::zero(field, size, size);
    let mut carries = vec![0; size];
    for power in (0..size).rev() {
        for (i, carry) in carries.iter_mut().enumerate() {
            *carry = field.mul_add(*carry, points[i], master.coefficients[power + 1]);
            matrix[(i, power)] = *carry;
        }
    }
    for (i, &weight) in weights.iter().enumerate() {
        kernel::scale(field, matrix.row_mut(i), weight);
    }
    Ok(matrix)
}
