//! One stage of a descent: from functions of the integrals of some forms, to functions of those with a variable less.

use std::collections::{BTreeMap, BTreeSet};

use manin_algebra::internal::{OnThreads, on_two_threads};
use manin_algebra::{Context, Polynomial};
use manin_numeric::internal::pencil::{Escape, ILL_CONDITIONED, Rows};
use manin_numeric::{Ball, Matrix, Point};

use super::arcs::Arcs;
use super::chart::Chart;
use super::jacobian::Jacobian;
use super::lattice::{Divider, Lattice};
use super::shape::{Numbers, ROUGH_BITS};
use crate::{Error, Result};

/// The lattice that a path is surveyed on has so many bits at first, and twice as many each time that they are too few.
const SURVEY_BITS: u32 = 150;
/// A large lattice loses more bits, and is too dear to find twice. So it gets over a bit more for each form, up to this.
const MAX_EXTRA_BITS: u32 = 320;
const MAX_SURVEY_BITS: u32 = 2000;
/// The integrals of a stage differ more in size the more there are. Each doubling beyond a small size costs about so many bits.
const SPREAD_BITS: u32 = 4;
const SMALL_SIZE: usize = 16;
/// The most that the degree of a form may be, in multiples of that of the polynomial.
const MAX_POWERS: i64 = 24;

/// A linear function of the integrals of some forms whose degrees agree modulo 1.
pub(super) struct Row {
    /// d times those degrees, modulo d.
    pub(super) class: i64,
    pub(super) coefficients: Vec<Ball>,
}

/// What the integrals of a stage are over.
#[derive(Clone, Copy, PartialEq)]
enum Cycles {
    /// The cycles of the fibre h = 0.
    Affine,
    /// The same, for forms that have no residue at infinity.
    Projective,
    /// The arcs of the dropped variable, times the cycles of the next stage.
    Valleys,
}

/// The exact data of a stage.
pub(super) struct Outline {
    chart: Chart,
    cycles: Cycles,
    /// The numerators, before the moves of the chart, each with d times the a of its integral Vᵃ.
    pub(super) forms: Vec<(Polynomial, i64)>,
    /// For each class that a row may have, the lowest level of its forms and their parts.
    bases: BTreeMap<i64, i64>,
    /// The monomials whose integrals E′ the stage ends in.
    monomials: Vec<Vec<u32>>,
}

impl Outline {
    pub(super) fn first(chart: Chart, forms: Vec<(Polynomial, i64)>, is_projective: bool) -> Result<Self> {
        let (shape, cycles) = (&chart.shape, if is_projective { Cycles::Projective } else { Cycles::Affine });
        let degree = shape.degree;
        let mut base = degree;
        if chart.jacobian.is_some() {
            // Each power of b lowers the degree by d, and the level by 1. A residue has a level above its degree.
            let powers = |(numerator, level): &(Polynomial, i64)| {
                let highest = || numerator.monomials().map(|monomial| shape.degree_of(monomial)).max().unwrap_or(0);
                if is_projective { level / degree } else { highest() / degree }
            };
            let most = forms.iter().map(powers).max().unwrap_or(0);
            if most > MAX_POWERS {
                return Err(Error::NoDescent("a form has over 24 times the degree of the polynomial"));
            }
            base -= if is_projective { 0 } else { most * degree };
        }
        Self::new(chart, cycles, forms, BTreeMap::from([(0, base)]))
    }

    fn new(chart: Chart, cycles: Cycles, forms: Vec<(Polynomial, i64)>, bases: BTreeMap<i64, i64>) -> Result<Self> {
        let monomials = match &chart.jacobian {
            Some(jacobian) => jacobian.basis.clone(),
            None => {
                let mut all = BTreeSet::new();
                for (numerator, _) in &forms {
                    all.extend(
                        chart.pull_back(numerator)?.monomials().map(|own| own[..chart.shape.variables()].to_vec()),
                    );
                }
                all.into_iter().collect()
            }
        };
        Ok(Self { chart, cycles, forms, bases, monomials })
    }

