//! A thread that watches the work: it shows progress, keeps statistics, and enforces the limits on
//! time and memory.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use manin_algebra::Observer;
use manin_report::{Cause, Failure};
use serde::{Deserialize, Serialize};

use crate::threads::Helpers;
use crate::{failure, process};
use manin_report::running::memory::{self, Allowance};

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
    /// A worker of a batch.
    Worker,
}

pub(crate) struct Monitor(Mutex<State>);

struct State {
    /// When the job started, unless the process is waiting for one.
    start: Option<Instant>,
    stage: &'static str,
    stage_start: Instant,
    stages: Vec<(&'static str, Duration)>,
    images: u64,
    time_limit: Option<Duration>,
    memory_limit: Allowance,
    shows_progress: bool,
    /// The line on the terminal.
    shown: String,
}

impl Monitor {
    /// Starts watching.
    pub(crate) fn start(role: Role) -> Arc<Self> {
        let is_worker = matches!(role, Role::Worker);
        let monitor = Arc::new(Self(Mutex::new(State {
            start: None,
            stage: "reading",
            stage_start: Instant::now(),
            stages: Vec::new(),
            images: 0,
            time_limit: None,
            memory_limit: Allowance::UNLIMITED,
            shows_progress: !is_worker && io::stderr().is_terminal(),
            shown: String::new(),
        })));
        let watched = Arc::downgrade(&monitor);
        // A process that works for another ends with it.
        let employer = (is_worker || process::is_supervised()).then(process::parent);
        // Without this thread the limits are not enforced, but the work is still right.
        _ = std::thread::Builder::new().spawn(move || {
            if let Role::Command(helpers) = role {
                std::thread::sleep(SMALL_JOB);
                helpers.start();
            }
            loop {
                std::thread::sleep(TICK);
                if employer.is_some_and(|employer| employer != process::parent()) {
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

    pub(crate) fn limit_memory(&self, memory: Allowance) {
        self.state().memory_limit = memory;
    }

    /// Starts the time of a job, and the display of its progress.
    pub(crate) fn start_clock(&self, time_limit: Option<Duration>) {
        let mut state = self.state();
        state.stage_start = Instant::now();
        state.start = Some(state.stage_start);
        state.time_limit = time_limit;
    }

    /// Lifts the limits until the next job.
    pub(crate) fn rest(&self) {
        let mut state = self.state();
        state.start = None;
        state.memory_limit = Allowance::UNLIMITED;
    }

    /// Ends the display of progress.
    pub(crate) fn hush(&self) {
        self.state().hush();
    }

    pub(crate) fn stats(&self, output_bytes: u64) -> Stats {
        self.stage("");
        let state = self.state();
        Stats {
            seconds: state.elapsed().as_secs_f64(),
            primes: state.images,
            peak_memory: memory::peak(),
            output_bytes,
            stages: state.stages.iter().map(|(name, time)| ((*name).to_owned(), time.as_secs_f64())).collect(),
        }
    }
}

impl State {
    fn elapsed(&self) -> Duration {
        self.start.map_or(Duration::ZERO, |start| start.elapsed())
    }

    fn tick(&mut self) {
        let elapsed = self.elapsed();
        if let Some(limit) = self.time_limit.filter(|&limit| elapsed > limit) {
            let message =
                format!("the job ran past its time limit of {} s; raise it with --max-time", limit.as_secs_f64());
            self.stop(&Failure::new(Cause::Limit, message));
        } else if memory::resident().is_some_and(|used| used > self.memory_limit.bytes) {
            self.stop(&self.memory_limit.exceeded());
        } else if self.shows_progress && elapsed > QUIET {
            let primes = if self.images > 0 { format!(", {} primes", self.images) } else { String::new() };
            let line = format!("{}{primes}, {} s", self.stage, elapsed.as_secs());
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

    fn stop(&mut self, reason: &Failure) {
        self.hush();
        std::process::exit(failure::tell(reason).into());
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.hush();
    }
}

impl Observer for Monitor {
    fn stage(&self, name: &'static str) {
        let mut state = self.state();
        let ended = std::mem::replace(&mut state.stage, name);
        let time = std::mem::replace(&mut state.stage_start, Instant::now()).elapsed();
        match state.stages.iter_mut().find(|(name, _)| *name == ended) {
            Some((_, total)) => *total += time,
            None => state.stages.push((ended, time)),
        }
    }

    fn image(&self) {
        self.state().images += 1;
    }
}
