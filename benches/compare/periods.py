"""The tables of periods."""

import itertools
import json
import random
import sys
from typing import Any

from in_sage import bounded, in_sage
from lattices import are_close, covolume, have_one_lattice
from peers import Job, agree
from running import PATIENCE, Setup, best, figure, mean, once, table
from sections import against, generated

LEFSCHETZ = """
from lefschetz_family import Hypersurface
from sage.matrix.constructor import Matrix
polynomial = QQ[job["vars"]](job["polynomial"])
start = time.perf_counter()
variety = Hypersurface(polynomial, nbits=333)
matrix = variety.period_matrix
seconds = time.perf_counter() - start
answer = matrix.ncols()
if variety.dim == 1:
    rows = [matrix[variety.cohomology_internal.index(form)] for form in variety.holomorphic_forms]
    real = [[part(z).mid() for z in row] for part in (lambda z: z.real(), lambda z: z.imag()) for row in rows]
    answer = abs(Matrix(real).det())
print(json.dumps([seconds, [str(answer)]]))
"""
RIEMANN = """
from sage.schemes.riemann_surfaces.riemann_surface import RiemannSurface
polynomial = QQ[job["vars"]](job["polynomial"])
start = time.perf_counter()
surface = RiemannSurface(polynomial, prec=333)
matrix = surface.period_matrix()
matrix[:, : surface.genus].solve_right(matrix[:, surface.genus :])
seconds = time.perf_counter() - start
real = matrix.apply_map(lambda z: z.real()).stack(matrix.apply_map(lambda z: z.imag()))
print(json.dumps([seconds, [str(abs(real.det()))]]))
"""
QUARTIC = "x^4+y^4+z^4+2*x^3*y-3*x^2*y*z+x*y^2*z-2*y*z^3+3*x*z^3+y^3*z-x^2*z^2"
QUINTIC = "x^5+y^5+z^5+2*x^4*y-3*x^2*y*z^2+x*y^3*z-2*y*z^4+3*x*z^4+y^3*z^2-x^3*z^2"
CUBIC = "x^3+y^3+z^3+w^3+2*x^2*y-3*x*y*z+y*z*w-2*z*w^2+3*x*w^2+y^2*z-x*z^2"
FRONTIER = {
    "quartic surface": ("x^4+y^4+z^4+w^4+x^3*y+2*y^2*z*w-x*z^2*w+z*w^3+x*y*z*w", 300),
    "cubic fourfold": ("x^3+y^3+z^3+w^3+u^3+v^3+x*y*z+2*z*w*u-u*v*x+y^2*w+x*v^2", 300),
    "quintic surface": ("x^5+y^5+z^5+w^5+x^4*y+2*y^2*z^2*w-x*z^3*w+z*w^4+x*y*z*w^2", 30),
    "quartic threefold": ("x^4+y^4+z^4+w^4+u^4+x^3*y+2*y^2*z*w-x*z*w*u+z*u^3+y*w^2*u", 30),
    "sextic surface": ("x^6+y^6+z^6+w^6+x^5*y+2*y^2*z^3*w-x*z^4*w+z*w^5+x*y*z^2*w^2", 30),
}
DENSE = {"dense quintic surface": (4, 5), "dense sextic surface": (4, 6), "dense quintic threefold": (5, 5)}


def beside_baseline(setup: Setup) -> str:
    rows: list[list[Any]] = []
    ratios = []
    for variables, degree in [(2, 4), (2, 5), (3, 3), (3, 4)]:
        job = generated(setup, "dense", variables, degree, "periods", "--digits=100")
        # The baseline needs a point that is in line with no two critical values.
        ours = job.run(setup, "--at=1+i/2", budget=1.5)
        baseline = setup.need("reference").with_name("periods.py")
        theirs = once([sys.executable, baseline, *job.options, "--at=1,1/2", "--", job.polynomial])
        assert theirs
        matrices = (json.loads(run.output)["periods"] for run in (ours, theirs))
        agree(have_one_lattice(*matrices), "the baseline of periods", job.polynomial)
        ratios.append(theirs.seconds / ours.seconds)
        rows.append([f"degree {degree} in {variables} variables", ours.seconds, *against(ours, theirs, 0)])
    rows.append(["**geometric mean**", "", "", f"**{figure(mean(ratios))}**"])
    return table(["polynomial", "Manin, s", "baseline, s", "ratio"], rows)


