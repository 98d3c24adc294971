//! A rough map of the singular points, in doubles. It only gives advice.

/// A point, by its real and imaginary parts.
pub(super) type Rough = [f64; 2];

/// A step covers about this much of the distance from its start to the nearest singular point.
const STRIDE: f64 = 0.8;

/// A segment that takes more steps counts as closed.
const MAX_STEPS: usize = 200;

/// An apparent point hinders a step as a true one does that is so many times as far.
pub(super) const APPARENT_DISTANCE: f64 = 1.6;

/// The singular points, each with the factor for its distance.
pub(super) struct Chart(pub(super) Vec<(Rough, f64)>);

pub(super) fn distance(a: Rough, b: Rough) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The point that is some length along the way from one to another.
pub(super) fn towards(from: Rough, to: Rough, length: f64) -> Rough {
    let fraction = length / distance(from, to);
    [0, 1].map(|part| from[part] + fraction * (to[part] - from[part]))
}

impl Chart {
    fn clearance(&self, [x, y]: Rough) -> f64 {
        self.0
            .iter()
            .map(|([u, v], factor)| ((u - x) * (u - x) + (v - y) * (v - y)) * factor * factor)
            .fold(f64::INFINITY, f64::min)
            .sqrt()
    }

    /// About how many steps a segment takes. It is infinite if that is very many, or the doubles cannot tell.
    pub(super) fn steps(&self, from: Rough, to: Rough) -> f64 {
        let (length, mut done) = (distance(from, to), 0.0);
        for count in 0..MAX_STEPS {
            // Halves of steps, so that one which runs at a singular point does not jump it.
            let stride = STRIDE / 2.0 * self.clearance(towards(from, to, done));
            if done + stride >= length {
                return (count as f64 + (length - done) / stride) / 2.0;
            }
            done += stride;
        }
        f64::INFINITY
    }
}
