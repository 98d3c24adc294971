"""These run where Sage, or the passagemath wheels, are installed."""

import manin
import pytest

sage = pytest.importorskip("sage.all__sagemath_singular")


def test_sage_polynomials_go_in_and_come_out():
    base = sage.PolynomialRing(sage.QQ, "a, b")
    (a, b), (x, y, _unused) = base.gens(), sage.PolynomialRing(base.fraction_field(), "x, y, z").gens()
    first, second = manin.connection(y**2 - 4 * x**3 + a * x + b / a).to_sage().values()
    assert second.derivative(a) - first.derivative(b) == first * second - second * first

    x, y, t = sage.PolynomialRing(sage.QQ, "x, y, t").gens()
    operator = manin.picard_fuchs(y**2 - x * (x - 1) * (x - t)).to_sage()
    assert str(operator) == "(4*t^2 - 4*t)*Dt^2 + (8*t - 4)*Dt + 1"
    f = manin.Fibration(x**4 + y**4 - x)
    assert f.lattice().to_sage()[0].charpoly("t") == f.discriminant().characteristic.to_sage()
    assert f.nabla(y).to_sage() == f.connection()["t"].to_sage()[6]


def test_groebner_bases_agree_with_sage():
    for field in [sage.QQ, sage.GF(32003)]:
        ring = sage.PolynomialRing(field, "x, y, z")
        x, y, z = ring.gens()
        system = [x**2 * y - z + 2, y**2 * z - 3 * x, x * y * z - 1]
        assert manin.groebner(system, ring.gens()).to_sage() == sorted(ring.ideal(system).groebner_basis())


def test_other_coefficients_are_refused():
    base = sage.PolynomialRing(sage.QQ, "i")
    for ring in [base.quotient(base.gen() ** 2 + 1), sage.GF(7)]:
        with pytest.raises(manin.InputError):
            manin.info(sage.PolynomialRing(ring, "x").gen() ** 3 + ring.gen())


def test_the_sage_format_is_a_program():
    from sage.repl.preparse import preparse_file

    scope = dict(vars(sage))
    connection = manin.connection("y^2 - 4x^3 + lambda*x + b/2", parameters="lambda, b")
    exec(preparse_file(connection.format("sage")), scope)
    assert (scope["M_b"] / scope["S_b"]).trace() == 0 and scope["basis"][0] == scope["x"]


def test_balls_come_out_as_balls():
    from sage.repl.preparse import preparse_file

    answer = manin.transition("D - 1", [0, 1], digits=60)
    scope = dict(vars(sage))
    exec(preparse_file(answer.format("sage")), scope)
    for ball in [answer.matrix.to_sage()[0, 0], scope["transition"][0, 0]]:
        assert ball.overlaps(ball.parent()(1).exp()) and ball.rad() < 1e-59


def test_sage_curves_series_graphs_and_integrands_go_in():
    pytest.importorskip("sage.all__sagemath_schemes")
    pytest.importorskip("sage.all__sagemath_symbolics")
    from sage.functions.other import sqrt
    from sage.graphs.graph import Graph
    from sage.rings.number_field.number_field import NumberField, QuadraticField
    from sage.schemes.curves.constructor import Curve
    from sage.schemes.elliptic_curves.constructor import EllipticCurve
    from sage.symbolic.ring import SR

    field = QuadraticField(-2, "a")
    x, y = sage.PolynomialRing(field, "x, y").gens()
    for curve in [EllipticCurve([0, 1, 1, -2, 0]), EllipticCurve([field.gen(), 1])]:
        assert complex(manin.jacobian(curve).j_invariant) == pytest.approx(complex(curve.j_invariant()))
    assert manin.jacobian(Curve(y**2 - x**5 - field.gen())).genus == 2
    with pytest.raises(manin.InputError, match="embedding"):
        manin.jacobian(sage.PolynomialRing(NumberField(field.polynomial(), "b"), "x, y")("y^2 - x^3 - b"))

    t = sage.PowerSeriesRing(sage.QQ, "t", default_prec=20).gen()
    central = manin.series(1 / (1 - 4 * t).sqrt(), term=30)
    assert central.term == sage.binomial(60, 30) and manin.series(central.to_sage(), [1]) == central
    triangle = Graph([(1, 2, 1), (2, 3), (3, 1, SR("m") ** 2)])
    assert manin.feynman(triangle).F == manin.feynman("1-2:1, 1-3:m^2, 2-3").F
    u = SR("u")
    value = manin.integrate(1 / sqrt(u) / (1 + u), [(u, 0, sage.Infinity)]).to_sage()
    assert value.overlaps(value.parent().pi())
