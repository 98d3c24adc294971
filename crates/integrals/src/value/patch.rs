//! From a summand over a domain to patches of the orthant, on each of which every factor is proved to be positive.

use manin_algebra::internal::Rng;
use manin_algebra::{Context, Polynomial, Rational};
use num_traits::{Signed, Zero};

use super::envelope::{Envelope, negative_terms};
use super::linear::{integer, rough, size};
use crate::domain::{Chart, Range};
use crate::powers::{Powers, number, whole};
use crate::{Error, Result};

/// The most cuts of one summand, and of one patch. Each halves the distance from a zero at which a sign can be proved.
const MAX_CUTS: usize = 200;
const MAX_DEPTH: usize = 24;
/// A change of sign is looked for at so many points, and is then located by so many halvings.
const TRIALS: usize = 240;
const HALVINGS: usize = 24;

/// A summand on the orthant. All its parts have whole exponents, and so exact scales. They are in the variables, t and ε.
#[derive(Clone, Debug)]
pub(super) struct Patch {
    pub(super) rational: Powers,
    pub(super) radicands: Vec<(Powers, Polynomial)>,
    pub(super) logarithms: Vec<Powers>,
    /// The substitutions that have been made, and how many of them are cuts.
    charts: Vec<Chart>,
    pub(super) cuts: usize,
}

/// The value at a point of a polynomial in the variables alone.
fn value(polynomial: &Polynomial, point: &[Rational]) -> Rational {
    let of_term = |(monomial, own): (&[u32], Rational)| {
        point.iter().zip(monomial).fold(own, |own, (x, &power)| own * x.pow(power as i32))
    };
    polynomial.terms().map(of_term).sum()
}

impl Patch {
    pub(super) fn new(rational: Powers, radicands: Vec<(Powers, Polynomial)>, logarithms: Vec<Powers>) -> Self {
        Self { rational, radicands, logarithms, charts: Vec::new(), cuts: 0 }
    }

    /// The same after a change of each function. The first is for the one that has the differentials.
    pub(super) fn map(
        &self,
        of_form: impl Fn(&Powers) -> Result<Powers>,
        of_function: impl Fn(&Powers) -> Result<Powers>,
    ) -> Result<Self> {
        let radicand = |(own, exponent): &(Powers, Polynomial)| Ok((of_function(own)?, exponent.clone()));
        Ok(Self {
            rational: of_form(&self.rational)?,
            radicands: self.radicands.iter().map(radicand).collect::<Result<_>>()?,
            logarithms: self.logarithms.iter().map(&of_function).collect::<Result<_>>()?,
            charts: self.charts.clone(),
            cuts: self.cuts,
        })
    }

    pub(super) fn in_chart(&self, chart: Chart) -> Result<Self> {
        let mut image = self.map(|own| chart.of_form(own), |own| chart.of_function(own))?;
        image.charts.push(chart);
        Ok(image)
    }

    /// The product of the rational part and the powers, but for the scales of the radicands.
    pub(super) fn product(&self, context: &Context) -> Result<Powers> {
        let mut product = self.rational.clone();
        for (radicand, exponent) in &self.radicands {
            for (base, power) in &radicand.factors {
                product.multiply(base, &(power * exponent)?)?;
            }
        }
        product.refined(context)
    }

    /// The bases that must not vanish. They are monic, so one that keeps its sign is positive.
    fn guarded(&self, context: &Context) -> Result<Vec<Polynomial>> {
        let (product, variables) = (self.product(context)?, self.rational.variables);
        let is_plain = |base: &Polynomial| (0..variables).all(|own| base.degree_in(own) == 0);
        let poles =
            product.factors.iter().filter(|(base, own)| whole(own).is_none_or(|count| count < 0 && !is_plain(base)));
        let arguments = self.radicands.iter().map(|(own, _)| own).chain(&self.logarithms).flat_map(|own| &own.factors);
        let bases: Vec<Polynomial> = poles.chain(arguments).map(|(base, _)| base.clone()).collect();
        if bases.iter().any(|base| base.degree_in(self.rational.names - 1) > 0) {
            return Err(Error::Integrand(
                "the name that is expanded in can stand in exponents, in a polynomial factor, and in a divisor that holds no variable",
            ));
        }
        Ok(bases.into_iter().filter(|base| base.len() > 1).collect())
    }

    /// In words, the point of the domain that one of the orthant stands for.
    pub(super) fn place(&self, point: &[Rational], names: &[String]) -> String {
        let mut point = point.to_vec();
        for Chart { images, below, .. } in self.charts.iter().rev() {
            let old = point.clone();
            for (variable, above) in images {
                point[*variable] = value(above, &old) / value(below, &old);
            }
        }
        let digits = |x: &Rational| format!("{:.3e}", rough(x)).parse::<f64>().unwrap_or(f64::NAN);
        let short = |x: f64| if x == 0.0 || (1e-4..1e6).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") };
        let parts: Vec<String> =
            names.iter().zip(&point).map(|(name, x)| format!("{name} = {}", short(digits(x)))).collect();
        if parts.is_empty() { "everywhere".into() } else { format!("near {}", parts.join(", ")) }
    }

