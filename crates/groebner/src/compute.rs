//! The route from generators to a basis: which engine runs in which order, modulo which primes.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use manin_algebra::internal::Rng;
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
    /// The trace of the first run, and the attempt of the driver in which it was learnt.
    learnt: Mutex<Option<Arc<(Skeleton, Trace, usize)>>>,
}

impl<'a> Computation<'a> {
    pub(crate) fn new(ideal: &'a Ideal, has_cofactors: bool) -> Result<Self> {
        let is_direct = ideal.order.is_graded() || has_cofactors || ideal.series.is_some();
        let graded = MonomialOrder::grevlex(ideal.order.variables()).with_weights(ideal.order.weights())?;
        let (generators, integers) =
            Generators::exact(if is_direct { &ideal.order } else { &graded }, &ideal.generators, has_cofactors)?;
        let components = 1 + if has_cofactors { ideal.generators.len() } else { 0 };
        Ok(Self { ideal, components, generators, integers, learnt: Mutex::default() })
    }

    /// The basis over a prime field.
    pub(crate) fn modulo(&self, field: PrimeField) -> Result<Basis> {
        self.ideal.context.stage("groebner basis");
        let mut rng = self.ideal.context.rng();
        let first = self.first_run(field, self.mode(&mut rng))?.ok_or(Error::HilbertSeries)?;
        Ok(self.in_final_order(first.0, &mut rng)?)
    }

    /// The components of each element over Q.
    pub(crate) fn lifted(&self) -> Result<Vec<Vec<Polynomial>>> {
        let context = &self.ideal.context;
        context.stage("groebner basis");
        // The trace is learnt before the images start, so that all threads help to learn it.
        if self.ideal.algorithm != Algorithm::Buchberger {
            let mut attempts = context.draws().take(3).map(|draw| self.learn(&draw));
            attempts.find_map(|outcome| outcome.transpose()).ok_or(Error::HilbertSeries)??;
        }
        Ok(lift(context, "groebner basis", self, |draw| self.image(draw))?
            .into_polynomials(self.ideal.order.variables()))
    }

    fn image(&self, draw: &mut Draw) -> algebra::Result<Image> {
        let (field, mut rng) = (draw.field(), self.ideal.context.rng());
        let learnt = self.learnt.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let basis = match learnt.as_deref().filter(|_| !draw.is_independent()) {
            None => self.first_run(field, self.mode(&mut rng))?.map(|(basis, _)| basis),
            Some((.., attempt)) if *attempt < draw.attempt() => self.learn(draw)?,
            Some((skeleton, trace, _)) => match trace.replay(&self.ideal.context, field, self.residues(field)) {
                Ok(coefficients) if self.is_final(skeleton) => return Ok(self.image_of(skeleton, &coefficients)),
                Ok(coefficients) => Some(Basis { field, skeleton: skeleton.clone(), coefficients }),
                // Either prime may be the bad one. If it is this one, the next image learns again.
                Err(algebra::Error::Unlucky) => self.learn(draw)?,
                Err(error) => return Err(error),
            },
        };
        let basis = self.in_final_order(basis.ok_or(algebra::Error::Unlucky)?, &mut rng)?;
        Ok(self.image_of(&basis.skeleton, &basis.coefficients))
    }

    fn learn(&self, draw: &Draw) -> algebra::Result<Option<Basis>> {
        let Some((basis, trace)) = self.first_run(draw.field(), Mode::Learn)? else { return Ok(None) };
        *self.learnt.lock().unwrap_or_else(PoisonError::into_inner) =
            Some(Arc::new((basis.skeleton.clone(), trace, draw.attempt())));
        Ok(Some(basis))
    }

    /// Random combinations would make cofactors differ from prime to prime.
    fn mode(&self, rng: &mut Rng) -> Mode {
        if self.ideal.algorithm == Algorithm::F4 && self.components == 1 {
            Mode::Random(Rng::new(rng.bits()))
        } else {
            Mode::Exact
        }
    }

    fn residues(&self, field: PrimeField) -> Vec<u32> {
        self.integers.iter().map(|n| field.integer(n)).collect()
    }

    /// The basis in the order of the generators, or `None` if it has not the promised Hilbert series.
    fn first_run(&self, field: PrimeField, mode: Mode) -> algebra::Result<Option<(Basis, Trace)>> {
        self.run(field, (&self.generators, self.residues(field)), self.ideal.series.as_ref(), mode)
    }

    fn run(
        &self,
        field: PrimeField,
        input: (&Generators, Vec<u32>),
        series: Option<&HilbertSeries>,
        mode: Mode,
    ) -> algebra::Result<Option<(Basis, Trace)>> {
        Ok(match self.ideal.algorithm {
            Algorithm::Buchberger => {
                Some((buchberger(&self.ideal.context, field, input.0, input.1)?, Trace::default()))
            }
            _ => f4(&self.ideal.context, field, input, series, mode)?,
        })
    }

    fn is_final(&self, skeleton: &Skeleton) -> bool {
        skeleton.order == self.ideal.order
    }

    fn in_final_order(&self, basis: Basis, rng: &mut Rng) -> algebra::Result<Basis> {
        if self.is_final(&basis.skeleton) {
            return Ok(basis);
        }
        convert(&self.ideal.context, &basis, &self.ideal.order, &mut |generators, coefficients, series| {
            Ok(self
                .run(basis.field, (generators, coefficients), Some(series), self.mode(rng))?
                .ok_or(algebra::Error::Unlucky)?
                .0)
        })
    }

    /// Calls `visit` with the terms of each component of each element.
    fn for_each_component(
        &self,
        skeleton: &Skeleton,
        coefficients: &[u32],
        mut visit: impl FnMut(usize, &[(&[u32], u32)]),
    ) {
        for &element in &skeleton.elements {
            let mut terms = terms(skeleton, coefficients, element).map(|(id, c)| (skeleton.monomial(id), c)).peekable();
            for component in 0..self.components {
                let own = std::iter::from_fn(|| terms.next_if(|term| term.0.1 == component))
                    .map(|(monomial, c)| (monomial.0, c));
                visit(component, &own.collect::<Vec<_>>());
            }
        }
    }

    fn image_of(&self, skeleton: &Skeleton, coefficients: &[u32]) -> Image {
        let mut image = Image::new(Vec::new());
        self.for_each_component(skeleton, coefficients, |component, terms| {
            if component == 0 {
                image.start_group();
            }
            image.push_sparse(terms.iter().map(|term| term.0), terms.iter().map(|term| term.1));
        });
        image
    }

    /// The components of each element of a basis over a prime field.
    pub(crate) fn components(&self, basis: &Basis) -> Vec<Vec<Polynomial>> {
        let mut all = Vec::new();
        self.for_each_component(&basis.skeleton, &basis.coefficients, |_, terms| {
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
