//! Bounds on the coefficients Pₖ/p of an equation, on a disc about 0.
//!
//! For any polynomial g, |P/p| ≤ |g| + |P − p·g|·|1/p|. So the first terms of the series of P/p are found in doubles, and
//! what they leave of P is bounded, with their rounding. The same step for P = 1 bounds 1/p, and so proves that p has no
//! root on the disc. Unlike the sizes of the coefficients of p, this reaches nearly as far as its roots allow.

use crate::{Ball, Magnitude};

/// An equation p·Y⁽ʳ⁾ + Σ Pₖ·Y⁽ᵏ⁾ = 0, or one in the xᵏ·Dᵏ, to a few digits.
pub(super) struct Majorant {
    pub(super) order: usize,
    pub(super) size: usize,
    pub(super) leading: Rough,
    pub(super) lower: Vec<Lower>,
}

/// One entry of a matrix Pₖ. Scaling the variable by h multiplies its term xʲ by h^(j + `lag`).
pub(super) struct Lower {
    pub(super) order: usize,
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) lag: usize,
    pub(super) polynomial: Rough,
}

/// What holds of an equation on the unit disc.
#[derive(Clone, Copy, Debug)]
pub(super) struct OnDisc {
    /// |p(0)/p| is at most this, and so is the sum of the sizes of its series.
    pub(super) reciprocal: Magnitude,
    /// A κ ≥ 1 with Σ ‖Pₖ/p‖·κᵏ ≤ κʳ. It bounds the matrix of the system that the Y⁽ᵏ⁾/κᵏ obey.
    pub(super) growth: Magnitude,
    /// That norm may weight the entries of a system, by factors from 1 up to this.
    pub(super) skew: Magnitude,
    /// The bits that cancel in p times the series of 1/p.
    pub(super) cancellation: f64,
}

/// The coefficients of a polynomial, lowest power first.
pub(super) struct Rough(Vec<Coefficient>);

/// A ball about `parts`·2^`exponent`, but for the rounding of the parts.
struct Coefficient {
    parts: [f64; 2],
    exponent: i64,
    radius: Magnitude,
}

/// A polynomial over 2^`unit`, whose largest coefficient is near 1.
struct Doubles {
    coefficients: Vec<[f64; 2]>,
    unit: i64,
    /// The sum of the sizes of the coefficients, and that of their errors.
    total: f64,
    blur: f64,
}

fn size([re, im]: [f64; 2]) -> f64 {
    (re * re + im * im).sqrt() + 1e-150
}

/// A sum of so many products of doubles, or such a power, is off by less than this, relative to the sizes of its terms.
fn rounding(count: usize) -> f64 {
    (count + 16) as f64 * 2f64.powi(-47)
}

impl FromIterator<Ball> for Rough {
    fn from_iter<I: IntoIterator<Item = Ball>>(balls: I) -> Self {
        let coefficient = |ball: Ball| {
            let (parts, exponent) = ball.to_scaled_f64();
            Coefficient { parts, exponent, radius: ball.radius() }
        };
        Self(balls.into_iter().map(coefficient).collect())
    }
}

impl Rough {
    /// x ↦ `radius`^`lag`·P(`radius`·x).
    fn scaled(&self, radius: Magnitude, lag: usize) -> Doubles {
        let powers = || std::iter::successors(Some(radius.pow(lag)), |&power| Some(power * radius));
        let scales = || self.0.iter().zip(powers()).filter(|(c, _)| c.parts != [0.0; 2]);
        let unit = scales().map(|(c, power)| (Magnitude::new(size(c.parts), c.exponent) * power).exponent()).max();
        let unit = unit.filter(|_| !radius.is_zero()).unwrap_or(self.0.first().map_or(0, |c| c.exponent));
        let scaled = |(c, power): (&Coefficient, Magnitude)| {
            c.parts.map(|part| if part == 0.0 { 0.0 } else { part * power.shifted(c.exponent - unit).to_f64() })
        };
        let coefficients: Vec<[f64; 2]> = self.0.iter().zip(powers()).map(scaled).collect();
        let total: f64 = coefficients.iter().copied().map(size).sum();
        let radii: Magnitude = self.0.iter().zip(powers()).map(|(c, power)| c.radius * power).sum();
        let blur = radii.shifted(-unit).to_f64() + total * rounding(self.0.len() + lag);
        Doubles { coefficients, unit, total, blur }
    }

