//! A thread that watches the work: it shows progress, keeps statistics, and enforces the limits on
//! time and memory.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use manin_algebra::{Context, Observer};
use serde::{Deserialize, Serialize};

use crate::args::Question;
use crate::threads::Helpers;
use crate::{Cause, Failure};

const TICK: Duration = Duration::from_millis(20);
/// A job that is shorter than this runs on one thread.
const SMALL_JOB: Duration = Duration::from_millis(1);
/// Work that is shorter than this shows no progress.
const QUIET: Duration = Duration::from_millis(500);

/// What `--stats` prints.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Stats {
    pub(crate) seconds: f64,
    /// The number of modular images.
    pub(crate) primes: u64,
    pub(crate) peak_memory: Option<u64>,
    pub(crate) output_bytes: u64,
    /// The seconds in each stage, in order of first appearance.
    pub(crate) stages: Vec<(String, f64)>,
}

/// What the process is.
pub(crate) enum Role {
    /// A command, with threads that the monitor starts.
    Command(Helpers),
    /// A worker of a batch, which ends when the batch does.
    Worker,
}

pub(crate) struct Monitor(Mutex<State>);

struct State {
    start: Instant,
    stage: (&'static str, Instant),
    stages: Vec<(&'static str, Duration)>,
    images: u64,
    /// The time and the bytes that the current job may take.
    limits: (Option<Duration>, u64),
    shows_progress: bool,
    /// The line on the terminal.
    shown: String,
}

/// A size in the kernel's files on this process or machine. Only Linux has them.
fn kilobytes(file: &str, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    Some(text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

pub(crate) fn machine_memory() -> Option<u64> {
    kilobytes("/proc/meminfo", "MemTotal:")
}

pub(crate) fn resident_memory() -> Option<u64> {
    kilobytes("/proc/self/status", "VmRSS:")
}

fn parent() -> u32 {
    #[cfg(unix)]
    return std::os::unix::process::parent_id();
    #[cfg(not(unix))]
    0
}

impl Monitor {
    /// Starts watching.
    pub(crate) fn start(role: Role) -> Arc<Self> {
        let (start, shows_progress) = (Instant::now(), matches!(role, Role::Command(_)) && io::stderr().is_terminal());
        let batch = matches!(role, Role::Worker).then(parent);
        let state = State {
            start,
            stage: ("reading", start),
            stages: Vec::new(),
            images: 0,
            limits: (None, u64::MAX),
            shows_progress,
            shown: String::new(),
        };
        let monitor = Arc::new(Self(Mutex::new(state)));
        let watched = Arc::downgrade(&monitor);
        // Without this thread the limits are not enforced, but the work is still right.
        _ = std::thread::Builder::new().spawn(move || {
            if let Role::Command(helpers) = role {
                std::thread::sleep(SMALL_JOB);
                helpers.start();
            }
            loop {
                std::thread::sleep(TICK);
                if batch.is_some_and(|batch| batch != parent()) {
                    std::process::exit(1);
                }
                let Some(monitor) = watched.upgrade() else { return };
                monitor.state().tick();
            }
        });
        monitor
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The context of a question, whose limits on time and memory are enforced from now on.
    pub(crate) fn watch(self: &Arc<Self>, question: &Question) -> Result<Context, Failure> {
        let context = crate::context(question)?.with_observer(self.clone());
        self.limit(question.run().limits.max_time, context.limits().memory);
        Ok(context)
    }

    /// Starts the clock for a job with these limits.
    pub(crate) fn limit(&self, time: Option<Duration>, memory: u64) {
        let (mut state, now) = (self.state(), Instant::now());
        (state.start, state.stage.1, state.limits) = (now, now, (time, memory));
    }

    /// Ends the display of progress.
    pub(crate) fn hush(&self) {
        self.state().hush();
    }

    pub(crate) fn stats(&self, output_bytes: u64) -> Stats {
        self.stage("");
        let state = self.state();
        let stages = state.stages.iter().map(|(name, time)| ((*name).to_owned(), time.as_secs_f64())).collect();
        let (seconds, peak_memory) = (state.start.elapsed().as_secs_f64(), kilobytes("/proc/self/status", "VmHWM:"));
        Stats { seconds, primes: state.images, peak_memory, output_bytes, stages }
    }
}

impl State {
    fn tick(&mut self) {
        let (elapsed, (time, memory)) = (self.start.elapsed(), self.limits);
        if let Some(time) = time.filter(|&time| elapsed > time) {
            self.stop(format!("the job ran past its time limit of {} s; raise it with --max-time", time.as_secs_f64()));
        } else if resident_memory().is_some_and(|used| used > memory) {
            self.stop(format!("the job grew past its memory limit of {memory} bytes; raise it with --max-memory"));
        } else if self.shows_progress && elapsed > QUIET {
            let primes = if self.images > 0 { format!(", {} primes", self.images) } else { String::new() };
            let line = format!("{}{primes}, {} s", self.stage.0, elapsed.as_secs());
            if line != self.shown {
                _ = write!(io::stderr(), "\r\x1b[K{line}");
                self.shown = line;
            }
        }
    }

    fn hush(&mut self) {
        self.shows_progress = false;
        if !std::mem::take(&mut self.shown).is_empty() {
            _ = write!(io::stderr(), "\r\x1b[K");
        }
    }

    fn stop(&mut self, message: String) {
        self.hush();
        std::process::exit(Failure::new(Cause::Limit, message).report().into());
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.hush();
    }
}

impl Observer for Monitor {
    fn stage(&self, name: &'static str) {
        let (mut state, now) = (self.state(), Instant::now());
        let (ended, since) = std::mem::replace(&mut state.stage, (name, now));
        match state.stages.iter_mut().find(|stage| stage.0 == ended) {
            Some(stage) => stage.1 += now - since,
            None => state.stages.push((ended, now - since)),
        }
    }

    fn image(&self) {
        self.state().images += 1;
    }
}