    /// The stage of the top part, unless no variable is left. The lowest level of a class is from 0 up to 1, without 0.
    pub(super) fn next(&self, numbers: &Numbers, context: &Context) -> Result<Option<Self>> {
        let shape = &self.chart.shape;
        if shape.variables() == 0 {
            return Ok(None);
        }
        let ring = shape.polynomial.variables();
        let form = |own: &Vec<u32>| Ok((Polynomial::monomial(own)?.widened(ring).into_owned(), shape.level(own)));
        let forms = self.monomials.iter().map(form).collect::<Result<_>>()?;
        let is_reached = |class: &i64| self.bases.keys().any(|&own| self.reaches(own, *class));
        let classes = self.monomials.iter().map(|monomial| self.class_of(monomial)).filter(is_reached);
        let bases = classes.map(|class| (class, if class == 0 { shape.degree } else { class })).collect();
        Self::new(self.chart.next(numbers, context)?, Cycles::Valleys, forms, bases).map(Some)
    }

    fn class_of(&self, monomial: &[u32]) -> i64 {
        self.chart.shape.level(monomial) % self.chart.shape.degree
    }

    /// Whether a row of one class can have a part in another. A form has only whole powers of the dropped variable z, and
    /// no pole at z = 0, so the powers whose integral would be a residue there cancel.
    fn reaches(&self, upper: i64, lower: i64) -> bool {
        self.cycles == Cycles::Affine || upper != lower && (upper - lower) % self.chart.weight == 0
    }

    /// The parts of a row of some class that the stage has carried.
    pub(super) fn split(&self, class: i64, coefficients: Vec<Ball>) -> Vec<Row> {
        let mut parts: BTreeMap<i64, Vec<Ball>> = BTreeMap::new();
        for (place, (monomial, coefficient)) in self.monomials.iter().zip(coefficients).enumerate() {
            let own = self.class_of(monomial);
            if self.reaches(class, own) && !coefficient.is_zero() {
                parts.entry(own).or_insert_with(|| vec![Ball::zero(); self.monomials.len()])[place] = coefficient;
            }
        }
        parts.into_iter().map(|(class, coefficients)| Row { class, coefficients }).collect()
    }

    /// e.
    fn valleys(&self) -> i64 {
        self.chart.shape.degree / self.chart.weight
    }

    /// The cycles of this stage for each one of the next.
    pub(super) fn arcs(&self) -> usize {
        if self.cycles == Cycles::Valleys { self.valleys() as usize - 1 } else { 1 }
    }

    /// The factor 2πi/e of the integral over an arc.
    pub(super) fn factor(&self, precision: u32) -> Ball {
        match self.cycles {
            Cycles::Valleys => {
                Ball::pi(precision).mul(&Ball::i().shifted(1), precision).div(&self.valleys().into(), precision)
            }
            Cycles::Affine | Cycles::Projective => Ball::one(),
        }
    }

    /// The constant term of h.
    fn constant(&self, numbers: &Numbers) -> Ball {
        let shape = &self.chart.shape;
        let constant = shape.polynomial.filter(|monomial| shape.degree_of(monomial) == 0);
        numbers.terms(&constant, shape.variables()).pop().map_or_else(Ball::zero, |(_, value)| value)
    }
}

pub(super) struct Stage {
    pub(super) outline: Outline,
    way: Way,
}

enum Way {
    /// For h = g′ + c, the integral Vᵃ is its own leading term at T = c. The logarithm of c is that near this number.
    Formula {
        anchor: Ball,
    },
    Path(Box<Surveyed>),
}

/// A path, with the lattice that it was surveyed on. That serves the rows too, unless they need more bits.
struct Surveyed {
    escape: Escape,
    lattice: Lattice,
    /// The bits that a lattice loses.
    loss: u32,
}

