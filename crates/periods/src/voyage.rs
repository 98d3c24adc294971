//! Carries the periods of a fibre along a path, into a basis that holds at its end.

use manin_algebra::Rational;
use manin_numeric::{Gaussian, Matrix, Point};

use crate::affine::{PATIENCE, Transport, vanishes};
use crate::basis::{Basis, Row, rows_at};
use crate::fibre::Fibre;
use crate::{Error, Result};

pub(crate) struct Voyage {
    /// If the two ends have different bases.
    departure: Option<Departure>,
    transport: Transport,
    /// The basis at the end.
    pub(crate) basis: Basis,
}

/// A short way in the basis of the start, to a point where both bases hold.
struct Departure {
    transport: Transport,
    point: Gaussian,
    /// The basis of the end in that of the start.
    change: Vec<Row>,
}

fn polygon<'a>(start: &'a Gaussian, rest: impl IntoIterator<Item = &'a Gaussian>) -> Vec<Point> {
    [start].into_iter().chain(rest).cloned().map(Point::from).collect()
}

impl Voyage {
    /// From the fibre at `start`, through some vertices.
    pub(crate) fn new(fibre: &Fibre, start: &Gaussian, vertices: &[Gaussian]) -> Result<Self> {
        let end = vertices.last().unwrap_or(start);
        let first = fibre.basis.equation()?;
        if !first.is_singular_at(&end.clone().into())? {
            let transport = Transport::along(first, polygon(start, vertices))?;
            return Ok(Self { departure: None, transport, basis: fibre.basis.clone() });
        }
        let basis = fibre.basis.clone().spanning(fibre.basis.rivals(), end)?;
        let (last, change) = (basis.equation()?, basis.rows_in(&fibre.basis)?);
        if last.is_singular_at(&end.clone().into())? {
            return Err(manin_numeric::Error::SingularSystem(vertices.len()).into());
        }
        // The vertices that are still the start stay in the path, so that an error counts them.
        let leaving = vertices.iter().position(|vertex| vertex != start).unwrap_or(0);
        let mut way = &vertices[leaving] - start;
        for _ in 0..PATIENCE {
            way = &way * &Rational::new(1.into(), 2.into()).into();
            let point = start + &way;
            let is_regular = !last.is_singular_at(&point.clone().into())?
                && change.iter().all(|row| !vanishes(&row.denominator, &point));
            if is_regular && first.check_smooth_path(&polygon(start, [&point])).is_ok() {
                let rest = std::iter::repeat_n(&point, leaving).chain(&vertices[leaving..]);
                let transport = Transport::along(last, polygon(&point, rest))?;
                let departure =
                    Departure { transport: Transport::along(first, polygon(start, [&point]))?, point, change };
                return Ok(Self { departure: Some(departure), transport, basis });
            }
        }
        Err(Error::Singular)
    }

    pub(crate) fn carry(&self, periods: &Matrix, precision: u32) -> Result<Matrix> {
        let Some(Departure { transport, point, change }) = &self.departure else {
            return self.transport.carry(periods, precision);
        };
        let changed = rows_at(change, point, precision).mul(&transport.carry(periods, precision)?, precision)?;
        self.transport.carry(&changed, precision)
    }
}
