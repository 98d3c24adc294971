//! Real periods, integrated numerically, satisfy their operators.

use std::f64::consts::PI;

use manin_brieskorn::{Polynomial, Tame};
use num_traits::ToPrimitive;

/// The area of the oval of y² + x² + x³/5 + x⁶ = t, for which the trapezoidal rule in the angle converges
/// exponentially.
fn area(t: f64) -> f64 {
    let squared_radius = |angle: f64| {
        let c = angle.cos();
        let newton = |r: f64, _| {
            r - (r * r + (c * r).powi(3) / 5.0 + (c * r).powi(6) - t)
                / (2.0 * r + 0.6 * c.powi(3) * r * r + 6.0 * c.powi(6) * r.powi(5))
        };
        (0..40).fold(t.sqrt(), newton).powi(2)
    };
    (0..512).map(|k| squared_radius(2.0 * PI * f64::from(k) / 512.0)).sum::<f64>() * PI / 512.0
}

/// The derivatives at `center`, from a Chebyshev series on an interval around it.
fn derivatives(function: impl Fn(f64) -> f64, center: f64, radius: f64, count: usize) -> Vec<f64> {
    const NODES: usize = 22;
    let angles = || (0..NODES).map(|k| PI * (k as f64 + 0.5) / NODES as f64);
    let values: Vec<f64> = angles().map(|angle| function(center + radius * angle.cos())).collect();
    let mut series: Vec<f64> = (0..NODES)
        .map(|j| angles().zip(&values).map(|(angle, v)| v * (j as f64 * angle).cos()).sum::<f64>() * 2.0 / NODES as f64)
        .collect();
    let mut differentiate = |_| {
        let value =
            series.iter().enumerate().map(|(j, c)| c * (j as f64 * PI / 2.0).cos()).sum::<f64>() - series[0] / 2.0;
        let mut next = [0.0; NODES + 1];
        (1..NODES).rev().for_each(|j| next[j - 1] = next[j + 1] + 2.0 * j as f64 * series[j] / radius);
        series = next[..NODES].to_vec();
        value
    };
    (0..count).map(&mut differentiate).collect()
}

#[test]
fn the_area_of_an_oval_satisfies_its_equation() {
    let f = Tame::parse("y^2 + x^2 + x^3/5 + x^6").unwrap();
    let operator = f.picard_fuchs(&f.form("y*dx").unwrap()).unwrap();
    assert_eq!(operator.order(), 5);
    for t in [1.0, 2.5] {
        let value = |p: &Polynomial| {
            p.terms().map(|(power, c)| c.to_f64().unwrap() * f64::powi(t, power[0] as i32)).sum::<f64>()
        };
        let terms: Vec<f64> = operator
            .coefficients
            .iter()
            .zip(derivatives(area, t, 0.45 * t, 6))
            .map(|(p, derivative)| value(p) * derivative)
            .collect();
        let (sum, size) = (terms.iter().sum::<f64>(), terms.iter().map(|term| term.abs()).sum::<f64>());
        assert!(sum.abs() < 1e-6 * size, "{terms:?}");
    }
}
