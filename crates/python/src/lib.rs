//! `manin._core`: the questions of `manin-report`, asked from Python.
//!
//! The Python package writes each question as JSON, and turns the report into objects. Settings such as
//! the seed and the limits are options of the command.
#![cfg(feature = "python")]

use std::ffi::OsString;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use manin::{Launcher, Settings};
use manin_report::{Cause, Context, Failure, Format, Manner};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;

pyo3::import_exception!(manin._errors, ManinError);
pyo3::import_exception!(manin._errors, InputError);
pyo3::import_exception!(manin._errors, LimitError);

/// How often a waiting call looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(30);

fn raise(Failure { cause, message, .. }: Failure) -> PyErr {
    match cause {
        Cause::Input => InputError::new_err(message),
        Cause::Limit => LimitError::new_err(message),
        _ => ManinError::new_err(message),
    }
}

/// A question, or a part of one, from its JSON.
fn read<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    let plain = serde_json::from_str(json).and_then(serde_json::from_value);
    plain.map_err(|error| InputError::new_err(error.to_string()))
}

/// The context that some options describe, and the number of threads.
fn settings(options: &[String]) -> PyResult<(Context, Option<u16>)> {
    let settings = Settings::read(options).map_err(raise)?;
    Ok((settings.context(false).map_err(raise)?, settings.threads))
}

fn manner(certify: bool) -> Manner {
    let mut manner = Manner::default();
    manner.certify = certify;
    manner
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
struct Report(manin_report::Report);

#[pymethods]
impl Report {
    fn render(&self, py: Python, format: &str) -> PyResult<String> {
        let format: Format = serde_json::from_value(format.to_lowercase().into())
            .map_err(|_| InputError::new_err(format!("there is no format {format:?}")))?;
        run(py, &Context::new(), None, || self.0.to_text(format))
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }
}

/// A polynomial or family that has been read and checked.
#[pyclass(frozen, module = "manin._core")]
struct Subject {
    subject: manin_report::Subject,
    threads: Option<u16>,
}

#[pymethods]
impl Subject {
    #[new]
    fn new(py: Python, input: &str, options: Vec<String>) -> PyResult<Self> {
        let input = read(input)?;
        let (context, threads) = settings(&options)?;
        Ok(Self { subject: run(py, &context, threads, || manin_report::Subject::read(&input, &context))?, threads })
    }

    fn ask(&self, py: Python, about: &str, certify: bool) -> PyResult<Report> {
        let about = read(about)?;
        run(py, self.subject.context(), self.threads, || self.subject.answer(&about, manner(certify))).map(Report)
    }
}

/// Answers a whole question.
#[pyfunction]
fn ask(py: Python, question: &str, certify: bool, options: Vec<String>) -> PyResult<Report> {
    let question = read(question)?;
    let (context, threads) = settings(&options)?;
    run(py, &context, threads, || manin_report::answer(&question, manner(certify), &context)).map(Report)
}

/// The LaTeX of a polynomial.
#[pyfunction]
fn latex(text: &str, names: Vec<String>) -> PyResult<String> {
    let polynomial = manin_algebra::Polynomial::parse(text, &names).map_err(|error| raise(error.into()))?;
    Ok(manin_report::latex_of(&polynomial, &names))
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
    module.add_function(wrap_pyfunction!(ask, module)?)?;
    module.add_function(wrap_pyfunction!(latex, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
