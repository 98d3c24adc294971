//! The periods of a fibre f = t of any tame polynomial.
//!
//! If the critical values are not distinct, a linear form ℓ makes them so. The cycles of f + ℓ are then carried to f by
//! the connection of f + s·ℓ. The same mends critical points and a base of very different sizes, with an ℓ as large as the
//! largest of them.

use std::sync::OnceLock;

use manin_algebra::internal::Rng;
use manin_algebra::{Context, Polynomial, Rational};
use manin_brieskorn::{Fibration, Input, Module, Subject, Tame};
use manin_numeric::{Ball, Equation, Gaussian, Matrix, Point};

use num_traits::Signed;

use crate::projective::weighted;
use crate::thimbles::{Critical, Thimbles, too_spread};
use crate::translation::Translation;
use crate::{Error, Result};

/// The number of linear forms, charts or detours that are tried.
pub(crate) const PATIENCE: usize = 40;

/// Small coefficients serve for a linear form whose best ones are within so many bits of 1.
const MODERATE_BITS: u64 = 128;

/// A polynomial in some variables and then at most one parameter, with names of its own.
pub(crate) fn subject(
    polynomial: &Polynomial,
    weights: &[u32],
    is_projective: bool,
    context: &Context,
) -> manin_brieskorn::Result<Subject> {
    let names: Vec<String> = (0..weights.len()).map(|index| format!("x{index}")).collect();
    let parameters = if polynomial.variables() > names.len() { &["s"][..] } else { &[] };
    let input =
        Input::new().with_variables(&names).with_parameters(parameters).with_weights(weights).with_context(context);
    if is_projective { input.projective() } else { input }.from_polynomial(polynomial)
}

pub(crate) fn tame(polynomial: &Polynomial, weights: &[u32], context: &Context) -> manin_brieskorn::Result<Tame> {
    match subject(polynomial, weights, false, context)? {
        Subject::Tame(tame) => Ok(tame),
        Subject::Family(_) => Err(manin_brieskorn::Error::WrongKind("a fibre has no parameter")),
    }
}

/// Linear forms in the chosen variables, with small coefficients at first. They are the same in every run.
pub(crate) fn linear_forms(is_chosen: Vec<bool>) -> impl Iterator<Item = Polynomial> {
    let mut rng = Rng::new(0);
    (0..PATIENCE as u32).map(move |round| {
        let term = |index: usize| {
            let coefficient = i64::from(1 + rng.below(2 + round)) * (1 - 2 * i64::from(rng.below(2)));
            Polynomial::variable(is_chosen.len(), index).scaled(&Rational::from_integer(coefficient.into()))
        };
        Polynomial::sum(
            is_chosen.len(),
            &(0..is_chosen.len()).filter(|&index| is_chosen[index]).map(term).collect::<Vec<_>>(),
        )
    })
}

/// The value of a polynomial in one variable.
pub(crate) fn value(polynomial: &Polynomial, point: &Gaussian) -> Gaussian {
    let horner = |sum: Gaussian, power: u32| &(&sum * point) + &polynomial.coefficient(&[power]).into();
    (0..=polynomial.degree_in(0)).rev().fold(Gaussian::default(), horner)
}

/// The value of a fraction in one variable, at a point that is no pole.
pub(crate) fn fraction_at(numerator: &Polynomial, denominator: &Polynomial, point: &Gaussian) -> Gaussian {
    let below = value(denominator, point);
    &value(numerator, point) * &Gaussian::new(&below.re / below.norm(), -&below.im / below.norm())
}

pub(crate) fn vanishes(polynomial: &Polynomial, point: &Gaussian) -> bool {
    value(polynomial, point).is_zero()
}

/// A system, and a path along which it carries periods.
pub(crate) struct Transport {
    pub(crate) equation: Equation,
    pub(crate) path: Vec<Point>,
}

