//! From the fibres over points to fractions in the parameters, some of which may have given values.

use std::fmt::Display;

use manin_algebra::internal::{Interpolator, Quotients, Values, on_line};
use manin_algebra::{self as algebra, Context, Draw, Polynomial, Rational};

use super::Family;
use crate::modular::{Fibres, Plan, Sector};
use crate::{Error, Fibration, Pole, Result};

use algebra::Error::Unlucky;

/// What fails at so many random primes and points fails for a reason.
const TRIALS: usize = 3;

/// Whether an attempt is lucky for one of a few draws.
pub(super) fn succeeds(context: &Context, attempt: impl Fn(&mut Draw) -> algebra::Result<()>) -> algebra::Result<bool> {
    let outcome =
        context.draws().take(TRIALS).map(|mut draw| attempt(&mut draw)).find(|outcome| *outcome != Err(Unlucky));
    Ok(outcome.transpose()?.is_some())
}

/// A polynomial in the `free` parameters, as one in all of them.
pub(crate) fn embed(count: usize, free: &[usize], polynomial: &Polynomial) -> Polynomial {
    polynomial.select(&(0..count).map(|i| free.iter().position(|&j| j == i).unwrap_or(usize::MAX)).collect::<Vec<_>>())
}

/// The cause of a pole of an answer about a plan, where parameters have these values.
pub(super) fn pole(plan: &Plan, values: &[Option<Rational>], otherwise: Pole) -> Error {
    let cause = specialize(plan.fibration, values).and_then(|_| plan.request.clone().defined_at(values));
    cause.err().unwrap_or(Error::Pole(otherwise))
}

/// det A₀, which vanishes on the singular fibres.
pub(super) fn determinant(sectors: &[Sector]) -> algebra::Result<u32> {
    sectors
        .iter()
        .try_fold(1, |product, sector| Ok(sector.lattice[0].field().mul(product, sector.lattice[0].determinant()?)))
}

/// The values of the parameters, for a store of images.
pub fn describe(values: &[Option<Rational>]) -> String {
    values.iter().map(|value| value.as_ref().map_or("*".into(), Rational::to_string) + " ").collect()
}

/// The family with values put for some parameters, with its own basis.
///
/// # Errors
/// [`Error::Pole`] if that is not a family of smooth tame fibres of the same degree.
pub fn specialize(fibration: &Fibration, values: &[Option<Rational>]) -> Result<Fibration> {
    let f = fibration.f.at(values).map_err(|error| {
        if error == algebra::Error::DivisionByZero { Error::Pole(Pole::Coefficient) } else { error.into() }
    })?;
    let degenerate = Error::Pole(if fibration.is_projective() { Pole::SingularFibre } else { Pole::NotTame });
    if f.numerator.degree(fibration.order()) != Some(fibration.degree()) {
        return Err(degenerate);
    }
    match fibration.with_polynomial(f).and_then(Family::checked) {
        Ok(family) => Ok(family.fibration),
        Err(Error::AlwaysSingular) => Err(Error::Pole(Pole::SingularFibre)),
        Err(Error::NotTame { .. } | Error::UnusedVariable(_)) => Err(degenerate),
        Err(error) => Err(error),
    }
}

/// The points of the space of parameters at which some parameters have given values.
#[derive(Debug)]
pub struct Locus<'a> {
    plan: &'a Plan<'a>,
    values: Vec<Option<Rational>>,
}

impl<'a> Locus<'a> {
    /// The locus with these values. Parameters past their end are free.
    pub fn new(plan: &'a Plan<'a>, values: &[Option<Rational>]) -> Self {
        let mut values = values.to_vec();
        values.resize(plan.fibration.parameters().len(), None);
        Self { plan, values }
    }

