//! The symmetries that are no signed permutations.
//!
//! A linear map that permutes the points â keeps the quadratic form (Σ â·âᵀ)⁻¹. So the images of a basis among them
//! are chosen one by one, with the same products as the basis has. The form is computed modulo a prime, which only
//! prunes the search: each map is then checked exactly.

use manin_algebra::internal::{Echelon, Scalars, dot, fixed_fields};
use manin_algebra::{Matrix, PrimeField};

use super::symmetry::{Block, Pattern};
use crate::integrand::{Level, Point, Term};

/// With more cosets than this, finding representatives costs more than it saves.
const MAX_COSETS: usize = 2000;
/// The most images that are tried.
const BUDGET: usize = 2_000_000;

/// A linear map of points, by its rows.
#[derive(Clone, Debug)]
pub(super) struct Map(Vec<Point>);

impl Map {
    pub(super) fn apply(&self, point: &Point) -> Point {
        // A symmetry keeps the cone, so an image that is used fits, whatever its partial sums do.
        let entry = |row: &Point| row.iter().zip(point).fold(0i32, |sum, (a, b)| sum.wrapping_add(a.wrapping_mul(*b)));
        self.0.iter().map(entry).collect()
    }
}

/// A map from each coset of the blocks' group. There are none if that group is all, or if the search gives up.
pub(super) fn cosets(pattern: &Pattern, blocks: &[Block]) -> Vec<Map> {
    let Some(mut search) = Search::new(pattern, blocks) else { return Vec::new() };
    // Part of a group would give some orbits two representatives.
    let is_complete = search.extend(&mut Vec::new());
    if is_complete && search.found.len() > 1 { search.found } else { Vec::new() }
}

struct Search<'a> {
    pattern: &'a Pattern<'a>,
    blocks: &'a [Block],
    field: PrimeField,
    /// The points of F as rows, and those rows times the quadratic form.
    points: Matrix,
    duals: Matrix,
    /// The indices of a basis among the points, and the inverse of its matrix.
    basis: Vec<usize>,
    inverse: Matrix,
    found: Vec<Map>,
    tried: usize,
}

impl<'a> Search<'a> {
    /// `None` if the points do not span the space.
    fn new(pattern: &'a Pattern<'a>, blocks: &'a [Block]) -> Option<Self> {
        // The terms of G and the 1 after them may share a point, and are not told apart here.
        let field = fixed_fields().next().filter(|_| {
            !pattern.integrand.levels.is_empty() && !pattern.integrand.levels.contains(&Level::Exponential)
        })?;
        let size = pattern.integrand.size();
        let entries = pattern.integrand.support.iter().flat_map(|term| &term.point).map(|&e| field.whole(e.into()));
        let points = Matrix::new(field, size, entries.collect()).ok()?;
        let duals = points.times(&points.transpose().times(&points).ok()?.inverse()?).ok()?;
        let pivots = Echelon::new(field, size).push(&mut points.entries().to_vec());
        let basis: Vec<usize> = (0..points.rows()).filter(|&index| pivots[index].is_some()).collect();
        let inverse = rows_of(&points, &basis).inverse()?;
        Some(Self { pattern, blocks, field, points, duals, basis, inverse, found: Vec::new(), tried: 0 })
    }

    fn support(&self) -> &'a [Term] {
        &self.pattern.integrand.support
    }

    fn product(&self, a: usize, b: usize) -> u32 {
        dot(self.field, self.points.row(a), self.duals.row(b))
    }

    /// Tries every way to go on from the images of the first elements of the basis. Returns false if it gives up.
    fn extend(&mut self, images: &mut Vec<usize>) -> bool {
        let Some(&next) = self.basis.get(images.len()) else {
            self.found.extend(self.map(images));
            return self.found.len() <= MAX_COSETS;
        };
        self.tried += self.support().len();
        for candidate in 0..self.support().len() {
            images.push(candidate);
            let fits = self.support()[candidate].coefficient == self.support()[next].coefficient
                && images
                    .iter()
                    .zip(&self.basis)
                    .all(|(&image, &own)| self.product(candidate, image) == self.product(next, own))
                && self.is_first_in_coset(images);
            if self.tried > BUDGET || fits && !self.extend(images) {
                return false;
            }
            images.pop();
        }
        true
    }

    /// The blocks' group permutes and inverts the columns of the images. One order of those is allowed.
    fn is_first_in_coset(&self, images: &[usize]) -> bool {
        let column = |variable: usize| images.iter().map(move |&image| self.support()[image].point[variable]);
        self.blocks.iter().all(|Block { variables, inversion }| {
            let is_upper = |degree: i32| {
                variables.iter().all(|&variable| column(variable).ge(column(variable).map(|e| degree - e)))
            };
            variables.windows(2).all(|pair| column(pair[0]).ge(column(pair[1]))) && inversion.is_none_or(is_upper)
        })
    }

    /// The map with these images of the basis, if it has small integer entries and is a symmetry.
    fn map(&self, images: &[usize]) -> Option<Map> {
        let matrix = self.inverse.times(&rows_of(&self.points, images)).ok()?.transpose();
        let small =
            |&entry: &u32| [entry as i32, -(self.field.neg(entry) as i32)].into_iter().find(|e| e.abs() < 1 << 12);
        let rows = (0..matrix.rows()).map(|row| matrix.row(row).iter().map(small).collect());
        let map = Map(rows.collect::<Option<_>>()?);
        self.pattern.is_kept_by(|point| map.apply(point)).then_some(map)
    }
}

fn rows_of(matrix: &Matrix, indices: &[usize]) -> Matrix {
    let entries = indices.iter().flat_map(|&index| matrix.row(index)).copied().collect();
    Matrix::from_rows(matrix.field(), indices.len(), matrix.columns(), entries)
}
