//! Theorems, on random tame polynomials.

use manin_algebra::{Matrix, PrimeField};
use manin_brieskorn::{Context, Input, Module, Polynomial, Rational, Subject, Tame};
use manin_hodge::{GradedMatrix, HodgeStructure, Pivots};

use crate::samples::{for_all_tame, random_polynomial};
use crate::{form_of, structure};

#[test]
fn the_d_beta_sum_to_the_milnor_number_of_the_homogenisation() {
    for_all_tame(1, 66, |f, _, _| {
        for pivots in [Pivots::First, Pivots::Diagonal] {
            let (structure, n) = (HodgeStructure::of(&f, pivots).unwrap(), f.variables().len() as u64 - 1);
            assert_eq!(structure.d_beta().iter().sum::<u64>(), f.milnor_number() * (f.degree() - 1));
            let bound =
                |a: &Rational| (Rational::from_integer((n + 2).into()) - a) * Rational::from_integer(f.degree().into());
            assert!(
                structure
                    .d_beta()
                    .iter()
                    .zip(f.a_beta())
                    .all(|(&d_beta, a)| Rational::from_integer(d_beta.into()) < bound(&a))
            );
            assert!(
                structure
                    .pieces()
                    .iter()
                    .zip(f.hodge_numbers())
                    .all(|(piece, number)| piece.indices.len() as u64 == number.dimension)
            );
        }
    });
}

#[test]
fn steenbrinks_theorem_holds_for_the_top_part() {
    for_all_tame(2, 22, |f, _, _| {
        let Subject::Tame(g) =
            Input::new().with_variables(f.variables()).with_weights(f.weights()).from_polynomial(&f.top()).unwrap()
        else {
            panic!()
        };
        let (structure, n) = (structure(&g), g.variables().len() - 1);
        for (monomial, a) in g.basis().iter().zip(g.a_beta()) {
            let level =
                structure.level(&g.form_of(Module::H2, &Polynomial::monomial(monomial).unwrap()).unwrap()).unwrap();
            let ceiling = usize::try_from(a.ceil().to_integer()).unwrap();
            assert_eq!((level.weight, level.hodge), (Some(n + usize::from(a.is_integer())), Some(n + 1 - ceiling)));
            assert_eq!(level.residue_order, if a.is_integer() { ceiling } else { 0 });
        }
    });
}

#[test]
fn the_connection_lowers_f_by_one_and_keeps_the_weight() {
    for_all_tame(3, 22, |f, module, _| {
        let structure = structure(&f);
        for (piece, forms) in structure.pieces().iter().zip(structure.global_basis(module).unwrap().pieces) {
            for form in forms.iter().take(2).map(|form| form_of(&f, module, form)) {
                let level = structure.level(&form_of(&f, module, &f.nabla(&form, 1).unwrap().numerators)).unwrap();
                assert!(
                    level.hodge.is_none_or(|hodge| hodge + 1 >= piece.hodge)
                        && level.weight.is_none_or(|weight| weight <= piece.weight)
                );
            }
        }
    });
}

#[test]
fn a_power_of_the_connection_kills_the_residues() {
    for_all_tame(4, 22, |f, _, mut rng| {
        let (structure, n) = (structure(&f), f.variables().len() - 1);
        let form = f.form_of(Module::H2, &random_polynomial(&mut rng, f.weights(), 2 * f.degree() as u32, 6)).unwrap();
        let order = structure.level(&form).unwrap().residue_order;
        let has_residues = |order| {
            structure.level(&form_of(&f, Module::H2, &f.nabla(&form, order).unwrap().numerators)).unwrap().weight
                > Some(n)
        };
        assert!(!has_residues(order) && (order == 0 || has_residues(order - 1)));
    });
}

#[test]
fn global_bases_have_a_constant_determinant_and_lie_in_their_pieces() {
    let field = PrimeField::new(1_000_000_007).unwrap();
    for_all_tame(5, 44, |f, module, _| {
        let structure = structure(&f);
        let basis = structure.global_basis(module).unwrap();
        // On a curve, the logarithmic forms in H″ have every constant residue, so nothing obstructs.
        assert!(basis.obstruction.is_one() || module == Module::H1 || f.variables().len() > 2);
        let determinant = |t: u32| {
            let entries = basis.pieces.iter().flatten().flatten().map(|entry| entry.residue_at(field, &[t]).unwrap());
            Matrix::new(field, f.basis().len(), entries.collect()).unwrap().determinant().unwrap()
        };
        let values = [77, 123_456, 987_654_321].map(determinant);
        assert!(values[0] != 0 && (values == [values[0]; 3]) == basis.obstruction.is_one());
        for (piece, form) in structure
            .pieces()
            .iter()
            .zip(&basis.pieces)
            .flat_map(|(piece, forms)| forms.iter().map(move |form| (piece, form)))
        {
            let level = structure.level(&form_of(&f, module, form)).unwrap();
            assert_eq!((level.hodge, level.weight), (Some(piece.hodge), Some(piece.weight)));
        }
    });
}

#[test]
fn row_operations_reach_the_pivots() {
    for_all_tame(6, 11, |f, _, _| {
        let (elimination, mut matrix) = (structure(&f).elimination().unwrap(), GradedMatrix::a_t(&f).unwrap());
        for pivot in &elimination.pivots {
            let entry = &matrix.numerators()[pivot.row][pivot.column];
            let expected = pivot.numerator.times(&Polynomial::monomial(&[0, pivot.power as u32]).unwrap()).unwrap();
            assert_eq!(entry.times(&pivot.denominator), expected.times(&matrix.denominators()[pivot.row]));
            for target in 0..pivot.row {
                assert_eq!(matrix.eliminate(pivot.row, target, pivot.column).unwrap(), pivot.numerator.monic());
            }
        }
        assert!(matrix.eliminate(0, 0, 0).is_err() && matrix.eliminate(0, 1, 99).is_err());
    });
}

#[test]
fn bad_first_primes_and_points_change_nothing() {
    let answers = |context: &Context| {
        let f: Tame = Input::new().with_context(context).tame("x^3 + y^3 + z^3 - 3x + 101x*y").unwrap();
        let structure = structure(&f);
        (
            structure.d_beta().to_vec(),
            structure.elimination().unwrap(),
            structure.global_basis(Module::H2).unwrap(),
            structure.level(&f.form("x*y").unwrap()).unwrap(),
        )
    };
    // Modulo 101 a term is lost, and t = 2 is a critical value.
    let expected = answers(&Context::new());
    assert_eq!(answers(&Context::new().with_first_draws(&[101], &[])), expected);
    assert_eq!(answers(&Context::new().with_first_draws(&[], &[2])), expected);
}
