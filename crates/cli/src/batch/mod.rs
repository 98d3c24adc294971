//! `manin batch`: many jobs, each in a worker process that a runaway job takes down alone.

mod jobs;
mod journal;
mod worker;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::{Args, value_parser};

use jobs::{Job, Jobs};
use journal::Journal;
use worker::Worker;
pub(crate) use worker::serve;

use crate::args::{bytes, seconds};
use crate::shard::Shard;
use crate::{Failure, Launcher, monitor};

#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct BatchArgs {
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
    /// The most memory for each job, such as 500M [default: an equal share of the machine's]
    #[arg(long, value_name = "BYTES", value_parser = bytes)]
    max_memory: Option<u64>,
    /// Run every N-th job, from the I-th on [default: from a Slurm array]
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Drop the error records from the output, so that their jobs run again
    #[arg(long, requires = "output")]
    retry_errors: bool,
    /// The command and options of jobs that name no command [default: picard-fuchs]
    #[arg(last = true, value_name = "COMMAND")]
    defaults: Vec<String>,
}

/// What the threads of a batch share.
struct Batch {
    jobs: Mutex<Jobs>,
    progress: Mutex<Progress>,
}

struct Progress {
    journal: Journal,
    answered: u64,
    failed: u64,
    skipped: u64,
    /// What stops the whole batch.
    failure: Option<Failure>,
    is_shown: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn run(arguments: &BatchArgs, launcher: &Launcher) -> Result<(), Failure> {
    let shard = Shard::resolve(arguments.shard)?;
    if arguments.shard.is_none() && shard != Shard::WHOLE {
        _ = writeln!(io::stderr(), "note: this Slurm task runs shard {}/{} of the jobs", shard.index, shard.count);
    }
    let workers =
        arguments.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let memory = arguments.max_memory.or_else(|| Some(monitor::machine_memory()? / workers as u64));
    let limits = [
        arguments.max_time.map(|time| format!("--max-time={}", time.as_secs_f64())),
        memory.map(|bytes| format!("--max-memory={bytes}")),
    ];
    let limits: Vec<String> = limits.into_iter().flatten().collect();

    let jobs = Jobs::open(&arguments.file, &arguments.defaults, shard)?;
    let path = arguments.output.as_ref().map(|path| {
        path.to_str().map_or(path.clone(), |text| text.replace("{shard}", &shard.index.to_string()).into())
    });
    let journal = Journal::open(path.as_deref().filter(|path| *path != "-"), arguments.retry_errors)?;
    let is_shown = io::stderr().is_terminal() && (path.is_some() || !io::stdout().is_terminal());
    let batch = Batch {
        jobs: jobs.into(),
        progress: Progress { journal, answered: 0, failed: 0, skipped: 0, failure: None, is_shown }.into(),
    };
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
    progress.show("\n");
    progress.failure.take().map_or_else(|| progress.journal.finish(), Err)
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
                progress.journal.record(&job, &outcome)?;
                *if outcome.is_ok() { &mut progress.answered } else { &mut progress.failed } += 1;
                progress.show("");
            }
        }
        Ok(())
    }

    /// The next job that has no record yet.
    fn next(&self) -> Result<Option<Job>, Failure> {
        loop {
            let Some(job) = lock(&self.jobs).next()? else { return Ok(None) };
            let mut progress = lock(&self.progress);
            if progress.failure.is_some() {
                return Ok(None);
            } else if !progress.journal.take(&job) {
                return Ok(Some(job));
            }
            progress.skipped += 1;
        }
    }
}

impl Progress {
    fn show(&self, end: &str) {
        if self.is_shown {
            _ = write!(
                io::stderr(),
                "\r\x1b[K{} answered, {} failed, {} done before{end}",
                self.answered,
                self.failed,
                self.skipped
            );
        }
    }
}
