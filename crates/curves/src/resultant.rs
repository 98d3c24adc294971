//! Resultants, by the subresultant sequence of Collins and Brown.

use manin_algebra::{Context, Error, Polynomial, Result};

/// The coefficient of each power of a variable, lowest first.
pub(crate) fn dense(polynomial: &Polynomial, variable: usize) -> Vec<Polynomial> {
    let mut all = vec![Polynomial::zero(polynomial.variables()); polynomial.degree_in(variable) as usize + 1];
    for (power, coefficient) in polynomial.coefficients_in(variable) {
        all[power as usize] = coefficient;
    }
    all
}

pub(crate) fn quotient(dividend: &Polynomial, divisor: &Polynomial) -> Result<Polynomial> {
    dividend.exact_quotient(divisor)?.ok_or(Error::DivisionByZero)
}

/// The remainder of bᵟ⁺¹·`dividend`, where b leads the divisor and δ is the difference of the degrees.
fn pseudo_remainder(mut rest: Vec<Polynomial>, divisor: &[Polynomial]) -> Result<Vec<Polynomial>> {
    let degree = divisor.len() - 1;
    while rest.len() > degree
        && let Some(top) = rest.pop()
    {
        let shift = rest.len() - degree;
        for (power, entry) in rest.iter_mut().enumerate() {
            *entry = entry.times(&divisor[degree])?;
            if power >= shift {
                *entry -= &top.times(&divisor[power - shift])?;
            }
        }
    }
    while rest.pop_if(|top| top.is_zero()).is_some() {}
    Ok(rest)
}

/// The resultant in a variable up to its sign, where the first polynomial has the higher degree.
pub(crate) fn resultant(
    first: &Polynomial,
    second: &Polynomial,
    variable: usize,
    context: &Context,
) -> Result<Polynomial> {
    let (mut larger, mut smaller) = (dense(first, variable), dense(second, variable));
    let (mut leading, mut principal) = (Polynomial::one(0), Polynomial::one(0));
    while let Some(top) = smaller.last().cloned() {
        context.check()?;
        let gap = (larger.len() - smaller.len()) as u32;
        let next_principal = quotient(&top.pow(gap)?, &principal.pow(gap - 1)?)?;
        if smaller.len() == 1 {
            return Ok(next_principal);
        }
        let divisor = leading.times(&principal.pow(gap)?)?;
        let rest = pseudo_remainder(larger, &smaller)?;
        (larger, smaller) = (smaller, rest.iter().map(|entry| quotient(entry, &divisor)).collect::<Result<_>>()?);
        (leading, principal) = (top, next_principal);
    }
    Ok(Polynomial::zero(0))
}
