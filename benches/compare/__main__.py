"""Runs Manin beside its peers, checks that the answers agree, and writes the tables and the plot.

    python3 benches/compare --out docs [--only SECTION...] [peers' paths]

A peer or a set of cases that is absent is skipped by name. Each table replaces its own part of
benchmarks.md in the output folder, between the lines `<!-- name -->` and `<!-- end -->`.
"""

import argparse
import re
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

import curves
import graphs
import in_sage
import periods
import scaling
import sections
import sequences
import values
from running import Setup, Skip

SECTIONS: dict[str, Callable[[Setup], str]] = {
    "large": sections.large,
    "frontier": sections.frontier,
    "foliation": sections.foliation,
    "groebner": sections.groebner,
    "integrals": in_sage.integrals,
    "integrals-frontier": in_sage.integrals_frontier,
    "transitions": in_sage.transitions,
    "monodromies": in_sage.monodromies,
    "many-digits": in_sage.many_digits,
    "sunsets": graphs.sunsets,
    "graphs": graphs.systems,
    "values": values.values,
    "value-digits": values.digits,
    "guessing": sequences.guessing,
    "asymptotics": sequences.asymptotics,
    "singular-curves": curves.singular,
    "cyclic-curves": curves.cyclic,
    "hcperiods": curves.beside_hcperiods,
    "periods": periods.beside_baseline,
    "periods-in-sage": periods.beside_sage,
    "hodge-cycles": periods.hodge_cycles,
    "periods-frontier": periods.frontier,
    "families": sections.families,
    "matrices": sections.matrices,
    "threads": sections.threads,
    "global": sections.global_bases,
    "batch": sections.batch,
    "scaling": scaling.section,
}


def main() -> None:
    release = Path(__file__).resolve().parents[2] / "target" / "release"
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, required=True, help="the folder of benchmarks.md and scaling.png")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--manin", type=Path, default=release / "manin", help="time-matrix is looked for beside it")
    parser.add_argument("--cutoff", type=float, default=20, help="the seconds after which a peer is given up")
    parser.add_argument("--cases", type=Path, help="a folder with the suites of cases")
    parser.add_argument("--systems", type=Path, help="a folder of systems in msolve's format")
    parser.add_argument("--reference", type=Path, help="reference.py, the baseline on python-flint")
    parser.add_argument("--foliation", type=Path, help="Movasati's foliation.lib")
    parser.add_argument("--operators", type=Path, help="operators with their paths and bases, one on each line")
    parser.add_argument("--sage", type=Path, help="a Python that has passagemath and the peers that run on it")
    parser.add_argument("--pysecdec", type=Path, help="a Python that has pySecDec")
    parser.add_argument("--hcperiods", type=Path, help="the example `periods` of that library")
    parser.add_argument("--release", type=Path, help="the command of the last release")
    parser.add_argument("--msolve", type=Path, default=shutil.which("msolve"))
    parser.add_argument("--singular", type=Path, default=shutil.which("Singular"))
    parser.add_argument("--groebner-crate", type=Path, help="a program on that crate which prints a system's basis")
    arguments = vars(parser.parse_args())
    names, setup = arguments.pop("only"), Setup(**arguments)
    setup.out.mkdir(parents=True, exist_ok=True)
    page = setup.out / "benchmarks.md"
    for name in names:
        try:
            part = f"<!-- {name} -->\n{SECTIONS[name](setup)}\n<!-- end -->"
        except Skip as reason:
            print(f"skipped {name}: {reason}", file=sys.stderr)
            continue
        print(part, flush=True)
        text = page.read_text() if page.exists() else ""
        old = re.search(f"<!-- {name} -->.*?<!-- end -->", text, re.S)
        page.write_text(text.replace(old[0], part) if old else f"{text}\n{part}\n")


main()
