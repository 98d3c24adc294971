"""The Jacobians of plane curves, beside Sage, hcperiods and beside the period lattice."""

import json
import math
import random
import re
from dataclasses import replace
from typing import Any

from in_sage import bounded, in_sage
from lattices import Periods, are_close, covolume, over_cycles
from peers import agree
from running import Command, Setup, finished, mean, table

RIEMANN = """
from sage.schemes.riemann_surfaces.riemann_surface import RiemannSurface
ring = QQ["x,y"]
polynomial, differentials = ring(job["curve"]), [ring(own) for own in job["differentials"]]
start = time.perf_counter()
matrix = RiemannSurface(polynomial, prec=100, differentials=differentials).period_matrix()
seconds = time.perf_counter() - start
real = matrix.apply_map(lambda z: z.real()).stack(matrix.apply_map(lambda z: z.imag()))
print(json.dumps([seconds, [str(abs(real.det()))]]))
"""
SINGULAR = ["y^3+2*x^3*y-x^7", "x^2+y^2-1-5*x^2*y^2", "x^2*y^3-x^4+1", "x^4+y^4+x*y+x^3", "(y-x^2)*(y+2*x^2)+y^5+x^5"]
CYCLIC = [
    ("y^2-x^5+2*x^3-x-3", 1000),
    ("y^2-x^6-3*x^4+x-2", 1000),
    ("y^3-x^7-x-1", 150),
    ("y^2-x^15-2*x^4+x-1", 150),
    ("y^3-x^8+x^3-2", 150),
]
SUPERELLIPTIC = [
    (2, 5, 150),
    (2, 6, 1000),
    (2, 15, 150),
    (3, 8, 150),
    (2, 30, 150),
    (5, 11, 150),
    (2, 80, 150),
    (7, 14, 150),
]
CUTOFF = 60


def timed(setup: Setup, *question: str) -> tuple[float, dict[str, Any]]:
    run = finished([setup.manin, "periods", *question, "--threads=2", "--format=json"], budget=1)
    return run.seconds, json.loads(run.output)


def singular(setup: Setup) -> str:
    rows: list[list[Any]] = []
    ratios = []
    for curve in SINGULAR:
        own, answer = timed(setup, curve, "--jacobian")
        peer = in_sage(setup, RIEMANN, {"curve": curve, "differentials": answer["differentials"]}, CUTOFF)
        agree(peer is None or are_close(peer[1][0], covolume(answer["periods"])), "Sage", curve)
        seconds = CUTOFF if peer is None else peer[0]
        ratios.append(seconds / own)
        rows.append(
            [f"`{curve}`", str(answer["genus"]), own, *(bounded(x, peer is None) for x in (seconds, ratios[-1]))]
        )
    return (
        table(["curve", "genus", "Manin, s", "Sage, s", "ratio"], rows)
        + f"\n\nThe geometric mean is {mean(ratios):.0f}."
    )


def cyclic(setup: Setup) -> str:
    rows: list[list[Any]] = []
    ratios = []
    for curve, digits in CYCLIC:
        own, answer = timed(setup, curve, "--jacobian", f"--digits={digits}")
        other, lattice = timed(replace(setup, manin=setup.need("release")), curve, "--riemann", f"--digits={digits}")
        holomorphic = [lattice["periods"][lattice["basis"].index(own)] for own in answer["differentials"]]
        volume = covolume(over_cycles(holomorphic, lattice["symplectic_basis"]))
        agree(are_close(volume, covolume(answer["periods"])), "the last release", curve)
        ratios.append(other / own)
        rows.append([f"`{curve}`", str(answer["genus"]), str(digits), own, other, ratios[-1]])
    header = ["curve", "genus", "digits", "`--jacobian`, s", "last release, s", "ratio"]
    return table(header, rows) + f"\n\nThe geometric mean is {mean(ratios):.0f}."


def big_period_matrix(printed: str) -> Periods:
    """The two halves that hcperiods prints one below the other, side by side."""
    rows = [re.findall(r"\((\S+) ([+-] \S+)j\)", line) for line in printed.splitlines() if line.startswith("[")]
    halves = zip(rows[: len(rows) // 2], rows[len(rows) // 2 :], strict=True)
    return [[[re_part, im_part.replace(" ", "")] for re_part, im_part in a + b] for a, b in halves]


def beside_hcperiods(setup: Setup) -> str:
    """Both give the Riemann matrix of y^m = p(x), whose coefficients are drawn from -9 to 9."""
    rows: list[list[Any]] = []
    ratios = []
    for sheets, degree, digits in SUPERELLIPTIC:
        draw = random.Random(degree)
        coefficients = [1] + [draw.randint(-9, 9) for _ in range(degree - 1)] + [draw.randint(1, 9)]
        curve = f"y^{sheets}=" + "+".join(f"({own})*x^{degree - k}" for k, own in enumerate(coefficients))
        own, answer = timed(setup, curve, "--jacobian", f"--digits={digits}")
        options = ["-m", sheets, "--prec", math.ceil(digits * math.log2(10)), "--digits", digits]
        command: Command = [setup.need("hcperiods"), *map(str, [*options, "--coeffs", degree, *coefficients])]
        peer = finished(command, budget=1)
        # Its forms are x^i dx/y^l, which are m times Manin's.
        volume = covolume(big_period_matrix(finished([command[0], "--big", *command[1:]], budget=1e-9).output))
        agree(are_close(volume / sheets ** (2 * answer["genus"]), covolume(answer["periods"])), "hcperiods", curve)
        ratios.append(peer.seconds / own)
        rows.append([*map(str, [sheets, degree, answer["genus"], digits]), own, peer.seconds, ratios[-1]])
    header = ["m", "degree", "genus", "digits", "Manin, s", "hcperiods, s", "ratio"]
    return table(header, rows) + f"\n\nThe geometric mean is {mean(ratios):.1f}."
