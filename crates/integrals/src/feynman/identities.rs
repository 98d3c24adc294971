//! The identities among the integrals of a family, from integration by parts in the form of Lee and Pomeransky.
//!
//! With s = d/2, L loops, and G = U + F, write [m, q] for the integral with the powers m in the dimension d + 2q:
//!
//! ```text
//! [m, q] = Γ(s + q)/Γ(z) · ∫ Π xᵢ^(mᵢ − 1)/Γ(mᵢ) · G^(−s − q)·dx,      z = (L + 1)(s + q) − |m|.
//! ```
//!
//! A power mᵢ = 0 puts xᵢ = 0. Multiplying by a term cₐxᵃ of G, over G, gives cₐ·(m)ₐ·[m + a, q + 1]/(s + q), with
//! rising factorials, and with one more factor z for a term of U. Call that Tₐ/(s + q). Then
//!
//! ```text
//! (s + q)·[m, q] = Σ Tₐ,      [m, q] = Σ aᵢ·Tₐ/mᵢ.
//! ```
//!
//! The first says that G/G = 1, and the second that the derivative by xᵢ has only a boundary term. The division by mᵢ
//! is of the rising factorial, so that it holds for mᵢ ≤ 0 too, where it leads from a sector to the next larger one.
//! Other boundaries give nothing, since d is general.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use manin_algebra::{self as algebra, Context, Limit};

use super::sectors::{HALF_DIMENSION, ONE, Sector, Sectors, Term, check_count, sector_of};
use crate::Result;
use crate::cone::{Entry, Slot, merged, rows};
use crate::integrand::Point;

/// How far the identities go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reach {
    /// The most *dots* in the dimension d: the sum of the powers, less the edges of the sector.
    pub(super) dots: u32,
    /// The greatest q.
    pub(super) depth: u32,
}

pub(super) fn dots(powers: &[i32]) -> u32 {
    powers.iter().map(|&power| (power - 1).max(0).unsigned_abs()).sum()
}

/// The integral [m, q].
#[derive(Debug)]
pub(super) struct Column {
    pub(super) powers: Point,
    pub(super) level: u32,
}

impl Column {
    /// Whether it is in the dimension d, and has no numerator.
    pub(super) fn is_plain(&self) -> bool {
        self.level == 0 && !self.has_numerator()
    }

    fn has_numerator(&self) -> bool {
        self.powers.iter().any(|&power| power < 0)
    }
}

/// The integrals within reach that have a scale, as columns. They go sector by sector, and the simplest come last.
#[derive(Debug)]
pub(super) struct Identities {
    sectors: Arc<Sectors>,
    dots: u32,
    pub(super) columns: Vec<Column>,
    /// For each q, the integrals that occur, with their columns unless they are 0.
    levels: Vec<HashMap<Point, Option<u32>>>,
    /// The identities of each sector, each with the q and the m that it is made from.
    seeds: HashMap<Sector, Vec<(usize, Point, Identity)>>,
}

/// One of the identities of an integral.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Identity {
    /// Those that stay in its sector.
    Inner,
    /// That of an edge outside its sector.
    Wall(usize),
}

impl Identity {
    /// Those of an integral. One with a numerator needs only one that makes the numerator smaller.
    fn all(sectors: &Sectors, powers: &[i32]) -> Vec<Self> {
        let sector = sector_of(powers);
        if let Some(edge) = powers.iter().position(|&power| power < 0) {
            return if sectors.is_scaleless(sector) { Vec::new() } else { vec![Self::Wall(edge)] };
        }
        let walls = sectors.edges_of(!sector).filter(|edge| !sectors.is_scaleless(sector | 1 << edge)).map(Self::Wall);
        walls.chain((!sectors.is_scaleless(sector)).then_some(Self::Inner)).collect()
    }

    /// The largest sector that it has integrals in.
    fn sector(self, powers: &[i32]) -> Sector {
        sector_of(powers) | if let Self::Wall(edge) = self { Sector::from(powers[edge] == 0) << edge } else { 0 }
    }

    /// The terms whose rising factorials do not vanish. That of a power m ≤ 0 vanishes if it reaches 0.
    fn terms<'s>(self, sectors: &'s Sectors, powers: &'s [i32]) -> impl Iterator<Item = &'s Term> {
        let outside = !sector_of(powers) & if let Self::Wall(edge) = self { !(1 << edge) } else { !0 };
        sectors.terms.iter().filter(move |term| {
            let stays = |edge: usize| powers[edge] + term.exponents[edge] <= 0;
            (term.edges & outside == 0 || sectors.edges_of(term.edges & outside).all(stays))
                && match self {
                    Self::Inner => true,
                    Self::Wall(edge) => term.exponents[edge] > 0 && (powers[edge] == 0 || stays(edge)),
                }
        })
    }
}

fn raised(powers: &[i32], term: &Term) -> Point {
    powers.iter().zip(&term.exponents).map(|(power, exponent)| power + exponent).collect()
}

