//! The polygons of loops about some points.
//!
//! ```text
//!      ◇         ◇          The loops form a comb. Each goes down from the base to a spine below all the singular
//!      │    ◇    │          points, along it, up a tooth, anticlockwise round one point, and back. They come from right
//!      │    │    │  base    to left, so that one after another they make one anticlockwise turn about all. The picture
//!      └────┴────┴───┘      is turned so that no tooth comes close to another point.
//! ```

use manin_algebra::Rational;
use manin_algebra::internal::Arrange;

use crate::gaussian::power_of_two;
use crate::point::Algebraic;
use crate::{Ball, Gaussian, Magnitude, Polynomial};

/// A root of the leading coefficient, or the base.
pub(super) struct Site {
    pub(super) ball: Ball,
    /// Its factor, if it gets a loop.
    pub(super) factor: Option<Polynomial>,
    /// The root as an algebraic number, if it gets a loop and the ball is narrow enough to give that at once.
    pub(super) point: Option<Algebraic>,
    /// The index of its conjugate, if that is known to be a site.
    pub(super) mirror: Option<usize>,
}

/// The way from the spine to a site, and round it.
pub(super) struct Tooth {
    pub(super) site: usize,
    pub(super) foot: Gaussian,
    /// A diamond about the site, from its lowest corner back to that.
    pub(super) diamond: Vec<Gaussian>,
}

pub(super) struct Comb {
    /// The factor that turns the plane so that the teeth point up.
    pub(super) turn: Gaussian,
    /// From right to left.
    pub(super) teeth: Vec<Tooth>,
    /// How many are to the right of the base.
    pub(super) right: usize,
    /// Clockwise about everything, from the foot of the base back to that.
    pub(super) frame: Vec<Gaussian>,
}

/// The direction of the spine for which teeth pass other sites at the widest angles.
fn best_direction(sites: &[Site]) -> [i64; 2] {
    let pairs =
        (0..sites.len()).flat_map(|i| (0..i).map(move |j| sites[i].ball.sub(&sites[j].ball, 64).to_scaled_f64().0));
    let gaps: Vec<[f64; 2]> = pairs.collect();
    let narrowest = |[a, b]: [i64; 2]| {
        let (a, b) = (a as f64, b as f64);
        gaps.iter().map(|[x, y]| (a * x + b * y).abs() / (x.hypot(*y) * a.hypot(b))).fold(0.25, f64::min)
    };
    // Each pair rules out one direction at most, so the last of these is needed only in theory.
    let slopes = (1..=8)
        .flat_map(|a| (1..=a).map(move |b| [a, b]))
        .chain((9..gaps.len() as i64 + 9).take(64).map(|a| [a * a, 1]));
    slopes.fold([1, 0], |best, direction| if narrowest(direction) > 2.0 * narrowest(best) { direction } else { best })
}

/// A number of few bits that is about 2 to 3 times 2^`margin` beyond an edge, on the side of a sign, and clear of some others.
fn beyond(edge: Rational, sign: i64, margin: i64, others: &[Ball]) -> Option<Rational> {
    let nearest = (edge / power_of_two(margin)).round() + Rational::from_integer((2 * sign).into());
    // With more candidates than numbers, one is clear.
    (0..others.len().ilog2() + 3).find_map(|bits| {
        let unit = power_of_two(-i64::from(bits)) * Rational::from_integer(sign.into());
        let mut candidates =
            (0..1 << bits).map(|k| (&nearest + &unit * Rational::from_integer(k.into())) * power_of_two(margin));
        candidates.find(|candidate| {
            let ball = Ball::from_rational(candidate, 64 + candidate.numer().bits() as u32);
            others.iter().all(|other| other.sub(&ball, 64).lower().exponent() >= margin - i64::from(bits) - 2)
        })
    })
}

impl Comb {
    /// The way from the base to the diamond of a tooth, by the feet of the teeth between them.
    pub(super) fn approach(&self, base: &Gaussian, tooth: usize) -> Vec<Gaussian> {
        let passed: Vec<&Tooth> = if tooth < self.right {
            self.teeth[tooth..self.right].iter().rev().collect()
        } else {
            self.teeth[self.right..=tooth].iter().collect()
        };
        let feet = passed.into_iter().map(|own| &own.foot);
        let mut way: Vec<Gaussian> =
            [base, &self.frame[0]].into_iter().chain(feet).chain([&self.teeth[tooth].diamond[0]]).cloned().collect();
        way.dedup();
        way
    }

