//! The b-forms of many polynomials, as one sparse matrix.
//!
//! On H″, [Σ qᵢ·∂ᵢf dx] = b·[Σ ∂ᵢqᵢ dx]. The matrix has three kinds of [`Column`], and a rule for two:
//!
//! | column | stands for | is replaced by |
//! | --- | --- | --- |
//! | `Plain` | u | the tail and the cofactors of a multiple of the Gröbner basis of jacob(g) |
//! | `TopPartial(i)` | −u·∂ᵢg | u·∂ᵢ(f − g), and minus the next kind |
//! | `Partial(i)` | u·∂ᵢf | nothing: ∂ᵢu starts the next power of b |
//!
//! One sweep leaves the standard monomials and the third kind, so each sweep gives one power of b.
//! The Gröbner crate builds the matrix and sweeps it.

use std::ops::Range;

use manin_algebra::Result;
use manin_groebner::internal::{Macaulay, SparseRow};

use super::draft::{self, Divergence, Draft, Standard};
use super::recipe::Recipe;
use super::{Column, Request, Rows};
use crate::Fibration;

/// What becomes of a free column.
#[derive(Clone, Copy, Debug)]
pub(super) enum Outlet {
    Nothing,
    /// It is the standard monomial at this position.
    Standard(u32),
    /// Its derivative is another column times a number.
    Divergence {
        column: u32,
        factor: u32,
    },
}

/// Which polynomial a row to be reduced is.
#[derive(Clone, Copy, Debug)]
pub(super) enum Input {
    /// h·x^β, for the standard monomial at a position.
    Lattice {
        position: usize,
    },
    /// ∂ₛf·x^β, for the request's direction at an index.
    Speed {
        direction: usize,
        position: usize,
    },
    Form,
}

/// The matrix of a request.
#[derive(Debug)]
pub struct Plan<'a> {
    pub(crate) fibration: &'a Fibration,
    pub(crate) request: Request,
    pub(super) matrix: Macaulay,
    pub(super) outlets: Vec<Outlet>,
    /// The columns of the standard monomials, sector by sector. A *position* is an index here.
    standard: Vec<u32>,
    /// d·A_β at each position.
    pub(super) weights: Vec<u64>,
    /// The positions of each sector.
    pub(super) sectors: Vec<Range<usize>>,
    /// The rows to reduce. [`Plan::input`] says what each is.
    pub(super) inputs: Vec<SparseRow>,
    pub(super) recipe: Recipe,
}

impl<'a> Plan<'a> {
    /// Builds the matrix.
    pub fn new(fibration: &'a Fibration, request: Request) -> Result<Self> {
        fibration.context.stage("planning");
        draft::foresee(fibration, &request)?;
        let (recipe, skeleton) = Recipe::new(fibration, &request)?;
        let mut draft = Draft::new(fibration, &request, &recipe, &skeleton)?;
        let sectors = sort_into_sectors(&mut draft, fibration, request.rows == Rows::Split);
        let Draft { builder, standard, form, divergences } = draft;

        let (variables, grading) = (fibration.f.variables, &fibration.grading);
        let weights =
            standard.iter().map(|own| grading.weight(&builder.monomials().get(own.monomial)[..variables])).collect();
        let matrix = builder.finish(|exponents, component| Column::of(component, variables).rank(exponents, grading));
        let columns: Vec<u32> = standard.iter().map(|own| matrix.column(own.monomial)).collect();
        let outlets = outlets(&matrix, &columns, &divergences);
        let products =
            (0..=request.directions.len()).flat_map(|factor| standard.iter().map(move |own| own.products[factor]));
        let inputs = products.chain(form).map(|row| matrix.row(row)).collect();
        Ok(Self { fibration, request, matrix, outlets, standard: columns, weights, sectors, inputs, recipe })
    }

    /// The rows come as h·x^β for each position, then ∂ₛf·x^β for each direction and position, then the form.
    pub(super) fn input(&self, index: usize) -> Input {
        let size = self.standard.len();
        if index < size {
            Input::Lattice { position: index }
        } else if index < size * (1 + self.request.directions.len()) {
            Input::Speed { direction: index / size - 1, position: index % size }
        } else {
            Input::Form
        }
    }

    /// For each sector, the indices in the basis of its elements, ascending. There is at least one sector.
    pub fn indices(&self) -> Vec<Vec<usize>> {
        let index = |&column: &u32| {
            let (exponents, _) = self.matrix.monomial(column as usize);
            self.fibration.index_of(exponents)
        };
        self.sectors.iter().map(|sector| self.standard[sector.clone()].iter().map(index).collect()).collect()
    }

    /// The sector that holds the monomial 1, which is its last element.
    pub(crate) fn sector_of_one(&self) -> usize {
        let lightest = |&sector: &usize| self.weights[self.sectors[sector].clone()].last().copied();
        (0..self.sectors.len()).min_by_key(lightest).unwrap_or(0)
    }

    /// Refuses the plan if so many dense matrices for each sector would not fit in memory.
    pub fn check_memory(&self, copies: usize) -> Result<()> {
        let entries = self.sectors.iter().map(|sector| sector.len().pow(2)).sum();
        self.fibration.context.limits().check_residues(&[entries, copies])
    }
}

/// Sorts the standard monomials by sector, and within a sector as the basis has them. Returns the positions
/// of each sector.
fn sort_into_sectors(draft: &mut Draft, fibration: &Fibration, splits: bool) -> Vec<Range<usize>> {
    let components = splits.then(|| draft.components());
    let sector_of = |own: &Standard| components.as_ref().map(|components| components[own.monomial as usize]);
    let exponents = |own: &Standard| &draft.builder.monomials().get(own.monomial)[..fibration.f.variables];
    draft.standard.sort_by(|a, b| {
        sector_of(a).cmp(&sector_of(b)).then_with(|| fibration.basis_order(exponents(a), exponents(b)))
    });

    let mut sectors = Vec::new();
    let mut start = 0;
    for members in draft.standard.chunk_by(|a, b| sector_of(a) == sector_of(b)) {
        sectors.push(start..start + members.len());
        start += members.len();
    }
    if sectors.is_empty() {
        sectors.push(0..0);
    }
    sectors
}

fn outlets(matrix: &Macaulay, standard: &[u32], divergences: &[Divergence]) -> Vec<Outlet> {
    let mut outlets = vec![Outlet::Nothing; matrix.reducers.width()];
    for (&column, position) in standard.iter().zip(0..) {
        outlets[column as usize] = Outlet::Standard(position);
    }
    for &Divergence { source, target, factor } in divergences {
        outlets[matrix.column(source) as usize] = Outlet::Divergence { column: matrix.column(target), factor };
    }
    outlets
}

/// The question, for a store of images.
impl std::fmt::Display for Plan<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} of {}", self.request, self.fibration)
    }
}
