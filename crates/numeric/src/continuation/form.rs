//! The local form of an equation at a vertex, in balls.

use manin_operator::internal::{LocalForm, Origin, Term};

use super::coefficients::Coefficients;
use super::majorant::{Lower, Majorant};
use super::series::Summation;
use crate::ball::{Balls, Integer, taylor};
use crate::{Ball, Magnitude};

/// A coefficient is sharp if so many of its bits are left.
const SHARP_BITS: i64 = 64;

/// The terms of the equation in (t − `point`)/`unit`, up to a common factor. Its leading coefficient vanishes so often
/// at the point, which is ordinary or regular.
pub(super) fn terms(
    equation: &Coefficients,
    point: &Ball,
    unit: &Ball,
    multiplicity: usize,
    precision: u32,
) -> Vec<Term<Ball>> {
    let scales: Vec<Ball> = unit.powers(precision).take(equation.reach() + 1).collect();
    let expand = |order: usize, polynomial: &[Integer]| {
        let balls: Vec<Ball> = polynomial.iter().map(|c| Ball::exact(c.clone(), 0)).collect();
        // By Fuchs's criterion, the terms that would come before the first layer are zero.
        let in_layer = |(power, c): (usize, Ball)| {
            let lag = (power + equation.order - order).checked_sub(multiplicity)?;
            Some((power, c.mul(&scales[lag], precision)))
        };
        taylor(&balls, point, balls.len(), precision).into_iter().enumerate().filter_map(in_layer).collect::<Vec<_>>()
    };
    let mut terms = Vec::new();
    for (power, c) in expand(equation.order, &equation.leading) {
        terms.extend((0..equation.size).map(|i| Term {
            place: (i, i),
            power,
            order: equation.order,
            coefficient: c.clone(),
        }));
    }
    for entry in &equation.lower {
        let term =
            |(power, coefficient)| Term { place: (entry.row, entry.column), power, order: entry.order, coefficient };
        terms.extend(expand(entry.order, &entry.polynomial).into_iter().map(term));
    }
    terms
}

/// A local form whose leading coefficient is one polynomial in every row.
pub(super) struct Form {
    pub(super) local: LocalForm<Ball>,
    /// It rounds nothing if the coefficients are exact.
    pub(super) ring: Balls,
    pub(super) summation: Summation,
}

impl Form {
    pub(super) fn new(equation: &Coefficients, terms: Vec<Term<Ball>>, precision: u32) -> Self {
        let is_exact = terms.iter().all(|term| term.coefficient.radius().is_zero());
        let ring = if is_exact { Balls::EXACT } else { Balls(precision) };
        Self {
            local: LocalForm::new(&ring, (equation.order, equation.size), Origin::Zero, terms),
            ring,
            summation: equation.summation,
        }
    }

    /// Whether cancellation has left the leading coefficient most of its bits, and the others some.
    pub(super) fn is_sharp(&self) -> bool {
        let lead = self.local.layers[0].scalar().last().cloned().unwrap_or_else(Ball::whole);
        let first = || self.local.layers[0].entries.values().flatten();
        let largest = first().map(Ball::lower).fold(Magnitude::ZERO, Magnitude::max);
        lead.radius().shifted(SHARP_BITS) < lead.lower() && first().all(|c| c.radius() < largest)
    }

    /// The equation in the xᵏ·Dᵏ, to a few digits.
    pub(super) fn majorant(&self) -> Majorant {
        let LocalForm { order, size, ref layers, .. } = self.local;
        let length = layers.last().map_or(0, |layer| layer.lag + 1);
        let mut polynomials = std::collections::BTreeMap::new();
        for layer in layers {
            for (&place, entry) in &layer.entries {
                for (k, c) in entry.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()) {
                    polynomials.entry((k, place)).or_insert_with(|| vec![Ball::zero(); length])[layer.lag] = c;
                }
            }
        }
        let leading =
            polynomials.split_off(&(order, (0, 0))).into_values().next().unwrap_or_else(|| vec![Ball::whole()]);
        let lower = |((order, (row, column)), polynomial): (_, Vec<Ball>)| Lower {
            order,
            row,
            column,
            lag: 0,
            polynomial: polynomial.into_iter().collect(),
        };
        Majorant {
            order,
            size,
            leading: leading.into_iter().collect(),
            lower: polynomials.into_iter().map(lower).collect(),
        }
    }
}
