//! Matrices of absolute values, and the units in which they are smallest.

use manin_algebra::internal::doubles::add_multiple;

use crate::{Magnitude, Matrix};

/// A balance stops after so many sweeps.
const MAX_SWEEPS: usize = 100;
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

    /// This scaling, and after it another.
    pub(crate) fn then(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a + b).collect())
    }

    pub(crate) fn of_matrix(&self, matrix: &Matrix) -> Matrix {
        Matrix::from_fn(matrix.rows(), matrix.columns(), |i, j| matrix[(i, j)].clone().shifted(self.shift(i, j)))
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
        scaling.norm(&self.times(&scaling.0.iter().map(|&unit| Magnitude::power_of_two(unit)).collect::<Vec<_>>()))
    }

    /// Osborne's balance: units in which each row has about the sum of its column. Sums below `floor` count as that.
    pub(crate) fn balance(&self, mut scaling: Scaling, floor: Magnitude) -> Scaling {
        for _ in 0..MAX_SWEEPS {
            let mut has_moved = false;
            for k in 0..self.size {
                let scaled = |i: usize, j: usize| self.entries[i * self.size + j].shifted(scaling.shift(i, j));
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

    /// Units in which the greatest sum of a row is near its least value, which is Perron's root.
    pub(crate) fn perron(&self) -> Scaling {
        /// Each round of the power method costs little, and a few come near enough.
        const ROUNDS: usize = 24;
        let mut scaling = self.balance(Scaling::none(self.size), Magnitude::ZERO);
        let mut column: Vec<Magnitude> = scaling.0.iter().map(|&unit| Magnitude::power_of_two(unit)).collect();
        for _ in 0..ROUNDS {
            let image = self.times(&column);
            let root = image.iter().zip(&column).map(|(&new, &old)| new / old).fold(Magnitude::ZERO, Magnitude::max);
            // Adding the column keeps it positive, and makes a periodic matrix settle.
            column = image.into_iter().zip(column).map(|(new, old)| new / root + old.shifted(-1)).collect();
        }
        for (unit, entry) in scaling.0.iter_mut().zip(column).filter(|(_, entry)| entry.is_finite()) {
            *unit = entry.exponent();
        }
        scaling
    }
}
