//! Change of order for a quotient of finite dimension, after Faugère, Gianni, Lazard and Mora.

use std::collections::BTreeMap;

use manin_algebra::internal::{Echelon, MonomialTable, Sign};
use manin_algebra::{Context, Matrix, MonomialOrder, Result};

use super::{Basis, Builder, Element, Skeleton};
use crate::staircase::{self, divides};

/// Multiplication by one variable. Most products of standard monomials are standard, and cost nothing.
struct Multiplication {
    /// Pairs of a standard monomial and its product.
    moves: Vec<(usize, usize)>,
    /// The other standard monomials, with their products.
    border: Vec<(usize, Vec<u32>)>,
    /// The normal forms of those, once they are needed. In a generic system only the last variable's are.
    normal_forms: Option<Matrix>,
}

impl Multiplication {
    fn new(standard: &MonomialTable, variable: usize) -> Self {
        let (mut moves, mut border) = (Vec::new(), Vec::new());
        for index in 0..standard.len() {
            let mut product = standard.get(index as u32).to_vec();
            product[variable] += 1;
            match standard.find(&product) {
                Some(target) => moves.push((index, target as usize)),
                None => border.push((index, product)),
            }
        }
        Self { moves, border, normal_forms: None }
    }

    fn apply(
        &mut self,
        context: &Context,
        basis: &Basis,
        standard: &MonomialTable,
        vector: &[u32],
    ) -> Result<Vec<u32>> {
        let mut product = vec![0; vector.len()];
        for &(from, to) in &self.moves {
            product[to] = vector[from];
        }
        let outside: Vec<u32> = self.border.iter().map(|(index, _)| vector[*index]).collect();
        if self.normal_forms.is_none() && outside.iter().any(|&x| x != 0) {
            self.normal_forms = Some(self.reduce_border(context, basis, standard)?);
        }
        if let Some(matrix) = &self.normal_forms {
            matrix.apply(&outside, Sign::Plus, &mut product);
        }
        Ok(product)
    }

    fn reduce_border(&self, context: &Context, basis: &Basis, standard: &MonomialTable) -> Result<Matrix> {
        let (mut skeleton, mut coefficients) = (basis.skeleton.clone(), basis.coefficients.clone());
        let one = skeleton.intern(&[], 0)?;
        let one = skeleton.add(vec![(one, 1)], &mut coefficients);
        let mut builder = Builder::new(&skeleton, 0..skeleton.elements.len());
        let rows = self
            .border
            .iter()
            .map(|(_, product)| builder.multiple(one, &[&product[..], &[0]].concat()))
            .collect::<Result<_>>()?;
        let (matrix, rows) = builder.complete(context, rows)?;
        let targets: Vec<Option<u32>> =
            (0..matrix.reducers.width()).map(|column| standard.find(matrix.monomial(column).0)).collect();
        let mut normal_forms = Matrix::zero(basis.field, rows.len(), standard.len());
        for (row, terms) in matrix.remainders(basis.field, &coefficients, &rows).into_iter().enumerate() {
            for (column, x) in terms {
                if let Some(target) = targets[column] {
                    normal_forms[(row, target as usize)] = x;
                }
            }
        }
        Ok(normal_forms)
    }
}

/// A monomial that may be standard in the new order.
struct Candidate {
    monomial: Vec<u32>,
    /// The new standard monomial and the variable that it is the product of, unless it is 1.
    origin: Option<(usize, usize)>,
}

/// The reduced basis in another order, for a quotient of finite dimension that is not zero.
pub(super) fn fglm(context: &Context, basis: &Basis, order: &MonomialOrder) -> Result<Basis> {
    let (field, variables) = (basis.field, order.variables());
    let mut standard = MonomialTable::new(variables);
    staircase::for_each_standard(variables, &basis.skeleton.leads().collect::<Vec<_>>(), |monomial| {
        drop(standard.intern(monomial))
    });
    let dimension = standard.len();
    context.limits().check_residues(&[dimension, dimension, 4])?;
    let mut multiplications: Vec<_> = (0..variables).map(|variable| Multiplication::new(&standard, variable)).collect();

    let mut result = Basis { field, skeleton: Skeleton::new(order), coefficients: Vec::new() };
    // The new standard monomials, ascending, are the one support of all the new elements.
    let mut support = Vec::new();
    let mut vectors: Vec<Vec<u32>> = Vec::new();
    let mut echelon = Echelon::with_tags(field, dimension, dimension + 1);
    // The candidates by their keys in the order, so the least comes first.
    let mut queue = BTreeMap::from([(Vec::new(), Candidate { monomial: vec![0; variables], origin: None })]);
    while let Some((_, Candidate { monomial, origin })) = queue.pop_first() {
        context.check()?;
        if result.skeleton.leads().any(|lead| divides(lead, &monomial)) {
            continue;
        }
        let vector = match origin {
            Some((parent, variable)) => multiplications[variable].apply(context, basis, &standard, &vectors[parent])?,
            None => (0..dimension).map(|index| u32::from(index == 0)).collect(),
        };
        let id = result.skeleton.intern(&monomial, 0)?;
        let rank = support.len();
        // If the normal form depends on those before it, the tags hold the relation: a new element.
        let mut row = vector.clone();
        row.extend((0..=dimension).map(|tag| u32::from(tag == rank)));
        if echelon.push(&mut row)[0].is_none() {
            result.coefficients.extend_from_slice(&row[dimension..][..rank]);
            let tail = result.skeleton.reserve(0, rank);
            result.skeleton.elements.push(Element { lead: id, tail });
            continue;
        }
        support.push(id);
        vectors.push(vector);
        for variable in 0..variables {
            let mut product = monomial.clone();
            product[variable] += 1;
            let mut key = Vec::new();
            order.for_each_key(&product, |part| key.push(part));
            queue.entry(key).or_insert(Candidate { monomial: product, origin: Some((rank, variable)) });
        }
    }
    result.skeleton.supports.push(support);
    Ok(result)
}
