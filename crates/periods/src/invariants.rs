//! The rank, the signature and the discriminant of a lattice.

use manin_algebra::BigInt;
use num_traits::{Signed, Zero};

use crate::integers::add_multiple;

/// Those of a symmetric form of integers.
///
/// ```
/// use manin_periods::Invariants;
///
/// let plane = Invariants::of(&[vec![0.into(), 2.into()], vec![2.into(), 0.into()]]).unwrap();
/// assert_eq!((plane.signature, plane.discriminant), ([1, 1], (-4).into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariants {
    /// The numbers of positive and of negative squares.
    pub signature: [usize; 2],
    /// The determinant of the Gram matrix.
    pub discriminant: BigInt,
}

impl Invariants {
    /// `None` if the matrix is not symmetric.
    ///
    /// Bareiss's elimination has the leading minors as its pivots, and by Jacobi's rule each change of their sign is a
    /// negative square.
    pub fn of(gram: &[Vec<BigInt>]) -> Option<Self> {
        let size = gram.len();
        let is_symmetric =
            gram.iter().all(|row| row.len() == size) && (0..size).all(|i| (0..i).all(|j| gram[i][j] == gram[j][i]));
        let mut rest = is_symmetric.then(|| gram.to_vec())?;
        let mut found = Self { signature: [0, 0], discriminant: 1.into() };
        while !rest.is_empty() {
            let Some(index) = with_square(&mut rest) else { return Some(Self { discriminant: BigInt::ZERO, ..found }) };
            let mut pivot_row = rest.remove(index);
            let pivot = pivot_row.remove(index);
            for row in &mut rest {
                let factor = row.remove(index);
                for (entry, other) in row.iter_mut().zip(&pivot_row) {
                    *entry = (&*entry * &pivot - &factor * other) / &found.discriminant;
                }
            }
            found.signature[usize::from(pivot.is_negative() != found.discriminant.is_negative())] += 1;
            found.discriminant = pivot;
        }
        Some(found)
    }
}

/// The index of a vector whose square is not 0. If none is, the sum of two that meet replaces one of them.
fn with_square(form: &mut [Vec<BigInt>]) -> Option<usize> {
    let size = form.len();
    if let Some(index) = (0..size).find(|&i| !form[i][i].is_zero()) {
        return Some(index);
    }
    let (i, j) = (0..size * size).map(|at| (at / size, at % size)).find(|&(i, j)| !form[i][j].is_zero())?;
    let other = form[j].clone();
    add_multiple(&mut form[i], &1.into(), &other);
    for row in form {
        let term = row[j].clone();
        row[i] += term;
    }
    Some(i)
}
