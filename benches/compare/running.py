"""Timing whole processes, and writing tables."""

import math
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

# The seconds given to a run that is meant to finish.
PATIENCE = 600


class Skip(Exception):
    """Something that a comparison needs is absent."""


@dataclass
class Setup:
    out: Path
    manin: Path
    cutoff: float
    cases: Path | None
    systems: Path | None
    reference: Path | None
    foliation: Path | None
    operators: Path | None
    sage: Path | None
    pysecdec: Path | None
    hcperiods: Path | None
    release: Path | None
    msolve: Path | None
    singular: Path | None
    groebner_crate: Path | None

    def need(self, name: str) -> Path:
        path: Path | None = getattr(self, name)
        if path is None or not path.exists():
            raise Skip(f"no --{name.replace('_', '-')}")
        return path.absolute()

    def cutoff_beside(self, seconds: float, factor: float) -> float:
        """A peer's cutoff, long enough to show a ratio of `factor` to a run of Manin's."""
        return max(self.cutoff, factor * seconds)

    def has(self, *names: str) -> bool:
        try:
            return all(self.need(name) for name in names)
        except Skip as reason:
            print(f"skipped a peer: {reason}", file=sys.stderr)
            return False


@dataclass
class Run:
    seconds: float
    peak_bytes: int
    output: str


Command = Sequence[str | Path]


def once(command: Command, text: str = "", cutoff: float = 3600) -> Run | None:
    """One run, with its output in a file, or None if it is cut off or meets a limit of its own."""
    shared_memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+", dir=shared_memory) as sink:
        source.write(text)
        source.seek(0)
        arguments, peak = [str(word) for word in command], 0
        streams = [(os.POSIX_SPAWN_DUP2, source.fileno(), 0), (os.POSIX_SPAWN_DUP2, sink.fileno(), 1)]
        finished, started, process = threading.Event(), threading.Event(), 0

        def watch() -> None:
            # The peak that `wait4` reports starts from this process's own size, so the child is sampled.
            nonlocal peak
            started.wait()
            while not finished.wait(0.01):
                peak = max(peak, peak_memory(process))
                if time.perf_counter() - start > cutoff:
                    os.kill(process, 9)
                    return

        watcher = threading.Thread(target=watch)
        watcher.start()
        start = time.perf_counter()
        try:
            process = os.posix_spawnp(arguments[0], arguments, os.environ, file_actions=streams)
            started.set()
            status = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
            seconds = time.perf_counter() - start
        finally:
            finished.set()
            started.set()
            watcher.join()
        if status in (-9, 3):
            return None
        if status:
            raise subprocess.CalledProcessError(status, arguments)
        sink.seek(0)
        return Run(seconds, peak, sink.read())


def peak_memory(process: int) -> int:
    try:
        lines = Path(f"/proc/{process}/status").read_text().splitlines()
    except OSError:
        return 0
    return next((int(line.split()[1]) << 10 for line in lines if line.startswith("VmHWM")), 0)


def best(command: Command, text: str = "", cutoff: float = 3600, budget: float = 2) -> Run | None:
    """The fastest of as many runs as start within the budget of seconds, and of at most 100."""
    runs: list[Run] = []
    while len(runs) < 100 and sum(run.seconds for run in runs) < budget:
        run = once(command, text, cutoff)
        if run is None:
            break
        if runs:
            run.output = runs[0].output
        runs.append(run)
    return min(runs, key=lambda run: run.seconds, default=None)


def finished(command: Command, text: str = "", budget: float = 2) -> Run:
    run = best(command, text, budget=budget)
    if run is None:
        raise RuntimeError(f"{command[0]} did not finish")
    return run


def figure(value: float) -> str:
    """Three significant digits."""
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:.3g}"


def mean(ratios: Iterable[float]) -> float:
    logs = [math.log(ratio) for ratio in ratios]
    return math.exp(sum(logs) / len(logs))


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(c if isinstance(c, str) else figure(c) for c in line) + " |" for line in lines)


def beside_msolve(setup: Setup, system: str) -> str:
    """A sentence with msolve's time for a system modulo p, which gauges the machine, if both are there."""
    if not setup.has("msolve", "systems"):
        return ""
    run = finished(
        [setup.need("msolve"), "-g", "2", "-t", "2", "-l", "44", "-f", setup.need("systems") / f"{system}.ms"]
    )
    return f"\n\nIn the same run msolve took {figure(run.seconds)} s for `{system}`."
