//! The questions, as plain data. Their fields are named after the command's options.
//!
//! Each is made from its `Default`, or read by serde, where a field that is left out has its default.

use serde::Deserialize;

/// Declares a question's options: public fields with defaults, to which more may be added. The documentation of a field
/// is its help, and after `=` come the calls that make its [`table::Usage`].
macro_rules! options {
    ($(#[$meta:meta])* pub struct $name:ident {
        $($(#[doc = $help:literal])* pub $field:ident: $type:ty $(= $($call:ident($($argument:expr),*)).+)?,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, Eq, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name { $($(#[doc = $help])* pub $field: $type,)* }

        impl $crate::question::table::Shaped for $name {
            const SHAPE: $crate::question::table::Shape = $crate::question::table::Shape::Part(&[$(
                $crate::question::table::Declared {
                    field: stringify!($field),
                    help: &[$($help),*],
                    shape: <$type as $crate::question::table::Shaped>::SHAPE,
                    usage: $crate::question::table::Usage::PLAIN $($(.$call($($argument),*))+)?,
                }
            ),*]);
        }
    };
}

/// Declares a choice among a few words.
macro_rules! choice {
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[doc = $help:literal])* $variant:ident $(= $default:ident)?,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
        #[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum $name { $($(#[doc = $help])* $(#[$default])? $variant,)* }

        impl $crate::question::table::Shaped for $name {
            const SHAPE: $crate::question::table::Shape =
                $crate::question::table::Shape::Choice(&[$((stringify!($variant), &[$($help),*])),*]);
        }
    };
}
pub(crate) use choice;

mod commands;
mod ideals;
mod integrals;
mod numbers;
mod operators;
mod polynomials;
mod series;
#[doc(hidden)]
pub mod table;

pub use commands::COMMANDS;
pub use ideals::{Algorithm, Groebner, Order};
pub use integrals::{Digits, Feynman, Integral, Integrate, Kind};
pub use numbers::{Abelian, Equation, Method, Monodromy, Periods, Transition};
pub use operators::{Operation, Operator};
pub use polynomials::{
    About, Basis, Connection, Discriminant, Engine, Hodge, Info, Input, Module, Nabla, PicardFuchs, Pivots, Reduce,
};

pub use series::{Analysis, Series};

/// Anything that Manin answers.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Question {
    /// About a polynomial or a family.
    Polynomial {
        /// The polynomial.
        input: Input,
        /// What is asked.
        about: About,
    },
    /// About a rational function.
    Integral {
        /// The function.
        input: Input,
        /// What is asked.
        options: Integral,
    },
    /// About an ideal.
    Groebner(Groebner),
    /// About a differential operator.
    Operator(Operator),
    /// About the solutions of an equation along a path.
    Transition(Transition),
    /// About its solutions along all loops.
    Monodromy(Monodromy),
    /// About the integrals of a graph.
    Feynman(Feynman),
    /// About a power series.
    Series(Series),
    /// About the value of an integral over a domain.
    Integrate {
        /// The integrand.
        input: Input,
        /// What is asked.
        options: Integrate,
    },
}

impl Question {
    /// Whether the answer is small whatever the Milnor number, so that the default limit on it need not apply.
    pub fn is_summary(&self) -> bool {
        matches!(self, Self::Polynomial { about: About::Info(Info { summary: true }), .. })
    }
}
