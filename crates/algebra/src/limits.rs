//! Sizes past which work is refused before it starts.

use std::fmt;

use crate::{Error, Result};

/// A quantity that is limited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// An exponent in the input, or the order of a derivative.
    Exponent,
    /// The depth of nested parentheses.
    Nesting,
    /// The size of a polynomial after expansion, in terms. A long coefficient counts as one term for
    /// each 64 bits.
    Terms,
    /// The Milnor number, or the dimension of a quotient whose monomials are listed.
    Milnor,
    /// Bytes of memory.
    Memory,
    /// A degree that arises in the work. This limit is fixed.
    Degree,
    /// The number of variables and parameters. This limit is fixed.
    Variables,
    /// The lattice points in the levels of an integrand's polytope, up to its symmetries.
    Points,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Exponent => "an exponent",
            Self::Nesting => "the nesting of parentheses",
            Self::Terms => "the expanded size, in terms,",
            Self::Milnor => "the Milnor number (the dimension of the quotient)",
            Self::Memory => "the memory needed, in bytes,",
            Self::Degree => "a degree",
            Self::Variables => "the number of variables",
            Self::Points => "the number of lattice points",
        })
    }
}

impl Limit {
    /// Refuses a `needed` amount above the `allowed` one.
    pub fn check(self, needed: u128, allowed: u64) -> Result<()> {
        if needed <= u128::from(allowed) { Ok(()) } else { Err(Error::Limit { limit: self, allowed }) }
    }
}

/// The limits that can be raised. Start from [`Limits::default`] and assign to its fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// See [`Limit::Exponent`]. The default is 1,000,000.
    pub exponent: u64,
    /// See [`Limit::Nesting`]. The default is 1,000.
    pub nesting: u64,
    /// See [`Limit::Terms`]. The default is 2,000,000.
    pub terms: u64,
    /// See [`Limit::Milnor`]. The default is 1,000,000.
    pub milnor: u64,
    /// See [`Limit::Memory`]. The default is 16 GiB. It bounds the allocations whose size can be
    /// foreseen: dense matrices and modular images.
    pub memory: u64,
    /// See [`Limit::Points`]. The default is 300,000.
    pub points: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            exponent: 1_000_000,
            nesting: 1_000,
            terms: 2_000_000,
            milnor: 1_000_000,
            memory: 16 << 30,
            points: 300_000,
        }
    }
}

impl Limits {
    /// Refuses an array of residues with the given dimensions if it would not fit in memory.
    #[doc(hidden)]
    pub fn check_residues(&self, dimensions: &[usize]) -> Result<()> {
        let bytes = dimensions.iter().fold(4u128, |bytes, &size| bytes.saturating_mul(size as u128));
        Limit::Memory.check(bytes, self.memory)
    }
}
