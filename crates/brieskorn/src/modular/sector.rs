//! A block of the lattice modulo p, and the linear algebra on b-forms.
//!
//! Write e for the basis of the sector. It satisfies t·e = Σ Aₖ·bᵏ·e, and with t·bʲ = bʲ·t + j·bʲ⁺¹
//!
//! ```text
//! t·bʲe = A₀·bʲe + (A₁ + j)·bʲ⁺¹e + A₂·bʲ⁺²e + …
//! ```
//!
//! Solved for the diagonal of A₁ + j, this lowers positive powers of b. Solved for A₀ on a smooth
//! fibre, it raises negative ones, which are the derivatives ∇ᵏe = b⁻ᵏe.

use manin_algebra::internal::{Sign, add_multiple, scale};
use manin_algebra::{Error, Matrix, PrimeField, Result};

use crate::Module;

/// Some elements of the basis that the lattice does not lead out of.
#[derive(Clone, Debug)]
pub struct Sector<'a> {
    field: PrimeField,
    degree: u64,
    /// d·A_β for each element, descending.
    weights: &'a [u64],
    /// A₀ − t, A₁ and so on, where t is the fibre's value.
    pub lattice: Vec<Matrix>,
    /// The b-form of the request's form, as one row for each power of b.
    pub form: Vec<Matrix>,
    /// For each direction s, the b-forms of the ∂ₛf·x^β.
    pub(crate) speeds: Vec<Vec<Matrix>>,
}

impl<'a> Sector<'a> {
    pub(super) fn new(field: PrimeField, degree: u64, weights: &'a [u64], directions: usize) -> Self {
        let zero = |rows| vec![Matrix::zero(field, rows, weights.len())];
        let speeds = (0..directions).map(|_| zero(weights.len())).collect();
        Self { field, degree, weights, lattice: zero(weights.len()), form: zero(1), speeds }
    }

    /// Adds what the reduction leaves out: −t in A₀, and the A_β in A₁ if there is a module.
    ///
    /// H′ has the basis η_β = A_β·b·ω_β. For bω the relation holds with A₁ + 1, and the A_β conjugate it.
    pub(super) fn complete(&mut self, t: u32, module: Option<Module>) -> Result<()> {
        let (field, size) = (self.field, self.size());
        self.lattice[0].add_to_diagonal(field.neg(t));
        let Some(module) = module else { return Ok(()) };
        if self.lattice.len() == 1 {
            self.lattice.push(Matrix::zero(field, size, size));
        }
        let unit = field.invert(field.reduce(self.degree))?;
        let a_beta: Vec<u32> = self.weights.iter().map(|&weight| field.mul(field.reduce(weight), unit)).collect();
        a_beta
            .iter()
            .enumerate()
            .for_each(|(i, &a)| self.lattice[1][(i, i)] = field.add(a, u32::from(module == Module::H1)));
        if module == Module::H1 {
            let mut inverses = a_beta.clone();
            field.invert_all(&mut inverses)?;
            let divide =
                |row: &mut [u32]| row.iter_mut().zip(&inverses).for_each(|(x, &inverse)| *x = field.mul(*x, inverse));
            self.form.iter_mut().for_each(|level| divide(level.row_mut(0)));
            for matrix in self.lattice.iter_mut().chain(self.speeds.iter_mut().flatten()) {
                for (i, &a) in a_beta.iter().enumerate() {
                    divide(matrix.row_mut(i));
                    scale(field, matrix.row_mut(i), a);
                }
            }
        }
        Ok(())
    }

    /// The number of elements.
    pub fn size(&self) -> usize {
        self.weights.len()
    }

    /// The coefficients of 1, t, t², … of some rows with the given b-forms.
    pub(crate) fn in_t(&self, b_forms: Vec<Matrix>) -> Result<Vec<Matrix>> {
        let (count, size) = (b_forms[0].rows(), self.size());
        let stacked = self.lower(b_forms, true)?;
        let powers = stacked.entries().chunks((count * size).max(1));
        let mut powers: Vec<Matrix> =
            powers.map(|entries| Matrix::from_rows(self.field, count, size, entries.to_vec())).collect();
        while powers.pop_if(|last| last.is_zero()).is_some() {}
        Ok(powers)
    }

    /// The matrix N(t) in (t − A₀)·∇e = N·e.
    pub(crate) fn numerator(&self) -> Result<Vec<Matrix>> {
        let mut b_forms = self.lattice[1..].to_vec();
        b_forms[0].add_to_diagonal(self.field.neg(1));
        self.in_t(b_forms)
    }

