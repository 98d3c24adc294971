//! The curve about a special point or infinity, from its values on a circle.
//!
//! Let z be the coordinate that is 0 at the centre and has size 1 on the circle. A place over the centre is a cycle of
//! e sheets, with the parameter t = z^(1/e). A form is h·dz/z there, where h = Σ hₖ·tᵏ. It is holomorphic if no k ≤ 0
//! occurs, and then its integral from the place is Σ (e/k)·hₖ·tᵏ. The values at M nodes on each sheet give the sums of
//! the hₖ by their k modulo e·M. If |h| ≤ H for |z| = q, then |hₖ| ≤ H·q^(−k/e), so the sums are nearly single terms.

use std::f64::consts::TAU;

use manin_algebra::internal::Arrange;
use manin_numeric::internal::Enclosure;
use manin_numeric::{Ball, Magnitude};

use crate::error::Attempt;
use crate::fibre::Fibre;
use crate::model::Region;
use crate::quadrature::{Tables, smooth_size};
use crate::sheets::Sheets;

/// The nearest other special point is at |z| = 4, and the functions are bounded a little inside of that.
const ROOM_BITS: i64 = 2;
const BOUNDED_AT: f64 = 3.4;
/// A little less than the logarithm of that to the base 2.
const GAIN: f64 = 1.76;
/// With so many nodes, edges that are 60° apart leave from different ones, and stay near their own direction.
const LEAST_NODES: f64 = 32.0;

pub(crate) struct Circle<D> {
    /// The fibres over the nodes, carried anticlockwise in z from the first.
    pub(crate) fibres: Vec<Fibre<D>>,
    /// The sheets of each place, in the order in which they follow one another.
    pub(crate) places: Vec<Vec<usize>>,
    /// The functions h, by node, sheet and form.
    samples: Vec<Vec<Vec<D>>>,
    /// The multiplicity of the centre in the discriminant. No pole of an h or of y has a higher order in z than `depth`.
    multiplicity: usize,
    depth: usize,
    /// H·q^(depth − M) for each form, and the same for y.
    errors: Vec<Magnitude>,
    root_error: Magnitude,
    precision: u32,
}

impl<D: Enclosure> Circle<D> {
    /// The circle about the special point at an index.
    pub(crate) fn about(sheets: &Sheets<D>, index: usize) -> Attempt<Self> {
        let model = sheets.model;
        let special = &model.special[index];
        let radius = model.room(index).shifted(-ROOM_BITS);
        let bounded_at = radius * Magnitude::new(BOUNDED_AT, 0);
        let mut distances: Vec<_> = model.distances(&special.point).iter().map(|own| own.less(bounded_at)).collect();
        distances[index] = bounded_at;
        let region = Region { size: special.point.upper() + bounded_at, distances };
        let depth = special.in_leading.max(special.in_discriminant / 2);
        let [centre, radius] = [&special.point, &Ball::from_magnitude(radius)].map(D::from_ball);
        let node = |z: &D| {
            let offset = z.mul(&radius, model.precision);
            (centre.add(&offset, model.precision), offset)
        };
        Self::new(sheets, node, (&region, bounded_at), [special.in_discriminant, depth])
    }

    /// The circle about infinity, where z is a multiple of 1/x.
    pub(crate) fn about_infinity(sheets: &Sheets<D>) -> Attempt<Self> {
        let model = sheets.model;
        let sizes = || model.special.iter().map(|own| own.point.upper());
        let radius = sizes().fold(Magnitude::ZERO, Magnitude::max).shifted(ROOM_BITS);
        let size = radius.quotient_below(Magnitude::new(BOUNDED_AT, 0));
        let region = Region { size, distances: sizes().map(|own| size.less(own)).collect() };
        let radius = D::from_ball(&Ball::from_magnitude(radius));
        let node = |z: &D| {
            let x = z.conjugate().mul(&radius, model.precision);
            (x.clone(), D::zero().sub(&x, model.precision))
        };
        let multiplicity = model.multiplicity_at_infinity();
        Self::new(sheets, node, (&region, size), [multiplicity, multiplicity / 2])
    }

    /// `node` gives x and z·dx/dz. In the `region` the latter has the size `stretch`.
    fn new(
        sheets: &Sheets<D>,
        node: impl Fn(&D) -> (D, D),
        (region, stretch): (&Region, Magnitude),
        [multiplicity, depth]: [usize; 2],
    ) -> Attempt<Self> {
        let model = sheets.model;
        let bounds: Vec<Magnitude> = model.form_bounds(region).into_iter().map(|own| own * stretch).collect();
        let (x, factor) = node(&D::one());
        let first = sheets.fibre(&x.to_ball())?;
        let wanted = model.goal() + sheets.excess(&bounds, &first, &factor);
        let count = smooth_size((wanted / GAIN).max(LEAST_NODES) + depth as f64);
        let (mut samples, mut fibres) = (vec![sheets.forms(&first, &factor)], vec![first]);
        for (previous, z) in sheets.tables.roots_of_unity(count)[1..].iter().enumerate() {
            let (x, factor) = node(z);
            let fibre = sheets.carry(&fibres[previous], x)?;
            samples.push(sheets.forms(&fibre, &factor));
            fibres.push(fibre);
        }
        let next = sheets.carry(&fibres[count - 1], fibres[0].x.clone())?.matching(&fibres[0])?;
        let decay = Magnitude::power_of_two(-((count - depth) as f64 * GAIN).floor() as i64);
        Ok(Self {
            fibres,
            places: cycles(&next),
            samples,
            multiplicity,
            depth,
            errors: bounds.iter().map(|&bound| bound * decay).collect(),
            root_error: model.root_bound(region) * decay,
            precision: model.precision,
        })
    }

