//! Operators from text, or from the JSON of an earlier answer.

use std::collections::BTreeMap;

use manin_algebra::internal::is_same_name;
use manin_algebra::{Context, Fault, Limits, Parser, Polynomial};
use manin_operator::{Named, Operator, RationalOperator};
use serde::Deserialize;

use crate::Failure;
use crate::answer::Result;
use crate::answer::earlier::is_json;

/// An operator with its names.
pub(in crate::answer) struct Given {
    pub(in crate::answer) operator: RationalOperator,
    /// The numerator and the denominator of a right-hand side, where one is allowed.
    pub(in crate::answer) right_side: Option<[Polynomial; 2]>,
    pub(in crate::answer) parameters: Vec<String>,
    pub(in crate::answer) notes: Vec<String>,
    /// Whether it, or an operand, is from the JSON of a guess.
    pub(in crate::answer) is_guessed: bool,
}

/// What is read of an answer, or of a batch's record of one.
#[derive(Deserialize)]
struct Stored {
    result: Option<Box<Stored>>,
    params: Option<Vec<String>>,
    wrt: Option<String>,
    #[serde(default)]
    at: BTreeMap<String, String>,
    derivation: Option<String>,
    coefficients: Option<Vec<String>>,
    denominator: Option<String>,
    guarantee: Option<String>,
    basis: Option<serde::de::IgnoredAny>,
}

type Reader = fn(&str, Option<&str>, &[String], &Limits) -> manin_operator::Result<Named>;

impl Given {
    /// Reads the operator of a question.
    pub(in crate::answer) fn read(
        text: &str,
        variable: Option<&str>,
        parameters: &[String],
        context: &Context,
    ) -> Result<Self> {
        Self::read_by(Named::read_equation, text, variable, parameters, context)
    }

    /// The same for an equation that may have a right-hand side.
    pub(in crate::answer) fn read_inhomogeneous(
        text: &str,
        variable: Option<&str>,
        parameters: &[String],
        context: &Context,
    ) -> Result<Self> {
        Self::read_by(Named::read_inhomogeneous, text, variable, parameters, context)
    }

    fn read_by(
        reader: Reader,
        text: &str,
        variable: Option<&str>,
        parameters: &[String],
        context: &Context,
    ) -> Result<Self> {
        if is_json(text) {
            let given = Self::from_json(text, context)?;
            return match variable.filter(|name| !is_same_name(name, given.variable())) {
                Some(name) => {
                    Err(Failure::input(format!("the operator differentiates by {}, not by {name}", given.variable())))
                }
                None => Ok(given),
            };
        }
        let named = reader(text, variable, parameters, context.limits()).map_err(|error| {
            let is_ambiguous = matches!(&error, manin_operator::Error::Algebra(manin_algebra::Error::Syntax(syntax))
                if matches!(syntax.fault(), Fault::SeveralVariables(_)));
            Failure::from(error).and(if is_ambiguous {
                "; name it with --wrt, or write its derivation as Dt"
            } else {
                ""
            })
        })?;
        let notes = named.remarks.iter().map(ToString::to_string).collect();
        Ok(Self {
            operator: named.operator,
            right_side: named.right_side,
            parameters: named.parameters,
            notes,
            is_guessed: false,
        })
    }

    pub(in crate::answer) fn direction(&self) -> usize {
        self.operator.numerator().direction
    }

    pub(in crate::answer) fn variable(&self) -> &str {
        &self.parameters[self.direction()]
    }

    fn from_json(text: &str, context: &Context) -> Result<Self> {
        let mut stored: Stored = serde_json::from_str(text)
            .map_err(|error| Failure::input(format!("the JSON is not that of one answer: {error}")))?;
        if let Some(result) = stored.result.take() {
            stored = *result;
        }
        // The coordinates of a form are called coefficients too.
        let Some(texts) = stored.coefficients.filter(|_| stored.derivation.is_some() || stored.basis.is_none()) else {
            return Err(Failure::input("the JSON holds no operator; give that of picard-fuchs, or of operator"));
        };
        let variable = stored.wrt.or_else(|| stored.params.as_ref()?.first().cloned()).unwrap_or_else(|| "t".into());
        if stored.at.contains_key(&variable) {
            return Err(Failure::input(format!(
                "the JSON holds the values of an operator at a point; ask again without --at {variable}"
            )));
        }
        let mut parameters = stored.params.unwrap_or_default();
        parameters.retain(|name| !stored.at.contains_key(name));
        let direction = parameters.iter().position(|name| *name == variable).unwrap_or_else(|| {
            parameters.push(variable);
            parameters.len() - 1
        });

        let parser = Parser::new().with_variables(&parameters).with_limits(context.limits());
        let parse =
            |text: &String| Ok(parser.parse(text).map_err(|error| Failure::from(error).within("the JSON"))?.numerator);
        let coefficients = texts.iter().map(parse).collect::<Result<Vec<_>>>()?;
        let numerator = match stored.derivation.as_deref() {
            None | Some("D") => Operator::new(direction, coefficients),
            Some("theta") => Operator::from_theta(direction, &coefficients)?,
            Some(other) => {
                return Err(Failure::input(format!("the derivation in the JSON is {other}, not D or theta")));
            }
        };
        let denominator = stored.denominator.as_ref().map_or_else(|| Ok(Polynomial::one(0)), parse)?;
        Ok(Self {
            operator: RationalOperator::new(numerator, denominator)?,
            right_side: None,
            parameters,
            notes: Vec::new(),
            is_guessed: stored.guarantee.as_deref() == Some("guessed"),
        })
    }

    /// Reads a second operator in the same variable. Its other names must be known or `declared`, and join
    /// those of this one.
    pub(super) fn operand(
        &mut self,
        text: &str,
        option: &str,
        declared: &[String],
        context: &Context,
    ) -> Result<RationalOperator> {
        let others: Vec<String> = self.parameters.iter().filter(|name| *name != self.variable()).cloned().collect();
        let operand = Self::read_by(Named::read, text, Some(self.variable()), &others, context)
            .map_err(|failure| failure.within(option))?;
        self.is_guessed |= operand.is_guessed;
        let mut places = Vec::new();
        for name in &operand.parameters {
            let known = self.parameters.iter().position(|own| is_same_name(own, name));
            // JSON declares its own names.
            if known.is_none() && !declared.iter().any(|own| is_same_name(own, name)) && !text.contains("\"params\"") {
                let variable = self.variable();
                return Err(Failure::input(format!(
                    "in {option}: {name} is not the variable {variable}; if it is a parameter, add it to --params"
                )));
            }
            places.push(known.unwrap_or(self.parameters.len()));
            self.parameters.extend(known.is_none().then(|| name.clone()));
        }
        self.notes.extend(operand.notes.iter().map(|note| format!("in {option}: {note}")));
        let embed = |polynomial: &Polynomial| polynomial.embed(self.parameters.len(), &places);
        let numerator =
            Operator::new(self.direction(), operand.operator.numerator().coefficients.iter().map(embed).collect());
        Ok(RationalOperator::new(numerator, embed(operand.operator.denominator()))?)
    }
}
