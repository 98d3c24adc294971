//! Arithmetic modulo one polynomial f, over a prime field.

use crate::Matrix;
use crate::kernel::Sign;
use crate::univariate::ModPoly;

/// The ring of remainders modulo a monic f of degree n ≥ 1.
pub(super) struct Quotient {
    modulus: ModPoly,
    /// The quotient of t²ⁿ by f.
    reciprocal: ModPoly,
}

/// The quotient by a power of t.
fn above(polynomial: &ModPoly, power: usize) -> ModPoly {
    ModPoly::new(polynomial.field(), polynomial.coefficients().get(power..).unwrap_or_default().to_vec())
}

impl Quotient {
    pub(super) fn new(modulus: &ModPoly) -> Self {
        let mut power = vec![0; 2 * modulus.degree()];
        power.push(1);
        Self { reciprocal: ModPoly::new(modulus.field(), power).divide(modulus), modulus: modulus.clone() }
    }

    /// The remainder of a polynomial of degree below 2n. Barrett's estimate of the quotient is exact for polynomials.
    fn reduce(&self, mut polynomial: ModPoly) -> ModPoly {
        let degree = self.modulus.degree();
        let quotient = above(&(&above(&polynomial, degree) * &self.reciprocal), degree);
        polynomial.add_product(Sign::Minus, &quotient, &self.modulus);
        polynomial
    }

    pub(super) fn product(&self, a: &ModPoly, b: &ModPoly) -> ModPoly {
        self.reduce(a * b)
    }

    pub(super) fn power(&self, base: &ModPoly, exponent: u32) -> ModPoly {
        let mut power = ModPoly::one(self.modulus.field());
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.product(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.product(&power, base);
            }
        }
        power
    }

    /// The remainder of t.
    pub(super) fn variable(&self) -> ModPoly {
        self.reduce(ModPoly::variable(self.modulus.field()))
    }

    /// tᵖ.
    pub(super) fn frobenius(&self) -> ModPoly {
        self.power(&self.variable(), self.modulus.field().characteristic())
    }

    /// The map a(t) ↦ a(`image`), made ready for about so many uses.
    pub(super) fn substitution(&self, image: &ModPoly, uses: usize) -> Substitution<'_> {
        let (field, degree) = (self.modulus.field(), self.modulus.degree());
        // A power costs three products once, and a block one product in each use.
        let block = (degree * uses / 3).isqrt().clamp(1, degree);
        let mut powers = Matrix::zero(field, block, degree);
        let mut power = ModPoly::one(field);
        for row in 0..block {
            powers.row_mut(row)[..power.length()].copy_from_slice(power.coefficients());
            power = self.product(&power, image);
        }
        let mut leaps = vec![ModPoly::one(field)];
        for index in 1..degree.div_ceil(block) {
            leaps.push(self.product(&leaps[index - 1], &power));
        }
        Substitution { ring: self, powers, leaps }
    }
}

/// a(t) ↦ a(g), by Brent and Kung: with a = Σ aⱼ(t)·tʲᵇ in blocks of b coefficients, all the aⱼ(g) are one product of matrices.
pub(super) struct Substitution<'a> {
    ring: &'a Quotient,
    /// A row for each gⁱ below gᵇ.
    powers: Matrix,
    /// The gʲᵇ.
    leaps: Vec<ModPoly>,
}

impl Substitution<'_> {
    pub(super) fn apply(&self, polynomial: &ModPoly) -> ModPoly {
        let (field, degree) = (self.powers.field(), self.powers.columns());
        let mut blocks = polynomial.coefficients().to_vec();
        blocks.resize(self.leaps.len() * self.powers.rows(), 0);
        let mut values = vec![0; self.leaps.len() * degree];
        self.powers.apply(&blocks, Sign::Plus, &mut values);
        let mut sum = ModPoly::zero(field);
        for (value, leap) in values.chunks(degree).zip(&self.leaps) {
            sum.add_product(Sign::Plus, &ModPoly::new(field, value.to_vec()), leap);
        }
        self.ring.reduce(sum)
    }
}
