//! No prime, point, seed or number of threads changes an answer.

use manin_brieskorn::{Context, Input, Module};

fn answers(text: &str, context: &Context) -> String {
    let f = Input::new().with_context(context).tame(text).unwrap();
    let form = f.form("x + 1").unwrap();
    let reductions =
        (f.basis(), f.lattice().unwrap(), f.discriminant().unwrap(), f.reduce(&f.form("x^7*y").unwrap()).unwrap());
    format!(
        "{:?}",
        (reductions, f.connection(Module::H1).unwrap(), f.nabla(&form, 2).unwrap(), f.picard_fuchs(&form).unwrap())
    )
}

fn family_answers(text: &str, context: &Context) -> String {
    let f = Input::new().with_context(context).family(text).unwrap();
    format!(
        "{:?}",
        (
            f.basis(),
            f.discriminant().unwrap(),
            f.connections(Module::H2).unwrap(),
            f.picard_fuchs(&f.form("1").unwrap(), 0).unwrap()
        )
    )
}

#[test]
fn bad_first_primes_change_nothing() {
    // Modulo 101: not tame; another staircase; a term less; a denominator that vanishes; colliding critical values.
    for text in [
        "x^3 + 101y^3 + x*y",
        "101x^3 + x^2*y + y^3 + x",
        "x^3 + y^3 + 101x*y + x",
        "x^3 + y^3 + x/101",
        "x^3 - 3x + y^3 - 3*102^2*y",
    ] {
        let expected = answers(text, &Context::new());
        for primes in [&[101][..], &[3, 101, 5], &[7, 11, 13, 17]] {
            assert_eq!(
                answers(text, &Context::new().with_seed(1).with_first_draws(primes, &[])),
                expected,
                "{text} at {primes:?}"
            );
        }
    }
}

#[test]
fn bad_first_points_change_nothing() {
    // At t = 0, 1 or 3 the fibre is singular, the top part is not tame, or the staircase changes.
    for text in ["y^2 - x*(x - 1)*(x - t)", "t*x^3 + x^2*y + y^3 - 1", "x^3 + y^3 + z^3 - t*x*y*z + 1"] {
        let expected = family_answers(text, &Context::new());
        for point in [[0, 0, 0], [1, 0, 1], [3, 3, 0]] {
            assert_eq!(
                family_answers(text, &Context::new().with_seed(2).with_first_draws(&[], &point)),
                expected,
                "{text} at {point:?}"
            );
        }
    }
    assert_eq!(
        answers("x^3 + y^3 - x*y", &Context::new().with_first_draws(&[], &[0; 9])),
        answers("x^3 + y^3 - x*y", &Context::new())
    );
}

#[test]
fn seeds_and_threads_change_nothing() {
    let run = |seed: u64, threads: usize| {
        let (pool, context) =
            (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Context::new().with_seed(seed));
        pool.install(|| {
            (
                answers("x^4 + 2x^3*y - y^4 + 3x*y - y + 5x^2", &context),
                family_answers("x^3 + y^3 + t*x^2*y + x - 1", &context),
            )
        })
    };
    let expected = run(0, 1);
    assert!([(1, 2), (2, 3), (u64::MAX, 7)].into_iter().all(|(seed, threads)| run(seed, threads) == expected));
}
