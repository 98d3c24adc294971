//! Connected components, by which a sparse problem splits into independent ones.

/// Disjoint sets of the numbers below a bound.
#[derive(Clone, Debug)]
pub struct Components(Vec<u32>);

impl Components {
    /// Each number alone.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The least number in the set of this one.
    pub fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    /// Puts some numbers into one set.
    pub fn join(&mut self, members: impl IntoIterator<Item = u32>) {
        let mut members = members.into_iter();
        let Some(mut own) = members.next().map(|first| self.root(first)) else { return };
        members.for_each(|other| {
            if self.0[other as usize] != own {
                let other = self.root(other);
                (self.0[own.max(other) as usize], own) = (own.min(other), own.min(other));
            }
        });
    }
}
