//! Exact derivatives of a section, under a connection that has been proved.

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{OnThreads, are_coprime, ensure, gcd};
use manin_algebra::{BigInt, Context, Matrix, Polynomial, Rational, Result};
use num_traits::{One, Signed};
use rayon::prelude::*;

use crate::{Annihilator, Connection, Coordinates, Operator};

const NOT_LEAST: &str = "the order is not the least";

/// A connection along some parameters, and a section, all over one polynomial u.
#[derive(Debug)]
pub struct Flat<'a> {
    unit: Polynomial,
    /// Each direction, with the columns of u·M.
    matrices: Vec<(usize, Vec<Column>)>,
    /// The section that the connection was given with.
    pub section: Section,
    context: &'a Context,
}

/// The rows whose entries are not zero, with those.
type Column = Vec<(usize, Polynomial)>;

/// A row over a power of u.
#[derive(Clone, Debug)]
pub struct Section {
    numerators: Vec<Polynomial>,
    power: u32,
}

impl Section {
    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.numerators.iter().all(Polynomial::is_zero)
    }
}

/// Proves that polynomials have coprime integer coefficients and no common factor, and that the first leads with a
/// positive term.
pub fn check_lowest_terms<'a>(
    first: &'a Polynomial,
    others: impl IntoIterator<Item = &'a Polynomial>,
    context: &Context,
) -> Result<()> {
    let others: Vec<&Polynomial> = others.into_iter().collect();
    let all = || std::iter::once(first).chain(others.iter().copied());
    let mut content = BigInt::ZERO;
    let is_primitive = all().flat_map(Polynomial::integer_terms).any(|(_, coefficient)| {
        content = gcd(&content, coefficient);
        content.is_one()
    });
    let is_integral =
        all().all(|polynomial| polynomial.variables() == first.variables() && polynomial.denominator().is_one());
    let is_lowest = is_primitive
        && is_integral
        && first.leading_coefficient().is_positive()
        && are_coprime(context, first, &others)?;
    ensure(is_lowest, "the answer is not in lowest terms")
}

impl<'a> Flat<'a> {
    /// Each direction comes with its matrix, which has the size of the section.
    pub fn new<'c>(
        connections: impl Iterator<Item = (usize, &'c Connection)> + Clone,
        section: &Coordinates,
        context: &'a Context,
    ) -> Result<Self> {
        let mut unit = section.denominator.clone();
        for (_, Connection { denominator, .. }) in connections.clone() {
            if unit.exact_quotient(denominator)?.is_none() {
                unit = if denominator.exact_quotient(&unit)?.is_some() {
                    denominator.clone()
                } else {
                    unit.times(denominator)?
                };
            }
        }
        let over_unit = |denominator: &Polynomial| unit.exact_quotient(denominator)?.ok_or(Unlucky);
        let mut matrices = Vec::new();
        for (direction, Connection { denominator, rows }) in connections {
            let cofactor = over_unit(denominator)?;
            let mut columns = vec![Vec::new(); rows.len()];
            for (i, row) in rows.iter().enumerate() {
                for (j, entry) in row {
                    columns[*j].push((i, entry.times(&cofactor)?));
                }
            }
            matrices.push((direction, columns));
        }
        let is_whole = section.denominator.is_one();
        let cofactor = if is_whole { section.denominator.clone() } else { over_unit(&section.denominator)? };
        let numerators = section.numerators.iter().map(|entry| entry.times(&cofactor)).collect::<Result<_>>()?;
        Ok(Self { section: Section { numerators, power: (!is_whole).into() }, unit, matrices, context })
    }

    /// ∇(r/uᵏ) = (u·r′ − k·u′·r + r·u·M)/uᵏ⁺¹.
    pub fn nabla(&self, Section { numerators, power }: &Section, direction: usize) -> Result<Section> {
        let (_, columns) = self
            .matrices
            .iter()
            .find(|(own, _)| *own == direction)
            .ok_or(manin_algebra::Error::Refuted("the direction is wrong"))?;
        let slope = self.unit.derivative(direction).scaled(&-Rational::from_integer((*power).into()));
        let entry = |(own, column): (&Polynomial, &Column)| -> Result<_> {
            self.context.check()?;
            let products = column.iter().map(|(i, entry)| numerators[*i].times(entry));
            let terms = products.chain([own.derivative(direction).times(&self.unit), own.times(&slope)]);
            Ok(Polynomial::sum(self.unit.variables(), &terms.collect::<Result<Vec<_>>>()?))
        };
        Ok(Section { numerators: numerators.iter().zip(columns).try_map_on_threads(entry)?, power: power + 1 })
    }

    /// A section and its derivatives up to an order.
    pub fn iterates(&self, section: &Section, direction: usize, order: usize) -> Result<Vec<Section>> {
        let mut iterates = vec![section.clone()];
        for k in 0..order {
            iterates.push(self.nabla(&iterates[k], direction)?);
        }
        Ok(iterates)
    }

