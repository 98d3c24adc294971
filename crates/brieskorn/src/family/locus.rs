//! From the fibres over points to fractions in the parameters, some of which may have given values.

use std::fmt::Display;
use std::sync::OnceLock;

use manin_algebra::internal::{Interpolator, Quotients, Sparse, Values, on_line, univariate};
use manin_algebra::{self as algebra, Context, Draw, Polynomial, Rational, lift};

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
        let free = self.free(None);
        self.check_poles(|draw| {
            self.value(&self.plan.modulo(draw.field())?, &free, &draw.point(free.len()), draw, &evaluate).map(drop)
        })?;
        let interpolator = Interpolator::new(free.len());
        let lifted = lift(self.context(), stage, &format_args!("{question} at {}", describe(&self.values)), |draw| {
            let fibres = self.plan.modulo(draw.field())?;
            interpolator.image(draw, |point, draw| self.value(&fibres, &free, point, draw, &evaluate))
        })?;
        let groups = lifted.without_denominators().into_polynomials(free.len());
        Ok(groups.iter().map(|group| group.iter().map(|polynomial| self.embed(&free, polynomial)).collect()).collect())
    }

    /// Polynomials that `solve` computes from the functions of `evaluate` on a line in one direction.
    /// The first is monic on each line; the result has no common factor, and a positive first polynomial.
    pub(super) fn along(
        &self,
        direction: usize,
        stage: &'static str,
        question: &dyn Display,
        evaluate: impl Fn(&[Sector]) -> algebra::Result<Values> + Sync,
        solve: impl Fn(&mut Draw, Vec<Quotients>) -> algebra::Result<Vec<Vec<u32>>> + Sync,
    ) -> Result<Vec<Polynomial>> {
        let others = self.free(Some(direction));
        let free = [&[direction][..], &others].concat();
        let on_line_through = |fibres: &Fibres, point: &[u32], draw: &mut Draw| {
            let line =
                on_line(draw, |z, draw| self.value(fibres, &free, &[&[z][..], point].concat(), draw, &evaluate))?;
            let (field, polynomials) = (draw.field(), solve(draw, line)?);
            let Some(value) = &self.values[direction] else { return Ok(polynomials) };
            let value = field.rational(value).ok_or(Unlucky)?;
            let scale = field.invert(univariate::value(field, &polynomials[0], value))?;
            Ok(polynomials.iter().map(|p| vec![field.mul(univariate::value(field, p, value), scale)]).collect())
        };
        self.check_poles(|draw| {
            on_line_through(&self.plan.modulo(draw.field())?, &draw.point(others.len()), draw).map(drop)
        })?;

        // The coefficients on each line are functions of the other parameters.
        let interpolator = Interpolator::new(others.len());
        let lifted = lift(self.context(), stage, &format_args!("{question} at {}", describe(&self.values)), |draw| {
            let (fibres, lengths) = (self.plan.modulo(draw.field())?, OnceLock::new());
            let groups = interpolator.fractions(draw, |point, draw| {
                let polynomials = on_line_through(&fibres, point, draw)?;
                let own: Vec<u32> = polynomials.iter().map(|polynomial| polynomial.len() as u32).collect();
                let coefficients = polynomials.iter().flat_map(|polynomial| polynomial.iter().rev().copied()).collect();
                if *lengths.get_or_init(|| own.clone()) == own { Ok(vec![coefficients]) } else { Err(Unlucky) }
            })?;
            let mut coefficients = groups.into_iter().flatten().skip(1);
            let polynomial = |&length: &u32| {
                let powers = (0..length).rev().zip(coefficients.by_ref());
                Sparse(
                    powers
                        .flat_map(|(k, Sparse(terms))| {
                            terms.into_iter().map(move |(m, c)| ([&[k][..], &m].concat(), c))
                        })
                        .collect(),
                )
            };
            Ok(Sparse::image(Vec::new(), vec![lengths.get().into_iter().flatten().map(polynomial).collect()]))
        })?;
        let group = lifted.without_denominators().into_polynomials(free.len()).swap_remove(0);
        let group: Vec<Polynomial> = group.iter().map(|polynomial| self.embed(&free, polynomial)).collect();
        let is_negative = group[0].leading_coefficient() < Rational::default();
        Ok(if is_negative { group.iter().map(|polynomial| -polynomial).collect() } else { group })
    }

    fn context(&self) -> &Context {
        self.plan.fibration.context()
    }

    /// The parameters without a value, but for one.
    fn free(&self, except: Option<usize>) -> Vec<usize> {
        (0..self.values.len()).filter(|&i| self.values[i].is_none() && Some(i) != except).collect()
    }

    /// A polynomial in the `free` parameters, as one in all of them.
    fn embed(&self, free: &[usize], polynomial: &Polynomial) -> Polynomial {
        polynomial.select(
            &(0..self.values.len())
                .map(|i| free.iter().position(|&j| j == i).unwrap_or(usize::MAX))
                .collect::<Vec<_>>(),
        )
    }

    /// Names the cause if the answer has a pole all along the locus.
    fn check_poles(&self, attempt: impl Fn(&mut Draw) -> algebra::Result<()>) -> Result<()> {
        if self.values.iter().all(Option::is_none) || succeeds(self.context(), attempt)? {
            return Ok(());
        }
        specialize(self.plan.fibration, &self.values)?;
        self.plan.request.clone().defined_at(&self.values)?;
        Err(Error::Pole(Pole::Basis))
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
