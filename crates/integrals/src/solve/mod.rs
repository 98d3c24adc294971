//! From the relations to a connection modulo a prime.
//!
//! ```text
//! Relations ── Elimination, once ──▶ Trace ── Expansion, for each prime ──▶ series ── Padé ──▶ connection
//! ```
//!
//! One elimination of all the relations finds the basis that the integrand reaches, and the few relations that its
//! derivatives need. Each prime then factors that small system at one point, and expands the solution about it.

mod elimination;
mod expansion;
mod pade;
mod rows;
mod trace;

pub(crate) use trace::{Solved, Trace};
