//! The one driver that lifts modular images to Q.

mod draw;
mod image;
mod reconstruct;

use std::fmt::Display;

use rayon::prelude::*;

pub use draw::Draw;
pub use draw::fixed_fields;
pub(crate) use draw::{Draws, fixed_fields_with_roots};
use image::Shape;
pub use image::{Image, ImageStore, Lifted};
use reconstruct::{Reconstruction, Round, Stop};

use crate::arrange::Arrange;
use crate::{Context, Error, PrimeField, Result};

/// The number of failures in a row, of one kind, after which a question is given up.
const PATIENCE: usize = 12;

/// Finds over Q the answer that `image` computes modulo primes.
///
/// Images are computed in parallel, in growing batches. Those whose shape is in the minority are set
/// aside. Fractions are returned only after they agree with the images of two fresh primes, which come
/// from neither the seed nor a store. An answer that is all label is returned when two images agree, one
/// of them fresh, and no other shape has as many.
///
/// `stage` is reported to the context's observer. `question` tells this question from every other
/// of that stage, and is formatted only if the context has an [`ImageStore`].
///
/// # Errors
/// Any error of `image` but [`Error::Unlucky`], which is passed on only if it persists;
/// [`Error::Cancelled`]; [`Error::Limit`] if the images outgrow the memory limit.
///
/// # Example
/// ```
/// use manin_algebra::{Context, Error, Image, lift};
///
/// let lifted = lift(&Context::new(), "example", &"(2/3)^50", |draw| {
///     let field = draw.field();
///     let ratio = field.mul(2, field.inverse(3).ok_or(Error::Unlucky)?);
///     let mut image = Image::new(vec![]);
///     image.push([field.pow(ratio, 50)]);
///     Ok(image)
/// })?;
/// assert_eq!(lifted.into_numbers()[0][0].to_string(), "1125899906842624/717897987691852588770249");
/// # Ok::<(), Error>(())
/// ```
pub fn lift(
    context: &Context,
    stage: &'static str,
    question: &dyn Display,
    image: impl Fn(&mut Draw) -> Result<Image> + Sync,
) -> Result<Lifted> {
    let question = context.store.as_ref().map_or_else(String::new, |_| key(stage, question));
    let mut driver = Driver { context, stage, question, image: &image, draws: context.draw_source(), attempt: 0 };
    while driver.attempt < PATIENCE {
        let (candidate, has_fresh_image) = driver.candidate()?;
        let is_all_label = candidate.groups.iter().all(|group| group.numerators.is_empty());
        if is_all_label && has_fresh_image || driver.confirms(&candidate)? {
            return Ok(candidate);
        }
        driver.attempt += 1;
    }
    Err(Error::Unlucky)
}

/// What a store knows a question by.
fn key(stage: &str, question: &dyn Display) -> String {
    format!("{stage}: {question}")
}

/// Whether the context's store has an image of a question.
pub fn is_stored(context: &Context, stage: &str, question: &dyn Display) -> Result<bool> {
    context.store.as_ref().map_or(Ok(false), |store| Ok(!store.load(&key(stage, question), &|_| false)?.is_empty()))
}

/// The words that `compute` gives, from the context's store if it has them. They are kept as the label of an image.
pub fn remembered<E: From<Error>>(
    context: &Context,
    stage: &str,
    question: &dyn Display,
    compute: impl FnOnce() -> std::result::Result<Vec<u32>, E>,
) -> std::result::Result<Vec<u32>, E> {
    /// The words belong to no prime.
    const NO_PRIME: u32 = 1;
    let Some(store) = &context.store else { return compute() };
    let key = key(stage, question);
    if let Some((_, image)) = store.load(&key, &|prime| prime != NO_PRIME)?.pop() {
        return Ok(image.shape.label);
    }
    let image = Image::new(compute()?);
    store.save(&key, NO_PRIME, &image)?;
    Ok(image.shape.label)
}

