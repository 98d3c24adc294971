//! A basis in which a symmetric form of any signature has small entries.
//!
//! A multiple of one vector is added to another for as long as that lowers the sum of the squares of the Gram matrix.
//! For a definite form of rank 2 this is Gauss's reduction.

use manin_algebra::{BigInt, Context};
use num_traits::{FromPrimitive, ToPrimitive};

use crate::Result;
use crate::integers::{IntegerMatrix, add_multiple, gram};

/// Another basis of the span of some vectors.
pub(crate) fn with_small_gram(
    mut vectors: IntegerMatrix,
    form: &[Vec<BigInt>],
    context: &Context,
) -> Result<IntegerMatrix> {
    let mut exact = gram(&vectors, form);
    let mut rough = rounded(&exact);
    let mut has_improved = true;
    while std::mem::take(&mut has_improved) {
        context.check()?;
        for target in 0..vectors.len() {
            for source in (0..vectors.len()).filter(|&source| source != target) {
                let Some(factor) = best_factor(&rough, target, source) else { continue };
                add_row(&mut vectors, target, &factor, source);
                add_row(&mut exact, target, &factor, source);
                for row in &mut exact {
                    let term = &factor * &row[source];
                    row[target] += term;
                }
                rough = rounded(&exact);
                has_improved = true;
            }
        }
    }
    Ok(vectors)
}

fn rounded(matrix: &IntegerMatrix) -> Vec<Vec<f64>> {
    matrix.iter().map(|row| row.iter().map(|entry| entry.to_f64().unwrap_or(f64::NAN)).collect()).collect()
}

fn add_row(matrix: &mut IntegerMatrix, target: usize, factor: &BigInt, source: usize) {
    let source = matrix[source].clone();
    add_multiple(&mut matrix[target], factor, &source);
}

/// A multiple of the source that lowers the sum by more than rounding could account for.
fn best_factor(gram: &[Vec<f64>], target: usize, source: usize) -> Option<BigInt> {
    let others = || (0..gram.len()).filter(|&k| k != target).map(|k| (gram[target][k], gram[source][k]));
    // Only the row and the column of the target change.
    let squares = |factor: f64| {
        let norm = gram[target][target] + factor * (2.0 * gram[target][source] + factor * gram[source][source]);
        norm * norm + 2.0 * others().map(|(own, other)| (own + factor * other).powi(2)).sum::<f64>()
    };
    let least_squares =
        -others().map(|(own, other)| own * other).sum::<f64>() / others().map(|(_, other)| other * other).sum::<f64>();
    let bound = squares(0.0) * (1.0 - 1e-9);
    [least_squares.round(), 1.0, -1.0].into_iter().find(|&factor| squares(factor) < bound).and_then(BigInt::from_f64)
}
