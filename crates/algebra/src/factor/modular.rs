//! Factors modulo an odd prime, by Cantor and Zassenhaus.

use crate::kernel::Sign;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Matrix, Result};

/// The product of the irreducible factors of one degree.
pub(super) struct EqualDegree {
    pub(super) degree: usize,
    product: ModPoly,
}

impl EqualDegree {
    /// The number of factors.
    pub(super) fn count(&self) -> usize {
        self.product.degree() / self.degree
    }

    /// The factors.
    pub(super) fn split(self, draw: &mut Draw) -> Vec<ModPoly> {
        let mut pending = vec![self.product];
        let mut factors = Vec::new();
        while let Some(mut product) = pending.pop() {
            if product.degree() == self.degree {
                factors.push(product);
            } else {
                let part = random_half(draw, &product, self.degree);
                pending.extend([product.divide(&part), part].into_iter().filter(|part| !part.is_constant()));
            }
        }
        factors
    }
}

/// The product of the factors modulo which the norm of a random element is a square: about half of them.
fn random_half(draw: &mut Draw, product: &ModPoly, degree: usize) -> ModPoly {
    let field = draw.field();
    let p = u64::from(field.characteristic());
    let mut conjugate = ModPoly::new(field, draw.point(product.degree()));
    let mut norm = conjugate.clone();
    for _ in 1..degree {
        conjugate = conjugate.power_modulo(p, product);
        norm = &(&norm * &conjugate) % product;
    }
    (&norm.power_modulo(p / 2, product) - &ModPoly::one(field)).gcd(product)
}

/// tᵖ modulo a polynomial.
fn frobenius_of_variable(modulus: &ModPoly) -> ModPoly {
    ModPoly::variable(modulus.field()).power_modulo(modulus.field().characteristic().into(), modulus)
}

/// The matrix of a ↦ aᵖ modulo a polynomial. Its rows are the t^(i·p).
fn frobenius_matrix(modulus: &ModPoly) -> Matrix {
    let (field, size) = (modulus.field(), modulus.degree());
    // The rows of `step` are the tⁱ·tᵖ, so it multiplies by tᵖ.
    let mut step = Matrix::zero(field, size, size);
    let mut power = frobenius_of_variable(modulus);
    for i in 0..size {
        step.row_mut(i)[..power.length()].copy_from_slice(power.coefficients());
        power = ModPoly::new(field, [&[0], power.coefficients()].concat());
        power.divide(modulus);
    }
    let mut frobenius = Matrix::zero(field, size, size);
    frobenius[(0, 0)] = 1;
    for i in 1..size {
        let (above, below) = frobenius.entries_mut().split_at_mut(i * size);
        step.apply(&above[(i - 1) * size..], Sign::Plus, &mut below[..size]);
    }
    frobenius
}

/// Splits a monic squarefree polynomial by the degrees of its factors. Those whose degree divides k
/// are its common factors with t^(pᵏ) − t.
pub(super) fn by_degree(context: &Context, mut rest: ModPoly) -> Result<Vec<EqualDegree>> {
    let (field, size) = (rest.field(), rest.degree());
    let frobenius = frobenius_matrix(&rest);
    let mut power: Vec<u32> = (0..size).map(|i| u32::from(i == 1)).collect();
    let mut parts = Vec::new();
    let mut degree = 1;
    while 2 * degree <= rest.degree() {
        context.check()?;
        let previous = std::mem::replace(&mut power, vec![0; size]);
        frobenius.apply(&previous, Sign::Plus, &mut power);
        let product = (&ModPoly::new(field, power.clone()) - &ModPoly::variable(field)).gcd(&rest);
        if !product.is_constant() {
            rest = rest.divide(&product);
            parts.push(EqualDegree { degree, product });
        }
        degree += 1;
    }
    // What is left has no factor of half its degree or less.
    if !rest.is_constant() {
        parts.push(EqualDegree { degree: rest.degree(), product: rest });
    }
    Ok(parts)
}

/// A root of a polynomial, if it is not constant and has one.
pub fn root(draw: &mut Draw, polynomial: &ModPoly) -> Option<u32> {
    let field = draw.field();
    if polynomial.is_constant() {
        return None;
    }
    let mut linear = (&frobenius_of_variable(polynomial) - &ModPoly::variable(field)).gcd(polynomial);
    while linear.degree() > 1 {
        linear = Some(random_half(draw, &linear, 1)).filter(|half| !half.is_constant()).unwrap_or(linear);
    }
    (linear.degree() == 1).then(|| field.neg(linear.coefficient(0)))
}
