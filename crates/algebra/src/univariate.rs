//! Polynomials in one variable over a prime field.
//!
//! A polynomial is its coefficients, lowest first, with no zero at the end. Zero is empty.

use crate::kernel::{self, Shape, Sign, View};
use crate::{Error, Matrix, PrimeField, Result};

/// Drops the zeros at the end.
pub fn trimmed(mut a: Vec<u32>) -> Vec<u32> {
    trim(&mut a);
    a
}

fn trim(a: &mut Vec<u32>) {
    a.truncate(a.len() - a.iter().rev().take_while(|&&c| c == 0).count());
}

/// `target` ← `target` ± Σ `scalars[i]`·(`vector` moved up by i·`step`). The target grows as needed.
pub(crate) fn convolve(
    field: PrimeField,
    target: &mut Vec<u32>,
    sign: Sign,
    scalars: &[u32],
    vector: &[u32],
    step: usize,
) {
    if scalars.is_empty() || vector.is_empty() {
        return;
    }
    target.resize(target.len().max(vector.len() + (scalars.len() - 1) * step), 0);
    // The shifts of the padded vector are the rows of a Hankel matrix. Short runs keep its zeros few.
    let run = scalars.len().min((vector.len() / step).clamp(4, 64));
    let mut padded = vec![0; vector.len() + 2 * (run - 1) * step];
    padded[(run - 1) * step..][..vector.len()].copy_from_slice(vector);
    let mut reversed = [0; 64];
    for (i, scalars) in scalars.chunks(run).enumerate() {
        reversed.iter_mut().zip(scalars.iter().rev()).for_each(|(to, from)| *to = *from);
        let shape = Shape { rows: 1, inner: scalars.len(), columns: vector.len() + (scalars.len() - 1) * step };
        let shifts = View::rows(&padded[(run - scalars.len()) * step..], step);
        kernel::multiply(field, shape, (&mut target[i * run * step..], 0), sign, View::rows(&reversed, 0), shifts);
    }
}

/// `target` ← `target` ± a·b.
pub fn add_product(field: PrimeField, target: &mut Vec<u32>, sign: Sign, a: &[u32], b: &[u32]) {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if let &[c] = short {
        target.resize(target.len().max(long.len()), 0);
        kernel::add_multiple(field, target, if sign == Sign::Plus { c } else { field.neg(c) }, long);
    } else {
        convolve(field, target, sign, short, long, 1);
    }
    trim(target);
}

/// a·b.
pub fn multiply(field: PrimeField, a: &[u32], b: &[u32]) -> Vec<u32> {
    let mut product = Vec::new();
    add_product(field, &mut product, Sign::Plus, a, b);
    product
}

/// a′.
pub fn derivative(field: PrimeField, a: &[u32]) -> Vec<u32> {
    trimmed(a.iter().zip(0..).skip(1).map(|(&c, power)| field.mul(c, power)).collect())
}

/// a(x).
pub fn value(field: PrimeField, a: &[u32], x: u32) -> u32 {
    a.iter().rev().fold(0, |sum, &c| field.mul_add(sum, x, c))
}

/// The multiple of `a` that leads with 1.
pub fn monic(field: PrimeField, mut a: Vec<u32>) -> Vec<u32> {
    let scale = a.last().and_then(|&lead| field.inverse(lead)).unwrap_or(0);
    kernel::scale(field, &mut a, scale);
    a
}

/// Replaces `a` by its remainder modulo `b`, which is not zero, and returns the quotient.
pub fn divide(field: PrimeField, a: &mut Vec<u32>, b: &[u32]) -> Vec<u32> {
    let inverse = b.last().and_then(|&lead| field.inverse(lead)).unwrap_or(0);
    let mut quotient = vec![0; (a.len() + 1).saturating_sub(b.len())];
    for (shift, q) in quotient.iter_mut().enumerate().rev() {
        *q = field.mul(a[shift + b.len() - 1], inverse);
        kernel::add_multiple(field, &mut a[shift..], field.neg(*q), b);
    }
    trim(a);
    quotient
}

/// a/b, or [`Error::Unlucky`] if that is no polynomial.
pub fn exact_quotient(field: PrimeField, mut a: Vec<u32>, b: &[u32]) -> Result<Vec<u32>> {
    let quotient = divide(field, &mut a, b);
    if a.is_empty() { Ok(quotient) } else { Err(Error::Unlucky) }
}

/// The monic greatest common divisor.
pub fn gcd(field: PrimeField, mut a: Vec<u32>, mut b: Vec<u32>) -> Vec<u32> {
    while !b.is_empty() {
        divide(field, &mut a, &b);
        std::mem::swap(&mut a, &mut b);
    }
    monic(field, a)
}

