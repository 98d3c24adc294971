//! The factors of the denominator of a system.

use manin_algebra::internal::{Arrange, factor};
use manin_algebra::{Context, Polynomial};
use manin_operator::Connection;

use crate::Result;

/// The denominator of a connection up to a constant, as powers of squarefree polynomials that have no common factor.
///
/// A factor in one name is irreducible. One in several is split as far as its names and the entries tell its own
/// factors apart.
///
/// # Errors
/// A limit or a cancellation.
pub fn denominator_factors(connection: &Connection, context: &Context) -> Result<Vec<(Polynomial, u32)>> {
    let mut waiting = vec![connection.denominator.clone()];
    let mut factors: Vec<(Polynomial, u32)> = Vec::new();
    while let Some(own) = waiting.pop() {
        if own.is_constant() {
            continue;
        }
        let own = own.primitive();
        if let Some((_, exponent)) = factors.iter_mut().find(|(known, _)| *known == own) {
            *exponent += 1;
        } else if let Some(divisor) = proper_divisor(&own, connection, &factors, context)? {
            waiting.extend(own.exact_quotient(&divisor)?);
            waiting.push(divisor);
        } else {
            factors.push((own, 1));
        }
    }
    factors.arrange_by_key(|(own, _)| (own.len(), own.norm()));
    Ok(factors)
}

/// A divisor that is neither constant nor the whole, if one is found.
fn proper_divisor(
    own: &Polynomial,
    connection: &Connection,
    known: &[(Polynomial, u32)],
    context: &Context,
) -> Result<Option<Polynomial>> {
    let names: Vec<usize> = (0..own.variables()).filter(|&name| own.degree_in(name) > 0).collect();
    let is_proper = |divisor: &Polynomial| !divisor.is_constant() && divisor.primitive() != *own;
    if let [name] = names[..] {
        let first = factor(context, &own.select(&[name]), &Polynomial::one(1))?.into_iter().next();
        return Ok(first.map(|first| first.polynomial.embed(own.variables(), &[name])).filter(is_proper));
    }
    let with = |others: &mut dyn Iterator<Item = Polynomial>| {
        others.map(|other| own.gcd(&other, context)).find(|common| common.as_ref().map_or(true, is_proper)).transpose()
    };
    // The derivative by a name shares the repeated factors, and those without that name.
    if let Some(divisor) = with(&mut names.iter().map(|&name| own.derivative(name)))? {
        return Ok(Some(divisor));
    } else if names.iter().any(|&name| own.degree_in(name) == 1) {
        // Each factor holds every name, so there is only one.
        return Ok(None);
    }
    let entries = connection.rows.iter().flatten().map(|(_, entry)| entry);
    Ok(with(&mut known.iter().map(|(other, _)| other).chain(entries).cloned())?)
}