impl Transport {
    /// Checks the path.
    pub(crate) fn along(equation: Equation, path: Vec<Point>) -> Result<Self> {
        equation.check_smooth_path(&path)?;
        Ok(Self { equation, path })
    }
    /// From one regular point to another, straight if no singular point is in the way.
    pub(crate) fn between(equation: Equation, start: &Gaussian, end: &Gaussian) -> Result<Self> {
        let mut path: Vec<Point> = vec![start.clone().into(), end.clone().into()];
        for round in 1..=PATIENCE as i64 {
            match equation.check_smooth_path(&path) {
                Err(manin_numeric::Error::ThroughSingularPoint(_)) => {}
                outcome => return Ok(outcome.map(|()| Self { equation, path })?),
            }
            let aside = Gaussian::new(Rational::new(1.into(), 2.into()), Rational::new(round.into(), 4.into()));
            path = [start.clone(), start + &(&(end - start) * &aside), end.clone()].map(Point::from).into();
        }
        Err(Error::Singular)
    }

    pub(crate) fn carry(&self, periods: &Matrix, precision: u32) -> Result<Matrix> {
        Ok(self.equation.transition(&self.path, precision * 3 / 10)?.mul(periods, precision)?)
    }
}

/// The way to the periods of one fibre. It does not depend on the precision.
pub(crate) struct Route {
    polynomial: Tame,
    at: Gaussian,
    first: Approach,
    /// The way by a large deformation, once the first has proved too long.
    second: OnceLock<Result<Approach>>,
}

struct Approach {
    critical: Critical,
    base: Gaussian,
    transports: Vec<Transport>,
    /// What leads on from the end of those, where they are for a translate of the polynomial.
    translations: Vec<Translation>,
}

/// The characteristic polynomial of A₀, and whether its roots are distinct.
pub(crate) fn critical_values(tame: &Tame) -> Result<(Polynomial, bool)> {
    let characteristic = tame.discriminant()?.characteristic;
    let is_squarefree = characteristic.gcd(&characteristic.derivative(0), tame.context())?.is_constant();
    Ok((characteristic, is_squarefree))
}

impl Route {
    /// `critical` is what [`critical_values`] gives.
    pub(crate) fn new(f: &Tame, critical: (Polynomial, bool), at: &Gaussian) -> Result<Self> {
        Ok(Self {
            polynomial: f.clone(),
            at: at.clone(),
            first: Approach::new(f, critical, at)?,
            second: OnceLock::new(),
        })
    }

    /// Whether the cycles so far are the vanishing cycles of the fibre itself, along the paths of their star.
    pub(crate) fn is_direct(&self) -> bool {
        self.first.transports.is_empty() && self.second.get().is_none()
    }

    /// `None` if the precision is too low.
    pub(crate) fn cycles(&self, precision: u32, context: &Context) -> Result<Option<Thimbles>> {
        if self.second.get().is_none() {
            match self.first.cycles(precision, context) {
                Err(error) if error == too_spread() => {}
                outcome => return outcome,
            }
        }
        let second = self.second.get_or_init(|| {
            let characteristic = critical_values(&self.polynomial)?.0;
            Approach::by_deformation(
                &self.polynomial,
                &characteristic,
                &self.at,
                Some(&sizes(&self.polynomial, &self.at)),
            )
        });
        second.as_ref().map_err(Clone::clone)?.cycles(precision, context)
    }
}

/// For each variable, a power of two that makes it as large a term of f − t as any, where the critical points are.
///
/// With xᵢ of the size λ^wᵢ, a term of degree e and the top part have one size where λ^(d − e) is their ratio.
fn sizes(f: &Tame, at: &Gaussian) -> Vec<Rational> {
    let log = |number: &Gaussian| Ball::from_gaussian(number, 16).upper().log2();
    let top = f.top().terms().map(|(_, c)| log(&c.into())).fold(f64::MIN, f64::max);
    let terms = f.polynomial().terms().map(|(monomial, c)| (f.degree() - weighted(monomial, f.weights()), c.into()));
    let lower = terms.chain([(f.degree(), at.clone())]).filter(|(drop, c)| *drop > 0 && !c.is_zero());
    let scale = lower.map(|(drop, c)| (log(&c) - top) / drop as f64).reduce(f64::max).unwrap_or(0.0);
    let size = |&weight: &u32| {
        Rational::from_integer(2.into()).pow((top + scale * (f.degree() - u64::from(weight)) as f64) as i32)
    };
    f.weights().iter().map(size).collect()
}

