//! The b-forms of many polynomials, as one sparse matrix.
//!
//! On H″, [Σ qᵢ·∂ᵢf dx] = b·[Σ ∂ᵢqᵢ dx]. The matrix has three kinds of column, and a rule for two:
//!
//! | column | stands for | is replaced by |
//! | --- | --- | --- |
//! | u, component 0 | u | the tail and the cofactors of a multiple of the Gröbner basis of jacob(g) |
//! | u, component 1 + i | −u·∂ᵢg | u·∂ᵢ(f − g), and minus the next column |
//! | u, component 1 + (n + 1) + i | u·∂ᵢf | nothing: ∂ᵢu starts the next power of b |
//!
//! One sweep leaves the standard monomials and the third kind, so each sweep gives one power of b.
//! The Gröbner crate builds the matrix and sweeps it.

use std::ops::Range;

use manin_algebra::Result;
use manin_algebra::internal::Components;
use manin_groebner::internal::{Builder, Element, Macaulay, Multiple, Skeleton, Span, SparseRow};

use super::{Request, Rows};
use crate::Fibration;
use crate::fibration::Kind;
use crate::jacobian::{self, Source};
use crate::parametric::Parametric;

/// What becomes of a free column.
#[derive(Clone, Copy, Debug)]
pub(super) enum Outlet {
    Nothing,
    /// It is the standard monomial at this position.
    Standard(u32),
    /// Its derivative is a column times a number.
    Divergence(u32, u32),
}

/// The matrix of a request.
#[derive(Debug)]
pub struct Plan<'a> {
    pub(crate) fibration: &'a Fibration,
    pub(crate) request: Request,
    pub(super) matrix: Macaulay,
    pub(super) outlets: Vec<Outlet>,
    /// The columns of the standard monomials, sector by sector, and the weight of each.
    standard: Vec<u32>,
    pub(super) weights: Vec<u64>,
    pub(super) sectors: Vec<Range<usize>>,
    /// The polynomials to reduce: h·x^β for each position, then ∂ₛf·x^β for each direction, then the form.
    pub(super) inputs: Vec<SparseRow>,
    pub(super) recipe: Recipe,
}

/// How the coefficients that follow the Gröbner basis are computed.
#[derive(Debug)]
pub(super) struct Recipe {
    /// Those of the rules, from f's.
    pub(super) rules: Vec<Source>,
    /// h, each ∂ₛf and the form, each with the order in which its coefficients are stored.
    pub(super) factors: Vec<(Parametric, Vec<usize>)>,
}

impl Recipe {
    /// Extends the Gröbner basis by the rules, and lays out the factors.
    fn new(fibration: &Fibration, request: &Request) -> Result<(Self, Skeleton, Vec<Span>)> {
        let (f, grading, mut skeleton) = (&fibration.f, &fibration.grading, fibration.jacobian.skeleton.clone());
        let mut rules = Vec::new();
        for variable in 0..f.variables {
            let mut tail =
                jacobian::partial(&mut skeleton, f, (variable, -1), |m| grading.order.degree(m) < grading.degree)?;
            if !request.is_shallow {
                tail.push((skeleton.intern(&[], 1 + f.variables + variable)?, (None, 1)));
            }
            let element = Element { lead: skeleton.intern(&[], 1 + variable)?, tail: skeleton.add(tail, &mut rules) };
            skeleton.elements.push(element);
        }
        // h = f − Σ (αᵢ/d)·xᵢ·∂ᵢf, which is −1 for F − 1.
        let lower = f.numerator.map_terms(f.numerator.variables(), |monomial, numerator, image| {
            image.copy_from_slice(monomial);
            Some(numerator * (grading.degree - grading.order.degree(monomial)))
        });
        let h = match fibration.kind {
            Kind::Projective => -&f.denominator,
            _ => lower.scaled(&manin_algebra::Rational::new_raw(1.into(), grading.degree.into())),
        };
        let speeds =
            request.directions.iter().map(|&direction| f.by_parameter(direction)).collect::<Result<Vec<_>>>()?;
        let (mut factors, mut spans) = (Vec::new(), Vec::new());
        for factor in [f.with_numerator(h)].into_iter().chain(speeds).chain(request.form.clone()) {
            let terms = factor
                .monomials()
                .into_iter()
                .enumerate()
                .map(|(index, monomial)| Ok((skeleton.intern(monomial, 0)?, index)));
            let (terms, mut order) = (terms.collect::<Result<_>>()?, Vec::new());
            spans.push(skeleton.add(terms, &mut order));
            factors.push((factor, order));
        }
        Ok((Self { rules, factors }, skeleton, spans))
    }
}

/// The matrix while it grows.
struct Draft<'a> {
    builder: Builder<'a>,
    /// Each standard monomial with its products by h and the ∂ₛf.
    rows: Vec<(u32, Vec<Multiple>)>,
    form: Option<Multiple>,
    /// Columns of the third kind, with the monomial and the factor of their derivatives.
    divergences: Vec<(u32, u32, u32)>,
}