/// The powers of a sector with at most so many dots.
fn dotted(sectors: &Sectors, sector: u32, most: u32) -> Vec<Point> {
    let mut all: Vec<Point> = vec![(0..sectors.edges).map(|edge| i32::from(sector >> edge & 1 == 1)).collect()];
    for edge in sectors.edges_of(sector) {
        let mut next = 0;
        while next < all.len() {
            if dots(&all[next]) < most {
                all.push(all[next].clone());
                all.last_mut().into_iter().for_each(|powers| powers[edge] += 1);
            }
            next += 1;
        }
    }
    all
}

impl Identities {
    /// Those within a reach, and those of some further integrals.
    pub(super) fn new(sectors: &Arc<Sectors>, reach: Reach, further: &[Point], context: &Context) -> Result<Self> {
        let check = |count: u64| check_count(count, context);
        let is_useful = |&sector: &u32| (0..sectors.edges).any(|edge| !sectors.is_scaleless(sector | 1 << edge));
        let useful: Vec<u32> = (0..1 << sectors.edges).filter(is_useful).collect();
        let ways = |edges: u32| {
            (1..=u64::from(edges)).fold(1u64, |ways, k| ways.saturating_mul(u64::from(reach.dots) + k) / k)
        };
        check(useful.iter().fold(0, |sum, sector| ways(sector.count_ones()).saturating_add(sum)))?;
        let ground =
            useful.iter().flat_map(|&sector| dotted(sectors, sector, reach.dots)).chain(further.iter().cloned());
        let mut levels: Vec<HashMap<Point, Option<u32>>> = vec![ground.map(|powers| (powers, None)).collect()];
        let mut seeds: HashMap<Sector, Vec<_>> = HashMap::new();
        for level in 0..reach.depth as usize {
            let (mut next, below) = (HashMap::new(), levels.iter().map(HashMap::len).sum::<usize>());
            for powers in levels[level].keys() {
                for identity in Identity::all(sectors, powers) {
                    next.extend(identity.terms(sectors, powers).map(|term| (raised(powers, term), None)));
                    seeds.entry(identity.sector(powers)).or_default().push((level, powers.clone(), identity));
                }
                check((below + next.len()) as u64)?;
            }
            levels.push(next);
        }

        // The order of a hash map must not reach the trace.
        seeds.values_mut().for_each(|own| own.sort_unstable());

        let all = (0..).zip(&mut levels).flat_map(|(level, own)| {
            own.iter_mut().map(move |(powers, place)| (Column { powers: powers.clone(), level }, place))
        });
        let mut all: Vec<_> = all.filter(|(column, _)| !sectors.is_scaleless(sector_of(&column.powers))).collect();
        all.sort_by_cached_key(|(column, _)| {
            let (sector, backwards) =
                (sector_of(&column.powers), column.powers.iter().rev().copied().collect::<Point>());
            Reverse((
                sector.count_ones(),
                sector,
                column.level,
                column.has_numerator(),
                dots(&column.powers),
                backwards,
            ))
        });
        let number = |(index, (column, place)): (u32, (Column, &mut Option<u32>))| {
            *place = Some(index);
            column
        };
        let columns = (0..).zip(all).map(number).collect();
        Ok(Self { sectors: sectors.clone(), dots: reach.dots, columns, levels, seeds })
    }

    pub(super) fn depth(&self) -> u32 {
        self.levels.len() as u32 - 1
    }

