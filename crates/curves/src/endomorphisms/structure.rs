//! The simple parts of an algebra of endomorphisms.
//!
//! On a part with a centre of degree f and the dimension f·d², a general element has an irreducible minimal polynomial
//! of degree f·d. The polynomials of the other parts, at that element, kill those parts and keep this one.

use manin_algebra::internal::{Arrange, NumberField, Table};
use manin_algebra::{BigInt, Context, Polynomial, PrimeField};
use manin_numeric::internal::integers::{IntegerMatrix, add_multiple, combine, identity};
use manin_numeric::internal::irreducible_factors;
use num_integer::Integer;
use num_traits::Zero;

use super::quaternions::is_split;
use crate::Result;
use crate::resultant::dense;

/// Ranks are taken modulo this prime.
const PRIME: u32 = (1 << 31) - 1;
/// So many random elements are tried for a general one.
const TRIALS: usize = 8;
/// So many short elements are tried for divisors of zero.
const SHORT_ELEMENTS: usize = 64;

/// A division algebra over the real numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Division {
    /// R.
    Real,
    /// C.
    Complex,
    /// H.
    Quaternion,
}

/// A part of a Jacobian that is isogenous to a power of a simple abelian variety.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Isotypic {
    /// Its dimension.
    pub dimension: usize,
    /// The dimension of the simple variety, unless the search leaves that unknown.
    pub simple_dimension: Option<usize>,
    /// Its endomorphisms times R are so many copies of an algebra of matrices.
    pub copies: usize,
    /// The size of those matrices.
    pub size: usize,
    /// What their entries are.
    pub division: Division,
}

fn rank(rows: impl Iterator<Item = Vec<BigInt>>) -> Result<usize> {
    let (field, rows) = (PrimeField::new(PRIME)?, rows.collect::<Vec<_>>());
    let entries = rows.iter().flatten().map(|entry| field.integer(entry)).collect();
    Ok(manin_algebra::Matrix::new(field, rows.first().map_or(1, Vec::len), entries)?.rank())
}

/// `matrix` + `factor`·`other`.
fn plus(mut matrix: IntegerMatrix, factor: impl Into<BigInt>, other: &IntegerMatrix) -> IntegerMatrix {
    let factor = factor.into();
    matrix.iter_mut().zip(other).for_each(|(row, other)| add_multiple(row, &factor, other));
    matrix
}

/// Rosati's involution, J⁻¹·Rᵀ·J.
fn adjoint(matrix: &IntegerMatrix) -> IntegerMatrix {
    let (size, genus) = (matrix.len(), matrix.len() / 2);
    let entry = |i: usize, j: usize| {
        &matrix[(j + genus) % size][(i + genus) % size] * if (i < genus) == (j < genus) { 1 } else { -1 }
    };
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

/// An irreducible factor q of the characteristic polynomial of a matrix x.
struct Factor {
    degree: usize,
    multiplicity: usize,
    /// q(x).
    value: IntegerMatrix,
}

fn factors(matrix: &IntegerMatrix, context: &Context) -> Result<Vec<Factor>> {
    let size = matrix.len();
    let table = Table::from_fn(size, size, |i, j| Polynomial::constant(0, &matrix[i][j].clone().into()));
    let terms = table.characteristic_polynomial(&NumberField::RATIONALS)?;
    let polynomial =
        Polynomial::from_terms(1, terms.iter().zip(0..).map(|(own, power)| ([power], own.leading_coefficient())))?;
    let factor = |(own, multiplicity): (Polynomial, u32)| {
        let horner = |sum: IntegerMatrix, c: &Polynomial| {
            plus(combine(&sum, matrix), c.leading_coefficient().to_integer(), &identity(size))
        };
        let value = dense(&own.primitive(), 0).iter().rev().fold(vec![vec![BigInt::ZERO; size]; size], horner);
        Factor { degree: own.degree_in(0) as usize, multiplicity: multiplicity as usize, value }
    };
    Ok(irreducible_factors(&polynomial, context)?.into_iter().map(factor).collect())
}

/// The parts, if one of some random elements shows them.
pub(super) fn parts(basis: &[IntegerMatrix], context: &Context) -> Result<Option<Vec<Isotypic>>> {
    let Some(first) = basis.first() else { return Ok(None) };
    let mut rng = context.rng();
    for _ in 0..TRIALS {
        let general = basis.iter().fold(first.clone(), |sum, own| plus(sum, rng.bits() as i16, own));
        let factors = factors(&general, context)?;
        let part = |index: usize| {
            let others = factors.iter().enumerate().filter(|(other, _)| *other != index);
            let cut = others.fold(identity(first.len()), |product, (_, other)| combine(&product, &other.value));
            Part { basis, cut, context }.describe(&factors[index])
        };
        if let Some(mut parts) = (0..factors.len()).map(part).collect::<Result<Option<Vec<_>>>>()? {
            parts.arrange();
            return Ok(Some(parts));
        }
    }
    Ok(None)
}

struct Part<'a> {
    basis: &'a [IntegerMatrix],
    /// An element that is invertible on the part, and 0 on the others.
    cut: IntegerMatrix,
    context: &'a Context,
}

