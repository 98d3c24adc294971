//! Criterion benchmarks of each stage: `cargo bench -p manin-benches`.
#![allow(missing_docs)]

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use manin_algebra::internal::Rng;
use manin_algebra::{BigInt, Context, Image, Matrix, MonomialOrder, Polynomial, PrimeField, Rational, lift};
use manin_brieskorn::{Certifier, Input, Module, Tame};
use manin_groebner::{Algorithm, Field, Ideal};
use manin_hodge::{HodgeStructure, Pivots};

/// A Fermat polynomial plus every lower term, with small random coefficients.
fn fermat(variables: usize, degree: u32) -> String {
    let (mut rng, names) = (Rng::new(1), &["x", "y", "z", "w"][..variables]);
    let exponents = (0..degree.pow(variables as u32))
        .map(|k| (0..variables as u32).map(|i| k / degree.pow(i) % degree).collect::<Vec<_>>());
    let lower = exponents.filter(|monomial| monomial.iter().sum::<u32>() < degree).map(|monomial| {
        let factors: String = names.iter().zip(monomial).map(|(name, e)| format!("*{name}^{e}")).collect();
        format!("{}{factors}", (1 + rng.below(9) as i32) * (1 - 2 * rng.below(2) as i32))
    });
    names.iter().map(|name| format!("{name}^{degree}")).chain(lower).collect::<Vec<_>>().join(" + ")
}

fn algebra(criterion: &mut Criterion) {
    let (mut rng, field) = (Rng::new(1), PrimeField::new(536_870_909).unwrap());
    for size in [64, 512] {
        let matrix = Matrix::new(field, size, (0..size * size).map(|_| rng.bits() as u32).collect()).unwrap();
        criterion.bench_function(&format!("matrix/product/{size}"), |b| b.iter(|| matrix.times(&matrix)));
        criterion.bench_function(&format!("matrix/rank profile/{size}"), |b| b.iter(|| matrix.rank_profile()));
        criterion.bench_function(&format!("matrix/characteristic/{size}"), |b| {
            b.iter(|| matrix.characteristic_polynomial())
        });
    }
    let text = fermat(3, 17);
    criterion.bench_function("parsing/972 terms", |b| b.iter(|| Polynomial::parse(&text, &["x", "y", "z"])));
    let powers = |draw: &mut manin_algebra::Draw| {
        let (field, mut image) = (draw.field(), Image::new(Vec::new()));
        let start = field.pow(3, 2000);
        image.push((1..=10_000).map(|k| field.mul(start, k)));
        Ok(image)
    };
    criterion.bench_function("lifting/10,000 numbers of 950 digits", |b| {
        b.iter(|| lift(&Context::new(), "powers", &"", powers))
    });
    let large = Polynomial::from_terms(
        1,
        (1..=10_000u32).map(|k| ([k], Rational::from_integer(BigInt::from(3).pow(2000) * k))),
    )
    .unwrap();
    criterion.bench_function("printing/10,000 numbers of 950 digits", |b| b.iter(|| large.to_text(&["t"])));
}

fn groebner(criterion: &mut Criterion) {
    let product = |start: usize, length: usize| {
        (0..length).map(|k| format!("x{}", (start + k) % 6)).collect::<Vec<_>>().join("*")
    };
    let sums = (1..6).map(|length| (0..6).map(|start| product(start, length)).collect::<Vec<_>>().join(" + "));
    let names: Vec<String> = (0..6).map(|i| format!("x{i}")).collect();
    let cyclic: Vec<Polynomial> =
        sums.chain([product(0, 6) + " - 1"]).map(|text| Polynomial::parse(&text, &names).unwrap()).collect();
    for (characteristic, algorithm) in [(0, Algorithm::F4), (32003, Algorithm::F4), (32003, Algorithm::Buchberger)] {
        let ideal = Ideal::new(Field::with_characteristic(characteristic).unwrap(), MonomialOrder::grevlex(6), &cyclic)
            .unwrap()
            .with_algorithm(algorithm);
        criterion.bench_function(&format!("groebner/cyclic 6/{algorithm:?} in characteristic {characteristic}"), |b| {
            b.iter(|| ideal.basis())
        });
    }
}

fn brieskorn(criterion: &mut Criterion) {
    let [quintic, sextic, large] = [5, 6, 10].map(|degree| Tame::parse(&fermat(2, degree)).unwrap());
    let (text, one) = (fermat(2, 10), quintic.form("1").unwrap());
    criterion.bench_function("tameness/dense quintic surface", |b| {
        b.iter(|| Tame::parse("(x + 2y - z)^5 + x^5 + y^5 + z^5 + x^2*y^2*z"))
    });
    criterion.bench_function("lattice/mu 81", |b| b.iter(|| Tame::parse(&text).and_then(|f| f.lattice().map(drop))));
    criterion.bench_function("discriminant/mu 81", |b| b.iter(|| large.discriminant()));
    criterion.bench_function("connection/mu 25", |b| b.iter(|| sextic.connection(Module::H2)));
    criterion.bench_function("operator/order 12", |b| b.iter(|| quintic.picard_fuchs(&one)));
    let connection = quintic.connection(Module::H2).unwrap();
    criterion.bench_function("certifying/connection, mu 16", |b| {
        b.iter(|| Certifier::new(&quintic).and_then(|c| c.connection(Module::H2, &connection)))
    });

    let curves =
        Input::new().with_parameters(&["a", "b", "c", "e"]).family("y^2 = x^5 + a*x^3 + b*x^2 + c*x + e").unwrap();
    criterion.bench_function("family/genus 2, four parameters", |b| b.iter(|| curves.connections(Module::H2)));
    let dwork = Input::new().projective().family("x^5 + y^5 + z^5 + w^5 + u^5 - 5t*x*y*z*w*u").unwrap();
    criterion.bench_function("family/Dwork quintic", |b| b.iter(|| dwork.picard_fuchs(&dwork.form("1").unwrap(), 0)));
}

fn hodge(criterion: &mut Criterion) {
    let large = Tame::parse(&fermat(3, 9)).unwrap();
    criterion.bench_function("hodge/mu 512", |b| b.iter(|| HodgeStructure::of(&large, Pivots::First)));
    for (name, text) in [("quartic surface", fermat(3, 4)), ("plane sextic", fermat(2, 6))] {
        let structure = HodgeStructure::of(&Tame::parse(&text).unwrap(), Pivots::First).unwrap();
        criterion.bench_function(&format!("global basis/{name}"), |b| b.iter(|| structure.global_basis(Module::H2)));
    }
}

criterion_group! {
    name = stages;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    targets = algebra, groebner, brieskorn, hodge
}
criterion_main!(stages);
