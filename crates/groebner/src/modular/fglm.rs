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
        self.moves.iter().for_each(|&(from, to)| product[to] = vector[from]);
        let outside: Vec<u32> = self.border.iter().map(|(index, _)| vector[*index]).collect();
        if self.normal_forms.is_none() && outside.iter().any(|&x| x != 0) {
            self.normal_forms = Some(self.reduce_border(context, basis, standard)?);
        }
        self.normal_forms.iter().for_each(|matrix| matrix.apply(&outside, Sign::Plus, &mut product));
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
            terms
                .into_iter()
                .for_each(|(column, x)| targets[column].iter().for_each(|&j| normal_forms[(row, j as usize)] = x));
        }
        Ok(normal_forms)
    }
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
    let (mut support, mut vectors) = (Vec::new(), Vec::<Vec<u32>>::new());
    let mut echelon = Echelon::with_tags(field, dimension, dimension + 1);
    // Monomials to try, least first, each with the standard monomial and the variable that it is the product of.
    let mut queue = BTreeMap::from([(Vec::new(), (vec![0; variables], None::<(usize, usize)>))]);
    while let Some((_, (monomial, origin))) = queue.pop_first() {
        context.check()?;
        if result.skeleton.leads().any(|lead| divides(lead, &monomial)) {
            continue;
        }
        let vector = match origin {
            Some((parent, variable)) => multiplications[variable].apply(context, basis, &standard, &vectors[parent])?,
            None => (0..dimension).map(|index| u32::from(index == 0)).collect(),
        };
        let (id, rank) = (result.skeleton.intern(&monomial, 0)?, support.len());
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
            let (mut product, mut key) = (monomial.clone(), Vec::new());
            product[variable] += 1;
            order.for_each_key(&product, |part| key.push(part));
            queue.entry(key).or_insert((product, Some((rank, variable))));
        }
    }
    result.skeleton.supports.push(support);
    Ok(result)
}