impl Stage {
    pub(super) fn new(outline: Outline, points: &[Point], context: &Context) -> Result<Self> {
        let levels: Vec<i64> = outline.bases.values().copied().collect();
        let mut bits = SURVEY_BITS + (outline.monomials.len() as u32 * 6 / 5).min(MAX_EXTRA_BITS);
        while bits <= MAX_SURVEY_BITS {
            let numbers = Numbers::new(points, bits, context)?;
            let way = match &outline.chart.jacobian {
                None => Some(outline.constant(&numbers))
                    .filter(|constant| constant.radius().shifted(ROUGH_BITS.into()) < constant.lower())
                    .map(|constant| Way::Formula { anchor: constant.midpoint().rounded(ROUGH_BITS / 2).midpoint() }),
                Some(jacobian) => survey(&outline, jacobian, &levels, &numbers, context)?,
            };
            if let Some(way) = way {
                return Ok(Self { outline, way });
            }
            bits *= 2;
        }
        Err(Error::NoDescent("the fibre cannot be told from a singular one"))
    }

    /// About how many bits the radii of a row grow by.
    pub(super) fn amplification(&self) -> u32 {
        match &self.way {
            Way::Formula { .. } => 0,
            Way::Path(surveyed) => surveyed.escape.amplification(),
        }
    }

    /// Some rows as functions of the E′, without the factors that depend on the valley, to about so many bits. `None` if
    /// the precision is too low.
    pub(super) fn carry(
        &self,
        rows: &[Row],
        bits: u32,
        arcs: &Arcs,
        points: &[Point],
        context: &Context,
    ) -> Result<Option<Vec<Vec<Ball>>>> {
        match (&self.way, &self.outline.chart.jacobian) {
            _ if rows.is_empty() => Ok(Some(Vec::new())),
            (Way::Path(surveyed), Some(jacobian)) => {
                let bits = bits + SPREAD_BITS * (jacobian.basis.len() / SMALL_SIZE).checked_ilog2().unwrap_or(0);
                let precision = surveyed.lattice.precision.max(bits + surveyed.escape.loss() + surveyed.loss);
                self.along_path(
                    rows,
                    (surveyed, jacobian),
                    bits,
                    arcs,
                    &Numbers::new(points, precision, context)?,
                    context,
                )
            }
            (Way::Formula { anchor }, _) => {
                self.by_formula(rows, anchor, arcs, &Numbers::new(points, bits + ROUGH_BITS, context)?).map(Some)
            }
            (Way::Path(_), None) => Ok(None),
        }
    }

    /// The indices of the forms that some row holds.
    fn used(&self, rows: &[Row]) -> Vec<usize> {
        (0..self.outline.forms.len()).filter(|&form| rows.iter().any(|row| !row.coefficients[form].is_zero())).collect()
    }

    fn by_formula(&self, rows: &[Row], anchor: &Ball, arcs: &Arcs, numbers: &Numbers) -> Result<Vec<Vec<Ball>>> {
        let (Outline { chart, forms, monomials, .. }, precision) = (&self.outline, numbers.precision);
        let ratio = self.outline.constant(numbers).div(anchor, precision);
        let logarithm = anchor.ln(precision).add(&ratio.ln(precision), precision);
        let root = logarithm.div(&chart.shape.degree.into(), precision).exp(precision);
        let roots = [Ball::one().div(&root, precision), root];
        let mut carried = vec![vec![Ball::zero(); monomials.len()]; rows.len()];
        for form in self.used(rows) {
            let (numerator, level) = &forms[form];
            for (monomial, coefficient) in numbers.terms(&chart.pull_back(numerator)?, chart.shape.variables()) {
                let s = level - chart.shape.level(&monomial);
                let power = roots[usize::from(s < 0)].whole_power(s.unsigned_abs() as usize, precision);
                let value = coefficient.mul(&power, precision).mul(&arcs.factor(s), precision);
                let place = monomials.partition_point(|own| *own < monomial);
                for (sums, row) in carried.iter_mut().zip(rows) {
                    sums[place].add_product(&row.coefficients[form], &value, precision);
                }
            }
        }
        Ok(carried)
    }

