//! The curve in balls, and bounds on its functions that need no knowledge of the sheets.

use manin_algebra::Polynomial;
use manin_numeric::internal::{quick_roots, taylor, value};
use manin_numeric::{Ball, Magnitude};

use crate::curve::{Curve, THETA, X, Y};
use crate::error::{Attempt, Setback, check_size};
use crate::resultant::dense;

/// The bits of the precision that are left to rounding, and not asked of the rules of integration.
const ROUNDING_BITS: u32 = 32;
/// Distances between special points are known to so many bits, so that the shortest tree is told from longer ones.
const DISTANCE_BITS: i64 = 48;

/// The halvings of an edge and the bits that it loses both grow with the spread, and the time as its fourth power.
const MAX_SPREAD: usize = 512;

/// A value of x over which the curve may have a branch point, a singular point or a pole of y.
pub(crate) struct Special {
    pub(crate) point: Ball,
    /// Its multiplicities as a root of the leading coefficient and of the discriminant.
    pub(crate) in_leading: usize,
    pub(crate) in_discriminant: usize,
}

/// A set of values of x, by a bound on their size and a bound from below on their distance to each special point.
pub(crate) struct Region {
    pub(crate) size: Magnitude,
    pub(crate) distances: Vec<Magnitude>,
}

pub(crate) struct Model<'a> {
    pub(crate) curve: &'a Curve,
    /// The coefficient of yʲ·xⁱ is at [j][i].
    pub(crate) coefficients: Vec<Vec<Ball>>,
    /// There are two at least.
    pub(crate) special: Vec<Special>,
    /// Bounds from below on the highest coefficients of the leading coefficient and of the discriminant.
    tops: [Magnitude; 2],
    /// Bounds on the coefficients.
    uppers: Vec<Vec<Magnitude>>,
    pub(crate) precision: u32,
}

impl<'a> Model<'a> {
    pub(crate) fn new(curve: &'a Curve, precision: u32) -> Attempt<Self> {
        let values = [Ball::zero(), Ball::zero(), curve.field.generator(precision, &curve.context)?];
        let in_balls = |polynomial: &Polynomial| -> Vec<Ball> {
            dense(polynomial, X).iter().map(|own| Ball::of_polynomial(own, &values, precision)).collect()
        };
        let factors = [&curve.leading, &curve.discriminant].map(in_balls);
        let mut special = Vec::new();
        for root in quick_roots(&curve.eliminant, precision, &curve.context)? {
            let most = root.multiplicity as usize;
            let [in_leading, in_discriminant] = factors.each_ref().map(|factor| {
                let jet = taylor(factor, &root.ball, most, precision);
                jet.iter().position(|own| !own.lower().is_zero()).unwrap_or(most)
            });
            if in_leading + in_discriminant > 0 {
                special.push(Special { point: root.ball, in_leading, in_discriminant });
            }
        }
        // Each multiplicity is a bound from above. If they add up to the degrees, all are exact.
        let total: usize = special.iter().map(|own| own.in_leading + own.in_discriminant).sum();
        let tops = factors.each_ref().map(|factor| factor[factor.len() - 1].lower());
        if total + 2 != factors[0].len() + factors[1].len() || tops.iter().any(|top| top.is_zero()) {
            return Err(Setback::Imprecise);
        }
        while special.len() < 2 {
            let beyond = special.iter().map(|own| own.point.upper().shifted(1)).sum::<Magnitude>() + Magnitude::ONE;
            special.push(Special { point: Ball::from_magnitude(beyond), in_leading: 0, in_discriminant: 0 });
        }
        let coefficients: Vec<Vec<Ball>> = dense(&curve.polynomial, Y).iter().map(in_balls).collect();
        let uppers = coefficients.iter().map(|own| own.iter().map(Ball::upper).collect()).collect();
        let model = Self { curve, coefficients, special, tops, uppers, precision };
        let rooms: Vec<Magnitude> = (0..model.special.len()).map(|index| model.room(index)).collect();
        if model.special.iter().zip(&rooms).any(|(own, &room)| own.point.radius().shifted(DISTANCE_BITS) >= room) {
            return Err(Setback::Imprecise);
        }
        let largest = model.special.iter().map(|own| own.point.upper()).fold(Magnitude::ZERO, Magnitude::max);
        let spread = (largest / least(rooms)).log2();
        check_size(
            "the number of bits between the largest branch point and the least distance of two",
            spread as usize,
            MAX_SPREAD,
        )?;
        Ok(model)
    }

