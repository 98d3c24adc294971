//! Proofs of the answers about a tame polynomial.

use manin_algebra::internal::{Arrange, Fraction, ModPoly, OnThreads, ensure, lcm};
use manin_algebra::{BigInt, Matrix, Polynomial, PrimeField, Rational};
use manin_operator::internal::{Flat, check_lowest_terms};
use num_traits::{One, Signed};
use rayon::prelude::*;

use super::lattice::{BForm, ExactLattice};
use super::row::Row;
use crate::b_form::BTerm;
use crate::{Connection, Coordinates, Discriminant, Form, Lattice, Module, Operator, Result, Tame};

/// Checks answers by exact arithmetic over Q, or modulo enough primes for a proved bound on their size.
///
/// Making one proves that the polynomial is tame, and that its basis is right. Each method returns
/// [`manin_algebra::Error::Refuted`] for a wrong answer.
///
/// ```
/// use manin_brieskorn::{Certifier, Tame};
///
/// let f = Tame::parse("x^4 + y^4 - x")?;
/// let form = f.form("1")?;
/// let mut operator = f.picard_fuchs(&form)?;
/// let certifier = Certifier::new(&f)?;
/// assert!(certifier.picard_fuchs(&form, &operator).is_ok());
/// operator.coefficients.swap(0, 1);
/// assert!(certifier.picard_fuchs(&form, &operator).is_err());
/// # Ok::<(), manin_brieskorn::Error>(())
/// ```
#[derive(Debug)]
pub struct Certifier<'a> {
    tame: &'a Tame,
    lattice: ExactLattice<'a>,
}

impl<'a> Certifier<'a> {
    /// Proves the Gröbner basis of the Jacobian ideal of g, and with it tameness and the monomial basis.
    ///
    /// # Errors
    /// A refutation, a limit or a cancellation.
    pub fn new(tame: &'a Tame) -> Result<Self> {
        let lattice = ExactLattice::new(tame)?;
        let jacobian = &lattice.jacobian;
        jacobian.ideal.certify(&jacobian.cofactors)?;
        // The leading monomials fix the basis, and a quotient of finite dimension means an isolated singularity.
        let basis = &jacobian.cofactors.basis;
        ensure(basis.leading_monomials().iter().eq(tame.jacobian.skeleton.leads()), "the monomial basis is wrong")?;
        ensure(basis.quotient_dimension() == Some(tame.milnor_number().into()), "the Milnor number is wrong")?;
        Ok(Self { tame, lattice })
    }

    /// Proves the lattice, by computing it exactly.
    pub fn lattice(&self, lattice: &Lattice) -> Result<()> {
        // An entry is known by its matrix, its row and its column. No row of h has a diagonal term in b.
        let mut exact: Vec<_> = self.tame.a_beta().into_iter().enumerate().map(|(i, a)| ([1, i, i], a)).collect();
        for (row, terms) in self.lattice.rows()?.iter().enumerate() {
            exact.extend(terms.iter().map(|term| ([term.power, row, term.index], term.coefficient.clone())));
        }
        exact.arrange_by_key(|(place, _)| *place);
        let mut claimed = Vec::new();
        for (power, entries) in lattice.t_action.iter().enumerate() {
            claimed.extend(entries.iter().map(|(row, column, value)| ([power, *row, *column], value.clone())));
        }
        Ok(ensure(claimed == exact, "the lattice is wrong")?)
    }

