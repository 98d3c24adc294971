//! `manin batch`: many jobs, each in a worker process that a runaway job takes down alone.

mod defaults;
mod identity;
mod jobs;
mod journal;
mod record;
mod results;
mod worker;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::{Args, value_parser};
use manin_report::Failure;

use defaults::Defaults;
use identity::{Done, Known};
use jobs::{Job, Jobs};
use journal::Journal;
use results::Results;
pub(crate) use worker::serve;
use worker::{Outcome, Worker};

use crate::{Launcher, failure};
use manin_report::running::memory::Allowance;
use manin_report::running::shard::{self, Shard};
use manin_report::running::{bytes, seconds};

#[derive(Debug, Args)]
pub(crate) struct BatchArgs {
    /// The jobs, or - for standard input: on each line a JSON object, or a polynomial
    file: PathBuf,
    /// Append results to this file, and skip the jobs that it has; {shard} stands for I
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The number of jobs that run at once [default: one for each core]
    #[arg(short, long, visible_alias = "threads", value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// The most time for each job [default: none]
    #[arg(long, visible_alias = "timeout", value_name = "SECONDS", value_parser = seconds)]
    max_time: Option<Duration>,
    /// The most memory for each job, such as 500M [default: an equal share of what there is]
    #[arg(long, value_name = "BYTES", value_parser = bytes)]
    max_memory: Option<u64>,
    /// Run every N-th job, from the I-th on [default: from a Slurm array]
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Drop the error records from the output, so that their jobs run again
    #[arg(long, requires = "output")]
    retry_errors: bool,
    /// The command of jobs that name none, and options for every job that takes them [default: picard-fuchs]
    #[arg(last = true, value_name = "COMMAND")]
    defaults: Vec<String>,
}

/// What the threads of a batch share.
struct Batch {
    shard: Shard,
    /// The jobs that are still to be read, and the records that they may have.
    waiting: Mutex<(Jobs, Done)>,
    progress: Mutex<Progress>,
}

struct Progress {
    journal: Journal,
    tally: Tally,
    /// What stops the whole batch.
    failure: Option<Failure>,
    is_shown: bool,
}

/// What became of the jobs.
#[derive(Default)]
struct Tally {
    answered: u64,
    failed: u64,
    done_before: u64,
    /// Those of `done_before` whose record is an error.
    failed_before: u64,
    /// Those of `done_before` whose record has another line number as its id.
    moved: u64,
    /// The id and the message of the first job that failed.
    first_error: Option<(String, String)>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn run(arguments: &BatchArgs, launcher: &Launcher) -> Result<(), Failure> {
    let shard = Shard::resolve(arguments.shard)?;
    let defaults = Defaults::check(&arguments.defaults)?;
    let results = Results::new(arguments.output.as_deref(), shard);
    results.check_apart_from(&arguments.file)?;
    if let Some(task) = shard::lone_task().filter(|_| arguments.shard.is_none()) {
        results.check_lone_task(task)?;
    } else if arguments.shard.is_none() && shard != Shard::WHOLE {
        failure::note(&format!("this Slurm task runs shard {}/{} of the jobs", shard.index, shard.count));
    }
    let jobs = Jobs::open(&arguments.file, defaults)?;
    let (journal, done) = results.open(arguments.retry_errors)?;

    let has_file = journal.has_file();
    let is_shown = io::stderr().is_terminal() && (has_file || !io::stdout().is_terminal());
    let progress = Progress { journal, tally: Tally::default(), failure: None, is_shown };
    let batch = Batch { shard, waiting: (jobs, done).into(), progress: progress.into() };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let workers = arguments.jobs.map_or_else(cores, usize::from);
    let limits = arguments.limits(workers);
    std::thread::scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|| {
                if let Err(failure) = batch.work(&mut Worker::new(launcher, &limits)) {
                    lock(&batch.progress).failure.get_or_insert(failure);
                }
            });
        }
    });

    let mut progress = lock(&batch.progress);
    _ = writeln!(io::stderr(), "{}{}", if is_shown { CLEAR_LINE } else { "" }, progress.tally.summary(has_file));
    progress.failure.take().map_or_else(|| progress.journal.finish(), Err)
}

const CLEAR_LINE: &str = "\r\x1b[K";

impl BatchArgs {
    /// The options that give each job its limits.
    fn limits(&self, workers: usize) -> Vec<String> {
        let memory = self.max_memory.unwrap_or_else(|| Allowance::share(workers));
        let time = self.max_time.map(|time| format!("--max-time={}", time.as_secs_f64()));
        time.into_iter().chain([format!("--max-memory={memory}")]).collect()
    }
}

impl Batch {
    fn work(&self, worker: &mut Worker) -> Result<(), Failure> {
        while let Some(job) = self.next()? {
            let outcome = match &job.arguments {
                Ok(arguments) => worker.ask(arguments)?,
                Err(failure) => Err(failure.clone()),
            };
            let mut progress = lock(&self.progress);
            if progress.failure.is_none() {
                progress.journal.append(&record::line(&job.identity, &outcome))?;
                progress.tally.count(&job, &outcome);
                if progress.is_shown {
                    _ = write!(io::stderr(), "{CLEAR_LINE}{}", progress.tally.counts());
                }
            }
        }
        Ok(())
    }

    /// The next job of this shard that has no record yet.
    fn next(&self) -> Result<Option<Job>, Failure> {
        let (jobs, done) = &mut *lock(&self.waiting);
        while let Some(mut job) = jobs.next()? {
            if job.index % self.shard.count != self.shard.index {
                done.pass_over(&job.identity);
                continue;
            }
            if let Ok(arguments) = &job.arguments {
                job.identity.read_files(arguments);
            }
            let known = done.claim(&job.identity);
            let mut progress = lock(&self.progress);
            match known {
                _ if progress.failure.is_some() => break,
                Some(known) => progress.tally.count_earlier(known),
                None => return Ok(Some(job)),
            }
        }
        Ok(None)
    }
}

impl Tally {
    fn count(&mut self, job: &Job, outcome: &Outcome) {
        let Err(failure) = outcome else { return self.answered += 1 };
        self.failed += 1;
        self.first_error.get_or_insert_with(|| (job.identity.id(), failure.message.lines().take(1).collect()));
    }

    fn count_earlier(&mut self, known: Known) {
        self.done_before += 1;
        self.failed_before += u64::from(known.is_error);
        self.moved += u64::from(known.has_moved);
    }

    fn counts(&self) -> String {
        format!("{} answered, {} failed, {} done before", self.answered, self.failed, self.done_before)
    }

    fn summary(&self, has_file: bool) -> String {
        let mut text = self.counts();
        if self.failed_before > 0 {
            text += &format!(", of which {} failed", self.failed_before);
        }
        if let Some((id, message)) = &self.first_error {
            text += &format!("\nnote: job {id} failed: {message}");
        }
        if self.failed + self.failed_before > 0 {
            text += if has_file {
                "\nnote: a rerun skips the failed jobs too, unless it has --retry-errors"
            } else {
                "\nnote: with --output, --retry-errors runs only the failed jobs again"
            };
        }
        if self.moved > 0 {
            text +=
                &format!("\nnote: {} jobs have moved, and their records keep the old line numbers as ids", self.moved);
        }
        text
    }
}
