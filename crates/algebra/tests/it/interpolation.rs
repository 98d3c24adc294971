use manin_algebra::internal::{Dependence, Interpolator, Row, Sign};
use manin_algebra::{Context, Error, Polynomial, lift};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{cases, polynomial};

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn sparse_fractions_come_back_from_their_values(
        (above, below) in select(&[0, 1, 2, 3, 7]).prop_flat_map(|n| (polynomial(n, 12, 6), polynomial(n, 6, 5)))
    ) {
        prop_assume!(!below.is_zero());
        let variables = above.variables();
        let numerators = [above, Polynomial::zero(variables), Polynomial::one(variables)];
        let interpolator = Interpolator::new(variables);
        let lifted = lift(&Context::new().with_seed(1), "test", &"", |draw| {
            let field = draw.field();
            interpolator.image(draw, |point, _| {
                let scale = field.inverse(below.residue_at(field, point).unwrap()).ok_or(Error::Unlucky)?;
                Ok(vec![numerators.iter().map(|p| field.mul(p.residue_at(field, point).unwrap(), scale)).collect()])
            })
        })?;
        let scale = below.leading_coefficient().recip();
        let expected: Vec<Polynomial> = [&below].into_iter().chain(&numerators).map(|p| p.scaled(&scale)).collect();
        prop_assert_eq!(lifted.into_polynomials(variables), [expected]);
    }
}

#[test]
fn relations_among_polynomial_rows_hold_and_are_coprime() {
    let context = Context::new().with_seed(2);
    for (mut draw, (width, length, gap)) in
        context.draws().zip([(1, 1, 1), (3, 4, 1), (6, 9, 1), (4, 3, 7), (20, 5, 1)])
    {
        let (mut source, mut rows) = (draw.fork(), Vec::new());
        // With a gap, the rows are sparse in t and vanish at 0.
        let dependence = Dependence::first(&context, &mut draw, width, || {
            let layers =
                (0..length * gap).flat_map(|k| if k % gap == gap - 1 { source.point(width) } else { vec![0; width] });
            rows.push(Row::new(width, layers.collect()));
            Ok(rows[rows.len() - 1].clone())
        });
        let units: Vec<Row> = (0..rows.len()).map(|k| Row::unit(k + 1, k)).collect();
        let relation = dependence.unwrap().combination(&context, &mut draw, &units).unwrap();
        let mut sum = Row::zero(width);
        relation.iter().zip(&rows).for_each(|(x, row)| sum.add_product(Sign::Plus, x, row));
        assert!(sum.is_zero() && relation.len() == width + 1);
        assert_eq!(relation.into_iter().reduce(|a, b| a.gcd(&b)).unwrap().coefficients(), [1]);
    }
}
