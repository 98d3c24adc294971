//! Exact arithmetic over Q, with no primes: the paper's own algorithms, and the certifier.

mod certify;
mod jacobian;
mod lattice;
mod paper;
mod row;

pub use certify::Certifier;
pub use paper::Witness;
