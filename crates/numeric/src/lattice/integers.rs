//! Matrices of integers.

use crate::{Ball, Matrix};
use manin_algebra::BigInt;

/// A matrix of integers, as its rows.
pub type IntegerMatrix = Vec<Vec<BigInt>>;

/// The unit vectors.
pub fn identity(size: usize) -> IntegerMatrix {
    (0..size).map(|i| (0..size).map(|j| u8::from(i == j).into()).collect()).collect()
}

/// Σ aᵢ·bᵢ.
pub fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `target` += `factor`·`other`.
pub fn add_multiple(target: &mut [BigInt], factor: &BigInt, other: &[BigInt]) {
    for (entry, other) in target.iter_mut().zip(other) {
        *entry += factor * other;
    }
}

/// Each row of `factors` as a combination of `rows`.
pub fn combine(factors: &[Vec<BigInt>], rows: &[Vec<BigInt>]) -> IntegerMatrix {
    let combination = |factors: &Vec<BigInt>| {
        let mut sum = vec![BigInt::ZERO; rows.first().map_or(0, Vec::len)];
        for (factor, row) in factors.iter().zip(rows) {
            add_multiple(&mut sum, factor, row);
        }
        sum
    };
    factors.iter().map(combination).collect()
}

/// The values of a bilinear form on some vectors.
pub fn gram(vectors: &[Vec<BigInt>], form: &[Vec<BigInt>]) -> IntegerMatrix {
    combine(vectors, form).iter().map(|left| vectors.iter().map(|right| dot(left, right)).collect()).collect()
}

/// The matrix with these vectors of some length as its columns.
pub fn columns(vectors: &[Vec<BigInt>], length: usize) -> Matrix {
    Matrix::from_fn(length, vectors.len(), |i, j| Ball::from(&vectors[j][i]))
}

/// The matrix of integers that some balls are known to hold, if they are narrow enough to tell.
pub fn from_balls(matrix: &Matrix) -> Option<IntegerMatrix> {
    (0..matrix.rows()).map(|i| (0..matrix.columns()).map(|j| matrix[(i, j)].to_integer()).collect()).collect()
}