    /// A bound on |p(0)/p| on the unit disc, if p is proved to have no root there.
    pub(super) fn reciprocal(&self) -> Option<Magnitude> {
        let scaled = self.scaled(Magnitude::ONE, 0);
        scaled.reciprocal().map(|bound| scaled.times_first(bound))
    }

    /// The binary logarithm of the distance from 0 to the roots, roughly. It is only advice. Graeffe's method squares
    /// the roots four times, so that the nearest stands out.
    pub(super) fn nearest_root(&self) -> f64 {
        let height = |c: &Coefficient| c.parts[0].hypot(c.parts[1]).log2() + c.exponent as f64;
        let slopes = (1..).zip(&self.0[1..]).map(|(power, c)| (height(&self.0[0]) - height(c)) / f64::from(power));
        // In this unit no coefficient is larger than the first.
        let unit = slopes.fold(f64::INFINITY, f64::min);
        if !unit.is_finite() {
            return unit;
        }
        // No root is further than the degree times the unit.
        let furthest = (self.0.len() as f64).log2();
        let mut coefficients = self.scaled(Magnitude::from_log2(unit), 0).coefficients;
        coefficients.truncate(128);
        for _ in 0..4 {
            let square = |k: usize| {
                let others = coefficients
                    .iter()
                    .take(2 * k + 1)
                    .enumerate()
                    .skip((2 * k + 1).saturating_sub(coefficients.len()));
                others.fold([0.0; 2], |[re, im], (i, a)| {
                    let b = coefficients[2 * k - i].map(|part| if i % 2 == 0 { part } else { -part });
                    [re + a[0] * b[0] - a[1] * b[1], im + a[0] * b[1] + a[1] * b[0]]
                })
            };
            coefficients = (0..coefficients.len()).map(square).collect();
        }
        let height = |&[re, im]: &[f64; 2]| re.hypot(im).log2();
        let bounds = (1..)
            .zip(&coefficients[1..])
            .map(|(power, c)| (height(&coefficients[0]) - height(c)) / f64::from(16 * power));
        unit + bounds.fold(f64::INFINITY, f64::min).clamp(-1.0, furthest)
    }
}

/// The first terms g of the series of a quotient P/p.
struct Quotient {
    /// The sum of the sizes of their coefficients, and that for P − p·g.
    total: f64,
    remainder: f64,
}

impl Doubles {
    /// A bound on 1/p on the unit disc, if p is proved to have no root there. With p·g = 1 − e, it is g/(1 − e).
    fn reciprocal(&self) -> Option<f64> {
        let one = Doubles { coefficients: vec![[1.0, 0.0]], unit: 0, total: 1.0, blur: 0.0 };
        let series = self.divide(&one, |series| series.remainder < 0.1);
        (series.remainder < 0.5).then(|| series.total / (1.0 - series.remainder) * 1.001)
    }

    /// A bound on the product of a number with p(0).
    fn times_first(&self, factor: f64) -> Magnitude {
        Magnitude::new(factor * (size(self.coefficients[0]) + self.blur) * 1.001, 0)
    }

    /// The series of `numerator`/self, until `is_enough` holds or it seems not to converge.
    fn divide(&self, numerator: &Self, is_enough: impl Fn(&Quotient) -> bool) -> Quotient {
        let degree = self.coefficients.len() - 1;
        let [re, im] = self.coefficients[0];
        let inverse = [re, -im].map(|part| part / (re * re + im * im));
        let mut terms: Vec<[f64; 2]> = Vec::new();
        let mut total = 0.0;
        loop {
            let mut rest = numerator.coefficients.get(terms.len()).copied().unwrap_or_default();
            for (p, g) in self.coefficients[1..].iter().zip(terms.iter().rev()) {
                rest = [rest[0] - (p[0] * g[0] - p[1] * g[1]), rest[1] - (p[0] * g[1] + p[1] * g[0])];
            }
            let term = [rest[0] * inverse[0] - rest[1] * inverse[1], rest[0] * inverse[1] + rest[1] * inverse[0]];
            total += size(term);
            terms.push(term);
            if terms.len() >= numerator.coefficients.len() && terms.len().is_multiple_of(8) {
                // Beyond the terms, p·g has only what the last few of them give.
                let last: f64 = terms.iter().rev().take(degree).copied().map(size).sum();
                let rounded = (numerator.total + self.total * total) * rounding(degree);
                let remainder = self.total * last + self.blur * total + numerator.blur + rounded;
                let margin = 1.0 + rounding(terms.len());
                let quotient = Quotient { total: total * margin, remainder: remainder * margin };
                if is_enough(&quotient) || terms.len() > numerator.coefficients.len() + 2 * degree + 160 {
                    return quotient;
                }
            }
        }
    }
}

