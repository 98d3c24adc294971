//! `manin._core`: the questions of the command, asked from Python.
//!
//! The Python package turns keyword arguments into a command line, and the report into objects. So
//! there is one implementation of every question and format.
#![cfg(feature = "python")]

use std::ffi::OsString;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use clap::{CommandFactory, ValueEnum};
use manin::args::{Cli, Command, Question};
use manin::render::{Format, render};
use manin::{Cause, Failure, Launcher, answer};
use manin_algebra::Context;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

pyo3::import_exception!(manin._errors, ManinError);
pyo3::import_exception!(manin._errors, InputError);
pyo3::import_exception!(manin._errors, LimitError);

/// How often a waiting call looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(30);

fn raise(Failure { cause, message }: Failure) -> PyErr {
    match cause {
        Cause::Input => InputError::new_err(message),
        Cause::Limit => LimitError::new_err(message),
        _ => ManinError::new_err(message),
    }
}

/// The question of a command line whose subject is given apart.
fn question(arguments: Vec<String>) -> PyResult<Box<Question>> {
    match Cli::read(&mut Cli::command(), &[vec!["manin".into()], arguments, vec!["--".into(), "-".into()]].concat()) {
        Ok(Command::Question(question)) => Ok(question),
        Ok(_) => Err(InputError::new_err("this is not a question")),
        Err(error) => Err(raise(error.into())),
    }
}

/// Runs `work` without the GIL, and cancels it on Ctrl-C.
///
/// Each call has a pool of its own, which leaves no threads behind for a `fork` to lose.
fn run<T: Send>(
    py: Python,
    context: &Context,
    threads: Option<u16>,
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).stack_size(8 << 20).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    py.detach(|| {
        let (sender, receiver) = channel();
        let outcome = pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work())));
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(outcome) => return Ok(outcome),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| context.cancel())?
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(PyRuntimeError::new_err("the work ended without an answer"));
                    }
                }
            }
        });
        outcome.inspect_err(|_| context.resume())?.map_err(raise)
    })
}

/// An answer, which can be written in any format.
#[pyclass(frozen, module = "manin._core")]
struct Report(manin::report::Report);

#[pymethods]
impl Report {
    fn render(&self, py: Python, format: &str) -> PyResult<String> {
        let format = Format::from_str(format, true)
            .map_err(|_| InputError::new_err(format!("there is no format {format:?}")))?;
        run(py, &Context::new(), None, || {
            let mut text = Vec::new();
            render(&self.0, format, &mut text)?;
            Ok(String::from_utf8(text).unwrap_or_default())
        })
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes.clone()
    }
}

/// A polynomial or family that has been read and checked.
#[pyclass(frozen, module = "manin._core")]
struct Subject {
    subject: manin_brieskorn::Subject,
    threads: Option<u16>,
}

#[pymethods]
impl Subject {
    /// `arguments` are those of an `info` command.
    #[new]
    fn new(py: Python, text: &str, arguments: Vec<String>) -> PyResult<Self> {
        let question = question(arguments)?;
        let (context, threads) = (manin::context(&question).map_err(raise)?, question.run().threads);
        let about = question.about().map_err(|_| InputError::new_err("this is not a question about a polynomial"))?;
        Ok(Self { subject: run(py, &context, threads, || answer::read(about, text, &context))?, threads })
    }

    fn ask(&self, py: Python, arguments: Vec<String>) -> PyResult<Report> {
        let (question, context) = (question(arguments)?, self.subject.fibration().context());
        run(py, context, self.threads, || answer::about_subject(&self.subject, &question, Format::Json)).map(Report)
    }
}

/// Answers a `groebner` command about the text of a system.
#[pyfunction]
fn groebner(py: Python, text: &str, arguments: Vec<String>) -> PyResult<Report> {
    let question = question(arguments)?;
    let (context, arguments) = (manin::context(&question).map_err(raise)?, question.about().err());
    let arguments = arguments.ok_or_else(|| InputError::new_err("this is not a question about an ideal"))?;
    run(py, &context, arguments.run.threads, || answer::about_system(text, arguments, &context)).map(Report)
}

/// The LaTeX of a polynomial.
#[pyfunction]
fn latex(text: &str, names: Vec<String>) -> PyResult<String> {
    let polynomial = manin_algebra::Polynomial::parse(text, &names).map_err(|error| raise(error.into()))?;
    Ok(manin::render::latex_of(&polynomial, &names))
}

/// Runs the command. `launcher` is a command line that runs it again.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>, program: OsString, launcher: Vec<OsString>) -> u8 {
    py.detach(|| manin::run(arguments, &Launcher::new(program, launcher)))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Report>()?;
    module.add_class::<Subject>()?;
    module.add_function(wrap_pyfunction!(groebner, module)?)?;
    module.add_function(wrap_pyfunction!(latex, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
