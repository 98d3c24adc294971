//! Proofs of the answers about a family.
//!
//! The period of P·dx/df on a fibre is that of P·dx/f on a tube about it, and P·Ω/Fᵏ is a rational form as it stands. So
//! each answer is an identity among rational integrals, which the checker of `manin-operator` proves. The basis needs no
//! more proof: its monomials are independent modulo the Jacobian ideal at one prime and point, and there are μ of them.

use manin_algebra::internal::ensure;
use manin_algebra::{Polynomial, Rational};
use manin_operator::Annihilator;
use manin_operator::internal::{Flat, Forms, Hypersurface, Point, check_values};

use super::{Block, Family, specialize};
use crate::{Connection, Coordinates, Form, Module, Operator, Result};

/// Checks answers about a family by exact arithmetic.
///
/// Each method returns whether it has proved the answer, which it fails to do only where the forms are too many. A wrong
/// answer gives [`manin_algebra::Error::Refuted`].
///
/// ```
/// use manin_brieskorn::{FamilyCertifier, Input};
///
/// let legendre = Input::new().family("y^2 = x(x - 1)(x - t)")?;
/// let form = legendre.form("1")?;
/// let mut operator = legendre.picard_fuchs(&form, 0)?;
/// let certifier = FamilyCertifier::new(&legendre);
/// assert!(certifier.picard_fuchs(&form, &operator)?);
/// operator.coefficients.swap(0, 1);
/// assert!(certifier.picard_fuchs(&form, &operator).is_err());
/// # Ok::<(), manin_brieskorn::Error>(())
/// ```
#[derive(Debug)]
pub struct FamilyCertifier<'a> {
    family: &'a Family,
}

/// Forms over a polynomial in the parameters.
struct Class {
    forms: Forms,
    denominator: Polynomial,
}

fn parts(coordinates: &Coordinates) -> impl Iterator<Item = &Polynomial> {
    [&coordinates.denominator].into_iter().chain(&coordinates.numerators)
}

impl Family {
    /// The terms of a polynomial in the variables and the parameters, each at the point that `place` gives its monomial.
    fn as_forms(&self, polynomial: &Polynomial, place: impl Fn(&[u32]) -> Point) -> Result<Forms> {
        let count = self.variables().len();
        let polynomial = polynomial.widened(count + self.parameters().len());
        let term = |(monomial, c): (&[u32], Rational)| {
            Ok((place(&monomial[..count]), Polynomial::monomial(&monomial[count..])?.scaled(&c)))
        };
        polynomial.terms().map(term).collect()
    }

    fn in_parameters(&self, polynomial: &Polynomial) -> Polynomial {
        let ring = self.variables().len() + self.parameters().len();
        polynomial.widened(ring).select(&(self.variables().len()..ring).collect::<Vec<_>>())
    }

    /// The zeros of the numerator N of f = N/g.
    fn hypersurface(&self) -> Result<Hypersurface> {
        let terms =
            self.as_forms(self.polynomial(), |monomial| monomial.iter().map(|&e| e.into()).chain([1]).collect())?;
        Ok(Hypersurface { terms, open: (0..self.variables().len()).collect(), vertex: None, twist: None })
    }

    /// A form with N below. Each power of f there brings g above, but df∧ω/f is dN∧ω/N.
    fn class(&self, form: &Form) -> Result<Class> {
        let (module, _) = self.admit(form)?;
        let top = if module == Module::H1 { &form.wedged_with(self.polynomial())? } else { form };
        let level =
            |monomial: &[u32]| if self.is_projective() { self.grading.weight(monomial) / self.degree() } else { 1 };
        let place =
            |monomial: &[u32]| monomial.iter().map(|&e| i64::from(e) + 1).chain([level(monomial) as i64]).collect();
        let mut forms = self.as_forms(&top.density().numerator, place)?;
        if module == Module::H2 {
            forms = forms.times_power_of_level(&self.in_parameters(self.denominator()))?;
        }
        Ok(Class { forms, denominator: self.in_parameters(form.denominator()) })
    }

    fn basis_forms(&self, module: Module, indices: &[usize]) -> Result<Vec<Forms>> {
        let element = |&index: &usize| {
            Ok(self.class(&self.form_of(module, &Polynomial::monomial(&self.basis()[index])?)?)?.forms)
        };
        indices.iter().map(element).collect()
    }