impl<'a> Draft<'a> {
    fn new(fibration: &Fibration, request: &Request, skeleton: &'a Skeleton, spans: &[Span]) -> Result<Self> {
        let (variables, (spans, form)) = (fibration.f.variables, spans.split_at(1 + request.directions.len()));
        let mut builder = Builder::new(skeleton, 0..skeleton.elements.len());
        let form = form.first().map(|&span| builder.multiple(span, &vec![0; variables + 1])).transpose()?;
        if request.rows != Rows::Reached {
            fibration
                .basis()
                .iter()
                .try_for_each(|monomial| builder.monomial(&[monomial, &[0][..]].concat()).map(drop))?;
        }
        let mut draft = Self { builder, rows: Vec::new(), form, divergences: Vec::new() };
        while let Some(free) = Some(draft.builder.close(&fibration.context)?).filter(|free| !free.is_empty()) {
            for id in free {
                let mut monomial = draft.builder.monomials().get(id).to_vec();
                let Some(variable) = (std::mem::take(&mut monomial[variables]) as usize).checked_sub(1 + variables)
                else {
                    fibration.context.check()?;
                    let products =
                        spans.iter().map(|&span| draft.builder.multiple(span, &monomial)).collect::<Result<_>>()?;
                    draft.rows.push((id, products));
                    continue;
                };
                if let exponent @ 1.. = monomial[variable] {
                    monomial[variable] -= 1;
                    draft.divergences.push((id, draft.builder.monomial(&monomial)?, exponent));
                }
            }
        }
        Ok(draft)
    }

    /// For each monomial, a number that it shares with all that it is connected to.
    fn components(&self) -> Vec<u32> {
        let mut components = Components::new(self.builder.monomials().len());
        let products =
            self.rows.iter().flat_map(|(id, rows)| rows.iter().map(|&row| (*id, self.builder.products(row))));
        for (id, others) in self.builder.reducers().chain(products) {
            components.join(others.iter().copied().chain([id]));
        }
        self.form.iter().for_each(|&form| components.join(self.builder.products(form).iter().copied()));
        self.divergences.iter().for_each(|&(from, to, _)| components.join([from, to]));
        (0..self.builder.monomials().len() as u32).map(|id| components.root(id)).collect()
    }
}

impl<'a> Plan<'a> {
    /// Builds the matrix.
    pub fn new(fibration: &'a Fibration, request: Request) -> Result<Self> {
        fibration.context.stage("planning");
        let (recipe, skeleton, spans) = Recipe::new(fibration, &request)?;
        let mut draft = Draft::new(fibration, &request, &skeleton, &spans)?;
        let (variables, grading) = (fibration.f.variables, &fibration.grading);

        let components =
            if request.rows == Rows::Split { draft.components() } else { vec![0; draft.builder.monomials().len()] };
        let monomial = |id: u32| &draft.builder.monomials().get(id)[..variables];
        let mut rows = std::mem::take(&mut draft.rows);
        rows.sort_by(|a, b| {
            components[a.0 as usize]
                .cmp(&components[b.0 as usize])
                .then_with(|| fibration.basis_order(monomial(a.0), monomial(b.0)))
        });
        let weights = rows.iter().map(|row| grading.weight(monomial(row.0))).collect();
        let sizes = rows.chunk_by(|a, b| components[a.0 as usize] == components[b.0 as usize]).map(<[_]>::len);
        let mut sectors: Vec<Range<usize>> =
            sizes.scan(0, |end, size| Some(std::mem::replace(end, *end + size)..*end)).collect();
        if sectors.is_empty() {
            sectors.push(0..0);
        }

        // A multiple of ∂ᵢg comes just after the monomials of its degree.
        let matrix =
            draft.builder.finish(|exponents, component| match grading.order.weights().get(component.wrapping_sub(1)) {
                Some(&weight) => {
                    2 * (grading.order.degree(exponents) + grading.degree).saturating_sub(weight.into()) + 1
                }
                None if component == 0 => 2 * grading.order.degree(exponents) + 2,
                None => 0,
            });
        let mut outlets = vec![Outlet::Nothing; matrix.reducers.width()];
        let standard: Vec<u32> = rows.iter().map(|row| matrix.column(row.0)).collect();
        standard.iter().zip(0..).for_each(|(&column, position)| outlets[column as usize] = Outlet::Standard(position));
        for (from, to, factor) in draft.divergences {
            outlets[matrix.column(from) as usize] = Outlet::Divergence(matrix.column(to), factor);
        }
        let products = (0..=request.directions.len()).flat_map(|factor| rows.iter().map(move |row| row.1[factor]));
        let inputs = products.chain(draft.form).map(|row| matrix.row(row)).collect();
        Ok(Self { fibration, request, matrix, outlets, standard, weights, sectors, inputs, recipe })
    }

    /// For each sector, the indices in the basis of its elements, ascending. There is at least one sector.
    pub fn indices(&self) -> Vec<Vec<usize>> {
        let index = |&column: &u32| self.fibration.index_of(self.matrix.monomial(column as usize).0);
        self.sectors.iter().map(|sector| self.standard[sector.clone()].iter().map(index).collect()).collect()
    }

    /// The sector that holds the monomial 1, which is its last element.
    pub(crate) fn sector_of_one(&self) -> usize {
        let lightest = |&sector: &usize| self.weights[self.sectors[sector].clone()].last().copied();
        (0..self.sectors.len()).min_by_key(lightest).unwrap_or(0)
    }

    /// Refuses the plan if so many dense matrices for each sector would not fit in memory.
    pub fn check_memory(&self, copies: usize) -> Result<()> {
        self.fibration
            .context
            .limits()
            .check_residues(&[self.sectors.iter().map(|sector| sector.len().pow(2)).sum(), copies])
    }
}

/// The question, for a store of images.
impl std::fmt::Display for Plan<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} of {}", self.request, self.fibration)
    }
}
