"""The tables, but for that of the plot."""

import json
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import peers
from peers import Job
from running import PATIENCE, Run, Setup, Skip, best, figure, finished, mean, once, table

BASELINE = "picard-fuchs-dense-2-5"
_baseline_seconds: dict[str, float] = {}


@cache
def suite(path: Path) -> dict[str, Job]:
    cases = map(json.loads, path.read_text().splitlines())
    return {case["name"]: Job(case["args"][0], case["args"][1], case["args"][2:]) for case in cases}


def generated(setup: Setup, kind: str, variables: int, degree: int, command: str, *options: str) -> Job:
    """A polynomial of `manin bench`."""
    words = ["bench", kind, f"--variables={variables}", f"--degrees={degree}", "--json", "--", "info", "--summary"]
    line = json.loads(subprocess.run([setup.manin, *words], capture_output=True, check=True).stdout)
    return Job(command, line["polynomial"], [*line["arguments"][2:], *options])


def beside_reference(setup: Setup, name: str) -> tuple[Run, float]:
    job = suite(setup.need("cases") / "large.jsonl")[name]
    ours = job.run(setup)
    theirs = peers.reference(setup, job, json.loads(ours.output), cutoff=3600)
    assert theirs
    _baseline_seconds[name] = theirs.seconds
    return ours, theirs.seconds