impl Part<'_> {
    /// The part, unless the element with this factor was not general.
    fn describe(&self, factor: &Factor) -> Result<Option<Isotypic>> {
        let elements: Vec<IntegerMatrix> = self.basis.iter().map(|own| combine(&self.cut, own)).collect();
        let flat = || elements.iter().map(|own| own.concat());
        let total = rank(flat())?;
        let degree = (total / factor.degree).max(1);
        let (centre, dimension) = (factor.degree / degree, factor.degree * factor.multiplicity / 2);
        let two_sided = rank(flat().chain(self.basis.iter().map(|own| combine(own, &self.cut).concat())))?;
        if two_sided != total || centre * degree * degree != total {
            return Ok(None);
        }
        // Symmetric matrices are more than half of all, Hermitian ones half, and those over H fewer.
        let symmetric = rank(elements.iter().map(|own| plus(adjoint(own), 1, own).concat()))?;
        let (division, copies, size) = match (2 * symmetric).cmp(&total) {
            std::cmp::Ordering::Greater => (Division::Real, centre, degree),
            std::cmp::Ordering::Equal => (Division::Complex, centre / 2, degree),
            std::cmp::Ordering::Less => (Division::Quaternion, centre, degree / 2),
        };
        // The part is Bᵏ, and its algebra is that of the k × k matrices over a division algebra of this index.
        let index = match division {
            Division::Quaternion => Some(2),
            Division::Real if degree % 2 == 1 => Some(1),
            Division::Real if centre == 1 && degree == 2 => self.is_split().map(|is_split| 2 - usize::from(is_split)),
            // With complex multiplication, the endomorphisms of a simple variety commute.
            Division::Complex if degree == 1 || factor.degree == 2 * dimension => Some(1),
            _ => self.has_subvariety(dimension / degree, dimension)?.then_some(1),
        };
        Ok(Some(Isotypic {
            dimension,
            simple_dimension: index.map(|index| dimension * index / degree),
            copies,
            size,
            division,
        }))
    }

    /// Whether the images of short divisors of zero show that the simple dimension divides `least`.
    fn has_subvariety(&self, least: usize, mut divisor: usize) -> Result<bool> {
        let sums = (0..self.basis.len())
            .flat_map(|i| self.basis[..i].iter().map(move |other| plus(self.basis[i].clone(), 1, other)));
        for element in self.basis.iter().cloned().chain(sums).take(self.basis.len() + SHORT_ELEMENTS) {
            for factor in factors(&element, self.context)? {
                divisor = divisor.gcd(&(rank(combine(&self.cut, &factor.value).into_iter())? / 2));
            }
            if divisor == least {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For a quaternion algebra over Q. A commutator i has a scalar square, and so has j = [i, x], with ij = −ji.
    fn is_split(&self) -> Option<bool> {
        let commutator = |a: &IntegerMatrix, b: &IntegerMatrix| plus(combine(a, b), -1, &combine(b, a));
        let square = |own: &IntegerMatrix| {
            let scaled = combine(&self.cut, &combine(own, own));
            let (above, below) =
                scaled.iter().flatten().zip(self.cut.iter().flatten()).find(|(_, below)| !below.is_zero())?;
            Some(above / below).filter(|square| !square.is_zero())
        };
        let mut pairs = self.basis.iter().flat_map(|x| self.basis.iter().map(move |y| (x, y)));
        pairs.find_map(|(x, y)| {
            let i = commutator(x, y);
            is_split(&square(&i)?, &square(&commutator(&i, x))?)
        })
    }
}
