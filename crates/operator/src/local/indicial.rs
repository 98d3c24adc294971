//! Indicial polynomials and their rational roots.

use manin_algebra::internal::{Arrange, Factor, ModPoly, Sign, factor};
use manin_algebra::{self as algebra, Context, Image, Polynomial, PrimeField, Rational, lift};

use super::exponents::split;
use crate::{Error, Operator, Result};

/// The monic indicial polynomial in s and t at the roots of a factor of the leading coefficient, with its
/// coefficients reduced modulo that factor, or `None` if they are irregular.
///
/// It is small even where the factor is huge, so it is lifted rather than computed over Q.
pub(super) fn at_roots(operator: &Operator, factor: &Factor, context: &Context) -> Result<Option<Polynomial>> {
    let question = format_args!("{} in {operator}", factor.polynomial);
    let lifted = lift(context, "exponents", &question, |draw| {
        let coefficients = modulo(operator, factor, draw.field())?;
        let mut image = Image::new(vec![coefficients.is_some().into()]);
        image.push_polynomials(coefficients.iter().flatten());
        Ok(image)
    })?;
    if lifted.label() == [0] {
        return Ok(None);
    }
    let s = Polynomial::variable(2, 0);
    let coefficients = lifted.into_polynomials(1).into_iter().flatten().zip(0..);
    let terms = coefficients.map(|(coefficient, k)| coefficient.embed(2, &[1]) * s.pow(k)?);
    Ok(Some(terms.sum::<algebra::Result<_>>()?))
}

/// Its coefficients of 1, s, s², … modulo p.
///
/// Let f have the power m in pᵣ. By Fuchs, its roots α are regular when f^(m − r + k) divides each pₖ, with a
/// quotient uₖ. Near α, f is f′(α)·x, so the polynomial is Σ uₖ/(uᵣ·f′^(r − k))·s·(s − 1)···(s − k + 1).
fn modulo(operator: &Operator, factor: &Factor, field: PrimeField) -> algebra::Result<Option<Vec<ModPoly>>> {
    let f = factor.polynomial.residues(field)?;
    if f.degree() != factor.polynomial.degree_in(0) as usize {
        return Err(algebra::Error::Unlucky);
    }
    let order = operator.order();
    let inverse_slope = f.derivative().inverse_modulo(&f)?;
    let mut sums = vec![ModPoly::zero(field); order + 1];
    let mut scale = ModPoly::one(field);
    // The terms with m − r + k < 0 vanish at α.
    for (k, power) in (0..=order).rev().zip((0..=factor.multiplicity).rev()) {
        let Some(quotient) = divided_by_power(operator.coefficients[k].residues(field)?, &f, power) else {
            return Ok(None);
        };
        let unit = &quotient % &f;
        scale = if k == order { unit.inverse_modulo(&f)? } else { &(&scale * &inverse_slope) % &f };
        let ratio = &(&unit * &scale) % &f;
        let falling = ModPoly::from_roots(field, &(0..k as u32).collect::<Vec<_>>());
        for (sum, &c) in sums.iter_mut().zip(falling.coefficients()) {
            sum.add_product(Sign::Plus, &ModPoly::constant(field, c), &ratio);
        }
    }
    Ok(Some(sums))
}

/// p/fᵉ, if that is a polynomial.
fn divided_by_power(p: ModPoly, f: &ModPoly, exponent: u32) -> Option<ModPoly> {
    // A power of t may be in the hundreds of thousands, and is only a shift.
    if f.valuation() == Some(1) && f.degree() == 1 && f.leading() == 1 {
        let (low, high) = p.coefficients().split_at(p.length().min(exponent as usize));
        return low.iter().all(|&c| c == 0).then(|| ModPoly::new(p.field(), high.to_vec()));
    }
    (0..exponent).try_fold(p, |rest, _| rest.exact_quotient(f).ok())
}

/// The greatest deg pₖ − k. The terms that reach it give the indicial polynomial at infinity.
fn excess_at_infinity(operator: &Operator) -> i64 {
    let terms = operator.coefficients.iter().zip(0..).filter(|(p, _)| !p.is_zero());
    terms.map(|(p, k)| i64::from(p.degree_in(0)) - k).max().unwrap_or(0)
}

/// The monic indicial polynomial at infinity, in s and t, or `None` if that is irregular. The term c·tᵉ·Dᵏ
/// takes t⁻ˢ to c·(−s)·(−s − 1)···(−s − k + 1)·t^(e − k − s).
pub(super) fn at_infinity(operator: &Operator) -> Result<Option<Polynomial>> {
    let excess = excess_at_infinity(operator);
    let mut sum = Polynomial::zero(2);
    let mut falling = Polynomial::one(2);
    for (p, k) in operator.coefficients.iter().zip(0i64..) {
        if i64::from(p.degree_in(0)) - k == excess {
            sum += &falling.scaled(&p.leading_coefficient());
        }
        let next = -Polynomial::variable(2, 0) - Polynomial::constant(0, &Rational::from_integer(k.into()));
        falling = (falling * next)?;
    }
    Ok((sum.degree_in(0) as usize == operator.order()).then(|| sum.monic()))
}

/// The irreducible factors of a polynomial in s.
pub(super) fn factors(polynomial: &Polynomial, context: &Context) -> Result<Vec<Factor>> {
    let factors = factor(context, polynomial, &Polynomial::one(1))?;
    if factors.iter().all(|factor| factor.is_irreducible) { Ok(factors) } else { Err(Error::ExponentsUnknown) }
}

/// The root of a polynomial of degree 1.
pub(super) fn root_of_linear(polynomial: &Polynomial) -> Option<Rational> {
    (polynomial.degree_in(0) == 1).then(|| -polynomial.coefficient(&[0]) / polynomial.leading_coefficient())
}

/// The rational roots of a polynomial in s and t, ascending and repeated.
pub(super) fn rational_roots(indicial: &Polynomial, context: &Context) -> Result<Vec<Rational>> {
    let (common, _) = split(indicial, context)?;
    let mut roots = Vec::new();
    for Factor { polynomial, multiplicity, .. } in factors(&common, context)? {
        roots.extend(root_of_linear(&polynomial).into_iter().flat_map(|root| vec![root; multiplicity as usize]));
    }
    roots.arrange();
    Ok(roots)
}
