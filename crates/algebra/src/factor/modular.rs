//! Factors modulo an odd prime, by Cantor and Zassenhaus.

use super::quotient::Quotient;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Result};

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
    let (p, ring) = (field.characteristic(), Quotient::new(product));
    let mut conjugate = ModPoly::new(field, draw.point(product.degree()));
    let mut norm = conjugate.clone();
    for _ in 1..degree {
        conjugate = ring.power(&conjugate, p);
        norm = ring.product(&norm, &conjugate);
    }
    (&ring.power(&norm, p / 2) - &ModPoly::one(field)).gcd(product)
}

/// Splits a monic squarefree polynomial by the degrees of its factors, after Kaltofen and Shoup.
///
/// Write φᵏ for t to the power pᵏ. The factors whose degree divides k − i are the common factors with φᵏ − φⁱ. So one gcd
/// with a product over the i below a stride finds all the factors whose degrees are within that stride below k.
pub(super) fn by_degree(context: &Context, mut rest: ModPoly) -> Result<Vec<EqualDegree>> {
    let ring = Quotient::new(&rest);
    let stride = (rest.degree() / 2).isqrt().max(1);
    let step = ring.substitution(&ring.frobenius(), stride);
    let mut near = Vec::new();
    let mut far = ring.variable();
    for _ in 0..stride {
        context.check()?;
        let next = step.apply(&far);
        near.push(std::mem::replace(&mut far, next));
    }
    let leap = ring.substitution(&far, stride);
    let mut parts = Vec::new();
    let mut least = 1;
    while 2 * least <= rest.degree() {
        context.check()?;
        let differences: Vec<ModPoly> = near.iter().rev().map(|near| &far - near).collect();
        let all = differences.iter().fold(ModPoly::one(rest.field()), |all, difference| ring.product(&all, difference));
        let found = all.gcd(&rest);
        rest = rest.divide(&found);
        parts.extend(within_stride(found, least, &differences));
        far = leap.apply(&far);
        least += stride;
    }
    // What is left has no factor of half its degree or less.
    if !rest.is_constant() {
        parts.push(EqualDegree { degree: rest.degree(), product: rest });
    }
    Ok(parts)
}

/// Splits a product of factors whose degrees are `least` or more. The differences belong to the degrees from that one up.
fn within_stride(mut rest: ModPoly, least: usize, differences: &[ModPoly]) -> Vec<EqualDegree> {
    let mut parts = Vec::new();
    for (degree, difference) in (least..).zip(differences) {
        if rest.degree() < 2 * degree {
            break;
        }
        let product = difference.gcd(&rest);
        if !product.is_constant() {
            rest = rest.divide(&product);
            parts.push(EqualDegree { degree, product });
        }
    }
    if !rest.is_constant() {
        parts.push(EqualDegree { degree: rest.degree(), product: rest });
    }
    parts
}

/// A root of a polynomial, if it is not constant and has one.
pub fn root(draw: &mut Draw, polynomial: &ModPoly) -> Option<u32> {
    let field = draw.field();
    if polynomial.is_constant() {
        return None;
    }
    let mut linear =
        (&Quotient::new(&polynomial.clone().monic()).frobenius() - &ModPoly::variable(field)).gcd(polynomial);
    while linear.degree() > 1 {
        linear = Some(random_half(draw, &linear, 1)).filter(|half| !half.is_constant()).unwrap_or(linear);
    }
    (linear.degree() == 1).then(|| field.neg(linear.coefficient(0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::PrimeField;
    use crate::random::Rng;

    /// Modulo p, tⁿ − 1 has φ(d)/e factors of degree e for each divisor d of n, where e is the order of p modulo d.
    #[test]
    fn roots_of_unity_have_the_degrees_of_their_orders() {
        for (p, n) in [(3, 1), (3, 80), (32003, 105), (469_762_049, 391), (469_762_049, 700)] {
            let field = PrimeField::new(p).unwrap();
            let mut coefficients = vec![0; n + 1];
            (coefficients[0], coefficients[n]) = (p - 1, 1);
            let orbit = |k: usize| {
                (1..).scan(k, |x, _| Some(*x * p as usize % n).inspect(|next| *x = *next)).position(|x| x == k)
            };
            let mut expected: Vec<usize> = (0..n).map(|k| orbit(k).unwrap() + 1).collect();
            expected.sort_unstable();
            let parts = by_degree(&Context::new(), ModPoly::new(field, coefficients)).unwrap();
            let found: Vec<usize> = parts.iter().flat_map(|part| vec![part.degree; part.product.degree()]).collect();
            assert_eq!(found, expected);
            for part in parts.into_iter().filter(|part| part.product.degree() < 50) {
                let product = part.product.clone();
                assert_eq!(ModPoly::product(field, &part.split(&mut Draw::over(field, Rng::new(1)))), product);
            }
        }
    }
}
