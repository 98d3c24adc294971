//! From a curve to its Jacobian.

use manin_numeric::internal::{Enclosure, ShortBall, check_digits, with_digits};
use manin_numeric::{Ball, Magnitude, Matrix};

use crate::cover::Cover;
use crate::cyclic::Cyclic;
use crate::differentials::kernel;
use crate::error::{Attempt, Setback, check_size};
use crate::graph::Graph;
use crate::model::Model;
use crate::tree::shortest_tree;
use crate::{AbelJacobi, Branching, Curve, Differentials, Endomorphisms, Error, Place, Result, endomorphisms, siegel};

/// The precision is doubled so often for balls that decide nothing, before the work is given up.
const MAX_SETBACKS: usize = 6;
/// The nodes of a rule are as many as the bits, and each is kept.
const MAX_DIGITS: usize = 20_000;

/// What is wanted of a Jacobian. Start from [`Request::default`], and assign to its fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The digits that are right in each row, counted from its largest entry. The default is 30.
    pub digits: u32,
    /// Whether the cycles are to make the Riemann matrix reduced in Siegel's sense.
    pub reduced: bool,
    /// Whether to search for the endomorphisms.
    pub endomorphisms: bool,
    /// Places with their multiplicities, which sum to 0, for the Abel-Jacobi map.
    pub divisor: Option<Vec<(i64, Place)>>,
}

impl Default for Request {
    fn default() -> Self {
        Self { digits: 30, reduced: false, endomorphisms: false, divisor: None }
    }
}

/// The Jacobian of the smooth model of a curve. All but the endomorphisms is proved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jacobian {
    /// A basis of the holomorphic differentials.
    pub differentials: Differentials,
    /// (A, B), with a row for each differential. The columns are cycles a₁, …, a_g, b₁, …, b_g with ⟨aᵢ, bⱼ⟩ = δᵢⱼ and
    /// no other intersections.
    pub period_matrix: Matrix,
    /// τ = A⁻¹·B.
    pub riemann_matrix: Matrix,
    /// For genus 1, the j-invariant. Its digits are counted from 1 if it is smaller.
    pub j_invariant: Option<Ball>,
    /// The image of the divisor, if one was given.
    pub abel_jacobi: Option<AbelJacobi>,
    /// The result of the search, if that was asked for.
    pub endomorphisms: Option<Endomorphisms>,
    /// The cover by which the cycles were found.
    pub branching: Branching,
}

impl Jacobian {
    /// The genus of the curve.
    pub fn genus(&self) -> usize {
        self.period_matrix.rows()
    }

    fn of_genus_zero(request: &Request, branching: Branching) -> Self {
        let empty = Matrix::identity(0);
        Self {
            differentials: Differentials { monomials: Vec::new(), coefficients: empty.clone() },
            period_matrix: empty.clone(),
            riemann_matrix: empty,
            j_invariant: None,
            abel_jacobi: request
                .divisor
                .as_ref()
                .map(|_| AbelJacobi { integrals: Vec::new(), coordinates: Vec::new() }),
            endomorphisms: None,
            branching,
        }
    }

    fn accuracy(&self) -> f64 {
        let matrices =
            [&self.differentials.coefficients, &self.period_matrix, &self.riemann_matrix].map(Matrix::accuracy);
        let of_j = self.j_invariant.iter().map(|j| j.lower().max(Magnitude::ONE).log2() - j.radius().log2());
        matrices
            .into_iter()
            .chain(of_j)
            .chain(self.abel_jacobi.iter().map(AbelJacobi::accuracy))
            .fold(f64::INFINITY, f64::min)
    }
}

/// What a cover knows beyond its graph, whatever its balls are.
trait Places {
    /// See [`Cover::conditions`].
    fn conditions(&self) -> Attempt<Vec<Vec<Ball>>>;
    /// See [`Cover::over_divisor`].
    fn over_divisor(&self, divisor: &[(i64, Place)], potentials: &[Vec<Ball>]) -> Attempt<Matrix>;
}

impl<D: Enclosure> Places for Cover<'_, D> {
    fn conditions(&self) -> Attempt<Vec<Vec<Ball>>> {
        self.conditions()
    }

    fn over_divisor(&self, divisor: &[(i64, Place)], potentials: &[Vec<Ball>]) -> Attempt<Matrix> {
        self.over_divisor(divisor, potentials)
    }
}

impl Curve {
    /// The Jacobian.
    ///
    /// # Errors
    /// [`Error::Reducible`], a fault of the divisor, a limit or a cancellation.
    pub fn jacobian(&self, request: &Request) -> Result<Jacobian> {
        check_digits(request.digits)?;
        check_size("the number of digits of a Jacobian", request.digits as usize, MAX_DIGITS)?;
        let degree: i128 = request.divisor.iter().flatten().map(|(multiplicity, _)| i128::from(*multiplicity)).sum();
        if degree != 0 {
            return Err(Error::Degree(degree));
        }
        let digits = request.digits.max(if request.endomorphisms { endomorphisms::DIGITS } else { 0 });
        let mut setbacks = 0;
        let accuracy = |found: &Option<Jacobian>| found.as_ref().map_or(0.0, Jacobian::accuracy);
        let found = with_digits(digits, accuracy, |precision| match self.attempt(request, precision.max(64)) {
            Ok(jacobian) => Ok(Some(jacobian)),
            Err(Setback::Failed(error)) => Err(error),
            Err(Setback::Imprecise) if setbacks == MAX_SETBACKS => Err(out_of_precision()),
            Err(Setback::Imprecise) => {
                setbacks += 1;
                Ok(None)
            }
        })?;
        let mut jacobian = found.ok_or_else(out_of_precision)?;
        if request.endomorphisms {
            jacobian.endomorphisms = Some(endomorphisms::search(&jacobian.riemann_matrix, &self.context)?);
        }
        Ok(jacobian)
    }

