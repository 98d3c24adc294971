//! About how many steps it takes to carry all vanishing cycles to a base, and the hub that takes fewest. It is only advice.

use manin_numeric::{Ball, Magnitude};

use super::star::{polar, room};

/// A later hub must be so much cheaper to be preferred. So the choice does not hang on the last digits of the values.
const PREFERENCE: f64 = 0.93;

/// The critical values less the base, in a unit of their own.
struct Plane {
    points: Vec<[f64; 2]>,
    unit: i64,
}

impl Plane {
    fn new(values: &[Ball], base: &Ball) -> Self {
        let gaps: Vec<Ball> = values.iter().map(|value| value.sub(base, 64)).collect();
        let unit = gaps.iter().map(|gap| gap.upper().exponent()).max().unwrap_or(0);
        Self { points: gaps.into_iter().map(|gap| gap.shifted(-unit).to_f64()).collect(), unit }
    }

    /// A step goes about half of the way to the nearest value, but that at an index.
    fn steps(&self, start: [f64; 2], end: [f64; 2], mut but: Option<usize>) -> f64 {
        let way = [end[0] - start[0], end[1] - start[1]];
        let length = way[0].hypot(way[1]);
        let mut done = 0.0;
        for count in 0..400 {
            if done >= 1.0 || length == 0.0 {
                return f64::from(count);
            }
            let [x, y] = [0, 1].map(|part| start[part] + done * way[part]);
            let own = but.take();
            let others = self.points.iter().enumerate().filter(|(index, _)| Some(*index) != own);
            let square = others.map(|(_, [a, b])| (a - x) * (a - x) + (b - y) * (b - y)).fold(f64::INFINITY, f64::min);
            done += 0.493 * square.sqrt() / length;
        }
        400.0
    }

    /// The steps by way of a hub, which is given less the base.
    fn cost(&self, offset: &Ball) -> f64 {
        let hub = offset.clone().shifted(-self.unit).to_f64();
        let rays: f64 = self.points.iter().enumerate().map(|(index, &point)| self.steps(point, hub, Some(index))).sum();
        rays + self.points.len() as f64 * self.steps(hub, [0.0; 2], None)
    }
}

/// The cheapest of the base and some points round it, less the base, and its cost.
pub(crate) fn best_hub(values: &[Ball], base: &Ball) -> (Ball, f64) {
    let plane = Plane::new(values, base);
    let nearest = room(values, base, None).unwrap_or(Magnitude::ONE).exponent();
    let sizes = (nearest - 1..=plane.unit).take(8).map(Magnitude::power_of_two);
    let offsets = sizes.flat_map(|size| (0..5).map(move |k| polar(size, 1.3 * f64::from(k + 1)).rounded(6).midpoint()));
    offsets.fold((Ball::zero(), plane.cost(&Ball::zero())), |best, offset| {
        let cost = plane.cost(&offset);
        if cost < PREFERENCE * best.1 { (offset, cost) } else { best }
    })
}
