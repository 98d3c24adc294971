//! Integer vectors on which some linear functions vanish, by the algorithm of Lenstra, Lenstra and Lovász.
//!
//! The lattice is Zⁿ, with the values of the functions beside it times a large scale. The scale grows by a few bits at
//! a time, so the basis is always nearly reduced, and doubles serve for the geometry. The basis itself is exact.

use crate::{Ball, Matrix};
use manin_algebra::internal::Arrange;
use manin_algebra::{BigInt, Context, Result};
use num_traits::{FromPrimitive, ToPrimitive};

use super::integers::{IntegerMatrix, add_multiple, identity};

/// The bits by which the scale grows at a time.
const FEED: i64 = 12;

/// A basis of Zⁿ, in two parts.
pub struct Split {
    /// The vectors on which the functions may vanish, for all that their balls show.
    pub relations: IntegerMatrix,
    /// The rest of the basis.
    pub others: IntegerMatrix,
    /// No relation that the first part does not span is shorter than this, up to the rounding of doubles.
    pub gap: f64,
}

/// Raises the scale until `is_done` holds, or it reaches 2^`bits`. The functions are the rows of a matrix.
pub fn split(functions: &Matrix, bits: u32, is_done: impl Fn(&Split) -> bool, context: &Context) -> Result<Split> {
    let precision = bits.saturating_mul(2).saturating_add(256);
    let values_of = |vector: &Vec<BigInt>| -> Vec<Ball> {
        let value = |i: usize| {
            let mut sum = Ball::zero();
            for (j, entry) in vector.iter().enumerate() {
                sum.add_product(&functions[(i, j)], &entry.into(), precision);
            }
            sum
        };
        (0..functions.rows()).map(value).collect()
    };
    let mut basis = identity(functions.columns());
    let largest = functions.entries().iter().map(|entry| entry.upper().exponent()).max().unwrap_or(0).max(0);
    let mut scale = -largest;
    loop {
        context.check()?;
        let mut valued: Vec<(Vec<Ball>, Vec<BigInt>)> =
            basis.into_iter().map(|vector| (values_of(&vector), vector)).collect();
        let is_relation = |values: &[Ball]| values.iter().all(|value| value.lower().is_zero());
        valued.arrange_by_key(|(values, _)| !is_relation(values));
        let count = valued.iter().filter(|(values, _)| is_relation(values)).count();
        let embed = |(values, vector): &(Vec<Ball>, Vec<BigInt>)| {
            let scaled = values.iter().flat_map(|value| value.clone().shifted(scale).to_f64());
            vector.iter().map(|entry| entry.to_f64().unwrap_or(0.0)).chain(scaled).collect()
        };
        let mut reduction =
            Reduction::new(valued.iter().map(embed).collect(), valued.into_iter().map(|(_, vector)| vector).collect());
        (0..reduction.basis.len()).for_each(|index| reduction.orthogonalise(index));
        // A vector that the relations do not span is no shorter than the least of the later orthogonal ones.
        let gap = reduction.squares[count..].iter().fold(f64::INFINITY, |least, square| least.min(square.sqrt()));
        let found =
            Split { relations: reduction.basis[..count].to_vec(), others: reduction.basis[count..].to_vec(), gap };
        if scale > -largest && is_done(&found) || scale >= bits.into() {
            return Ok(found);
        }
        basis = reduction.run();
        scale += FEED;
    }
}

/// A reduced basis of the lattice that some integer vectors span, where each has a real vector as its place.
pub fn reduced(basis: IntegerMatrix, places: Vec<Vec<f64>>) -> IntegerMatrix {
    Reduction::new(places, basis).run()
}

struct Reduction {
    places: Vec<Vec<f64>>,
    basis: IntegerMatrix,
    /// The Gram-Schmidt vectors, with their squares, and the coefficients of the places in them.
    orthogonal: Vec<Vec<f64>>,
    squares: Vec<f64>,
    coefficients: Vec<Vec<f64>>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn subtract(target: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in target.iter_mut().zip(other) {
        *entry -= factor * other;
    }
}

impl Reduction {
    fn new(places: Vec<Vec<f64>>, basis: IntegerMatrix) -> Self {
        let count = basis.len();
        Self {
            orthogonal: places.clone(),
            places,
            basis,
            squares: vec![0.0; count],
            coefficients: vec![Vec::new(); count],
        }
    }

    fn orthogonalise(&mut self, index: usize) {
        let mut rest = self.places[index].clone();
        self.coefficients[index].clear();
        for (earlier, square) in self.orthogonal.iter().zip(&self.squares).take(index) {
            let coefficient = dot(&rest, earlier) / square;
            subtract(&mut rest, coefficient, earlier);
            self.coefficients[index].push(coefficient);
        }
        self.squares[index] = dot(&rest, &rest);
        self.orthogonal[index] = rest;
    }

    /// Subtracts the nearest multiple of each earlier vector. Returns whether one was large, and so cost precision.
    fn shorten(&mut self, index: usize) -> bool {
        let (places, place) = self.places.split_at_mut(index);
        let (vectors, vector) = self.basis.split_at_mut(index);
        let (coefficients, own) = self.coefficients.split_at_mut(index);
        let noise = dot(&place[0], &place[0]) * 1e-24;
        let mut was_large = false;
        for earlier in (0..index).rev() {
            let multiple = own[0][earlier].round();
            let matters = own[0][earlier].abs() > 0.51 && multiple * multiple * self.squares[earlier] > noise;
            if let Some(exact) = BigInt::from_f64(-multiple).filter(|_| matters) {
                subtract(&mut place[0], multiple, &places[earlier]);
                add_multiple(&mut vector[0], &exact, &vectors[earlier]);
                subtract(&mut own[0], multiple, &coefficients[earlier]);
                own[0][earlier] -= multiple;
                was_large |= multiple.abs() > 1e4;
            }
        }
        was_large
    }

    /// The count of the rounds is bounded, since rounding could make them go on. Any basis is a right one.
    fn run(mut self) -> IntegerMatrix {
        let count = self.basis.len();
        let mut index = 0;
        for _ in 0..200 * count * count + 1000 {
            if index == count {
                break;
            }
            self.orthogonalise(index);
            if self.shorten(index) {
                continue;
            }
            let previous = self.coefficients[index].last().map_or(0.0, |c| (0.97 - c * c) * self.squares[index - 1]);
            if self.squares[index] < previous {
                self.places.swap(index, index - 1);
                self.basis.swap(index, index - 1);
                index -= 1;
            } else {
                index += 1;
            }
        }
        self.basis
    }
}
