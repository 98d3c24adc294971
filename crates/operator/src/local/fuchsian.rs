//! A basis in which a system has a simple pole, after Gérard and Levelt.
//!
//! Let the system be Y′ = M·Y, near the roots of an irreducible f. A lattice of columns is *stable* if f·(d/dt − M) keeps
//! it, which says that the pole is simple in a basis of it. The point is regular if and only if there is one. Then the
//! greatest among the holomorphic columns holds f^((n − 1)·(r − 1)) times all those, where r is the order of the pole.
//!
//! If the pole is higher than 1 in some lattice, each stable lattice inside it is killed modulo f by the leading
//! coefficient. So we pass to the columns that it kills, until the pole is simple or the lattice is too small.

use manin_algebra::internal::{ModPoly, Remainders, Sign, Table};
use manin_algebra::{self as algebra, Context, Image, Polynomial, PrimeField, lift};

use crate::{Connection, Error, Result};

/// A system near a regular singular point: Y = T·Z, with f·u·Z′ = N·Z. All are polynomials in one variable.
#[derive(Clone, Debug)]
pub struct Fuchsian {
    /// f.
    pub factor: Polynomial,
    /// u, which f does not divide.
    pub unit: Polynomial,
    /// T. It is upper triangular, with powers of f on its diagonal.
    pub gauge: Table<Polynomial>,
    /// N.
    pub numerators: Table<Polynomial>,
}

impl Fuchsian {
    /// The form at the roots of an irreducible polynomial of a connection in one variable, or [`Error::Irregular`].
    pub fn new(connection: &Connection, irreducible: &Polynomial, context: &Context) -> Result<Self> {
        let (factor, size) = (irreducible.primitive(), connection.rows.len());
        let (mut unit, mut pole) = (connection.denominator.clone(), 0);
        while let Some(quotient) = unit.exact_quotient(&factor)? {
            context.check()?;
            (unit, pole) = (quotient, pole + 1);
        }
        let numerators = Table::from_fn(size, size, |i, j| connection.entry(i, j));
        if pole <= 1 {
            let lacking = factor.pow(1 - pole as u32)?;
            let gauge =
                Table::from_fn(size, size, |i, j| if i == j { Polynomial::one(1) } else { Polynomial::zero(1) });
            return Ok(Self { numerators: numerators.try_map(|entry| entry * &lacking)?, factor, unit, gauge });
        }
        let lifted = lift(context, "local basis", &format_args!("{factor} in {connection:?}"), |draw| {
            let field = draw.field();
            let (factor, unit) = (faithful(&factor, field)?, unit.residues(field)?);
            unit.inverse_modulo(&factor)?;
            Modular { factor, unit, pole, numerators: numerators.try_map(|entry| entry.residues(field))? }
                .image(context)
        })?;
        let tables =
            lifted.into_polynomials(1).into_iter().map(|group| Table(group.chunks(size).map(<[_]>::to_vec).collect()));
        let [gauge, numerators] = tables.collect::<Vec<_>>().try_into().map_err(|_| Error::Irregular)?;
        Ok(Self { factor, unit, gauge, numerators })
    }
}

/// The image of a polynomial, unless its degree falls.
pub(super) fn faithful(polynomial: &Polynomial, field: PrimeField) -> algebra::Result<ModPoly> {
    let image = polynomial.residues(field)?;
    if image.degree() == polynomial.degree_in(0) as usize { Ok(image) } else { Err(algebra::Error::Unlucky) }
}

/// The matrix M = `numerators`/(`factor`^`pole`·`unit`) modulo a prime.
struct Modular {
    factor: ModPoly,
    unit: ModPoly,
    pole: usize,
    numerators: Table<ModPoly>,
}

