//! The roots of unity and the values of Γ in the integrals from one valley to the next.

use std::sync::OnceLock;

use manin_algebra::Rational;
use manin_numeric::Ball;

/// Its arguments are the numerators of multiples of 1/d.
pub(super) struct Arcs {
    /// d.
    degree: i64,
    /// exp(πi·k/d), for each k below 2d.
    roots: Vec<Ball>,
    /// 1/Γ((k + 1)/d), for each k below d.
    reciprocals: Vec<OnceLock<Ball>>,
    precision: u32,
}

impl Arcs {
    pub(super) fn new(degree: i64, precision: u32) -> Self {
        // The powers of a ball lose a bit each time their exponent doubles.
        let precision = precision + 2 * degree.ilog2() + 8;
        let root = Ball::pi(precision).mul(&Ball::i(), precision).div(&degree.into(), precision).exp(precision);
        let roots = root.powers(precision).take(2 * degree as usize).collect();
        Self { degree, roots, reciprocals: vec![OnceLock::new(); degree as usize], precision }
    }

    /// exp(πi·s).
    pub(super) fn half_turns(&self, s: i64) -> &Ball {
        &self.roots[s.rem_euclid(2 * self.degree) as usize]
    }

    /// exp(πi·s)/Γ(1 − s).
    pub(super) fn factor(&self, s: i64) -> Ball {
        let (Self { degree, precision, .. }, goal) = (self, self.degree - s);
        let mut x = (goal - 1).rem_euclid(*degree) + 1;
        let first = || {
            Ball::one()
                .div(&Ball::gamma_of_rational(&Rational::new(x.into(), (*degree).into()), *precision), *precision)
        };
        let mut value = self.reciprocals[x as usize - 1].get_or_init(first).clone();
        // Γ(x + 1) = x·Γ(x).
        while x < goal {
            value = value.mul(&(*degree).into(), *precision).div(&x.into(), *precision);
            x += degree;
        }
        while x > goal {
            x -= degree;
            value = value.mul(&x.into(), *precision).div(&(*degree).into(), *precision);
        }
        value.mul(self.half_turns(s), *precision)
    }
}
