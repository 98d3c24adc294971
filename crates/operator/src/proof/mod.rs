//! Proofs about integrals with parameters, for every engine.
//!
//! ```text
//! Hypersurface ── exact identities ──▶ a connection and a section are right ── Flat ──▶ derivatives and operators
//! ```
//!
//! The first step knows only that exact forms have no periods and that F/F = 1. The combinations of those relations are
//! sought modulo primes, as any answer is, and then expanded over Q. So a fault of the search can lose a proof, but
//! cannot make one.

mod claims;
mod flat;
mod relations;
mod search;

pub use claims::check_values;
pub use flat::{Flat, Section, check_lowest_terms};
pub use relations::{Forms, Hypersurface, Point, Twist};
pub use search::Region;
