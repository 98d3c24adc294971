//! The two ends of a worker process.
//!
//! The batch sends a line of JSON: the job's command line, and the limits that it has unless it names
//! its own. The worker answers with a line that starts with two digits: the job's exit status, and 1 if
//! the worker is about to retire. The result in JSON follows, or the message as a JSON string.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::Arc;

use clap::CommandFactory;
use manin_report::{Cause, Failure, Format};

use crate::args::{Cli, Command, Question};
use crate::monitor::{Monitor, Role};
use crate::process::{self, signal};
use crate::source::Source;
use crate::{Launcher, failure, memory};

/// A job's result as JSON, or its failure.
pub(super) type Outcome = Result<Vec<u8>, Failure>;

/// A worker that is started when it is needed.
pub(super) struct Worker<'a> {
    launcher: &'a Launcher,
    limits: &'a [String],
    process: Option<Child>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(launcher: &'a Launcher, limits: &'a [String]) -> Self {
        Self { launcher, limits, process: None }
    }

    /// Runs a job. The outer error ends the batch.
    pub(super) fn ask(&mut self, arguments: &[String]) -> Result<Outcome, Failure> {
        let request = serde_json::json!([arguments, self.limits]).to_string() + "\n";
        let mut attempts = 0;
        loop {
            let mut process = self.process.take().map_or_else(|| self.start(), Ok)?;
            let mut reply = Vec::new();
            // A worker that has died gives an error here or no reply, and its exit status says why.
            _ = process.stdin.as_mut().map(|input| input.write_all(request.as_bytes()));
            _ = process
                .stdout
                .as_mut()
                .map(|output| BufReader::with_capacity(1 << 16, output).read_until(b'\n', &mut reply));
            if let [status, retires, body @ .., b'\n'] = &reply[..] {
                self.process = Some(process);
                if *retires == b'1' {
                    self.stop();
                }
                let failure = || {
                    Failure::new(
                        Cause::of_status(i32::from(status.wrapping_sub(b'0'))),
                        serde_json::from_slice::<String>(body).unwrap_or_default(),
                    )
                };
                return Ok(if *status == b'0' { Ok(body.to_vec()) } else { Err(failure()) });
            }
            let mut message = String::new();
            drop(process.stdin.take());
            _ = process.stderr.as_mut().map(|errors| errors.read_to_string(&mut message));
            let (status, message) = (process.wait()?, message.trim().trim_start_matches("error: "));
            attempts += 1;
            match (status.code(), signal(status)) {
                (Some(code), _) => return Ok(Err(Failure::new(Cause::of_status(code), message))),
                // A hang-up, an interrupt or a request to end is meant for the whole batch.
                (_, Some(1 | 2 | 15)) => {
                    return Err(Failure::new(
                        Cause::Other,
                        "a worker was told to stop; run the same command again to go on",
                    ));
                }
                (_, Some(process::ABORT)) if message.contains("memory allocation") => {
                    return Ok(Err(memory::Allowance::least(None).exceeded()));
                }
                // A kill may be too, in which case this process is next.
                _ if attempts == 1 => std::thread::sleep(std::time::Duration::from_millis(200)),
                _ => {
                    return Ok(Err(Failure::new(
                        Cause::Other,
                        format!("the job's process ended twice with {status}, perhaps out of memory. {message}"),
                    )));
                }
            }
        }
    }

    fn start(&self) -> Result<Child, Failure> {
        let mut command = self.launcher.command();
        command.arg("worker").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.spawn().map_err(|error| Failure::new(Cause::Other, format!("cannot start a worker: {error}")))
    }

    fn stop(&mut self) {
        // Waiting closes its input, which ends it.
        _ = self.process.take().map(|mut process| process.wait());
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Answers requests until the input ends.
pub(crate) fn serve() -> Result<(), Failure> {
    process::forgo_core_dumps();
    let _pool = crate::threads::pool(Some(1))?;
    let mut grammar = grammar();
    let monitor = Monitor::start(Role::Worker);
    for request in io::stdin().lines() {
        let [arguments, limits]: [Vec<String>; 2] =
            serde_json::from_str(&request?).map_err(|error| Failure::input(error.to_string()))?;
        let (command, options) = arguments.split_at(arguments.len().min(1));
        let question = parse(&mut grammar, &[command, &limits, options].concat());
        let memory = question.as_ref().map_or(u64::MAX, |question| question.run().settings.memory().bytes);
        let outcome = question.and_then(|question| run(&question, &monitor));
        monitor.rest();
        // Memory that the allocator keeps would count against the next job.
        let retires = memory::resident().is_some_and(|used| used > (memory / 2).min(256 << 20));
        let (status, body) = outcome.map_or_else(
            |failure| (failure.cause.status(), serde_json::json!(failure.message).to_string().into()),
            |json| (0, json),
        );
        io::stdout()
            .write_all(&[format!("{status}{}", u8::from(retires)).as_bytes(), body.trim_ascii_end(), b"\n"].concat())?;
    }
    Ok(())
}

/// The grammar of jobs. A later option overrides an earlier one, so a job's own come after the batch's.
pub(super) fn grammar() -> clap::Command {
    Cli::command().args_override_self(true)
}

/// The question of a job, whose words start with its command.
pub(super) fn parse(grammar: &mut clap::Command, words: &[String]) -> Result<Box<Question>, Failure> {
    let command = Cli::read(grammar, &[&["manin".to_owned()], words].concat());
    checked(command.map_err(|error| failure::of_arguments(&error))?)
}

/// Refuses what only a command of its own can do.
pub(super) fn checked(command: Command) -> Result<Box<Question>, Failure> {
    let Command::Question(question) = command else {
        return Err(Failure::input("a job must be a question, such as picard-fuchs or hodge"));
    };
    let refusal = || {
        Failure::input("a job has no standard input, --output, --stats or --format; its result is JSON in its record")
    };
    question.plain(&mut |source| if source == Source::StandardInput { Err(refusal()) } else { Ok(String::new()) })?;
    let run = question.run();
    if run.output.is_some() || run.stats || !matches!(run.format, Format::Text | Format::Json) {
        return Err(refusal());
    }
    Ok(question)
}

fn run(question: &Question, monitor: &Arc<Monitor>) -> Outcome {
    let mut json = Vec::new();
    crate::answer(question, Format::Json, monitor)?.write(Format::Json, None, &mut json)?;
    Ok(json)
}