    pub(crate) fn sheets(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The bits to which an integral is wanted, relative to its integrand.
    pub(crate) fn goal(&self) -> f64 {
        if self.curve.monomials.is_empty() { 0.0 } else { f64::from(self.precision - ROUNDING_BITS) }
    }

    /// Bounds from below on the distances from a point to the special ones.
    pub(crate) fn distances(&self, x: &Ball) -> Vec<Magnitude> {
        self.special.iter().map(|own| own.point.sub(x, 64).lower()).collect()
    }

    /// No other special point is nearer to one of them than this.
    pub(crate) fn room(&self, index: usize) -> Magnitude {
        let mut distances = self.distances(&self.special[index].point);
        distances.swap_remove(index);
        least(distances)
    }

    /// For a curve over Q, the conjugate of each special point. That is one too, so it is the only one that it meets.
    pub(crate) fn conjugates(&self) -> Vec<Option<usize>> {
        let conjugate = |own: &Special| {
            let image = own.point.conjugate().rounded(64);
            let met: Vec<usize> =
                (0..self.special.len()).filter(|&other| self.special[other].point.overlaps(&image)).collect();
            met.first().copied().filter(|_| met.len() == 1 && self.curve.polynomial.degree_in(THETA) == 0)
        };
        self.special.iter().map(conjugate).collect()
    }

    /// The coefficients of P(x, ·).
    pub(crate) fn over(&self, x: &Ball) -> Vec<Ball> {
        self.coefficients.iter().map(|own| value(own, x, self.precision)).collect()
    }

    /// Bounds on those coefficients in a region.
    fn sizes(&self, region: &Region) -> impl Iterator<Item = Magnitude> {
        let size = |own: &Vec<Magnitude>| own.iter().rev().fold(Magnitude::ZERO, |sum, &c| sum * region.size + c);
        self.uppers.iter().map(size)
    }

    /// A bound on the reciprocal of a polynomial with these roots, and a highest coefficient of at least `top`.
    fn reciprocal(&self, region: &Region, top: Magnitude, multiplicity: fn(&Special) -> usize) -> Magnitude {
        let factors = self.special.iter().zip(&region.distances).filter(|(own, _)| multiplicity(own) > 0);
        factors.fold(Magnitude::ONE / top, |bound, (own, &distance)| {
            bound * (Magnitude::ONE / distance).pow(multiplicity(own))
        })
    }

    /// Fujiwara's bound on every y over a region: twice the greatest |aₙ₋ₖ/aₙ|^(1/k).
    pub(crate) fn root_bound(&self, region: &Region) -> Magnitude {
        let over_leading = self.reciprocal(region, self.tops[0], |own| own.in_leading);
        let terms = self.sizes(region).zip((1..=self.sheets()).rev());
        terms.map(|(size, k)| root_above(size * over_leading, k)).fold(Magnitude::ZERO, Magnitude::max).shifted(1)
    }

    /// A bound on each xⁱ·yʲ/P_y on every sheet over a region.
    ///
    /// Let M be Mahler's measure of P(x, ·), and δₛₜ = |yₛ − yₜ|/(max(1, |yₛ|)·max(1, |yₜ|)). As j ≤ n − 2, we have
    /// |yₛʲ/P_y| ≤ 1/(M·Πₜ δₛₜ). The discriminant has the size M²ⁿ⁻²·Π δ², so that is Mⁿ⁻²/√|disc| times the δ without
    /// s. Their product is a determinant of Vandermonde with entries up to 1, and so is at most (n − 1)^((n − 1)/2).
    ///
    /// The same holds for the valuation at a root of multiplicity m of the discriminant: yʲ/P_y has a pole of order at
    /// most m/2 there.
    pub(crate) fn form_bounds(&self, region: &Region) -> Vec<Magnitude> {
        let others = self.sheets() - 1;
        let square =
            self.reciprocal(region, self.tops[1], |own| own.in_discriminant) * Magnitude::from(others).pow(others);
        let common = self.sizes(region).sum::<Magnitude>().pow(others - 1) * root_above(square, 2);
        self.curve.monomials.iter().map(|&[i, _]| common * region.size.pow(i)).collect()
    }

    /// The multiplicity of infinity as a root of the discriminant, when P is made homogeneous in x.
    pub(crate) fn multiplicity_at_infinity(&self) -> usize {
        let most = self.curve.polynomial.degree_in(X) as usize * (2 * self.sheets() - 2);
        most - self.curve.discriminant.degree_in(X) as usize
    }
}

pub(crate) fn least(sizes: impl IntoIterator<Item = Magnitude>) -> Magnitude {
    sizes.into_iter().fold(Magnitude::INFINITE, Magnitude::min)
}

/// A power of two that is no smaller than a root.
fn root_above(size: Magnitude, order: usize) -> Magnitude {
    if size.is_zero() || !size.is_finite() {
        return size;
    }
    Magnitude::power_of_two(size.exponent().div_euclid(order as i64) + 1)
}