    /// Σ factor·section, by Horner's rule in u. The powers ascend.
    fn combination<'s>(&self, terms: impl Iterator<Item = (&'s Polynomial, &'s Section)>) -> Result<Section> {
        let mut sum = Section {
            numerators: vec![Polynomial::zero(self.unit.variables()); self.section.numerators.len()],
            power: 0,
        };
        for (factor, Section { numerators, power }) in terms {
            self.context.check()?;
            ensure(*power >= sum.power, "the terms of an operator are out of order")?;
            let rise = self.unit.pow(power - sum.power)?;
            let entry =
                |(sum, own): (&Polynomial, &Polynomial)| -> Result<_> { Ok(sum.times(&rise)? + own.times(factor)?) };
            sum =
                Section { numerators: sum.numerators.iter().zip(numerators).try_map_on_threads(entry)?, power: *power };
        }
        Ok(sum)
    }

    /// An operator of a section.
    pub fn apply(&self, operator: &Operator, section: &Section) -> Result<Section> {
        self.combination(operator.coefficients.iter().zip(&self.iterates(
            section,
            operator.direction,
            operator.order(),
        )?))
    }

    /// Proves that a section has some coordinates, and that they are in lowest terms.
    pub fn check_coordinates(&self, section: &Section, claim: &Coordinates) -> Result<()> {
        check_lowest_terms(&claim.denominator, &claim.numerators, self.context)?;
        ensure(claim.numerators.len() == section.numerators.len(), "the derivative is wrong")?;
        let below = self.unit.pow(section.power)?;
        section.numerators.par_iter().zip(&claim.numerators).try_for_each(|(own, claimed)| {
            ensure(own.times(&claim.denominator)? == claimed.times(&below)?, "the derivative is wrong")
        })
    }

    /// Rows that are independent at one point modulo one prime are independent over the rational functions.
    fn check_independent(&self, sections: &[Section]) -> Result<()> {
        let are_independent = self.context.succeeds(|draw| {
            let (field, point) = (draw.field(), draw.point(self.unit.variables()));
            let values =
                sections.iter().flat_map(|section| &section.numerators).map(|entry| entry.residue_at(field, &point));
            let values = values.collect::<Option<_>>().ok_or(Unlucky)?;
            let rank = Matrix::from_rows(field, sections.len(), self.section.numerators.len(), values).rank();
            if rank == sections.len() { Ok(()) } else { Err(Unlucky) }
        })?;
        ensure(are_independent, NOT_LEAST)
    }

    /// Proves that an operator kills the section, that none of lower order does, and that it is in lowest terms.
    pub fn check_least_operator(&self, operator: &Operator) -> Result<()> {
        let (order, zero) = (operator.order(), Polynomial::zero(0));
        check_lowest_terms(operator.coefficients.last().unwrap_or(&zero), &operator.coefficients, self.context)?;
        ensure(order <= self.section.numerators.len(), NOT_LEAST)?;
        let iterates = self.iterates(&self.section, operator.direction, order)?;
        ensure(
            self.combination(operator.coefficients.iter().zip(&iterates))?.is_zero(),
            "the operator does not kill the form",
        )?;
        self.check_independent(&iterates[..order])
    }

    fn partial(&self, order: &[u32]) -> Result<Section> {
        let mut directions =
            order.iter().enumerate().flat_map(|(direction, &count)| (0..count).map(move |_| direction));
        directions.try_fold(self.section.clone(), |section, direction| self.nabla(&section, direction))
    }

    /// Proves that some operators generate all that kill the section.
    ///
    /// They kill it, and they take each derivative to the standard ones. Those of the section are independent.
    pub fn check_annihilator(&self, Annihilator { generators, standard }: &Annihilator) -> Result<()> {
        const WRONG: &str = "the operators are no Gröbner basis";
        let order = manin_algebra::MonomialOrder::grevlex(self.unit.variables());
        let leads: Vec<&Vec<u32>> = generators.iter().filter_map(|operator| Some(&operator.terms.first()?.0)).collect();
        let is_reached = |own: &Vec<u32>| {
            standard.contains(own) || leads.iter().any(|lead| lead.iter().zip(own).all(|(a, b)| a <= b))
        };
        let raised = |own: &Vec<u32>, direction: usize| {
            own.iter().enumerate().map(|(k, &power)| power + u32::from(k == direction)).collect()
        };
        let border = standard.iter().flat_map(|own| self.matrices.iter().map(|(direction, _)| raised(own, *direction)));
        ensure(border.chain([vec![0; order.variables()]]).all(|own| is_reached(&own)), WRONG)?;
        self.check_independent(&standard.iter().map(|own| self.partial(own)).collect::<Result<Vec<_>>>()?)?;
        for crate::PartialOperator { terms } in generators {
            ensure(!terms.is_empty() && terms.is_sorted_by(|a, b| order.compare(&a.0, &b.0).is_gt()), WRONG)?;
            check_lowest_terms(&terms[0].1, terms.iter().map(|(_, coefficient)| coefficient), self.context)?;
            let partials: Vec<Section> = terms.iter().map(|(own, _)| self.partial(own)).collect::<Result<_>>()?;
            let image = self.combination(terms.iter().map(|(_, coefficient)| coefficient).zip(&partials).rev())?;
            ensure(image.is_zero(), "an operator does not kill the form")?;
        }
        Ok(())
    }
}