struct Driver<'a> {
    context: &'a Context,
    stage: &'static str,
    question: String,
    image: &'a (dyn Fn(&mut Draw) -> Result<Image> + Sync),
    draws: Draws,
    attempt: usize,
}

/// Where the prime of an image came from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Seed,
    /// The seed, among the primes that have many roots of unity.
    SeedWithRoots,
    Store,
    /// The operating system's randomness, in this run.
    Fresh,
}

struct Sample {
    field: PrimeField,
    image: Image,
    origin: Origin,
}

/// The images of one shape.
struct Class {
    shape: Shape,
    /// Each lacks its first `skipped` residues, which have been read.
    images: Vec<(PrimeField, Vec<u32>)>,
    skipped: usize,
    has_fresh_image: bool,
    reconstruction: Reconstruction,
}

impl Class {
    /// Shortens the images, once that saves an eighth of them.
    fn forget_what_is_read(&mut self) {
        let read = self.reconstruction.settled().saturating_sub(self.skipped);
        if self.images.first().is_some_and(|(_, residues)| 8 * read > residues.len()) {
            for (_, residues) in &mut self.images {
                *residues = residues.split_off(read);
            }
            self.skipped += read;
        }
    }
}

/// The images at hand, by shape, the commonest first.
#[derive(Default)]
struct Poll(Vec<Class>);

impl Poll {
    fn add(&mut self, samples: Vec<Sample>) {
        for Sample { field, image: Image { shape, residues }, origin } in samples {
            let place = self.0.iter().position(|class| class.shape == shape).unwrap_or_else(|| {
                let reconstruction = Reconstruction::new(&shape);
                self.0.push(Class { shape, images: Vec::new(), skipped: 0, has_fresh_image: false, reconstruction });
                self.0.len() - 1
            });
            let unread = residues[self.0[place].skipped..].to_vec();
            self.0[place].images.push((field, unread));
            self.0[place].has_fresh_image |= origin == Origin::Fresh;
        }
        self.0.arrange_by_key(|class| std::cmp::Reverse(class.images.len()));
    }

    /// The number of images of the shape at some rank.
    fn votes(&self, rank: usize) -> usize {
        self.0.get(rank).map_or(0, |class| class.images.len())
    }

    /// The number of residues in an image of the commonest shape.
    fn image_size(&self) -> usize {
        self.0.first().and_then(|class| class.images.first()).map_or(0, |(_, residues)| residues.len())
    }
}

