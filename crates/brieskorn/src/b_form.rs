//! Elements of H″ in powers of b, the inverse of ∇.

/// The term c·bᵏ·ω_β of a b-form.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BTerm<C> {
    /// k.
    pub(crate) power: usize,
    /// The index of β.
    pub(crate) index: usize,
    /// c.
    pub(crate) coefficient: C,
}