/// The least common multiple of two monic polynomials.
pub fn lcm(field: PrimeField, a: &[u32], mut b: Vec<u32>) -> Vec<u32> {
    let common = gcd(field, a.to_vec(), b.clone());
    multiply(field, a, &divide(field, &mut b, &common))
}

/// The monic product of the distinct factors of a polynomial whose degree is below p.
pub fn squarefree(field: PrimeField, a: Vec<u32>) -> Result<Vec<u32>> {
    let repeated = gcd(field, a.clone(), derivative(field, &a));
    Ok(monic(field, exact_quotient(field, a, &repeated)?))
}

/// Divides polynomials by their gcd, and makes the first monic. That one is not zero.
pub fn cancel(field: PrimeField, polynomials: &mut [Vec<u32>], mixer: u32) -> Result<()> {
    // The gcd of all is almost surely that of the first and a random combination of the others.
    let mut mixture = Vec::new();
    for (polynomial, weight) in polynomials.iter().skip(1).zip(field.powers(mixer)) {
        mixture.resize(mixture.len().max(polynomial.len()), 0);
        kernel::add_multiple(field, &mut mixture, weight, polynomial);
    }
    let common = gcd(field, polynomials[0].clone(), trimmed(mixture));
    let scale = field.invert(polynomials[0].last().copied().unwrap_or(0))?;
    for polynomial in polynomials.iter_mut().filter(|polynomial| !polynomial.is_empty()) {
        if common.len() > 1 {
            *polynomial = exact_quotient(field, std::mem::take(polynomial), &common)?;
        }
        if scale != 1 {
            kernel::scale(field, polynomial, scale);
        }
    }
    Ok(())
}

/// Π (t − root).
pub fn from_roots(field: PrimeField, roots: &[u32]) -> Vec<u32> {
    if roots.len() > 16 {
        let (left, right) = roots.split_at(roots.len() / 2);
        return multiply(field, &from_roots(field, left), &from_roots(field, right));
    }
    let mut product = vec![1];
    for &root in roots {
        product.insert(0, 0);
        (1..product.len()).for_each(|i| product[i - 1] = field.mul_add(field.neg(root), product[i], product[i - 1]));
    }
    product
}

/// Replaces each polynomial a(t) by a(t + `shift`). Their degrees are below p.
pub fn translate(field: PrimeField, polynomials: &mut [Vec<u32>], shift: u32) -> Result<()> {
    // With the coefficients times k!, the translation is a product by the series of exp(shift·t).
    let length = polynomials.iter().map(Vec::len).max().unwrap_or(0);
    let step = |product: &mut u32, k: u32| Some(std::mem::replace(product, field.mul(*product, k)));
    let factorials: Vec<u32> = (1..=length as u32).scan(1, step).collect();
    let mut inverses = factorials.clone();
    field.invert_all(&mut inverses)?;
    let series: Vec<u32> =
        field.powers(shift).zip(&inverses).map(|(power, &inverse)| field.mul(power, inverse)).collect();
    for a in polynomials {
        let weighted: Vec<u32> =
            a.iter().zip(&factorials).rev().map(|(&c, &factorial)| field.mul(c, factorial)).collect();
        let mut product = Vec::new();
        convolve(field, &mut product, Sign::Plus, &series[..a.len()], &weighted, 1);
        *a = product[..a.len()].iter().rev().zip(&inverses).map(|(&c, &inverse)| field.mul(c, inverse)).collect();
    }
    Ok(())
}

/// The matrix that takes the values at distinct `points`, as a row, to the coefficients of the
/// polynomial through them.
pub fn interpolation_matrix(field: PrimeField, points: &[u32]) -> Result<Matrix> {
    let (size, master) = (points.len(), from_roots(field, points));
    let mut weights = kernel::evaluate(field, &derivative(field, &master), points);
    field.invert_all(&mut weights)?;
    // Row i is master/(t − points[i]). The divisions run side by side, since each is one long chain.
    let (mut matrix, mut carries) = (Matrix::zero(field, size, size), vec![0; size]);
    for power in (0..size).rev() {
        for (i, carry) in carries.iter_mut().enumerate() {
            *carry = field.mul_add(*carry, points[i], master[power + 1]);
            matrix[(i, power)] = *carry;
        }
    }
    weights.iter().enumerate().for_each(|(i, &weight)| kernel::scale(field, matrix.row_mut(i), weight));
    Ok(matrix)
}

/// `base`^`exponent` modulo a polynomial that is not constant.
pub fn power_modulo(field: PrimeField, base: &[u32], exponent: u64, modulus: &[u32]) -> Vec<u32> {
    let mut power = vec![1];
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        power = multiply(field, &power, &power);
        if exponent >> bit & 1 == 1 {
            power = multiply(field, &power, base);
        }
        divide(field, &mut power, modulus);
    }
    power
}
