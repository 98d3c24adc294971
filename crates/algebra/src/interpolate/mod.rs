//! Rational functions over a prime field, from a black box that evaluates them.
//!
//! A black box returns groups of values. The functions of one group get one denominator, the least.
//! It fails with [`Error::Unlucky`] at a point where it cannot work.
//!
//! In several variables the denominators come first, as polynomials whose values are known. The values
//! times the denominators are then a black box for polynomials too.

mod line;
mod nested;
mod sparse;
mod stride;

use std::fmt::Display;
use std::sync::{Mutex, OnceLock, PoisonError};

pub use line::on_line;
pub use nested::nested;
use sparse::Support;
pub use sparse::{Powers, Sparse, Term};
use stride::Stride;

use crate::fraction::Fraction;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Error, Image, Lifted, PrimeField, Result, kernel, lift};

/// The values of a black box.
pub type Values = Vec<Vec<u32>>;

type BlackBox<'a> = &'a (dyn Fn(&[u32], &mut Draw) -> Result<Values> + Sync);

/// The point `start` + z·`step`.
pub fn point_on_line(field: PrimeField, start: &[u32], step: &[u32], z: u32) -> Vec<u32> {
    start.iter().zip(step).map(|(&x, &dx)| field.mul_add(z, dx, x)).collect()
}

/// Interpolates one black box modulo many primes. The monomials that are found modulo one prime
/// spare most of the evaluations modulo the others.
#[derive(Debug)]
pub struct Interpolator {
    variables: usize,
    has_guess: bool,
    denominators: KnownSupports,
    numerators: KnownSupports,
}

impl Interpolator {
    /// An interpolator for functions of so many variables.
    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            has_guess: false,
            denominators: KnownSupports::default(),
            numerators: KnownSupports::default(),
        }
    }

    /// The same for two or more variables and a black box that ends with one more group: the value of
    /// a polynomial that may be the denominator. Where it is, no search for that is needed.
    pub fn with_guess(variables: usize) -> Self {
        Self { has_guess: true, ..Self::new(variables) }
    }

    /// The functions of each group. The first term of a denominator is monic.
    pub fn fractions(
        &self,
        draw: &mut Draw,
        evaluate: impl Fn(&[u32], &mut Draw) -> Result<Values> + Sync,
    ) -> Result<Vec<Fraction<Sparse>>> {
        match self.variables {
            0 => {
                let groups = evaluate(&[], draw)?.into_iter().map(|numerators| Fraction { denominator: 1, numerators });
                Ok(groups.map(|group| group.map(|&value| Sparse::constant(value))).collect())
            }
            1 => {
                let groups = on_line(draw, |z, draw| evaluate(&[z], draw))?;
                Ok(groups.iter().map(|group| group.map(|part| Sparse::univariate(part.coefficients()))).collect())
            }
            _ => self.in_several_variables(draw, &evaluate),
        }
    }

    fn in_several_variables(&self, draw: &mut Draw, evaluate: BlackBox) -> Result<Vec<Fraction<Sparse>>> {
        let probe = Probe::new(draw, self, evaluate)?;
        // Each value of an unknown denominator takes a whole line. In a plane, parallel lines give everything at once.
        if self.variables == 2 && probe.classes.iter().any(|class| class.denominator == Known::Nothing) {
            let known: OnceLock<Stride> = OnceLock::new();
            let on_parallel = |rest: &[u32], draw: &mut Draw| {
                let at = |z: u32, draw: &mut Draw| {
                    Ok(evaluate(&[z, rest[0]], draw)?.into_iter().take(probe.groups.len()).collect())
                };
                match known.get() {
                    Some(stride) => stride.on_line(draw, at),
                    None => on_line(draw, at).inspect(|fractions| _ = known.set(Stride::of(fractions))),
                }
            };
            return nested(&Self::new(1), draw, &on_parallel);
        }
        let mut denominators =
            self.denominators.interpolate(draw, self.variables, &|point, draw| probe.denominators_at(point, draw))?;
        for denominator in &mut denominators {
            denominator.make_monic(draw.field())?;
        }
        let numerators_at = |point: &[u32], draw: &mut Draw| probe.numerators_at(point, draw, &denominators);
        let mut numerators = self.numerators.interpolate(draw, self.variables, &numerators_at)?.into_iter();
        let fraction = |group: &Group| Fraction {
            denominator: denominators[group.class].clone(),
            numerators: numerators.by_ref().take(group.size).collect(),
        };
        Ok(probe.groups.iter().map(fraction).collect())
    }

    /// The same as an image, with one group for each group of values.
    pub fn image(
        &self,
        draw: &mut Draw,
        evaluate: impl Fn(&[u32], &mut Draw) -> Result<Values> + Sync,
    ) -> Result<Image> {
        let mut image = Image::new(Vec::new());
        for fraction in self.fractions(draw, evaluate)? {
            Sparse::push_group(&mut image, fraction.parts());
        }
        Ok(image)
    }

    /// Lifts images that use this interpolator.
    pub fn lift(
        &self,
        context: &Context,
        stage: &'static str,
        question: &dyn Display,
        image: impl Fn(&mut Draw) -> Result<Image> + Sync,
    ) -> Result<Lifted> {
        if self.variables > 2 {
            // The first image finds the monomials. It runs alone, so that no other searches for them too.
            context.stage(stage);
            match image(&mut context.draw_source().seeded()) {
                Ok(_) | Err(Error::Unlucky) => {}
                Err(error) => return Err(error),
            }
        }
        lift(context, stage, question, image)
    }
}

