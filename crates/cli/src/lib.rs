//! The `manin` command: arguments, files, limits and batches.
//!
//! This library serves the binary and the Python module, and is no part of the stable interface. The questions
//! and their answers are in `manin-report`.

mod args;
mod batch;
mod bench;
mod failure;

mod monitor;
mod output;
mod process;
mod run;
mod source;
mod threads;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use clap::CommandFactory;
use manin_algebra::Observer;
use manin_report::running::memory;
use manin_report::{Failure, Format, Report};

pub use process::Launcher;

use args::{Cli, Command, Question};
use monitor::{Monitor, Role};
use output::Output;

/// Runs a command line, which starts with the program's name, and returns the exit status.
pub fn run(arguments: Vec<OsString>, launcher: &Launcher) -> u8 {
    let outcome = match Cli::read(&mut Cli::command(), &arguments) {
        Ok(Command::Question(question)) if memory::address_space().is_some() && !process::is_supervised() => {
            launcher.supervise(&arguments[1..], question.run().settings.memory())
        }
        Ok(command) => dispatch(command, launcher).map(|()| 0),
        Err(error) => {
            // If even this cannot be printed, nobody is reading.
            _ = error.print();
            Ok(if error.use_stderr() { 2 } else { 0 })
        }
    };
    outcome.unwrap_or_else(|failure| failure::tell(&failure))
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
        Command::Man { directory: Some(directory) } => std::fs::create_dir_all(&directory)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &directory))
            .map_err(|error| Failure::of_file("write to", &directory, &error)),
    }
}

fn ask(question: &Question) -> Result<(), Failure> {
    let run = question.run();
    let outline = question.plain(&mut |_| Ok(String::new()))?;
    run.format
        .check(matches!(outline, manin_report::question::Question::Groebner(ideal) if ideal.params.is_empty()))?;
    let mut output = Output::new(run.output.as_deref(), run.format)?;
    let (pool, helpers) = threads::pool(run.settings.threads)?;
    let monitor = Monitor::start(Role::Command(helpers));
    let report = answer(question, run.format, &monitor)?;

    monitor.stage("printing");
    monitor.hush();
    report.notes().iter().for_each(|note| failure::note(note));
    report.write(run.format, output.width(), &mut output)?;
    let bytes = output.finish()?;
    if run.stats {
        writeln!(std::io::stderr(), "{}", serde_json::to_string(&monitor.stats(bytes)).unwrap_or_default())?;
    }
    // The process is about to end, and freeing millions of numbers one by one takes time.
    std::mem::forget((report, pool));
    Ok(())
}

/// Answers a question within its limits.
fn answer(question: &Question, format: Format, monitor: &Arc<Monitor>) -> Result<Report, Failure> {
    let run = question.run();

    let memory = run.settings.memory();
    monitor.limit_memory(memory);
    let (mut read, mut inputs) = (source::reader(), Vec::new());
    let plain = question.plain(&mut |source| {
        inputs.extend(source.path());
        read(source)
    })?;
    let context = run.settings.context(plain.is_summary())?.with_observer(monitor.clone());
    let result = run.output.as_deref().filter(|path| *path != "-").unwrap_or(Path::new("/dev/stdout"));
    let outputs = [Some(("--output", result)), question.plot().map(|path| ("--plot", path))];
    output::check_apart(&outputs.into_iter().flatten().collect::<Vec<_>>(), &inputs)?;
    // The clock starts only now, since a person may have been typing the input.
    monitor.start_clock(run.settings.time());
    // A file that cannot be written is refused before the work.
    let picture = question.plot().map(|path| Output::new(Some(path), Format::Text)).transpose()?;
    let report =
        manin_report::answer(&plain, run.manner(format), &context).map_err(|failure| memory.explain(failure))?;
    if let Some((mut picture, svg)) = picture.zip(report.plot()) {
        picture.write_all(svg.as_bytes())?;
        picture.finish()?;
    }
    Ok(report)
}