    /// The columns of a sector that must be combinations of its generators and those below, for it to be closed. They
    /// are all in the dimension d, and the Tₐ of the generators and of the integrals that have fewer dots than the
    /// most.
    pub(super) fn closing<'a>(&'a self, columns: Range<u32>, generators: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
        columns.filter(|&column| self.columns[column as usize].level == 0).flat_map(move |column| {
            let own = &self.columns[column as usize];
            let is_inner = own.is_plain() && (generators.contains(&column) || dots(&own.powers) < self.dots.max(1));
            let terms = Identity::Inner.terms(&self.sectors, &own.powers).filter(move |_| is_inner);
            terms.filter_map(|term| self.column(&raised(&own.powers, term), 1)).chain([column])
        })
    }

    /// The columns of each sector.
    pub(super) fn by_sector(&self) -> Vec<Range<u32>> {
        let alike = self.columns.chunk_by(|a, b| sector_of(&a.powers) == sector_of(&b.powers));
        alike.scan(0, |end, own| Some(std::mem::replace(end, *end + own.len() as u32)..*end)).collect()
    }

    pub(super) fn column(&self, powers: &Point, q: usize) -> Option<u32> {
        *self.levels[q].get(powers)?
    }

    /// The row of an integral in the dimension d.
    pub(super) fn integral(&self, powers: &Point) -> Vec<Entry> {
        self.column(powers, 0).map(|column| Entry { column, coefficient: ONE, multiple: 1 }).into_iter().collect()
    }

    /// Its derivative −Σ Tₐ·cₐ′/cₐ, where the derivatives of the coefficients start at `offset`.
    pub(super) fn derivative(&self, powers: &Point, offset: u32) -> algebra::Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for term in Identity::Inner.terms(&self.sectors, powers).filter(|term| !term.is_in_u) {
            let multiple = -rising(powers, term, Identity::Inner)?;
            let entry = |column| Entry { column, coefficient: offset + term.coefficient, multiple };
            entries.extend(self.column(&raised(powers, term), 1).map(entry));
        }
        Ok(merged(entries))
    }

    /// The identities of a sector, each by ascending column.
    pub(super) fn rows(&self, sector: Sector, context: &Context) -> algebra::Result<Vec<Vec<Entry>>> {
        let seeds = self.seeds.get(&sector).map_or(&[][..], Vec::as_slice);
        context.limits().check_residues(&[seeds.len(), self.sectors.edges, self.sectors.terms.len()])?;
        let mut all = Vec::new();
        for (q, powers, identity) in seeds {
            context.check()?;
            all.extend(self.rows_of(powers, *q, *identity)?);
        }
        Ok(all)
    }

    fn rows_of(&self, powers: &Point, q: usize, identity: Identity) -> algebra::Result<Vec<Vec<Entry>>> {
        let edges: Vec<usize> = match identity {
            Identity::Inner => self.sectors.edges_of(sector_of(powers)).collect(),
            Identity::Wall(edge) => vec![edge],
        };
        // A weight holds a slot's multiple in the identity of each edge, and then in G/G = 1.
        let count = edges.len() + usize::from(matches!(identity, Identity::Inner));
        let weight = |of: &[i32], last: i64, factor: i64| -> Vec<i64> {
            edges.iter().map(|&edge| of[edge].into()).chain([last]).take(count).map(|own: i64| own * factor).collect()
        };
        let copies = self.sectors.loops as i64 + 1;
        let whole_part_of_z = copies * q as i64 - powers.iter().map(|&power| i64::from(power)).sum::<i64>();
        let mut slots = Vec::new();
        for term in identity.terms(&self.sectors, powers) {
            let Some(column) = self.column(&raised(powers, term), q + 1) else { continue };
            let factor = -rising(powers, term, identity)?;
            let slot =
                |coefficient, by: i64| Slot { column, coefficient, weight: weight(&term.exponents, 1, factor * by) };
            if term.is_in_u {
                slots.extend([slot(HALF_DIMENSION, copies), slot(ONE, whole_part_of_z)]);
            } else {
                slots.push(slot(term.coefficient, 1));
            }
        }
        slots.sort_unstable_by_key(|slot| slot.column);
        match (self.column(powers, q), identity) {
            (Some(column), Identity::Inner) => slots.extend([
                Slot { column, coefficient: ONE, weight: weight(powers, q as i64, 1) },
                Slot { column, coefficient: HALF_DIMENSION, weight: weight(&vec![0; powers.len()], 1, 1) },
            ]),
            (Some(column), Identity::Wall(_)) => slots.push(Slot { column, coefficient: ONE, weight: vec![1] }),
            (None, _) => {}
        }
        Ok(rows(&slots, (0..count).map(|i| (0..count).map(|j| i64::from(i == j)).collect()).collect()))
    }

    /// The columns in the dimension d that have no numerator, the simplest first.
    pub(super) fn plain(&self) -> impl Iterator<Item = (u32, &Point)> {
        let all = self.columns.iter().enumerate().rev().filter(|(_, own)| own.is_plain());
        all.map(|(column, own)| (column as u32, &own.powers))
    }

    /// The pairs of columns that a relabelling makes equal, as far as they concern some.
    pub(super) fn relabellings(&self, concerned: &[u32]) -> Vec<[u32; 2]> {
        let likeness = |column: u32| self.sectors.likeness(&self.columns[column as usize].powers);
        let known: HashMap<_, u32> = concerned.iter().filter_map(|&column| Some((likeness(column)?, column))).collect();
        let pairs = self.plain().filter_map(|(column, _)| Some([column, *known.get(&likeness(column)?)?]));
        pairs.filter(|[a, b]| a != b).collect()
    }
}

/// The row that says that two columns are equal.
pub(super) fn equality([a, b]: [u32; 2]) -> Vec<Entry> {
    [(a.min(b), 1), (a.max(b), -1)].map(|(column, multiple)| Entry { column, coefficient: ONE, multiple }).to_vec()
}

/// A rising factorial is at most this, so that it still fits when it is multiplied by an exponent and a part of z.
const MAX_FACTORIAL: u64 = 1 << 44;

/// (m)ₐ, but for the first factor of the edge of a wall.
fn rising(powers: &[i32], term: &Term, identity: Identity) -> algebra::Result<i64> {
    let mut product = 1i64;
    for (edge, (&power, &exponent)) in powers.iter().zip(&term.exponents).enumerate() {
        let first = i32::from(matches!(identity, Identity::Wall(own) if own == edge));
        product = (first..exponent).fold(product, |product, k| product.saturating_mul((power + k).into()));
    }
    Limit::Exponent.check(product.unsigned_abs().into(), MAX_FACTORIAL)?;
    Ok(product)
}
