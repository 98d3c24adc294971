//! The product of matrices of balls, through one product of matrices of integers.
//!
//! Each row of the left factor gets a unit in which all its midpoints are whole, as far as their digits matter, and so
//! does each column of the right one. Sizes and radii are multiplied apart.

use manin_algebra::internal::Shape;
use rayon::prelude::*;

use super::{Ball, Integer, Magnitude};
use crate::fixed::matrix_product;

/// The bits of a midpoint that are kept below its radius, or its precision.
const SPARE: i64 = 16;
/// Doubles multiply the sizes if they are within 2 to this of the largest in their line.
const RANGE: i64 = 480;

/// A row of the left factor, or a column of the right one.
struct Line {
    unit: i64,
    numbers: Vec<Integer>,
    sizes: Bounds,
    radii: Bounds,
}

/// Some magnitudes, and if their range allows it, the same as doubles times a power of two.
struct Bounds {
    exact: Vec<Magnitude>,
    doubles: Option<(Vec<f64>, i64)>,
}

impl Bounds {
    fn new(exact: Vec<Magnitude>) -> Self {
        let top = exact.iter().copied().fold(Magnitude::ZERO, Magnitude::max).exponent();
        let double =
            |size: &Magnitude| (size.is_zero() || size.exponent() >= top - RANGE).then(|| size.shifted(-top).to_f64());
        Self { doubles: exact.iter().map(double).collect::<Option<_>>().map(|doubles| (doubles, top)), exact }
    }

    fn dot(&self, other: &Self) -> Magnitude {
        let (Some((left, first)), Some((right, second))) = (&self.doubles, &other.doubles) else {
            return self.exact.iter().zip(&other.exact).map(|(&a, &b)| a * b).sum();
        };
        let sum: f64 = left.iter().zip(right).map(|(a, b)| a * b).sum();
        Magnitude::new(sum * (1.0 + (left.len() + 2) as f64 * f64::EPSILON), first + second)
    }
}

impl Ball {
    /// The exponent of the highest bit of the midpoint, unless that is zero.
    fn top(&self) -> Option<i64> {
        (!self.mantissa.is_zero()).then(|| self.exponent + self.mantissa.bits() as i64)
    }
}

impl Line {
    /// The balls come with a power of two each. `None` if their sizes differ so much that the integers would be long.
    fn new<'a>(balls: impl Iterator<Item = (&'a Ball, i64)> + Clone, precision: u32) -> Option<Self> {
        let (mut unit, mut highest, mut longest) = (i64::MAX, i64::MIN, 0);
        for (ball, shift) in balls.clone() {
            let Some(top) = Some(ball).filter(|ball| ball.radius.is_finite())?.top() else { continue };
            let lowest = ball.exponent.max((top - i64::from(precision)).max(ball.radius.exponent()) - SPARE);
            unit = unit.min(lowest + shift);
            highest = highest.max(top + shift);
            longest = longest.max(top - lowest);
        }
        if highest.saturating_sub(unit) > 2 * longest + 512 {
            return None;
        }
        let unit = if highest == i64::MIN { 0 } else { unit };
        let (numbers, radii): (Vec<Integer>, _) = balls.map(|(ball, shift)| ball.in_units(unit - shift)).unzip();
        let sizes = numbers.iter().zip(&radii).map(|(number, &radius)| number.upper() + radius).collect();
        Some(Self { unit, numbers, sizes: Bounds::new(sizes), radii: Bounds::new(radii) })
    }
}

/// All matrices are given row by row, and none is empty. `None` if no units suit.
pub(super) fn product(shape: Shape, left: &[Ball], right: &[Ball], precision: u32) -> Option<Vec<Ball>> {
    let Shape { rows, inner, columns } = shape;
    // A power of two moves from each row of the right factor to a column of the left one, which evens both out.
    let shifts: Vec<i64> =
        right.chunks_exact(columns).map(|row| row.iter().filter_map(Ball::top).max().unwrap_or(0)).collect();
    let lines = |shifts: &[i64]| {
        let row = |i: usize| Line::new(left[i * inner..].iter().zip(shifts.iter().copied()), precision);
        let column = |j: usize| Line::new(right[j..].iter().step_by(columns).zip(shifts.iter().map(|s| -s)), precision);
        (0..rows).map(row).collect::<Option<Vec<_>>>().zip((0..columns).map(column).collect::<Option<Vec<_>>>())
    };
    let (mut rows, mut columns) = lines(&shifts).or_else(|| lines(&vec![0; inner]))?;
    let left: Vec<Integer> = rows.iter_mut().flat_map(|row| std::mem::take(&mut row.numbers)).collect();
    let count = columns.len();
    let right: Vec<Integer> =
        (0..inner * count).map(|at| std::mem::take(&mut columns[at % count].numbers[at / count])).collect();

    let entry = |(place, mantissa): (usize, Integer)| {
        let (row, column) = (&rows[place / count], &columns[place % count]);
        let exponent = row.unit + column.unit;
        let radius = (row.sizes.dot(&column.radii) + row.radii.dot(&column.sizes)).shifted(exponent);
        Ball { mantissa, exponent, radius }.rounded(precision)
    };
    Some(matrix_product(shape, &left, &right).into_par_iter().with_min_len(1024).enumerate().map(entry).collect())
}
