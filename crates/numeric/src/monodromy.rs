//! Loops about the singular points, and their matrices.
//!
//! ```text
//!      ◇         ◇          The loops form a comb. Each goes down from the base to a spine below all the singular
//!      │    ◇    │          points, along it, up a tooth, anticlockwise round one point, and back. They come from right
//!      │    │    │  base    to left, so that one after another they make one anticlockwise turn about all. The picture
//!      └────┴────┴───┘      is turned so that no tooth comes close to another point.
//! ```

use manin_algebra::Rational;
use manin_operator::{Kind, Place};
use rayon::prelude::*;

use crate::continuation::{Path, product};
use crate::equation::{check_digits, with_digits};
use crate::gaussian::power_of_two;
use crate::roots::{MAX_PRECISION, irreducible_factors, isolate};
use crate::{Ball, Equation, Error, Gaussian, Magnitude, Matrix, Point, Polynomial, Result};

/// Generators of the monodromy group.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Monodromy {
    /// The point whose coordinates the matrices are in.
    pub base: Gaussian,
    /// A loop for each singular point that is not apparent, and last that about infinity. With Mᵢ the matrix of the
    /// i-th, Mₖ⋯M₁ = 1.
    pub loops: Vec<Loop>,
}

/// A loop about one point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loop {
    /// The point, to the digits of the matrix, or `None` for infinity.
    pub point: Option<Ball>,
    /// The factor of the leading coefficient that it is a root of.
    pub factor: Option<Polynomial>,
    /// The polygon, from the base to the base.
    pub path: Vec<Gaussian>,
    /// Its transition matrix.
    pub matrix: Matrix,
}

/// A root of the leading coefficient, or the base.
struct Site {
    ball: Ball,
    /// Its factor, if it gets a loop.
    factor: Option<Polynomial>,
}

/// The way from the spine to a site, and round it.
struct Tooth {
    site: usize,
    foot: Gaussian,
    /// A diamond about the site, from its lowest corner back to that.
    diamond: Vec<Gaussian>,
}

struct Comb {
    /// From right to left.
    teeth: Vec<Tooth>,
    /// Clockwise about everything, from the foot of the base back to that.
    frame: Vec<Gaussian>,
}

impl Equation {
    /// The monodromy in the coordinates at a base, which may be a regular singular point. The default is the first of
    /// 0, 1, 2, … that has coordinates. The digits are as for [`Equation::transition`].
    ///
    /// # Errors
    /// [`Error::Irregular`] or [`Error::SingularSystem`] for the base; [`Error::Digits`], another limit or a cancellation.
    pub fn monodromy(&self, base: Option<&Gaussian>, digits: u32) -> Result<Monodromy> {
        check_digits(digits)?;
        let has_coordinates = |point: &Gaussian| {
            !matches!(self.path(std::slice::from_ref(point)), Err(Error::Irregular(_) | Error::SingularSystem(_)))
        };
        let base = base.cloned().or_else(|| (0..).map(Gaussian::from).find(has_coordinates)).unwrap_or_default();
        self.path(std::slice::from_ref(&base))?;

        self.context.stage("singular points");
        let mut precision = (f64::from(digits + 2) * std::f64::consts::LOG2_10) as u32 + 16;
        let (sites, Comb { teeth, frame }) = loop {
            let sites = self.sites(&base, precision)?;
            if let Some(comb) = Comb::new(&sites, &base) {
                break (sites, comb);
            }
            precision = Some(2 * precision)
                .filter(|&precision| precision <= MAX_PRECISION)
                .ok_or(Error::Effort("the precision"))?;
        };

        // Each loop is an approach and a turn. All approaches start with the way down from the base.
        self.context.stage("paths");
        let down = [base.clone(), frame[0].clone()];
        let mut ways: Vec<[Vec<Gaussian>; 2]> = teeth
            .iter()
            .map(|tooth| [vec![frame[0].clone(), tooth.foot.clone(), tooth.diamond[0].clone()], tooth.diamond.clone()])
            .collect();
        ways.push([vec![frame[0].clone()], frame]);
        let descent = self.path(&down)?;
        let paths: Vec<[Path; 2]> = ways
            .par_iter()
            .map(|[approach, turn]| Ok([self.path(approach)?, self.path(turn)?]))
            .collect::<Result<_>>()?;
        let accuracy = |matrices: &Vec<Matrix>| matrices.iter().map(Matrix::accuracy).fold(f64::INFINITY, f64::min);
        let matrices = with_digits(digits, accuracy, |precision| {
            // A loop goes out and comes back, which costs twice what the conditioning of its approach does.
            let precision = precision + 48;
            let down = descent.transition(precision)?;
            let matrix = |[approach, turn]: &[Path; 2]| {
                let there = approach.transition(precision)?.mul(&down, precision)?;
                product(
                    &[there.clone(), turn.transition(precision)?, there.inverse(precision)?],
                    self.dimension(),
                    precision,
                )
            };
            paths.par_iter().map(matrix).collect()
        })?;

        let about = teeth.iter().map(|tooth| Some(&sites[tooth.site])).chain([None]);
        let loops = about.zip(ways).zip(matrices).map(|((site, [approach, turn]), matrix)| {
            let mut path: Vec<Gaussian> = [&base]
                .into_iter()
                .chain(&approach)
                .chain(&turn)
                .chain(approach.iter().rev())
                .chain([&base])
                .cloned()
                .collect();
            path.dedup();
            Loop {
                point: site.map(|site| site.ball.clone()),
                factor: site.and_then(|site| site.factor.clone()),
                path,
                matrix,
            }
        });
        Ok(Monodromy { loops: loops.collect(), base })
    }