    /// The circle about the conjugate point, for a curve over Q. Its nodes are those of this one backwards, so all but the
    /// first lie on the sheets of the turn before.
    pub(crate) fn conjugate(&self) -> Self {
        let count = self.fibres.len();
        let mut before = vec![0; self.fibres[0].roots.len()];
        for place in &self.places {
            place.iter().zip(place.iter().cycle().skip(1)).for_each(|(&sheet, &next)| before[next] = sheet);
        }
        let sources =
            |node: usize| before.iter().enumerate().map(move |(sheet, &before)| if node == 0 { sheet } else { before });
        let fibre = |node: usize| {
            let Fibre { x, roots } = &self.fibres[(count - node) % count];
            Fibre { x: x.conjugate(), roots: sources(node).map(|sheet| roots[sheet].conjugate()).collect() }
        };
        let samples = |node: usize| {
            sources(node)
                .map(|sheet| self.samples[(count - node) % count][sheet].iter().map(D::conjugate).collect())
                .collect()
        };
        Self {
            fibres: (0..count).map(fibre).collect(),
            places: cycles(&before),
            samples: (0..count).map(samples).collect(),
            errors: self.errors.clone(),
            ..*self
        }
    }

    /// The node that is nearest to the direction of a number.
    pub(crate) fn node_towards(&self, direction: &Ball) -> usize {
        let ([x, y], _) = direction.to_scaled_f64();
        let count = self.fibres.len();
        ((y.atan2(x) / TAU * count as f64).round() + count as f64) as usize % count
    }

    /// Σⱼ `weight`(j)·h(e^(2πij/eM)) at a place for each form, with some multiple of its error.
    fn sum<'a>(&'a self, place: &[usize], weight: impl Fn(usize) -> &'a D, errors: usize) -> Vec<D> {
        let mut sums: Vec<D> = self.errors.iter().map(|&error| D::zero().widened(error * errors.into())).collect();
        for (j, values) in place.iter().flat_map(|&sheet| self.samples.iter().map(move |own| &own[sheet])).enumerate() {
            for (sum, value) in sums.iter_mut().zip(values) {
                sum.add_product(value, weight(j), self.precision);
            }
        }
        sums
    }

    /// Rows that kill exactly the combinations of the forms that are holomorphic over the centre. They are the e·M·hₖ
    /// for k ≤ 0, as far as the bound on the poles allows those.
    pub(crate) fn conditions(&self, tables: &Tables<D>) -> Vec<Vec<Ball>> {
        let Some(excess) = self.multiplicity.checked_sub(2) else { return Vec::new() };
        let at_place = |place: &Vec<usize>| {
            let size = place.len() * self.fibres.len();
            let roots = tables.roots_of_unity(size);
            (0..=place.len() * excess / 2)
                .map(|k| self.sum(place, |j| &roots[j * k % size], 2 * size).iter().map(D::to_ball).collect())
                .collect::<Vec<_>>()
        };
        self.places.iter().flat_map(at_place).collect()
    }

    /// Σ (e/k)·hₖ·tᵏ over k > 0, for each of some nodes, each sheet and each form.
    ///
    /// The terms from k = e·(M − depth) on are left out, and each may be mistaken for an earlier one. Their sizes sum to
    /// less than 1.5·e errors, and no weight is above e.
    pub(crate) fn primitives(&self, nodes: &[usize], tables: &Tables<D>) -> Vec<Vec<Vec<D>>> {
        let count = self.fibres.len();
        let mut all = vec![vec![Vec::new(); self.fibres[0].roots.len()]; nodes.len()];
        for place in &self.places {
            let (index, size) = (place.len(), place.len() * count);
            let (weights, factor) =
                (tables.primitive_kernel(size, index * (count - self.depth)), D::from_ball(&(index as i64).into()));
            for (at_node, node) in all.iter_mut().zip(nodes) {
                for (turns, &sheet) in place.iter().enumerate() {
                    let own = turns * count + node;
                    let sums = self.sum(place, |j| &weights[(own + size - j) % size], 3 * index);
                    at_node[sheet] = sums.iter().map(|sum| sum.mul(&factor, self.precision)).collect();
                }
            }
        }
        all
    }

    /// The constant term of y at a place over a special point, which is its value unless it has a pole.
    pub(crate) fn root_at(&self, place: &[usize]) -> Ball {
        let roots = self.fibres.iter().flat_map(|fibre| place.iter().map(|&sheet| &fibre.roots[sheet]));
        let sum = roots.fold(D::zero(), |sum, root| sum.add(root, self.precision)).to_ball();
        sum.div(&((place.len() * self.fibres.len()) as i64).into(), self.precision).widened(self.root_error.shifted(1))
    }
}

/// The cycles of a permutation, the longest first.
fn cycles(next: &[usize]) -> Vec<Vec<usize>> {
    let orbit = |first: usize| -> Vec<usize> {
        std::iter::successors(Some(first), |&sheet| Some(next[sheet]).filter(|&own| own != first))
            .take(next.len())
            .collect()
    };
    let mut all: Vec<_> = (0..next.len()).map(orbit).filter(|own| own.iter().min() == own.first()).collect();
    all.arrange_by_key(|own| std::cmp::Reverse(own.len()));
    all
}
