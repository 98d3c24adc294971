//! Proofs that an integral vanishes identically. No ball can show that, so each is exact.
//!
//! 1. The form is dA + B·dH, and its row is zero.
//! 2. A symmetry of H keeps the oval. The form may then be replaced by its mean over the symmetries, whose row may be zero.
//! 3. The monodromy leaves the integral no room. Let K be the space of cycles on which the form's periods vanish. Its
//!    codimension is the order r of the Picard-Fuchs operator, and the loops keep it. Each combination a of loops with
//!    a·δ = 0 gives equations on a cycle v: the period on a·v is zero. Both K and the oval δ solve them. If they have the
//!    rank r, which balls can show, then K is all their solutions, and δ is in it.

use manin_algebra::{BigInt, Polynomial, Rational};
use manin_brieskorn::{Form, Module, Subject};
use manin_numeric::{Ball, Matrix};
use num_traits::Zero;

use super::critical::SHARP;
use super::integrals::Row;
use super::ovals::Ovals;
use crate::integers::{IntegerMatrix, combine, dot, identity};
use crate::{Request, Result};

/// The precision at which an integral is told from zero, and the rank of equations is shown.
const BITS: [u32; 2] = [96, 320];

/// Vectors over Q in echelon form, each with how it is made from those that were put in.
#[derive(Default)]
struct Span {
    rows: Vec<(Vec<Rational>, Vec<Rational>)>,
}

impl Span {
    /// Adds a vector, unless it is a combination of the earlier ones. Then it gives the coefficients.
    fn insert(&mut self, mut vector: Vec<Rational>) -> Option<Vec<Rational>> {
        let mut recipe = vec![Rational::zero(); self.rows.len()];
        for (row, own) in &self.rows {
            let pivot = row.iter().position(|entry| !entry.is_zero())?;
            let factor = &vector[pivot] / &row[pivot];
            for (entry, other) in vector.iter_mut().zip(row) {
                *entry -= &factor * other;
            }
            for (entry, other) in recipe.iter_mut().zip(own) {
                *entry += &factor * other;
            }
        }
        if vector.iter().all(Rational::is_zero) {
            return Some(recipe);
        }
        let own = recipe.into_iter().map(|entry| -entry).chain([Rational::from_integer(1.into())]).collect();
        self.rows.push((vector, own));
        None
    }
}

/// The linear relations with rational coefficients that are proved among some integrals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relations {
    /// The indices of those that are not found to be combinations of earlier ones.
    pub basis: Vec<usize>,
    /// Each integral, by its coefficients of those.
    pub coordinates: Vec<Vec<Rational>>,
}

impl Relations {
    pub(super) fn among(rows: &[Row]) -> Self {
        let degree = rows.iter().flatten().map(|polynomial| polynomial.degree_in(0)).max().unwrap_or(0);
        let numbers = |row: &Row| {
            row.iter().flat_map(|polynomial| (0..=degree).map(|power| polynomial.coefficient(&[power]))).collect()
        };
        let mut span = Span::default();
        let mut basis = Vec::new();
        let mut coordinates = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            coordinates.push(span.insert(numbers(row)).unwrap_or_else(|| {
                basis.push(index);
                (1..=basis.len()).map(|place| Rational::from_integer((place == basis.len()).into())).collect()
            }));
        }
        for row in &mut coordinates {
            row.resize(basis.len(), Rational::zero());
        }
        Self { basis, coordinates }
    }
}

/// A lower bound on the rank of a matrix: the pivots that are proved not to be zero.
fn least_rank(mut rows: Vec<Vec<Ball>>, precision: u32) -> usize {
    let mut rank = 0;
    loop {
        let entries = rows
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().enumerate().map(move |(j, entry)| (entry.lower(), i, j)));
        let largest = entries
            .filter(|(size, ..)| !size.is_zero())
            .reduce(|best, other| if other.0 > best.0 { other } else { best });
        let Some((_, i, j)) = largest else { return rank };
        let mut pivot = rows.swap_remove(i);
        let scale = pivot.swap_remove(j);
        for row in &mut rows {
            let factor = -row.swap_remove(j).div(&scale, precision);
            for (entry, other) in row.iter_mut().zip(&pivot) {
                entry.add_product(&factor, other, precision);
            }
        }
        rank += 1;
    }
}

