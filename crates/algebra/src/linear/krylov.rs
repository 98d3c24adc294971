//! Relations among vectors on which a variable t acts linearly.

use super::Echelon;
use crate::PrimeField;
use crate::univariate::ModPoly;

/// The span of chains v, v·t, v·t², … for several starting vectors v.
#[derive(Clone, Debug)]
pub struct Krylov {
    dimension: usize,
    echelon: Echelon,
    /// The number of independent vectors in each chain.
    chains: Vec<usize>,
}

/// v·`own`(t) + Σ vⱼ·`earlier[j]`(t) = 0, where vⱼ started chain j and `own` is monic of least degree.
#[derive(Clone, Debug)]
pub struct Relation {
    /// The factor of the new vector.
    pub own: ModPoly,
    /// The factors of those that started the earlier chains.
    pub earlier: Vec<ModPoly>,
}

impl Krylov {
    /// No chains yet, in a space of the given dimension.
    pub fn new(field: PrimeField, dimension: usize) -> Self {
        Self { dimension, echelon: Echelon::with_tags(field, dimension, dimension + 1), chains: Vec::new() }
    }

    /// The index of a unit vector outside the span.
    pub fn missing_unit(&self) -> Option<usize> {
        self.echelon.free_columns().last().copied()
    }

    /// Adds the chain of a vector. `act` adds the image of its first argument to its second.
    pub fn relation(&mut self, mut vector: Vec<u32>, act: impl Fn(&[u32], &mut [u32])) -> Relation {
        let (dimension, start) = (self.dimension, self.echelon.rank());
        let width = 2 * dimension + 1;
        // Vectors are eliminated in batches. A chain tends to be no longer than the one before it.
        let mut batch = self.chains.last().map_or(8, |length| (length + 1).min(8));
        loop {
            let rank = self.echelon.rank();
            let mut rows = vec![0; batch.min(dimension + 1 - rank) * width];
            for (i, row) in rows.chunks_exact_mut(width).enumerate() {
                if rank + i == start {
                    row[..dimension].copy_from_slice(&vector);
                } else {
                    act(&vector, &mut row[..dimension]);
                    vector.copy_from_slice(&row[..dimension]);
                }
                row[dimension + rank + i] = 1;
            }
            // Once a vector is dependent, so are all that follow it.
            if let Some(i) = self.echelon.push(&mut rows).iter().position(Option::is_none) {
                let mut tags = &rows[i * width + dimension..][..=rank + i];
                let field = self.echelon.field();
                let factor = |&length: &usize| ModPoly::new(field, tags.split_off(..length).unwrap_or(&[]).to_vec());
                let earlier = self.chains.iter().map(factor).collect();
                self.chains.push(rank + i - start);
                return Relation { own: ModPoly::new(field, tags.to_vec()), earlier };
            }
            batch = (self.echelon.rank() - start).clamp(2, 128);
        }
    }
}