impl Majorant {
    /// The bounds for the variable x/`radius`, if p is proved to have no root on that disc.
    pub(super) fn on_disc(&self, radius: Magnitude) -> Option<OnDisc> {
        let leading = self.leading.scaled(radius, 0);
        let reciprocal = leading.reciprocal()?;

        let mut rows = vec![Magnitude::ZERO; self.order * self.size];
        let mut entries = Vec::new();
        for Lower { order, row, column, lag, polynomial } in &self.lower {
            let numerator = polynomial.scaled(radius, *lag);
            let series = leading.divide(&numerator, |series| series.remainder * reciprocal < 0.1 * series.total);
            let bound =
                Magnitude::new((series.total + series.remainder * reciprocal) * 1.001, numerator.unit - leading.unit);
            rows[order * self.size + row] = rows[order * self.size + row] + bound;
            entries.push(Bound { row: *row, column: *column, size: bound });
        }
        let norms: Vec<Magnitude> =
            rows.chunks(self.size).map(|rows| rows.iter().copied().fold(Magnitude::ZERO, Magnitude::max)).collect();
        let plain = (growth(&norms), Magnitude::ONE);
        let (growth, skew) = if self.order == 1 { balanced(&entries, self.size, plain) } else { plain };
        Some(OnDisc {
            reciprocal: leading.times_first(reciprocal),
            growth,
            skew,
            cancellation: (reciprocal * leading.total).log2(),
        })
    }
}

/// A bound on an entry of the matrix of a system.
struct Bound {
    row: usize,
    column: usize,
    size: Magnitude,
}

/// The κ and the skew of the weighted norm that loses fewest bits, given those of the plain one.
///
/// Where the entries of a solution differ much in size, the plain norm is far above the eigenvalues. Any weights w give a
/// norm, in which the matrix is at most the greatest (|A|·w)ᵢ/wᵢ. Those that are too low for an aim are raised.
fn balanced(entries: &[Bound], size: usize, plain: (Magnitude, Magnitude)) -> (Magnitude, Magnitude) {
    let image = |weights: &[Magnitude]| {
        let mut image = vec![Magnitude::ZERO; size];
        for Bound { row, column, size } in entries {
            image[*row] = image[*row] + *size * weights[*column];
        }
        image
    };
    let with_aim = |aim: Magnitude| {
        let raised =
            |weights: Vec<Magnitude>| image(&weights).into_iter().map(|sum| (sum / aim).max(Magnitude::ONE)).collect();
        let weights: Vec<Magnitude> = (0..size.min(12)).fold(vec![Magnitude::ONE; size], |weights, _| raised(weights));
        let ratios = image(&weights).into_iter().zip(&weights).map(|(sum, &weight)| sum / weight);
        (ratios.fold(Magnitude::ONE, Magnitude::max), weights.into_iter().fold(Magnitude::ONE, Magnitude::max))
    };
    let loss = |(growth, skew): (Magnitude, Magnitude)| 1.45 * growth.to_f64() + skew.log2();
    let aims = [2, 4, 6].map(Magnitude::power_of_two).into_iter().filter(|aim| aim.shifted(1) < plain.0);
    aims.map(with_aim).fold(plain, |best, other| if loss(other) < loss(best) { other } else { best })
}

/// A κ ≥ 1 with Σ `norms[k]`·κ^(k − r) ≤ 1, not far above the least such.
fn growth(norms: &[Magnitude]) -> Magnitude {
    // No single term may exceed 1, and that gives κ within a factor of 2.
    let alone = norms.iter().rev().zip(1..).map(|(&norm, lag)| norm.log2() / f64::from(lag)).fold(0.0, f64::max);
    let mut kappa = if alone < 1e9 { Magnitude::from_log2(alone) } else { Magnitude::INFINITE };
    while kappa.is_finite() && norms.iter().fold(Magnitude::ZERO, |sum, &norm| (sum + norm) / kappa) > Magnitude::ONE {
        kappa = kappa * Magnitude::new(1.0625, 0);
    }
    kappa
}

impl OnDisc {
    /// The binary logarithm of how much larger the disc could be, for a κ and the cancellation that doubles bear. It is
    /// only advice.
    pub(super) fn room(&self, growth: f64) -> f64 {
        (growth.log2() - self.growth.log2()).min((30.0 / self.cancellation.max(1.0)).log2())
    }
}