fn product(left: &Table<ModPoly>, right: &Table<ModPoly>) -> Table<ModPoly> {
    let size = left.0.len();
    Table::from_fn(size, size, |i, j| {
        let mut sum = ModPoly::zero(left.0[i][j].field());
        for k in (0..size).filter(|&k| !left.0[i][k].is_zero() && !right.0[k][j].is_zero()) {
            sum.add_product(Sign::Plus, &left.0[i][k], &right.0[k][j]);
        }
        sum
    })
}

/// Reduces each entry of an upper triangular matrix modulo the diagonal one in its row, by operations on columns. That
/// is Hermite's form, which depends on the lattice alone.
fn reduce_columns(Table(rows): &mut Table<ModPoly>) {
    for j in 0..rows.len() {
        for i in (0..j).rev() {
            let quotient = rows[i][j].clone().divide(&rows[i][i]);
            for row in rows[..=i].iter_mut().filter(|_| !quotient.is_zero()) {
                let (left, right) = row.split_at_mut(j);
                right[0].add_product(Sign::Minus, &quotient, &left[i]);
            }
        }
    }
}

impl Modular {
    fn power(&self, exponent: usize) -> ModPoly {
        ModPoly::product(self.factor.field(), std::iter::repeat_n(&self.factor, exponent))
    }

    /// T and N, or nothing if the point is irregular.
    fn image(&self, context: &Context) -> algebra::Result<Image> {
        let (field, size) = (self.factor.field(), self.numerators.0.len());
        let mut gauge = Table::from_fn(size, size, |i, j| ModPoly::constant(field, (i == j).into()));
        let deepest = size.saturating_sub(1) * (self.pole - 1) * self.factor.degree();
        let mut steps = 0;
        while (0..size).all(|i| gauge.0[i][i].degree() <= deepest) {
            context.check()?;
            let changed = self.in_basis(&gauge, steps)?;
            if changed.pole == 1 {
                let mut image = Image::of_polynomials(gauge.0.iter().flatten());
                image.push_polynomials(changed.numerators.0.iter().flatten());
                return Ok(image);
            }
            gauge = product(&gauge, &changed.killed_columns()?);
            reduce_columns(&mut gauge);
            steps += 1;
        }
        Ok(Image::default())
    }

    /// T⁻¹·(M·T − T′), with the least pole that is not 0. The matrix f^`depth`·T⁻¹ is one of polynomials.
    fn in_basis(&self, gauge: &Table<ModPoly>, depth: usize) -> algebra::Result<Self> {
        let (scale, denominator) = (self.power(depth), &self.power(self.pole) * &self.unit);
        let Table(mut rows) = product(&self.numerators, gauge);
        for i in (0..rows.len()).rev() {
            for j in 0..rows.len() {
                let mut entry = &(&rows[i][j] - &(&denominator * &gauge.0[i][j].derivative())) * &scale;
                for k in (i + 1..rows.len()).filter(|&k| !gauge.0[i][k].is_zero()) {
                    entry.add_product(Sign::Minus, &gauge.0[i][k], &rows[k][j]);
                }
                rows[i][j] = entry.exact_quotient(&gauge.0[i][i])?;
            }
        }
        let (mut numerators, mut pole) = (Table(rows), self.pole + depth);
        while pole > 1
            && let Ok(quotients) = numerators.try_map(|entry| entry.clone().exact_quotient(&self.factor))
        {
            (numerators, pole) = (quotients, pole - 1);
        }
        Ok(Self { factor: self.factor.clone(), unit: self.unit.clone(), pole, numerators })
    }

    /// An upper triangular basis of the columns that the leading coefficient kills modulo f.
    fn killed_columns(&self) -> algebra::Result<Table<ModPoly>> {
        let (zero, size) = (ModPoly::zero(self.factor.field()), self.numerators.0.len());
        let mut columns = Table::from_fn(size, size, |i, j| if i == j { &self.factor } else { &zero }.clone());
        let leading = self.numerators.try_map(|entry| Ok(entry % &self.factor))?;
        for (last, column) in leading.kernel(&Remainders(&self.factor))? {
            columns.0[last] = column;
        }
        Ok(columns.transpose())
    }
}
