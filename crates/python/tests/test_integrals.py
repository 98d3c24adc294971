import manin
import pytest
import sympy

x, y, t, a = sympy.symbols("x y t a")


def test_one_series_from_a_diagonal_and_a_laurent_polynomial():
    diagonal = manin.diagonal(1 / (1 - x - y - x * y), terms=4)
    assert diagonal.terms == ["1", "3", "13", "63"]
    assert diagonal == manin.laurent(x + 3 + 2 / x) and diagonal.to_sympy(1 / sympy.sqrt(1 - 6 * t + t**2)).equals(0)


def test_the_system_has_the_period_as_a_solution():
    system = manin.integral(1 / (x**2 - a * t), parameters=[a], connection=True).system
    assert (system.basis, system.matrix.to_sympy()) == (["1/F"], sympy.Matrix([[-1 / (2 * t)]]))


def test_picard_fuchs_takes_what_a_fibration_cannot():
    assert manin.picard_fuchs(x + y + 1 / (x * y)).engine == "integrals"
    assert manin.Fibration("y^2 - x^3 + x").picard_fuchs("dx/y^3").engine == "integrals"
    with pytest.raises(manin.LimitError, match="max-points"):
        manin.laurent("x + 2y + 3/x + 5/y", max_points=10)
    with pytest.raises(TypeError):
        manin.integral("1/(x^2 - t)", form="1")
