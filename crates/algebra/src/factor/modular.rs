//! Factors modulo an odd prime, by Cantor and Zassenhaus.

use crate::kernel::Sign;
use crate::univariate::{add_product, divide, gcd, multiply, power_modulo, trimmed};
use crate::{Context, Draw, Matrix, PrimeField, Result};

/// For each degree that occurs, the product of the irreducible factors of that degree.
pub(super) type ByDegree = Vec<(usize, Vec<u32>)>;

/// gcd(`power` − t, `polynomial`).
fn fixed_part(field: PrimeField, mut power: Vec<u32>, polynomial: &[u32]) -> Vec<u32> {
    add_product(field, &mut power, Sign::Minus, &[1], &[0, 1]);
    gcd(field, power, polynomial.to_vec())
}

/// Splits a monic squarefree polynomial by the degrees of its factors.
pub(super) fn by_degree(context: &Context, field: PrimeField, mut rest: Vec<u32>) -> Result<ByDegree> {
    let size = rest.len() - 1;
    // The rows of `step` are the tⁱ·tᵖ, and those of `frobenius` the t^(i·p).
    let (mut step, mut frobenius) = (Matrix::zero(field, size, size), Matrix::zero(field, size, size));
    let mut power = power_modulo(field, &[0, 1], field.characteristic().into(), &rest);
    for i in 0..size {
        step.row_mut(i)[..power.len()].copy_from_slice(&power);
        power.insert(0, 0);
        divide(field, &mut power, &rest);
    }
    frobenius[(0, 0)] = 1;
    for i in 1..size {
        let (above, below) = frobenius.entries_mut().split_at_mut(i * size);
        step.apply(&above[(i - 1) * size..], Sign::Plus, &mut below[..size]);
    }
    let (mut parts, mut power, mut degree) = (Vec::new(), (0..size).map(|i| u32::from(i == 1)).collect::<Vec<_>>(), 1);
    while 2 * degree < rest.len() {
        context.check()?;
        let previous = std::mem::replace(&mut power, vec![0; size]);
        frobenius.apply(&previous, Sign::Plus, &mut power);
        let part = fixed_part(field, trimmed(power.clone()), &rest);
        if part.len() > 1 {
            rest = divide(field, &mut rest, &part);
            parts.push((degree, part));
        }
        degree += 1;
    }
    parts.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
    Ok(parts)
}

/// The factors of a product of distinct irreducible polynomials of one degree.
pub(super) fn of_equal_degree(draw: &mut Draw, product: Vec<u32>, degree: usize) -> Vec<Vec<u32>> {
    let (field, mut pending, mut factors) = (draw.field(), vec![product], Vec::new());
    let p = u64::from(field.characteristic());
    while let Some(mut product) = pending.pop() {
        if product.len() == degree + 1 {
            factors.push(product);
            continue;
        }
        // The norm of a random element is a square modulo about half of the factors.
        let mut conjugate = draw.point(product.len() - 1);
        let mut norm = conjugate.clone();
        for _ in 1..degree {
            conjugate = power_modulo(field, &conjugate, p, &product);
            norm = multiply(field, &norm, &conjugate);
            divide(field, &mut norm, &product);
        }
        let mut character = power_modulo(field, &norm, p / 2, &product);
        add_product(field, &mut character, Sign::Minus, &[1], &[1]);
        let part = gcd(field, character, product.clone());
        pending.extend([divide(field, &mut product, &part), part].into_iter().filter(|part| part.len() > 1));
    }
    factors
}

/// A root of a polynomial that is not constant, if it has one.
pub fn root(draw: &mut Draw, polynomial: &[u32]) -> Option<u32> {
    let field = draw.field();
    let linear = fixed_part(field, power_modulo(field, &[0, 1], field.characteristic().into(), polynomial), polynomial);
    (linear.len() > 1).then(|| field.neg(of_equal_degree(draw, linear, 1)[0][0]))
}
