//! What every long computation shares: randomness, limits, progress, cancellation and storage.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::lift::{Draw, Draws, fixed_fields};
use crate::random::Rng;
use crate::{Error, ImageStore, Limit, Limits, PrimeField, Result};

/// Hears how a computation is getting on. It is called from any thread.
pub trait Observer: Send + Sync {
    /// A stage of the work begins, and the one before it ends.
    fn stage(&self, _name: &'static str) {}

    /// One more modular image of the current stage is ready.
    fn image(&self) {}
}

/// The settings of a computation. Clones share one cancellation flag.
///
/// Work runs on the current rayon thread pool. No answer depends on the seed or on that pool.
///
/// ```
/// let context = manin_algebra::Context::new().with_seed(7);
/// context.clone().cancel();
/// assert_eq!(context.check(), Err(manin_algebra::Error::Cancelled));
/// ```
#[derive(Clone)]
pub struct Context {
    seed: u64,
    limits: Limits,
    observer: Option<Arc<dyn Observer>>,
    pub(crate) store: Option<Arc<dyn ImageStore>>,
    first_primes: Vec<u32>,
    first_point: Vec<u32>,
    is_cancelled: Arc<AtomicBool>,
    streams: Arc<AtomicU64>,
}

impl Context {
    /// The default limits, and a seed from the operating system.
    pub fn new() -> Self {
        Self {
            seed: Rng::entropy(),
            limits: Limits::default(),
            observer: None,
            store: None,
            first_primes: Vec::new(),
            first_point: Vec::new(),
            is_cancelled: Arc::default(),
            streams: Arc::default(),
        }
    }

    /// Draws from a given seed the primes and points that find an answer. Those that check it are new in
    /// every run.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, streams: Arc::default(), ..self }
    }

    /// Uses other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Reports progress.
    #[must_use]
    pub fn with_observer(self, observer: Arc<dyn Observer>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Keeps modular images in a store, and uses those that are there already.
    #[must_use]
    pub fn with_store(self, store: Arc<dyn ImageStore>) -> Self {
        Self { store: Some(store), ..self }
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Makes the work under this context and its clones end soon, with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Lets new work run after a cancellation.
    pub fn resume(&self) {
        self.is_cancelled.store(false, Relaxed);
    }

    /// Fails after a cancellation. Long loops call this.
    ///
    /// # Errors
    /// [`Error::Cancelled`].
    pub fn check(&self) -> Result<()> {
        if self.is_cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}

#[doc(hidden)]
impl Context {
    /// Starts every sequence of draws with these primes, and the first draw with these values.
    /// Tests force bad luck this way.
    #[must_use]
    pub fn with_first_draws(self, primes: &[u32], point: &[u32]) -> Self {
        Self { first_primes: primes.to_vec(), first_point: point.to_vec(), ..self }
    }

    /// Tells the observer that a stage begins.
    pub fn stage(&self, name: &'static str) {
        if let Some(observer) = &self.observer {
            observer.stage(name);
        }
    }

    /// Tells the observer that one more image or value is ready.
    pub fn count_image(&self) {
        if let Some(observer) = &self.observer {
            observer.image();
        }
    }

    /// A generator that is independent of all earlier ones.
    pub fn rng(&self) -> Rng {
        Rng::new(Rng::new(self.seed).bits() ^ Rng::new(!self.streams.fetch_add(1, Relaxed)).bits())
    }

    /// An endless sequence of distinct random primes. Every second one owes nothing to the seed, so a
    /// decision on which two in a row agree does not depend on it.
    pub fn draws(&self) -> impl Iterator<Item = Draw> + use<> {
        let mut source = self.draw_source();
        (0u64..).map(move |count| if count % 2 == 0 { source.seeded() } else { source.unseeded() })
    }

    /// Whether an attempt is lucky for one of a few draws. What fails at so many random primes and
    /// points fails for a reason.
    pub fn succeeds(&self, attempt: impl Fn(&mut Draw) -> Result<()>) -> Result<bool> {
        match self.first_lucky(attempt) {
            Err(Error::Unlucky) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// The outcome of the first of those attempts that is not unlucky.
    pub fn first_lucky<T>(&self, attempt: impl Fn(&mut Draw) -> Result<T>) -> Result<T> {
        const TRIALS: usize = 3;
        let mut outcomes = self.draws().take(TRIALS).map(|mut draw| attempt(&mut draw));
        outcomes.find(|outcome| !matches!(outcome, Err(Error::Unlucky))).unwrap_or(Err(Error::Unlucky))
    }

    /// Distinct primes whose product exceeds 2^`bits`. An integer below that size is zero if it is
    /// zero modulo each of them.
    pub fn proof_primes(&self, bits: u64) -> Result<Vec<PrimeField>> {
        // This keeps far below the number of primes that there are to draw.
        Limit::Degree.check(bits.into(), 1 << 26)?;
        Ok(fixed_fields().take(bits as usize / 28 + 1).collect())
    }

    pub(crate) fn draw_source(&self) -> Draws {
        Draws::new(self.rng(), &self.first_primes, &self.first_point)
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Context").field("seed", &self.seed).field("limits", &self.limits).finish_non_exhaustive()
    }
}
