//! Loops about the singular points, and their matrices.
//!
//! The loops are those of a `comb`. Their matrices are found along a `tree` of shorter segments.

mod chart;
mod comb;
mod cuts;
mod integral;
mod port;
mod tree;

use comb::{Comb, Site};
pub use integral::IntegralBasis;
use manin_operator::{Kind, Place};
use num_traits::Zero;
use tree::Tree;

use crate::continuation::Vertex;
use crate::equation::{Source, check_digits, with_digits};
use crate::point::Algebraic;
use crate::right_side::in_given_coordinates;
use crate::roots::{MAX_PRECISION, irreducible_factors, isolate};
use crate::{Ball, Equation, Error, Gaussian, Matrix, Polynomial, Result};

/// The least precision of the singular points. It gives each a stand-in at once.
const SITE_BITS: u32 = 128;

/// A loop goes out and comes back, and is conjugated by others. So many more bits are carried for that, and for each loop.
const RETURN_BITS: u32 = 36;
const BITS_PER_LOOP: u32 = 4;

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

impl Equation {
    /// The monodromy in the coordinates at a base, which may be a regular singular point. The default is the first of
    /// 0, 1, 2, … that is not irregular, or for a system that is ordinary. The digits are as for
    /// [`Equation::transition`].
    ///
    /// # Errors
    /// [`Error::Irregular`] for the base; [`Error::Digits`], another limit or a cancellation.
    pub fn monodromy(&self, base: Option<&Gaussian>, digits: u32) -> Result<Monodromy> {
        check_digits(digits)?;
        self.context.stage("singular points");
        self.scheme()?;
        let base = base.cloned().unwrap_or_else(|| self.default_base());
        let vertex = Vertex::new(self, Algebraic::exact(&base)?, 0)?;
        let (sites, comb) = self.comb(&base, digits)?;

        self.context.stage("paths");
        let tree = Tree::new(self, &sites, &comb, &base)?;
        let accuracy = |matrices: &Vec<Matrix>| matrices.iter().map(Matrix::accuracy).fold(f64::INFINITY, f64::min);
        let matrices = with_digits(digits, accuracy, |precision| {
            let precision =
                precision + RETURN_BITS + 2 * self.guard() + BITS_PER_LOOP * comb.teeth.len().min(1 << 10) as u32;
            let at_base = |matrix| in_given_coordinates(matrix, [(self, &vertex); 2], precision);
            tree.loops(precision)?.into_iter().map(at_base).collect()
        })?;

        let teeth = comb.teeth.iter().map(Some).chain([None]);
        let loops = teeth.zip(matrices).map(|(tooth, matrix)| {
            let site = tooth.map(|tooth| &sites[tooth.site]);
            let (point, factor) = (site.map(|site| site.ball.clone()), site.and_then(|site| site.factor.clone()));
            Loop { point, factor, path: comb.polygon(&base, tooth), matrix }
        });
        Ok(Monodromy { loops: loops.collect(), base })
    }

    fn default_base(&self) -> Gaussian {
        let serves = |point: &Gaussian| match self.source {
            Source::Operator(_) => !matches!(self.check_path(&[point.clone().into()]), Err(Error::Irregular(_))),
            Source::System(_) => self.is_singular_at(&point.clone().into()) != Ok(true),
        };
        (0..).map(Gaussian::from).find(serves).unwrap_or_default()
    }

    /// The sites to some digits, or to as many more as their comb needs.
    fn comb(&self, base: &Gaussian, digits: u32) -> Result<(Vec<Site>, Comb)> {
        let mut precision = ((f64::from(digits + 2) * std::f64::consts::LOG2_10) as u32 + 16).max(SITE_BITS);
        while precision <= MAX_PRECISION {
            let sites = self.sites(base, precision)?;
            if let Some(comb) = Comb::new(&sites, base) {
                return Ok((sites, comb));
            }
            precision *= 2;
        }
        Err(Error::Effort("the precision"))
    }

    /// The base, and then the other roots of the leading coefficient.
    fn sites(&self, base: &Gaussian, precision: u32) -> Result<Vec<Site>> {
        let of_scheme = self.scheme()?.iter().filter_map(|entry| match &entry.place {
            Place::Roots { factor, .. } => {
                Some((factor.clone(), !matches!(entry.kind, Kind::Apparent | Kind::Ordinary)))
            }
            Place::Infinity => None,
        });
        let factors: Vec<(Polynomial, bool)> = match &self.source {
            Source::Operator(_) => of_scheme.collect(),
            Source::System(_) => irreducible_factors(&self.leading, &self.context)?
                .into_iter()
                .map(|(factor, _)| (factor, true))
                .collect(),
        };
        let own = base.minimal_polynomial()?;
        let mirror = base.im.is_zero().then_some(0);
        let mut sites = vec![Site { ball: Ball::from_gaussian(base, precision), factor: None, point: None, mirror }];
        for (factor, is_true) in factors {
            let has_base = factor.monic() == own;
            let factor_if_true = is_true.then(|| factor.clone());
            let mut roots = isolate(&factor, precision, &self.context)?;
            if has_base {
                // The other root, if there is one, is the conjugate.
                sites[0].factor.clone_from(&factor_if_true);
                roots = if roots.len() == 2 { vec![sites[0].ball.conjugate()] } else { Vec::new() };
            }
            let first = sites.len();
            for (index, ball) in roots.iter().enumerate() {
                // The conjugate is in one of the balls, so if only one meets the mirror image, it is in that.
                let images: Vec<usize> =
                    (0..roots.len()).filter(|&other| is_true && roots[other].overlaps(&ball.conjugate())).collect();
                let mirror = if let [image] = images[..] { Some(first + image) } else { None };
                let point = if is_true && !has_base { Algebraic::of_root(&factor, &roots, index)? } else { None };
                sites.push(Site { ball: ball.clone(), factor: factor_if_true.clone(), point, mirror });
            }
        }
        Ok(sites)
    }
}
