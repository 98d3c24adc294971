use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use manin_algebra::internal::{Rng, ratio};
use manin_algebra::{BigInt, Context, Draw, Error, Image, ImageStore, Limit, Limits, Rational, Result, lift};

fn image_of(draw: &Draw, groups: &[Vec<Rational>]) -> Result<Image> {
    let mut image = Image::new(Vec::new());
    for group in groups {
        image.start_group();
        image.push(group.iter().map(|q| draw.field().rational(q)).collect::<Option<Vec<_>>>().ok_or(Error::Unlucky)?);
    }
    Ok(image)
}

fn big(rng: &mut Rng, words: u32) -> BigInt {
    (0..rng.below(words + 1)).fold(BigInt::from(1), |n, _| (n << 64) + rng.bits()) * (1 - 2 * rng.below(2) as i32)
}

#[test]
fn fractions_of_every_size_come_back() {
    let mut rng = Rng::new(1);
    for (length, words) in [(0, 1), (1, 0), (3, 2), (70, 9), (900, 3), (80, 70), (70, 1000)] {
        let mut group = |_| {
            let denominators = [BigInt::from(1), big(&mut rng, 2), big(&mut rng, words.min(20))];
            let entry = |_| ratio(&(big(&mut rng, words) * rng.below(4)), &denominators[rng.below(40).min(2) as usize]);
            (0..length).map(entry).collect()
        };
        let groups: Vec<Vec<Rational>> = (0..if words < 100 { 3 } else { 1 }).map(&mut group).collect();
        let lifted = lift(&Context::new().with_seed(1), "test", &"", |draw| image_of(draw, &groups)).unwrap();
        assert!(lifted.into_numbers() == groups, "{length} numbers of {words} words");
    }
}

#[test]
fn the_primes_follow_the_size_of_integers() {
    let (groups, count) = (vec![vec![Rational::from_integer(BigInt::from(3).pow(3000))]], AtomicUsize::new(0));
    let image = |draw: &mut Draw| image_of(draw, &groups).inspect(|_| _ = count.fetch_add(1, Relaxed));
    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap()
        .install(|| lift(&Context::new(), "test", &"", image))
        .unwrap();
    // 3³⁰⁰⁰ fills 165 primes.
    assert!(count.into_inner() < 200);
}

#[test]
fn bad_first_primes_are_outvoted() {
    let (groups, wrong) =
        (vec![vec![ratio(&BigInt::from(7).pow(90), &101.into())]], vec![vec![ratio(&5.into(), &1.into())]]);
    // 101 divides a denominator, 103 and 107 give another shape, and 109 gives wrong values.
    let context = Context::new().with_seed(2).with_first_draws(&[103, 107, 101, 109], &[]);
    let lifted = lift(&context, "test", &"", |draw| match draw.field().characteristic() {
        103 | 107 => image_of(draw, &[wrong[0].clone(), wrong[0].clone()]),
        109 => image_of(draw, &wrong),
        _ => image_of(draw, &groups),
    });
    assert_eq!(lifted.unwrap().into_numbers(), groups);
}

#[test]
fn an_answer_that_the_independent_image_refutes_is_dropped() {
    let [poisoned, right] = [2, 3].map(|n| vec![vec![Rational::from_integer(n.into())]]);
    let image =
        |draw: &mut Draw| image_of(draw, if draw.is_independent() || draw.attempt() > 0 { &right } else { &poisoned });
    assert_eq!(lift(&Context::new(), "test", &"", image).unwrap().into_numbers(), right);
}

#[test]
fn hopeless_work_ends() {
    assert_eq!(lift(&Context::new(), "test", &"", |_| Err(Error::Unlucky)).err(), Some(Error::Unlucky));
    assert_eq!(lift(&Context::new(), "test", &"", |draw| Ok(Image::new(draw.point(2)))).err(), Some(Error::Unlucky));
    let noise = |draw: &mut Draw| {
        let mut image = Image::new(Vec::new());
        image.push(draw.point(100));
        Ok(image)
    };
    let mut limits = Limits::default();
    limits.memory = 20_000;
    assert!(matches!(
        lift(&Context::new().with_limits(limits), "test", &"", noise),
        Err(Error::Limit { limit: Limit::Memory, .. })
    ));
    let context = Context::new();
    assert_eq!(
        lift(&context, "test", &"", |draw| noise(draw).inspect(|_| context.cancel())).err(),
        Some(Error::Cancelled)
    );
}

#[derive(Default)]
struct Memory(Mutex<Vec<(String, u32, Vec<u32>)>>);

impl ImageStore for Memory {
    fn load(&self, question: &str, known: &dyn Fn(u32) -> bool) -> Result<Vec<(u32, Image)>> {
        let images = self.0.lock().unwrap();
        let wanted = images.iter().filter(|(own, prime, _)| own == question && !known(*prime));
        Ok(wanted.map(|(_, prime, words)| (*prime, Image::from_words(words).unwrap())).collect())
    }

    fn save(&self, question: &str, prime: u32, image: &Image) -> Result<()> {
        self.0.lock().unwrap().push((question.into(), prime, image.to_words()));
        Ok(())
    }
}

#[test]
fn stored_images_serve_their_own_question_only() {
    let store = Arc::new(Memory::default());
    let run = |question: &str, base: u32| {
        let (groups, count) = (vec![vec![Rational::from_integer(BigInt::from(base).pow(500))]], AtomicUsize::new(0));
        let image = |draw: &mut Draw| image_of(draw, &groups).inspect(|_| _ = count.fetch_add(1, Relaxed));
        assert_eq!(
            lift(&Context::new().with_store(store.clone()), "test", &question, image).unwrap().into_numbers(),
            groups
        );
        count.into_inner()
    };
    assert!(run("three", 3) > 25);
    assert_eq!(run("three", 3), 2);
    assert!(run("five", 5) > 25);
    // Even images that lie about their question are refuted by the fresh ones.
    assert!(run("three", 7) > 25);
}
