//! Random primes and points.

use hashbrown::HashSet;

use crate::PrimeField;
use crate::random::Rng;

/// Primes are drawn from this range, which holds about seven million. Below 2²⁹, 28 products of
/// residues fit in an accumulator.
const PRIMES: std::ops::Range<u32> = 3 << 27..1 << 29;

/// Most images use primes that have the roots of unity of this order, for transforms. There are about 100,000.
const ROOTS: u32 = 128;
/// After so many primes, the search for an unused one among those gets slow.
const MOST_WITH_ROOTS: usize = 50_000;

/// The prime of one image, and the source of its random points.
#[derive(Clone, Debug)]
pub struct Draw {
    field: PrimeField,
    rng: Rng,
    forced: Vec<u32>,
    pub(super) is_independent: bool,
    pub(super) attempt: usize,
}

impl Draw {
    /// The field to compute in.
    pub fn field(&self) -> PrimeField {
        self.field
    }

    /// A random element that is not zero.
    pub fn element(&mut self) -> u32 {
        self.forced
            .pop()
            .map_or_else(|| 1 + self.rng.below(self.field.characteristic() - 1), |x| self.field.reduce(x.into()))
    }

    /// A random point.
    pub fn point(&mut self, dimension: usize) -> Vec<u32> {
        (0..dimension).map(|_| self.element()).collect()
    }

    /// Whether this image checks the answer, and so must use nothing learnt from other images.
    pub fn is_independent(&self) -> bool {
        self.is_independent
    }

    /// How many lifted answers have been refuted. What was learnt in an earlier attempt is suspect.
    pub fn attempt(&self) -> usize {
        self.attempt
    }

    /// A draw in the same field with its own points, for another thread.
    #[must_use]
    pub fn fork(&mut self) -> Self {
        Self { rng: Rng::new(self.rng.bits()), forced: Vec::new(), ..*self }
    }

    /// Draws in a given field.
    #[doc(hidden)]
    pub fn over(field: PrimeField, rng: Rng) -> Self {
        Self { field, rng, forced: Vec::new(), is_independent: false, attempt: 0 }
    }
}

/// A source of distinct primes.
pub(crate) struct Draws {
    seeded: Rng,
    unseeded: Rng,
    /// Primes to use before the random ones, last first.
    primes: Vec<u32>,
    point: Vec<u32>,
    pub(super) used: HashSet<u32>,
}

impl Draws {
    pub(crate) fn new(rng: Rng, primes: &[u32], point: &[u32]) -> Self {
        let reversed = |values: &[u32]| values.iter().rev().copied().collect();
        Self {
            seeded: rng,
            unseeded: Rng::new(Rng::entropy()),
            primes: reversed(primes),
            point: reversed(point),
            used: HashSet::new(),
        }
    }

    /// The field of a prime that lifting can use, and has not used.
    pub(super) fn claim(&mut self, p: u32) -> Option<PrimeField> {
        PrimeField::if_prime(p).filter(|_| (3..PRIMES.end).contains(&p) && self.used.insert(p))
    }

    /// A draw that owes nothing to the seed, so that no input can be bad for it by design.
    pub(crate) fn unseeded(&mut self) -> Draw {
        let mut rng = Rng::new(self.unseeded.bits());
        self.draw_with(&mut rng, 2)
    }

    /// The next draw of the seed.
    pub(crate) fn seeded(&mut self) -> Draw {
        self.seeded_with(2)
    }

    /// The same among the primes that have many roots of unity. They are too few for a check to rest on them.
    pub(crate) fn with_roots(&mut self) -> Draw {
        self.seeded_with(if self.used.len() < MOST_WITH_ROOTS { ROOTS } else { 2 })
    }

    fn seeded_with(&mut self, roots: u32) -> Draw {
        let mut rng = self.seeded.clone();
        let draw = self.draw_with(&mut rng, roots);
        self.seeded = rng;
        draw
    }

    /// A draw whose prime is 1 modulo `roots`, unless the context names one.
    fn draw_with(&mut self, rng: &mut Rng, roots: u32) -> Draw {
        loop {
            let p =
                self.primes.pop().unwrap_or_else(|| PRIMES.start + rng.below(PRIMES.len() as u32) / roots * roots + 1);
            if let Some(field) = self.claim(p) {
                return Draw { forced: std::mem::take(&mut self.point), ..Draw::over(field, Rng::new(rng.bits())) };
            }
        }
    }
}

/// The same fields in every run, for work whose outcome must not depend on chance.
pub fn fixed_fields() -> impl Iterator<Item = PrimeField> {
    let mut draws = Draws::new(Rng::new(0), &[], &[]);
    std::iter::repeat_with(move || draws.seeded().field())
}

/// The same for work on long polynomials, which transforms make quicker.
pub(crate) fn fixed_fields_with_roots() -> impl Iterator<Item = PrimeField> {
    let mut draws = Draws::new(Rng::new(0), &[], &[]);
    std::iter::repeat_with(move || draws.with_roots().field())
}
