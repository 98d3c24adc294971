//! A basis in which a system has a simple pole at 0, and its integrands no pole. All is modulo a prime.
//!
//! The forms E converge at 0, and so do the integrands. A derivative θ of a convergent form converges too. So we take the
//! least lattice of rows that holds E and the integrands, and is kept by θ. Each of its elements tends to 0, whatever the
//! exponents of other solutions of the system are. A primitive without negative powers then vanishes at 0.

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Echelon, Fraction, Krylov, ModPoly, Sign};
use manin_algebra::{Context, Matrix, PrimeField, Result};

/// Rows of functions: the `numerators` over x^`pole`·`unit`. The first `size` are the θEᵢ, and the others integrands.
pub(super) struct Rows {
    size: usize,
    pole: usize,
    unit: ModPoly,
    numerators: Vec<ModPoly>,
}

/// A polynomial times a power of x, which may be negative if it divides that.
pub(super) fn shifted(polynomial: &ModPoly, power: i64) -> ModPoly {
    let kept = polynomial.coefficients().iter().copied().skip((-power).max(0) as usize);
    ModPoly::new(polynomial.field(), std::iter::repeat_n(0, power.max(0) as usize).chain(kept).collect())
}

impl Rows {
    /// From the same for a basis e and its θ. Then Eⱼ is eⱼ times the j-th of some powers of x, and each integrand is
    /// multiplied by one of the later powers.
    pub(super) fn new(rows: &Fraction<ModPoly>, size: usize, powers: &[i64]) -> Self {
        let (field, order) = (rows.denominator.field(), rows.denominator.valuation().unwrap_or(0) as i64);
        let mut numerators = rows.numerators.clone();
        for (j, entry) in numerators.iter_mut().step_by(size + 1).take(size).enumerate() {
            entry.add_multiple(field.integer(&powers[j].into()), &rows.denominator);
        }
        let power = |place: usize| powers[place / size] - powers[place % size] - order;
        let lowest = |(place, entry): (usize, &ModPoly)| Some(entry.valuation()? as i64 + power(place));
        let pole = -numerators.iter().enumerate().filter_map(lowest).fold(0, i64::min);
        let numerators = numerators.iter().enumerate().map(|(place, entry)| shifted(entry, power(place) + pole));
        Self { size, pole: pole as usize, unit: shifted(&rows.denominator, -order), numerators: numerators.collect() }
    }

    /// The system for a basis Z = G·E of the lattice, with the integrands in it; G; and the least polynomial that
    /// vanishes at minus the residue. The lattice also holds x^−dⱼ·Eⱼ for some given `depths`. There is none if the
    /// point is irregular.
    pub(super) fn saturated(&self, depths: &[usize], context: &Context) -> Result<Option<[Fraction<ModPoly>; 3]>> {
        let deepest = depths.iter().copied().max().unwrap_or(0);
        // Each step of θ deepens the poles by `pole` at most, and after as many as the rank they have ceased to.
        let most = deepest + (self.size + 1) * self.pole + 1;
        let mut room = deepest + self.pole + 1;
        loop {
            if let Some(gauge) = Polar::new(self, room)?.lattice(depths, context)? {
                return self.in_basis(gauge).map(Some);
            } else if room >= most {
                return Ok(None);
            }
            room *= 2;
        }
    }

    /// G is lower triangular, and is given as x^−g times polynomials.
    fn in_basis(&self, gauge: Fraction<ModPoly>) -> Result<[Fraction<ModPoly>; 3]> {
        let Self { size, pole, ref unit, ref numerators } = *self;
        let (field, depth) = (unit.field(), gauge.denominator.degree());
        let entry = |i: usize, j: usize| &gauge.numerators[i * size + j];
        let scale = field.invert(unit.leading())?;
        let mut changed = Vec::with_capacity(numerators.len());
        for (i, given) in numerators.chunks(size).enumerate() {
            // The row of θG + G·M, or that of the integrand, over x^(pole + g)·unit.
            let mut row: Vec<ModPoly> = given.iter().map(|own| shifted(own, depth as i64)).collect();
            if i < size {
                row.fill(ModPoly::zero(field));
                for k in (0..=i).filter(|&k| !entry(i, k).is_zero()) {
                    let mut derivative = shifted(&entry(i, k).derivative(), 1);
                    derivative.add_multiple(field.neg(depth as u32), entry(i, k));
                    row[k].add_product(Sign::Plus, &shifted(&derivative, pole as i64), unit);
                    for (sum, own) in row.iter_mut().zip(&numerators[k * size..]) {
                        sum.add_product(Sign::Plus, entry(i, k), own);
                    }
                }
            }
            // It is divided by G, from the last column on.
            for j in (0..size).rev() {
                let order = pole + entry(j, j).degree();
                if row[j].valuation().is_some_and(|own| own < order) {
                    return Err(Unlucky);
                }
                let raised = shifted(&row[j], -(entry(j, j).degree() as i64));
                for k in (0..j).filter(|&k| !entry(j, k).is_zero()) {
                    row[k].add_product(Sign::Minus, &raised, entry(j, k));
                }
                row[j] = shifted(&raised, -(pole as i64));
                row[j].scale(scale);
            }
            changed.extend(row);
        }
        let system = Fraction { denominator: unit.clone().monic(), numerators: changed };
        let annihilator = Fraction { denominator: ModPoly::one(field), numerators: vec![annihilator(&system, size)?] };
        Ok([system, gauge, annihilator])
    }
}

