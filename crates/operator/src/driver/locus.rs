//! From the fibres over points to fractions in the parameters, some of which may have given values.

use std::fmt::Display;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Fraction, Interpolator, ModPoly, Values, is_stored, on_line, point_on_line};
use manin_algebra::{self as algebra, Context, Draw, Polynomial, PrimeField, Rational};

use super::{Engine, describe, free_parameters};
use crate::{Error, Result};

/// A function of the fibre.
type Function<'a, E> = &'a (dyn Fn(&<E as Engine>::Fibre) -> algebra::Result<Values> + Sync);

/// The points of the space of parameters at which some parameters have given values.
#[derive(Debug)]
pub struct Locus<'a, E> {
    context: &'a Context,
    engine: E,
    values: &'a [Option<Rational>],
    free: Vec<usize>,
}

impl<'a, E: Engine> Locus<'a, E> {
    /// The locus with a value, or none, for each parameter.
    pub fn new(context: &'a Context, engine: E, values: &'a [Option<Rational>]) -> Self {
        Self { context, engine, values, free: free_parameters(values) }
    }

    /// The groups of functions that `evaluate` computes on a fibre, each in lowest terms.
    ///
    /// # Errors
    /// [`Error::Pole`] if one has a pole all along the locus; a limit or a cancellation.
    pub fn fractions(
        &self,
        stage: &'static str,
        question: &dyn Display,
        evaluate: impl Fn(&E::Fibre) -> algebra::Result<Values> + Sync,
    ) -> Result<Vec<Fraction<Polynomial>>> {
        let is_whole = self.free.len() == self.values.len();
        let at_random_point = |draw: &mut Draw| {
            self.value(&self.engine.modulo(draw.field())?, &draw.point(self.free.len()), draw, &evaluate).map(drop)
        };
        if !is_whole && !self.context.succeeds(at_random_point)? {
            return Err(Error::Pole);
        }

        let guesses = is_whole && self.free.len() > 1;
        let interpolator = if guesses { Interpolator::with_guess } else { Interpolator::new }(self.free.len());
        let with_guess = |fibre: &E::Fibre| {
            let mut values = evaluate(fibre)?;
            if guesses {
                values.push(vec![self.engine.likely_denominator(fibre)?]);
            }
            Ok(values)
        };
        let question = format_args!("{question} at {}", describe(self.values));
        let lifted = interpolator.lift(self.context, stage, &question, |draw| {
            let modular = self.engine.modulo(draw.field())?;
            interpolator.image(draw, |coordinates, draw| self.value(&modular, coordinates, draw, &with_guess))
        })?;
        let fractions = lifted.into_fractions(self.free.len())?;
        if is_whole {
            return Ok(fractions);
        }
        Ok(fractions.iter().map(|fraction| fraction.map(|part| part.embed(self.values.len(), &self.free))).collect())
    }

    /// Whether the context's store has an image of a question for [`Locus::fractions`].
    ///
    /// # Errors
    /// Those of the store.
    pub fn is_stored(&self, stage: &str, question: &dyn Display) -> algebra::Result<bool> {
        is_stored(self.context, stage, &format_args!("{question} at {}", describe(self.values)))
    }

    /// Whether the engine's connection and row have values on the locus, with no limit to be taken.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn is_regular(&self) -> algebra::Result<bool> {
        self.context.succeeds(|draw| {
            let point = self.point(draw.field(), &draw.point(self.free.len()))?;
            self.engine.connection(&self.engine.fibre(&self.engine.modulo(draw.field())?, &point)?).map(drop)
        })
    }

    /// The point whose free parameters are at `coordinates`.
    fn point(&self, field: PrimeField, coordinates: &[u32]) -> algebra::Result<Vec<u32>> {
        let mut coordinates = coordinates.iter().copied();
        let coordinate = |value: &Option<Rational>| match value {
            Some(value) => field.rational(value),
            None => coordinates.next(),
        };
        self.values.iter().map(coordinate).collect::<Option<_>>().ok_or(Unlucky)
    }

    fn value(
        &self,
        modular: &E::Modular,
        coordinates: &[u32],
        draw: &mut Draw,
        evaluate: Function<E>,
    ) -> algebra::Result<Values> {
        self.context.check()?;
        let point = self.point(draw.field(), coordinates)?;
        match self.engine.fibre(modular, &point).and_then(|fibre| evaluate(&fibre)) {
            // The engine can fail at a given point where the answer is regular.
            Err(Unlucky) if self.free.len() < point.len() => self.limit(modular, &point, draw, evaluate),
            outcome => outcome,
        }
    }

    /// The values at a point, as limits along a random line through it.
    fn limit(
        &self,
        modular: &E::Modular,
        point: &[u32],
        draw: &mut Draw,
        evaluate: Function<E>,
    ) -> algebra::Result<Values> {
        let field = draw.field();
        let along_line = |start: &[u32], draw: &mut Draw| {
            let step = draw.point(start.len());
            on_line(draw, |z, _| evaluate(&self.engine.fibre(modular, &point_on_line(field, start, &step, z))?))
        };
        let special = along_line(point, draw)?;
        let generic = along_line(&draw.point(point.len()), draw)?;
        let at_start = |(special, generic): (Fraction<ModPoly>, Fraction<ModPoly>)| {
            // A denominator that is shorter than the generic one has lost a factor: 0/0 is a pole too.
            if special.denominator.degree() != generic.denominator.degree() {
                return Err(Unlucky);
            }
            let scale = field.invert(special.denominator.value(0))?;
            Ok(special.numerators.iter().map(|numerator| field.mul(numerator.value(0), scale)).collect())
        };
        special.into_iter().zip(generic).map(at_start).collect()
    }
}
