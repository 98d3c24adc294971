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
    /// The other standard monomials, and the normal forms of their products.
    border: Vec<usize>,
    normal_forms: Matrix,
}

impl Multiplication {
    fn new(context: &Context, basis: &Basis, standard: &MonomialTable, variable: usize) -> Result<Self> {
        let mut skeleton = basis.skeleton.clone();
        let mut coefficients = basis.coefficients.clone();
        let one = skeleton.intern(&[], 0)?;
        let one = skeleton.add(vec![(one, 1)], &mut coefficients);
        let mut builder = Builder::new(&skeleton, 0..skeleton.elements.len());
        let (mut moves, mut border, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..standard.len() {
            let mut product = standard.get(index as u32).to_vec();
            product[variable] += 1;
            match standard.find(&product) {
                Some(target) => moves.push((index, target as usize)),
                None => {
                    border.push(index);
                    rows.push(builder.multiple(one, &[&product[..], &[0]].concat())?);
                }
            }
        }
        builder.close(context)?;
        let matrix = builder.finish(|_, _| 0);
        let rows: Vec<_> = rows.into_iter().map(|row| matrix.row(row)).collect();
        let targets: Vec<Option<u32>> =
            (0..matrix.reducers.width()).map(|column| standard.find(matrix.monomial(column).0)).collect();
        let mut normal_forms = Matrix::zero(basis.field, border.len(), standard.len());
        for (row, terms) in matrix.remainders(basis.field, &coefficients, &rows).into_iter().enumerate() {
            terms
                .into_iter()
                .for_each(|(column, x)| targets[column].iter().for_each(|&j| normal_forms[(row, j as usize)] = x));
        }
        Ok(Self { moves, border, normal_forms })
    }

    fn apply(&self, vector: &[u32]) -> Vec<u32> {
        let mut product = vec![0; vector.len()];
        self.moves.iter().for_each(|&(from, to)| product[to] = vector[from]);
        self.normal_forms.apply(&self.border.iter().map(|&i| vector[i]).collect::<Vec<_>>(), Sign::Plus, &mut product);
        product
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
    let multiplications = (0..variables).map(|variable| Multiplication::new(context, basis, &standard, variable));
    let multiplications = multiplications.collect::<Result<Vec<_>>>()?;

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
            Some((parent, variable)) => multiplications[variable].apply(&vectors[parent]),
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
