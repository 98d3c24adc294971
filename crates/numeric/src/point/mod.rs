//! The vertices of a path.

mod algebraic;
pub mod coefficients;
mod reading;

use std::fmt;

pub(crate) use algebraic::Algebraic;
use manin_algebra::internal::{is_infinity, list_items};
use manin_algebra::{Context, Parser, Polynomial};

use crate::{Error, Gaussian, Result};

/// A point of the complex plane, given exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Point {
    /// A number with rational parts.
    Exact(Gaussian),
    /// A root of a polynomial.
    Root {
        /// The polynomial, in one variable.
        polynomial: Polynomial,
        /// A number to which that root is nearer than the others.
        near: Gaussian,
    },
    /// Infinity, where the variable is 1/t.
    Infinity,
}

impl Point {
    /// Reads a number as [`Gaussian::parse`] does, one with radicals such as `17 - 12*sqrt(2)` or `2^(1/3)`, a root such as
    /// `root(t^2 - 34t + 1, 0)`, or `infinity`. Radicals are principal.
    ///
    /// # Errors
    /// A syntax error; [`Error::Size`] if a root has not two arguments, or its polynomial not one variable; a
    /// limit.
    pub fn parse(text: &str) -> Result<Self> {
        if is_infinity(text) {
            return Ok(Self::Infinity);
        }
        let Some(arguments) = text.trim().strip_prefix("root(").and_then(|rest| rest.strip_suffix(')')) else {
            let context = Context::new();
            return Gaussian::parse(text)
                .map(Self::Exact)
                .or_else(|_| reading::read(text, &context)?.to_point(&context));
        };
        let (polynomial, near) = arguments.rsplit_once(',').ok_or(Error::Size { expected: 2, found: 1 })?;
        let parsed = Parser::new().parse(polynomial)?;
        if parsed.variables.len() != 1 {
            return Err(Error::Size { expected: 1, found: parsed.variables.len() });
        }
        Ok(Self::Root { polynomial: parsed.numerator, near: Gaussian::parse(near)? })
    }

    /// The polynomial of least degree over Q that it is a root of, with coprime integers as coefficients. Infinity has none.
    ///
    /// # Errors
    /// [`Error::NoNearestRoot`], a limit or a cancellation.
    pub fn minimal_polynomial(&self, context: &Context) -> Result<Option<Polynomial>> {
        if *self == Self::Infinity {
            return Ok(None);
        }
        Ok(Some(Algebraic::new(self, context)?.minimal.primitive()))
    }

    /// The root of an irreducible polynomial in a ball that holds no other, as users write it.
    #[doc(hidden)]
    pub fn of_root(irreducible: &Polynomial, ball: &crate::Ball, context: &Context) -> Result<Self> {
        Algebraic::in_ball(irreducible, ball, context)?.to_point(context)
    }

    /// A ball that holds a finite point.
    ///
    /// # Errors
    /// [`Error::NoNearestRoot`], a limit or a cancellation; [`Error::Algebra`] for infinity.
    pub fn ball(&self, precision: u32, context: &Context) -> Result<crate::Ball> {
        Algebraic::new(self, context)?.ball(precision, context)
    }

    /// Reads points with commas between them. The list may stand in brackets.
    ///
    /// # Errors
    /// As [`Point::parse`].
    pub fn parse_list(text: &str) -> Result<Vec<Self>> {
        list_items(text).into_iter().map(Self::parse).collect()
    }
}

impl From<Gaussian> for Point {
    fn from(number: Gaussian) -> Self {
        Self::Exact(number)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(number) => number.fmt(out),
            Self::Infinity => out.write_str("infinity"),
            Self::Root { polynomial, near } => write!(out, "root({}, {near})", polynomial.to_text(&["t"])),
        }
    }
}
