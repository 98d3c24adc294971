//! Periods by descent: one path from infinity for each variable, which ends in Pham's basis of cycles.
//!
//! Let g be weighted homogeneous with an isolated singularity, and let E[P] be the integral of exp(−g)·P·dx. Single out a
//! variable z with a power zᵉ of the degree of g, and put h = g(x′, 1), with the top part g′ = g(x′, 0). Then E[P] for
//! g + T·zᵉ is an integral
//!
//! ```text
//! Vᵃ[P] = Γ(a)·∫ P(x′, 1)·(h − t)⁻ᵃ·dx′        at t = −T,
//! ```
//!
//! where a is the degree of P·dx. These obey the system of the Brieskorn lattice of h. As T grows, g + T·zᵉ splits into g′
//! and T·zᵉ, so a form of degree A′ has
//!
//! ```text
//! Vᵃ = T^(A′ − a)·(E′·Zⱼ(a − A′) + o(1)),        Zⱼ(s) = exp(πi·s·(2j + 1))·2πi/(e·Γ(1 − s)).
//! ```
//!
//! Here E′ belongs to g′, and Zⱼ is the integral of exp(−uᵉ)·u^(e·s − 1) from the valley j to the next. A *stage* carries
//! rows along T, and so writes functions of the E as functions of the E′. When no variable is left, the choices of
//! valleys are a basis of cycles over Z, with Pham's intersection form. The periods of a fibre h = 0 are the case a = 1,
//! with j = 0 and without the factor 2πi/e. So are those of the hypersurface g = 0.
//!
//! All of this is done in balls. No prime is used, and the coefficients may be any algebraic numbers.

mod arcs;
mod chart;
mod coordinates;
mod jacobian;
mod lattice;
mod shape;
mod stage;

use manin_algebra::internal::{Arrange, OnThreads};
use manin_algebra::{BigInt, Context, Polynomial, Rational};
use manin_numeric::internal::pencil::MAX_DENOMINATOR;
use manin_numeric::{Ball, Matrix, Point};

use crate::integers::IntegerMatrix;
use crate::{Error, Result};
use arcs::Arcs;
use chart::Chart;
pub(crate) use shape::Shape;
use shape::{Numbers, ROUGH_BITS};
use stage::{Outline, Row, Stage};

/// The bits that the sums at the end of a stage, and the different sizes of its integrals, may lose.
const STAGE_BITS: u32 = 6;

/// The few operations between the stages have so many bits to spare.
const SPARE_BITS: u32 = 32;

/// The way to the periods of some forms on one fibre. It does not depend on the precision, and neither do its cycles.
pub(crate) struct Descent {
    numbers: Vec<Point>,
    degree: i64,
    /// For each form, those of the first stage that it is the sum of.
    parts: Vec<Vec<usize>>,
    stages: Vec<Stage>,
    context: Context,
}

impl Descent {
    /// For the forms P·dx/df on the fibre f = 0, or the residues of the P·Ω/Fᵏ on a hypersurface. The polynomials have
    /// the numbers as their last variables.
    ///
    /// # Errors
    /// [`Error::NoDescent`], which is also the answer for a singular fibre; a limit or a cancellation.
    pub(crate) fn new(
        variety: Shape,
        is_projective: bool,
        forms: &[Polynomial],
        numbers: &[Point],
        context: &Context,
    ) -> Result<Self> {
        let degree = variety.degree;
        if degree > MAX_DENOMINATOR {
            return Err(Error::NoDescent("the weighted degree is above 512"));
        }
        context.stage("charts");
        let rough = Numbers::new(numbers, ROUGH_BITS, context)?;
        let (mut parts, mut pieces) = (Vec::new(), Vec::new());
        for form in forms {
            let form = &*form.widened(variety.polynomial.variables());
            let own = if is_projective { residues(&variety, form) } else { vec![(form.clone(), degree)] };
            parts.push((pieces.len()..pieces.len() + own.len()).collect());
            pieces.extend(own);
        }
        let chart = if is_projective {
            Chart::of_hypersurface(&variety, &rough, context)?
        } else {
            Chart::affine(variety, &rough, context)?
        };
        let mut outlines = vec![Outline::first(chart, pieces, is_projective)?];
        while let Some(next) = outlines[outlines.len() - 1].next(&rough, context)? {
            outlines.push(next);
        }
        context.stage("paths");
        let stages = outlines.into_iter().try_map_on_threads(|outline| Stage::new(outline, numbers, context))?;
        Ok(Self { stages, numbers: numbers.to_vec(), degree, parts, context: context.clone() })
    }

    /// The number of arcs of each variable. A cycle has one of each, and those of the first change fastest.
    fn arcs(&self) -> Vec<usize> {
        self.stages[1..].iter().map(|stage| stage.outline.arcs()).collect()
    }

