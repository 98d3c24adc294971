//! Proofs of the answers about a tame polynomial.

use hashbrown::HashMap;
use manin_algebra::internal::{ensure, lcm, univariate};
use manin_algebra::{BigInt, Matrix, Polynomial, PrimeField, Rational};
use num_traits::{One, Signed};
use rayon::prelude::*;

use super::jacobian::{ExactJacobian, divergence};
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
    jacobian: ExactJacobian<'a>,
    rows: std::sync::OnceLock<Vec<BForm>>,
}

/// The terms of Σ c·bᵏ·ω_β, as k, the index of β, and c.
type BForm = Vec<(usize, usize, Rational)>;
/// The entries of a row of polynomials in t that may not be zero, by ascending column.
type Row = Vec<(usize, Polynomial)>;

/// Σ factor·row.
fn combine<'a>(terms: impl IntoIterator<Item = (Polynomial, &'a Row)>) -> Result<Row> {
    let terms: Vec<(Polynomial, &Row)> = terms.into_iter().collect();
    let mut pairs: Vec<_> = terms
        .iter()
        .flat_map(|(factor, row)| row.iter().map(move |(column, entry)| (*column, factor, entry)))
        .collect();
    pairs.sort_by_key(|pair| pair.0);
    let sums = pairs.par_chunk_by(|a, b| a.0 == b.0).map(|pairs| {
        let products =
            pairs.iter().map(|(_, factor, entry)| factor.times(entry)).collect::<manin_algebra::Result<Vec<_>>>()?;
        Ok((pairs[0].0, Polynomial::sum(1, &products)))
    });
    Ok(sums.collect::<Result<Row>>()?.into_iter().filter(|entry| !entry.1.is_zero()).collect())
}

fn sparse(entries: &[Polynomial]) -> Row {
    entries.iter().cloned().enumerate().filter(|entry| !entry.1.is_zero()).collect()
}

fn constant(value: &Rational) -> Polynomial {
    Polynomial::constant(1, value)
}

impl<'a> Certifier<'a> {
    /// Proves the Gröbner basis of the Jacobian ideal of g, and with it tameness and the monomial basis.
    ///
    /// # Errors
    /// A refutation, a limit or a cancellation.
    pub fn new(tame: &'a Tame) -> Result<Self> {
        let jacobian = ExactJacobian::new(tame)?;
        jacobian.ideal.certify(&jacobian.cofactors)?;
        let basis = &jacobian.cofactors.basis;
        ensure(basis.leading_monomials().iter().eq(tame.jacobian.skeleton.leads()), "the monomial basis is wrong")?;
        ensure(basis.quotient_dimension() == Some(tame.milnor_number().into()), "the Milnor number is wrong")?;
        Ok(Self { tame, jacobian, rows: Default::default() })
    }

    fn b_form(&self, polynomial: &Polynomial) -> Result<BForm> {
        let (mut rest, mut terms) = (polynomial.clone(), Vec::new());
        for level in 0.. {
            let (remainder, quotients) = self.jacobian.divide(&rest)?;
            terms.extend(remainder.terms().map(|(monomial, c)| (level, self.tame.index_of(monomial), c)));
            rest = divergence(&quotients);
            if rest.is_zero() {
                break;
            }
        }
        Ok(terms)
    }

    /// The b-form of each t·ω_β, without its term A_β·b·ω_β.
    fn rows(&self) -> Result<&[BForm]> {
        if self.rows.get().is_none() {
            let (f, d) = (self.tame.polynomial(), Rational::from_integer(self.tame.degree().into()));
            let h = Polynomial::from_terms(
                f.variables(),
                f.terms().map(|(m, c)| (m, c * (&d - BigInt::from(self.tame.order().degree(m))) / &d)),
            )?;
            let rows =
                self.tame.basis().par_iter().map(|monomial| self.b_form(&h.times(&Polynomial::monomial(monomial)?)?));
            _ = self.rows.set(rows.collect::<Result<_>>()?);
        }
        Ok(self.rows.get().map_or(&[], Vec::as_slice))
    }