impl Approach {
    fn new(f: &Tame, (characteristic, are_distinct): (Polynomial, bool), at: &Gaussian) -> Result<Self> {
        if vanishes(&characteristic, at) {
            Err(Error::Singular)
        } else if are_distinct {
            Self::direct(f, characteristic, at)
        } else if let Some((moved, translation)) = Translation::to_origin(f)? {
            let mut way = Self::new(&moved, critical_values(&moved)?, at)?;
            way.translations.push(translation);
            Ok(way)
        } else {
            let sizes = sizes(f, at);
            let is_moderate = |size: &Rational| size.numer().bits().max(size.denom().bits()) <= MODERATE_BITS;
            Self::by_deformation(f, &characteristic, at, Some(&sizes[..]).filter(|_| !sizes.iter().all(is_moderate)))
        }
    }

    fn direct(f: &Tame, characteristic: Polynomial, at: &Gaussian) -> Result<Self> {
        Ok(Self {
            critical: Critical::new(f, characteristic)?,
            base: at.clone(),
            transports: Vec::new(),
            translations: Vec::new(),
        })
    }

    /// The way by a linear form whose coefficients are small, or have some sizes. It reaches a rational regular value first.
    fn by_deformation(
        f: &Tame,
        characteristic: &Polynomial,
        at: &Gaussian,
        sizes: Option<&[Rational]>,
    ) -> Result<Self> {
        let fibration: &Fibration = f;
        let (context, weights) = (fibration.context(), fibration.weights());
        // A value of the size of the point keeps the way from there short.
        let near = if sizes.is_some() && at.im.abs() > at.re.abs() { &at.im } else { &at.re };
        let (count, value) = (weights.len(), regular_near(characteristic, near));
        let base = Gaussian::from(value.clone());
        for linear in linear_forms(vec![true; count]) {
            let term = |(index, size): (usize, &Rational)| linear.filter(|monomial| monomial[index] > 0).scaled(size);
            let linear: Polynomial =
                sizes.map_or_else(|| linear.clone(), |sizes| sizes.iter().enumerate().map(term).sum());
            let moved = tame(&(fibration.polynomial() + &linear), weights, context)?;
            let (characteristic, are_distinct) = critical_values(&moved)?;
            if !are_distinct || vanishes(&characteristic, &base) {
                continue;
            }
            let pencil = fibration.polynomial() + (linear * Polynomial::variable(count + 1, count))?
                - Polynomial::constant(0, &value);
            let Subject::Family(pencil) = subject(&pencil, weights, false, context)? else { continue };
            let mut way = Self::direct(&moved, characteristic, &base)?;
            let equation = Equation::of_connection(&pencil.connection(Module::H2, 0)?, 0, context)?;
            way.transports.push(Transport::between(equation, &1.into(), &0.into())?);
            if base != *at {
                let equation = Equation::of_connection(&f.connection(Module::H2)?, 0, context)?;
                way.transports.push(Transport::between(equation, &base, at)?);
            }
            return Ok(way);
        }
        Err(manin_algebra::Error::Unlucky.into())
    }

    /// `None` if the precision is too low.
    fn cycles(&self, precision: u32, context: &Context) -> Result<Option<Thimbles>> {
        let Some(mut thimbles) = Thimbles::new(&self.critical, &self.base, precision, context)? else {
            return Ok(None);
        };
        for transport in &self.transports {
            thimbles.forms = transport.carry(&thimbles.forms, precision)?;
        }
        for translation in &self.translations {
            thimbles.forms = translation.periods(&thimbles.forms, precision + 256)?;
        }
        Ok(Some(thimbles))
    }
}

/// The first of x, x + 1, x + 2, … that is no root.
fn regular_near(polynomial: &Polynomial, start: &Rational) -> Rational {
    let mut value = start.clone();
    while vanishes(polynomial, &value.clone().into()) {
        value += Rational::from_integer(1.into());
    }
    value
}