    /// Pham's form. Seifert's form of a sum of powers is the product of those of the powers, which is 1 on an arc and
    /// itself, and −1 on an arc and the next.
    pub(crate) fn intersection(&self) -> Result<IntegerMatrix> {
        /// A ball or an integer takes about the memory of so many residues.
        const RESIDUES: usize = 64;
        let arcs = self.arcs();
        self.context.limits().check_residues(&[&arcs[..], &arcs, &[RESIDUES]].concat())?;
        let seifert = |mut a: usize, mut b: usize| {
            let mut product = 1;
            for count in &arcs {
                product *= i64::from(a % count == b % count) - i64::from(a % count + 1 == b % count);
                (a, b) = (a / count, b / count);
            }
            product
        };
        let (size, dimension) = (arcs.iter().product(), arcs.len() - 1);
        let sign = |exponent: usize| if exponent.is_multiple_of(2) { 1 } else { -1 };
        let entry = |a, b| sign(dimension * (dimension + 1) / 2) * (seifert(a, b) + sign(dimension) * seifert(b, a));
        Ok((0..size).map(|a| (0..size).map(|b| BigInt::from(entry(a, b))).collect()).collect())
    }

    /// The periods of the forms at some indices, to about so many bits. `None` if that precision is too low.
    pub(crate) fn periods(&self, forms: &[usize], bits: u32) -> Result<Option<Matrix>> {
        self.context.stage("descent");
        // Each stage must be right to as many more bits as the later ones lose.
        let mut goals = vec![bits + STAGE_BITS];
        for stage in self.stages[1..].iter().rev() {
            goals.insert(0, goals[0] + stage.amplification() + STAGE_BITS);
        }
        let count = self.stages[0].outline.forms.len();
        let row = |&form: &usize| Row {
            class: 0,
            coefficients: (0..count).map(|piece| i64::from(self.parts[form].contains(&piece)).into()).collect(),
        };
        let arcs = Arcs::new(self.degree, goals[0] + SPARE_BITS);
        let values = self.integrate(0, forms.iter().map(row).collect(), &goals, &arcs)?;
        Ok(values.map(|values| Matrix::from_rows(self.arcs().iter().product(), values)))
    }

    /// The values of some functions of the forms of a stage, on each cycle of that stage.
    fn integrate(&self, depth: usize, rows: Vec<Row>, goals: &[u32], arcs: &Arcs) -> Result<Option<Vec<Vec<Ball>>>> {
        let Some(stage) = self.stages.get(depth) else {
            // With no variable, the only form is 1, and its integral is 1.
            return Ok(Some(rows.into_iter().map(|row| row.coefficients).collect()));
        };
        let precision = goals[depth] + SPARE_BITS;
        let Some(carried) = stage.carry(&rows, goals[depth], arcs, &self.numbers, &self.context)? else {
            return Ok(None);
        };
        // Each class of the degrees A′ modulo 1 has its own dependence on the valley.
        let split: Vec<Vec<Row>> =
            rows.iter().zip(carried).map(|(row, own)| stage.outline.split(row.class, own)).collect();
        let turns: Vec<Vec<i64>> = rows
            .iter()
            .zip(&split)
            .map(|(row, parts)| parts.iter().map(|part| row.class - part.class).collect())
            .collect();
        let Some(lower) = self.integrate(depth + 1, split.into_iter().flatten().collect(), goals, arcs)? else {
            return Ok(None);
        };

        let (valleys, factor) = (stage.outline.arcs(), stage.outline.factor(precision));
        let cycles: usize = self.arcs()[depth..].iter().product();
        let mut lower = lower.into_iter();
        let mut values = Vec::new();
        for turns in turns {
            self.context.check()?;
            let mut sums = vec![Ball::zero(); cycles * valleys];
            for (turn, part) in turns.into_iter().zip(lower.by_ref()) {
                for valley in 0..valleys {
                    let phase = arcs.half_turns(2 * turn * valley as i64).mul(&factor, precision);
                    for (sum, value) in sums[valley..].iter_mut().step_by(valleys).zip(&part) {
                        sum.add_product(&phase, value, precision);
                    }
                }
            }
            values.push(sums);
        }
        Ok(Some(values))
    }
}

/// The parts P of a numerator for each order k of the pole, with k times the degree. The period of P·Ω/Fᵏ is Vᵏ[P]/(k − 1)!.
fn residues(hypersurface: &Shape, numerator: &Polynomial) -> Vec<(Polynomial, i64)> {
    let mut levels: Vec<i64> = numerator.monomials().map(|monomial| hypersurface.level(monomial)).collect();
    levels.arrange();
    levels.dedup();
    // Any other part is no form on the hypersurface.
    levels.retain(|level| level % hypersurface.degree == 0);
    let part = |level: i64| {
        let factorial: BigInt = (1..level / hypersurface.degree).map(BigInt::from).product();
        let part = numerator.filter(|monomial| hypersurface.level(monomial) == level);
        (part.scaled(&Rational::new(1.into(), factorial)), level)
    };
    levels.into_iter().map(part).collect()
}