    /// Patches that make up this one, on which each base is proved to be positive.
    pub(super) fn positive(self, names: &[String], context: &Context) -> Result<Vec<Self>> {
        let variables = self.rational.variables;
        let (mut waiting, mut done, mut cuts) = (vec![self], Vec::new(), 0);
        while let Some(patch) = waiting.pop() {
            let centre = vec![integer(1); variables];
            let mut doubtful = None;
            for base in patch.guarded(context)?.into_iter().filter(|base| negative_terms(base) > 0) {
                if let Some(zero) = zero_of(&base, variables) {
                    let place = patch.place(&zero, names);
                    return Err(Error::Sign(format!(
                        "a factor in a denominator, a power or a logarithm has a zero inside the domain, {place}"
                    )));
                } else if doubtful.is_none() && Envelope::of(&base, variables, context)?.is_none() {
                    doubtful = Some(base);
                }
            }
            let mut arguments = patch.radicands.iter().map(|(own, _)| own).chain(&patch.logarithms);
            match doubtful {
                None if arguments.any(|own| !own.scale.is_positive()) => {
                    let place = patch.place(&centre, names);
                    return Err(Error::Sign(format!(
                        "the base of a power or the argument of a logarithm has the wrong sign {place}"
                    )));
                }
                None => done.push(patch),
                Some(_) if cuts == MAX_CUTS || patch.cuts == MAX_DEPTH => {
                    let place = patch.place(&centre, names);
                    return Err(Error::Undecided(format!(
                        "a factor keeps away from zero {place}; if it vanishes on the boundary there, a change of variables may resolve that"
                    )));
                }
                Some(base) => {
                    cuts += 1;
                    for chart in best_cut(&base, variables, patch.cuts)? {
                        waiting.push(Self { cuts: patch.cuts + 1, ..patch.in_chart(chart)? });
                    }
                }
            }
        }
        Ok(done)
    }
}

/// The power of two at which the highest and the lowest power of a variable have about one size.
fn balance(base: &Polynomial, variable: usize) -> Rational {
    let parts = base.coefficients_in(variable);
    let (Some((high, first)), Some((low, last))) = (parts.first(), parts.last()) else { return integer(1) };
    let log = |part: &Polynomial| size(&Rational::new(part.norm(), part.denominator().clone())).log2();
    integer(2).pow(((log(last) - log(first)) / f64::from((high - low).max(1))).round() as i32)
}

/// A point of the orthant that is near a zero of a polynomial, if one is seen to exist.
fn zero_of(base: &Polynomial, variables: usize) -> Option<Vec<Rational>> {
    let centre: Vec<Rational> = (0..variables).map(|own| balance(base, own)).collect();
    let (mut rng, mut sides) = (Rng::new(0), [None, None]);
    for trial in 0..TRIALS {
        // The first point is the centre, and later ones stray further and further.
        let reach = (trial as u32).div_ceil(8);
        let stray =
            |x: &Rational| x * Rational::new(3.into(), 2.into()).pow(rng.below(2 * reach + 1) as i32 - reach as i32);
        let point: Vec<Rational> = centre.iter().map(stray).collect();
        match value(base, &point) {
            own if own.is_zero() => return Some(point),
            own => _ = sides[usize::from(own.is_positive())].get_or_insert(point),
        }
        if let [Some(negative), Some(positive)] = &mut sides {
            for _ in 0..HALVINGS {
                let middle: Vec<Rational> =
                    negative.iter().zip(&*positive).map(|(a, b)| (a + b) / integer(2)).collect();
                let side = if value(base, &middle).is_positive() { &mut *positive } else { &mut *negative };
                *side = middle;
            }
            return Some(negative.clone());
        }
    }
    None
}

/// The charts of the two halves that leave a polynomial the fewest terms of the rarer sign. Every few cuts the variables
/// take turns instead, so that patches shrink in each.
fn best_cut(base: &Polynomial, variables: usize, earlier: usize) -> Result<[Chart; 2]> {
    let mut cuts = Vec::new();
    for variable in (0..variables).filter(|&own| base.degree_in(own) > 0) {
        let middle = Some(Polynomial::constant(0, &balance(base, variable)));
        let half = |from, to| Chart::of(&Range::new(variable, from, to), base.variables());
        // The upper half is scaled by its start, as the lower one is.
        let mut upper = half(middle.clone(), None)?;
        let scale = balance(base, variable);
        upper.images[0].1 = (Polynomial::variable(base.variables(), variable) + number(1)).scaled(&scale);
        upper.jacobian.push((Polynomial::constant(0, &scale), 1));
        let halves = [half(Some(number(0)), middle)?, upper];
        let rarer = |chart: &Chart| {
            let (image, _) = chart.image(base)?.swap_remove(0);
            Ok(negative_terms(&image).min(image.len() - negative_terms(&image)))
        };
        cuts.push((halves.iter().map(rarer).sum::<Result<usize>>()?, halves));
    }
    let turn = earlier / 2 % cuts.len().max(1);
    let best = if earlier % 2 == 1 { cuts.into_iter().nth(turn) } else { cuts.into_iter().min_by_key(|own| own.0) };
    Ok(best.ok_or(manin_algebra::Error::Unlucky)?.1)
}
