//! The vanishing cycles of a polynomial with μ distinct critical values tᵢ.
//!
//! In a suitable [basis](crate::gauge) the lattice says t·ω = A₀·ω + B·b·ω, where b integrates by t. So the column Y of periods obeys
//!
//! ```text
//! (t − A₀)·Y′ = (B − 1)·Y.
//! ```
//!
//! In the eigenbasis of A₀ the left side is diagonal. The cycle that vanishes at tᵢ is the solution that starts there
//! as (t − tᵢ)^ρ times a known multiple of the i-th eigenvector, with ρ = (n − 1)/2. Carried to the base along paths
//! that do not cross, these cycles are a basis of the homology over Z.

mod balance;
mod cost;
mod frame;
mod least_squares;
mod pairing;
mod star;
mod walk;

use manin_algebra::Context;
use manin_algebra::internal::OnThreads;
use manin_numeric::{Ball, Gaussian, Matrix};

pub(crate) use cost::best_hub;
pub(crate) use frame::Critical;
use frame::Frame;
pub(crate) use star::{Star, angle_of, coarse, polar, room};
use walk::{Column, Walker, side_by_side};

use crate::Result;
use crate::integers::IntegerMatrix;

/// The bits that the frame has to spare at first, for what the rays lose.
const ALLOWANCE: u32 = 128;
/// The bits to which the adjoint solutions are found at first.
const DUAL_BITS: u32 = 48;

/// The most bits that a ray may be forecast to lose. The work grows with their cube, and at this many is seconds for the
/// smallest system.
const MAX_LOSS: u32 = 1500;

/// The most bits between the longest and the shortest distance among the critical values and the base. Each takes a step.
const MAX_SPREAD: f64 = 256.0;

/// The refusal of critical values and a base that are past one of those two limits.
pub(crate) fn too_spread() -> crate::Error {
    manin_numeric::Error::Effort("the spread of the critical values").into()
}

/// A distinguished basis of vanishing cycles.
pub(crate) struct Thimbles {
    /// The periods are the product of these: a row for each basis form, and a column for each cycle. The first factor
    /// has many more bits, so other forms are best had from it.
    pub(crate) forms: Matrix,
    pub(crate) cycles: Matrix,
    pub(crate) intersection: IntegerMatrix,
    pub(crate) star: Star,
}

/// A turn about tᵢ takes a to a + ε·⟨a, δᵢ⟩·δᵢ, with this ε for fibres of dimension n.
pub(crate) fn picard_lefschetz_sign(dimension: usize) -> i64 {
    if ((dimension + 1) * (dimension + 2) / 2).is_multiple_of(2) { 1 } else { -1 }
}

impl Thimbles {
    /// `None` if the precision is too low to find the paths or the intersection numbers.
    pub(crate) fn new(critical: &Critical, base: &Gaussian, precision: u32, context: &Context) -> Result<Option<Self>> {
        context.stage("critical points");
        let mut allowance = ALLOWANCE;
        let (frame, star, losses) = loop {
            let bits = precision + allowance + walk::GUARD;
            let Some(frame) = Frame::new(critical, bits, context)? else { return Ok(None) };
            if spread(&frame.system.values, &Ball::from_gaussian(base, bits)) > MAX_SPREAD {
                return Err(too_spread());
            }
            let Some(star) = Star::new(&frame.system.values, base, bits) else { return Ok(None) };
            let losses = Walker::new(&frame.system, precision, context).losses(&star);
            match losses.iter().max() {
                Some(&most) if most > MAX_LOSS => return Err(too_spread()),
                Some(&most) if most > allowance + walk::GUARD / 2 => allowance = most,
                _ => break (frame, star, losses),
            }
        };

        context.stage("vanishing cycles");
        let walker = Walker::new(&frame.system, precision + losses.iter().max().unwrap_or(&0), context);
        let at_hub = walker.to_hub(&star, precision, &losses)?;
        let cycles = side_by_side(&at_hub);
        let accuracy = cycles.transpose().accuracy().min(precision.into());
        if accuracy < 32.0 {
            return Ok(None);
        }

        // Integers need few bits, beyond those that the forecast has missed.
        context.stage("intersections");
        let adjoint = frame.system.adjoint();
        let losses = Walker::new(&adjoint, precision, context).losses(&star);
        let mut bits = precision.min(DUAL_BITS + (precision - accuracy as u32));
        let intersection = loop {
            let dual = Walker::new(&adjoint, bits + losses.iter().max().unwrap_or(&0), context);
            let duals = side_by_side(&dual.to_hub(&star, bits, &losses)?);
            match frame.system.intersection(&star.hub, &cycles, &duals, precision + 64)? {
                Some(intersection) => break intersection,
                None if bits == precision => return Ok(None),
                None => bits = precision.min(2 * bits),
            }
        };
        let end = Ball::from_gaussian(base, precision + walk::GUARD);
        let at_base = at_hub.into_iter().try_map_on_threads(|column| walker.walk(column, &end, precision))?;
        Ok(Some(Self { forms: frame.to_periods(base)?, cycles: side_by_side(&at_base), intersection, star }))
    }
}

/// The logarithm of the ratio of the longest distance from the base to a value, to the shortest between any two of them.
fn spread(values: &[Ball], base: &Ball) -> f64 {
    let distance = |a: &Ball, b: &Ball| a.sub(b, 64).upper().log2();
    let longest = values.iter().map(|value| distance(value, base)).fold(f64::MIN, f64::max);
    let nearest = |(index, value): (usize, &Ball)| {
        values[..index].iter().chain([base]).map(|other| distance(value, other)).fold(f64::MAX, f64::min)
    };
    longest - values.iter().enumerate().map(nearest).fold(f64::MAX, f64::min)
}

impl Walker<'_> {
    /// The bits that each ray loses, in the order of the star.
    fn losses(&self, star: &Star) -> Vec<u32> {
        star.order.iter().map_on_threads(|&index| self.loss(index, &star.hub))
    }

    /// The solutions that start at the critical values, at the hub and to about so many bits.
    fn to_hub(&self, star: &Star, bits: u32, losses: &[u32]) -> Result<Vec<Column>> {
        let along_ray = |(&index, loss): (&usize, &u32)| self.vanishing(index, &star.hub, bits + loss);
        star.order.iter().zip(losses).try_map_on_threads(along_ray)
    }
}
