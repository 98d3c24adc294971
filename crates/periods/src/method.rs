//! The two ways to the periods of one smooth fibre, and the choice between them.

use manin_algebra::{Context, Polynomial, Rational};
use manin_brieskorn::{Fibration, Module, Tame};
use manin_numeric::{Ball, Gaussian, Matrix, Point};

use crate::affine::{Route, critical_values, vanishes};
use crate::descent::{Descent, Shape};
use crate::integers::{IntegerMatrix, columns, complement_of_radical, gram};
use crate::projective::{Chart, Residues, modulo_radical};
use crate::thimbles::Thimbles;
use crate::{Error, Result};

/// Up to this Milnor number, deforming an affine polynomial until its critical values are distinct takes under a second.
const SMALL_MILNOR_NUMBER: u64 = 9;

/// How periods are found. The two methods give one lattice, in different bases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A path from each critical value. A term costs μ³ products, however few forms are wanted. Only this method has a
    /// [`Picture`](crate::Picture), and it takes no algebraic point.
    #[default]
    VanishingCycles,
    /// A path from infinity for each variable. A term costs μ² products for each form, and a sum of powers needs no path.
    Descent,
    /// The descent, unless it cannot take the variety, or the vanishing cycles of an affine polynomial are as quick.
    Cheapest,
}

/// The periods of some forms over a basis of cycles, and the intersection matrix of those.
#[derive(Clone)]
pub(crate) struct Lattice {
    pub(crate) periods: Matrix,
    pub(crate) intersection: IntegerMatrix,
}

/// A way to the periods of some forms on one fibre. It does not depend on the precision.
pub(crate) enum Way {
    Thimbles {
        route: Box<Route>,
        forms: Forms,
    },
    /// For a hypersurface, the cycles are some of Pham's, as a basis of the primitive lattice.
    Descent {
        descent: Descent,
        primitive: Option<IntegerMatrix>,
        intersection: IntegerMatrix,
    },
}

/// How the forms come from the basis of the tame polynomial on a route.
pub(crate) enum Forms {
    Same,
    /// As rows of numbers.
    Affine(Vec<Vec<Rational>>),
    Projective(Residues),
}

/// A method, and whether only a few rows will be asked of it.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub(crate) method: Method,
    pub(crate) is_few: bool,
}

impl Choice {
    pub(crate) const VANISHING_CYCLES: Self = Self { method: Method::VanishingCycles, is_few: false };

    /// The descent if it is allowed and works, and else the vanishing cycles if they are allowed.
    fn either(self, descent: impl FnOnce() -> Result<Way>, thimbles: impl FnOnce() -> Result<Way>) -> Result<Way> {
        match self.method {
            Method::VanishingCycles => thimbles(),
            Method::Descent => descent(),
            Method::Cheapest => match descent() {
                Err(Error::NoDescent(_)) => thimbles(),
                outcome => outcome,
            },
        }
    }
}

pub(crate) fn shape_of(fibration: &Fibration) -> Shape {
    let (weights, degree) = (fibration.weights().to_vec(), fibration.degree() as i64);
    Shape { polynomial: fibration.polynomial().clone(), weights, degree }
}

pub(crate) fn numerators(monomials: &[Vec<u32>]) -> Result<Vec<Polynomial>> {
    Ok(monomials.iter().map(|monomial| Polynomial::monomial(monomial)).collect::<manin_algebra::Result<_>>()?)
}

impl Way {
    /// For some monomials on the fibre of a tame polynomial over a point. `None` stands for its own basis.
    pub(crate) fn affine(f: &Tame, at: &Gaussian, monomials: Option<&[Vec<u32>]>, choice: Choice) -> Result<Self> {
        let (characteristic, are_distinct) = critical_values(f)?;
        if vanishes(&characteristic, at) {
            return Err(Error::Singular);
        }
        let descent = || {
            let (mut shape, count) = (shape_of(f), f.variables().len());
            shape.polynomial -= &Polynomial::variable(count + 1, count);
            let forms = numerators(monomials.unwrap_or(f.basis()))?;
            Self::by_descent(shape, false, &forms, &[at.clone().into()], f.context())
        };
        let thimbles = || {
            let forms = monomials.map_or(Ok(Forms::Same), |monomials| in_basis(monomials, f))?;
            Ok(Self::Thimbles { route: Route::new(f, (characteristic, are_distinct), at)?.into(), forms })
        };
        // Distinct critical values give a distinguished basis, which is worth keeping where all rows are wanted anyway.
        let is_quick = f.milnor_number() <= SMALL_MILNOR_NUMBER || are_distinct && !choice.is_few;
        if choice.method == Method::Cheapest && is_quick { thimbles() } else { choice.either(descent, thimbles) }
    }