impl Driver<'_> {
    /// Gathers images until those of the commonest shape can be lifted. Also says whether one was fresh.
    fn candidate(&mut self) -> Result<(Lifted, bool)> {
        let mut poll = Poll::default();
        let mut fruitless_batches = 0;
        loop {
            self.context.check()?;
            self.context.stage(self.stage);
            let votes_before = poll.votes(0);
            let samples = self.next_batch(&poll)?;
            poll.add(samples);
            fruitless_batches = if poll.votes(0) > votes_before { 0 } else { fruitless_batches + 1 };
            if fruitless_batches == PATIENCE {
                return Err(Error::Unlucky);
            }
            let has_majority = poll.votes(0) > poll.votes(1).max(1);
            if has_majority && self.reconstruct(&mut poll.0[0]) {
                let Class { shape, reconstruction, has_fresh_image, .. } = poll.0.swap_remove(0);
                return Ok((Lifted { shape, groups: reconstruction.finish() }, has_fresh_image));
            }
        }
    }

    /// At first the stored images, if there are any. Otherwise new ones, with those that other tasks
    /// have stored meanwhile.
    fn next_batch(&mut self, poll: &Poll) -> Result<Vec<Sample>> {
        let stored = if poll.0.is_empty() { self.stored()? } else { Vec::new() };
        if !stored.is_empty() {
            return Ok(stored);
        }
        let origins = match poll.votes(0) {
            0 => vec![Origin::Seed, Origin::Fresh],
            count => vec![Origin::SeedWithRoots; self.batch_size(count)],
        };
        self.context.limits().check_residues(&[poll.votes(0) + origins.len(), poll.image_size()])?;
        let mut samples = self.compute(&origins, false)?;
        samples.extend(self.stored()?);
        Ok(samples)
    }

    /// Batches grow by an eighth, which bounds the waste, and keep every thread busy.
    fn batch_size(&self, count: usize) -> usize {
        let tasks = self.context.store.as_ref().map_or(1, |store| store.tasks().max(1));
        (count / 8 / tasks).max(1).next_multiple_of(rayon::current_num_threads())
    }

    fn reconstruct(&self, class: &mut Class) -> bool {
        self.context.stage("lifting");
        while !class.images.is_empty() {
            let outcome = class.reconstruction.advance(&Round::new(self.context, &class.images, class.skipped));
            match outcome {
                Ok(()) => return true,
                Err(Stop::MorePrimes) => break,
                Err(Stop::BadImage(index)) => drop(class.images.swap_remove(index)),
            }
        }
        class.forget_what_is_read();
        false
    }

    /// Whether two fresh images agree with a candidate. A second pair is tried, in case one was unlucky.
    fn confirms(&mut self, candidate: &Lifted) -> Result<bool> {
        self.context.stage(self.stage);
        let mut refusals = 0;
        for _ in 0..PATIENCE {
            let images = self.compute(&[Origin::Fresh; 2], true)?;
            let agrees = |Sample { field, image, .. }: &Sample| {
                image.shape == candidate.shape && reconstruct::agree(&candidate.groups, *field, &image.residues)
            };
            if !images.par_iter().all(agrees) {
                refusals += 1;
            } else if images.len() == 2 {
                return Ok(true);
            }
            if refusals == 2 {
                break;
            }
        }
        Ok(false)
    }

    /// The images in the store that have not been seen.
    fn stored(&mut self) -> Result<Vec<Sample>> {
        let Some(store) = &self.context.store else { return Ok(Vec::new()) };
        let images = store.load(&self.question, &|prime| self.draws.used.contains(&prime))?;
        let claim = |(prime, image): (u32, Image)| {
            let field = self.draws.claim(prime).filter(|_| image.residues.iter().all(|&residue| residue < prime))?;
            Some(Sample { field, image, origin: Origin::Store })
        };
        Ok(images.into_iter().filter_map(claim).collect())
    }

    /// The images of new primes, without the unlucky ones.
    fn compute(&mut self, origins: &[Origin], is_check: bool) -> Result<Vec<Sample>> {
        let draw = |origin: &Origin| match origin {
            Origin::Fresh => self.draws.unseeded(),
            Origin::SeedWithRoots => self.draws.with_roots(),
            Origin::Seed | Origin::Store => self.draws.seeded(),
        };
        let draws: Vec<Draw> = origins.iter().map(draw).collect();
        let images = draws.into_par_iter().with_max_len(1).enumerate().map(|(index, mut draw)| {
            self.context.check()?;
            draw.is_independent = is_check && index == 0;
            draw.attempt = self.attempt;
            let image = match (self.image)(&mut draw) {
                Err(Error::Unlucky) => return Ok(None),
                other => other?,
            };
            if let Some(store) = self.context.store.as_ref().filter(|_| !is_check) {
                store.save(&self.question, draw.field().characteristic(), &image)?;
            }
            self.context.count_image();
            Ok(Some(Sample { field: draw.field(), image, origin: origins[index] }))
        });
        images.filter_map(Result::transpose).collect()
    }
}

/// The label on which the images of independent primes agree.
pub fn vote(
    context: &Context,
    stage: &'static str,
    question: &dyn Display,
    label: impl Fn(&mut Draw) -> Result<Vec<u32>> + Sync,
) -> Result<Vec<u32>> {
    Ok(lift(context, stage, question, |draw| Ok(Image::new(label(draw)?)))?.label().to_vec())
}
