//! Interned monomials.

use hashbrown::HashTable;

use crate::random::Rng;
use crate::{Error, Limit, Polynomial, Result};

/// A set of exponent vectors of one width, numbered in order of arrival.
///
/// The hash is linear in the exponents, so a product is found without being formed. While the
/// exponents are small it is injective too, and they are not even compared.
#[derive(Clone, Debug)]
pub struct MonomialTable {
    salts: Vec<u64>,
    exponents: Vec<u32>,
    hashes: Vec<u64>,
    index: HashTable<(u64, u32)>,
    /// Distinct monomials whose exponents are below this have distinct hashes.
    radix: u32,
    largest_exponent: u32,
}

/// A monomial with its hash, which is the same in every table.
#[derive(Clone, Copy, Debug)]
pub struct Hashed<'a> {
    exponents: &'a [u32],
    hash: u64,
    /// No exponent is larger.
    bound: u32,
}

impl<'a> Hashed<'a> {
    fn times(self, other: Self) -> impl Iterator<Item = u32> + Clone + 'a {
        self.exponents.iter().zip(other.exponents).map(|(a, b)| a.saturating_add(*b))
    }
}

#[inline]
fn spread(hash: u64) -> u64 {
    hash ^ (hash >> 32)
}

impl MonomialTable {
    /// An empty table for monomials with `width` exponents.
    pub fn new(width: usize) -> Self {
        let (mut rng, bits) = (Rng::new(0), 64.0 / width.max(3) as f64);
        let (radix, mixer) = (if bits > 3.0 { (bits.exp2() as u32 - 2) | 1 } else { 0 }, rng.bits() | 1);
        let salts = (0..width as u32)
            .map(|i| if radix > 0 { u64::from(radix).pow(i).wrapping_mul(mixer) } else { rng.bits() | 1 });
        Self {
            salts: salts.collect(),
            exponents: Vec::new(),
            hashes: Vec::new(),
            index: HashTable::new(),
            radix,
            largest_exponent: 0,
        }
    }

    /// The number of exponents of a monomial.
    #[inline]
    pub fn width(&self) -> usize {
        self.salts.len()
    }

    /// The number of monomials.
    pub fn len(&self) -> usize {
        self.hashes.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.hashes.is_empty()
    }

    /// The exponents of a monomial.
    #[inline]
    pub fn get(&self, id: u32) -> &[u32] {
        &self.exponents[id as usize * self.width()..][..self.width()]
    }

    /// A monomial of the table, ready to be multiplied.
    #[inline]
    pub fn hashed(&self, id: u32) -> Hashed<'_> {
        Hashed { exponents: self.get(id), hash: self.hashes[id as usize], bound: self.largest_exponent }
    }

    /// Any monomial, ready to be multiplied.
    #[inline]
    pub fn hash<'a>(&self, exponents: &'a [u32]) -> Hashed<'a> {
        let hash = exponents.iter().zip(&self.salts).map(|(&e, salt)| salt.wrapping_mul(e.into()));
        Hashed { exponents, hash: hash.fold(0, u64::wrapping_add), bound: exponents.iter().copied().max().unwrap_or(0) }
    }

    /// The number of a monomial, if it is there.
    pub fn find(&self, exponents: &[u32]) -> Option<u32> {
        let hash = self.hash(exponents).hash;
        self.index.find(spread(hash), |entry| entry.0 == hash && self.get(entry.1) == exponents).map(|entry| entry.1)
    }

    /// The number of a monomial, which is added if it is new.
    pub fn intern(&mut self, exponents: &[u32]) -> Result<u32> {
        match self.find(exponents) {
            Some(id) => Ok(id),
            None => self.insert(self.hash(exponents).hash, exponents.iter().copied()),
        }
    }

    /// The number of a·b, if it is there.
    #[inline]
    pub fn find_product(&self, a: Hashed, b: Hashed) -> Option<u32> {
        let hash = a.hash.wrapping_add(b.hash);
        let is_injective = self.largest_exponent.max(a.bound.saturating_add(b.bound)) < self.radix;
        let is_product =
            |&(own, id): &(u64, u32)| own == hash && (is_injective || a.times(b).eq(self.get(id).iter().copied()));
        self.index.find(spread(hash), is_product).map(|entry| entry.1)
    }

    /// The number of a·b, which is added if it is new.
    #[inline]
    pub fn intern_product(&mut self, a: Hashed, b: Hashed) -> Result<u32> {
        self.find_product(a, b).map_or_else(|| self.insert(a.hash.wrapping_add(b.hash), a.times(b)), Ok)
    }

    #[inline(never)]
    fn insert(&mut self, hash: u64, exponents: impl Iterator<Item = u32> + Clone) -> Result<u32> {
        let largest = exponents.clone().max().unwrap_or(0);
        Polynomial::check_exponent(largest.into())?;
        self.largest_exponent = self.largest_exponent.max(largest);
        // Past this count the table alone would fill 64 GiB.
        let id =
            i32::try_from(self.len()).map_err(|_| Error::Limit { limit: Limit::Memory, allowed: 64 << 30 })? as u32;
        self.exponents.extend(exponents);
        self.hashes.push(hash);
        self.index.insert_unique(spread(hash), (hash, id), |entry| spread(entry.0));
        Ok(id)
    }
}
