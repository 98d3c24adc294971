//! The monodromy of the cycles, as matrices of integers.

use std::fmt;

use manin_algebra::BigInt;
use manin_numeric::{Ball, Equation, Gaussian, Magnitude};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::Result;
use crate::integers::{IntegerMatrix, combine, from_balls, identity};
use crate::method::Lattice;
use crate::thimbles::{Star, Thimbles, angle_of, coarse, picard_lefschetz_sign, polar, room};

/// A loop in the direction. With Mᵢ the matrix of the i-th of them, Mₖ⋯M₁ = 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loop {
    /// The point that it goes round, or `None` for infinity.
    pub point: Option<Ball>,
    /// The polygon, from the base to the base.
    pub path: Vec<Gaussian>,
    /// The loop takes the period matrix Π to Π·M.
    pub matrix: IntegerMatrix,
    /// The type of the singular fibre, if the lattice is that of an elliptic curve and the matrix has a type.
    pub kodaira: Option<Kodaira>,
}

/// Kodaira's types of the singular fibres of a family of elliptic curves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kodaira {
    /// Iₙ, where I₀ is a smooth fibre.
    I(u64),
    /// II.
    Ii,
    /// III.
    Iii,
    /// IV.
    Iv,
    /// Iₙ*.
    IStar(u64),
    /// II*.
    IiStar,
    /// III*.
    IiiStar,
    /// IV*.
    IvStar,
}

impl fmt::Display for Kodaira {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::I(n) => write!(out, "I{n}"),
            Self::IStar(n) => write!(out, "I{n}*"),
            _ => out.write_str(&format!("{self:?}").replace("Star", "*").to_uppercase()),
        }
    }
}

impl Kodaira {
    /// The trace tells the types apart, but for a star. A node has ⟨a, M·a⟩ ≤ 0, and so have II, III and IV.
    fn of(matrix: &IntegerMatrix, intersection: &IntegerMatrix) -> Option<Self> {
        let ([first, second], [orientation, _]) = (&matrix[..], &intersection[..]) else { return None };
        let ([a, b], [c, d]) = (&first[..], &second[..]) else { return None };
        if orientation[1].abs() != 1.into() || orientation[0] != BigInt::ZERO {
            return None;
        }
        let is_plain = (c * &orientation[1]).is_negative();
        let width = |sign: i32| (a - sign).gcd(b).gcd(c).to_u64();
        Some(match (a + d).to_i32()? {
            2 => Self::I(width(1)?),
            -2 => Self::IStar(width(-1)?),
            trace @ -1..=1 => [[Self::IvStar, Self::Iv], [Self::IiiStar, Self::Iii], [Self::IiStar, Self::Ii]]
                [(trace + 1) as usize][usize::from(is_plain)],
            _ => return None,
        })
    }
}

impl Loop {
    fn new(point: Option<Ball>, mut path: Vec<Gaussian>, matrix: IntegerMatrix, intersection: &IntegerMatrix) -> Self {
        path.dedup();
        Self { point, path, kodaira: Kodaira::of(&matrix, intersection), matrix }
    }
}

/// A loop with the transition matrix Φ has M = Π⁻¹·Φ·Π. That is a matrix of integers, so narrow balls prove it. `None` if
/// the periods are not accurate enough.
pub(crate) fn by_connection(
    equation: &Equation,
    base: &Gaussian,
    lattice: &Lattice,
    precision: u32,
) -> Result<Option<Vec<Loop>>> {
    let Lattice { periods, intersection } = lattice;
    let mut digits = 20;
    while 3 * digits < 2 * precision {
        let mut loops = Vec::new();
        for turn in equation.monodromy(Some(base), digits)?.loops {
            let matrix = from_balls(&periods.solve(&turn.matrix.mul(periods, precision)?, precision)?);
            loops.push(matrix.map(|matrix| Loop::new(turn.point, turn.path, matrix, intersection)));
        }
        if let Some(loops) = loops.into_iter().collect() {
            return Ok(Some(loops));
        }
        digits *= 2;
    }
    Ok(None)
}

/// The loops along the paths of the vanishing cycles, by the formula of Picard and Lefschetz.
pub(crate) fn by_vanishing_cycles(Thimbles { intersection, star, .. }: &Thimbles, dimension: usize) -> Vec<Loop> {
    let size = intersection.len();
    let sign = picard_lefschetz_sign(dimension);
    let symmetry = if dimension.is_multiple_of(2) { 1 } else { -1 };
    // The inverse of a turn adds the same multiple of δ with its sign changed, unless the turn is a reflection.
    let turn = |i: usize, factor: i64| {
        let mut matrix = identity(size);
        for (entry, row) in matrix[i].iter_mut().zip(intersection) {
            *entry += &row[i] * factor;
        }
        matrix
    };
    let mut at_infinity = identity(size);
    let mut loops = Vec::new();
    for (i, &index) in star.order.iter().enumerate() {
        at_infinity = combine(&at_infinity, &turn(i, sign * symmetry));
        loops.push(Loop::new(
            Some(star.values[index].clone()),
            from_base(star, &about(star, index)),
            turn(i, sign),
            intersection,
        ));
    }
    let clockwise: Vec<Ball> = star.circuit.iter().rev().cloned().collect();
    loops.push(Loop::new(None, from_base(star, &clockwise), at_infinity, intersection));
    loops
}

/// An anticlockwise square about one value, which starts on its ray.
fn about(star: &Star, index: usize) -> Vec<Ball> {
    let value = star.values[index].midpoint();
    let ray = star.hub.sub(&value, u32::MAX);
    let radius = room(&star.values, &value, Some(index)).unwrap_or(Magnitude::INFINITE).min(ray.lower()).shifted(-2);
    // The first corner must be so near the ray that no other value comes between.
    let across =
        |other: &Ball| other.sub(&value, u32::MAX).mul(&ray.conjugate(), u32::MAX).im().as_ball().lower() / ray.upper();
    let clearance = star.values.iter().map(across).filter(|distance| !distance.is_zero()).fold(radius, Magnitude::min);
    let first = value.add(&ray.mul(&polar(radius / ray.upper(), 0.0), u32::MAX), u32::MAX);
    let corner =
        |k: u8| value.add(&polar(radius, angle_of(&ray) + f64::from(k) * std::f64::consts::FRAC_PI_2), u32::MAX);
    let first = coarse(&first, clearance);
    [first.clone()].into_iter().chain((1..4).map(|k| coarse(&corner(k), radius))).chain([first]).collect()
}

fn from_base(star: &Star, polygon: &[Ball]) -> Vec<Gaussian> {
    let hub = if star.is_at_base { star.base.clone() } else { star.hub.to_gaussian().unwrap_or_default() };
    let corners = polygon.iter().filter_map(Ball::to_gaussian);
    [star.base.clone(), hub.clone()].into_iter().chain(corners).chain([hub, star.base.clone()]).collect()
}