    /// The b-forms as rows in t, for the basis ω in H″ and bω in H′.
    fn in_t(&self, module: Module, b_forms: &[BForm]) -> Result<Vec<Row>> {
        let (rows, a_beta) = (self.rows()?, self.tame.a_beta());
        let mut known = HashMap::<(usize, usize), Row>::new();
        let mut pending: Vec<(usize, usize)> = b_forms.iter().flatten().map(|term| (term.0, term.1)).collect();
        while let Some(&(k, i)) = pending.last() {
            self.tame.context.check()?;
            let needs = || rows[i].iter().map(|term| (k - 1 + term.0, term.1)).chain([(k - 1, i)]);
            if k == 0 || known.contains_key(&(k, i)) {
                known.entry((k, i)).or_insert_with(|| vec![(i, Polynomial::one(1))]);
                pending.pop();
            } else if needs().any(|key| !known.contains_key(&key)) {
                pending.extend(needs().filter(|key| !known.contains_key(key)));
            } else {
                let scale = (&a_beta[i] + BigInt::from(k - 1 + usize::from(module == Module::H1))).recip();
                let factors = rows[i]
                    .iter()
                    .map(|term| constant(&-(&term.2 * &scale)))
                    .chain([Polynomial::variable(1, 0).scaled(&scale)]);
                let row = combine(factors.zip(needs().map(|key| &known[&key])))?;
                known.insert((k, i), row);
            }
        }
        b_forms.iter().map(|terms| combine(terms.iter().map(|(k, i, c)| (constant(c), &known[&(*k, *i)])))).collect()
    }

    /// Divides column β by A_β in H′, which passes from the basis bω to η.
    fn in_basis(&self, module: Module, row: Row) -> Row {
        let scale = |column: usize| {
            if module == Module::H1 {
                self.tame.grading.a_beta(&self.tame.basis()[column]).recip()
            } else {
                Rational::one()
            }
        };
        row.into_iter().map(|(column, entry)| (column, entry.scaled(&scale(column)))).collect()
    }

    fn coordinates(&self, form: &Form) -> Result<(Module, Row)> {
        let (module, density) = self.tame.admit(form)?;
        Ok((module, self.in_basis(module, self.in_t(module, &[self.b_form(&density.numerator)?])?.swap_remove(0))))
    }