/// The least polynomial that vanishes at minus the residue.
fn annihilator(system: &Fraction<ModPoly>, size: usize) -> Result<ModPoly> {
    let field = system.denominator.field();
    let scale = field.neg(field.invert(system.denominator.coefficient(0))?);
    let entries = system.numerators[..size * size].iter().map(|own| field.mul(scale, own.coefficient(0)));
    let matrix = Matrix::from_rows(field, size, size, entries.collect());
    let act = |vector: &[u32], image: &mut [u32]| matrix.apply(vector, Sign::Plus, image);
    let (mut spanned, mut least) = (Krylov::new(field, size), ModPoly::one(field));
    while let Some(place) = spanned.missing_unit() {
        let unit: Vec<u32> = (0..size).map(|own| u32::from(own == place)).collect();
        least = least.lcm(&Krylov::new(field, size).relation(unit.clone(), act).own);
        spanned.relation(unit, act);
    }
    Ok(least.monic())
}

/// The polar parts of rows, up to some order. Their columns start with the last entry, and its highest pole.
struct Polar<'a> {
    rows: &'a Rows,
    field: PrimeField,
    room: usize,
    /// The first terms of the numerators over the unit.
    series: Vec<ModPoly>,
}

impl<'a> Polar<'a> {
    fn new(rows: &'a Rows, room: usize) -> Result<Self> {
        let (field, length) = (rows.unit.field(), room + rows.pole);
        let first = |own: &ModPoly| ModPoly::new(field, own.coefficients().iter().copied().take(length).collect());
        let inverse = first(&rows.unit).inverse_modulo(&shifted(&ModPoly::one(field), length as i64))?;
        let series = rows.numerators.iter().map(|own| first(&(&first(own) * &inverse))).collect();
        Ok(Self { rows, field, room, series })
    }

    /// The polar part of some polynomials over a power of x, if there is room for it.
    fn part(&self, entries: &[ModPoly], pole: usize) -> Option<Vec<u32>> {
        let fits = |own: &ModPoly| own.valuation().is_none_or(|lowest| lowest + self.room >= pole);
        let of_entry = |own: &ModPoly| -> Vec<u32> {
            (1..=self.room)
                .rev()
                .map(|order| pole.checked_sub(order).map_or(0, |power| own.coefficient(power)))
                .collect()
        };
        entries.iter().all(fits).then(|| entries.iter().rev().flat_map(of_entry).collect())
    }

    /// The entries of a polar part, times x^`room`.
    fn entries(&self, part: &[u32]) -> Vec<ModPoly> {
        part.chunks(self.room).rev().map(|own| ModPoly::new(self.field, own.to_vec())).collect()
    }

    /// The polar parts of x·v and of θv + v·M.
    fn successors(&self, part: &[u32]) -> Option<[Vec<u32>; 2]> {
        let (entries, &Rows { size, pole, .. }) = (self.entries(part), self.rows);
        let mut sums = vec![ModPoly::zero(self.field); size];
        for (k, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
            let mut derivative = shifted(&entry.derivative(), 1);
            derivative.add_multiple(self.field.neg(self.room as u32), entry);
            sums[k].add_multiple(1, &shifted(&derivative, pole as i64));
            for (sum, own) in sums.iter_mut().zip(&self.series[k * size..]) {
                sum.add_product(Sign::Plus, entry, own);
            }
        }
        Some([self.part(&entries, self.room - 1)?, self.part(&sums, self.room + pole)?])
    }

    /// The Hermite basis of the lattice, unless its poles outgrow the room.
    fn lattice(&self, depths: &[usize], context: &Context) -> Result<Option<Fraction<ModPoly>>> {
        let (field, room, size) = (self.field, self.room, self.rows.size);
        let mut waiting: Vec<Vec<u32>> =
            self.series.chunks(size).filter_map(|row| self.part(row, self.rows.pole)).collect();
        for (j, &depth) in depths.iter().enumerate() {
            waiting.extend(
                self.part(&(0..size).map(|k| ModPoly::constant(field, (k == j).into())).collect::<Vec<_>>(), depth),
            );
        }
        let mut echelon = Echelon::new(field, size * room);
        while !waiting.is_empty() {
            context.check()?;
            let pivots = echelon.push(&mut waiting.concat());
            let new = waiting.iter().zip(pivots).filter(|(_, pivot)| pivot.is_some());
            let Some(next) = new.map(|(part, _)| self.successors(part)).collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            waiting = next.into_iter().flatten().collect();
        }
        echelon.back_substitute();
        let basis = |j: usize| match echelon.rows().filter(|(pivot, _)| pivot / room == size - 1 - j).min() {
            Some((_, part)) => self.entries(part),
            None => (0..size).map(|k| shifted(&ModPoly::constant(field, (k == j).into()), room as i64)).collect(),
        };
        let entries: Vec<ModPoly> = (0..size).flat_map(basis).collect();
        let spare = entries.iter().filter_map(ModPoly::valuation).min().unwrap_or(room) as i64;
        let denominator = shifted(&ModPoly::one(field), room as i64 - spare);
        Ok(Some(Fraction { denominator, numerators: entries.iter().map(|own| shifted(own, -spare)).collect() }))
    }
}
