//! From a question to its report.

mod derivatives;
mod equation;
mod groebner;
mod hodge;
mod operator;
mod polynomial;
mod reading;
mod sheet;

use manin_algebra::Context;

pub(crate) use equation::kind_name;
pub use reading::Subject;

use crate::question::{About, Input, Question};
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
    match question {
        Question::Polynomial { input, about } => {
            let input = Input { wrt: input.wrt.clone().or(about.wrt().map(str::to_owned)), ..input.clone() };
            Subject::read(&input, context)?.answer(about, manner)
        }
        Question::Groebner(question) => groebner::answer(question, manner, context),
        Question::Operator(question) => operator::answer(question, manner, context),
    }
}

impl Subject {
    /// Answers a question about the polynomial.
    ///
    /// # Errors
    /// As [`answer`].
    pub fn answer(&self, about: &About, manner: Manner) -> Result<Report> {
        let mut sheet = sheet::Sheet::new(self, manner);
        let outcome = match about {
            About::Info(options) => sheet.info(options),
            About::Discriminant(options) => sheet.discriminant(options),
            About::Lattice {} => sheet.lattice(),
            About::Reduce(options) => sheet.reduce(options),
            About::Nabla(options) => sheet.nabla(options),
            About::Connection(options) => sheet.connection(options),
            About::PicardFuchs(options) => sheet.picard_fuchs(options),
            About::Hodge(options) => sheet.hodge(options),
        };
        outcome.map_err(|failure| reading::with_names(failure, &self.symbols))?;
        Ok(sheet.report.finish(manner.certify))
    }
}
