use manin_algebra::internal::{Rng, add_multiple};
use manin_algebra::{Matrix, PrimeField};

fn random(rng: &mut Rng, field: PrimeField, rows: usize, columns: usize) -> Matrix {
    Matrix::from_rows(field, rows, columns, (0..rows * columns).map(|_| rng.below(field.characteristic())).collect())
}

/// Square matrices of every rank, with zeros scattered in them, over small and large fields.
fn samples() -> impl Iterator<Item = Matrix> {
    let mut rng = Rng::new(1);
    let cases = [2, 7, 536_870_909, 2_147_483_647].into_iter().flat_map(|p| [0, 1, 2, 5, 17, 70].map(|size| (p, size)));
    cases.flat_map(|(p, size)| [0, 1, size / 2, size, 2 * size].map(move |rank| (p, size, rank))).map(
        move |(p, size, rank)| {
            let field = PrimeField::new(p).unwrap();
            let mut left = random(&mut rng, field, size, rank);
            let mut right = random(&mut rng, field, rank, size);
            left.entries_mut()
                .iter_mut()
                .chain(right.entries_mut())
                .for_each(|entry| *entry *= u32::from(rng.below(3) == 0));
            left.times(&right).unwrap()
        },
    )
}

#[test]
fn the_rank_profile_is_that_of_plain_elimination() {
    for matrix in samples() {
        let (field, mut rows) =
            (matrix.field(), (0..matrix.rows()).map(|i| matrix.row(i).to_vec()).collect::<Vec<_>>());
        let expected: Vec<Option<usize>> = (0..rows.len())
            .map(|i| {
                let (pivot, column) = (rows[i].clone(), rows[i].iter().position(|&x| x != 0)?);
                for row in &mut rows[i + 1..] {
                    let factor = field.mul(row[column], field.inverse(pivot[column])?);
                    add_multiple(field, row, field.neg(factor), &pivot);
                }
                Some(column)
            })
            .collect();
        assert_eq!(matrix.rank_profile(), expected);
        assert_eq!(matrix.rank(), matrix.transpose().rank());
    }
}

#[test]
fn inverses_and_determinants_agree() {
    for matrix in samples() {
        let (field, determinant) = (matrix.field(), matrix.determinant().unwrap());
        assert_eq!(matrix.times(&matrix).unwrap().determinant().unwrap(), field.mul(determinant, determinant));
        match matrix.inverse() {
            Some(inverse) => assert_eq!(inverse.times(&matrix).unwrap(), Matrix::identity(field, matrix.rows())),
            None => assert_eq!(determinant, 0),
        }
    }
}

#[test]
fn the_characteristic_polynomial_is_a_determinant_and_kills_its_matrix() {
    for matrix in samples() {
        let (field, size, polynomial) = (matrix.field(), matrix.rows(), matrix.characteristic_polynomial().unwrap());
        assert_eq!(polynomial.len(), size + 1);
        let horner = |sum: Matrix, &c: &u32| {
            let mut next = sum.times(&matrix).unwrap();
            next.add_to_diagonal(c);
            next
        };
        assert!(polynomial.iter().rev().fold(Matrix::zero(field, size, size), horner).is_zero());
        let mut shifted = Matrix::identity(field, size);
        add_multiple(field, shifted.entries_mut(), field.neg(1), matrix.entries());
        assert_eq!(polynomial.iter().fold(0, |sum, &c| field.add(sum, c)), shifted.determinant().unwrap());
    }
}

#[test]
fn a_large_elimination_is_shared_among_threads_and_stays_right() {
    let (mut rng, field) = (Rng::new(2), PrimeField::new(536_870_909).unwrap());
    assert_eq!(random(&mut rng, field, 900, 777).times(&random(&mut rng, field, 777, 900)).unwrap().rank(), 777);
}

#[test]
fn wrong_shapes_are_errors() {
    let field = PrimeField::new(5).unwrap();
    let wide = Matrix::new(field, 3, vec![7; 6]).unwrap();
    assert_eq!(wide.entries(), [2; 6]);
    assert!(wide.times(&wide).is_err() && wide.determinant().is_err() && wide.characteristic_polynomial().is_err());
    assert!(
        wide.inverse().is_none()
            && Matrix::new(field, 4, vec![1; 6]).is_err()
            && Matrix::new(field, 0, vec![1]).is_err()
    );
}
