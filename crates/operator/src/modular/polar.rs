//! The polar classes of a connection M̃/S modulo p.
//!
//! At most poles the residue has rank 1: at a node, and where the basis degenerates. Modulo the factor of S that has
//! them, M̃ is a column times a row, and r·M̃ vanishes exactly when r times one random combination of its columns does.
//! That shrinks the classes by the size of the matrix.

use manin_algebra::internal::{Fraction, ModPoly, Row, Sign, add_multiple};
use manin_algebra::{Draw, Matrix};

use super::expanded::layers;
use super::sketch::Sketch;

/// The map from a row to its class modulo a factor of S.
pub(super) struct Polar {
    /// It is monic.
    modulus: ModPoly,
    residue: Residue,
}

/// M̃ modulo that.
enum Residue {
    /// A combination of its columns, where it has rank 1.
    Column(Vec<ModPoly>),
    /// Its coefficients of 1, t, t², …
    Whole(Vec<Matrix>),
}

impl Polar {
    /// The maps for coprime factors whose product is the denominator.
    pub(super) fn all(size: usize, matrix: &Fraction<ModPoly>, draw: &mut Draw) -> Vec<Self> {
        let Fraction { denominator, numerators } = matrix;
        let mut poles = Vec::new();
        let mut rest = denominator.clone();
        if size > 1 && !denominator.is_constant() {
            let sketch = Sketch::new(size, numerators, draw);
            let modulus = sketch.where_rank_is_one(denominator, draw);
            rest = rest.divide(&modulus);
            let [column, _] = sketch.columns;
            poles.push(Self {
                residue: Residue::Column(column.iter().map(|entry| entry % &modulus).collect()),
                modulus,
            });
        }
        if !rest.is_constant() {
            let mut residue = Row::from_entries(numerators);
            residue.divide(&rest);
            poles.push(Self { residue: Residue::Whole(layers(draw.field(), size, &residue)), modulus: rest });
        }
        poles.retain(|pole| !pole.modulus.is_constant());
        poles
    }

    /// The numbers in a class for each power of t.
    fn width(&self) -> usize {
        match &self.residue {
            Residue::Column(_) => 1,
            Residue::Whole(layers) => layers.first().map_or(0, Matrix::columns),
        }
    }

    pub(super) fn dimension(&self) -> usize {
        self.width() * self.modulus.degree()
    }

    pub(super) fn class(&self, row: &Row) -> Vec<u32> {
        let field = self.modulus.field();
        let mut class = match &self.residue {
            Residue::Column(column) => {
                let mut sum = ModPoly::zero(field);
                for (entry, factor) in row.entries(field).iter().zip(column) {
                    sum.add_product(Sign::Plus, entry, factor);
                }
                (&sum % &self.modulus).coefficients().to_vec()
            }
            Residue::Whole(layers) => {
                let (mut reduced, mut product) = (row.clone(), Row::zero(row.width()));
                reduced.divide(&self.modulus);
                product.add_matrix_product(&reduced, layers);
                product.divide(&self.modulus);
                product.coefficients().to_vec()
            }
        };
        class.resize(self.dimension(), 0);
        class
    }

    /// The layers move up, and the one that leaves at the top comes back times a power of t less the modulus.
    pub(super) fn shift(&self, class: &[u32], target: &mut [u32]) {
        let (field, width) = (self.modulus.field(), self.width());
        let (low, top) = class.split_at(class.len() - width);
        add_multiple(field, &mut target[width..], 1, low);
        if let [top] = top {
            add_multiple(field, target, field.neg(*top), self.modulus.coefficients());
        } else {
            for (layer, &c) in target.chunks_mut(width.max(1)).zip(self.modulus.coefficients()) {
                add_multiple(field, layer, field.neg(c), top);
            }
        }
    }
}
