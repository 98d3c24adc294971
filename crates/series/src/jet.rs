//! The first terms of power series in a small change δ of an exponent. Their k-th belongs to logᵏ/k!.

use manin_numeric::Ball;

/// So many terms, in balls of a precision.
#[derive(Clone, Copy)]
pub(crate) struct Jets {
    pub(crate) length: usize,
    pub(crate) precision: u32,
}

pub(crate) type Jet = Vec<Ball>;

impl Jets {
    pub(crate) fn constant(self, value: Ball) -> Jet {
        [value].into_iter().chain(std::iter::repeat(Ball::zero())).take(self.length).collect()
    }

    pub(crate) fn add_product(self, sum: &mut Jet, a: &[Ball], b: &[Ball]) {
        for (i, factor) in a.iter().enumerate() {
            for (sum, other) in sum.iter_mut().skip(i).zip(b) {
                sum.add_product(factor, other, self.precision);
            }
        }
    }

    pub(crate) fn times(self, a: &[Ball], b: &[Ball]) -> Jet {
        let mut product = self.constant(Ball::zero());
        self.add_product(&mut product, a, b);
        product
    }

    /// A jet times (`value` − δ)/`divisor`.
    pub(crate) fn times_linear(self, jet: &[Ball], value: Ball, divisor: i64) -> Jet {
        self.times(jet, &[value, (-1).into()].map(|own| own.div(&divisor.into(), self.precision)))
    }

    /// exp((`start` + δ)·`rate`).
    pub(crate) fn exp(self, start: &Ball, rate: &Ball) -> Jet {
        let mut jet = vec![start.mul(rate, self.precision).exp(self.precision)];
        for k in 1..self.length {
            jet.push(jet[k - 1].mul(rate, self.precision).div(&(k as i64).into(), self.precision));
        }
        jet
    }

    /// 1/Γ(a − δ).
    pub(crate) fn reciprocal_gamma(self, a: &Ball) -> Jet {
        let terms = a.reciprocal_gamma_series(self.length, self.precision).into_iter().enumerate();
        terms.map(|(k, own)| if k % 2 == 0 { own } else { -own }).collect()
    }

    /// So many eⱼ of Γ(n + b)/Γ(n + 1) ~ n^(b − 1)·Σ eⱼ/nʲ, for b = a − δ. As that function g has (n + 1)·g(n + 1) =
    /// (n + b)·g(n), they obey m·eₘ = Σ eⱼ·C(b − j, m + 1 − j) over j < m.
    pub(crate) fn gamma_ratio(self, a: &Ball, count: usize) -> Vec<Jet> {
        let less = |k: usize| a.sub(&(k as i64).into(), self.precision);
        // For each j, the product of eⱼ and its binomial coefficient.
        let (mut terms, mut products) = (vec![self.constant(Ball::one())], Vec::<Jet>::new());
        for m in 1..count {
            products.push(self.times_linear(&terms[m - 1], less(m - 1), 1));
            let mut sum = self.constant(Ball::zero());
            for (j, product) in products.iter_mut().enumerate() {
                *product = self.times_linear(product, less(m), (m + 1 - j) as i64);
                self.add_product(&mut sum, product, &[Ball::one().div(&(m as i64).into(), self.precision)]);
            }
            terms.push(sum);
        }
        terms
    }
}
