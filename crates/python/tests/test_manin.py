import doctest
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import manin
import pytest
import sympy

x, y, t, a, b = sympy.symbols("x y t a b")
# Its operator takes hours.
ENDLESS = "x^13 + y^13 + (x + 2*y + 1)^12 + (3*x - y + 2)^11 + x^5*y^4"


def test_the_examples_in_docstrings_and_the_manual():
    modules = [module for name, module in sys.modules.items() if name.partition(".")[0] == "manin"]
    outcomes = [outcome for outcome in map(doctest.testmod, modules) if outcome.attempted]
    assert len(outcomes) >= 8
    for page in ["python.md", "tutorial.md"]:
        outcomes.append(doctest.testfile(str(Path(__file__).parents[3] / "docs" / page), module_relative=False))
    assert all(outcome.attempted and not outcome.failed for outcome in outcomes)


def test_strings_and_sympy_objects_give_one_answer():
    f = y**2 - x * (x - 1) * (x - t)
    inputs = ["y^2 = x(x - 1)(x - t)", f, sympy.Eq(y**2, y**2 - f), sympy.Poly(f, x, y), sympy.Poly(f, x, y, t)]
    assert {tuple(manin.picard_fuchs(each).coefficients) for each in inputs} == {("1", "8*t - 4", "4*t^2 - 4*t")}
    position, speed = sympy.symbols("pos vel")
    assert manin.info(speed**2 / 2 + position**4).variables == ["pos", "vel"]
    assert manin.Fibration(sympy.Poly(y**2 - x**3 - a * x - b, x, y)).parameters == ["a", "b"]


@pytest.mark.parametrize("theta", [False, True])
def test_the_operator_kills_the_series_of_a_period(theta):
    series = sum(sympy.binomial(2 * k, k) ** 2 * (t / 16) ** k for k in range(8))
    remainder = manin.picard_fuchs("y^2 = x(x - 1)(x - t)", theta=theta).to_sympy(series)
    assert min(sympy.Poly(remainder, t).monoms())[0] >= 7


def test_the_connection_is_flat_in_sympy():
    family = manin.Fibration(y**2 - 4 * x**3 + a * x + b, parameters=[a, b])
    first, second = family.connection().to_sympy().values()
    assert sympy.simplify(second.diff(a) - first.diff(b) - (first * second - second * first)).is_zero_matrix
    point = {a: Fraction(1, 3), b: sympy.Integer(2)}
    assert family.connection(at=point)[a].to_sympy() == first.subs(point)
    assert family.nabla(x, wrt=b).to_sympy() == second[0, :]


def test_one_object_answers_many_questions():
    f = manin.Fibration("x^4 + y^4 - x", threads=1, seed=1)
    assert f.lattice().to_sympy()[0].charpoly(t).as_expr() == f.discriminant().characteristic.to_sympy()
    assert f.info().hodge_numbers == {(1, 1): 3, (1, 0): 3, (2, 1): 3} and f.info().a_beta[-1] == Fraction(1, 2)
    assert f.reduce(x**3).coefficients[-1] == "1/4" and "xi" in f.reduce("x^5", witness=True).json
    hodge = f.hodge(basis="global", form="x*y", certify=True)
    assert (hodge.obstruction, hodge.level.kind, hodge.certified) == ("1", "third", True)
    assert [len(piece.forms) for piece in hodge.pieces] == [3, 3, 3]
    assert [s.factor for s in f.picard_fuchs(singularities=True).singularities] == ["t", "256*t^3 + 27"]


def test_groebner_bases_agree_with_sympy():
    system = [x**3 - 2 * x * y, x**2 * y - 2 * y**2 + x]
    expected = sympy.groebner(system, x, y, order="grlex", domain="QQ").exprs
    assert manin.groebner(system, [x, y], order="grlex").to_sympy() == expected[::-1]
    assert manin.groebner([sympy.Poly(2 * x - 1, x, modulus=7)], "x", reduce=["x^2"]).normal_forms == ["2"]


def test_results_are_exact_at_any_size():
    minimal = manin.discriminant("x^2 - 10^5000*x").minimal
    assert minimal.terms() == {(1,): 1, (0,): Fraction(10**10000, 4)}
    assert pickle.loads(pickle.dumps(minimal)).terms() == minimal.terms()


def test_results_render_in_a_notebook():
    operator = manin.picard_fuchs("x*y*(x + y - 1)")
    assert "(27 t^{2} + t) D^{2} + (54 t + 1) D + 6" in operator._repr_latex_()
    assert operator.coefficients[2]._repr_latex_() == "$27 t^{2} + t$"
    assert "(27*t^2 + t)*D^2" in repr(operator) and "OreAlgebra" in operator.format("sage")


def test_errors_can_be_told_apart():
    for polynomial in ["x^2*y - x", "x^3 + * y", "-", "@file", sympy.sin(x) + y**2, sympy.pi * x**2]:
        with pytest.raises(manin.InputError):
            manin.info(polynomial)
    with pytest.raises(manin.LimitError, match="max-milnor"):
        manin.connection("x^9 + y^9", max_milnor=10)
    with pytest.raises(TypeError):
        manin.connection("x^3", form="1")
    assert manin.info("x^1000 + y^1000 + z^1000", summary=True).milnor_number == 999**3
    with pytest.warns(UserWarning, match="exponents"):
        manin.info("x2y + y3")


@pytest.fixture
def ctrl_c():
    """A process that a shell starts in the background ignores SIGINT, and Python then installs no handler."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_a_long_call_releases_the_gil_and_obeys_ctrl_c(ctrl_c):
    f = manin.Fibration(ENDLESS)
    # The timer's thread needs the GIL to send the signal.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        f.picard_fuchs()
    assert f.reduce("1").coefficients[-1] == "1"


def test_the_command_is_in_the_wheel(tmp_path):
    command = str(Path(sys.executable).with_name("manin"))
    (tmp_path / "manin.py").write_text("raise SystemExit('this is not the package')")
    done = subprocess.run([command, "batch", "-"], input="x^3 - x\n", capture_output=True, text=True, cwd=tmp_path)
    assert json.loads(done.stdout)["result"]["order"] == 2
    assert subprocess.run([command, "info", "x^2*y"], capture_output=True).returncode == 2
