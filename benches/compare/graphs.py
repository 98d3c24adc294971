"""Feynman integrals: sunsets with a symbolic dimension, and the systems of larger graphs."""

import json
from typing import Any

from running import Setup, beside_msolve, finished, table

TWO_LEGS = ["--legs=1:p,2:-p", "--kinematics=p^2=s"]
FOUR_LEGS = [
    "--legs=1:p1,2:p2,3:p3,4:-p1-p2-p3",
    "--kinematics=p1^2=0,p2^2=0,p3^2=0,(p1+p2+p3)^2=0,(p1+p2)^2=s,(p2+p3)^2=t",
]
KITE = ["1-3:2,1-4:3,3-2:5,4-2:7,3-4:11", *TWO_LEGS]
GRAPHS = {
    "kite with five masses: a dot at one point": [*KITE, "--at=s=-13,eps=1/7", "--reduce=2,1,1,1,1"],
    "the same masses: the system in s and eps": KITE,
    "massless double box: the system in s, t and eps": ["1-2,2-5,5-3,3-4,4-6,6-1,5-6", *FOUR_LEGS],
    "double box with a massive inner loop: the masters": [
        "1-2,2-5,3-5:m,3-4:m,4-6:m,1-6,5-6:m",
        *FOUR_LEGS,
        "--masters",
    ],
}


def sunset(loops: int, eps: str) -> list[str]:
    names = [f"x{edge}" for edge in range(1, loops + 2)]
    u = "+".join("*".join(name for name in names if name != absent) for absent in names)
    f = f"({u})*({'+'.join(names)})-t*{'*'.join(names)}"
    return [f"({u})^({loops + 1}*{eps})*({f})^(-1-{loops}*{eps})", f"--vars={','.join(names)}", "--projective"]


def sunsets(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for loops in (2, 4, 6, 8):
        cells: list[Any] = []
        for eps in ("0", "eps"):
            run = finished([setup.manin, "integral", *sunset(loops, eps), "--threads=2", "--format=json"], budget=1)
            terms = sum(1 + own.count(" + ") + own.count(" - ") for own in json.loads(run.output)["coefficients"])
            cells += [run.seconds, terms]
        rows.append([loops, *cells, cells[2] / cells[3] / (cells[0] / cells[1])])
    return table(["loops", "eps = 0, s", "terms", "with eps, s", "terms", "ratio for each term"], rows)


def systems(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for name, arguments in GRAPHS.items():
        run = finished([setup.manin, "feynman", *arguments, "--threads=2", "--format=json"])
        rows.append([name, json.loads(run.output)["master_count"], run.seconds, run.peak_bytes / 2**20])
    return table(["graph", "masters", "seconds", "peak MiB"], rows) + beside_msolve(setup, "katsura-12-p")