    /// For some monomials on a smooth hypersurface.
    pub(crate) fn projective(hypersurface: &Fibration, monomials: &[Vec<u32>], choice: Choice) -> Result<Self> {
        let context = hypersurface.context();
        let thimbles = || {
            let (chart, route) = Chart::find(hypersurface.polynomial(), hypersurface.weights(), context)?;
            Ok(Self::Thimbles {
                route: route.into(),
                forms: Forms::Projective(chart.residues(hypersurface, monomials)?),
            })
        };
        choice
            .either(|| Self::by_descent(shape_of(hypersurface), true, &numerators(monomials)?, &[], context), thimbles)
    }

    /// For some numerators on a smooth variety. Its polynomial and they have the numbers as their last variables.
    pub(crate) fn by_descent(
        variety: Shape,
        is_projective: bool,
        forms: &[Polynomial],
        numbers: &[Point],
        context: &Context,
    ) -> Result<Self> {
        let descent = Descent::new(variety, is_projective, forms, numbers, context)?;
        let pham = descent.intersection()?;
        let primitive = is_projective.then(|| complement_of_radical(&pham));
        let intersection = primitive.as_ref().map(|basis| gram(basis, &pham)).unwrap_or(pham);
        Ok(Self::Descent { descent, primitive, intersection })
    }

    /// Whether the cycles are those that vanish at the subject's own critical values.
    pub(crate) fn is_direct(&self) -> bool {
        matches!(self, Self::Thimbles { route, forms: Forms::Same } if route.is_direct())
    }

    /// The periods of the forms at some indices, and any vanishing cycles that they came from. `None` if the precision is
    /// too low.
    pub(crate) fn lattice(
        &self,
        rows: &[usize],
        precision: u32,
        context: &Context,
    ) -> Result<Option<(Lattice, Option<Thimbles>)>> {
        match self {
            Self::Thimbles { route, forms } => {
                let Some(thimbles) = route.cycles(precision, context)? else { return Ok(None) };
                let Some(mut lattice) = forms.lattice(&thimbles, precision, context)? else { return Ok(None) };
                lattice.periods = lattice.periods.select_rows(rows);
                Ok(Some((lattice, Some(thimbles))))
            }
            Self::Descent { descent, primitive, intersection } => {
                let Some(mut periods) = descent.periods(rows, precision)? else { return Ok(None) };
                if let Some(basis) = primitive {
                    periods = periods.mul(&columns(basis, periods.columns()), precision + 64)?;
                }
                Ok(Some((Lattice { periods, intersection: intersection.clone() }, None)))
            }
        }
    }
}

impl Forms {
    /// A basis of the fibre's lattice, from the cycles as a route gives them. `None` if the precision is too low.
    fn lattice(&self, thimbles: &Thimbles, precision: u32, context: &Context) -> Result<Option<Lattice>> {
        let size = thimbles.intersection.len();
        let sharp = precision + 256;
        let forms = match self {
            Self::Same => thimbles.forms.clone(),
            Self::Affine(rows) => Matrix::from_fn(rows.len(), size, |i, j| Ball::from_rational(&rows[i][j], sharp))
                .mul(&thimbles.forms, sharp)?,
            Self::Projective(residues) => residues.periods(thimbles.forms.clone(), sharp)?,
        };
        let lattice =
            Lattice { periods: forms.mul(&thimbles.cycles, sharp)?, intersection: thimbles.intersection.clone() };
        if !matches!(self, Self::Projective(_)) {
            return Ok(Some(lattice));
        }
        context.stage("primitive lattice");
        if lattice.periods.accuracy() < 48.0 {
            return Ok(None);
        }
        let basis = modulo_radical(&lattice.intersection, forms.rows(), &lattice.periods, context)?;
        Ok(Some(Lattice {
            periods: lattice.periods.mul(&columns(&basis, size), sharp)?,
            intersection: gram(&basis, &lattice.intersection),
        }))
    }
}

/// Some monomials in the basis of one fibre, whose top part may lead with others.
fn in_basis(monomials: &[Vec<u32>], fibre: &Tame) -> Result<Forms> {
    let row = |monomial: &Vec<u32>| {
        if fibre.basis().contains(monomial) {
            return Ok(fibre
                .basis()
                .iter()
                .map(|own| Rational::from_integer(u8::from(own == monomial).into()))
                .collect());
        }
        let coordinates = fibre.reduce(&fibre.form_of(Module::H2, &Polynomial::monomial(monomial)?)?)?;
        Ok(coordinates.iter().map(|coordinate| coordinate.coefficient(&[0])).collect())
    };
    Ok(Forms::Affine(monomials.iter().map(row).collect::<Result<_>>()?))
}
