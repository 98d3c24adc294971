//! One far term of a sequence, exactly, by binary splitting.

use std::ops::Range;

use dashu_int::IBig;
use dashu_int::ops::DivRem;
use manin_algebra::internal::{Shape, on_two_threads, ratio};
use manin_algebra::{BigInt, Context, Rational, Result};

use super::matrix_product;
use crate::ball::{Integer, inward, outward};

/// So many terms are taken one by one.
const LEAF: usize = 16;

/// The last term in a range of a sequence with Σ cⱼ(n)·aₙ₋ⱼ = 0. Each cⱼ has its lowest power first, and c₀ has no root
/// in the range. `window` holds the terms before that, the latest first.
pub fn far_term(layers: &[Vec<BigInt>], range: Range<usize>, window: &[BigInt], context: &Context) -> Result<Rational> {
    let layers: Vec<Vec<IBig>> = layers.iter().map(|layer| layer.iter().map(inward).collect()).collect();
    let (size, middle) = (window.len(), range.start + range.len() / 2);
    let (early, late) =
        on_two_threads(|| run(&layers, range.start..middle, context), || run(&layers, middle..range.end, context));
    let ((early, first), (late, second)) = (early?, late?);
    // Of the last product only one entry is needed.
    let window: Vec<Integer> = window.iter().map(|own| Integer::real(inward(own))).collect();
    let column = matrix_product(Shape { rows: size, inner: size, columns: 1 }, &early, &window);
    let above = matrix_product(Shape { rows: 1, inner: size, columns: 1 }, &late[..size], &column).remove(0).re;
    let below = product(first, second).re;
    let (quotient, remainder) = (&above).div_rem(&below);
    Ok(if remainder.is_zero() {
        Rational::from_integer(outward(&quotient))
    } else {
        ratio(&outward(&above), &outward(&below))
    })
}

fn product(a: Integer, b: Integer) -> Integer {
    matrix_product(Shape { rows: 1, inner: 1, columns: 1 }, &[a], &[b]).remove(0)
}

/// The matrix that moves the window over a range, and its denominator.
fn run(layers: &[Vec<IBig>], range: Range<usize>, context: &Context) -> Result<(Vec<Integer>, Integer)> {
    context.check()?;
    let size = layers.len() - 1;
    if range.len() > LEAF {
        let middle = range.start + range.len() / 2;
        let (early, late) =
            on_two_threads(|| run(layers, range.start..middle, context), || run(layers, middle..range.end, context));
        let ((early, first), (late, second)) = (early?, late?);
        return Ok((
            matrix_product(Shape { rows: size, inner: size, columns: size }, &late, &early),
            product(first, second),
        ));
    }
    let mut matrix: Vec<Integer> = (0..size * size).map(|place| Integer::real(place / size == place % size)).collect();
    let mut below = IBig::ONE;
    for n in range {
        let values: Vec<IBig> =
            layers.iter().map(|layer| layer.iter().rfold(IBig::ZERO, |sum, own| sum * n + own)).collect();
        let entry = |column: usize| {
            values[1..].iter().zip(matrix[column..].iter().step_by(size)).map(|(c, own)| -c * &own.re).sum::<IBig>()
        };
        let kept = matrix[..size * (size - 1)].iter().map(|own| own.scaled(&values[0]));
        matrix = (0..size).map(entry).map(Integer::real).chain(kept).collect();
        below *= &values[0];
    }
    Ok((matrix, Integer::real(below)))
}
