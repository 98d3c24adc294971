//! The search for Hodge cycles: the integer cycles on which the periods of F^(n/2 + 1) vanish.
//!
//! It follows Lairez and Sertöz, *Numerical computation of transcendental lattices* (2019).

use manin_algebra::Rational;
use manin_brieskorn::Fibration;
use manin_numeric::{Ball, Magnitude, Matrix};

use crate::Result;
use crate::integers::{IntegerMatrix, columns, combine, gram};
use crate::method::Lattice;
use crate::picard::{HodgeLattice, Polarisation};
use crate::relations::split;
use crate::small_gram::with_small_gram;

/// The search goes on until a cycle that it misses has a norm above 2 to this.
const GAP: u32 = 20;
/// A cycle counts if its periods vanish to so many more bits than the search has used.
const CONFIRMATION: u32 = 100;

/// The primitive Hodge cycles that a numerical search finds. It is no proof.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HodgeCycles {
    /// A basis of them, with small intersection numbers.
    pub cycles: IntegerMatrix,
    /// Its intersection matrix.
    pub gram: IntegerMatrix,
    /// Such a basis of the cycles that meet none of them.
    pub transcendental: IntegerMatrix,
    /// Its intersection matrix.
    pub transcendental_gram: IntegerMatrix,
    /// A Hodge cycle that was missed has coordinates of at least this Euclidean norm. It is infinite if none can be.
    pub gap: f64,
    /// A bound on the periods that should vanish on the cycles, each relative to the largest of its form.
    pub residual: Magnitude,
    /// The same with the classes that are not primitive. It is `None` where a weighted hypersurface is singular or no
    /// surface, and for the degrees, from 12 on, at which the primitive lattice does not decide it.
    pub lattice: Option<HodgeLattice>,
    /// For a surface that misses the singular points of its space, the multiple of the hyperplane class that is canonical.
    pub canonical_class: Option<i64>,
}

/// The rows of the forms with poles of order up to n/2.
pub(crate) fn conditions(hypersurface: &Fibration) -> Vec<usize> {
    let highest = Rational::from_integer((hypersurface.variables().len() / 2 - 1).into());
    hypersurface.a_beta().iter().enumerate().filter(|(_, order)| **order <= highest).map(|(row, _)| row).collect()
}

/// The scale at which r real conditions leave no short vector in a lattice of rank n by chance, with some to spare.
fn search_bits(hypersurface: &Fibration) -> u32 {
    let rank = hypersurface.basis().len() as u32;
    ((GAP + 6) * rank).checked_div(2 * conditions(hypersurface).len() as u32).map_or(0, |bits| bits + 48)
}

/// The digits that the periods need.
pub(crate) fn digits(hypersurface: &Fibration) -> u32 {
    (search_bits(hypersurface) + CONFIRMATION) * 31 / 100
}

/// The periods are those of the [`conditions`].
pub(crate) fn search(hypersurface: &Fibration, Lattice { periods, intersection }: &Lattice) -> Result<HodgeCycles> {
    let context = hypersurface.context();
    context.stage("Hodge cycles");
    let size = periods.columns();
    let scales: Vec<i64> = (0..periods.rows())
        .map(|i| periods.row(i).iter().map(|own| own.upper().exponent()).max().unwrap_or(0))
        .collect();
    let functions = Matrix::from_fn(periods.rows(), size, |i, j| periods[(i, j)].clone().shifted(-scales[i]));
    let bits = search_bits(hypersurface);
    let found = split(&functions, bits, |found| found.gap.log2() >= f64::from(GAP), context)?;
    let cycles = with_small_gram(found.relations, intersection, context)?;
    let values = functions.mul(&columns(&cycles, size), 4 * bits + 256)?;
    let residual = values.entries().iter().map(Ball::upper).fold(Magnitude::ZERO, Magnitude::max);

    let rank = size - cycles.len();
    let meeting = columns(&combine(&cycles, intersection), size).transpose();
    let transcendental = split(&meeting, 1 << 12, |found| found.relations.len() >= rank, context)?.relations;
    let transcendental = with_small_gram(transcendental, intersection, context)?;
    let polarisation = Polarisation::of(hypersurface);
    let lattice = match &polarisation {
        Some(polarisation) => polarisation.lattice(&cycles, intersection, context)?,
        None => None,
    };
    Ok(HodgeCycles {
        lattice,
        canonical_class: polarisation.and_then(|own| own.canonical),
        gram: gram(&cycles, intersection),
        cycles,
        transcendental_gram: gram(&transcendental, intersection),
        transcendental,
        gap: found.gap,
        residual,
    })
}
