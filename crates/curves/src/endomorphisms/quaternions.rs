//! Whether an indefinite quaternion algebra over Q is the algebra of matrices.

use manin_algebra::{BigInt, PrimeField};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// Trial division goes so far. It finds every prime of a field of residues, but for one.
const LAST_DIVISOR: u32 = 1 << 16;

/// The primes of a number that is not zero, unless one is too large.
fn primes(number: &BigInt) -> Option<Vec<PrimeField>> {
    let (mut rest, mut found) = (number.magnitude().clone(), Vec::new());
    for divisor in 2..LAST_DIVISOR {
        if rest.bits() < 2 {
            break;
        } else if (&rest % divisor).is_zero() {
            found.push(divisor);
        }
        while (&rest % divisor).is_zero() {
            rest /= divisor;
        }
    }
    found.extend(Some(rest.to_u32()?).filter(|&last| last > 1));
    found.into_iter().map(|prime| PrimeField::new(prime).ok()).collect()
}

/// Whether i² = a, j² = b and ij = −ji is split, if a and b can be factored. It is split at infinity, so by the product
/// formula Hilbert's symbols at the odd primes decide.
pub(super) fn is_split(a: &BigInt, b: &BigInt) -> Option<bool> {
    let is_split_at = |field: PrimeField| {
        let prime = field.characteristic();
        let [(alpha, u), (beta, v)] = [a, b].map(|number| {
            let (mut unit, mut valuation) = (number.clone(), 0);
            while unit.is_multiple_of(&prime.into()) {
                (unit, valuation) = (unit / prime, valuation + 1);
            }
            (valuation, field.integer(&unit))
        });
        let tame = field.mul(field.pow(prime - 1, alpha * beta), field.mul(field.pow(u, beta), field.pow(v, alpha)));
        field.pow(tame, u64::from(prime / 2)) == 1
    };
    Some([primes(a)?, primes(b)?].concat().into_iter().filter(|field| field.characteristic() > 2).all(is_split_at))
}
