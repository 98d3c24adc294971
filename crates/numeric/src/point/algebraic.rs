//! Algebraic numbers, each as its minimal polynomial and a number near it.

use manin_algebra::{Context, Polynomial, Rational};
use num_traits::Zero;

use crate::roots::{MAX_PRECISION, irreducible_factors, isolate, refined, reversed};
use crate::{Ball, Error, Gaussian, Magnitude, Point, Result};

/// A point with its polynomial.
#[derive(Clone, Debug)]
pub(crate) struct Algebraic {
    /// The polynomial of least degree that has it as a root.
    pub(crate) minimal: Polynomial,
    /// The point itself, or else a number of few bits that is very near it, and real if it is.
    pub(crate) stand_in: Gaussian,
    pub(crate) is_exact: bool,
    /// No other root is this near a stand-in that is not exact. It is below half the size of that.
    isolation: Magnitude,
}

/// The numbers of digits that are tried for telling a root from the others.
const SHOWN_DIGITS: [i32; 3] = [4, 10, 20];

/// The bits to which a stand-in is right, beyond those that tell the point from its conjugates.
const STAND_IN_BITS: i64 = 64;

impl Algebraic {
    pub(crate) fn exact(number: &Gaussian) -> Result<Self> {
        Ok(Self {
            minimal: number.minimal_polynomial()?,
            stand_in: number.clone(),
            is_exact: true,
            isolation: Magnitude::ZERO,
        })
    }

    pub(crate) fn new(point: &Point, context: &Context) -> Result<Self> {
        let (polynomial, near) = match point {
            Point::Exact(number) => return Self::exact(number),
            Point::Root { polynomial, near } => (polynomial, near),
            Point::Infinity => return Err(manin_algebra::Error::Mismatch("the point must be finite").into()),
        };
        let factors = irreducible_factors(polynomial, context)?;
        let mut precision = 128;
        while precision < 1 << 13 {
            let mut roots = Vec::new();
            for (factor, _) in &factors {
                roots.extend(isolate(factor, precision, context)?.into_iter().map(|root| (factor, root)));
            }
            let balls: Vec<Ball> = roots.iter().map(|(_, root)| root.clone()).collect();
            if let Some(index) = nearest(&balls, &Ball::from_gaussian(near, precision), precision)
                && let Some(found) = Self::of_root(roots[index].0, &balls, index)?
            {
                return Ok(found);
            }
            precision *= 2;
        }
        Err(Error::NoNearestRoot)
    }

    /// The root at an index, unless the balls are too wide to give it a stand-in.
    pub(crate) fn of_root(factor: &Polynomial, roots: &[Ball], index: usize) -> Result<Option<Self>> {
        let root = &roots[index];
        let others = roots.iter().enumerate().filter(|(other, _)| *other != index);
        let room =
            others.map(|(_, other)| other.sub(root, 64).lower()).fold(root.upper().max(root.radius()), Magnitude::min);
        let grid = room.exponent().max(-i64::from(MAX_PRECISION)) - STAND_IN_BITS;
        let Some(midpoint) = root.to_gaussian().filter(|_| root.radius().exponent() < grid - 2) else {
            return Ok(None);
        };
        // A root with rational parts is an integer over the leading coefficient, or over twice that.
        let scale = Gaussian::from(factor.primitive().leading_coefficient() * manin_algebra::BigInt::from(2));
        let rounded = &(&midpoint * &scale).on_grid(0) * &Gaussian::from(scale.re.recip());
        if rounded.minimal_polynomial()? == factor.monic() {
            return Self::exact(&rounded).map(Some);
        }
        // No other root is near, so one whose ball meets the axis is its own conjugate, and is rounded onto it.
        Ok(Some(Self {
            minimal: factor.clone(),
            stand_in: midpoint.on_grid(grid),
            is_exact: false,
            isolation: room.shifted(-2),
        }))
    }

    /// The root of a polynomial that lies in the ball which `enclose` gives for each precision.
    pub(crate) fn select(
        polynomial: &Polynomial,
        context: &Context,
        enclose: impl Fn(u32) -> Result<Ball>,
    ) -> Result<Self> {
        let factors = irreducible_factors(polynomial, context)?;
        let mut precision = 128;
        while precision <= MAX_PRECISION {
            let ball = enclose(precision)?;
            let mut candidates = Vec::new();
            for (factor, _) in &factors {
                let roots = isolate(factor, precision, context)?;
                let inside = (0..roots.len()).filter(|&index| roots[index].overlaps(&ball));
                candidates.extend(inside.map(|index| (factor, roots.clone(), index)));
            }
            if let [(factor, roots, index)] = &candidates[..]
                && let Some(found) = Self::of_root(factor, roots, *index)?
            {
                return Ok(found);
            }
            precision *= 2;
        }
        Err(Error::Effort("the precision"))
    }

    /// The root of an irreducible polynomial in a ball that holds no other.
    pub(crate) fn in_ball(minimal: &Polynomial, ball: &Ball, context: &Context) -> Result<Self> {
        let mut precision = 128;
        while precision <= MAX_PRECISION {
            let roots = isolate(minimal, precision, context)?;
            let inside: Vec<usize> = (0..roots.len()).filter(|&index| roots[index].overlaps(ball)).collect();
            if let [index] = inside[..]
                && let Some(found) = Self::of_root(minimal, &roots, index)?
            {
                return Ok(found);
            }
            precision *= 2;
        }
        Err(Error::Effort("the precision"))
    }

