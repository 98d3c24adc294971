//! The degrees of the coordinates, and the sizes that they suggest.

use crate::Magnitude;
use crate::doubles::{Scaling, Table};

/// The Aᵢ, which descend and are positive.
#[derive(Clone)]
pub struct Degrees {
    /// Their numerators.
    pub numerators: Vec<i64>,
    /// Their denominator, which is at most [`MAX_DENOMINATOR`](super::MAX_DENOMINATOR).
    pub denominator: i64,
}

impl Degrees {
    fn size(&self) -> usize {
        self.numerators.len()
    }

    /// The sizes τ^Aᵢ, which the entries of a solution have where t is about τ.
    pub(super) fn graded(&self, size: Magnitude) -> Scaling {
        let log = size.log2().clamp(-1e9, 1e9) / self.denominator as f64;
        Scaling(self.numerators.iter().map(|&degree| (degree as f64 * log).round() as i64).collect())
    }

    /// Perron's root of the sizes of A or Â, about. The search starts from the least τ that bounds the matrix in the units
    /// of that τ.
    pub(super) fn root(&self, first: &Table) -> Magnitude {
        let places = (0..self.size()).flat_map(|i| (0..self.size()).map(move |j| (i, j)));
        let log = |(i, j): (usize, usize)| {
            first.at(i, j).log2() * self.denominator as f64
                / (self.denominator + self.numerators[i] - self.numerators[j]).max(1) as f64
        };
        first.root(&self.graded(Magnitude::from_log2(places.map(log).fold(-1e9, f64::max))))
    }

    /// The numerators of the Aᵢ − a.
    pub(super) fn exponents(&self, level: i64) -> Vec<i32> {
        self.numerators.iter().map(|degree| (degree - level) as i32).collect()
    }
}
