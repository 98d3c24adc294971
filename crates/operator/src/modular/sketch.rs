//! What two random combinations of its columns tell about a square matrix of polynomials.

use manin_algebra::Draw;
use manin_algebra::internal::{ModPoly, Sign};

/// The products of a matrix by two random constant columns.
pub(super) struct Sketch {
    pub(super) mixers: [Vec<u32>; 2],
    pub(super) columns: [Vec<ModPoly>; 2],
}

impl Sketch {
    /// The entries of the matrix are given row by row.
    pub(super) fn new(size: usize, entries: &[ModPoly], draw: &mut Draw) -> Self {
        let mixers = [draw.point(size), draw.point(size)];
        let column = |mixer: &Vec<u32>| entries.chunks(size).map(|row| combination(mixer, row)).collect();
        Self { columns: mixers.each_ref().map(column), mixers }
    }

    /// The greatest factor of a monic polynomial, coprime to the rest of it, modulo which the matrix is a column times a
    /// row and vanishes nowhere.
    pub(super) fn where_rank_is_one(&self, modulus: &ModPoly, draw: &mut Draw) -> ModPoly {
        // A random 2×2 minor vanishes where all do, and then its corner is a unit unless the whole matrix vanishes.
        let rows = [(); 2].map(|()| draw.point(self.mixers[0].len()));
        let [[a, b], [c, d]] = rows.map(|row| self.columns.each_ref().map(|column| combination(&row, column)));
        let mut minor = &a * &d;
        minor.add_product(Sign::Minus, &b, &c);
        let higher = modulus.clone().divide(&modulus.gcd(&minor));
        coprime_part(modulus.clone(), &(&higher * &a))
    }
}

/// Σ factorₖ·polynomialₖ, of at least one.
pub(super) fn combination(factors: &[u32], polynomials: &[ModPoly]) -> ModPoly {
    let mut sum = ModPoly::zero(polynomials[0].field());
    for (&factor, polynomial) in factors.iter().zip(polynomials) {
        sum.add_multiple(factor, polynomial);
    }
    sum
}

/// The greatest divisor of a monic polynomial that is coprime to another.
pub(super) fn coprime_part(mut polynomial: ModPoly, other: &ModPoly) -> ModPoly {
    let mut common = polynomial.gcd(other);
    while !common.is_constant() {
        polynomial = polynomial.divide(&common);
        common = polynomial.gcd(&common);
    }
    polynomial
}
