//! Whether a polynomial vanishes on the unit interval, exactly.

use dashu_int::IBig;
use manin_algebra::{Context, Polynomial, Result};

use super::coefficients::translate;
use crate::ball::{Integer, outward};
use crate::roots::coefficients;

/// Whether a polynomial with Gaussian integer coefficients has a root strictly between 0 and 1.
pub(super) fn has_root_inside(polynomial: &[Integer], context: &Context) -> Result<bool> {
    let part = |part: fn(&Integer) -> &IBig| {
        Polynomial::univariate(polynomial.iter().rev().map(|c| outward(part(c))).collect(), 1.into())
    };
    // A real root is one of both parts.
    let common = part(|c| &c.re).gcd(&part(|c| &c.im), context)?;
    let squarefree = Polynomial::cancel(&[common.clone(), common.derivative(0)], context)?.swap_remove(0);
    let mut waiting = vec![coefficients(&squarefree)];
    while let Some(mut polynomial) = waiting.pop() {
        context.check()?;
        match sign_changes(&polynomial) {
            0 => continue,
            odd if odd % 2 == 1 => return Ok(true),
            _ => {}
        }
        // The two halves of the interval, as p(x/2) and p((x + 1)/2).
        for (coefficient, bits) in polynomial.iter_mut().rev().zip(0..) {
            *coefficient = std::mem::take(coefficient) << bits;
        }
        waiting.push(polynomial.clone());
        translate(&mut polynomial, &Integer::real(1));
        if polynomial[0].is_zero() {
            return Ok(true);
        }
        waiting.push(polynomial);
    }
    Ok(false)
}

/// The roots in the interval are the positive ones of (1 + x)ⁿ·p(1/(1 + x)). By Descartes's rule their number is at most
/// its changes of sign, and has their parity. For a squarefree p, those are 0 or 1 on a short enough interval.
fn sign_changes(polynomial: &[Integer]) -> usize {
    let mut reversed: Vec<Integer> = polynomial.iter().rev().cloned().collect();
    translate(&mut reversed, &Integer::real(1));
    let signs: Vec<_> = reversed.iter().filter(|c| !c.is_zero()).map(|c| c.re.sign()).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}
