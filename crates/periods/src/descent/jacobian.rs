//! The Jacobian ideal of a top part g, one degree at a time, with pivots that doubles choose.
//!
//! In each degree, some multiples of the ∂ᵢg and some monomials are to be a basis of all polynomials. The choice is only
//! advice, since the matrix of that basis is then inverted in balls. That also proves g nondegenerate: the ideal holds
//! all monomials in a run of degrees as long as the greatest weight, and so all higher ones. The Hilbert series of the
//! quotient is then known, and so the chosen monomials are a basis of it.
//!
//! The standard monomials of a Gröbner basis would serve too, but make the systems far worse conditioned.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use manin_algebra::Context;
use manin_algebra::internal::OnThreads;
use manin_numeric::Magnitude;
use manin_numeric::internal::Doubles;

use super::shape::{Numbers, Shape, Terms};
use crate::{Error, Result};

/// The most monomials of one degree. The time grows with their cube.
const MAX_MONOMIALS: usize = 2000;
/// A smaller pivot may be the rounding of a zero.
const LEAST_PIVOT: f64 = 1e-11;

/// The polynomials of one degree.
pub(super) struct Piece {
    /// The place of each monomial.
    pub(super) places: HashMap<Vec<u32>, usize>,
    /// The chosen multiples of the partial derivatives: a variable, and a monomial.
    pub(super) relations: Vec<(usize, Vec<u32>)>,
    /// The chosen monomials.
    pub(super) basis: Vec<Vec<u32>>,
    least_pivot: f64,
}

pub(super) struct Jacobian {
    /// The pieces that are not zero, up to the last degree of that run.
    pub(super) pieces: BTreeMap<i64, Piece>,
    /// That degree.
    pub(super) highest: i64,
    /// The basis of the quotient, by descending degree.
    pub(super) basis: Vec<Vec<u32>>,
}

/// The partial derivatives of a polynomial.
pub(super) fn partials(shape: &Shape, numbers: &Numbers) -> Vec<Terms> {
    (0..shape.variables()).map(|i| numbers.terms(&shape.polynomial.derivative(i), shape.variables())).collect()
}

/// The exponent of the largest coefficient.
pub(super) fn top_exponent(partials: &[Terms]) -> i64 {
    partials
        .iter()
        .flatten()
        .map(|(_, coefficient)| coefficient.upper())
        .fold(Magnitude::ZERO, Magnitude::max)
        .exponent()
}

pub(super) fn product(left: &[u32], right: &[u32]) -> Vec<u32> {
    left.iter().zip(right).map(|(a, b)| a + b).collect()
}

/// What the pieces of one top part have in common.
struct Grading<'a> {
    shape: &'a Shape,
    /// The ∂ᵢg, in a common unit.
    partials: Vec<Vec<(Vec<u32>, [f64; 2])>>,
    /// The highest degree of the quotient, and the end of the run above it.
    socle: i64,
    highest: i64,
}

impl<'a> Grading<'a> {
    /// The unit is the largest coefficient of the derivatives of `measure`.
    fn new(shape: &'a Shape, measure: &Shape, numbers: &Numbers) -> Self {
        let unit = top_exponent(&partials(measure, numbers));
        let rough =
            |terms: Terms| terms.into_iter().map(|(monomial, c)| (monomial, c.shifted(-unit).to_f64())).collect();
        let weights = || shape.weights.iter().map(|&weight| i64::from(weight));
        let socle = weights().map(|weight| shape.degree - 2 * weight).sum::<i64>();
        let partials = partials(&shape.top(), numbers).into_iter().map(rough).collect();
        Self { shape, partials, socle, highest: socle + weights().max().unwrap_or(0) }
    }

    /// The coefficients of Π (1 − z^(d − wᵢ))/(1 − z^wᵢ), if that is a polynomial of the degree of the socle.
    fn hilbert_series(&self) -> Option<Vec<usize>> {
        let mut series = vec![0i128; usize::try_from(self.highest).ok()? + 1];
        series[0] = 1;
        for &weight in &self.shape.weights {
            let (weight, partial) = (weight as usize, usize::try_from(self.shape.degree - i64::from(weight)).ok()?);
            for k in (partial..series.len()).rev() {
                series[k] = series[k].checked_sub(series[k - partial])?;
            }
            for k in weight..series.len() {
                series[k] = series[k].checked_add(series[k - weight])?;
            }
        }
        let is_finite = series.iter().skip(usize::try_from(self.socle).ok()? + 1).all(|&count| count == 0);
        series.into_iter().map(|count| usize::try_from(count).ok()).collect::<Option<_>>().filter(|_| is_finite)
    }

