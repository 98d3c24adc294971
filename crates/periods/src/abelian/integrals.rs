//! The values and the zeros of the integrals of forms over the ovals.

use manin_algebra::internal::{Arrange, OnThreads};
use manin_algebra::{BigInt, Polynomial, Rational};
use manin_brieskorn::{Form, Module};
use manin_numeric::internal::{Germ, Germs, check_digits};
use manin_numeric::{Ball, Magnitude, Matrix};

use super::critical::SHARP;
use super::isolate::{Cluster, Zero, Zeros, united, zeros};
use super::ovals::{Ovals, Patch};
use super::plane::midpoint;
use super::vanishing::Relations;
use super::wronskian::wronskians;
use super::{Annulus, Hamiltonian};
use crate::{Error, Result};

/// The most forms in a Wronskian. The work doubles with each.
const MAX_FORMS: usize = 10;
/// How often the precision is raised for an answer that is too wide, or a zero that is unresolved.
const RETRIES: u32 = 3;

/// The integral of a form is Σ pᵦ(t)·Yᵦ, with these polynomials.
pub(super) type Row = Vec<Polynomial>;

/// The zeros of some Wronskians in a part of an annulus.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// A closed interval that holds all of them, but for any that an unresolved end may hide.
    pub interval: [Rational; 2],
    /// Those of the first one, two, … of the integrals. `None` stands for a Wronskian that vanishes identically.
    pub zeros: Vec<Option<Zeros>>,
}

fn bits(digits: u32) -> f64 {
    (f64::from(digits) + 2.0) * std::f64::consts::LOG2_10 + 2.0
}

/// Works at higher precisions until the answer has so many digits, but only a few times: an exact zero never has any.
fn with_patience<T>(digits: u32, accuracy: impl Fn(&T) -> f64, work: impl Fn(u32) -> Result<T>) -> Result<T> {
    check_digits(digits)?;
    let mut precision = bits(digits).max(64.0) + 48.0;
    for _ in 0..RETRIES {
        let answer = work(precision as u32)?;
        let missing = bits(digits) - accuracy(&answer);
        if missing <= 0.0 {
            return Ok(answer);
        }
        precision += missing.min(precision) + 48.0;
    }
    work(precision as u32)
}

impl Patch {
    /// The integral with a row, as a function of (t − centre)/radius.
    pub(super) fn integral(&self, row: &Row, precision: u32) -> Result<Germ> {
        let level = Polynomial::constant(1, &self.centre) + Polynomial::variable(1, 0).scaled(&self.radius);
        let mut sum = Germ::from(Vec::new());
        for (polynomial, germ) in row.iter().zip(&self.germs).filter(|(polynomial, _)| !polynomial.is_zero()) {
            let local = polynomial.substitute(0, &level)?;
            let coefficients =
                (0..=local.degree_in(0)).map(|power| Ball::from_rational(&local.coefficient(&[power]), precision));
            sum.add_product(&Germ::from(coefficients.collect::<Vec<_>>()), germ, precision);
        }
        Ok(sum)
    }

    /// The zeros in an interval of a germ on the smaller disc.
    fn zeros(&self, germ: &Germ, interval: &[Rational; 2], precision: u32, ovals: &Ovals) -> Result<Zeros> {
        let sharp = precision + 2 * SHARP;
        let [low, high] = interval.each_ref().map(|end| Ball::from_rational(end, sharp));
        let radius = Ball::from_rational(&(&self.radius * Rational::new(Germ::QUARTERS.into(), 4.into())), sharp);
        let centre = Ball::from_rational(&self.centre, sharp);
        let level = |point: &Ball| centre.add(&point.mul(&radius, sharp), sharp);
        let is_wanted = |point: &Ball| {
            !level(point).sub(&low, sharp).re().is_negative() && !level(point).sub(&high, sharp).re().is_positive()
        };
        let Zeros { simple, unresolved } = zeros(germ, is_wanted, precision, ovals.hamiltonian.tame.context())?;
        // The energy changes by ε·I in one turn if the flow is clockwise, and else by −ε·I.
        let zero = |zero: Zero| Zero {
            value: level(&zero.value),
            is_stable: zero.is_rising != ovals.annulus.rises_outward,
            ..zero
        };
        Ok(Zeros {
            simple: simple.into_iter().filter(|zero| is_wanted(&zero.value)).map(zero).collect(),
            unresolved: unresolved
                .into_iter()
                .map(|cluster| Cluster { interval: level(&cluster.interval), ..cluster })
                .collect(),
        })
    }
}

