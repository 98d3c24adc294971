//! The values of integrals, one variable at a time.
//!
//! ```text
//! text ── charts, cuts ──▶ positive pieces ── relations ──▶ convergent forms ── a stage for each variable ──▶ values
//!                                                                                     at small ε ── Cauchy ──▶ series
//! ```
//!
//! The systems are exact, and are found modulo primes. All error bounds start from those of `tropical`.

mod circle;
mod crossing;
mod definite;
mod envelope;
mod forms;
mod lattice;
mod linear;
mod logarithms;
mod patch;
mod plan;
mod regular;
mod series;
mod stage;
mod taylor;
mod tower;
mod tropical;

pub(crate) use crossing::Deformation;
pub use definite::Definite;
pub(crate) use envelope::Envelope;
pub(crate) use forms::Factor;
pub(crate) use linear::{Constant, Linear, PARAMETERS, integer};
pub(crate) use plan::{Divergence, Piece, Plan};
pub use series::{Expansion, MAX_ORDER};
pub(crate) use series::{Part, sums};

/// The greatest rank of a system on the way to a value. A step takes time in its square, times a degree that grows with it.
pub const MAX_RANK: usize = 150;
/// The greatest exponent of a factor in a denominator. The series of a step have more terms than that.
const MAX_POLE: u64 = 1 << 12;
