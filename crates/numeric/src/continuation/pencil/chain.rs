//! The bound on V along the whole path, from its end back to 0.
//!
//! A product of the sizes of the matrices of all legs would lose as many bits at each as it is far from normal. So V is
//! kept as a sum of matrices times columns that are only known to be bounded. Each leg multiplies those matrices by its
//! U(1), and adds a column for its own error, which is θ times smaller than V.

use manin_algebra::internal::OnThreads;

use super::growth::{Growth, gamma, largest, multiple, sum};
use crate::Magnitude;
use crate::doubles::{Doubles, Scaling};

/// This outweighs the rounding of a few operations.
const UP: f64 = 1.0 + 1e-9;
/// With so many terms, the sum is replaced by its bound.
const MAX_TERMS: usize = 14;

/// All that V may be at one point: the sum of some matrices times columns, each of which is below another in size.
pub(super) struct Chain {
    terms: Vec<(Doubles, Vec<f64>)>,
    /// The units of the rows of the matrices.
    units: Scaling,
    /// A bound on V in those units.
    bound: Vec<f64>,
    /// One V of about the size of the first bound, which shows what the later ones lose.
    probe: Doubles,
}

impl Chain {
    /// For any V below a column.
    pub(super) fn new(bound: &[Magnitude]) -> Self {
        let units = Scaling(bound.iter().map(|size| size.exponent()).collect());
        let bound: Vec<f64> = bound.iter().zip(&units.0).map(|(size, unit)| size.shifted(-unit).to_f64()).collect();
        let probe = Doubles::from_fn(bound.len(), 1, |i, _| num_complex::Complex64::cis((i * i) as f64));
        Self { terms: vec![(Doubles::identity(bound.len()), bound.clone())], units, bound, probe }
    }

    fn in_sizes(&self, column: &[f64]) -> Vec<Magnitude> {
        column.iter().zip(&self.units.0).map(|(&entry, &unit)| Magnitude::new(entry, unit)).collect()
    }

    pub(super) fn bound(&self) -> Vec<Magnitude> {
        self.in_sizes(&self.bound)
    }

    /// About how many bits that is too large.
    pub(super) fn loss(&self) -> u32 {
        /// The probe is no better than the doubles that carry it, and the loss may be far larger only if they fail.
        const MAX_LOSS: f64 = 4000.0;
        (largest(&self.bound) / largest(&self.probe.sizes().totals())).log2().clamp(0.0, MAX_LOSS) as u32
    }

    /// Goes back along a leg whose growth is in some units, and returns a bound on V along it.
    pub(super) fn step_back(&mut self, growth: &Growth, units: &Scaling) -> Vec<Magnitude> {
        let size = self.bound.len();
        if self.terms.len() == MAX_TERMS {
            self.terms = vec![(Doubles::identity(size), self.bound.clone())];
        }
        // All units move by one power of two, which keeps the bound near 1.
        let top = units.norm(&self.bound()).exponent();
        let units = Scaling(units.0.iter().map(|unit| unit + top).collect());
        // A smaller unit than doubles have is rounded to 0 here, and the floor of the sizes outweighs what that loses.
        let back =
            Doubles::from_fn(size, size, |i, j| growth.back.at(i, j) * ((self.units.0[j] - units.0[j]) as f64).exp2());
        let rounding = multiple(gamma(size), &back.sizes().times(&self.bound));
        let carry = |(matrix, column): &mut (Doubles, Vec<f64>)| {
            *matrix = back.times(matrix);
            matrix.sizes().times(column)
        };
        let parts: Vec<Vec<f64>> = self.terms.iter_mut().map_on_threads(carry);
        let carried = sum(&parts.iter().chain([&rounding]).map(Vec::as_slice).collect::<Vec<_>>());

        // As ‖V(0)‖ is at most this bound plus θ·s, the inequality for s gives it.
        let most = largest(&carried) / (1.0 - 3.0 * growth.defect) * UP;
        let error: Vec<f64> = sum(&[&rounding, &multiple(most, &growth.residual)]);
        self.bound = multiple(UP, &sum(&[&carried, &error]));
        self.terms.push((Doubles::identity(size), error));
        (self.probe, self.units) = (back.times(&self.probe), units);
        self.in_sizes(&multiple(most, &growth.spread))
    }
}