    /// Proves both polynomials, modulo more primes than the integer matrix D·A_f allows an error to hide from.
    pub fn discriminant(&self, Discriminant { characteristic, minimal }: &Discriminant) -> Result<()> {
        const WRONG: &str = "the discriminant is wrong";
        let matrix = IntegerMatrix::new(self.lattice.rows()?);
        // The polynomials of D·A_f are those of A_f in t/D, made monic. They have integer coefficients.
        let stretch = |polynomial: &Polynomial| {
            let is_monic = polynomial.variables() == 1 && polynomial.leading_coefficient().is_one();
            ensure(is_monic && polynomial.degree_in(0) as usize <= matrix.size, WRONG)?;
            let t_over_d = Polynomial::variable(1, 0).scaled(&Rational::new_raw(1.into(), matrix.scale.clone()));
            let stretched = polynomial.substitute(0, &t_over_d)?.monic();
            ensure(stretched.denominator().is_one(), WRONG).map(|()| stretched)
        };
        let (characteristic, minimal) = (stretch(characteristic)?, stretch(minimal)?);

        // With ρ above the row sums, no coefficient of the true characteristic polynomial exceeds ρ^μ, and no
        // entry of m(D·A_f) exceeds Σ |mₖ|·ρᵏ. Integers that agree modulo a larger product of primes are equal.
        let growth = matrix.row_sum_bits();
        let evaluated = minimal.integer_terms().map(|(k, c)| c.bits() + u64::from(k[0]) * growth).max().unwrap_or(0);
        let bits =
            evaluated.max(characteristic.norm().bits()).max(matrix.size as u64 * growth) + u64::from(usize::BITS);
        self.tame.context.limits().check_residues(&[matrix.size, matrix.size, 4])?;
        let degrees = self.tame.context.proof_primes(bits)?.into_iter().try_map_on_threads(|field| -> Result<_> {
            self.tame.context.check()?;
            // The last element is the monomial 1. It generates the algebra, so what kills it kills A_f.
            let factors = matrix.modulo(field).cyclic_factors(matrix.size.saturating_sub(1));
            let of_one = factors.first().cloned().unwrap_or_else(|| ModPoly::one(field));
            ensure(ModPoly::product(field, &factors) == characteristic.residues(field)?, WRONG)?;
            ensure((&minimal.residues(field)? % &of_one).is_zero(), WRONG)?;
            Ok(of_one.degree())
        })?;
        // The degree of a minimal polynomial can only fall modulo a prime.
        let degree = degrees.into_iter().max();
        Ok(ensure(degree == Some(minimal.degree_in(0) as usize), "the minimal polynomial is not minimal")?)
    }

    /// Proves the coordinates of a form, by computing them exactly.
    pub fn reduce(&self, form: &Form, coefficients: &[Polynomial]) -> Result<()> {
        let (_, exact) = self.lattice.coordinates(form)?;
        let is_right = coefficients.len() == self.tame.basis().len() && exact == Row::from_dense(coefficients);
        Ok(ensure(is_right, "the coordinates are wrong")?)
    }

    /// Proves the matrix M, from (t − A₀)·M = N. Since t − A₀ is invertible over Q(t), only one M solves that.
    pub fn connection(&self, module: Module, connection: &Connection) -> Result<()> {
        let lattice = self.lattice.rows()?;
        let claimed: Vec<Row> = connection.rows.iter().cloned().map(Row::new).collect();
        ensure(
            claimed.len() == lattice.len() && connection.denominator.variables() == 1,
            "the connection has the wrong size",
        )?;
        let entries = claimed.iter().flat_map(Row::entries).map(|(_, entry)| entry);
        check_lowest_terms(&connection.denominator, entries, &self.tame.context)?;

        self.numerator(module)?.into_par_iter().enumerate().try_for_each(|(i, right)| {
            self.tame.context.check()?;
            // Row j of the claim is the derivative of element j, and `unit` makes it that of ω_j or b·ω_j.
            let derivative = |j: usize, factor: Polynomial| (factor.scaled(&self.lattice.unit(module, j)), &claimed[j]);
            let in_a0 = lattice[i].iter().filter(|term| term.power == 0);
            let terms = in_a0.map(|term| derivative(term.index, Polynomial::constant(1, &-&term.coefficient)));
            let left = Row::combination(terms.chain([derivative(i, Polynomial::variable(1, 0))]))?;
            let right = self.lattice.in_basis(module, &right).times(&connection.denominator)?;
            Ok(ensure(left == right, "the connection is wrong")?)
        })
    }

    /// The rows of N = A₁ − 1 + A₂·b + A₃·b² + …, which is ∇ of t·ω = Σ Aₖ·bᵏ·ω. For bω, A₁ is one more.
    fn numerator(&self, module: Module) -> Result<Vec<Row>> {
        let shift = BigInt::from(i32::from(module == Module::H1) - 1);
        let lowered = |(index, (row, a_beta)): (usize, (&BForm, Rational))| {
            let terms = row.iter().filter_map(|term| Some(BTerm { power: term.power.checked_sub(1)?, ..term.clone() }));
            terms.chain([BTerm { power: 0, index, coefficient: a_beta + &shift }]).collect()
        };
        let b_forms: Vec<BForm> =
            self.lattice.rows()?.iter().zip(self.tame.a_beta()).enumerate().map(lowered).collect();
        self.lattice.in_t(module, &b_forms)
    }

