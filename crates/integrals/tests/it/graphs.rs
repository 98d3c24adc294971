//! Feynman graphs: identities that their systems and reductions obey.

use manin_integrals::feynman::{Family, Graph, Reduction, denominator_factors};
use manin_integrals::{Connection, Context, Error, Polynomial, Rational};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn family(edges: &str, legs: &str, kinematics: &str, dimension: &str) -> Family {
    let context = Context::new();
    Family::new(&Graph::parse(edges, legs, kinematics, &context).unwrap(), dimension, &context).unwrap()
}

fn two_point(edges: &str) -> Family {
    family(edges, "1:p, 2:-p", "p^2=s", "d")
}

fn whole(n: i32) -> Rational {
    Rational::from_integer(n.into())
}

fn at(polynomial: &Polynomial, point: &[Rational]) -> Rational {
    polynomial.at(&point.iter().cloned().map(Some).collect::<Vec<_>>()).unwrap().leading_coefficient()
}

type Matrix = Vec<Vec<Rational>>;

/// A connection, or its derivative by a parameter, at a point.
fn matrix(connection: &Connection, by: Option<usize>, point: &[Rational]) -> Matrix {
    let (size, below) = (connection.rows.len(), at(&connection.denominator, point));
    let entry = |above: Polynomial| match by {
        None => at(&above, point) / &below,
        Some(by) => {
            (at(&above.derivative(by), point)
                - at(&above, point) * at(&connection.denominator.derivative(by), point) / &below)
                / &below
        }
    };
    (0..size).map(|i| (0..size).map(|j| entry(connection.entry(i, j))).collect()).collect()
}

/// Checks that the connections are flat and block triangular, and obey Euler's relation if all invariants are squares
/// of masses.
fn check_system(family: &Family, loops: i32) {
    let reduction = family.reduce(&[]).unwrap();
    let (masters, connections) = (reduction.masters(), reduction.connections().unwrap());
    let point: Vec<Rational> = (1..)
        .map(|k| Rational::new((k * k * k + 100).into(), (7 * k + 10).into()))
        .take(family.parameters().len())
        .collect();
    let values: Vec<Matrix> = connections.iter().map(|(_, own)| matrix(own, None, &point)).collect();
    let (size, d) = (masters.len(), point.last().unwrap());
    let edges = |master: usize| masters[master].iter().filter(|&&power| power > 0).count();
    for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
        let euler: Rational =
            connections.iter().zip(&values).map(|((own, _), matrix)| &point[*own] * &matrix[i][j]).sum();
        let weight = d * whole(loops) / whole(2) - whole(masters[i].iter().sum());
        assert_eq!(euler, if i == j { weight } else { whole(0) });
        assert!(edges(j) <= edges(i) || values.iter().all(|matrix| matrix[i][j] == whole(0)));
    }
    let half = |a: usize, b: usize| {
        let mut sum = matrix(&connections[a].1, Some(connections[b].0), &point);
        for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
            sum[i][j] += (0..size).map(|k| &values[a][i][k] * &values[b][k][j]).sum::<Rational>();
        }
        sum
    };
    (0..connections.len()).for_each(|a| (0..a).for_each(|b| assert_eq!(half(a, b), half(b, a))));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(25), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn connections_are_flat_and_obey_eulers_relation(
        (edges, loops) in select(vec![(vec!["1-2", "2-3", "3-1"], 1), (vec!["1-2", "1-2", "1-2"], 2), (vec!["1-2", "2-3", "3-1", "3-1"], 2)]),
        masses in vec(select(vec!["0", "a", "a", "2*a"]), 4),
        square in select(vec!["0", "a", "s"]),
        uses_symmetry: bool,
    ) {
        let graph: Vec<String> = edges.iter().zip(masses).map(|(edge, mass)| format!("{edge}:{mass}")).collect();
        let family = if edges.contains(&"2-3") {
            family(&graph.join(","), "1:p, 2:q, 3:-p-q", &format!("p^2={square}, q^2=0, (p+q)^2=t"), "d")
        } else {
            two_point(&graph.join(","))
        };
        check_system(&if uses_symmetry { family } else { family.without_symmetry() }, loops);
    }
}

#[test]
fn larger_systems_are_flat() {
    check_system(&two_point("1-3:a, 1-4, 3-2, 4-2:a, 3-4:a"), 2);
    check_system(&two_point("1-2:a, 1-2:b, 1-2:c"), 2);
}

/// The coordinates of the integrals at a point.
fn coordinates(reduction: &Reduction, point: &[Rational]) -> Matrix {
    let all = reduction.coordinates().unwrap();
    all.iter()
        .map(|own| own.numerators.iter().map(|above| at(above, point) / at(&own.denominator, point)).collect())
        .collect()
}