/// An affine map of the plane, as the images of x and y.
struct Symmetry {
    images: [Polynomial; 2],
}

impl Symmetry {
    fn apply(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        let moved =
            polynomial.widened(2).embed(4, &[2, 3]).substitute(2, &self.images[0])?.substitute(3, &self.images[1])?;
        Ok(moved.select(&[0, 1]))
    }
}

impl Ovals<'_> {
    /// The symmetries of H that keep the annulus, among those whose matrices have the entries 0 and ±1.
    fn symmetries(&self) -> Result<Vec<Symmetry>> {
        let (h, centroid) = (self.hamiltonian.tame.polynomial(), &self.hamiltonian.landscape.centroid);
        let centred = |axis: usize, factor: i64| {
            (Polynomial::variable(2, axis) - Polynomial::constant(2, &centroid[axis]))
                .scaled(&Rational::from_integer(factor.into()))
        };
        let mut found = Vec::new();
        for [a, b, c, d] in (0..81i64).map(|code| [1, 3, 9, 27].map(|place| code / place % 3 - 1)) {
            let images = [(0, a, b), (1, c, d)]
                .map(|(axis, p, q)| Polynomial::constant(2, &centroid[axis]) + centred(0, p) + centred(1, q));
            let symmetry = Symmetry { images };
            if (a * d - b * c).abs() == 1 && symmetry.apply(h)? == *h && self.is_kept_by(&symmetry) {
                found.push(symmetry);
            }
        }
        Ok(found)
    }

    /// A symmetry permutes the critical points. It keeps the annulus if it takes none from inside to outside.
    fn is_kept_by(&self, symmetry: &Symmetry) -> bool {
        let meets = |a: &[Ball; 2], b: &[Ball; 2]| a[0].overlaps(&b[0]) && a[1].overlaps(&b[1]);
        let all = self.hamiltonian.landscape.points.iter().map(|point| &point.position);
        let outside: Vec<&[Ball; 2]> = all.filter(|point| !self.annulus.inside.contains(point)).collect();
        self.annulus.inside.iter().all(|point| {
            let image =
                symmetry.images.each_ref().map(|image| super::plane::Bivariate::new(image, 0, SHARP).at(point, SHARP));
            !outside.iter().any(|other| meets(&image, other))
        })
    }

    /// A row with the same integral as a form. It is zero if the integral is proved to vanish identically.
    pub(super) fn simplest_row(&self, form: &Form) -> Result<Row> {
        let tame = &self.hamiltonian.tame;
        let mut row = self.row(form)?;
        // Σ pᵦ(H)·xᵝ has that row too, and is integrated by the time of the flow, which every symmetry keeps.
        let term = |(polynomial, monomial): (&Polynomial, &Vec<u32>)| {
            polynomial.embed(3, &[2]).substitute(2, tame.polynomial())?.select(&[0, 1])
                * Polynomial::monomial(monomial)?
        };
        let symmetries = self.symmetries()?;
        if symmetries.len() > 1 {
            let mut density: Polynomial = row.iter().zip(tame.basis()).map(term).sum::<manin_algebra::Result<_>>()?;
            // These need not be a whole group, so the mean over the powers of each is taken in turn.
            for symmetry in &symmetries {
                let mut orbit = vec![density.clone()];
                while let Some(next) =
                    Some(symmetry.apply(&orbit[orbit.len() - 1])?).filter(|next| *next != density && orbit.len() < 12)
                {
                    orbit.push(next);
                }
                density = Polynomial::sum(2, &orbit).scaled(&Rational::new(1.into(), orbit.len().into()));
            }
            row = tame.reduce(&tame.form_of(Module::H2, &density)?)?;
        }
        let mut row = self.centring.row(&row);
        if !row.iter().all(Polynomial::is_zero) && self.seems_zero(&row)? && self.has_no_room(form)? {
            row.fill(Polynomial::zero(1));
        }
        Ok(row)
    }

    /// Whether the integral of a form vanishes identically. `None` if it seems to, and no proof was found.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn vanishes(&self, form: &Form) -> Result<Option<bool>> {
        let row = self.simplest_row(form)?;
        Ok(if row.iter().all(Polynomial::is_zero) { Some(true) } else { (!self.seems_zero(&row)?).then_some(false) })
    }

    /// The relations among the integrals of some forms.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn relations(&self, forms: &[Form]) -> Result<Relations> {
        Ok(Relations::among(&forms.iter().map(|form| self.simplest_row(form)).collect::<Result<Vec<_>>>()?))
    }

    /// The first Taylor coefficients of the integral with a row, for the solution with a column at the start.
    fn jet(&self, row: &Row, column: &Matrix, precision: u32) -> Result<Vec<Ball>> {
        let germ = self.patch_at_start(column, precision)?.integral(row, precision)?;
        let coefficient = |k: usize| germ.coefficients.get(k).cloned().unwrap_or_else(Ball::zero).widened(germ.error);
        Ok((0..=column.rows()).map(coefficient).collect())
    }

    fn seems_zero(&self, row: &Row) -> Result<bool> {
        Ok(self.jet(row, &self.start(BITS[0])?, BITS[0])?.iter().all(|coefficient| coefficient.lower().is_zero()))
    }

    /// The third proof.
    fn has_no_room(&self, form: &Form) -> Result<bool> {
        let tame = &self.hamiltonian.tame;
        let precision = BITS[1];
        let request =
            Request { at: vec![self.level.clone().into()], digits: 96, monodromy: true, ..Request::default() };
        let answer = crate::periods(&Subject::Tame(tame.clone()), &request)?;
        let Some(class) = self.class_in(&answer.matrix, precision)? else { return Ok(false) };
        let size = class.len();
        let row = self.centring.row(&self.row(form)?);
        let periods = self.centring.centred.periods(&answer.matrix, precision)?;
        let jets: Vec<Vec<Ball>> = (0..size)
            .map(|j| self.jet(&row, &Matrix::from_fn(size, 1, |i, _| periods[(i, j)].clone()), precision))
            .collect::<Result<_>>()?;
        let jets = Matrix::from_fn(size + 1, size, |k, j| jets[j][k].clone());

        // Words in the loops whose images of the oval are a basis of its orbit. Every other word gives a relation.
        let image = |word: &IntegerMatrix| word.iter().map(|row| dot(row, &class).into()).collect();
        let mut words = vec![identity(size)];
        let mut span = Span::default();
        span.insert(image(&words[0]));
        let mut equations = Vec::new();
        let mut next = 0;
        while next < words.len() {
            for turn in answer.monodromy.iter().flatten() {
                let word = combine(&turn.matrix, &words[next]);
                let Some(coefficients) = span.insert(image(&word)) else {
                    words.push(word);
                    continue;
                };
                let relation = Matrix::from_fn(size, size, |i, j| {
                    let others = coefficients.iter().zip(&words).map(|(c, word)| c * &word[i][j]);
                    Ball::from_rational(&(others.sum::<Rational>() - BigInt::clone(&word[i][j])), precision)
                });
                equations.extend(jets.mul(&relation, precision)?.entries().chunks(size).map(<[Ball]>::to_vec));
            }
            next += 1;
        }
        Ok(least_rank(equations, precision) >= tame.picard_fuchs(form)?.order())
    }
}
