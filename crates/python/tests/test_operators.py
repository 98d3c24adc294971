from fractions import Fraction

import manin
import pytest
import sympy

x, y, t, a = sympy.symbols("x y t a")
D = manin.operator("D")
LEGENDRE = manin.picard_fuchs("y^2 = x(x - 1)(x - t)")


def test_arithmetic_agrees_with_applying_operators_in_sympy():
    first, second, function = t * D**2 - 1 / t, (t + 1) * D + Fraction(1, 2), sympy.exp(t**2)
    assert sympy.simplify((first * second).to_sympy(function) - first.to_sympy(second.to_sympy(function))) == 0
    assert sympy.simplify((1 - second.in_theta()).to_sympy(function) + second.to_sympy(function) - function) == 0
    assert D * t - t * D == manin.operator("1") != D
    assert manin.operator("a*z^2", wrt="z", parameters="a").order == 0
    with pytest.raises(manin.InputError, match="no derivation"):
        manin.operator("n^2 - S")
    assert len({D * t, t * D + 1}) == 1


def test_division_divisors_and_multiples():
    other = manin.operator("t*D - a", parameters="a", wrt="t")
    quotient, remainder = divmod(LEGENDRE, other)
    assert quotient * other + remainder == LEGENDRE and remainder.order == 0
    multiple = LEGENDRE.lclm(other.at({a: 3}))
    assert multiple.order == 3 and multiple.gcrd(LEGENDRE) == LEGENDRE
    assert (other * LEGENDRE).adjoint() == LEGENDRE.adjoint() * other.adjoint()
    assert LEGENDRE.substitute(1 - t).lowest_terms() == LEGENDRE == LEGENDRE.substitute(t**2).descend(2)


def test_local_solutions():
    assert [(point.factor, point.exponents) for point in LEGENDRE.scheme()][1:] == [
        ("t - 1", [0, 0]),
        (None, [Fraction(1, 2)] * 2),
    ]
    assert manin.picard_fuchs("y^2 = x(x - 1)(x - t)", scheme=True).scheme() == LEGENDRE.scheme()
    series, recurrence = LEGENDRE.series(6)[1].coefficients[0], LEGENDRE.recurrence()
    assert sum(c.to_sympy().subs("n", 5) * series[5 - shift] for shift, c in recurrence.items()) == 0
    assert LEGENDRE.series(1, at=sympy.oo)[0].exponent == Fraction(1, 2)
    assert manin.operator("theta^2 - 2 + t").series(2)[0].root_of == "s^2 - 2"
    assert LEGENDRE.substitute(16 * t).mirror_map(3).inverse == [0, 1, -8, 44]
    with pytest.raises(manin.InputError, match="order 4"):
        LEGENDRE.instantons(2)


def test_a_doubtful_symbol_is_read_as_in_text():
    with pytest.warns(UserWarning, match="parameter"):
        assert manin.picard_fuchs(y**2 - x * (x - 1) * (x - a)).coefficients == ["1", "8*a - 4", "4*a^2 - 4*a"]
    assert manin.picard_fuchs(x**2 + a**3, wrt=a).variables == ["x"]