    fn check_components(&self, covering: usize) -> Result<()> {
        if covering + self.lines > 1 { Err(Error::Reducible(covering + self.lines)) } else { Ok(()) }
    }

    fn attempt(&self, request: &Request, precision: u32) -> Attempt<Jacobian> {
        if self.sheets() < 2 {
            self.check_components(self.sheets())?;
            let branching = Branching { variable: self.is_exchanged.into(), ..Branching::default() };
            return Ok(Jacobian::of_genus_zero(request, branching));
        }
        let model = Model::new(self, precision)?;
        let edges = shortest_tree(&model);
        if request.divisor.is_none()
            && let Some(jacobian) = self.as_cyclic_cover(request, &model, &edges)?
        {
            return Ok(jacobian);
        }
        // The sheets are followed in the shortest balls that hold the precision.
        if precision <= ShortBall::<4>::BITS {
            self.as_cover::<ShortBall<4>>(request, &model, &edges)
        } else if precision <= ShortBall::<6>::BITS {
            self.as_cover::<ShortBall<6>>(request, &model, &edges)
        } else {
            self.as_cover::<Ball>(request, &model, &edges)
        }
    }

    /// `None` unless the curve is yᵐ = p(x), with roots that do not cluster.
    fn as_cyclic_cover(&self, request: &Request, model: &Model, edges: &[[usize; 2]]) -> Attempt<Option<Jacobian>> {
        let Some(cyclic) = Cyclic::new(model, edges) else { return Ok(None) };
        let goal = model.goal();
        let finish = |cyclic: Cyclic, model: &Model, edges: &[[usize; 2]]| {
            let permutations = vec![vec![(0..self.sheets()).collect()]; model.special.len()];
            self.of_graph(
                request,
                &cyclic.lift(goal)?,
                Branching::of(model, edges, permutations),
                None,
                model.precision,
            )
        };
        let shortfall = cyclic.shortfall();
        if shortfall == 0 {
            return finish(cyclic, model, edges).map(Some);
        }
        let sharper = Model::new(self, model.precision + shortfall)?;
        let edges = shortest_tree(&sharper);
        Cyclic::new(&sharper, &edges).map(|cyclic| finish(cyclic, &sharper, &edges)).transpose()
    }

    fn as_cover<D: Enclosure>(&self, request: &Request, model: &Model, edges: &[[usize; 2]]) -> Attempt<Jacobian> {
        let cover = Cover::<D>::new(model)?;
        let (graph, permutations) = cover.lift(edges)?;
        self.of_graph(request, &graph, Branching::of(model, edges, permutations), Some(&cover), model.precision)
    }

    /// Without a `cover` every form is holomorphic, and there is no divisor.
    fn of_graph(
        &self,
        request: &Request,
        graph: &Graph,
        branching: Branching,
        cover: Option<&dyn Places>,
        precision: u32,
    ) -> Attempt<Jacobian> {
        let forms = self.monomials.len();
        let homology = graph.homology(precision);
        self.check_components(homology.components)?;
        let genus = homology.genus();
        if genus == 0 {
            return Ok(Jacobian::of_genus_zero(request, branching));
        } else if request.endomorphisms {
            check_size("the genus, in a search for endomorphisms,", genus, endomorphisms::MAX_GENUS)?;
        }

        let conditions = cover.filter(|_| genus < forms).map(Places::conditions).transpose()?;
        let coefficients = kernel(conditions.unwrap_or_default(), forms, genus, precision)?;
        // On the curve, dx/P_y = −dy/P_x.
        let sign = Ball::from(if self.is_exchanged { -1 } else { 1 });
        let signed = Matrix::from_fn(genus, forms, |i, j| coefficients[(i, j)].mul(&sign, precision));
        let mut period_matrix = combined(&signed, &homology.symplectic_periods(forms, precision)?, precision);
        let reduced = (request.reduced || genus == 1).then(|| siegel::reduce(&period_matrix, precision)).transpose()?;
        let j_invariant = reduced.as_ref().filter(|_| genus == 1);
        let j_invariant =
            j_invariant.map(|own| siegel::j_invariant(&own[(0, 1)].div(&own[(0, 0)], precision), precision));
        if let Some(reduced) = reduced.filter(|_| request.reduced) {
            period_matrix = reduced;
        }
        let image = |(cover, divisor): (&dyn Places, &Vec<(i64, Place)>)| {
            let integrals = combined(&signed, &cover.over_divisor(divisor, &homology.potentials)?, precision);
            AbelJacobi::new(&integrals, &period_matrix, precision)
        };
        let monomials = self.monomials.iter().map(|&[i, j]| if self.is_exchanged { [j, i] } else { [i, j] }).collect();
        Ok(Jacobian {
            differentials: Differentials { monomials, coefficients },
            riemann_matrix: siegel::riemann_matrix(&period_matrix, precision)?,
            abel_jacobi: cover.zip(request.divisor.as_ref()).map(image).transpose()?,
            period_matrix,
            j_invariant,
            endomorphisms: None,
            branching,
        })
    }
}

fn out_of_precision() -> Error {
    manin_numeric::Error::Effort("the precision").into()
}

/// Sparse combinations of rows, each to its own precision.
fn combined(factors: &Matrix, rows: &Matrix, precision: u32) -> Matrix {
    Matrix::from_fn(factors.rows(), rows.columns(), |i, j| {
        let mut sum = Ball::zero();
        (0..rows.rows()).for_each(|k| sum.add_product(&factors[(i, k)], &rows[(k, j)], precision));
        sum
    })
}
