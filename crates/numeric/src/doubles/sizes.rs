//! Matrices of absolute values, and the units in which they are smallest.

use manin_algebra::internal::doubles::add_multiple;

use crate::{Magnitude, Matrix};

/// A balance stops after so many sweeps.
const MAX_SWEEPS: usize = 100;
/// So many rounds of the power method come near enough.
const POWER_ROUNDS: usize = 24;
/// This outweighs the rounding of sums of up to a million doubles that are not negative.
const UP: f64 = 1.0 + 1e-9;
/// This outweighs all that underflow can lose, even in the square of an entry.
const TINY: f64 = 1e-150;

/// Doubles that are not negative, row by row.
#[derive(Clone)]
pub(crate) struct Sizes {
    columns: usize,
    entries: Vec<f64>,
}

impl Sizes {
    pub(crate) fn new(columns: usize, entries: Vec<f64>) -> Self {
        Self { columns, entries }
    }

    /// self += `factor`·`other`.
    pub(crate) fn add(&mut self, factor: f64, other: &Self) {
        add_multiple(&mut self.entries, factor, &other.entries);
    }

    /// A bound on the product with a column.
    pub(crate) fn times(&self, column: &[f64]) -> Vec<f64> {
        let entry = |row: &[f64]| row.iter().zip(column).map(|(a, b)| (a + TINY) * b).sum::<f64>() * UP + TINY;
        self.entries.chunks_exact(self.columns).map(entry).collect()
    }

    /// Bounds on the sums of the rows.
    pub(crate) fn totals(&self) -> Vec<f64> {
        self.times(&vec![1.0; self.columns])
    }

    pub(crate) fn to_table(&self) -> Table {
        Table { size: self.columns, entries: self.entries.iter().map(|&entry| Magnitude::new(entry, 0)).collect() }
    }
}

/// A square matrix of sizes of any range.
#[derive(Clone)]
pub(crate) struct Table {
    size: usize,
    entries: Vec<Magnitude>,
}

/// A power of two for each coordinate. With D their diagonal matrix, a column V becomes D⁻¹·V and a matrix D⁻¹·M·D.
#[derive(Clone)]
pub(crate) struct Scaling(pub(crate) Vec<i64>);

impl Scaling {
    pub(crate) fn none(size: usize) -> Self {
        Self(vec![0; size])
    }

    /// The power of two that the entry (i, j) of a matrix gets.
    pub(crate) fn shift(&self, i: usize, j: usize) -> i64 {
        self.0[j] - self.0[i]
    }

    /// The diagonal of D.
    pub(crate) fn units(&self) -> Vec<Magnitude> {
        self.0.iter().map(|&unit| Magnitude::power_of_two(unit)).collect()
    }

    /// This scaling, and after it another.
    pub(crate) fn then(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a + b).collect())
    }

    pub(crate) fn of_matrix(&self, matrix: &Matrix) -> Matrix {
        Matrix::from_fn(matrix.rows(), matrix.columns(), |i, j| matrix[(i, j)].clone().shifted(self.shift(i, j)))
    }

    /// The inverse of that.
    pub(crate) fn undone(&self, matrix: &Matrix) -> Matrix {
        Self(self.0.iter().map(|unit| -unit).collect()).of_matrix(matrix)
    }

    /// The greatest entry of a column, once it is scaled.
    pub(crate) fn norm(&self, column: &[Magnitude]) -> Magnitude {
        column.iter().zip(&self.0).map(|(entry, unit)| entry.shifted(-unit)).fold(Magnitude::ZERO, Magnitude::max)
    }
}

impl Table {
    pub(crate) fn of_balls(matrix: &Matrix) -> Self {
        Self { size: matrix.rows(), entries: matrix.entries().iter().map(|entry| entry.upper()).collect() }
    }

    pub(crate) fn at(&self, i: usize, j: usize) -> Magnitude {
        self.entries[i * self.size + j]
    }

    /// self + 2^`shift`·`other`.
    pub(crate) fn plus(&self, shift: i64, other: &Self) -> Self {
        Self { entries: self.entries.iter().zip(&other.entries).map(|(&a, b)| a + b.shifted(shift)).collect(), ..*self }
    }

    /// A bound on the product with a column.
    pub(crate) fn times(&self, column: &[Magnitude]) -> Vec<Magnitude> {
        self.entries.chunks_exact(self.size).map(|row| row.iter().zip(column).map(|(&a, &b)| a * b).sum()).collect()
    }

    /// The greatest sum of a row of the scaled matrix.
    pub(crate) fn norm(&self, scaling: &Scaling) -> Magnitude {
        scaling.norm(&self.times(&scaling.units()))
    }

    /// Osborne's balance: units in which each row has about the sum of its column. Sums below `floor` count as that.
    pub(crate) fn balance(&self, mut scaling: Scaling, floor: Magnitude) -> Scaling {
        for _ in 0..MAX_SWEEPS {
            let mut has_moved = false;
            for k in 0..self.size {
                let scaled = |i: usize, j: usize| self.at(i, j).shifted(scaling.shift(i, j));
                let others = || (0..self.size).filter(|&other| other != k);
                let row = floor + others().map(|j| scaled(k, j)).sum();
                let column = floor + others().map(|i| scaled(i, k)).sum();
                // Half the logarithm of the ratio evens them out. Going a little further shortens the way along a chain.
                let change = ((row.log2() - column.log2()) / 2.0 * 1.4).clamp(-1e6, 1e6) as i64;
                if change != 0 && !row.is_zero() && !column.is_zero() {
                    scaling.0[k] += change;
                    has_moved = true;
                }
            }
            if !has_moved {
                break;
            }
        }
        scaling
    }

    /// About Perron's root, from above, by the power method. It starts from some units.
    pub(crate) fn root(&self, start: &Scaling) -> Magnitude {
        let (mut column, mut root) = (start.units(), Magnitude::ZERO);
        for _ in 0..POWER_ROUNDS {
            let image = self.times(&column);
            root = image.iter().zip(&column).map(|(&new, &old)| new / old).fold(Magnitude::ZERO, Magnitude::max);
            // Adding the column keeps it positive, and makes a periodic matrix settle.
            column = image.into_iter().zip(column).map(|(new, old)| new / root + old.shifted(-2)).collect();
        }
        root
    }

    /// Units in which no row has a sum far above Perron's root ρ, and which stay near some others where they can. They are
    /// the first terms of (1 − M/(1.25·ρ))⁻¹ times those.
    pub(crate) fn perron(&self, root: Magnitude, start: &Scaling) -> Scaling {
        let (first, above) = (start.units(), root * Magnitude::new(1.25, 0));
        let mut column = first.clone();
        for _ in 0..POWER_ROUNDS {
            column = self.times(&column).into_iter().zip(&first).map(|(new, &old)| new / above + old).collect();
        }
        let unit = |(entry, &old): (Magnitude, &i64)| if entry.is_finite() { entry.exponent() } else { old };
        Scaling(column.into_iter().zip(&start.0).map(unit).collect())
    }
}
