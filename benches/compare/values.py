"""The values of integrals: graphs beside pySecDec, and the cost of more digits."""

import json
import tempfile
from pathlib import Path
from typing import Any

from running import Setup, finished, once, table

VERTEX = {"1": "-p1-p2", "2": "p1", "3": "p2"}
VERTEX_PRODUCTS = {"p1*p1": "0", "p2*p2": "0", "p1*p2": "-1/2"}
BOX_PRODUCTS = {**VERTEX_PRODUCTS, "p3*p3": "0", "p2*p3": "-1/4", "p1*p3": "3/4"}
#: The edges, the legs, the products of their momenta, and the highest power of eps.
GRAPHS: dict[str, tuple[str, dict[str, str], dict[str, str], int]] = {
    "massless kite": ("1-3,1-4,3-2,4-2,3-4", {"1": "p", "2": "-p"}, {"p*p": "-1"}, 2),
    "ladder vertex": ("1-4,1-5,4-5,4-2,5-3,2-3", VERTEX, VERTEX_PRODUCTS, 0),
    "crossed vertex": ("1-4,1-5,4-2,2-5,4-3,3-5", VERTEX, VERTEX_PRODUCTS, 0),
    "double box": (
        "1-2,2-5,5-3,3-4,4-6,6-1,5-6",
        {"1": "p1", "2": "p2", "3": "p3", "4": "-p1-p2-p3"},
        BOX_PRODUCTS,
        -1,
    ),
}
#: The seconds after which pySecDec is given up.
CUTOFF = 1500


def values(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for name, (edges, legs, products, order) in GRAPHS.items():
        options = {
            "legs": ",".join(f"{vertex}:{momentum}" for vertex, momentum in legs.items()),
            "kinematics": ",".join(f"{product}={value}" for product, value in products.items()),
            "order": order,
        }
        arguments = [f"--{key}={value}" for key, value in options.items()]
        run = finished([setup.manin, "feynman", edges, *arguments, "--value", "--threads=2", "--format=json"])
        own = [float(ball[0]) for ball in json.loads(run.output)["expansion"]]
        with tempfile.TemporaryDirectory() as folder:
            job = json.dumps([folder, edges, legs, products, order])
            peer = once([setup.need("pysecdec"), Path(__file__).with_name("in_pysecdec.py")], job, CUTOFF)
        if peer is None:
            rows.append([name, run.seconds, "", f"> {CUTOFF}", f"> {CUTOFF / run.seconds:,.0f}"])
            continue
        found = json.loads(peer.output.splitlines()[-1])
        # Its propagators are q^2 - m^2.
        theirs = [value * (-1) ** (edges.count(",") + 1) for value in found["coefficients"]]
        if any(abs(a - b) > 1e-4 * max(map(abs, own)) for a, b in zip(own, theirs, strict=True)):
            raise RuntimeError(f"{name}: {own} against {theirs}")
        rows.append([name, run.seconds, found["compiling"], peer.seconds, peer.seconds / run.seconds])
    return table(["graph", "Manin, 30 digits, s", "pySecDec compiling, s", "in all, 6 digits, s", "ratio"], rows)


def digits(setup: Setup) -> str:
    rows: list[list[Any]] = []
    for integrand in ("1/(1-(1-x*y)*z)", "1/sqrt(x^2+y^2+z^2)", "log(x)*log(1+x)/(1+x^2)"):
        command: list[Any] = [setup.manin, "integrate", integrand, "--over=cube", "--threads=2"]
        seconds = [finished([*command, f"--digits={count}"], budget=1).seconds for count in (30, 100, 1000)]
        rows.append([f"`{integrand}`", *seconds, seconds[2] / seconds[1]])
    return table(["over the cube", "30 digits, s", "100, s", "1,000, s", "1,000 over 100"], rows)
