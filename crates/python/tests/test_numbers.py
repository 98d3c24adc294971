from fractions import Fraction

import manin
import mpmath
import numpy
import pytest
import sympy

LEGENDRE = manin.picard_fuchs("y^2 = x(x - 1)(x - t)")


def test_a_value_has_all_its_digits_in_mpmath():
    value = LEGENDRE.transition([0, Fraction(1, 3) + sympy.I], initial=[0, 1], digits=100).values[0]
    with mpmath.workdps(120):
        assert abs(value.to_mpmath() - mpmath.hyp2f1(0.5, 0.5, 1, mpmath.mpc(1, 3) / 3)) < float(value.radius) < 1e-100


def test_loops_multiply_to_1_in_numpy():
    loops = manin.monodromy(LEGENDRE, base=0.5 + 0.25j).loops
    assert numpy.allclose(numpy.linalg.multi_dot([loop.matrix.to_numpy() for loop in loops[::-1]]), numpy.eye(2))
    assert numpy.allclose(LEGENDRE.transition(loops[0].path).matrix.to_numpy(), loops[0].matrix.to_numpy())


def test_a_connection_is_continued_too():
    matrix = manin.transition(manin.connection("x^2"), "1, 4", digits=50).matrix.to_mpmath()
    assert matrix[0, 0] == 0.5


def test_periods_come_with_their_integers_and_their_picture():
    answer = manin.periods("y^2 - x^3 + x", at=0, digits=20, riemann=True, monodromy=True, forms=["y*dx"], plot=True)
    tau = complex(answer.riemann_matrix[0, 0])
    assert abs(tau.imag * round(1 / tau.imag) - 1) < 1e-15
    assert [loop.kodaira for loop in answer.loops] == ["I1", "I1", "II*"]
    assert abs(answer.intersection[0][1]) == 1 and len(answer.form_periods.rows) == 1
    assert answer._repr_svg_().startswith("<svg") and answer.hodge_cycles is None
    assert manin.periods("y^2 - x^3", at=1 + 2j).json["at"] == {"t": "1 + 2*i"}


def test_a_connection_gives_the_coordinates_of_a_form():
    with_form = manin.connection("y^2 - x^3 + x", coordinates_of="x*dx/y")
    assert with_form.json["coordinates"] == {"denominator": "1", "coefficients": ["-2", "0"]}


def test_an_abelian_integral_has_values_zeros_and_a_picture():
    duffing = manin.Fibration("y^2/2 - x^2/2 + x^4/4")
    outer = duffing.abelian().annuli[-1]
    assert [end.limit for end in outer.ends] == ["saddle", "infinity"] and outer.ends[0].polynomial == "t"
    cycles = duffing.abelian(vector_field=(0, "(77/100 - x^2)*y"), through=outer.through, zeros=(0.01, 1), plot=True)
    assert cycles.stability == ["unstable", "stable"] and cycles._repr_svg_().startswith("<svg")
    levels = [zero.re for zero in cycles.zeros]
    parts = duffing.abelian("(a - x^2)*y*dx", through="0,1", at=levels).integrals
    assert [part.coefficient for part in parts] == ["1", "a"]
    assert [complex(p) / complex(q) for p, q in zip(*(part.values for part in parts), strict=True)] == pytest.approx(
        [-0.77] * 2
    )
