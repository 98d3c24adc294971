"""Runs in a Python that has pySecDec. It reads a graph, and prints its series to six digits."""

import json
import os
import subprocess
import sys
import time

import pySecDec
import sympy
from pySecDec.integral_interface import DistevalLibrary


def main() -> None:
    folder, edges, legs, products, order = json.load(sys.stdin)
    os.chdir(folder)
    start = time.perf_counter()
    names = [f"q{number}" for number in range(len(legs))]
    momenta = dict(zip(names, legs.values(), strict=True))

    def product(a: str, b: str) -> str:
        known = {sympy.sympify(key): sympy.sympify(value) for key, value in products.items()}
        return str(sympy.expand(f"({momenta[a]})*({momenta[b]})").subs(known))

    graph = pySecDec.LoopIntegralFromGraph(
        internal_lines=[[0, [int(end) for end in edge.split("-")]] for edge in edges.split(",")],
        external_lines=[[name, int(vertex)] for name, vertex in zip(names, legs, strict=True)],
        replacement_rules=[(f"{a}*{b}", product(a, b)) for a in names for b in names if a <= b],
    )
    pySecDec.loop_package("graph", graph, requested_orders=[order], contour_deformation=False, processes=2)
    subprocess.run(["make", "-j2", "-C", "graph", "disteval"], check=True, capture_output=True)
    compiling = time.perf_counter() - start
    found = DistevalLibrary("graph/disteval/graph.json", verbose=False)(epsrel=1e-6, epsabs=1e-6, format="json")
    series = sorted(found["sums"]["graph"].items())
    print(json.dumps({"compiling": compiling, "coefficients": [complex(value).real for _, (value, _) in series]}))


if __name__ == "__main__":
    main()
