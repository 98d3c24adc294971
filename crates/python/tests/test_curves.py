import manin
import pytest
import sympy


def test_a_curve_from_sympy_keeps_its_radicals():
    x, y = sympy.symbols("x y")
    assert complex(manin.jacobian(y**2 - x**3 - (sympy.sqrt(2) + sympy.I) * x).j_invariant) == pytest.approx(1728)


def test_a_point_of_order_three_is_a_third_of_a_period():
    found = manin.jacobian("y^2 = x^3 + 1", abel_jacobi={(0, 1): 1, "infinity": -1}, plot=True)
    thirds = [3 * complex(own).real for own in found.abel_jacobi_coordinates]
    assert max(map(abs, thirds)) == pytest.approx(1)
    assert found.differentials == ["1"] and found.plot.startswith("<svg")


def test_a_reducible_curve_is_refused():
    with pytest.raises(ValueError, match="2 components"):
        manin.jacobian("x^4 + y^2")


def test_a_jacobian_is_converted_and_shown():
    x, y = sympy.symbols("x y")
    found = manin.jacobian(y**3 + 2 * x**3 * y - x**7, digits=10)
    assert [own.to_sympy() for own in found.differentials] == [x * y, x**3]
    periods, tau = found.matrix.to_sympy(), found.riemann_matrix.to_sympy()
    assert (periods[:, :2] * tau - periods[:, 2:]).expand().norm() < 1e-8
    assert "x^{7}" in found._repr_latex_() and "x y, x^{3}" in found._repr_latex_()
    assert found.matrix._repr_latex_().count("&") == 6
    assert manin.jacobian(found, endomorphisms=True).endomorphism_rank == 4
    with pytest.raises(manin.InputError, match="jacobian"):
        manin.periods(found, riemann=True)