def large(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for name in suite(setup.need("cases") / "large.jsonl"):
        ours, theirs = beside_reference(setup, name)
        rows.append([name, json.loads(ours.output)["milnor_number"], ours.seconds, theirs, theirs / ours.seconds])
    rows.append(["**geometric mean**", "", "", "", f"**{figure(mean(row[-1] for row in rows))}**"])
    return table(["case", "μ", "Manin, s", "baseline, s", "ratio"], rows)


def frontier(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for name, job in suite(setup.need("cases") / "frontier.jsonl").items():
        run = job.run(setup)
        mu, peak = json.loads(run.output)["milnor_number"], run.peak_bytes / 2**20 or "–"
        rows.append([name, f"{mu:,}", run.seconds, peak, f"{len(run.output) / 1e6:.2f}"])
    text = table(["case", "μ", "seconds", "peak MiB", "output MB"], rows)
    if setup.has("reference"):
        seconds = _baseline_seconds.get(BASELINE) or beside_reference(setup, BASELINE)[1]
        text += f"\n\nIn the same run the baseline took {figure(seconds)} s for `{BASELINE}`."
    return text


def against(ours: Run, theirs: Run | None, cutoff: float) -> list[str | float]:
    """A peer's seconds, and their ratio to Manin's."""
    if theirs:
        return [theirs.seconds, theirs.seconds / ours.seconds]
    return [f"> {figure(cutoff)}", f"> {figure(cutoff / ours.seconds)}"]


def foliation(setup: Setup) -> str:
    setup.need("foliation"), setup.need("singular")
    both = ["connection", "picard-fuchs"]
    curves = {"x⁴ + y⁴ − x": "x^4+y^4-x", "a curve of genus 3": "y^2-x^7+6*x^6+7*x^5-6*x^4-x^3-7*x^2-5*x"}
    jobs = {f"{command}, {name}": Job(command, text, []) for name, text in curves.items() for command in both}
    for name, text, parameters in [
        ("Weierstrass's family", "y^2-4*x^3+a*x+b", "a,b"),
        ("genus 2, 4 parameters", "y^2-x^5-a*x^3-b*x^2-c*x-e", "a,b,c,e"),
        ("genus 3, 6 parameters", "y^2-x^7-a5*x^5-a4*x^4-a3*x^3-a2*x^2-a1*x-a0", "a5,a4,a3,a2,a1,a0"),
    ]:
        jobs[f"connection, {name}"] = Job("connection", text, [f"--params={parameters}"])
    for degree in range(3, 8):
        jobs[f"picard-fuchs, Dwork family of degree {degree}"] = generated(setup, "dwork", 2, degree, "picard-fuchs")
    rows: list[list[Any]] = []
    for name, job in jobs.items():
        ours = job.run(setup)
        cutoff = math.ceil(setup.cutoff_beside(ours.seconds, 150))
        rows.append(
            [name, ours.seconds, *against(ours, peers.foliation(setup, job, json.loads(ours.output), cutoff), cutoff)]
        )
    return table(["job", "Manin, s", "foliation.lib, s", "ratio"], rows)


def groebner(setup: Setup) -> str:
    titles = {"msolve": "msolve", "singular": "Singular", "groebner_crate": "`groebner` crate"}
    present = [peer for peer in titles if setup.has(peer)]
    rows: list[list[Any]] = []
    ratios = []
    for system in sorted(setup.need("systems").rglob("*.ms"), key=lambda path: path.stem):
        options = ["--eliminate=2", "--eliminated"] if system.stem.endswith("eliminate") else []
        ours = finished([setup.manin, "groebner", system, *options, "--threads=2", "--format=json"])
        answer = json.loads(ours.output)
        row: list[Any] = [system.stem, ours.seconds]
        memory: list[Any] = []
        for peer in present:
            cutoff = math.ceil(setup.cutoff_beside(ours.seconds, 6)) if peer == "msolve" else setup.cutoff
            is_run = peer == "msolve" or not options and ours.seconds < cutoff
            run = peers.groebner_basis(setup, peer, system, answer, cutoff) if is_run else None
            row.append(against(ours, run, cutoff)[1] if is_run else "")
            if peer == "msolve":
                ratios.append((run.seconds if run else cutoff) / ours.seconds)
                memory += [ours.peak_bytes / run.peak_bytes] if run else []
        rows.append([*row, *(memory or [""])])
    header = ["system", "Manin, s", *(f"{titles[peer]} / Manin" for peer in present), "memory, Manin / msolve"]
    means = [f"**{figure(mean(ratios))}**" if peer == "msolve" else "" for peer in present]
    return table(header, [*rows, ["**geometric mean**", "", *means, ""]])


def least(work: Callable[[], Any]) -> tuple[float, Any]:
    first, seconds = time.perf_counter(), []
    while True:
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
        if start + seconds[-1] - first > 0.5:
            return min(seconds), result


def flint_times(prime: int, size: int) -> tuple[list[float], list[int]]:
    try:
        from flint import nmod_mat
    except ImportError as error:
        raise Skip("no python-flint") from error
    entries, x = [], 2
    for index in range(size * size):
        entries.append(x)
        x = (x * x + index) % prime
    matrix = nmod_mat(size, size, entries, prime)
    (product, _), (elimination, rank), (krylov, polynomial) = map(
        least, [lambda: matrix * matrix, matrix.rank, matrix.charpoly]
    )
    return [product, elimination, krylov], [rank, int(polynomial(1))]


def families(setup: Setup) -> str:
    pencil = "x^4+y^4+z^4+w^4+t*(x^3*y+2*y^2*z*w-x*z^2*w+z*w^3+x*y*z*w)"
    quintics = "x^5+y^5+z^5+w^5+u^5-5*a*x*y*z*w*u-5*b*x^3*y^2"
    jobs = {
        "`pf`, a pencil of quartic surfaces": Job("pf", pencil, ["--projective"]),
        "`connection`, quintic threefolds in 2 parameters": Job(
            "connection", quintics, ["--projective", "--params=a,b"]
        ),
    }
    rows: list[list[Any]] = []
    for name, job in jobs.items():
        ours = job.run(setup, budget=6)
        theirs = best([setup.need("release"), *job.manin(setup)[1:]], job.polynomial, PATIENCE, budget=6)
        if theirs:
            old, new = json.loads(theirs.output), json.loads(ours.output)
            peers.agree(all(new[key] == old[key] for key in old), "the last release", name)
        rows.append([name, ours.seconds, *against(ours, theirs, PATIENCE)])
    return table(["job", "Manin, s", "last release, s", "ratio"], rows)


def matrices(setup: Setup) -> str:
    program, ours_prime = setup.manin.with_name("time-matrix"), 2**29 - 3
    if not program.exists():
        raise Skip(f"no {program}")
    rows: list[list[Any]] = []
    for size in [64, 128, 256, 512, 1024, 2048]:
        words = finished([program, str(ours_prime), str(size)], budget=0.1).output.split()
        (same, checks), (wide, _) = flint_times(ours_prime, size), flint_times(2**59 - 55, size)
        peers.agree(checks == list(map(int, words[3:])), "FLINT", f"a matrix of size {size}")
        # FLINT is given the better, for each bit, of the same prime and one of 59 bits.
        rows.append(
            [str(size), *(min(a / 29, b / 59) * 29 / float(x) for a, b, x in zip(same, wide, words, strict=False))]
        )
    return table(["size", "product", "rank", "characteristic polynomial"], rows)


def threads(setup: Setup) -> str:
    jobs = {
        "operator of order 30": generated(setup, "fermat", 2, 7, "picard-fuchs"),
        "discriminant, μ = 343": generated(setup, "fermat", 3, 8, "discriminant"),
        "connection, μ = 81": generated(setup, "fermat", 2, 10, "connection"),
        "Hodge structure, μ = 2197": generated(setup, "fermat", 3, 14, "hodge"),
    }
    rows: list[list[Any]] = []
    for name, job in jobs.items():
        alone, pair = job.manin(setup, "--threads=1"), job.manin(setup, "--threads=2")
        # Two processes at once show what the machine can give: its cores may be shared.
        twins = [
            "sh",
            "-c",
            'p=$(cat); echo "$p" | "$@" & echo "$p" | "$@" & wait',
            "sh",
            *alone,
            f"--output={os.devnull}",
        ]
        commands = [[*alone, f"--output={os.devnull}"], [*pair, f"--output={os.devnull}"], twins]
        rounds = [[finished(command, job.polynomial, budget=0.1).seconds for command in commands] for _ in range(5)]
        one, two, both = map(min, zip(*rounds, strict=True))
        rows.append([name, one, two, one / two, 2 * one / both])
    return table(["job", "1 thread, s", "2 threads, s", "ratio", "ratio of 2 independent processes"], rows)


def global_bases(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for name, variables, degree in [("quartic surface", 3, 4), ("plane sextic", 2, 6)]:
        run = generated(setup, "fermat", variables, degree, "hodge", "--basis=global").run(setup)
        answer = json.loads(run.output)
        rows.append([name, answer["milnor_number"], run.seconds, len(run.output) / 1e3, answer["obstruction"]])
    return table(["Fermat plus every lower term", "μ", "seconds", "output kB", "obstruction"], rows)


def batch(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for count in [1_000, 10_000, 100_000]:
        jobs = "".join(f"x^3 + y^3 + {i + 1}*x*y - x\n" for i in range(count))
        with tempfile.TemporaryDirectory() as folder:
            command: list[str | Path] = [setup.manin, "batch", "-", "--output", f"{folder}/results.jsonl"]
            run, rerun = once(command, jobs), best(command, jobs, budget=0.1)
            assert run and rerun and Path(command[-1]).read_text().count('"result"') == count
        rows.append([f"{count:,}", run.seconds, run.peak_bytes / 2**20, rerun.seconds])
    return table(["jobs", "seconds", "peak MiB of the batch process", "seconds to skip them all"], rows)