    /// Proves that some combinations of forms vanish at the values.
    fn prove_exact(&self, claims: &[Forms]) -> Result<bool> {
        let claims: Vec<Forms> =
            claims.iter().map(|claim| claim.at(&self.values)).collect::<manin_algebra::Result<_>>()?;
        let surface = self.hypersurface()?;
        let surface = Hypersurface { terms: surface.terms.at(&self.values)?, ..surface };
        let (count, degree) = (self.variables().len(), i128::from(self.degree()));
        let excess = |point: &Point| {
            let weight: i128 =
                point.iter().zip(self.weights()).map(|(&e, &weight)| i128::from(e) * i128::from(weight)).sum();
            weight - degree * i128::from(point[count])
        };
        // No division raises the weight, and f times the basis is all that inverting A₀ takes. On an affine fibre, the
        // relations of H″ are those of level 1 whose parts of level 2 cancel.
        let points = || claims.iter().flat_map(Forms::points);
        let heaviest = self.basis().first().map_or(0, |monomial| i128::from(self.grading.weight(monomial)) - degree);
        let (most, depth) =
            (points().map(excess).fold(heaviest, i128::max), points().map(|point| point[count]).fold(2, i64::max));
        let region =
            |point: &Point| point.iter().all(|&entry| entry >= 0) && point[count] < depth && excess(point) <= most;
        Ok(surface.prove_exact(&claims, &region, &self.context)?)
    }

    fn prove_block(&self, form: &Form, directions: &[usize], block: &Block) -> Result<bool> {
        let Block { indices, connections, coordinates } = block;
        let is_subset =
            indices.is_sorted_by(|a, b| a < b) && indices.last().is_none_or(|&last| last < self.basis().len());
        ensure(connections.len() == directions.len() && is_subset, "the block has the wrong size")?;
        let basis = self.basis_forms(self.admit(form)?.0, indices)?;
        let Class { forms, denominator } = self.class(form)?;
        let mut claims = vec![forms.less_coordinates(&denominator, &basis, coordinates, &self.context)?];
        for (&direction, connection) in directions.iter().zip(connections) {
            let direction = self.admit_direction(direction)?;
            claims.extend(self.hypersurface()?.derivatives_less_rows(&basis, direction, connection, &self.context)?);
        }
        self.prove_exact(&claims)
    }

    /// The exact derivatives of a form, and the elements that they are in. The directions have no values.
    fn proved_block(&self, form: &Form, directions: &[usize]) -> Result<Option<(Flat<'_>, Vec<usize>)>> {
        let block = self.block(form, directions)?;
        let flat = Flat::new(directions.iter().copied().zip(&block.connections), &block.coordinates, &self.context)?;
        Ok(self.prove_block(form, directions, &block)?.then_some((flat, block.indices)))
    }

    /// The family with the values but that of a direction, if the basis is one there. An identity there then has only
    /// one solution. Otherwise it is the family with no values.
    fn general_enough(&self, direction: Option<usize>, form: Option<&Form>) -> Self {
        let values: Vec<_> =
            self.values.iter().enumerate().map(|(k, value)| value.clone().filter(|_| Some(k) != direction)).collect();
        let keeps_basis = values.iter().any(Option::is_some)
            && form.is_none_or(|form| form.at(&values).is_ok())
            && specialize(self, &values).is_ok_and(|special| special.basis() == self.basis());
        Self { values: if keeps_basis { values } else { self.no_values() }, fibration: self.fibration.clone() }
    }
}

impl<'a> FamilyCertifier<'a> {
    /// The certifier of the answers at the family's values.
    pub fn new(family: &'a Family) -> Self {
        Self { family }
    }

