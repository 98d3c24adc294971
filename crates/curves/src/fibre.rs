//! The points of the curve over one value of x.

use manin_numeric::Magnitude;
use manin_numeric::internal::Enclosure;

use crate::error::{Attempt, Setback};
use crate::model::least;

/// The roots over a point, one for each sheet.
#[derive(Clone)]
pub(crate) struct Fibre<D> {
    pub(crate) x: D,
    pub(crate) roots: Vec<D>,
}

impl<D: Enclosure> Fibre<D> {
    /// No two roots are nearer than this.
    pub(crate) fn separation(&self) -> Magnitude {
        least(
            self.roots
                .iter()
                .enumerate()
                .flat_map(|(s, own)| self.roots[..s].iter().map(|other| own.sub(other, 64).lower())),
        )
    }

    /// The largest radius of a root.
    pub(crate) fn widest(&self) -> Magnitude {
        self.roots.iter().map(D::radius).fold(Magnitude::ZERO, Magnitude::max)
    }

    /// The largest size of a root.
    pub(crate) fn scale(&self) -> Magnitude {
        self.roots.iter().map(D::upper).fold(Magnitude::ZERO, Magnitude::max)
    }

    /// The same in other balls.
    pub(crate) fn map<E>(&self, convert: impl Fn(&D) -> E) -> Fibre<E> {
        Fibre { x: convert(&self.x), roots: self.roots.iter().map(&convert).collect() }
    }

    /// The fibre over the conjugate point, for a curve over Q.
    pub(crate) fn conjugate(&self) -> Self {
        self.map(D::conjugate)
    }

    /// The sheets whose balls meet a ball.
    pub(crate) fn sheets_at(&self, y: &D) -> Vec<usize> {
        (0..self.roots.len()).filter(|&sheet| self.roots[sheet].sub(y, 64).lower().is_zero()).collect()
    }

    /// For each sheet, its number in another fibre over the same point.
    pub(crate) fn matching(&self, other: &Self) -> Attempt<Vec<usize>> {
        let only = |root| if let [sheet] = other.sheets_at(root)[..] { Ok(sheet) } else { Err(Setback::Imprecise) };
        self.roots.iter().map(only).collect()
    }
}