impl Zeros {
    /// Those of overlapping intervals, as one list.
    fn merged(parts: impl Iterator<Item = Self>, precision: u32) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.simple.extend(part.simple);
            all.unresolved.extend(part.unresolved);
        }
        // Each ball is well inside an interval on which the function is monotonic, so two that meet hold one zero.
        all.simple.arrange_by_key(|zero| midpoint(&zero.value));
        all.simple.dedup_by(|later, earlier| later.value.overlaps(&earlier.value));
        all.unresolved.arrange_by_key(|cluster| midpoint(&cluster.interval));
        let chains = all.unresolved.chunk_by(|earlier, later| later.interval.overlaps(&earlier.interval));
        all.unresolved = chains.map(|chain| united(chain, precision + 2 * SHARP)).collect();
        all
    }

    /// The values of the simple zeros, as one row.
    pub fn to_matrix(&self) -> Matrix {
        Matrix::from_fn(1, self.simple.len(), |_, j| self.simple[j].value.clone())
    }

    /// The bits of the zeros. If the only one may be 0, they are counted from the unit.
    fn accuracy(&self) -> f64 {
        match &self.simple[..] {
            _ if !self.unresolved.is_empty() => 0.0,
            [only] if only.value.lower().is_zero() => -only.value.radius().log2() / 2.0,
            _ => self.to_matrix().accuracy(),
        }
    }
}

impl Hamiltonian {
    /// An annulus less 10^`margin` of its length at each finite end, and cut at 10^`reach` of the spread at an infinite one.
    pub(super) fn shrunk(&self, annulus: &Annulus, margin: i32, reach: i32) -> [Rational; 2] {
        let singular = &self.landscape.singular;
        let spread = singular
            .iter()
            .map(|root| root.ball.sub(&singular[0].ball, 64).upper())
            .fold(Magnitude::ZERO, Magnitude::max);
        let ends = annulus.ends.each_ref().map(|end| end.value.as_ref().map(|value| &value.ball));
        let length = match ends {
            [Some(low), Some(high)] => high.sub(low, 64).upper(),
            _ if singular.len() > 1 => spread,
            _ => Magnitude::ONE,
        };
        let power = |exponent: i32| {
            Rational::from_integer(10.into())
                .pow((length.log2() * std::f64::consts::LOG10_2 + 1e-9).floor() as i32 + exponent)
        };
        let rounded =
            |end: &Ball, unit: Rational, steps: i64| ((midpoint(end) / &unit).round() + BigInt::from(steps)) * unit;
        let bound = |side: usize, sign: i64| match (ends[side], ends[1 - side]) {
            (Some(end), _) => rounded(end, power(margin), sign),
            (None, other) => rounded(other.unwrap_or(&Ball::zero()), power(0), 0) - power(reach) * BigInt::from(sign),
        };
        [bound(0, 1), bound(1, -1)]
    }
}

