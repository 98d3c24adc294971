//! The JSON of an earlier answer, in place of a polynomial, an integrand, a graph or a system.
//!
//! Only what that answer was about is taken. Its options are not, and a note names those that might be missed. Operators,
//! connections and series are results and not subjects, and have readers of their own.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Result;
use crate::Failure;
use crate::question::{Feynman, Groebner, Input, Question};

/// Whether a text is a JSON object, which no polynomial in braces is.
pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// What is read of an answer, or of a batch's record of one.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Earlier {
    result: Option<Box<Self>>,
    #[serde(alias = "curve")]
    polynomial: Option<String>,
    polynomial_denominator: Option<String>,
    integrand: Option<String>,
    graph: Option<String>,
    vars: Vec<String>,
    params: Vec<String>,
    weights: Option<Vec<u32>>,
    projective: Option<bool>,
    family: bool,
    over: Option<String>,
    legs: Option<String>,
    kinematics: Option<String>,
    dimension: Option<String>,
    characteristic: Option<serde_json::Value>,
    basis: Vec<String>,
    at: BTreeMap<String, String>,
    form: Option<IgnoredAny>,
    torus: bool,
    powers: Option<Box<serde_json::value::RawValue>>,
    msbar: bool,
}

/// A question with its subject written out, and the note on what was left behind.
pub(super) struct Restated<T> {
    pub(super) question: T,
    pub(super) note: Option<String>,
}

/// `None` unless the subject is JSON.
pub(super) fn question(question: &Question) -> Result<Option<Restated<Question>>> {
    let text = match question {
        Question::Polynomial { input, .. } | Question::Integral { input, .. } | Question::Integrate { input, .. } => {
            &input.text
        }
        Question::Feynman(Feynman { text, .. }) | Question::Groebner(Groebner { text, .. }) => text,
        _ => return Ok(None),
    };
    let Some(earlier) = Earlier::read(text)? else { return Ok(None) };
    let mut question = question.clone();
    match &mut question {
        Question::Polynomial { input, .. } => earlier.give_polynomial(input)?,
        Question::Integral { input, options } => earlier.give_integrand(input, &mut options.over)?,
        Question::Integrate { input, options } => earlier.give_integrand(input, &mut options.over)?,
        Question::Feynman(asked) => earlier.give_graph(asked)?,
        Question::Groebner(asked) => earlier.give_system(asked)?,
        _ => {}
    }
    Ok(Some(Restated { question, note: earlier.note() }))
}

/// The same for a polynomial alone.
pub(super) fn polynomial(input: &Input) -> Result<Option<Input>> {
    let Some(earlier) = Earlier::read(&input.text)? else { return Ok(None) };
    let mut input = input.clone();
    earlier.give_polynomial(&mut input)?;
    Ok(Some(input))
}

fn lacks(subject: &str, sources: &str) -> Failure {
    Failure::input(format!("the JSON holds no {subject}; give that of {sources}"))
}

impl Earlier {
    fn read(text: &str) -> Result<Option<Self>> {
        if !is_json(text) {
            return Ok(None);
        }
        let mut earlier: Self = serde_json::from_str(text)
            .map_err(|error| Failure::input(format!("the JSON is not that of one answer: {error}")))?;
        Ok(Some(earlier.result.take().map_or(earlier, |result| *result)))
    }

    fn give_polynomial(&self, input: &mut Input) -> Result {
        let Some(polynomial) = &self.polynomial else {
            return Err(lacks("polynomial", "a command such as info, connection or periods"));
        };
        let Some(projective) = self.projective else {
            return Err(Failure::input(format!(
                "the JSON does not say whether its fibres are projective; give the polynomial itself, {polynomial}"
            )));
        };
        input.text = match &self.polynomial_denominator {
            Some(denominator) => format!("({polynomial})/({denominator})"),
            None => polynomial.clone(),
        };
        // The one parameter of a fixed polynomial is its value, and to declare that would make the fibres f = 0.
        self.give_names(input, if self.family { &self.params } else { &[] }, projective);
        Ok(())
    }

    fn give_integrand(&self, input: &mut Input, over: &mut Option<String>) -> Result {
        input.text = self.integrand.clone().ok_or_else(|| lacks("integrand", "integral, or of integrate"))?;
        self.give_names(input, &self.params, self.projective == Some(true));
        *over = over.take().or_else(|| self.over.clone());
        Ok(())
    }

    /// What the question says itself comes first.
    fn give_names(&self, input: &mut Input, params: &[String], projective: bool) {
        if input.vars.is_none() {
            input.vars = Some(self.vars.clone());
            input.weights = input.weights.take().or_else(|| self.weights.clone());
        }
        if input.params.is_empty() {
            input.params = params.to_vec();
        }
        input.projective |= projective;
    }

    fn give_graph(&self, asked: &mut Feynman) -> Result {
        asked.text = self.graph.clone().ok_or_else(|| lacks("graph", "feynman"))?;
        for (list, earlier) in [(&mut asked.legs, &self.legs), (&mut asked.kinematics, &self.kinematics)] {
            if list.is_empty() {
                list.extend(earlier.clone());
            }
        }
        asked.dimension = asked.dimension.take().or_else(|| self.dimension.clone());
        Ok(())
    }

    /// The basis generates the ideal.
    fn give_system(&self, asked: &mut Groebner) -> Result {
        // For `discriminant` that key is a polynomial.
        let characteristic = self.characteristic.as_ref().and_then(serde_json::Value::as_u64);
        let characteristic = characteristic.ok_or_else(|| lacks("ideal", "groebner"))?;
        let generators = if self.basis.is_empty() { "0".into() } else { self.basis.join(",\n") };
        asked.text = format!("{}\n{characteristic}\n{generators}", self.vars.join(","));
        if asked.params.is_empty() {
            asked.params.clone_from(&self.params);
        }
        Ok(())
    }

    fn note(&self) -> Option<String> {
        let values: Vec<String> = self.at.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let options = [
            (!values.is_empty(), format!("--at {}", values.join(","))),
            (self.form.is_some(), "--form".into()),
            (self.torus, "--torus".into()),
            (self.graph.is_some() && self.powers.is_some(), "--powers".into()),
            (self.msbar, "--msbar".into()),
        ];
        let left: Vec<String> = options.into_iter().filter_map(|(is_set, option)| is_set.then_some(option)).collect();
        (!left.is_empty()).then(|| format!("the JSON gives only the subject, and not its {}", left.join(" or ")))
    }
}
