"""Guessing and asymptotics, beside ore_algebra."""

import json
import subprocess
from typing import Any

from in_sage import bounded, in_sage
from peers import agree, are_proportional
from running import Setup, finished, mean, table

GUESS = """
from ore_algebra import OreAlgebra, guess
from sage.rings.integer_ring import ZZ
terms = [ZZ(term) for term in job]
start = time.perf_counter()
operator = guess(terms, OreAlgebra(ZZ["t"], "Dt"))
print(json.dumps([time.perf_counter() - start, [str(c) for c in operator]]))
"""
GROWTH = """
from ore_algebra import OreAlgebra
from ore_algebra.analytic.singularity_analysis import bound_coefficients
ring = QQ["t"]
operator = OreAlgebra(ring, "Dt")([ring(c) for c in job["coefficients"]])
start = time.perf_counter()
_, parts = bound_coefficients(operator, [QQ(term) for term in job["terms"]], order=3, prec=110, output="list")
seconds = time.perf_counter() - start
print(json.dumps([seconds, [str(1 / abs(complex(point))) for point, _ in parts]]))
"""
#: The operators and first terms of some series, a symmetric power of each, and the number of terms to guess from.
GUESSED = [
    ("elliptic K", "θ^2 - 4t(2θ + 1)^2", "1", 5, 120),
    ("Apéry", "θ^3 - t(2θ + 1)(17θ^2 + 17θ + 5) + t^2(θ + 1)^3", "1", 4, 260),
    ("quintic", "θ^4 - 5t(5θ + 1)(5θ + 2)(5θ + 3)(5θ + 4)", "1", 2, 300),
    ("Franel", "θ^2 - t(7θ^2 + 7θ + 2) - 8t^2(θ + 1)^2", "1", 14, 600),
    ("quintic", "θ^4 - 5t(5θ + 1)(5θ + 2)(5θ + 3)(5θ + 4)", "1", 3, 900),
]
GROWING = {
    "Apéry's numbers": ["diagonal", "1/((1 - x - y)(1 - z - w) - x*y*z*w)"],
    "Domb's numbers": ["laurent", "(1 + x + y + z)(1 + 1/x + 1/y + 1/z)"],
    "rook paths in space": ["diagonal", "1/(1 - x/(1 - x) - y/(1 - y) - z/(1 - z))"],
    "closed walks in four dimensions": ["laurent", "x + 1/x + y + 1/y + z + 1/z + w + 1/w"],
    "ternary trees with unary nodes": ["series", "y = 1 + t*y + t*y^3"],
    "sums of fourth powers of binomials": ["laurent", "(1 + x)(1 + y)(1 + z)(1 + 1/(x*y*z))"],
}


def answer(setup: Setup, *question: str) -> dict[str, Any]:
    found: dict[str, Any] = json.loads(finished([setup.manin, *question, "--format=json"], budget=1e-9).output)
    return found


def power(terms: list[int], exponent: int) -> list[int]:
    """The terms of a power of a series that starts with 1, by Miller's recurrence."""
    raised = [1]
    for n in range(1, len(terms)):
        raised.append(sum(((exponent + 1) * k - n) * terms[k] * raised[n - k] for k in range(1, n + 1)) // n)
    return raised


def summary(header: list[str], rows: list[list[Any]], ratios: list[float]) -> str:
    return (
        table([*header, "Manin, s", "ore_algebra, s", "ratio"], rows) + f"\n\nThe geometric mean is {mean(ratios):.0f}."
    )


def guessing(setup: Setup) -> str:
    rows, ratios = [], []
    for name, operator, initial, exponent, count in GUESSED:
        given = answer(setup, "series", operator, f"--initial={initial}", f"--terms={count}")["terms"]
        terms = [str(term) for term in power([int(term) for term in given], exponent)]
        run = finished([setup.manin, "series", "-", "--threads=2", "--format=json"], ",".join(terms), budget=1)
        own = json.loads(run.output)["coefficients"]
        row = [f"{name}, to the power {exponent}", str(len(own) - 1), str(count), run.seconds]
        try:
            peer = in_sage(setup, GUESS, terms, 120)
        except subprocess.CalledProcessError:
            rows.append([*row, "it finds none", ""])
            continue
        agree(peer is None or are_proportional(own, peer[1]), "ore_algebra", name)
        seconds = 120 if peer is None else peer[0]
        ratios.append(seconds / run.seconds)
        cells = [bounded(cell, peer is None) for cell in (seconds, ratios[-1])]
        rows.append([*row, *cells])
    return summary(["series", "order", "terms"], rows, ratios)


def asymptotics(setup: Setup) -> str:
    rows, ratios = [], []
    for name, question in GROWING.items():
        series = answer(setup, *question, "--terms=12")
        command: list[Any] = [setup.manin, "series", "-", "--asymptotics", "--order=2", "--threads=2", "--format=json"]
        run = finished(command, json.dumps(series), budget=1)
        growth = abs(complex(*map(float, json.loads(run.output)["leading"][0]["growth"][:2])))
        try:
            peer = in_sage(setup, GROWTH, series, 120)
        except subprocess.CalledProcessError:
            rows.append([name, run.seconds, "an error", ""])
            continue
        agree(peer is None or abs(float(peer[1][0]) - growth) < 1e-9 * growth, "ore_algebra", name)
        seconds = 120 if peer is None else peer[0]
        ratios.append(seconds / run.seconds)
        rows.append([name, run.seconds, *(bounded(own, peer is None) for own in (seconds, ratios[-1]))])
    return summary(["sequence"], rows, ratios)
