"""How each peer is run, and how its answer is compared with Manin's.

Answers are compared by their values at a fixed point modulo a prime.
"""

import hashlib
import json
import re
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from running import Command, Run, Setup, best, finished

PRIME = 2**61 - 1
sys.set_int_max_str_digits(0)


@cache
def power(factor: str, modulus: int) -> int:
    name, _, exponent = factor.partition("^")
    return pow(int(hashlib.sha256(name.encode()).hexdigest(), 16), int(exponent or 1), modulus)


def value(text: str, modulus: int = PRIME) -> int:
    """The value of an expanded polynomial, or of one of Singular's fractions `(a)/(b)` and `(a)/3`."""
    text = text.replace(" ", "").strip()
    if fraction := re.fullmatch(r"\(([^()]*)\)(?:/\(?([^()]*)\)?)?|([^()]*)/\(([^()]*)\)", text):
        above, below = fraction[1] or fraction[3], fraction[2] or fraction[4] or "1"
        return value(above, modulus) * pow(value(below, modulus), -1, modulus) % modulus
    total = 0
    for sign, term in re.findall(r"([+-]?)([^+-]+)", text):
        product = -1 if sign == "-" else 1
        for factor in term.split("*"):
            if factor[0].isdigit():
                above, _, below = factor.partition("/")
                product *= int(above) * pow(int(below or 1), -1, modulus)
            else:
                product *= power(factor, modulus)
        total += product % modulus
    return total % modulus


def values(tree: Any) -> Any:
    if isinstance(tree, dict):
        return {key: values(item) for key, item in tree.items()}
    return [values(item) for item in tree] if isinstance(tree, list) else value(tree) if isinstance(tree, str) else tree


def over(numerators: list[str], denominator: str) -> list[int]:
    scale = pow(value(denominator), -1, PRIME)
    return [value(numerator) * scale % PRIME for numerator in numerators]


def agree(is_same: bool, peer: str, subject: str) -> None:
    if not is_same:
        raise RuntimeError(f"{peer} and Manin disagree on {subject[:200]}")


@dataclass
class Job:
    command: str
    polynomial: str
    options: list[str]

    def manin(self, setup: Setup, *extra: str) -> list[str | Path]:
        return [setup.manin, self.command, "-", *self.options, "--format=json", *extra]

    def run(self, setup: Setup, *extra: str, budget: float = 3) -> Run:
        return finished(self.manin(setup, *extra), self.polynomial, budget)


def are_proportional(first: list[str], second: list[str]) -> bool:
    """Whether two lists of coefficients give one operator, up to a factor."""
    a, b = ([value(own) for own in texts] for texts in (first, second))
    return len(a) == len(b) and all((x * b[-1] - y * a[-1]) % PRIME == 0 for x, y in zip(a, b, strict=True))


def reference(setup: Setup, job: Job, ours: dict[str, Any], cutoff: float) -> Run | None:
    command: Command = [sys.executable, setup.need("reference"), job.command, *job.options, "--", job.polynomial]
    run = best(command, cutoff=cutoff, budget=1.5)
    if run:
        theirs = json.loads(run.output)
        agree(values(theirs) == values({key: ours[key] for key in theirs}), "reference.py", job.polynomial)
    return run


def singular(setup: Setup, program: str, cutoff: float) -> tuple[Run, list[str]] | None:
    """The run, and the lines that the program printed after an `@`."""
    run = best([setup.need("singular"), "-q"], program + "\nquit;", cutoff, budget=1.5)
    return (run, [line[1:] for line in run.output.splitlines() if line.startswith("@")]) if run else None


def ring(ours: dict[str, Any], parameters: list[str]) -> str:
    weights = ",".join(map(str, ours["weights"]))
    return f"ring r = ({','.join(['0', *parameters])}), ({','.join(ours['vars'])}), wp({weights}); short = 0;"