    fn monomials(&self, degree: i64) -> Result<Vec<Vec<u32>>> {
        let mut starts = vec![(Vec::new(), degree)];
        for (index, &weight) in self.shape.weights.iter().enumerate() {
            let (weight, is_last) = (i64::from(weight), index + 1 == self.shape.variables());
            let extended = |(start, rest): (Vec<u32>, i64)| {
                let powers = if is_last { rest.max(0) / weight } else { 0 }..=rest.div_euclid(weight);
                powers.map(move |power| ([&start[..], &[power as u32]].concat(), rest - power * weight))
            };
            starts = starts.into_iter().flat_map(extended).filter(|(_, rest)| !is_last || *rest == 0).collect();
            if starts.len() > if is_last { MAX_MONOMIALS } else { MAX_MONOMIALS << 6 } {
                return Err(Error::NoDescent("the Jacobian ideal has a degree with over 2,000 monomials"));
            }
        }
        Ok(starts.into_iter().map(|(monomial, _)| monomial).collect())
    }

    /// The piece of a degree in which the quotient has some dimension.
    fn piece(&self, degree: i64, dimension: usize, context: &Context) -> Result<Piece> {
        context.check()?;
        let monomials = self.monomials(degree)?;
        let places: HashMap<Vec<u32>, usize> = monomials.iter().cloned().zip(0..).collect();
        let mut multiples = Vec::new();
        for (variable, &weight) in self.shape.weights.iter().enumerate() {
            let factors = self.monomials(degree - self.shape.degree + i64::from(weight))?;
            multiples.extend(factors.into_iter().map(|factor| (variable, factor)));
        }
        // In the orthonormal monomials of Bombieri's norm, the pivots hardly depend on a rotation of the variables.
        let mut matrix = Doubles::zero(multiples.len(), monomials.len());
        for (row, (variable, factor)) in multiples.iter().enumerate() {
            for (monomial, coefficient) in &self.partials[*variable] {
                let whole = product(factor, monomial);
                let scale = (self.shape.square_of(&whole) / self.shape.square_of(factor)).sqrt();
                matrix.set(row, places[&whole], coefficient.map(|part| part * scale));
            }
        }
        let pivots = matrix.pivots(monomials.len().saturating_sub(dimension));
        let basis = monomials.into_iter().zip(0..).filter(|(_, place)| !pivots.columns.contains(place));
        Ok(Piece {
            places,
            relations: pivots.rows.iter().map(|&row| multiples[row].clone()).collect(),
            basis: basis.map(|(monomial, _)| monomial).collect(),
            least_pivot: pivots.least,
        })
    }
}

impl Jacobian {
    /// About how far the top part is from a degenerate one, beside the whole polynomial. It is 0 if it may be one.
    pub(super) fn clearance(shape: &Shape, numbers: &Numbers, context: &Context) -> Result<f64> {
        let grading = Grading::new(shape, shape, numbers);
        let mut least = if grading.hilbert_series().is_some() { f64::INFINITY } else { return Ok(0.0) };
        for degree in grading.socle + 1..=grading.highest {
            least = least.min(grading.piece(degree, 0, context)?.least_pivot);
        }
        Ok(if least > LEAST_PIVOT { least } else { 0.0 })
    }

    pub(super) fn new(shape: &Shape, numbers: &Numbers, context: &Context) -> Result<Self> {
        const DEGENERATE: Error = Error::NoDescent("doubles cannot tell a top part from a degenerate one");
        let grading = Grading::new(shape, &shape.top(), numbers);
        let series = grading.hilbert_series().ok_or(DEGENERATE)?;
        let piece = |(degree, dimension): (usize, usize)| -> Result<_> {
            Ok((degree as i64, grading.piece(degree as i64, dimension, context)?))
        };
        let mut pieces: BTreeMap<i64, Piece> =
            series.into_iter().enumerate().try_map_on_threads(piece)?.into_iter().collect();
        pieces.retain(|_, piece| !piece.places.is_empty());
        let is_square = |piece: &Piece| piece.relations.len() + piece.basis.len() == piece.places.len();
        if !pieces.values().all(|piece| piece.least_pivot > LEAST_PIVOT && is_square(piece)) {
            return Err(DEGENERATE);
        }
        let basis = pieces.values().rev().flat_map(|piece| piece.basis.clone()).collect();
        Ok(Self { pieces, highest: grading.highest, basis })
    }
}
