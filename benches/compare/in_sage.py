"""Comparisons with packages of Sage. Only their call is timed, against Manin's whole process."""

import json
from dataclasses import replace
from subprocess import CalledProcessError
from typing import Any

from peers import Job, agree, are_proportional
from running import Setup, beside_msolve, figure, mean, once, table
from sections import suite

PRELUDE = """
import json, sys, time
import sage.all__sagemath_singular, sage.all__sagemath_symbolics
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR
job = json.load(sys.stdin)
"""
PERIODS = """
from sage_periods import compute_period_annihilator
start = time.perf_counter()
operator = compute_period_annihilator(SR(job), SR.var("t"), "Dt")
print(json.dumps([time.perf_counter() - start, [str(c) for c in operator.numerator()]]))
"""
TRANSITION = """
from ore_algebra import OreAlgebra
from sage.rings.number_field.number_field import QuadraticField
ring, field, seconds = QQ["t"], QuadraticField(-1, "i"), []
path = [field(point) if "i" in point else QQ(point) for point in job["path"]]
for digits in [10, job["digits"]]:
    operator = OreAlgebra(ring, "Dt")([ring(c) for c in job["coefficients"]])
    start = time.perf_counter()
    matrix = operator.numerical_transition_matrix(path if digits > 10 else [path[-1]] * 2, QQ(10) ** -digits)
    seconds.append(time.perf_counter() - start)
print(json.dumps([seconds[-1], [str(complex(entry)) for entry in matrix.list()]]))
"""
MONODROMY = """
from ore_algebra import OreAlgebra
from ore_algebra.analytic.monodromy import monodromy_matrices
ring = QQ["t"]
operator = OreAlgebra(ring, "Dt")([ring(c) for c in job["coefficients"]])
start = time.perf_counter()
matrices = monodromy_matrices(operator, QQ(job["base"]), QQ(10) ** -100)
print(json.dumps([time.perf_counter() - start, [str(complex(matrix.trace())) for matrix in matrices]]))
"""
INTEGRALS = """apery-beukers az-delta az-eta az-zeta apery-f6-rowland-zeilberger cooper-s18 bk-v10.1649 bk-v11.112
lgf-sc-4 lgf-bcc-4 feynman-icecream-2loop sunset-3loop-m2-4-4-25-121 sunset-3loop-m2-4-4-4-25 bk-v25.59"""


def in_sage(setup: Setup, program: str, job: Any, cutoff: float | None = None) -> tuple[float, list[str]] | None:
    """The seconds and the answer of a program's call, unless its process is cut off."""
    run = once(
        [setup.sage or setup.need("sage"), "-c", PRELUDE + program], json.dumps(job), (cutoff or setup.cutoff) + 3
    )
    return None if run is None else tuple(json.loads(run.output.splitlines()[-1]))


def bounded(number: float, is_bound: bool) -> str:
    return f"{'> ' if is_bound else ''}{figure(number)}"


def integrand(job: Job) -> str:
    variables = job.options[job.options.index("--vars") + 1].replace(",", "*")
    return f"1/((1 - t*({job.polynomial}))*{variables})" if job.command == "laurent" else job.polynomial


def integrals(setup: Setup) -> str:
    cases = suite(setup.need("cases") / "integrals.jsonl")
    rows: list[list[Any]] = []
    ratios = []
    for name in INTEGRALS.split():
        ours = cases[name].run(setup, budget=0.5)
        own = json.loads(ours.output)["coefficients"]
        seconds, theirs = in_sage(setup, PERIODS, integrand(cases[name])) or (setup.cutoff, [])
        # The operator of all periods may have a higher order than that of a series.
        if len(theirs) == len(own):
            agree(are_proportional(own, theirs), "sage_periods", name)
        if seconds >= 1:
            ratios.append(seconds / ours.seconds)
            rows.append([name, ours.seconds, bounded(seconds, not theirs), bounded(ratios[-1], not theirs)])
    rows.append(["**geometric mean**", "", "", f"**> {figure(mean(ratios))}**"])
    return table(["case", "Manin, s", "sage_periods, s", "ratio"], rows) + beside_msolve(setup, "katsura-11-p")


