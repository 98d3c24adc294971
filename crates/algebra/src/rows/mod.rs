//! Row vectors of polynomials in one variable over a prime field, and modules of them.

mod approximant;
mod cosets;
mod dependence;
mod grid;
mod popov;
mod toeplitz;

pub use approximant::{Approximants, saturation};
pub use dependence::Dependence;
pub use grid::Grid;
pub use popov::{eliminate_columns, popov_form, remainder};

use crate::convolution::convolve;
use crate::kernel::{Shape, Sign, View};
use crate::univariate::ModPoly;
use crate::{Matrix, PrimeField};

/// A row of polynomials Σ rₖ·tᵏ, stored as the constant rows r₀, r₁, … up to the last that is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    width: usize,
    coefficients: Vec<u32>,
}

impl Row {
    /// The row with these constant rows.
    pub fn new(width: usize, coefficients: Vec<u32>) -> Self {
        debug_assert!(coefficients.len().is_multiple_of(width));
        let mut row = Self { width, coefficients };
        row.trim();
        row
    }

    /// Zero.
    pub fn zero(width: usize) -> Self {
        Self::new(width, Vec::new())
    }

    /// A unit vector.
    pub fn unit(width: usize, index: usize) -> Self {
        Self::new(width, (0..width).map(|i| u32::from(i == index)).collect())
    }

    /// The row with these entries.
    pub fn from_entries(entries: &[ModPoly]) -> Self {
        let length = entries.iter().map(ModPoly::length).max().unwrap_or(0);
        let mut coefficients = vec![0; length * entries.len()];
        for (column, entry) in entries.iter().enumerate() {
            for (layer, &coefficient) in coefficients.chunks_exact_mut(entries.len()).zip(entry.coefficients()) {
                layer[column] = coefficient;
            }
        }
        Self::new(entries.len(), coefficients)
    }

    /// The number of entries.
    pub fn width(&self) -> usize {
        self.width
    }

    /// One more than the degree, or 0 for zero.
    pub fn length(&self) -> usize {
        self.coefficients.len() / self.width.max(1)
    }

    /// Whether every entry is zero.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// The constant rows, one after another.
    pub fn coefficients(&self) -> &[u32] {
        &self.coefficients
    }

    /// The coefficient of a power of t in one entry.
    pub fn coefficient(&self, power: usize, column: usize) -> u32 {
        self.coefficients.get(power * self.width + column).copied().unwrap_or(0)
    }

    /// One entry.
    pub fn entry(&self, field: PrimeField, column: usize) -> ModPoly {
        ModPoly::new(field, self.coefficients.chunks_exact(self.width).map(|layer| layer[column]).collect())
    }

    /// All entries.
    pub fn entries(&self, field: PrimeField) -> Vec<ModPoly> {
        (0..self.width).map(|column| self.entry(field, column)).collect()
    }

    /// The value at the point whose first [`Row::length`] or more `powers` are given.
    pub fn value(&self, field: PrimeField, powers: &[u32]) -> Vec<u32> {
        let mut value = vec![0; self.width];
        let shape = Shape { rows: 1, inner: self.length(), columns: self.width };
        let layers = View::rows(&self.coefficients, self.width);
        crate::kernel::multiply(field, shape, (&mut value, 0), Sign::Plus, View::rows(powers, 0), layers);
        value
    }

    /// The value at `x`.
    pub fn at(&self, field: PrimeField, x: u32) -> Vec<u32> {
        self.value(field, &field.powers(x).take(self.length()).collect::<Vec<_>>())
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self, field: PrimeField) -> Self {
        let mut coefficients = self.coefficients.get(self.width..).unwrap_or_default().to_vec();
        for (layer, power) in coefficients.chunks_mut(self.width.max(1)).zip(1..) {
            crate::kernel::scale(field, layer, field.reduce(power));
        }
        Self::new(self.width, coefficients)
    }

    /// self ← self ± `factor`·`other`.
    pub fn add_product(&mut self, sign: Sign, factor: &ModPoly, other: &Self) {
        convolve(factor.field(), &mut self.coefficients, sign, factor.coefficients(), &other.coefficients, self.width);
        self.trim();
    }

    /// `factor`·self.
    #[must_use]
    pub fn times(&self, factor: &ModPoly) -> Self {
        let mut product = Self::zero(self.width);
        product.add_product(Sign::Plus, factor, self);
        product
    }

    /// self ← self + c·t^`shift`·`other`.
    pub fn add_term_multiple(&mut self, field: PrimeField, c: u32, shift: usize, other: &Self) {
        self.grow(shift + other.length());
        crate::kernel::add_multiple(field, &mut self.coefficients[shift * self.width..], c, &other.coefficients);
        self.trim();
    }

    /// self ← self + `other`·Σ `matrices[k]`·tᵏ.
    pub fn add_matrix_product(&mut self, other: &Self, matrices: &[Matrix]) {
        self.grow((other.length() + matrices.len()).saturating_sub(1));
        for (k, matrix) in matrices.iter().enumerate() {
            matrix.apply(
                &other.coefficients,
                Sign::Plus,
                &mut self.coefficients[k * self.width..][..other.length() * self.width],
            );
        }
        self.trim();
    }

    /// Replaces the row by its remainder modulo a monic polynomial, and returns the quotient.
    pub fn divide(&mut self, divisor: &ModPoly) -> Self {
        debug_assert_eq!(divisor.leading(), 1);
        let (field, width, degree) = (divisor.field(), self.width, divisor.degree());
        // Each layer loses what the quotient layers above it contribute, and the top ones are the quotient.
        const BAND: usize = 8;
        let mut reversed: Vec<u32> = divisor.coefficients()[..degree].iter().rev().copied().collect();
        reversed.resize(degree + BAND, 0);
        let length = self.length();
        let mut band = vec![0; BAND * width];
        for end in (1..=length).rev().step_by(BAND) {
            let count = end.min(BAND);
            // The layers above the band come in by one product of matrices, whose row i is the layer end − 1 − i.
            let (first, last) = (degree.max(end), length.min(end + degree));
            let shape = Shape { rows: count, inner: last.saturating_sub(first), columns: width };
            let above = View::rows(self.coefficients.get(first * width..).unwrap_or_default(), width);
            band.fill(0);
            crate::kernel::multiply(
                field,
                shape,
                (&mut band, width),
                Sign::Minus,
                View::rows(&reversed[first - end..], 1),
                above,
            );
            for (layer, from_above) in (end - count..end).rev().zip(band.chunks(width.max(1))) {
                let (low, high) = self.coefficients.split_at_mut((layer + 1) * width);
                crate::kernel::add_multiple(field, &mut low[layer * width..], 1, from_above);
                let skipped = degree.saturating_sub(layer + 1);
                let shape = Shape { rows: 1, inner: (end - layer - 1).saturating_sub(skipped), columns: width };
                let within = View::rows(high.get(skipped * width..).unwrap_or_default(), width);
                crate::kernel::multiply(
                    field,
                    shape,
                    (&mut low[layer * width..], 0),
                    Sign::Minus,
                    View::rows(&reversed[skipped..], 0),
                    within,
                );
            }
        }
        let quotient = self.coefficients.split_off(length.min(degree) * width);
        self.trim();
        Self::new(width, quotient)
    }

    fn grow(&mut self, length: usize) {
        self.coefficients.resize(self.coefficients.len().max(length * self.width), 0);
    }

    fn trim(&mut self) {
        let used = self.coefficients.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1);
        self.coefficients.truncate(used.next_multiple_of(self.width.max(1)));
    }
}
