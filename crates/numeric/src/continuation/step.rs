//! One step, from x = −1 to x = 1, with its error bound.
//!
//! Let Ỹ be the polynomial that was computed, and R = p·Ỹ⁽ʳ⁾ + Σ Pₖ·Ỹ⁽ᵏ⁾ its residual. The error E = Ỹ − Y has the
//! same residual, and vanishes at 0 with its first r − 1 derivatives. The vector V of the E⁽ᵏ⁾/κᵏ obeys V′ = A·V + B,
//! where ‖A‖ ≤ κ and ‖B‖ ≤ |R/p|/κ^(r − 1). By Grönwall's inequality ‖V(±1)‖ ≤ e^κ·sup ‖B‖. So each of those
//! derivatives is off by at most e^κ·sup |R/p|.

use manin_algebra::Context;

use super::coefficients::Coefficients;
use super::taylor::{Sums, sum_series};
use crate::{Ball, Magnitude, Matrix, Result};

/// The matrix that takes the Y⁽ᵏ⁾/k! at −1 to those at 1.
pub(super) fn transition(equation: &Coefficients, precision: u32, context: &Context) -> Result<Matrix> {
    let [backward, forward] = fundamental(equation, precision, true, context)?;
    forward.mul(&backward.inverse(precision)?, precision)
}

/// The matrices that take them from 0 to −1 and to 1. Only a test goes without the bound.
fn fundamental(equation: &Coefficients, precision: u32, is_bounded: bool, context: &Context) -> Result<[Matrix; 2]> {
    let disc = equation.majorant().on_disc(Magnitude::ONE);
    let amplification = disc.growth.exp() / disc.least;
    // The residual is a few units times a power of the number of terms.
    let guard = amplification.log2() + (equation.order as f64 + 1.0) * f64::from(precision).log2() + 4.0;
    let bits = precision as usize + guard.min(1e5) as usize;
    let Sums { even, odd, residual } = sum_series(equation, bits, disc.total, context)?;
    let error = if is_bounded { (amplification * residual).shifted(-(bits as i64)) } else { Magnitude::ZERO };
    let size = equation.order * equation.size;
    Ok([false, true].map(|is_forward| {
        Matrix::from_fn(size, size, |i, j| {
            let (even, odd) = (&even[i * size + j], &odd[i * size + j]);
            Ball::exact(if is_forward { even + odd } else { even - odd }, -(bits as i64)).widened(error)
        })
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Gaussian;
    use crate::ball::Integer;

    /// (3 − x)·y′ = y has the solution 3/(3 − x).
    #[test]
    fn the_true_value_needs_the_bound() {
        let leading = vec![Integer::real(3), Integer::real(-1)];
        let equation = Coefficients::new(1, 1, leading, [(0, 0, 0, vec![Integer::real(-1)])].into_iter());
        for precision in [2, 20, 200, 2000] {
            let holds = |is_bounded| {
                let [backward, forward] = fundamental(&equation, precision, is_bounded, &Context::new()).unwrap();
                [(backward, "3/4"), (forward, "3/2")]
                    .map(|(matrix, value)| matrix[(0, 0)].contains(&Gaussian::parse(value).unwrap()))
            };
            assert!(holds(true) == [true; 2] && holds(false) != [true; 2]);
        }
    }
}
