//! From a question to its report.

mod abelian;
mod chart;
mod coordinates;
mod curves;
mod cycles;
mod derivatives;
mod earlier;
mod equation;
mod feynman;
mod groebner;
mod hodge;
mod integral;
mod numbers;
mod numeric;
mod operator;
mod periods;
mod perturbation;
mod polynomial;
mod reading;
mod series;
mod sheet;
mod values;

use manin_algebra::Context;

pub(crate) use equation::kind_name;
pub use reading::Subject;

use crate::question::{About, Engine, Input, PicardFuchs, Question};
use crate::{Failure, Report};

type Result<T = ()> = std::result::Result<T, Failure>;

/// How a question is to be answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Manner {
    /// Whether to prove the answer, or say what could not be proved.
    pub certify: bool,
    /// Whether a person will read it. An operator then comes with its singular points.
    pub is_for_readers: bool,
}

/// Answers a question.
///
/// # Errors
/// Bad input, a limit or a cancellation, as a [`Failure`].
pub fn answer(question: &Question, manner: Manner, context: &Context) -> Result<Report> {
    let Some(earlier::Restated { question, note }) = earlier::question(question)? else {
        return dispatch(question, manner, context);
    };
    let with_note =
        |failure: Failure| note.iter().fold(failure, |failure, note| failure.and(&format!("\nNote that {note}.")));
    let mut report = dispatch(&question, manner, context).map_err(with_note)?;
    report.notes.extend(note);
    Ok(report)
}

fn dispatch(question: &Question, manner: Manner, context: &Context) -> Result<Report> {
    match question {
        Question::Polynomial { input, about } => {
            let input = Input { wrt: input.wrt.clone().or(about.wrt().map(str::to_owned)), ..input.clone() };

            if let About::Abelian(_) = about {
                return Subject::read_hamiltonian(&input, context)?.answer(about, manner);
            }
            if let About::Periods(options) = about {
                return periods::answer(&input, options, manner, context);
            }
            let About::PicardFuchs(options) = about else {
                return Subject::read_at(&input, about.at(), context)?.answer(about, manner);
            };
            let subject = match engine_of(options)? {
                Some(Engine::Integrals) => None,
                Some(_) => Some(Subject::read_at(&input, about.at(), context)?),
                None => Subject::read_if_tame(&input, about.at(), context)?.ok(),
            };
            subject.map_or_else(
                || integral::picard_fuchs(&input, options, manner, context),
                |subject| subject.answer(about, manner),
            )
        }
        Question::Integral { input, options } => integral::answer(input, options, manner, context),
        Question::Integrate { input, options } => values::integrate(input, options, manner, context),
        Question::Series(question) => series::answer(question, manner, context),
        Question::Transition(question) => numeric::transition(question, context),
        Question::Monodromy(question) => numeric::monodromy(question, context),
        Question::Feynman(question) => feynman::answer(question, manner, context),
        Question::Groebner(question) => groebner::answer(question, manner, context),
        Question::Operator(question) => operator::answer(question, manner, context),
    }
}

/// Refuses, beside `--system`, what is asked of one operator.
fn check_system(options: &PicardFuchs) -> Result {
    if options.system && (options.theta || options.singularities || options.scheme) {
        return Err(Failure::input("--theta, --singularities and --scheme are for one operator, and not for --system"));
    }
    Ok(())
}

/// The engine that the options name, or that only they fit.
fn engine_of(options: &PicardFuchs) -> Result<Option<Engine>> {
    match (options.engine, options.connection || options.depth.is_some()) {
        (Some(Engine::Lattice), true) => Err(Failure::input("--depth and --connection are for --engine integrals")),
        (None, true) => Ok(Some(Engine::Integrals)),
        (engine, _) => Ok(engine),
    }
}

impl Subject {
    /// Answers a question about the polynomial.
    ///
    /// # Errors
    /// As [`answer`].
    pub fn answer(&self, about: &About, manner: Manner) -> Result<Report> {
        if let About::PicardFuchs(options) = about
            && engine_of(options)?.map_or_else(|| self.is_beyond_lattice(options), |engine| engine == Engine::Integrals)
        {
            return integral::picard_fuchs(&self.input_for(options), options, manner, self.context());
        }
        let mut sheet = sheet::Sheet::new(self, manner);
        let outcome = match about {
            About::Info(options) => sheet.info(options),
            About::Discriminant(options) => sheet.discriminant(options),
            About::Lattice {} => sheet.lattice(),
            About::Reduce(options) => sheet.reduce(options),
            About::Nabla(options) => sheet.nabla(options),
            About::Connection(options) => sheet.connection(options),
            About::PicardFuchs(options) => sheet.picard_fuchs(options),
            About::Periods(options) => sheet.periods(options, None),
            About::Abelian(options) => sheet.abelian(options),
            About::Hodge(options) => sheet.hodge(options),
        };
        outcome.map_err(|failure| reading::with_names(failure, "polynomial", &self.symbols))?;
        Ok(sheet.report.finish(manner.certify))
    }
}
