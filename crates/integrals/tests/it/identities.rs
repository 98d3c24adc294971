//! Identities, on random integrands.

use manin_integrals::{Input, Operator, Polynomial, Rational};
use num_traits::Zero;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{operator_of, periods};

const NAMES: [&str; 3] = ["x", "y", "z"];

type Terms = Vec<(Vec<i32>, i32)>;

/// Small coefficients make symmetric and degenerate polynomials common.
fn terms(variables: usize, exponents: std::ops::RangeInclusive<i32>, most: usize) -> impl Strategy<Value = Terms> {
    vec((vec(exponents, variables), prop::sample::select(vec![1, 1, 1, -1, 2, -3])), 1..=most)
}

fn text(terms: &Terms, names: &[&str]) -> String {
    let term = |(exponents, c): &(Vec<i32>, i32)| {
        format!("({c}){}", names.iter().zip(exponents).map(|(name, e)| format!("*{name}^({e})")).collect::<String>())
    };
    terms.iter().map(term).collect::<Vec<_>>().join(" + ")
}

fn whole(n: usize) -> Rational {
    Rational::from_integer(n.into())
}

/// Whether an operator kills a series as far as its terms show.
pub(crate) fn kills(operator: &Operator, series: &[Rational]) -> bool {
    let mut derivative = Polynomial::from_terms(1, (0..).zip(series).map(|(n, c)| ([n], c.clone()))).unwrap();
    let mut sum = Polynomial::zero(1);
    for coefficient in &operator.coefficients {
        sum += &(coefficient * &derivative).unwrap();
        derivative = derivative.derivative(0);
    }
    let lost =
        (0..).zip(&operator.coefficients).filter_map(|(k, p)| Some(k - p.monomials().last()?[0] as i32)).max().unwrap();
    sum.monomials().all(|power| power[0] as i32 + lost >= series.len() as i32)
}

/// Checks the operator and the terms against a series that was computed directly.
fn check_series(integral: manin_integrals::Integral, series: &[Rational]) -> Result<(), TestCaseError> {
    let reduction = integral.reduce(0)?;
    prop_assert!(kills(&reduction.equation()?.operator, series));
    let found = reduction.terms(series.len())?;
    let terms =
        found.numerators.iter().map(|term| term.leading_coefficient() / found.denominator.leading_coefficient());
    prop_assert_eq!(&terms.collect::<Vec<_>>()[..], series);
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_two_engines_agree_on_smooth_families(
        lower in terms(2, 0..=1, 3),
        moving in terms(2, 0..=1, 2),
        form in prop::sample::select(vec!["1", "x", "x*y + t", "y*dx", "x^2*y*dx - t*x*dy"]),
        top in prop::sample::select(vec!["x^3 + y^3", "y^2 + x^5", "x^4 - t*y^3", "x^2*y + y^4"]),
    ) {
        let family = format!("{top} + {} + t*({})", text(&lower, &NAMES), text(&moving, &NAMES));
        let Ok(lattice) = manin_brieskorn::Input::new().family(&family) else { return Ok(()) };
        let expected = lattice.picard_fuchs(&lattice.form(form)?, 0)?;
        prop_assert_eq!(operator_of(Input::new().with_parameters(&["t"]).residue(&family, Some(form))?), expected);
    }

    #[test]
    fn the_operator_kills_the_constant_terms(g in prop_oneof![terms(1, -3..=3, 4), terms(2, -1..=1, 7), terms(3, -1..=1, 6)]) {
        let variables = g[0].0.len();
        let shifted = g.iter().map(|(exponents, c)| (exponents.iter().map(|e| (e + 3) as u32).collect::<Vec<_>>(), Rational::from_integer((*c).into())));
        let shifted = Polynomial::from_terms(variables, shifted)?;
        let powers = std::iter::successors(Some(Polynomial::one(variables)), |power| (power * &shifted).ok());
        let series: Vec<Rational> = (0..if variables < 3 { 30 } else { 15 }).zip(powers).map(|(k, power)| power.coefficient(&vec![3 * k; variables])).collect();
        check_series(Input::new().laurent(&text(&g, &NAMES))?, &series)?;
    }

    #[test]
    fn the_operator_kills_the_diagonal(above in terms(2, 0..=2, 2), mut below in terms(2, 0..=2, 4), order in 1..=2usize) {
        const COUNT: u32 = 20;
        below.retain(|(exponents, _)| exponents.iter().any(|&e| e > 0));
        let below = format!("0 + {}", if below.is_empty() { "0".into() } else { text(&below, &NAMES) });
        let parse = |text: &str| Polynomial::parse(text, &NAMES[..2]).unwrap();
        // The coefficient of hᵏ in 1/(1 − h)^order is 1, or k + 1.
        let mut term = parse(&text(&above, &NAMES));
        let mut sum = Polynomial::zero(2);
        for k in 0..2 * COUNT as usize {
            sum += &term.scaled(&whole(if order == 1 { 1 } else { k + 1 }));
            term = (term * parse(&below))?.filter(|monomial| monomial.iter().all(|&e| e < COUNT));
        }
        let series: Vec<Rational> = (0..COUNT).map(|k| sum.coefficient(&[k, k])).collect();
        check_series(Input::new().diagonal(&format!("({})/(1 - ({below}))^{order}", text(&above, &NAMES)))?, &series)?;
    }

    #[test]
    fn a_monomial_change_of_variables_changes_nothing(g in terms(3, -1..=1, 7), shears in vec((0..3usize, 1..3usize, -2..=2), 1..5)) {
        let mut moved = g.clone();
        for (exponents, _) in &mut moved {
            for &(target, offset, factor) in &shears {
                exponents[target] += factor * exponents[(target + offset) % 3];
            }
        }
        let [first, second] = [&g, &moved].map(|g| text(g, &NAMES));
        prop_assert_eq!(operator_of(Input::new().laurent(&first)?), operator_of(Input::new().laurent(&second)?));
        let on_torus = |g: &str| Input::new().integral(&format!("1/(x*y*z*(t - ({g})))")).unwrap().on_torus();
        prop_assert_eq!(operator_of(on_torus(&first).without_symmetry()), operator_of(on_torus(&second)));
    }

    /// The derivative of a form, less its row of the matrix, has no periods.
    #[test]
    fn the_connection_holds_among_the_periods(f in terms(2, 0..=2, 4), moving in terms(2, 0..=1, 2)) {
        let integral = Input::new().integral(&format!("1/(1 + {} + t*({}))", text(&f, &NAMES), text(&moving, &NAMES)));
        let Ok(integral) = integral else { return Ok(()) };
        let system = integral.without_symmetry().reduce(0)?.system()?;
        let names = ["x", "y", "t"];
        let [f, slope] = [system.denominator.clone(), system.denominator.derivative(2)].map(|p| p.to_text(&names));
        let form = |index: usize| {
            let form = &system.basis[index];
            format!("x^({})*y^({})/({f})^{}", form.exponents[0], form.exponents[1], form.pole_order)
        };
        for (index, row) in system.connection.rows.iter().enumerate().take(2) {
            let scale = system.connection.denominator.to_text(&["t"]);
            let mut difference = format!("({scale})*{}*({slope})/({f})*{}", system.basis[index].pole_order, form(index));
            for (column, entry) in row.iter().filter(|(_, entry)| !entry.leading_coefficient().is_zero()) {
                difference += &format!(" + ({})*{}", entry.to_text(&["t"]), form(*column));
            }
            prop_assert_eq!(periods(&format!("{difference} + 0*t")).order(), 0);
        }
    }
}