impl Ovals<'_> {
    /// The coordinates of a form in the monomials. On a level curve, a 1-form ω is dH∧ω/dH.
    pub(super) fn row(&self, form: &Form) -> Result<Row> {
        let tame = &self.hamiltonian.tame;
        let wedged = (form.module() == Some(Module::H1)).then(|| form.wedged_with(tame.polynomial())).transpose()?;
        Ok(tame.reduce(wedged.as_ref().unwrap_or(form))?)
    }

    pub(super) fn check(&self, levels: &[Rational]) -> Result<()> {
        for level in levels {
            if !self.annulus.contains(level)? {
                return Err(Error::OutsideAnnulus { level: level.clone().into(), interval: self.annulus.to_string() });
            }
        }
        Ok(())
    }

    pub(super) fn check_interval(&self, interval: &[Rational; 2]) -> Result<()> {
        self.check(interval)?;
        (interval[0] < interval[1])
            .then_some(())
            .ok_or(Error::WrongKind("an interval goes from a lower level to a higher one"))
    }

    /// The annulus less a margin. Let its *scale* be its length, or if that is infinite the spread of all critical values
    /// or 1, rounded down to a power of ten. A finite end loses 10⁻⁶ of the scale, and an infinite one is cut at 10⁶ of it.
    pub fn default_interval(&self) -> [Rational; 2] {
        self.hamiltonian.shrunk(&self.annulus, -6, 6)
    }

    /// The integrals of some forms at some levels, with a row for each form. A polynomial P stands for P·dx∧dy/dH.
    ///
    /// Each radius is below 10^−`digits` times the largest entry of its row, unless the whole row is zero or very nearly so.
    ///
    /// # Errors
    /// [`Error::OutsideAnnulus`], a limit or a cancellation.
    pub fn values(&self, forms: &[Form], levels: &[Rational], digits: u32) -> Result<Matrix> {
        self.check(levels)?;
        let rows: Vec<Row> = forms.iter().map(|form| self.simplest_row(form)).collect::<Result<_>>()?;
        with_patience(digits, Matrix::accuracy, |precision| {
            let columns = self.at(levels, precision)?;
            Ok(Matrix::from_fn(rows.len(), levels.len(), |i, j| {
                let mut sum = Ball::zero();
                for (polynomial, entry) in rows[i].iter().zip(columns[j].entries()) {
                    let factor = crate::affine::value(polynomial, &levels[j].clone().into());
                    sum.add_product(&Ball::from_gaussian(&factor, precision), entry, precision);
                }
                sum
            }))
        })
    }

    /// The zeros of the integral of a form in a closed interval.
    ///
    /// # Errors
    /// [`Error::Vanishes`], and as [`Ovals::wronskian_zeros`].
    pub fn zeros(&self, form: &Form, interval: &[Rational; 2], digits: u32) -> Result<Zeros> {
        self.wronskian_zeros(std::slice::from_ref(form), interval, digits)?.swap_remove(0).ok_or(Error::Vanishes)
    }

    /// The zeros in a closed interval of the Wronskians of the first one, two, … of the integrals of some forms. `None`
    /// stands for one that is proved to vanish identically.
    ///
    /// If none has a zero, every combination of k of the first integrals has fewer than k, unless it is zero.
    ///
    /// # Errors
    /// [`Error::OutsideAnnulus`]; [`Error::WrongKind`] for an empty interval; a limit or a cancellation.
    pub fn wronskian_zeros(&self, forms: &[Form], interval: &[Rational; 2], digits: u32) -> Result<Vec<Option<Zeros>>> {
        self.check_interval(interval)?;
        self.zeros_of_rows(&self.independent_rows(forms)?, forms.len(), interval, digits)
    }

    /// The same between two levels, where `None` stands for that end of the annulus. Near such an end, the first term
    /// of each series is shown to outweigh the rest. If it cannot be told from zero, the end is an unresolved cluster,
    /// which for an infinite end is the whole plane.
    ///
    /// # Errors
    /// As [`Ovals::wronskian_zeros`].
    pub fn zeros_to_ends(&self, forms: &[Form], bounds: &[Option<Rational>; 2], digits: u32) -> Result<Survey> {
        self.check(&bounds.iter().flatten().cloned().collect::<Vec<_>>())?;
        let rows = self.independent_rows(forms)?;
        let (margins, mut unresolved) = (self.default_interval(), [None, None]);
        let mut interval = margins.clone();
        self.hamiltonian.tame.context().stage("ends");
        for side in [0, 1] {
            if let Some(level) = &bounds[side] {
                interval[side] = level.clone();
            } else if let Some(level) =
                if rows.is_empty() { Some(self.level.clone()) } else { self.last_level(side, &rows)? }
            {
                interval[side] = level;
            } else {
                let up_to_margin = |end: &Ball| {
                    end.midpoint().widened(end.sub(&Ball::from_rational(&margins[side], 2 * SHARP), 64).upper())
                };
                let interval =
                    self.annulus.ends[side].value.as_ref().map_or_else(Ball::whole, |end| up_to_margin(&end.ball));
                unresolved[side] = Some(Cluster { interval, multiplicity: None });
            }
        }
        if bounds.iter().all(Option::is_some) {
            self.check_interval(&interval)?;
        }
        let mut zeros = if interval[0] < interval[1] {
            self.zeros_of_rows(&rows, forms.len(), &interval, digits)?
        } else {
            (0..forms.len()).map(|index| (index < rows.len()).then(Zeros::default)).collect()
        };
        for own in zeros.iter_mut().flatten() {
            own.unresolved.splice(0..0, unresolved[0].clone());
            own.unresolved.extend(unresolved[1].clone());
        }
        let [low, high] = interval;
        let [least, most] = margins;
        let interval = [
            bounds[0].clone().unwrap_or(low.clone().min(high.clone()).min(least)),
            bounds[1].clone().unwrap_or(high.max(low).max(most)),
        ];
        Ok(Survey { interval, zeros })
    }

    /// The rows of the first forms, as far as their integrals are independent.
    fn independent_rows(&self, forms: &[Form]) -> Result<Vec<Row>> {
        if forms.len() > MAX_FORMS {
            return Err(manin_numeric::Error::Effort("the size of a Wronskian").into());
        }
        let mut rows: Vec<Row> = forms.iter().map(|form| self.simplest_row(form)).collect::<Result<_>>()?;
        let independent =
            Relations::among(&rows).basis.iter().zip(0..).take_while(|&(&index, place)| index == place).count();
        rows.truncate(independent);
        Ok(rows)
    }

    /// The zeros of the Wronskians of some rows, and `None` for those of any further forms, up to a count.
    fn zeros_of_rows(
        &self,
        rows: &[Row],
        count: usize,
        interval: &[Rational; 2],
        digits: u32,
    ) -> Result<Vec<Option<Zeros>>> {
        let accuracy = |all: &Vec<Zeros>| all.iter().map(Zeros::accuracy).fold(f64::INFINITY, f64::min);
        let search = |precision: u32| {
            let of_patch = |patch: &Patch| {
                let integrals: Vec<Germ> =
                    rows.iter().map(|row| patch.integral(row, precision)).collect::<Result<_>>()?;
                // The derivatives, and so the Wronskians, are those on the smaller disc, up to positive factors.
                let derivatives = |germ: &Germ| (0..rows.len()).map(|k| germ.derivative(k, precision)).collect();
                wronskians(&Germs(precision), &integrals.iter().map(derivatives).collect::<Vec<_>>())?
                    .into_iter()
                    .map(|germ| patch.zeros(&germ.trimmed(), interval, precision, self))
                    .collect()
            };
            let patches = self.along(interval, precision)?;
            self.hamiltonian.tame.context().stage("zeros");
            let parts: Vec<Vec<Zeros>> = patches.iter().try_map_on_threads(of_patch)?;
            Ok((0..rows.len()).map(|k| Zeros::merged(parts.iter().map(|part| part[k].clone()), precision)).collect())
        };
        let found = if rows.is_empty() { Vec::new() } else { with_patience(digits, accuracy, search)? };
        Ok(found.into_iter().map(Some).chain(std::iter::repeat(None)).take(count).collect())
    }
}
