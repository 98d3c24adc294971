//! Several fractions with one denominator.

/// The fractions `numerators[i]`/`denominator`, of polynomials of any kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction<P> {
    /// The common denominator.
    pub denominator: P,
    /// The numerators.
    pub numerators: Vec<P>,
}

impl<P> Fraction<P> {
    /// From the denominator and then the numerators, as images hold them.
    pub fn from_parts(parts: impl IntoIterator<Item = P>) -> Option<Self> {
        let mut parts = parts.into_iter();
        Some(Self { denominator: parts.next()?, numerators: parts.collect() })
    }

    /// The denominator, and then the numerators.
    pub fn parts(&self) -> impl Iterator<Item = &P> + Clone {
        std::iter::once(&self.denominator).chain(&self.numerators)
    }

    /// The same, to be changed.
    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut P> {
        std::iter::once(&mut self.denominator).chain(&mut self.numerators)
    }

    /// The same, by value.
    pub fn into_parts(self) -> Vec<P> {
        std::iter::once(self.denominator).chain(self.numerators).collect()
    }

    /// Applies a map to the denominator and to each numerator.
    pub fn map<Q>(&self, mut map: impl FnMut(&P) -> Q) -> Fraction<Q> {
        Fraction { denominator: map(&self.denominator), numerators: self.numerators.iter().map(map).collect() }
    }

    /// The same for a map that may fail.
    pub fn try_map<Q, E>(&self, mut map: impl FnMut(&P) -> Result<Q, E>) -> Result<Fraction<Q>, E> {
        let denominator = map(&self.denominator)?;
        Ok(Fraction { denominator, numerators: self.numerators.iter().map(map).collect::<Result<_, _>>()? })
    }
}