    /// (t − A₀)⁻¹, or [`Error::Unlucky`] on a singular fibre.
    pub fn resolvent(&self) -> Result<Matrix> {
        let mut inverse = self.lattice[0].inverse().ok_or(Error::Unlucky)?;
        scale(self.field, inverse.entries_mut(), self.field.neg(1));
        Ok(inverse)
    }

    /// The coordinates on the fibre of some rows with the given b-forms.
    pub fn restrict(&self, b_forms: Vec<Matrix>) -> Result<Matrix> {
        self.lower(b_forms, false)
    }

    /// The coordinates on the fibre of the derivatives of some order, along t, of such rows.
    pub fn derivative(&self, resolvent: &Matrix, mut b_forms: Vec<Matrix>, order: usize) -> Result<Matrix> {
        let (field, zero) = (self.field, Matrix::zero(self.field, b_forms[0].rows(), self.size()));
        for power in (1..=order as u64).rev() {
            let raised = b_forms.remove(0).times(resolvent)?;
            b_forms.resize(b_forms.len().max(self.lattice.len() - 1), zero.clone());
            add_multiple(field, b_forms[0].entries_mut(), field.neg(field.reduce(power)), raised.entries());
            self.lattice[1..]
                .iter()
                .zip(&mut b_forms)
                .for_each(|(a, target)| a.apply(raised.entries(), Sign::Plus, target.entries_mut()));
        }
        self.restrict(b_forms)
    }

    /// The rows of the identity at the given places, as b-forms.
    pub fn units(&self, places: &[usize]) -> Vec<Matrix> {
        let mut rows = Matrix::zero(self.field, places.len(), self.size());
        places.iter().enumerate().for_each(|(row, &place)| rows[(row, place)] = 1);
        vec![rows]
    }

    /// The connection matrix for each direction s, from ∇ₛ[P dx] = −∇ₜ[∂ₛf·P dx] on the fibre f = 0.
    pub(crate) fn connections(&self) -> Result<Vec<Matrix>> {
        let resolvent = self.resolvent()?;
        let connection = |speeds: &Vec<Matrix>| {
            let mut matrix = self.derivative(&resolvent, speeds.clone(), 1)?;
            scale(self.field, matrix.entries_mut(), self.field.neg(1));
            Ok(matrix)
        };
        self.speeds.iter().map(connection).collect()
    }

    /// Removes the positive powers of b, the heaviest term first. If `keeps_t`, the result has the
    /// rows for 1, t, t², … one below another; if not, t is the fibre's value.
    fn lower(&self, mut levels: Vec<Matrix>, keeps_t: bool) -> Result<Matrix> {
        let (field, size, count) = (self.field, self.size(), levels[0].rows());
        let weight = |level: usize, column: usize| level as u64 * self.degree + self.weights[column];
        let first_column =
            |matrix: &Matrix| (0..count).filter_map(|row| matrix.row(row).iter().position(|&x| x != 0)).min();
        let tops =
            levels.iter().enumerate().skip(1).filter_map(|(level, matrix)| Some(weight(level, first_column(matrix)?)));
        let Some(top) = tops.max() else { return Ok(levels.swap_remove(0)) };

        // Each step keeps or lowers the weight, and t weighs as much as b.
        let depth = ((top - self.weights[size - 1]) / self.degree) as usize + 1;
        let rows = if keeps_t { count * depth } else { count };
        let mut levels: Vec<Vec<u32>> = levels.into_iter().map(Matrix::into_entries).collect();
        levels.resize(depth, Vec::new());
        let height = |level: usize| if keeps_t { count * (depth - level) } else { count };
        levels.iter_mut().enumerate().for_each(|(level, entries)| entries.resize(height(level) * size, 0));
        let mut cursors: Vec<usize> =
            (0..depth).map(|level| (0..size).take_while(|&column| weight(level, column) > top).count()).collect();
        while let Some(level) =
            (1..depth).filter(|&level| cursors[level] < size).max_by_key(|&level| weight(level, cursors[level]))
        {
            let (column, mut inverse) = (cursors[level], None);
            cursors[level] += 1;
            for row in 0..height(level) {
                let x = levels[level][row * size + column];
                if x == 0 {
                    continue;
                }
                let diagonal =
                    || field.invert(field.add(self.lattice[1][(column, column)], field.reduce(level as u64 - 1)));
                let x = field.mul(x, *inverse.insert(inverse.map_or_else(diagonal, Ok)?));
                for (a, target) in self.lattice.iter().zip(&mut levels[level - 1..]) {
                    add_multiple(field, target.get_mut(row * size..).unwrap_or_default(), field.neg(x), a.row(column));
                }
                if keeps_t {
                    let entry = &mut levels[level - 1][(row + count) * size + column];
                    *entry = field.add(*entry, x);
                }
            }
        }
        Ok(Matrix::from_rows(field, rows, size, levels.swap_remove(0)))
    }
}
