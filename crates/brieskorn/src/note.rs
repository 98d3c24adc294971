//! What a user should know about how a text was read.

use std::fmt;

use manin_algebra::Remark;

/// A choice between readings. Its `Display` says which was made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// A spelling with two readings.
    Spelling(Remark),
    /// Names that are no customary variables were read as variables, since that gives a tame
    /// polynomial with critical points.
    AsVariables(Vec<String>),
    /// Such names were read as parameters, since it does not.
    AsParameters(Vec<String>),
    /// Declared parameters that the polynomial lacks. The fibres are f = 0 all the same.
    Absent(Vec<String>),
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let read_as = |names: &[String], role: &str| match names {
            [name] => format!("{name} was read as a {role}"),
            _ => format!("{} were read as {role}s", names.join(", ")),
        };
        match self {
            Self::Spelling(remark) => remark.fmt(out),
            Self::AsVariables(names) => write!(out, "{}", read_as(names, "variable")),
            Self::AsParameters(names) => write!(out, "{}", read_as(names, "parameter")),
            Self::Absent(names) => {
                let noun = if names.len() == 1 { "parameter" } else { "parameters" };
                write!(out, "the polynomial lacks the {noun} {}", names.join(", "))
            }
        }
    }
}
