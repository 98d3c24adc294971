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


def test_a_system_of_operators_kills_the_area_of_an_ellipse():
    import sympy

    a, b = sympy.symbols("a b")
    system = manin.picard_fuchs_system("a*x^2 + b*y^2 - 1", parameters="a, b", certify=True)
    assert system.certified and system.rank == 1
    assert [sympy.simplify(image) for image in system.to_sympy(1 / sympy.sqrt(a * b))] == [0, 0]


def test_bases_take_parameters_eliminate_and_saturate():
    generic = manin.groebner(["x + a*y", "x + y - 1"], "x, y", parameters="a", order="lex")
    assert (generic.basis[0], generic.exceptional) == ("y*a - y + 1", "a - 1")
    assert manin.groebner(["x - t^2", "y - t^3"], "t, x, y", eliminate=1, eliminated=True).basis == ["x^3 - y^2"]
    assert manin.groebner(["x^2*y", "x*z"], "x, y, z", saturate="x").basis == ["z", "y"]


def test_powers_over_a_domain():
    operator = manin.integral("1/(1 - t*x*y)", over="cube")
    assert (operator.order, operator.homogeneous) == (3, ["1", "t"])
    system = manin.integral("1/sqrt(x*(x - s)*(x - t))", wrt="s,t", connection=True).system
    assert list(system.directions) == ["s", "t"]


def test_a_graph():
    bubble = ([(1, 2, 1), (1, 2, 1)], {1: "p", 2: "-p"}, {"p^2": "s"})
    assert manin.feynman(*bubble)["s"].denominator == "s^2 - 4*s"
    answer = manin.feynman(*bubble, reduce=[(2, 0)], operator=True, plot=True)
    assert answer.reductions[2, 0].coefficients == ["eps - 1", "0"]
    assert answer.operator.order == 2
    assert answer.plot.startswith("<svg")


def test_values_take_and_give_expressions():
    x, y, eps = sympy.symbols("x y eps")
    found = manin.integrate(1 / (1 + x + y) ** 3, [(x, 0, sympy.oo), (y, 0, x)], identify=[sympy.pi])
    assert found.guess == "1/4"
    series = manin.integrate(x ** (eps - 1) * (1 + x), {x: (0, 1)}, expand=eps, order=1).to_sympy()
    assert abs((series - (1 / eps + 1 - eps)).subs(eps, 3)) < 1e-25
    graph = manin.feynman("1-2:1, 1-2:1", "1:p, 2:-p", "p^2=s", value=True, points={"s": [0, 8]})
    assert [(own.at["s"], round(complex(own[0]).imag, 3)) for own in graph.values] == [(0, 0), (8, 2.221)]


def test_series_from_terms_and_expressions():
    n, u = sympy.Symbol("n"), sympy.Function("u")
    catalan = manin.series([sympy.catalan(k) for k in range(20)], asymptotics=True, order=2)
    assert catalan.spare_terms > 5 and catalan == manin.series(sympy.Eq(y, 1 + t * y**2))
    assert catalan == manin.series((n + 2) * u(n + 1) - (4 * n + 2) * u(n), [1])
    assert abs(catalan.asymptotic_formula(n).subs(n, 1000) / sympy.catalan(1000) - 1) < 1e-8
    assert complex(catalan.transition([0, -2]).values[0]) == 0.5
    assert manin.diagonal(1 / (1 - x - y), direction=[2, 1], term=3).term == 84
    assert manin.operator("D^2 + 1").symmetric_power(2) == manin.operator("D^3 + 4D")


def test_an_answer_is_the_subject_of_the_next_question():
    equation = manin.integral(sympy.Integral(1 / (1 - t * x * y), (y, 0, 1), (x, 0, 1)))
    assert equation == manin.integral("1/(1 - t*x*y)", over="cube")
    assert manin.integrate(equation, at={t: 1}, identify=True).guess == "1/6*pi^2"
    assert manin.integrate(sympy.Integral(y, (y, 0, x), (x, 0, 2)), identify=True).guess == "4/3"
    assert manin.hodge(manin.info("x^3 + y^3")).json == manin.hodge("x^3 + y^3").json
    bubble = manin.feynman(manin.feynman("1-2:1, 1-2:1", "1:p, 2:-p", "p^2=s"), value=True, at={"s": 0})
    assert complex(bubble.expansion[-1]) == 1 and r"\varepsilon^{-1}" in bubble.expansion._repr_latex_()
