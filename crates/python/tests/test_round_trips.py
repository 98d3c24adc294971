"""What other systems print of random equations and integrands is read back as the same thing.

SymPy is always tried. Sage and Mathics are tried where they are installed.
"""

import json
import random
import shutil
import subprocess

import pytest
import sympy

COUNT = 40


def answers(jobs):
    lines = "".join(json.dumps({"id": index, **job}) + "\n" for index, job in enumerate(jobs))
    run = subprocess.run([shutil.which("manin"), "batch", "-"], input=lines, capture_output=True, text=True)
    records = sorted(map(json.loads, run.stdout.splitlines()), key=lambda record: record["id"])
    assert len(records) == len(jobs), run.stderr
    for job, record in zip(jobs, records, strict=True):
        assert "result" in record, f"{job}: {record['error']}"
    return [record["result"] for record in records]


def polynomial(rng, names, terms):
    def term():
        return sympy.Rational(rng.randint(1, 9), rng.choice([1, 1, 2, -1, -3])) * sympy.prod(
            name ** rng.randint(0, 2) for name in names
        )

    return sum(term() for _ in range(terms)) or sympy.Integer(1)


def equations():
    """The name of each function, its variable and its coefficients."""
    rng = random.Random(1)
    for _ in range(COUNT):
        variable = sympy.Symbol(rng.choice(["x", "t", "z", "tau"]))
        names = [variable, sympy.Symbol(rng.choice(["a", "nu", "m"]))][: rng.randint(1, 2)]

        def coefficient(names=names, variable=variable):
            factors = [polynomial(rng, names, rng.randint(1, 2)) for _ in range(2)]
            return rng.choice([1, factors[0], factors[0] * factors[1], factors[0] / (variable + 2), 1 / variable])

        yield rng.choice("yfu"), variable, [sympy.sympify(coefficient()) for _ in range(rng.randint(2, 5))]


def integrands():
    rng = random.Random(2)
    x, y, t = sympy.symbols("x y t")
    for _ in range(COUNT // 2):
        below = (x * y + rng.randint(1, 5) * x + y - t) ** rng.randint(1, 2) * rng.choice([1, x, 3 * x * y])
        yield polynomial(rng, [x, y], rng.randint(1, 3)) / below


def check_equations(write):
    cases = [(text, coefficients) for *head, coefficients in equations() for text in write(*head, coefficients)]
    results = answers([{"command": "operator", "operator": text, "no_scheme": True} for text, _ in cases])
    for (text, coefficients), result in zip(cases, results, strict=True):
        found = [sympy.sympify(entry.replace("τ", "tau").replace("ν", "nu")) for entry in result["coefficients"]]
        assert len(found) == len(coefficients), text
        assert all(
            sympy.cancel(a * coefficients[-1] - b * found[-1]) == 0 for a, b in zip(found, coefficients, strict=True)
        ), text


def check_integrands(write):
    cases = [(text, integrand) for integrand in integrands() for text in write(integrand)]
    results = answers([{"command": "integral", "function": text} for text, _ in cases])
    for (text, integrand), result in zip(cases, results, strict=True):
        parts = result["function"]
        below = sympy.prod(
            sympy.sympify(base) ** k for base, k in zip(parts["factors"], parts["exponents"], strict=True)
        )
        assert sympy.cancel(sympy.sympify(parts["numerator"]) / below - integrand) == 0, text


def test_sympy():
    def write(name, variable, coefficients):
        function = sympy.Function(name)(variable)
        terms = [c * function.diff(variable, k) for k, c in enumerate(coefficients)]
        for equation in [sum(terms), sympy.Eq(terms[-1], -sum(terms[:-1]))]:
            yield from [str(equation), sympy.latex(equation)]

    check_equations(write)
    check_integrands(lambda integrand: [str(integrand), sympy.latex(integrand)])


def test_sage():
    sage = pytest.importorskip("sage.all__sagemath_symbolics")

    def write(name, variable, coefficients):
        variable = sage.var(str(variable))
        function = sage.function(name)(variable)
        left = sum(sage.SR(str(c)) * function.diff(variable, k) for k, c in enumerate(coefficients))
        return [write(equation) for equation in [left, left == 0] for write in [str, lambda e: str(sage.latex(e))]]

    check_equations(write)
    check_integrands(lambda integrand: [str(sage.SR(str(integrand))), str(sage.latex(sage.SR(str(integrand))))])


def test_mathics():
    pytest.importorskip("mathics.core.load_builtin").import_and_load_builtins()
    session = pytest.importorskip("mathics.session").MathicsSession()

    def forms(text):
        text = text.replace("**", "^").replace("tau", r"\[Tau]").replace("nu", r"\[Nu]")
        return [session.evaluate(f"ToString[{text}, {form}]").value for form in ["InputForm", "TeXForm"]]

    def write(name, variable, coefficients):
        terms = [f"({c})*D[{name}[{variable}], {{{variable}, {k}}}]" for k, c in enumerate(coefficients)]
        return forms(" + ".join(terms) + " == 0")

    check_equations(write)
    check_integrands(lambda integrand: forms(str(integrand)))
