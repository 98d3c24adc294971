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

use manin_algebra::internal::{Row, Sign, add_multiple, scale};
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
        for (i, &a) in a_beta.iter().enumerate() {
            self.lattice[1][(i, i)] = field.add(a, u32::from(module == Module::H1));
        }
        if module == Module::H1 { self.rescale(&a_beta) } else { Ok(()) }
    }

    /// Passes to the basis whose element i is `factors[i]` times the old one.
    fn rescale(&mut self, factors: &[u32]) -> Result<()> {
        let field = self.field;
        let mut inverses = factors.to_vec();
        field.invert_all(&mut inverses)?;
        let to_new_basis = |row: &mut [u32]| {
            for (x, &inverse) in row.iter_mut().zip(&inverses) {
                *x = field.mul(*x, inverse);
            }
        };
        for row in &mut self.form {
            to_new_basis(row.row_mut(0));
        }
        for matrix in self.lattice.iter_mut().chain(self.speeds.iter_mut().flatten()) {
            for (i, &factor) in factors.iter().enumerate() {
                to_new_basis(matrix.row_mut(i));
                scale(field, matrix.row_mut(i), factor);
            }
        }
        Ok(())
    }

    /// det A₀ on some sectors, which vanishes on the singular fibres.
    pub(crate) fn discriminant(sectors: &[Self]) -> Result<u32> {
        sectors.iter().try_fold(1, |product, sector| Ok(sector.field.mul(product, sector.lattice[0].determinant()?)))
    }

    /// The coordinates of the request's form on the fibre.
    pub(crate) fn coordinates(&self) -> Result<Vec<u32>> {
        Ok(self.restrict(self.form.clone())?.into_entries())
    }

    /// The coordinates of the request's form, as polynomials in t.
    pub(crate) fn coordinates_in_t(&self) -> Result<Row> {
        Ok(Row::new(self.size(), self.in_t(self.form.clone())?.iter().flat_map(Matrix::entries).copied().collect()))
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
        inverse.negate();
        Ok(inverse)
    }

    /// The coordinates on the fibre of some rows with the given b-forms.
    pub fn restrict(&self, b_forms: Vec<Matrix>) -> Result<Matrix> {
        self.lower(b_forms, false)
    }

    /// The coordinates on the fibre of the derivatives of some order, along t, of such rows.
    ///
    /// The b-forms are read as starting at b^(−order). Each step removes their lowest power b⁻ᵏ, by
    /// b⁻ᵏe = (t − A₀)⁻¹·((A₁ − k)·b¹⁻ᵏe + A₂·b²⁻ᵏe + …).
    pub fn derivative(&self, resolvent: &Matrix, mut b_forms: Vec<Matrix>, order: usize) -> Result<Matrix> {
        let (field, zero) = (self.field, Matrix::zero(self.field, b_forms[0].rows(), self.size()));
        for power in (1..=order as u64).rev() {
            let raised = b_forms.remove(0).times(resolvent)?;
            b_forms.resize(b_forms.len().max(self.lattice.len() - 1), zero.clone());
            add_multiple(field, b_forms[0].entries_mut(), field.neg(field.reduce(power)), raised.entries());
            for (a, target) in self.lattice[1..].iter().zip(&mut b_forms) {
                a.apply(raised.entries(), Sign::Plus, target.entries_mut());
            }
        }
        self.restrict(b_forms)
    }

    /// The rows of the identity at the given places, as b-forms.
    pub fn units(&self, places: &[usize]) -> Vec<Matrix> {
        let mut rows = Matrix::zero(self.field, places.len(), self.size());
        for (row, &place) in places.iter().enumerate() {
            rows[(row, place)] = 1;
        }
        vec![rows]
    }

    /// The connection matrix for each direction s, from ∇ₛ[P dx] = −∇ₜ[∂ₛf·P dx] on the fibre f = 0.
    pub(crate) fn connections(&self) -> Result<Vec<Matrix>> {
        let resolvent = self.resolvent()?;
        let connection = |speeds: &Vec<Matrix>| {
            let mut matrix = self.derivative(&resolvent, speeds.clone(), 1)?;
            matrix.negate();
            Ok(matrix)
        };
        self.speeds.iter().map(connection).collect()
    }

    /// Removes the positive powers of b, the heaviest term first. If `keeps_t`, the result has the
    /// rows for 1, t, t², … one below another; if not, t is the fibre's value.
    fn lower(&self, mut levels: Vec<Matrix>, keeps_t: bool) -> Result<Matrix> {
        let (size, count) = (self.size(), levels[0].rows());
        let Some(top) = self.heaviest(&levels) else { return Ok(levels.swap_remove(0)) };
        // Each step keeps or lowers the weight, and t weighs as much as b. So bᵏ meets no power of t past
        // depth − k.
        let depth = ((top - self.weights[size - 1]) / self.degree) as usize + 1;
        let height = |power: usize| if keeps_t { count * (depth - power) } else { count };
        let mut levels: Vec<Vec<u32>> = levels.into_iter().map(Matrix::into_entries).collect();
        levels.resize(depth, Vec::new());
        for (power, entries) in levels.iter_mut().enumerate() {
            entries.resize(height(power) * size, 0);
        }

        // For each power of b, the first column that is still to be removed.
        let too_heavy = |power: usize| (0..size).take_while(|&column| self.weight(power, column) > top).count();
        let mut next: Vec<usize> = (0..depth).map(too_heavy).collect();
        while let Some(power) = (1..depth).filter(|&k| next[k] < size).max_by_key(|&k| self.weight(k, next[k])) {
            self.remove(&mut levels[power - 1..], power, next[power], keeps_t.then_some(count))?;
            next[power] += 1;
        }
        Ok(Matrix::from_rows(self.field, height(0), size, levels.swap_remove(0)))
    }

    /// The weight of bᵏ·e_β.
    fn weight(&self, power: usize, column: usize) -> u64 {
        power as u64 * self.degree + self.weights[column]
    }

    /// The greatest weight of a term with a positive power of b.
    fn heaviest(&self, levels: &[Matrix]) -> Option<u64> {
        let first_column =
            |matrix: &Matrix| (0..matrix.rows()).filter_map(|row| matrix.row(row).iter().position(|&x| x != 0)).min();
        let tops =
            levels.iter().enumerate().skip(1).filter_map(|(k, matrix)| Some(self.weight(k, first_column(matrix)?)));
        tops.max()
    }

    /// Removes bᵏ·e_β from every row, by (A_β + k − 1)·bᵏe_β = t·bᵏ⁻¹e_β − (the rest of row β of Σ Aⱼ·bʲ⁺ᵏ⁻¹e).
    /// The `levels` start at bᵏ⁻¹. If t is kept, a product by it is `rows_per_power` rows further down.
    fn remove(
        &self,
        levels: &mut [Vec<u32>],
        power: usize,
        column: usize,
        rows_per_power: Option<usize>,
    ) -> Result<()> {
        let (field, size) = (self.field, self.size());
        if levels[1].iter().skip(column).step_by(size).all(|&x| x == 0) {
            return Ok(());
        }
        let inverse = field.invert(field.add(self.lattice[1][(column, column)], field.reduce(power as u64 - 1)))?;
        for start in (0..levels[1].len()).step_by(size) {
            let x = field.mul(levels[1][start + column], inverse);
            if x == 0 {
                continue;
            }
            // This leaves a wrong entry in the column itself, which is never read again.
            for (a, target) in self.lattice.iter().zip(levels.iter_mut()) {
                add_multiple(field, target.get_mut(start..).unwrap_or_default(), field.neg(x), a.row(column));
            }
            if let Some(rows) = rows_per_power {
                let entry = &mut levels[0][start + rows * size + column];
                *entry = field.add(*entry, x);
            }
        }
        Ok(())
    }
}
