//! The `manin` command: arguments, rendering and batches.
//!
//! This library serves the binary and the Python module, and is no part of the stable interface.
//! Programs use `manin-brieskorn`, `manin-hodge` and `manin-groebner`.
//!
//! A question goes from [`args`] through [`answer`] to a [`report::Report`], which [`render`] writes
//! in any format.

pub mod answer;
pub mod args;
mod batch;
mod bench;
mod failure;
mod monitor;
mod output;
pub mod render;
pub mod report;
mod shard;
mod source;
mod store;
mod threads;

use std::ffi::OsString;
use std::io::Write;
use std::sync::Arc;

use clap::CommandFactory;
use manin_algebra::{Context, Observer};

pub use failure::{Cause, Failure};

use args::{Cli, Command, Question};
use monitor::{Monitor, Role};
use output::Output;

/// How to start another `manin` process.
#[derive(Clone, Debug)]
pub struct Launcher {
    program: OsString,
    arguments: Vec<OsString>,
}

impl Launcher {
    /// The program, and the arguments that come before those of `manin`.
    pub fn new(program: OsString, arguments: Vec<OsString>) -> Self {
        Self { program, arguments }
    }

    fn command(&self) -> std::process::Command {
        let mut command = std::process::Command::new(&self.program);
        command.args(&self.arguments);
        command
    }
}

/// Runs a command line, which starts with the program's name, and returns the exit status.
pub fn run(arguments: Vec<OsString>, launcher: &Launcher) -> u8 {
    let outcome = match Cli::read(&mut Cli::command(), &arguments) {
        Ok(command) => dispatch(command, launcher),
        Err(error) => {
            // If even this cannot be printed, nobody is reading.
            _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    outcome.map_or_else(|failure| failure.report(), |()| 0)
}

fn dispatch(command: Command, launcher: &Launcher) -> Result<(), Failure> {
    match command {
        Command::Question(question) => ask(&question),
        Command::Batch(arguments) => batch::run(&arguments, launcher),
        Command::Bench(arguments) => bench::run(&arguments, launcher),
        Command::Worker => batch::serve(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "manin", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
        Command::Man { directory: None } => Ok(clap_mangen::Man::new(Cli::command()).render(&mut std::io::stdout())?),
        Command::Man { directory: Some(directory) } => {
            let written =
                std::fs::create_dir_all(&directory).and_then(|()| clap_mangen::generate_to(Cli::command(), &directory));
            written.map_err(|error| Failure::file("write to", &directory, &error))
        }
    }
}

fn ask(question: &Question) -> Result<(), Failure> {
    let run = question.run();
    if run.format == render::Format::Msolve && question.about().is_ok() {
        return Err(render::no_msolve());
    }
    let mut output = Output::new(run.output.as_deref(), run.format)?;
    let (pool, helpers) = threads::pool(run.threads)?;
    let monitor = Monitor::start(Role::Command(helpers));
    let report = answer::answer(question, run.format, &monitor.watch(question)?)?;
    monitor.stage("printing");
    monitor.hush();
    report.notes.iter().for_each(|note| _ = writeln!(std::io::stderr(), "note: {note}"));
    render::render(&report, run.format, &mut output)?;
    let bytes = output.finish()?;
    if run.stats {
        writeln!(std::io::stderr(), "{}", serde_json::to_string(&monitor.stats(bytes)).unwrap_or_default())?;
    }
    // The process is about to end, and freeing millions of numbers one by one takes time.
    std::mem::forget((report, pool));
    Ok(())
}

/// The seed, the limits and the work directory of a question.
pub fn context(question: &Question) -> Result<Context, Failure> {
    let (run, mut context) = (question.run(), Context::new().with_limits(question.limits()));
    let shard = if run.work_dir.is_some() { shard::Shard::resolve(run.shard)? } else { shard::Shard::WHOLE };
    if let Some(seed) = run.seed {
        // Tasks that share a directory must draw different primes.
        context = context.with_seed(seed ^ (shard.index << 32));
    }
    if let Some(directory) = &run.work_dir {
        context = context.with_store(Arc::new(store::WorkDirectory::open(directory, shard.count as usize)?));
    }
    Ok(context)
}
