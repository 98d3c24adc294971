//! The one driver that lifts modular images to Q.

mod draw;
mod image;
mod reconstruct;

use std::fmt::Display;

use rayon::prelude::*;

pub use draw::Draw;
pub(crate) use draw::Draws;
use image::Shape;
pub use image::{Image, ImageStore, Lifted};
use reconstruct::{Reconstruction, Round, Stop};

use crate::{Context, Error, PrimeField, Result};

/// The number of failures in a row, of one kind, after which a question is given up.
const PATIENCE: usize = 12;

/// Finds over Q the answer that `image` computes modulo primes.
///
/// Images are computed in parallel, in growing batches. Those whose shape is in the minority are set
/// aside. Fractions are returned only after they agree with the images of two fresh primes; an answer
/// that is all label is returned when two images agree and no other shape has as many.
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
    let question = context.store.as_ref().map_or_else(String::new, |_| format!("{stage}: {question}"));
    let mut driver = Driver { context, stage, question, image: &image, draws: context.draw_source(), attempt: 0 };
    while driver.attempt < PATIENCE {
        let candidate = driver.candidate()?;
        if candidate.groups.iter().all(|group| group.numerators.is_empty()) || driver.confirms(&candidate)? {
            return Ok(candidate);
        }
        driver.attempt += 1;
    }
    Err(Error::Unlucky)
}

struct Driver<'a> {
    context: &'a Context,
    stage: &'static str,
    question: String,
    image: &'a (dyn Fn(&mut Draw) -> Result<Image> + Sync),
    draws: Draws,
    attempt: usize,
}

/// The images of one shape.
struct Class {
    shape: Shape,
    images: Vec<(PrimeField, Vec<u32>)>,
    reconstruction: Reconstruction,
}

impl Driver<'_> {
    /// Gathers images until those of the commonest shape can be lifted.
    fn candidate(&mut self) -> Result<Lifted> {
        let mut classes: Vec<Class> = Vec::new();
        let mut fruitless = 0;
        loop {
            self.context.check()?;
            self.context.stage(self.stage);
            let (count, length) =
                classes.first().map_or((0, 0), |c| (c.images.len(), c.images.first().map_or(0, |i| i.1.len())));
            let mut images = if classes.is_empty() { self.stored()? } else { Vec::new() };
            if images.is_empty() {
                let size = self.batch_size(count);
                self.context.limits().check_residues(&[count + size, length])?;
                images = self.compute(size, false)?;
                images.extend(self.stored()?);
            }
            for (field, Image { shape, residues }) in images {
                match classes.iter_mut().find(|class| class.shape == shape) {
                    Some(class) => class.images.push((field, residues)),
                    None => {
                        let reconstruction = Reconstruction::new(&shape);
                        classes.push(Class { shape, images: vec![(field, residues)], reconstruction });
                    }
                }
            }
            classes.sort_by_key(|class| std::cmp::Reverse(class.images.len()));
            let [first, second] = [0, 1].map(|rank| classes.get(rank).map_or(0, |class| class.images.len()));
            fruitless = if first > count { 0 } else { fruitless + 1 };
            if fruitless == PATIENCE {
                return Err(Error::Unlucky);
            } else if first > second.max(1) && self.reconstruct(&mut classes[0]) {
                let Class { shape, reconstruction, .. } = classes.swap_remove(0);
                return Ok(Lifted { shape, groups: reconstruction.finish() });
            }
        }
    }

    /// Batches grow by an eighth, which bounds the waste, and keep every thread busy.
    fn batch_size(&self, count: usize) -> usize {
        let tasks = self.context.store.as_ref().map_or(1, |store| store.tasks().max(1));
        if count == 0 { 2 } else { (count / 8 / tasks).max(1).next_multiple_of(rayon::current_num_threads()) }
    }

    fn reconstruct(&self, class: &mut Class) -> bool {
        self.context.stage("lifting");
        while !class.images.is_empty() {
            let outcome = class.reconstruction.advance(&Round::new(self.context, &class.images));
            match outcome {
                Ok(()) => return true,
                Err(Stop::MorePrimes) => break,
                Err(Stop::BadImage(index)) => drop(class.images.swap_remove(index)),
            }
        }
        false
    }

    /// Whether two fresh images agree with a candidate. A second pair is tried, in case one was unlucky.
    fn confirms(&mut self, candidate: &Lifted) -> Result<bool> {
        self.context.stage(self.stage);
        let mut refusals = 0;
        for _ in 0..PATIENCE {
            let images = self.compute(2, true)?;
            let agrees = |(field, image): &(PrimeField, Image)| {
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
    fn stored(&mut self) -> Result<Vec<(PrimeField, Image)>> {
        let Some(store) = &self.context.store else { return Ok(Vec::new()) };
        let images = store.load(&self.question, &|prime| self.draws.used.contains(&prime))?;
        let claim = |(prime, image): (u32, Image)| {
            let field = self.draws.claim(prime).filter(|_| image.residues.iter().all(|&residue| residue < prime))?;
            Some((field, image))
        };
        Ok(images.into_iter().filter_map(claim).collect())
    }

    /// The images of new primes, without the unlucky ones.
    fn compute(&mut self, count: usize, is_check: bool) -> Result<Vec<(PrimeField, Image)>> {
        let draws: Vec<Draw> = self.draws.by_ref().take(count).collect();
        let images = draws.into_par_iter().with_max_len(1).enumerate().map(|(index, mut draw)| {
            self.context.check()?;
            (draw.is_independent, draw.attempt) = (is_check && index == 0, self.attempt);
            let image = match (self.image)(&mut draw) {
                Err(Error::Unlucky) => return Ok(None),
                other => other?,
            };
            if let Some(store) = self.context.store.as_ref().filter(|_| !is_check) {
                store.save(&self.question, draw.field().characteristic(), &image)?;
            }
            self.context.count_image();
            Ok(Some((draw.field(), image)))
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
