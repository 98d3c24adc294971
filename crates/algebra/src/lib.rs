#![doc = include_str!("../README.md")]

mod arrange;
mod canvas;
mod context;
mod convolution;
mod error;
mod factor;
mod field;
mod fraction;
mod integer;
mod interpolate;
mod kernel;
mod lift;
mod limits;
mod linear;
mod monomials;
mod order;
mod parse;
mod polynomial;
mod random;
mod rows;
mod scalars;
mod threads;
mod univariate;

pub use context::{Context, Observer};
pub use error::{Error, Result};
pub use field::PrimeField;
pub use lift::{Draw, Image, ImageStore, Lifted, lift};
pub use limits::{Limit, Limits};
pub use linear::Matrix;
pub use num_bigint::BigInt;
pub use order::MonomialOrder;
pub use parse::{Declarations, Fault, Parsed, Parser, Remark, Symbols, SyntaxError, decode, parse_rational};
pub use polynomial::{Notation, Polynomial, Printer};

/// An exact fraction.
pub type Rational = num_rational::BigRational;

/// The interface on which Manin's other crates are built.
///
/// | to | use |
/// | --- | --- |
/// | compute with big integers faster than num-bigint does | [`gcd`](internal::gcd), [`lcm`](internal::lcm), [`ratio`](internal::ratio) |
/// | compute with polynomials in t modulo p, and rows of them | [`ModPoly`](internal::ModPoly), [`Row`](internal::Row), [`Dependence`](internal::Dependence), [`saturation`](internal::saturation) |
/// | eliminate modulo p | [`Echelon`](internal::Echelon) if dense, [`Reducers`](internal::Reducers) if sparse, [`Krylov`](internal::Krylov) |
/// | find rational functions from their values | [`Interpolator`](internal::Interpolator), [`on_line`](internal::on_line) |
/// | decide a discrete question, or refute a claim | [`vote`](internal::vote), [`ensure`](internal::ensure) |
/// | compute with many long integers at once | [`limbs`](internal::limbs) |
/// | write one algorithm for Q, number fields, primes and balls; eliminate over them | [`Scalars`](internal::Scalars), [`Table`](internal::Table) |
/// | run long tasks on threads, or sort, with little code to compile | [`OnThreads`](internal::OnThreads), [`Arrange`](internal::Arrange) |
/// | factor over Q | [`factor`](internal::factor()) |
/// | read names, or text with values of another kind | [`canonical_name`](internal::canonical_name), [`Semantics`](internal::Semantics) |
///
/// Its contract differs from that of the rest of the crate in two ways. Each item states what it needs
/// of its arguments, and checks that only by debug assertions. And it may change in any release, as may
/// the hidden methods that take or give its types, so Manin's crates pin one another exactly.
pub mod internal {
    pub use crate::arrange::Arrange;
    pub use crate::canvas::{Canvas, Pixel};
    pub use crate::error::ensure;
    pub use crate::factor::{Factor, factor, root, squarefree_decomposition};
    pub use crate::fraction::Fraction;
    pub use crate::integer::{IntegerTable, gcd, lcm, ratio};
    pub use crate::interpolate::{Interpolator, Powers, Sparse, Term, Values, nested, on_line, point_on_line};
    pub use crate::kernel::{LANES, Lanes, Shape, Sign, add_multiple, combine, dot, doubles, limbs, scale};
    pub use crate::lift::{fixed_fields, is_stored, remembered, vote};
    pub use crate::linear::sparse::{Reducers, Tail, Workspace};
    pub use crate::linear::{Components, Echelon, Krylov, Pivot, Relation};
    pub use crate::monomials::{Hashed, MonomialTable};
    pub use crate::parse::{
        Atom, Derivation, Evaluated, Expression, Function, Outcome, Refusal, Ring, Semantics, Wedge, canonical_name,
        check_no_equation, greek_word, is_greek_word, is_infinity, is_same_name, list_items, split_list,
    };
    pub use crate::polynomial::are_coprime;
    pub use crate::random::Rng;
    pub use crate::rows::{Approximants, Dependence, Grid, Row, eliminate_columns, popov_form, remainder, saturation};
    pub use crate::scalars::{NumberField, Remainders, Scalars, Table};
    pub use crate::threads::{OnThreads, on_two_threads};
    pub use crate::univariate::ModPoly;
}
