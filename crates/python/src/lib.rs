//! `manin._core`: the questions of `manin-report`, asked from Python.
//!
//! The Python package writes each question as JSON, and turns the report into objects. Settings such as
//! the seed and the limits come as JSON too.
#![cfg(feature = "python")]

use std::ffi::OsString;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use manin::Launcher;
use manin_report::question::table::{Command, Placed, Role, Shape};
use manin_report::running::Settings;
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
fn settings(options: &str) -> PyResult<(Context, Option<u16>)> {
    let settings: Settings = read(options)?;
    if settings.threads.is_some_and(|count| !Settings::THREADS.contains(&count.into())) {
        return Err(InputError::new_err(format!("the number of threads must be in {:?}", Settings::THREADS)));
    }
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
    fn new(py: Python, input: &str, options: &str) -> PyResult<Self> {
        let input = read(input)?;
        let (context, threads) = settings(options)?;
        Ok(Self { subject: run(py, &context, threads, || manin_report::Subject::read(&input, &context))?, threads })
    }

    fn ask(&self, py: Python, about: &str, certify: bool) -> PyResult<Report> {
        let about = read(about)?;
        run(py, self.subject.context(), self.threads, || self.subject.answer(&about, manner(certify))).map(Report)
    }
}

fn command(name: &str) -> PyResult<&'static Command> {
    Command::named(name).ok_or_else(|| InputError::new_err(format!("there is no command {name:?}")))
}

/// The options of a command, each with a word for its type.
#[pyfunction]
fn options(name: &str) -> PyResult<Vec<(&'static str, &'static str)>> {
    let described = |Placed { option, .. }| {
        let shape = match option.shape {
            _ if option.usage.role == Role::Subject => "subject",
            Shape::Flag => "flag",
            Shape::Count(_) => "count",
            Shape::Integer => "integer",
            Shape::Counts => "counts",
            Shape::Texts => "texts",
            Shape::Triples => "triples",
            _ => "text",
        };
        (option.field, shape)
    };
    Ok(command(name)?.options().into_iter().map(described).collect())
}

/// Answers a command, for the values of some of its options in JSON.
#[pyfunction]
fn ask(py: Python, name: &str, values: &str, certify: bool, options: &str) -> PyResult<Report> {
    let (command, mut values) = (command(name)?, read::<serde_json::Map<String, serde_json::Value>>(values)?);
    let declared = command.options();
    let given: Vec<_> =
        declared.iter().filter_map(|placed| Some((placed, values.remove(placed.option.field)?))).collect();
    if let Some(field) = values.keys().next() {
        return Err(InputError::new_err(format!("{name} has no option `{field}`")));
    }
    let question = command.question(given).map_err(raise)?;
    let (context, threads) = settings(options)?;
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
    module.add_function(wrap_pyfunction!(options, module)?)?;
    module.add_function(wrap_pyfunction!(latex, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