    /// Proves the coordinates of a derivative, from a proved connection matrix.
    pub fn nabla(&self, form: &Form, order: usize, derivative: &Coordinates) -> Result<()> {
        let (module, row) = self.lattice.coordinates(form)?;
        self.is_derivative(&self.proved_connection(module)?, &row, order, derivative)
    }

    /// Proves derivatives of elements of the basis.
    #[doc(hidden)]
    pub fn basis_derivatives(
        &self,
        module: Module,
        wanted: &[(usize, usize)],
        derivatives: &[&Coordinates],
    ) -> Result<()> {
        let connection = self.proved_connection(module)?;
        ensure(wanted.len() == derivatives.len(), "the number of forms is wrong")?;
        let claims = wanted.par_iter().zip(derivatives);
        claims.try_for_each(|(&(index, order), claim)| self.is_derivative(&connection, &Row::unit(index), order, claim))
    }

    /// Proves that an operator kills a form, that none of lower order does, and that it is in lowest terms.
    pub fn picard_fuchs(&self, form: &Form, operator: &Operator) -> Result<()> {
        let (module, row) = self.lattice.coordinates(form)?;
        Ok(self.flat(&self.proved_connection(module)?, &row)?.check_least_operator(operator)?)
    }

    fn proved_connection(&self, module: Module) -> Result<Connection> {
        let connection = self.tame.connection(module)?;
        self.tame.context.stage("certifying");
        self.connection(module, &connection)?;
        Ok(connection)
    }

    fn flat(&self, connection: &Connection, row: &Row) -> Result<Flat<'a>> {
        let (indices, numerators): (Vec<usize>, _) = row.entries().map(|(index, entry)| (index, entry.clone())).unzip();
        let section = Coordinates::scatter(
            connection.rows.len(),
            &indices,
            Fraction { denominator: Polynomial::one(1), numerators },
        );
        Ok(Flat::new([(0, connection)].into_iter(), &section, &self.tame.context)?)
    }

    fn is_derivative(&self, connection: &Connection, row: &Row, order: usize, claim: &Coordinates) -> Result<()> {
        let flat = self.flat(connection, row)?;
        Ok(flat.check_coordinates(&flat.iterates(&flat.section, 0, order)?[order], claim)?)
    }
}

/// D·A_f, for the least common denominator D of the entries of A_f.
struct IntegerMatrix {
    size: usize,
    scale: BigInt,
    /// The columns and values in each row that are not zero.
    rows: Vec<Vec<(usize, BigInt)>>,
}

impl IntegerMatrix {
    fn new(lattice: &[BForm]) -> Self {
        let is_in_a0 = |term: &&BTerm<Rational>| term.power == 0;
        let denominators = lattice.iter().flatten().filter(is_in_a0).map(|term| term.coefficient.denom());
        let scale = denominators.fold(BigInt::one(), |scale, denominator| lcm(&scale, denominator));
        let entry =
            |term: &BTerm<Rational>| (term.index, term.coefficient.numer() * (&scale / term.coefficient.denom()));
        let rows = lattice.iter().map(|row| row.iter().filter(is_in_a0).map(entry).collect()).collect();
        Self { size: lattice.len(), scale, rows }
    }

    /// The bits of a number above the sum of the sizes of the entries in any row.
    fn row_sum_bits(&self) -> u64 {
        let sums = self.rows.iter().map(|row| row.iter().map(|(_, value)| value.abs()).sum::<BigInt>() + 1u8);
        sums.map(|sum| sum.bits()).max().unwrap_or(0)
    }

    fn modulo(&self, field: PrimeField) -> Matrix {
        let mut matrix = Matrix::zero(field, self.size, self.size);
        for (i, row) in self.rows.iter().enumerate() {
            for (j, value) in row {
                matrix[(i, *j)] = field.integer(value);
            }
        }
        matrix
    }
}