    fn path(&self, points: &[Gaussian]) -> Result<Path<'_>> {
        Path::new(self, &points.iter().cloned().map(Point::Exact).collect::<Vec<_>>())
    }

    /// The base, and then the other roots of the leading coefficient.
    fn sites(&self, base: &Gaussian, precision: u32) -> Result<Vec<Site>> {
        let of_scheme = self.scheme()?.iter().filter_map(|entry| match &entry.place {
            Place::Roots { factor, .. } => {
                Some((factor.clone(), !matches!(entry.kind, Kind::Apparent | Kind::Ordinary)))
            }
            Place::Infinity => None,
        });
        let factors: Vec<(Polynomial, bool)> = match &self.operator {
            Some(_) => of_scheme.collect(),
            None => irreducible_factors(&self.leading, &self.context)?
                .into_iter()
                .map(|(factor, _)| (factor, true))
                .collect(),
        };
        let own = base.minimal_polynomial()?;
        let mut sites = vec![Site { ball: Ball::from_gaussian(base, precision), factor: None }];
        for (factor, is_true) in factors {
            let has_base = factor.monic() == own;
            let factor_if_true = is_true.then(|| factor.clone());
            let mut roots = isolate(&factor, precision, &self.context)?;
            if has_base {
                // The other root, if there is one, is the conjugate.
                sites[0].factor.clone_from(&factor_if_true);
                roots = if roots.len() == 2 { vec![sites[0].ball.conjugate()] } else { Vec::new() };
            }
            sites.extend(roots.into_iter().map(|ball| Site { ball, factor: factor_if_true.clone() }));
        }
        Ok(sites)
    }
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

impl Comb {
    /// `None` if the balls are too wide to show the way.
    fn new(sites: &[Site], base: &Gaussian) -> Option<Self> {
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

        let extent = |part: fn(&Gaussian) -> &Rational| {
            Some([centres.iter().map(part).min()?.clone(), centres.iter().map(part).max()?.clone()])
        };
        let ([left, right], [bottom, top]) = (extent(|centre| &centre.re)?, extent(|centre| &centre.im)?);
        let spread = Ball::from_rational(&(&right - &left).max(&top - &bottom), 64).upper();
        let margin = power_of_two((spread.exponent() - 2).max(radii.iter().max()? + 1));
        let beyond = |edge: Rational, sign: i64| {
            ((edge / &margin).round() + Rational::from_integer((2 * sign).into())) * &margin
        };
        let [left, right, bottom, top] = [beyond(left, -1), beyond(right, 1), beyond(bottom, -1), beyond(top, 1)];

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
        teeth.sort_by(|a, b| centres[b.site].re.cmp(&centres[a.site].re));
        let foot = corner(&centres[0].re, &bottom);
        let frame = vec![
            foot.clone(),
            corner(&left, &bottom),
            corner(&left, &top),
            corner(&right, &top),
            corner(&right, &bottom),
            foot,
        ];
        Some(Self { teeth, frame })
    }
}