def foliation(setup: Setup, job: Job, ours: dict[str, Any], cutoff: float) -> Run | None:
    """foliation.lib knows only affine families f = 0. A projective F is F - 1 there."""
    polynomial, parameters = ours["polynomial"], ours["params"]
    is_fixed = not any(re.search(rf"\b{name}\b", polynomial) for name in parameters)
    tail = " - t" if is_fixed else " - 1" if "--projective" in job.options else ""
    program = f'LIB "{setup.need("foliation")}"; {ring(ours, parameters)} poly f = {polynomial}{tail};'
    if job.command == "picard-fuchs":
        outcome = singular(setup, program + f'"@" + string(PFeq(f, 1, {ours["wrt"]}));', cutoff)
        if outcome:
            theirs, own = outcome[1][0].split(","), ours["coefficients"]
            padded = own + ["0"] * (len(theirs) - len(own))
            agree(over(theirs, theirs[len(own) - 1]) == over(padded, own[-1]), "foliation.lib", polynomial)
    else:
        program += f"list l = gaussmaninmatrix(f, list({','.join(parameters)}), 2);"
        outcome = singular(setup, program + 'for (int i = 1; i <= size(l); i++) { "@" + string(l[i]); }', cutoff)
        if outcome:
            scale, *matrices = outcome[1]
            theirs_all = [[value(entry) * value(scale) % PRIME for entry in m.split(",")] for m in matrices]
            own_all = [over(sum(m["matrix"], []), m["denominator"]) for m in ours["directions"].values()]
            agree(theirs_all == own_all, "foliation.lib", polynomial)
    return outcome[0] if outcome else None


def gmspoly(setup: Setup, job: Job, ours: dict[str, Any], cutoff: float) -> Run | None:
    """gmspoly.lib gives the action of t in a basis of its own, so the traces of A_0 and its square are compared."""
    program = f'LIB "gmspoly.lib"; {ring(ours, [])} poly f = {ours["polynomial"]}; def R = goodBasis(f); setring R;'
    outcome = singular(
        setup, program + 'matrix B = jet(A, 0); "@" + string(trace(B)); "@" + string(trace(B*B));', cutoff
    )
    if outcome:
        a = {(i, j): value(entry) for i, j, entry in ours["t_action"][0]}
        traces = [sum(x for (i, j), x in a.items() if i == j), sum(x * a.get((j, i), 0) for (i, j), x in a.items())]
        agree([trace % PRIME for trace in traces] == list(map(value, outcome[1])), "gmspoly.lib", job.polynomial)
    return outcome[0] if outcome else None


def basis_values(polynomials: list[str], characteristic: int) -> list[int]:
    """The values of polynomials whose first terms lead, each made monic."""
    modulus = characteristic or PRIME

    def monic(text: str) -> int:
        lead = re.match(r"\s*(-?)([\d/]*)", text)
        assert lead
        return value(text, modulus) * pow(value(lead[1] + (lead[2] or "1"), modulus), -1, modulus) % modulus

    return sorted(map(monic, polynomials))


def groebner_basis(setup: Setup, peer: str, system: Path, ours: dict[str, Any], cutoff: float) -> Run | None:
    """`peer` is msolve, singular or groebner_crate."""
    characteristic = ours["characteristic"]
    if peer == "msolve":
        mode = ["-l", "44"] if characteristic else []
        variables = system.read_text().split("\n", 1)[0].split(",")
        dropped = variables[: len(variables) - len(ours["vars"])]
        mode += ["-e", str(len(dropped))] if dropped else []
        run = best([setup.need(peer), "-g", "2", "-t", "2", *mode, "-f", system], cutoff=cutoff)
        lines = run.output[run.output.index("[") :].strip("[]:\n").split(",") if run else []
        lines = [line for line in lines if not any(re.search(rf"\b{name}\b", line) for name in dropped)]
    elif peer == "singular":
        generators = system.read_text().split("\n", 2)[2]
        program = (
            f"ring r = {characteristic}, ({','.join(ours['vars'])}), dp; short = 0; option(redSB); option(redTail);"
        )
        outcome = singular(setup, f'{program} ideal i = {generators}; "@" + string(std(i));', cutoff)
        run, lines = (outcome[0], outcome[1][0].split(",")) if outcome else (None, [])
    else:
        run = best([setup.need(peer), system], cutoff=cutoff)
        lines = run.output.splitlines() if run else []
    if run:
        agree(basis_values(lines, characteristic) == basis_values(ours["basis"], characteristic), peer, system.name)
    return run