def integrals_frontier(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for name, job in suite(setup.need("cases") / "integrals-frontier.jsonl").items():
        run = job.run(setup, budget=0.1)
        answer = json.loads(run.output)
        sizes = [run.peak_bytes / 2**20, f"{len(run.output) / 1e6:.2f}"]
        rows.append([name, answer["order"], answer["depth"], run.seconds, *sizes])
    return table(["case", "order", "depth", "seconds", "peak MiB", "output MB"], rows)


def operators(setup: Setup) -> list[dict[str, Any]]:
    return [json.loads(line) for line in setup.need("operators").read_text().splitlines()]


def question(case: dict[str, Any], command: str, digits: int) -> Job:
    place = ["--path", ",".join(case["path"])] if command == "transition" else ["--base", case["base"]]
    return Job(command, json.dumps({"coefficients": case["coefficients"]}), [*place, f"--digits={digits}"])


def transitions(setup: Setup) -> str:
    rows: list[list[Any]] = []
    ratios: dict[int, list[float]] = {100: [], 1000: []}
    for case in operators(setup):
        rows.append([case["name"]])
        for digits, found in ratios.items():
            ours = question(case, "transition", digits).run(setup, budget=0.5)
            own = [complex(*map(float, ball[:2])) for row in json.loads(ours.output)["matrix"] for ball in row]
            cutoff = setup.cutoff_beside(ours.seconds, 6)
            seconds, theirs = in_sage(setup, TRANSITION, case | {"digits": digits}, cutoff) or (cutoff, [])
            errors = (abs(complex(text) - entry) for text, entry in zip(theirs, own, strict=False))
            agree(max(errors, default=0) <= 1e-12 * max(map(abs, own)), "ore_algebra", case["name"])
            found.append(seconds / ours.seconds)
            rows[-1] += [ours.seconds, bounded(found[-1], not theirs)]
    rows.append(
        ["**geometric mean**", *(cell for found in ratios.values() for cell in ("", f"**{figure(mean(found))}**"))]
    )
    return table(["operator", "100 digits, s", "ratio", "1,000 digits, s", "ratio"], rows)


def monodromies(setup: Setup) -> str:
    rows: list[list[Any]] = []
    # The later operators take Manin over 15 s, so a peer cut off at 6 times that would hold the run for minutes.
    for case in operators(setup)[:6]:
        job = question(case, "monodromy", 100)
        ours = job.run(setup, budget=0.5)
        released = job.run(replace(setup, manin=setup.need("release")), budget=0.1).seconds
        cutoff = setup.cutoff_beside(ours.seconds, 6)
        try:
            seconds, theirs = in_sage(setup, MONODROMY, case, cutoff) or (cutoff, [])
        except CalledProcessError:
            rows.append([case["name"], ours.seconds, released / ours.seconds, "it fails"])
            continue
        # The loops differ by conjugation, which keeps their traces.
        matrices = [loop["matrix"] for loop in json.loads(ours.output)["monodromy"]]
        own = [sum(complex(*map(float, row[i][:2])) for i, row in enumerate(matrix)) for matrix in matrices]
        is_found = (any(abs(complex(text) - trace) <= 1e-6 * (1 + abs(trace)) for trace in own) for text in theirs)
        agree(all(is_found), "ore_algebra", case["name"])
        rows.append([case["name"], ours.seconds, released / ours.seconds, bounded(seconds / ours.seconds, not theirs)])
    return table(["operator", "100 digits, s", "ratio to the last release", "ratio to ore_algebra"], rows)


def many_digits(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for case in operators(setup)[:3]:
        few, many = (question(case, "transition", digits).run(setup, budget=0.5).seconds for digits in (3000, 30000))
        rows.append([case["name"], few, many, many / few])
    return table(["operator", "3,000 digits, s", "30,000 digits, s", "ratio"], rows)
