//! The route from generators to a basis: which engine runs in which order, modulo which primes.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use manin_algebra::{self as algebra, BigInt, Draw, Image, MonomialOrder, Polynomial, PrimeField, lift};

use crate::f4::{Mode, Trace, f4};
use crate::field::from_residues;
use crate::modular::skeleton::terms;
use crate::modular::{Basis, Generators, Skeleton, buchberger, convert};
use crate::{Algorithm, Error, HilbertSeries, Ideal, Result};

pub(crate) struct Computation<'a> {
    ideal: &'a Ideal,
    /// The number of polynomials in an element: itself, and its cofactors if they are wanted.
    components: usize,
    /// The generators in the order of the first run, and their coefficients.
    generators: Generators,
    integers: Vec<BigInt>,
    /// What has been learnt for the first run, and for the run that converts the order.
    learnt: [Mutex<Option<Arc<Learnt>>>; 2],
}

struct Learnt {
    generators: Skeleton,
    basis: Skeleton,
    trace: Trace,
    /// The attempt of the driver in which it was learnt.
    attempt: usize,
}

/// Generators with their coefficients, and the Hilbert series if it is known.
type Problem<'a> = (&'a Generators, Vec<u32>, Option<&'a HilbertSeries>);

impl<'a> Computation<'a> {
    pub(crate) fn new(ideal: &'a Ideal, has_cofactors: bool) -> Result<Self> {
        let is_direct = ideal.order.is_graded() || has_cofactors || ideal.series.is_some();
        let graded = MonomialOrder::grevlex(ideal.order.variables()).with_weights(ideal.order.weights())?;
        let (generators, integers) =
            Generators::exact(if is_direct { &ideal.order } else { &graded }, &ideal.generators, has_cofactors)?;
        let components = 1 + if has_cofactors { ideal.generators.len() } else { 0 };
        Ok(Self { ideal, components, generators, integers, learnt: Default::default() })
    }

    /// The basis over a prime field.
    pub(crate) fn modulo(&self, field: PrimeField) -> Result<Basis> {
        self.ideal.context.stage("groebner basis");
        self.route(field, |_, problem| self.afresh(field, problem))?.ok_or(Error::HilbertSeries)
    }

    /// The components of each element over Q.
    pub(crate) fn lifted(&self) -> Result<Vec<Vec<Polynomial>>> {
        let context = &self.ideal.context;
        context.stage("groebner basis");
        // The traces are learnt before the images start, so that all threads help to learn them.
        if self.ideal.algorithm != Algorithm::Buchberger {
            context
                .draws()
                .take(3)
                .find_map(|draw| self.basis_for(&draw).transpose())
                .ok_or(Error::HilbertSeries)??;
        }
        let image = |draw: &mut Draw| Ok(self.image_of(&self.basis_for(draw)?.ok_or(algebra::Error::Unlucky)?));
        Ok(lift(context, "groebner basis", self, image)?.into_polynomials(self.ideal.order.variables()))
    }

    /// The basis in the ideal's order, or `None` if it has not the promised Hilbert series. `engine`
    /// does the first run, and perhaps a second.
    fn route(
        &self,
        field: PrimeField,
        engine: impl Fn(usize, Problem) -> algebra::Result<Option<Basis>>,
    ) -> algebra::Result<Option<Basis>> {
        let residues = self.integers.iter().map(|n| field.integer(n)).collect();
        match engine(0, (&self.generators, residues, self.ideal.series.as_ref()))? {
            Some(basis) if basis.skeleton.order != self.ideal.order => {
                let second = |generators: &_, coefficients, series: &_| {
                    engine(1, (generators, coefficients, Some(series)))?.ok_or(algebra::Error::Unlucky)
                };
                convert(&self.ideal.context, &basis, &self.ideal.order, second).map(Some)
            }
            outcome => Ok(outcome),
        }
    }

