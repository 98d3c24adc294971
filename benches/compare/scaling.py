"""Time against the Milnor number, for each kind of polynomial: a table and a log-log plot."""

import json
import subprocess
from collections.abc import Callable
from typing import Any

import peers
from peers import Job
from running import Run, Setup, Skip, table

Peer = Callable[[Setup, Job, dict[str, Any], float], Run | None]
#: Each peer with the paths that it needs.
PEERS: dict[str, tuple[Peer, list[str]]] = {
    "FLINT baseline": (peers.reference, ["reference"]),
    "foliation.lib": (peers.foliation, ["foliation", "singular"]),
    "gmspoly.lib": (peers.gmspoly, ["singular"]),
}
QUESTIONS = {
    "picard-fuchs": ["FLINT baseline", "foliation.lib"],
    "connection": ["FLINT baseline", "foliation.lib"],
    "lattice": ["FLINT baseline", "gmspoly.lib"],
}
KINDS = {
    "dense": "dense curves",
    "fermat": "Fermat curves + lower terms",
    "sparse": "sparse curves",
    "hyperelliptic": "hyperelliptic curves",
    "dwork": "Dwork families",
}
STYLES = {"Manin": "o#0072B2", "FLINT baseline": "s#E69F00", "foliation.lib": "^#CC79A7", "gmspoly.lib": "D#009E73"}
#: A series ends when an answer is larger than this, since it is read and compared here.
LARGEST_OUTPUT = 60e6

Series = dict[str, list[tuple[float, float]]]


def measure(setup: Setup, kind: str, question: str, names: list[str], cutoff: float) -> Series:
    series: Series = {name: [] for name in ["Manin", *names]}
    command = [str(setup.manin), "bench", kind, "--json", f"--max-time={cutoff}", "--", question]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as bench:
        lines = []
        for line in map(json.loads, bench.stdout or []):
            lines.append(line)
            if line["output_bytes"] > LARGEST_OUTPUT:
                bench.kill()
    for line in lines:
        job = Job(question, line["polynomial"], line["arguments"][1:])
        ours = job.run(setup, budget=0.3)
        series["Manin"].append((line["milnor_number"], ours.seconds))
        for name in names:
            if run := PEERS[name][0](setup, job, json.loads(ours.output), cutoff):
                series[name].append((line["milnor_number"], run.seconds))
        names = [name for name in names if len(series[name]) == len(series["Manin"])]
    return series


def plot(setup: Setup, panels: dict[tuple[str, str], Series]) -> None:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise Skip("no matplotlib") from error
    figure = Figure(figsize=(14, 7.5), layout="constrained")
    grid, handles = figure.subplots(len(QUESTIONS), len(KINDS), sharey=True), {}
    for row, question in zip(grid, QUESTIONS, strict=True):
        row[0].set_ylabel(f"{question}\nseconds")
        for axes, kind in zip(row, KINDS, strict=True):
            if (question, kind) not in panels:
                axes.set_axis_off()
                continue
            for name, points in panels[question, kind].items():
                if points:
                    style = {"marker": STYLES[name][0], "color": STYLES[name][1:], "markersize": 4}
                    (handles[name],) = axes.loglog(*zip(*points, strict=True), **style)
            axes.set_xlabel("Milnor number μ")
            axes.tick_params(which="minor", labelbottom=False)
            axes.grid(color="0.9")
            if question == next(iter(QUESTIONS)):
                axes.set_title(KINDS[kind])
    grid[1][-1].legend(handles.values(), handles.keys(), loc="center", frameon=False, title="whole process")
    figure.savefig(setup.out / "scaling.png", dpi=90)


def section(setup: Setup) -> str:
    present, cutoff = [name for name, (_, needs) in PEERS.items() if setup.has(*needs)], setup.cutoff / 5
    panels: dict[tuple[str, str], Series] = {}
    for question, names in QUESTIONS.items():
        for kind in KINDS:
            # A projective family has no lattice, and only foliation.lib can be asked for its operator.
            if kind != "dwork" or question == "picard-fuchs":
                able = [name for name in names if name in present and (kind != "dwork" or name == "foliation.lib")]
                panels[question, kind] = measure(setup, kind, question, able, cutoff)
    plot(setup, panels)

    def reach(series: Series, name: str) -> str:
        return "" if name not in series else f"{series[name][-1][0]:,.0f}" if series[name] else "none"

    rows = [[f"{q}, {KINDS[kind]}", *(reach(series, name) for name in STYLES)] for (q, kind), series in panels.items()]
    title = f"largest μ within {cutoff:g} s"
    return "![Time against the Milnor number](scaling.png)\n\n" + table([title, *STYLES], rows)