    /// The product with a whole number that is not zero.
    pub(crate) fn times(&self, factor: i64) -> Self {
        let degree = self.minimal.degree_in(0);
        let minimal = self.minimal.map_terms(1, |monomial, numerator, image| {
            image[0] = monomial[0];
            Some(numerator * manin_algebra::BigInt::from(factor).pow(degree - monomial[0]))
        });
        Self { minimal, stand_in: &self.stand_in * &factor.into(), ..*self }
    }

    /// The reciprocal of a point that is not zero.
    pub(crate) fn reciprocal(&self) -> Self {
        let minimal = reversed(&self.minimal, self.minimal.degree_in(0));
        // If w is within ρ/2|z|² of 1/z, then |w| > 1/2|z|, and so 1/w is within ρ of z.
        let size = Ball::from_gaussian(&self.stand_in, 64).upper();
        Self {
            minimal,
            stand_in: self.stand_in.reciprocal(),
            isolation: self.isolation.quotient_below(size * size).shifted(-1),
            ..*self
        }
    }

    /// The point as users write it, with few decimals to say which root it is.
    pub(crate) fn to_point(&self, context: &Context) -> Result<Point> {
        if self.is_exact {
            return Ok(Point::Exact(self.stand_in.clone()));
        }
        let root = |near: Gaussian| Point::Root { polynomial: self.minimal.primitive(), near };
        let size = Ball::from_gaussian(&self.stand_in, 64).upper().log2() * std::f64::consts::LOG10_2;
        for digits in SHOWN_DIGITS {
            let unit = Gaussian::from(Rational::from_integer(10.into()).pow(size.floor() as i32 + 1 - digits));
            let point = root(&(&self.stand_in * &unit.reciprocal()).on_grid(0) * &unit);
            if Self::new(&point, context).is_ok_and(|found| found.is_at(self, context) == Ok(true)) {
                return Ok(point);
            }
        }
        Ok(root(self.stand_in.clone()))
    }

    /// Whether the point is real. Its conjugate is a root too, and no other root is near its stand-in.
    pub(crate) fn is_real(&self) -> bool {
        self.stand_in.im.is_zero()
    }

    /// Whether two points are one.
    pub(crate) fn is_at(&self, other: &Self, context: &Context) -> Result<bool> {
        if self.is_exact || other.is_exact || self.minimal.monic() != other.minimal.monic() {
            return Ok(self.is_exact && other.is_exact && self.stand_in == other.stand_in);
        }
        // Both are roots in one list of disjoint balls.
        let mut precision = 128;
        while precision <= MAX_PRECISION {
            let roots = isolate(&self.minimal, precision, context)?;
            let index = |point: &Self| nearest(&roots, &Ball::from_gaussian(&point.stand_in, precision), precision);
            if let Some((own, others)) = index(self).zip(index(other)) {
                return Ok(own == others);
            }
            precision *= 2;
        }
        Err(Error::Effort("the precision"))
    }

    /// A number within 2^`grid` of the point, which is real if that is.
    pub(crate) fn within(&self, grid: i64, context: &Context) -> Result<Gaussian> {
        if self.is_exact {
            return Ok(self.stand_in.clone());
        }
        let size = Ball::from_gaussian(&self.stand_in, 64).upper().exponent();
        let mut precision = u32::try_from((size - grid).max(0) + 64).unwrap_or(u32::MAX);
        while precision <= MAX_PRECISION {
            let ball = self.ball(precision, context)?;
            if let Some(midpoint) = ball.to_gaussian().filter(|_| ball.radius().exponent() < grid - 3) {
                return Ok(midpoint.on_grid(grid - 1));
            }
            precision *= 2;
        }
        Err(Error::Effort("the precision"))
    }

    /// A ball that holds the point.
    pub(crate) fn ball(&self, precision: u32, context: &Context) -> Result<Ball> {
        let near = Ball::from_gaussian(&self.stand_in, precision);
        if self.is_exact {
            return Ok(near);
        }
        let is_own = |ball: &Ball| ball.sub(&near, 64).upper() < self.isolation;
        if let Some(ball) = refined(&self.minimal, &near, precision).filter(is_own) {
            return Ok(ball);
        }
        let mut roots = isolate(&self.minimal, precision, context)?;
        Ok(nearest(&roots, &near, precision).map_or_else(Ball::whole, |index| roots.swap_remove(index)))
    }
}

/// The index of the ball that is proved to be nearer to a point than all the others.
fn nearest(balls: &[Ball], point: &Ball, precision: u32) -> Option<usize> {
    let square = |ball: &Ball| {
        let difference = ball.sub(point, precision);
        difference.mul(&difference.conjugate(), precision).re()
    };
    let squares: Vec<_> = balls.iter().map(square).collect();
    (0..balls.len()).find(|&i| (0..balls.len()).all(|j| i == j || squares[j].sub(&squares[i], precision).is_positive()))
}