    fn basis_for(&self, draw: &Draw) -> algebra::Result<Option<Basis>> {
        let field = draw.field();
        let is_alone = draw.is_independent() || self.ideal.algorithm == Algorithm::Buchberger;
        self.route(
            field,
            |run, problem| if is_alone { self.afresh(field, problem) } else { self.traced(run, draw, problem) },
        )
    }

    /// A run that uses no trace.
    fn afresh(&self, field: PrimeField, (generators, coefficients, series): Problem) -> algebra::Result<Option<Basis>> {
        let context = &self.ideal.context;
        let mode = match self.ideal.algorithm {
            Algorithm::Buchberger => return buchberger(context, field, generators, coefficients).map(Some),
            // Random combinations would make cofactors differ from prime to prime.
            Algorithm::F4 if self.components == 1 => Mode::Random(context.rng()),
            _ => Mode::Exact,
        };
        Ok(f4(context, field, (generators, coefficients), series, mode)?.map(|(basis, _)| basis))
    }

    /// A run that replays its trace, or learns one.
    fn traced(
        &self,
        run: usize,
        draw: &Draw,
        (generators, coefficients, series): Problem,
    ) -> algebra::Result<Option<Basis>> {
        let context = &self.ideal.context;
        let field = draw.field();
        let slot = || self.learnt[run].lock().unwrap_or_else(PoisonError::into_inner);
        let learnt = slot().clone().filter(|learnt| {
            learnt.attempt == draw.attempt() && learnt.generators.has_supports_of(&generators.skeleton)
        });
        if let Some(learnt) = learnt {
            match learnt.trace.replay(context, field, coefficients.clone()) {
                // Either prime may be the bad one. If it is this one, the next image learns again.
                Err(algebra::Error::Unlucky) => {}
                outcome => return Ok(Some(Basis { field, skeleton: learnt.basis.clone(), coefficients: outcome? })),
            }
        }
        let Some((basis, trace)) = f4(context, field, (generators, coefficients), series, Mode::Learn)? else {
            return Ok(None);
        };
        *slot() = Some(Arc::new(Learnt {
            generators: generators.skeleton.clone(),
            basis: basis.skeleton.clone(),
            trace,
            attempt: draw.attempt(),
        }));
        Ok(Some(basis))
    }

    /// Calls `visit` with the terms of each component of each element.
    fn for_each_component(&self, basis: &Basis, mut visit: impl FnMut(usize, &[(&[u32], u32)])) {
        let Basis { skeleton, coefficients, .. } = basis;
        for &element in &skeleton.elements {
            let mut terms = terms(skeleton, coefficients, element).map(|(id, c)| (skeleton.monomial(id), c)).peekable();
            for component in 0..self.components {
                let own = std::iter::from_fn(|| terms.next_if(|&((_, own), _)| own == component))
                    .map(|((exponents, _), c)| (exponents, c));
                visit(component, &own.collect::<Vec<_>>());
            }
        }
    }

    fn image_of(&self, basis: &Basis) -> Image {
        let mut image = Image::new(Vec::new());
        self.for_each_component(basis, |component, terms| {
            if component == 0 {
                image.start_group();
            }
            image.push_sparse(terms.iter().map(|&(exponents, _)| exponents), terms.iter().map(|&(_, c)| c));
        });
        image
    }

    /// The components of each element of a basis over a prime field.
    pub(crate) fn components(&self, basis: &Basis) -> Vec<Vec<Polynomial>> {
        let mut all = Vec::new();
        self.for_each_component(basis, |_, terms| {
            all.push(from_residues(self.ideal.order.variables(), terms.iter().copied()));
        });
        all.chunks(self.components).map(<[Polynomial]>::to_vec).collect()
    }
}

/// The question, for a store of images.
impl fmt::Display for Computation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ideal { order, algorithm, generators, series, .. } = self.ideal;
        write!(out, "{order}, {algorithm:?}, {} components", self.components)?;
        series.iter().flat_map(HilbertSeries::numerator).try_for_each(|(degree, c)| write!(out, ", {c} z^{degree}"))?;
        generators.iter().try_for_each(|generator| write!(out, ", {generator}"))
    }
}