def beside_sage(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for name, polynomial, peer in [
        ("plane quartic", QUARTIC, "lefschetz-family"),
        ("cubic surface", CUBIC, "lefschetz-family"),
        ("plane quartic", QUARTIC, "RiemannSurface"),
        ("plane quintic", QUINTIC, "RiemannSurface"),
    ]:
        is_riemann = peer == "RiemannSurface"
        job = {"polynomial": polynomial, "vars": "x,y,z,w" if "w" in polynomial else "x,y,z"}
        if is_riemann:
            job = {"polynomial": polynomial.replace("z", "1"), "vars": "x,y"}
        seconds, theirs = in_sage(setup, RIEMANN if is_riemann else LEFSCHETZ, job, PATIENCE) or (PATIENCE, [])
        for flags in [["--riemann"], ["--jacobian"]] if is_riemann else [[]]:
            ours = Job("periods", polynomial, ["--projective", "--digits=100", *flags]).run(setup, budget=1)
            answer = json.loads(ours.output)
            if len(answer["vars"]) == 3:
                # The holomorphic forms of a curve come last.
                own = covolume(answer["periods"][-len(answer["periods"][0]) // 2 :])
                agree(all(are_close(volume, own) for volume in theirs), peer, name)
            else:
                # The bases of forms differ, so only the rank is compared. That package counts a hyperplane too.
                agree(all(int(count) - len(answer["intersection"]) in (0, 1) for count in theirs), peer, name)
            cells = (bounded(own, not theirs) for own in (seconds, seconds / ours.seconds))
            rows.append([", ".join([name, *(f"`{flag}`" for flag in flags)]), peer, ours.seconds, *cells])
    return table(["variety", "peer", "Manin, s", "peer, s", "ratio"], rows)


def dense(variables: int, degree: int, seed: int) -> str:
    """A form with every monomial, and coefficients from -3 to 3."""
    draw = random.Random(seed)
    monomials = itertools.combinations_with_replacement("xyzwuv"[:variables], degree)
    return "+".join(f"({draw.randint(-3, 3)})*{'*'.join(monomial)}" for monomial in monomials)


def hodge_cycles(setup: Setup) -> str:
    rows: list[list[Any]] = []
    ratios = []
    for seed in range(11, 15):
        job = Job("periods", dense(4, 4, seed), ["--projective", "--hodge-cycles", "--digits=300"])
        ours = job.run(setup, "--holomorphic", budget=3)
        theirs = once([setup.need("release"), *job.manin(setup)[1:]], job.polynomial)
        assert theirs
        ranks = {json.loads(run.output)["hodge_rank"] for run in (ours, theirs)}
        agree(len(ranks) == 1, "the last release", job.polynomial)
        ratios.append(theirs.seconds / ours.seconds)
        rows.append([str(seed), ours.seconds, theirs.seconds, ratios[-1]])
    rows.append(["**geometric mean**", "", "", f"**{figure(mean(ratios))}**"])
    return table(["seed", "Manin, s", "last release, s", "ratio"], rows)


def frontier(setup: Setup) -> str:
    rows: list[list[Any]] = []
    jobs = [(name, polynomial, digits, "all") for name, (polynomial, digits) in FRONTIER.items()]
    jobs += [(name, dense(*shape, seed=11), 30, "holomorphic") for name, shape in DENSE.items()]
    for name, polynomial, digits, wanted in jobs:
        options = ["--projective", f"--digits={digits}", *["--holomorphic"] * (wanted == "holomorphic")]
        run = best(Job("periods", polynomial, options).manin(setup), polynomial, cutoff=PATIENCE, budget=0.1)
        sizes = (
            [len(json.loads(run.output)["intersection"]), run.seconds, run.peak_bytes / 2**20]
            if run
            else ["", f"> {PATIENCE}", ""]
        )
        rows.append([name, wanted, digits, *sizes])
    return table(["variety", "rows", "digits", "cycles", "seconds", "peak MiB"], rows)
