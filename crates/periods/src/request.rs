//! A question about the periods of one fibre, and its answer.

use manin_algebra::Rational;
use manin_brieskorn::{Fibration, Form};
use manin_numeric::{Gaussian, Matrix, Point};
use num_traits::One;

use crate::picard::Polarisation;
use crate::{Error, HodgeCycles, IntegerMatrix, Loop, Method, Picture, Result, Riemann};

/// Curves are sought up to this degree at most.
const MAX_CURVE_DEGREE: u32 = 1000;

/// What is asked. Start from [`Request::default`] and assign to its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// A value for each parameter. A fixed polynomial has the one parameter t, and the fibres f = t.
    pub at: Vec<Gaussian>,
    /// Values that may be any algebraic numbers, in place of `at`. So a polynomial with such coefficients is a member of a
    /// family. They need the descent, and allow no path and no monodromy.
    pub algebraic_at: Vec<Point>,
    /// The parameter that may be complex, and that paths and loops are in.
    pub direction: usize,
    /// Each radius is below 10 to minus this, times the largest entry of its row. The default is 30.
    pub digits: u32,
    /// The vertices of a path from that point, along which the cycles are carried. All answers are at its end.
    pub path: Vec<Gaussian>,
    /// Further forms whose periods are wanted.
    pub forms: Vec<Form>,
    /// Whether to give the monodromy.
    pub monodromy: bool,
    /// Whether to give the Riemann matrix of a curve.
    pub riemann: bool,
    /// Whether to search for the Hodge cycles of a projective hypersurface.
    pub hodge_cycles: bool,
    /// The degree up to which the smooth rational curves of a surface are counted. That implies the search.
    pub curves: u32,
    /// Whether to give only the rows of the holomorphic forms. The descent then computes no others.
    pub holomorphic: bool,
    /// The default has a picture. [`Method::Cheapest`] is often far quicker.
    pub method: Method,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            at: Vec::new(),
            direction: 0,
            digits: 30,
            path: Vec::new(),
            forms: Vec::new(),
            monodromy: false,
            riemann: false,
            hodge_cycles: false,
            algebraic_at: Vec::new(),
            curves: 0,
            holomorphic: false,
            method: Method::default(),
        }
    }
}

/// The answer. Cycles are given by their coordinates in the basis of the columns of `matrix`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Periods {
    /// The exponents of the monomials of the forms. They are the subject's basis, unless that is none at this fibre, or
    /// the holomorphic part of it.
    pub basis: Vec<Vec<u32>>,
    /// A row for each form of that basis, and a column for each cycle of a basis over Z. The forms are the
    /// ω_β/df, or for a projective hypersurface the residues of the P·Ω/Fᵏ, and its cycles are the primitive ones.
    pub matrix: Matrix,
    /// The intersection numbers of the cycles.
    pub intersection: IntegerMatrix,
    /// A row for each further form.
    pub forms: Matrix,
    /// A loop for each pole of the connection, and last one for infinity, if they were asked for.
    pub monodromy: Option<Vec<Loop>>,
    /// If it was asked for.
    pub riemann: Option<Riemann>,
    /// If they were asked for.
    pub hodge_cycles: Option<HodgeCycles>,
    /// If they were asked for, the number of classes of smooth rational curves of each degree from 1 on. It rests on the
    /// search. A class of negative square has one curve at most, and on a surface of general type it may have none.
    pub curves: Option<Vec<u64>>,
    /// The method that gave the cycles.
    pub method: Method,
    /// The vanishing cycles that the basis came from.
    pub picture: Picture,
}

/// The dimension of the fibres.
pub(crate) fn dimension(fibration: &Fibration) -> usize {
    fibration.variables().len().saturating_sub(1 + usize::from(fibration.is_projective()))
}

/// The indices of the holomorphic forms. They have A_β < 1 on an affine variety, and a simple pole on a projective one.
pub(crate) fn holomorphic_rows(fibration: &Fibration) -> Vec<usize> {
    let is_holomorphic = |own: &Rational| *own < Rational::one() || fibration.is_projective() && own.is_one();
    fibration.a_beta().iter().enumerate().filter(|(_, own)| is_holomorphic(own)).map(|(row, _)| row).collect()
}

impl Request {
    pub(crate) fn is_search(&self) -> bool {
        self.hodge_cycles || self.curves > 0
    }

    /// Whether the cycles are to be moved.
    pub(crate) fn is_moving(&self) -> bool {
        self.monodromy || !self.path.is_empty()
    }

    /// Refuses what is asked of the wrong kind of variety.
    pub(crate) fn check(&self, fibration: &Fibration) -> Result<()> {
        let is_algebraic = !self.algebraic_at.is_empty();
        let fault = if fibration.milnor_number() == 0 {
            "the polynomial has no critical point, so its fibres have no cycles"
        } else if self.riemann && dimension(fibration) != 1 {
            "only a curve has a Riemann matrix"
        } else if self.hodge_cycles && !(fibration.is_projective() && dimension(fibration).is_multiple_of(2)) {
            "Hodge cycles are sought on a projective hypersurface of even dimension"
        } else if self.curves > 0 && !Polarisation::of(fibration).is_some_and(|own| own.is_surface()) {
            "curves are counted on a projective surface that misses the singular points of its space"
        } else if self.curves > MAX_CURVE_DEGREE {
            return Err(manin_numeric::Error::Effort("the degree of a curve, which is 1000").into());
        } else if fibration.parameters().is_empty() && self.is_moving() {
            "loops and paths need a parameter"
        } else if is_algebraic && self.is_moving() {
            "loops and paths need rational coefficients, and start at a point with rational parts"
        } else if is_algebraic && self.method == Method::VanishingCycles {
            "vanishing cycles and their picture need rational coefficients, and a point with rational parts"
        } else {
            return Ok(());
        };
        Err(Error::WrongKind(fault))
    }
}