    /// The loop of a tooth, or of none for that about infinity.
    pub(super) fn polygon(&self, base: &Gaussian, tooth: Option<&Tooth>) -> Vec<Gaussian> {
        let (foot, turn) = tooth.map_or((&self.frame[0], &self.frame), |tooth| (&tooth.foot, &tooth.diamond));
        let approach = [base, &self.frame[0], foot];
        let mut polygon: Vec<Gaussian> =
            approach.into_iter().chain(turn).chain(approach.into_iter().rev()).cloned().collect();
        polygon.dedup();
        polygon
    }

    /// `None` if the balls are too wide to show the way.
    pub(super) fn new(sites: &[Site], base: &Gaussian) -> Option<Self> {
        // The plane is turned and stretched by the conjugate of the direction, and the corners are taken back.
        let [a, b] = best_direction(sites).map(|part| Rational::from_integer(part.into()));
        let turn = Gaussian::new(a.clone(), -b.clone());
        let back = &Gaussian::new(a, b) * &turn.norm().recip().into();
        let corner = |x: &Rational, y: &Rational| &Gaussian::new(x.clone(), y.clone()) * &back;
        let balls: Vec<Ball> =
            sites.iter().map(|site| site.ball.mul(&Ball::from_gaussian(&turn, 64), u32::MAX)).collect();

        // Each site gets a centre of few bits, much nearer to it than any other site is, even from side to side.
        let mut centres = vec![base * &turn];
        // The binary exponent of the size of each diamond.
        let mut radii = Vec::new();
        for (index, ball) in balls.iter().enumerate() {
            let gaps: Vec<Ball> = balls
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .map(|(_, other)| other.sub(ball, 64))
                .collect();
            let least =
                |size: fn(&Ball) -> Magnitude| gaps.iter().map(size).reduce(Magnitude::min).unwrap_or(Magnitude::ONE);
            let sideways = least(|gap| gap.re().as_ball().lower());
            if ball.radius().shifted(4) >= sideways {
                return None;
            }
            radii.push(least(Ball::lower).exponent() - 1);
            centres.extend((index > 0).then_some(ball.to_gaussian()?.on_grid(sideways.exponent() - 2)));
        }

        // An apparent point may be on either side of the frame, though not on it.
        let enclosed = || (0..sites.len()).filter(|&site| site == 0 || sites[site].factor.is_some());
        let extent = |part: fn(&Gaussian) -> &Rational| {
            let parts = || enclosed().map(|site| part(&centres[site]));
            Some([parts().min()?.clone(), parts().max()?.clone()])
        };
        let ([left, right], [bottom, top]) = (extent(|centre| &centre.re)?, extent(|centre| &centre.im)?);
        let spread = Ball::from_rational(&(&right - &left).max(&top - &bottom), 64).upper();
        let margin = (spread.exponent() - 2).max(enclosed().map(|site| radii[site]).max()? + 1);
        let across: Vec<Ball> = balls.iter().map(|ball| ball.re().into()).collect();
        let upwards: Vec<Ball> = balls.iter().map(|ball| ball.im().into()).collect();
        let [left, right] = [beyond(left, -1, margin, &across)?, beyond(right, 1, margin, &across)?];
        let [bottom, top] = [beyond(bottom, -1, margin, &upwards)?, beyond(top, 1, margin, &upwards)?];

        let tooth = |site: usize| {
            let (Gaussian { re: x, im: y }, radius) = (&centres[site], &power_of_two(radii[site]));
            let lowest = corner(x, &(y - radius));
            let diamond = vec![
                lowest.clone(),
                corner(&(x + radius), y),
                corner(x, &(y + radius)),
                corner(&(x - radius), y),
                lowest,
            ];
            Tooth { site, foot: corner(x, &bottom), diamond }
        };
        let mut teeth: Vec<Tooth> = (0..sites.len()).filter(|&site| sites[site].factor.is_some()).map(tooth).collect();
        teeth.arrange_by(|a, b| centres[b.site].re.cmp(&centres[a.site].re));
        let foot = corner(&centres[0].re, &bottom);
        let frame = vec![
            foot.clone(),
            corner(&left, &bottom),
            corner(&left, &top),
            corner(&right, &top),
            corner(&right, &bottom),
            foot,
        ];
        let right = teeth.partition_point(|tooth| centres[tooth.site].re > centres[0].re);
        Some(Self { turn, teeth, right, frame })
    }
}
