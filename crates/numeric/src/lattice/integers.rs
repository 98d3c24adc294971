//! Matrices of integers.

use crate::{Ball, Matrix};
use manin_algebra::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// A matrix of integers, as its rows.
pub type IntegerMatrix = Vec<Vec<BigInt>>;

/// The unit vectors.
pub fn identity(size: usize) -> IntegerMatrix {
    (0..size).map(|i| (0..size).map(|j| u8::from(i == j).into()).collect()).collect()
}

/// Σ aᵢ·bᵢ.
pub fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).filter(|(_, b)| !b.is_zero()).map(|(a, b)| a * b).sum()
}

/// `target` += `factor`·`other`.
pub fn add_multiple(target: &mut [BigInt], factor: &BigInt, other: &[BigInt]) {
    if factor.is_zero() {
        return;
    }
    for (entry, other) in target.iter_mut().zip(other).filter(|(_, other)| !other.is_zero()) {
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

/// Euclid's algorithm leaves one row whose entry in a column is not zero. That row is removed, with a positive entry.
pub fn clear_column(rows: &mut IntegerMatrix, column: usize) -> Option<Vec<BigInt>> {
    loop {
        let candidates = (0..rows.len()).filter(|&i| !rows[i][column].is_zero());
        let mut pivot = rows.remove(candidates.min_by_key(|&i| rows[i][column].abs())?);
        if pivot[column].is_negative() {
            pivot = pivot.into_iter().map(|entry| -entry).collect();
        }
        for row in rows.iter_mut() {
            let quotient = row[column].div_floor(&pivot[column]);
            add_multiple(row, &-quotient, &pivot);
        }
        if rows.iter().all(|row| row[column].is_zero()) {
            return Some(pivot);
        }
        rows.push(pivot);
    }
}

/// Vectors that are a basis modulo the radical of a form, and are unit vectors as far as pivots of size 1 allow.
pub fn complement_of_radical(form: &IntegerMatrix) -> IntegerMatrix {
    let size = form.len();
    // Each row has the values of the form at a vector, and then that vector.
    let mut rows: IntegerMatrix = form.iter().zip(identity(size)).map(|(row, own)| [&row[..], &own].concat()).collect();
    let mut basis = Vec::new();
    loop {
        let entries = rows.iter().flat_map(|row| row[..size].iter().zip(0..)).filter(|(entry, _)| !entry.is_zero());
        let unit = entries.clone().find(|(entry, _)| entry.magnitude().is_one());
        let column = unit.or_else(|| entries.min_by_key(|(entry, _)| entry.magnitude())).map(|(_, column)| column);
        let Some(mut pivot) = column.and_then(|column| clear_column(&mut rows, column)) else { return basis };
        let mut vector = pivot.split_off(size);
        // A unit vector of the basis need not be kept in the later ones.
        if let [place] = (0..size).filter(|&j| !vector[j].is_zero()).collect::<Vec<_>>()[..]
            && vector[place].magnitude().is_one()
        {
            vector[place] = BigInt::one();
            for row in &mut rows {
                row[size + place] = BigInt::ZERO;
            }
        }
        basis.push(vector);
    }
}

/// The aᵢ and the bᵢ, from a basis modulo the radical of an alternating form, if that is unimodular.
pub fn symplectic(form: &IntegerMatrix, mut rest: IntegerMatrix) -> Option<[IntegerMatrix; 2]> {
    let mut pairs = [Vec::new(), Vec::new()];
    while let Some(a) = rest.pop() {
        let against = |vector: &Vec<BigInt>| combine(std::slice::from_ref(vector), form).swap_remove(0);
        let with_a = against(&a);
        // Euclid's algorithm leaves one vector that meets a.
        let partner = loop {
            let meeting: Vec<usize> = (0..rest.len()).filter(|&i| !dot(&with_a, &rest[i]).is_zero()).collect();
            let Some(&least) = meeting.iter().min_by_key(|&&i| dot(&with_a, &rest[i]).abs()) else { break None };
            if meeting.len() == 1 {
                break Some(rest.remove(least));
            }
            let pivot = rest[least].clone();
            for &i in meeting.iter().filter(|&&i| i != least) {
                let quotient = dot(&with_a, &rest[i]).div_floor(&dot(&with_a, &pivot));
                add_multiple(&mut rest[i], &-quotient, &pivot);
            }
        };
        let partner = partner?;
        let sign = dot(&with_a, &partner);
        if !sign.abs().is_one() {
            return None;
        }
        let b: Vec<BigInt> = partner.iter().map(|entry| entry * &sign).collect();
        let with_b = against(&b);
        for vector in &mut rest {
            let factor = dot(&with_b, vector);
            add_multiple(vector, &factor, &a);
        }
        pairs[0].push(a);
        pairs[1].push(b);
    }
    Some(pairs)
}
