//! The route from generators to a basis: which engine runs in which order, modulo which primes.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use manin_algebra::{self as algebra, BigInt, Draw, Image, MonomialOrder, Polynomial, PrimeField, lift};

use crate::f4::{Mode, Trace, f4};
use crate::field::from_residues;
use crate::modular::skeleton::terms;
use crate::modular::{Basis, Element, Generators, Skeleton, buchberger, convert};
use crate::{Algorithm, Error, HilbertSeries, Ideal, Result};

pub(crate) struct Computation<'a> {
    ideal: &'a Ideal,
    /// The number of polynomials in an element: itself, and its cofactors if they are wanted.
    components: usize,
    /// Only the elements without so many first variables are wanted, and those variables are left out.
    dropped: usize,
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
    pub(crate) fn new(ideal: &'a Ideal, has_cofactors: bool) -> algebra::Result<Self> {
        let is_direct = ideal.order.is_graded() || has_cofactors || ideal.series.is_some();
        let graded = MonomialOrder::grevlex(ideal.order.variables()).with_weights(ideal.order.weights())?;
        let (generators, integers) =
            Generators::exact(if is_direct { &ideal.order } else { &graded }, &ideal.generators, has_cofactors)?;
        let components = 1 + if has_cofactors { ideal.generators.len() } else { 0 };
        Ok(Self { ideal, components, dropped: 0, generators, integers, learnt: Default::default() })
    }

    /// Only the elements in which none of the first variables occurs. The order eliminates those.
    pub(crate) fn dropping(self, dropped: usize) -> Self {
        Self { dropped, ..self }
    }

    /// The generator and the monomial of each coefficient that [`Computation::basis_with`] takes.
    pub(crate) fn input_terms(&self) -> impl Iterator<Item = (usize, &[u32], usize)> {
        let Generators { skeleton, spans } = &self.generators;
        let term = move |index: usize, id: u32| (index, skeleton.exponents(id), skeleton.monomial(id).1);
        spans
            .iter()
            .enumerate()
            .flat_map(move |(index, &span)| skeleton.monomials(span).iter().map(move |&id| term(index, id)))
    }

    fn residues(&self, field: PrimeField) -> Vec<u32> {
        self.integers.iter().map(|n| field.integer(n)).collect()
    }

    /// The basis over a prime field.
    pub(crate) fn modulo(&self, field: PrimeField) -> Result<Basis> {
        self.ideal.context.stage("groebner basis");
        self.route(self.residues(field), |_, problem| self.afresh(field, problem))?.ok_or(Error::HilbertSeries)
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
        Ok(lift(context, "groebner basis", self, image)?.into_polynomials(self.ideal.order.variables() - self.dropped))
    }

    /// The basis in the ideal's order, or `None` if it has not the promised Hilbert series. `engine`
    /// does the first run, and perhaps a second.
    fn route(
        &self,
        residues: Vec<u32>,
        engine: impl Fn(usize, Problem) -> algebra::Result<Option<Basis>>,
    ) -> algebra::Result<Option<Basis>> {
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
        self.route(self.residues(field), |run, problem| {
            if is_alone { self.afresh(field, problem) } else { self.traced(run, draw, problem) }
        })
    }

    /// The basis for other coefficients. All but the first such run replay its trace.
    pub(crate) fn basis_with(&self, draw: &Draw, residues: Vec<u32>) -> algebra::Result<Basis> {
        let is_traced = self.ideal.algorithm != Algorithm::Buchberger;
        let engine = |run, problem: Problem| {
            if is_traced { self.traced(run, draw, problem) } else { self.afresh(draw.field(), problem) }
        };
        self.route(residues, engine)?.ok_or(algebra::Error::Unlucky)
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
    pub(crate) fn for_each_component(&self, basis: &Basis, mut visit: impl FnMut(usize, &[(&[u32], u32)])) {
        let Basis { skeleton, coefficients, .. } = basis;
        let is_kept =
            |element: &&Element| skeleton.exponents(element.lead)[..self.dropped].iter().all(|&power| power == 0);
        for &element in skeleton.elements.iter().filter(is_kept) {
            let mut terms = terms(skeleton, coefficients, element).map(|(id, c)| (skeleton.monomial(id), c)).peekable();
            for component in 0..self.components {
                let own = std::iter::from_fn(|| terms.next_if(|&((_, own), _)| own == component))
                    .map(|((exponents, _), c)| (&exponents[self.dropped..], c));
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
            all.push(from_residues(self.ideal.order.variables() - self.dropped, terms.iter().copied()));
        });
        all.chunks(self.components).map(<[Polynomial]>::to_vec).collect()
    }
}

/// The question, for a store of images.
impl fmt::Display for Computation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ideal { order, algorithm, generators, series, .. } = self.ideal;
        write!(out, "{order}, {algorithm:?}, {} components", self.components)?;
        if self.dropped > 0 {
            write!(out, ", without {} variables", self.dropped)?;
        }
        series.iter().flat_map(HilbertSeries::numerator).try_for_each(|(degree, c)| write!(out, ", {c} z^{degree}"))?;
        generators.iter().try_for_each(|generator| write!(out, ", {generator}"))
    }
}
