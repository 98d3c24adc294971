//! Loops about the singular points, and their matrices.

mod comb;

use comb::{Comb, Site, Tooth};
use manin_operator::{Kind, Place};
use rayon::prelude::*;

use crate::continuation::Path;
use crate::equation::{check_digits, with_digits};
use crate::roots::{MAX_PRECISION, irreducible_factors, isolate};
use crate::{Ball, Equation, Error, Gaussian, Matrix, Point, Polynomial, Result};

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

/// The ways from the base to the feet of the teeth.
struct Spine<'a> {
    descent: Path<'a>,
    /// To each foot from its neighbour on the side of the base.
    stretches: Vec<Path<'a>>,
    /// How many teeth are to the right of the base.
    right: usize,
}

impl<'a> Spine<'a> {
    fn new(equation: &'a Equation, base: &Gaussian, foot: &Gaussian, teeth: &[Tooth], right: usize) -> Result<Self> {
        let stretch = |index: usize| {
            let start = Self::neighbour(index, right).map_or(foot, |neighbour| &teeth[neighbour].foot);
            equation.path(&[start.clone(), teeth[index].foot.clone()])
        };
        let stretches = (0..teeth.len()).into_par_iter().map(stretch).collect::<Result<_>>()?;
        Ok(Self { descent: equation.path(&[base.clone(), foot.clone()])?, stretches, right })
    }

    /// The next tooth towards the base, if there is one.
    fn neighbour(index: usize, right: usize) -> Option<usize> {
        if index < right { Some(index + 1).filter(|&next| next < right) } else { (index > right).then(|| index - 1) }
    }

    /// The transition matrices to the foot of each tooth, and last to that of the base.
    fn to_feet(&self, precision: u32) -> Result<Vec<Matrix>> {
        let paths = self.stretches.par_iter().chain([&self.descent]);
        let mut matrices: Vec<Matrix> = paths.map(|path| path.transition(precision)).collect::<Result<_>>()?;
        let count = self.stretches.len();
        for index in (0..self.right).rev().chain(self.right..count) {
            matrices[index] =
                matrices[index].mul(&matrices[Self::neighbour(index, self.right).unwrap_or(count)], precision)?;
        }
        Ok(matrices)
    }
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
        let (sites, Comb { teeth, right, frame }) = loop {
            let sites = self.sites(&base, precision)?;
            if let Some(comb) = Comb::new(&sites, &base) {
                break (sites, comb);
            }
            precision = Some(2 * precision)
                .filter(|&precision| precision <= MAX_PRECISION)
                .ok_or(Error::Effort("the precision"))?;
        };

        // Each loop is an approach and a turn. The approaches share the way down from the base, and the spine.
        self.context.stage("paths");
        let spine = Spine::new(self, &base, &frame[0], &teeth, right)?;
        let mut ways: Vec<[Vec<Gaussian>; 2]> = teeth
            .iter()
            .map(|tooth| [vec![tooth.foot.clone(), tooth.diamond[0].clone()], tooth.diamond.clone()])
            .collect();
        ways.push([vec![frame[0].clone()], frame.clone()]);
        let paths: Vec<[Path; 2]> = ways
            .par_iter()
            .map(|[approach, turn]| Ok([self.path(approach)?, self.path(turn)?]))
            .collect::<Result<_>>()?;
        let accuracy = |matrices: &Vec<Matrix>| matrices.iter().map(Matrix::accuracy).fold(f64::INFINITY, f64::min);
        let matrices = with_digits(digits, accuracy, |precision| {
            // A loop goes out and comes back, which costs twice what the conditioning of its approach does.
            let precision = precision + 48 + 3 * self.guard() + 3 * teeth.len().min(1 << 10) as u32;
            let matrix = |([approach, turn], to_foot): (&[Path; 2], Matrix)| {
                let there = approach.transition(precision)?.mul(&to_foot, precision)?;
                there.solve(&turn.transition(precision)?.mul(&there, precision)?, precision)
            };
            paths.par_iter().zip(spine.to_feet(precision)?).with_max_len(1).map(matrix).collect()
        })?;

        let about = teeth.iter().map(|tooth| Some(&sites[tooth.site])).chain([None]);
        let loops = about.zip(ways).zip(matrices).map(|((site, [approach, turn]), matrix)| {
            let mut path: Vec<Gaussian> = [&base, &frame[0]]
                .into_iter()
                .chain(&approach)
                .chain(&turn)
                .chain(approach.iter().rev())
                .chain([&frame[0], &base])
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