    /// Proves the lattice, by computing it exactly.
    pub fn lattice(&self, lattice: &Lattice) -> Result<()> {
        let diagonal = self.tame.a_beta().into_iter().enumerate().map(|(i, a)| (1, i, i, a));
        let rows = self
            .rows()?
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().map(move |(k, j, c)| (*k, i, *j, c.clone())));
        let mut exact: Vec<_> = rows.chain(diagonal).collect();
        exact.sort_by_key(|entry| (entry.0, entry.1, entry.2));
        let claimed = lattice
            .t_action
            .iter()
            .enumerate()
            .flat_map(|(k, a)| a.iter().map(move |(i, j, c)| (k, *i, *j, c.clone())));
        Ok(ensure(claimed.eq(exact), "the lattice is wrong")?)
    }

    /// Proves both polynomials, modulo more primes than the integer matrix D·A_f allows an error to hide from.
    pub fn discriminant(&self, Discriminant { characteristic, minimal }: &Discriminant) -> Result<()> {
        let (rows, size) = (self.rows()?, self.tame.basis().len());
        let entries = || {
            rows.iter()
                .enumerate()
                .flat_map(|(i, row)| row.iter().filter(|term| term.0 == 0).map(move |term| (i, term.1, &term.2)))
        };
        let scale = entries().fold(BigInt::one(), |scale, entry| lcm(&scale, entry.2.denom()));
        let entries: Vec<_> = entries().map(|(i, j, c)| (i, j, c.numer() * (&scale / c.denom()))).collect();
        let mut sums = vec![BigInt::one(); size];
        entries.iter().for_each(|(i, _, n)| sums[*i] += n.abs());
        // The polynomials of D·A_f. With ρ above its row sums, no coefficient of the true characteristic
        // polynomial exceeds ρ^μ, and no entry of m(D·A_f) exceeds ρ^μ·Σ|mₖ|.
        let stretched = Polynomial::variable(1, 0).scaled(&Rational::new_raw(1.into(), scale));
        let [chi, m] = [characteristic, minimal].map(|p| p.substitute(0, &stretched).map(|p| p.monic()));
        let (chi, m) = (chi?, m?);
        let is_monic =
            |p: &&Polynomial| p.variables() == 1 && p.leading_coefficient().is_one() && p.degree_in(0) as usize <= size;
        ensure(
            [characteristic, minimal].iter().all(is_monic) && chi.denominator().is_one() && m.denominator().is_one(),
            "the discriminant is wrong",
        )?;
        let growth = sums.iter().map(BigInt::bits).max().unwrap_or(0);
        let evaluated = m.integer_terms().map(|(k, c)| c.bits() + u64::from(k[0]) * growth).max().unwrap_or(0);
        let bits = evaluated.max(chi.norm().bits()).max(size as u64 * growth) + u64::from(usize::BITS);
        self.tame.context.limits().check_residues(&[size, size, 4])?;
        let degrees = self.tame.context.proof_primes(bits)?.into_par_iter().map(|field| {
            self.tame.context.check()?;
            let mut matrix = Matrix::zero(field, size, size);
            entries.iter().for_each(|(i, j, n)| matrix[(*i, *j)] = field.integer(n));
            let factors = matrix.cyclic_factors(size.saturating_sub(1));
            let (product, mut rest) =
                (factors.iter().fold(vec![1], |p, factor| univariate::multiply(field, &p, factor)), m.residues(field)?);
            let of_one = factors.first().map_or(&[1][..], Vec::as_slice);
            univariate::divide(field, &mut rest, of_one);
            ensure(product == chi.residues(field)? && rest.is_empty(), "the discriminant is wrong")?;
            Ok(of_one.len() - 1)
        });
        let degree = degrees.collect::<Result<Vec<usize>>>()?.into_iter().max();
        Ok(ensure(degree == Some(m.degree_in(0) as usize), "the minimal polynomial is not minimal")?)
    }

    /// Proves the coordinates of a form, by computing them exactly.
    pub fn reduce(&self, form: &Form, coefficients: &[Polynomial]) -> Result<()> {
        let is_right =
            coefficients.len() == self.tame.basis().len() && self.coordinates(form)?.1 == sparse(coefficients);
        Ok(ensure(is_right, "the coordinates are wrong")?)
    }

    /// Proves the matrix M, from (t − A₀)·M = N.
    pub fn connection(&self, module: Module, connection: &Connection) -> Result<()> {
        let (rows, a_beta) = (self.rows()?, self.tame.a_beta());
        ensure(connection.rows.len() == rows.len(), "the connection has the wrong size")?;
        let entries = connection.rows.iter().flatten().map(|entry| &entry.1);
        self.lowest_terms(&connection.denominator, entries)?;
        let shift = BigInt::from(i32::from(module == Module::H1) - 1);
        let lowered = |(i, row): (usize, &BForm)| {
            row.iter()
                .filter_map(|(k, j, c)| Some((k.checked_sub(1)?, *j, c.clone())))
                .chain([(0, i, &a_beta[i] + &shift)])
                .collect()
        };
        let numerator = self.in_t(module, &rows.iter().enumerate().map(lowered).collect::<Vec<_>>())?;
        // Row j of the matrix is ∇η_j in H′, which is A_j times ∇(bω_j).
        let unit = |j: usize| if module == Module::H1 { a_beta[j].recip() } else { Rational::one() };
        numerator.into_par_iter().enumerate().try_for_each(|(i, right)| {
            self.tame.context.check()?;
            let left = rows[i]
                .iter()
                .filter(|term| term.0 == 0)
                .map(|(_, j, c)| (constant(&-(c * unit(*j))), &connection.rows[*j]));
            let left = combine(left.chain([(Polynomial::variable(1, 0).scaled(&unit(i)), &connection.rows[i])]))?;
            Ok(ensure(
                left == combine([(connection.denominator.clone(), &self.in_basis(module, right))])?,
                "the connection is wrong",
            )?)
        })
    }

    /// Proves the coordinates of a derivative, from a proved connection matrix.
    pub fn nabla(&self, form: &Form, order: usize, derivative: &Coordinates) -> Result<()> {
        let (module, row) = self.coordinates(form)?;
        self.is_derivative(&self.proved_connection(module)?, row, order, derivative)
    }

    #[doc(hidden)]
    pub fn basis_derivatives(
        &self,
        module: Module,
        wanted: &[(usize, usize)],
        derivatives: &[&Coordinates],
    ) -> Result<()> {
        let connection = self.proved_connection(module)?;
        ensure(wanted.len() == derivatives.len(), "the number of forms is wrong")?;
        let check = |(&(index, order), derivative): (_, &&Coordinates)| {
            self.is_derivative(&connection, vec![(index, Polynomial::one(1))], order, derivative)
        };
        wanted.par_iter().zip(derivatives).try_for_each(check)
    }

    /// Proves that an operator kills a form, that none of lower order does, and that it is in lowest terms.
    pub fn picard_fuchs(&self, form: &Form, operator: &Operator) -> Result<()> {
        let (module, row) = self.coordinates(form)?;
        let (connection, order) = (self.proved_connection(module)?, operator.order());
        let zero = Polynomial::zero(1);
        self.lowest_terms(operator.coefficients.last().unwrap_or(&zero), operator.coefficients.iter())?;
        ensure(order <= connection.rows.len(), "the order is not the least")?;
        let rows = self.iterates(&connection, row, order)?;
        // Horner's rule for Σ pₖ·rₖ·S^(order − k).
        let mut sum = Row::new();
        for (coefficient, row) in operator.coefficients.iter().zip(&rows) {
            self.tame.context.check()?;
            sum = combine([(connection.denominator.clone(), &sum), (coefficient.clone(), row)])?;
        }
        ensure(sum.is_empty(), "the operator does not kill the form")?;
        self.at_some_prime("the order is not the least", |field, point| {
            let mut matrix = Matrix::zero(field, order, connection.rows.len());
            for (k, (column, entry)) in
                rows[..order].iter().enumerate().flat_map(|(k, row)| row.iter().map(move |entry| (k, entry)))
            {
                matrix[(k, *column)] = entry.residue_at(field, &[point])?;
            }
            (matrix.rank() == order).then_some(())
        })
    }

    fn proved_connection(&self, module: Module) -> Result<Connection> {
        let connection = self.tame.connection(module)?;
        self.tame.context.stage("certifying");
        self.connection(module, &connection).map(|()| connection)
    }

    /// The rows rₖ = Sᵏ·∇ᵏr up to an order, from rₖ₊₁ = S·rₖ′ − k·S′·rₖ + rₖ·S·M.
    fn iterates(&self, Connection { denominator, rows }: &Connection, row: Row, order: usize) -> Result<Vec<Row>> {
        let mut iterates = vec![row];
        for k in 0..order {
            self.tame.context.check()?;
            let (row, slope) = (&iterates[k], denominator.derivative(0).scaled(&-Rational::from_integer(k.into())));
            let derivative: Row = row.iter().map(|(column, entry)| (*column, entry.derivative(0))).collect();
            let products = row.iter().map(|(column, entry)| (entry.clone(), &rows[*column]));
            iterates.push(combine(products.chain([(denominator.clone(), &derivative), (slope, row)]))?);
        }
        Ok(iterates)
    }

    fn is_derivative(
        &self,
        connection: &Connection,
        row: Row,
        order: usize,
        Coordinates { denominator, numerators }: &Coordinates,
    ) -> Result<()> {
        self.lowest_terms(denominator, numerators.iter())?;
        let exact = combine([(denominator.clone(), &self.iterates(connection, row, order)?[order])])?;
        let claimed = combine([(connection.denominator.pow(order as u32)?, &sparse(numerators))])?;
        Ok(ensure(numerators.len() == connection.rows.len() && exact == claimed, "the derivative is wrong")?)
    }

    /// Integer polynomials are coprime if they are so modulo a prime that keeps the degree of one.
    fn lowest_terms<'p>(
        &self,
        first: &'p Polynomial,
        others: impl Iterator<Item = &'p Polynomial> + Clone,
    ) -> Result<()> {
        let all = || [first].into_iter().chain(others.clone());
        let mut content = BigInt::ZERO;
        let is_primitive = all().flat_map(Polynomial::integer_terms).any(|(_, n)| {
            content = manin_algebra::internal::gcd(&content, n);
            content.is_one()
        });
        let is_integral = all().all(|p| p.variables() == 1 && p.denominator().is_one());
        ensure(
            is_primitive && is_integral && first.leading_coefficient().is_positive(),
            "the answer is not in lowest terms",
        )?;
        self.at_some_prime("the answer is not in lowest terms", |field, _| {
            let mut common =
                first.residues(field).ok().filter(|residues| residues.len() == first.degree_in(0) as usize + 1)?;
            let coprime = others.clone().any(|other| {
                common = univariate::gcd(field, std::mem::take(&mut common), other.residues(field).unwrap_or_default());
                common.len() == 1
            });
            (coprime || common.len() == 1).then_some(())
        })
    }

    /// Proves what one prime and point are enough to show.
    fn at_some_prime(&self, fault: &'static str, test: impl Fn(PrimeField, u32) -> Option<()>) -> Result<()> {
        Ok(ensure(
            self.tame.context.draws().take(8).any(|mut draw| test(draw.field(), draw.element()).is_some()),
            fault,
        )?)
    }
}