    /// The functions that `evaluate` computes on a fibre, in lowest terms: for each group the
    /// denominator, and then the numerators.
    pub fn fractions(
        &self,
        stage: &'static str,
        question: &dyn Display,
        evaluate: impl Fn(&[Sector]) -> algebra::Result<Values> + Sync,
    ) -> Result<Vec<Vec<Polynomial>>> {
        let free: Vec<usize> = (0..self.values.len()).filter(|&i| self.values[i].is_none()).collect();
        self.check_poles(|draw| {
            self.value(&self.plan.modulo(draw.field())?, &free, &draw.point(free.len()), draw, &evaluate).map(drop)
        })?;
        // The denominator is usually the discriminant.
        let guesses = free.len() > 1 && free.len() == self.values.len();
        let interpolator = if guesses { Interpolator::with_guess(free.len()) } else { Interpolator::new(free.len()) };
        let with_guess = |sectors: &[Sector]| {
            let mut values = evaluate(sectors)?;
            values.extend(guesses.then(|| determinant(sectors)).transpose()?.map(|guess| vec![guess]));
            Ok(values)
        };
        let lifted = interpolator.lift(
            self.context(),
            stage,
            &format_args!("{question} at {}", describe(&self.values)),
            |draw| {
                let fibres = self.plan.modulo(draw.field())?;
                interpolator.image(draw, |point, draw| self.value(&fibres, &free, point, draw, &with_guess))
            },
        )?;
        let groups = lifted.without_denominators().into_polynomials(free.len());
        Ok(groups
            .iter()
            .map(|group| group.iter().map(|polynomial| embed(self.values.len(), &free, polynomial)).collect())
            .collect())
    }

    fn context(&self) -> &Context {
        self.plan.fibration.context()
    }

    /// Names the cause if the answer has a pole all along the locus.
    fn check_poles(&self, attempt: impl Fn(&mut Draw) -> algebra::Result<()>) -> Result<()> {
        if self.values.iter().all(Option::is_none) || succeeds(self.context(), attempt)? {
            return Ok(());
        }
        Err(pole(self.plan, &self.values, Pole::Basis))
    }

    /// The values where the `free` parameters are at `coordinates` and the others have their own values.
    fn value(
        &self,
        fibres: &Fibres,
        free: &[usize],
        coordinates: &[u32],
        draw: &mut Draw,
        evaluate: &impl Fn(&[Sector]) -> algebra::Result<Values>,
    ) -> algebra::Result<Values> {
        self.context().check()?;
        let field = draw.field();
        let fixed = self.values.iter().map(|value| value.as_ref().map_or(Some(0), |value| field.rational(value)));
        let mut point: Vec<u32> = fixed.collect::<Option<_>>().ok_or(Unlucky)?;
        free.iter().zip(coordinates).for_each(|(&index, &x)| point[index] = x);
        match fibres.at(&point).and_then(|sectors| evaluate(&sectors)) {
            Err(Unlucky) if free.len() < point.len() => {}
            outcome => return outcome,
        }
        // The method can fail at a given point where the answer is regular. Approach it along a line.
        let mut line_through = |start: Option<&[u32]>| {
            let (start, step) =
                (start.map_or_else(|| draw.point(point.len()), <[u32]>::to_vec), draw.point(point.len()));
            on_line(draw, |z, _| {
                evaluate(
                    &fibres.at(&start
                        .iter()
                        .zip(&step)
                        .map(|(&x, &dx)| field.mul_add(z, dx, x))
                        .collect::<Vec<_>>())?,
                )
            })
        };
        let limit = |(special, generic): (Quotients, Quotients)| {
            // A denominator that is shorter than the generic one has lost a factor: 0/0 is a pole too.
            let is_whole = special.denominator.len() == generic.denominator.len();
            let scale = field.invert(if is_whole { special.denominator[0] } else { 0 })?;
            Ok(special
                .numerators
                .iter()
                .map(|numerator| field.mul(numerator.first().copied().unwrap_or(0), scale))
                .collect())
        };
        line_through(Some(&point))?.into_iter().zip(line_through(None)?).map(limit).collect()
    }
}
