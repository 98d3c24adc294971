use manin_operator::{Context, Error, Named, Operator, RationalOperator};
use proptest::prelude::*;

use crate::{any_operator, any_rational_operator, cases, exact, nonzero_polynomial, operator, polynomial};

fn divides(divisor: &Operator, multiple: &Operator) -> bool {
    let division = RationalOperator::from(multiple.clone()).right_division(&divisor.clone().into(), &Context::new());
    division.unwrap().remainder.is_zero()
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn a_product_acts_as_one_factor_after_the_other(a in any_operator(3), b in any_operator(3), f in polynomial(8)) {
        prop_assert_eq!((&a * &b)?.apply(&f)?, a.apply(&b.apply(&f)?)?);
    }

    #[test]
    fn the_ring_axioms_hold(a in any_rational_operator(2), b in any_rational_operator(2), c in any_rational_operator(1)) {
        prop_assert_eq!((&a * &b * &c)?, (&a * (&b * &c)?)?);
        prop_assert_eq!((&a * (&b + &c)?)?, (&a * &b + (&a * &c)?)?);
        prop_assert!((&a - &b + &b - &a)?.is_zero());
    }

    #[test]
    fn the_adjoint_reverses_products(a in any_rational_operator(2), b in any_rational_operator(2)) {
        prop_assert_eq!((&a * &b)?.adjoint()?, (b.adjoint()? * a.adjoint()?)?);
        prop_assert_eq!(a.adjoint()?.adjoint()?, a);
    }

    #[test]
    fn division_leaves_a_remainder_of_lower_order(l in any_rational_operator(4), m in any_rational_operator(2)) {
        let division = l.right_division(&m, &Context::new())?;
        prop_assert!(division.remainder.is_zero() || division.remainder.order() < m.order());
        prop_assert_eq!((&division.quotient * &m + &division.remainder)?, l);
    }

    #[test]
    fn the_orders_of_the_gcrd_and_the_lclm_add_up(a in any_operator(2), b in any_operator(2), c in any_operator(1)) {
        let (context, a, b) = (Context::new(), (a * &c)?, (b * &c)?);
        let (divisor, multiple) = (a.gcrd(&b, &context)?, a.lclm(&b, &context)?);
        prop_assert!(divides(&c, &divisor) && divides(&divisor, &a) && divides(&divisor, &b));
        prop_assert!(divides(&a, &multiple) && divides(&b, &multiple));
        prop_assert_eq!(divisor.order() + multiple.order(), a.order() + b.order());
    }

    #[test]
    fn substitution_commutes_with_application(a in any_operator(3), f in polynomial(6), inner in nonzero_polynomial(3)) {
        prop_assume!(!inner.is_constant());
        let changed = RationalOperator::from(a.clone()).substitute(&Operator::new(0, vec![inner.clone()]).into(), &Context::new())?;
        let expected = (a.apply(&f)?.substitute(0, &inner)? * changed.denominator())?;
        prop_assert_eq!(changed.numerator().apply(&f.substitute(0, &inner)?)?, expected);
    }

    #[test]
    fn changes_of_the_variable_can_be_undone(a in any_rational_operator(3)) {
        let context = Context::new();
        for (there, back) in [("1/t", "1/t"), ("t + 2/3", "t - 2/3"), ("-5t", "-t/5"), ("t/(t - 1)", "t/(t - 1)")] {
            prop_assert_eq!(&a.substitute(&exact(there), &context)?.substitute(&exact(back), &context)?, &a);
        }
        let lowest = a.numerator().lowest_terms(&context)?;
        prop_assert_eq!(&a.substitute(&exact("t^3"), &context)?.numerator().descend(3, &context)?, &lowest);
        prop_assert_eq!(Operator::from_theta(0, &lowest.in_theta()?)?.lowest_terms(&context)?, lowest);
    }

    #[test]
    fn what_is_printed_is_read_back(a in any_rational_operator(3)) {
        prop_assert_eq!(exact(&a.to_string()), a);
    }
}

#[test]
fn other_parameters_stay_symbolic() {
    let read = |text| Named::read(text, Some("t"), &["a".into()], &Default::default()).unwrap();
    let (first, second) = (read("D - a"), read("t*D - a"));
    let multiple = first.operator.numerator().lclm(second.operator.numerator(), &Context::new()).unwrap();
    assert_eq!(first.parameters, second.parameters);
    assert!(
        multiple.order() == 2
            && divides(first.operator.numerator(), &multiple)
            && divides(second.operator.numerator(), &multiple)
    );
    assert_eq!(multiple.scheme(&Context::new()), Err(Error::OtherParameters));
}

#[test]
fn misuse_is_an_error() {
    let (context, zero, d) = (Context::new(), Operator::new(0, Vec::new()), operator("D"));
    assert_eq!(d.gcrd(&zero, &context), Err(Error::Zero));
    assert_eq!(zero.scheme(&context), Err(Error::Zero));
    assert_eq!(exact("D").right_division(&zero.into(), &context), Err(Error::Zero));
    assert_eq!(&d * Operator::new(1, d.coefficients.clone()), Err(Error::Directions));
    assert!(Operator::new(usize::MAX, d.coefficients.clone()).lowest_terms(&context).is_err());
    assert_eq!(exact("D").substitute(&exact("3"), &context), Err(Error::Substitution));
    assert_eq!(operator("D - 1").descend(2, &context), Err(Error::NoDescent(2)));
}