/// The massless bubble is Γ(a + b − h)·Γ(h − a)·Γ(h − b)/(Γ(a)·Γ(b)·Γ(2h − a − b))·(−s)^(h − a − b), for h = d/2.
#[test]
fn reductions_agree_with_gamma_functions() {
    let (s, h) = (whole(-3), Rational::new(13.into(), 7.into()));
    let rising = |x: Rational, n: i32| (0..n).map(|k| &x + whole(k)).product::<Rational>();
    let lowered = |x: Rational, n: i32| rising(x - whole(n), n).recip();
    let powers = [vec![2, 1], vec![3, 2], vec![1, 4], vec![1, 0], vec![2, -1]];
    let reduction = two_point("1-2, 1-2").reduce(&powers).unwrap();
    for (own, found) in powers.iter().zip(coordinates(&reduction, &[s.clone(), &h * whole(2)])) {
        let (a, b) = (own[0] - 1, own[1] - 1);
        let expected = if b < 0 {
            whole(0)
        } else {
            rising(whole(2) - &h, a + b) * lowered(&h - whole(1), a) * lowered(&h - whole(1), b)
                / (rising(whole(1), a)
                    * rising(whole(1), b)
                    * lowered(&h * whole(2) - whole(2), a + b)
                    * (-&s).pow(a + b))
        };
        assert_eq!(found, [expected]);
    }
}

/// b − (k + p)² is (a − k²) + b − a − s − 2k·p, and the last term integrates to 0.
#[test]
fn a_numerator_is_expanded() {
    let reduction = two_point("1-2:a, 1-2:b").reduce(&[vec![1, -1], vec![1, -2]]).unwrap();
    assert_eq!(reduction.masters(), [[1, 0], [0, 1], [1, 1]]);
    let found = coordinates(&reduction, &[2, 13, 5, 3].map(whole));
    // The mean of 4(k·p)² is 4k²s/d.
    assert_eq!([&found[0][0], &found[1][0]], [&whole(6), &(whole(36) + whole(40) / whole(3))]);
}

#[test]
fn the_operator_of_a_bubble_has_its_threshold() {
    let operator = two_point("1-2:1, 1-2:1").reduce(&[vec![1, 1]]).unwrap().operator(0, 0).unwrap();
    let texts: Vec<String> = operator.coefficients.iter().map(|own| own.to_text(&["s", "d"])).collect();
    assert_eq!(texts, ["-d + 4", "-s*d + 8*s - 12", "2*s^2 - 8*s"]);
}

/// The tadpole has a pole in two dimensions, and its coefficient in the system a zero.
#[test]
fn a_system_needs_a_regulator() {
    let reduce = |dimension| family("1-2:1, 1-2:1", "1:p, 2:-p", "p^2=s", dimension).reduce(&[vec![1, 1]]).unwrap();
    assert_eq!(reduce("2").connections(), Err(Error::Unregulated));
    assert_eq!(reduce("2").operator(0, 0).unwrap().coefficients.len(), 3);
    assert!(reduce("3").connections().is_ok());
}

#[test]
fn denominators_keep_the_dimension_apart() {
    for (_, connection) in two_point("1-2:a, 1-2:2, 1-2:5").reduce(&[]).unwrap().connections().unwrap() {
        let factors = denominator_factors(&connection, &Context::new()).unwrap();
        assert!(factors.iter().all(|(own, _)| own.degree_in(2) == 0 || own.degree_in(0) + own.degree_in(1) == 0));
        let product =
            factors.iter().fold(Polynomial::one(3), |all, (own, k)| all.times(&own.pow(*k).unwrap()).unwrap());
        assert_eq!(product.monic(), connection.denominator.monic());
    }
}

#[test]
fn what_is_too_large_is_refused() {
    let wheel = "1-2, 2-3, 3-4, 4-5, 5-6, 6-7, 7-8, 8-1, 0-1, 0-2, 0-3, 0-4, 0-5, 0-6, 0-7, 0-8";
    assert!(matches!(two_point(wheel).reduce(&[]), Err(Error::TooManyIntegrals { .. })));
    assert!(matches!(two_point("1-2, 1-2").reduce(&[vec![900, 900]]), Err(Error::TooManyIntegrals { .. })));
}

#[test]
fn mistakes_are_named() {
    let mistakes = [
        ("1-2, 3-4, 3-4, 1-2", "", "", "not connected"),
        ("1-2, 2-3", "", "", "tree"),
        ("1-2-3", "", "", "not an edge"),
        ("1-2, 1-2", "1:p, 3:-p", "", "vertex 3"),
        ("1-2, 1-2", "1:p, 2:q", "", "not conserved"),
        ("1-2, 1-2", "1:p, 2:-p", "", "do not give (p)^2"),
        ("1-2, 1-2", "1:p, 2:-p", "p^2=s, p.p=t", "too many"),
        ("1-2, 1-2", "1:p, 2:-p", "q^2=s", "two momenta"),
        ("1-2:sqrt(2), 1-2", "", "", "not a polynomial"),
        ("1-2:1e3, 1-2", "", "", "power of ten"),
        ("1-2:x1, 1-2", "", "", "variable of an edge"),
        ("1-2:1, 1-2, 2-3", "", "", "1/0"),
    ];
    for (edges, legs, kinematics, words) in mistakes {
        let error = Graph::parse(edges, legs, kinematics, &Context::new()).unwrap_err();
        assert!(matches!(&error, Error::Graph(text) if text.contains(words)), "{edges}: {error}");
    }
}