    fn along_path(
        &self,
        rows: &[Row],
        (Surveyed { escape, lattice: kept, .. }, jacobian): (&Surveyed, &Jacobian),
        bits: u32,
        arcs: &Arcs,
        numbers: &Numbers,
        context: &Context,
    ) -> Result<Option<Vec<Vec<Ball>>>> {
        let (Outline { chart, forms, bases, monomials, .. }, precision) = (&self.outline, numbers.precision);
        let shape = &chart.shape;
        let is_kept = precision == kept.precision;
        let divider = match is_kept {
            true => Some(Divider::with_inverses(shape, jacobian, kept.inverses.clone(), numbers, context)),
            false => Divider::new(shape, jacobian, numbers, context)?,
        };
        let Some(divider) = divider else { return Ok(None) };
        let used = self.used(rows);
        let terms =
            |&form: &usize| -> Result<_> { Ok(numbers.terms(&chart.pull_back(&forms[form].0)?, shape.variables())) };
        let (fresh, b_forms) = on_two_threads(
            || (!is_kept).then(|| Lattice::new(&divider, numbers)).transpose(),
            || divider.b_forms(used.iter().try_map_on_threads(terms)?, usize::MAX),
        );
        let (fresh, b_forms) = (fresh?, b_forms?);
        let lattice = fresh.as_ref().unwrap_or(kept);

        let (mut members, mut starts) = (Vec::new(), Vec::new());
        for (level, (&class, &base)) in bases.iter().enumerate() {
            let own: Vec<usize> = (0..rows.len()).filter(|&row| rows[row].class == class).collect();
            let kin: Vec<usize> = (0..used.len()).filter(|&k| forms[used[k]].1 % shape.degree == class).collect();
            let height = |k: usize| ((forms[used[k]].1 - base) / shape.degree) as usize;
            let weights = Matrix::from_fn(own.len(), kin.len(), |i, k| rows[own[i]].coefficients[used[kin[k]]].clone());
            // The integral of a form is Σ cₖ·V^(a − k).
            let layer = |above: usize| {
                let part = |k: usize| b_forms.get(height(k).checked_sub(above)?);
                let entry = |k: usize, j| part(kin[k]).map_or_else(Ball::zero, |own| own[(kin[k], j)].clone());
                Ok(weights.mul(&Matrix::from_fn(kin.len(), monomials.len(), entry), precision)?)
            };
            if !own.is_empty() {
                let layers =
                    (0..=kin.iter().map(|&k| height(k)).max().unwrap_or(0)).map(layer).collect::<Result<_>>()?;
                starts.push(Rows { level, layers: lattice.rewrite(layers)? });
                members.push((own, base));
            }
        }
        let Some(ends) = escape.carry(&lattice.pencil, &starts, bits, context)? else { return Ok(None) };

        let mut carried = vec![Vec::new(); rows.len()];
        for ((own, base), end) in members.into_iter().zip(ends) {
            let factors: Vec<Ball> =
                monomials.iter().map(|monomial| arcs.factor(base - shape.level(monomial))).collect();
            for (i, row) in own.into_iter().enumerate() {
                carried[row] = end.row(i).iter().zip(&factors).map(|(a, b)| a.mul(b, precision)).collect();
            }
        }
        Ok(Some(carried))
    }
}

/// `None` if the precision is too low.
fn survey(
    outline: &Outline,
    jacobian: &Jacobian,
    levels: &[i64],
    numbers: &Numbers,
    context: &Context,
) -> Result<Option<Way>> {
    let Some(divider) = Divider::new(&outline.chart.shape, jacobian, numbers, context)? else { return Ok(None) };
    let lattice = Lattice::new(&divider, numbers)?;
    let loss = (f64::from(numbers.precision) - lattice.pencil.accuracy()).clamp(0.0, numbers.precision.into()) as u32;
    match Escape::new(&lattice.pencil, levels, context) {
        Err(error) if error == ILL_CONDITIONED => {
            Err(Error::NoDescent("a system is too ill conditioned for bounds in doubles"))
        }
        outcome => Ok(outcome?.map(|escape| Way::Path(Surveyed { escape, lattice, loss }.into()))),
    }
}