    fn check_values<'p>(
        &self,
        proved: impl Iterator<Item = &'p Polynomial>,
        claimed: impl Iterator<Item = &'p Polynomial>,
    ) -> Result<()> {
        Ok(check_values(proved, &self.family.values, claimed, &self.family.context)?)
    }

    fn check_connection_values(&self, proved: &Connection, claim: &Connection) -> Result<()> {
        let size = proved.rows.len();
        let is_square = claim.rows.len() == size && claim.rows.iter().flatten().all(|(column, _)| *column < size);
        ensure(is_square, "the connection has the wrong size")?;
        let [proved, claim] = [proved, claim].map(|matrix| {
            let entries = (0..size * size).map(|at| matrix.entry(at / size, at % size));
            [matrix.denominator.clone()].into_iter().chain(entries).collect::<Vec<_>>()
        });
        self.check_values(proved.iter(), claim.iter())
    }

    /// Proves the matrix along the parameter at an index.
    pub fn connection(&self, module: Module, direction: usize, connection: &Connection) -> Result<bool> {
        let general = self.family.general_enough(None, None);
        if general.values != self.family.values {
            let symbolic = general.connection(module, direction)?;
            self.check_connection_values(&symbolic, connection)?;
            return FamilyCertifier::new(&general).connection(module, direction, &symbolic);
        }
        let basis = general.basis_forms(module, &(0..general.basis().len()).collect::<Vec<_>>())?;
        let direction = general.admit_direction(direction)?;
        general.prove_exact(&general.hypersurface()?.derivatives_less_rows(
            &basis,
            direction,
            connection,
            &general.context,
        )?)
    }

    /// Proves the matrices and the coordinates of a block.
    pub fn block(&self, form: &Form, directions: &[usize], block: &Block) -> Result<bool> {
        let general = self.family.general_enough(None, Some(form));
        if general.values == self.family.values {
            return general.prove_block(form, directions, block);
        }
        let symbolic = general.block(form, directions)?;
        ensure(symbolic.indices == block.indices && block.connections.len() == directions.len(), "the block is wrong")?;
        self.check_values(parts(&symbolic.coordinates), parts(&block.coordinates))?;
        for (proved, claim) in symbolic.connections.iter().zip(&block.connections) {
            self.check_connection_values(proved, claim)?;
        }
        general.prove_block(form, directions, &symbolic)
    }

    /// Proves the coordinates of a form.
    pub fn reduce(&self, form: &Form, coordinates: &Coordinates) -> Result<bool> {
        let general = self.family.general_enough(None, Some(form));
        let proved = general.reduce(form)?;
        self.check_values(parts(&proved), parts(coordinates))?;
        let indices: Vec<usize> = (0..proved.numerators.len()).collect();
        general.prove_block(form, &[], &Block { indices, connections: Vec::new(), coordinates: proved })
    }

    /// Proves the coordinates of a derivative.
    pub fn nabla(&self, form: &Form, direction: usize, order: usize, derivative: &Coordinates) -> Result<bool> {
        let general = self.family.general_enough(Some(direction), Some(form));
        let mut proved = general.nabla(form, direction, order)?;
        self.check_values(parts(&proved), parts(derivative))?;
        let Some((flat, indices)) = general.proved_block(form, &[direction])? else { return Ok(false) };
        let zero = Polynomial::zero(0);
        let in_block =
            indices.iter().map(|&index| std::mem::replace(&mut proved.numerators[index], zero.clone())).collect();
        ensure(
            std::mem::replace(&mut proved.numerators, in_block).iter().all(Polynomial::is_zero),
            "the derivative is wrong",
        )?;
        flat.check_coordinates(&flat.iterates(&flat.section, direction, order)?[order], &proved)?;
        Ok(true)
    }

    /// Proves that an operator kills a form, that none of lower order does, and that it is in lowest terms.
    pub fn picard_fuchs(&self, form: &Form, operator: &Operator) -> Result<bool> {
        let direction = self.family.admit_direction(operator.direction)?;
        let mut others = self.family.values.clone();
        let has_value = others[direction].take().is_some();
        let (line, form) = self.family.subfamily(form, &others)?;
        let symbolic = if has_value { &line.picard_fuchs(&form, direction)? } else { operator };
        if has_value {
            self.check_values(symbolic.coefficients.iter().rev(), operator.coefficients.iter().rev())?;
        }
        let Some((flat, _)) = line.proved_block(&form, &[direction])? else { return Ok(false) };
        flat.check_least_operator(symbolic)?;
        Ok(true)
    }

    /// Proves that some operators generate all that kill a form.
    pub fn annihilator(&self, form: &Form, annihilator: &Annihilator) -> Result<bool> {
        let (subfamily, form) = self.family.subfamily(form, &self.family.values)?;
        let Some((flat, _)) = subfamily.proved_block(&form, &self.family.free_parameters())? else { return Ok(false) };
        flat.check_annihilator(annihilator)?;
        Ok(true)
    }
}