/// The monomials of some polynomials, once one prime has shown them.
#[derive(Debug, Default)]
struct KnownSupports(Mutex<Option<Vec<Support>>>);

impl KnownSupports {
    fn interpolate(&self, draw: &mut Draw, variables: usize, evaluate: sparse::BlackBox) -> Result<Vec<Sparse>> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Known supports are checked at a fresh point, so even an independent image may use them.
        let supports = known().clone();
        if let Some(supports) = supports
            && let Some(polynomials) = sparse::with_supports(draw, variables, supports, evaluate)?
        {
            return Ok(polynomials);
        }
        let polynomials = sparse::zippel(draw, variables, evaluate)?;
        *known() = Some(polynomials.iter().map(Sparse::support).collect());
        Ok(polynomials)
    }
}

/// What one random line shows about a black box: which groups share a denominator, and which
/// denominators need no search.
struct Probe<'a> {
    evaluate: BlackBox<'a>,
    /// The start of the line, where almost surely no denominator vanishes.
    base: Vec<u32>,
    groups: Vec<Group>,
    classes: Vec<Class>,
}

struct Group {
    /// The number of functions.
    size: usize,
    /// The index of its class.
    class: usize,
}

/// The groups with one denominator.
struct Class {
    first_group: usize,
    denominator: Known,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    One,
    Guess,
    Nothing,
}

impl<'a> Probe<'a> {
    fn new(draw: &mut Draw, interpolator: &Interpolator, evaluate: BlackBox<'a>) -> Result<Self> {
        let field = draw.field();
        let base = draw.point(interpolator.variables);
        let step = draw.point(interpolator.variables);
        let mut sample = on_line(draw, |z, draw| evaluate(&point_on_line(field, &base, &step, z), draw))?;
        let guess: Option<ModPoly> = sample
            .pop_if(|_| interpolator.has_guess)
            .filter(|guess| guess.denominator.is_constant())
            .and_then(|mut guess| Some(guess.numerators.pop()?.monic()));

        let mut probe = Self { evaluate, base, groups: Vec::new(), classes: Vec::new() };
        for (group, Fraction { denominator, numerators }) in sample.iter().enumerate() {
            let shared = probe.classes.iter().position(|class| sample[class.first_group].denominator == *denominator);
            probe.groups.push(Group { size: numerators.len(), class: shared.unwrap_or(probe.classes.len()) });
            if shared.is_none() {
                let known = match &guess {
                    _ if denominator.is_constant() => Known::One,
                    Some(guess) if guess == denominator => Known::Guess,
                    _ => Known::Nothing,
                };
                probe.classes.push(Class { first_group: group, denominator: known });
            }
        }
        Ok(probe)
    }

    /// The value of each class's denominator, up to a factor that is the same at every point.
    fn denominators_at(&self, point: &[u32], draw: &mut Draw) -> Result<Vec<u32>> {
        if self.classes.iter().all(|class| class.denominator != Known::Nothing) {
            let guess = (self.evaluate)(point, draw)?.pop().and_then(|mut group| group.pop()).unwrap_or(1);
            return Ok(self
                .classes
                .iter()
                .map(|class| if class.denominator == Known::One { 1 } else { guess })
                .collect());
        }
        // On the line from the base to the point, a denominator q is found up to a factor, which cancels
        // in q(point)/q(base).
        let field = draw.field();
        let step: Vec<u32> = point.iter().zip(&self.base).map(|(&to, &from)| field.sub(to, from)).collect();
        let samples = line::Samples::take(draw, |z, draw| {
            let mut values = (self.evaluate)(&point_on_line(field, &self.base, &step, z), draw)?;
            Ok(self.classes.iter().map(|class| std::mem::take(&mut values[class.first_group])).collect())
        })?;
        let ratio = |q: &ModPoly| Ok(field.mul(q.value(1), field.invert(q.value(0))?));
        samples.denominators.iter().map(|found| ratio(&found.monic)).collect()
    }

    /// The values of all functions times their denominators.
    fn numerators_at(&self, point: &[u32], draw: &mut Draw, denominators: &[Sparse]) -> Result<Vec<u32>> {
        let mut values = (self.evaluate)(point, draw)?;
        values.truncate(self.groups.len());
        if !values.iter().map(Vec::len).eq(self.groups.iter().map(|group| group.size)) {
            return Err(Error::Unlucky);
        }
        let mut powers = Powers::new(draw.field(), point);
        let scales: Vec<u32> = denominators.iter().map(|denominator| powers.value(denominator)).collect();
        for (values, group) in values.iter_mut().zip(&self.groups) {
            kernel::scale(draw.field(), values, scales[group.class]);
        }
        Ok(values.concat())
    }
}
