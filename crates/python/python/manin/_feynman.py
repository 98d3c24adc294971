"""Feynman graphs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _core, _inputs
from ._numbers import Drawn
from ._operators import Operator
from ._polynomial import Polynomial
from ._results import Matrix, Result, Vector
from ._values import Value, constants


class Feynman(Drawn):
    """The master integrals of a graph, as powers of its propagators, with what was asked about them."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.U = Polynomial(self.json["U"], self.variables + self.parameters)
        self.F = Polynomial(self.json["F"], self.variables + self.parameters)
        self.masters: list[tuple[int, ...]] = [tuple(powers) for powers in self.json.get("masters", [])]
        #: What `value` asked for: one for each integral and point.
        self.values = [Value.of(own) for own in self.json.get("values", [self.json] if "msbar" in self.json else [])]
        #: The one integral at one point, as for `integrate`: a ball, or a series.
        self.value = self.values[0][0] if "value" in self.json else None
        self.expansion = self.values[0] if "expansion" in self.json else None
        #: The derivatives of the masters by each invariant, unless something else was asked for.
        self.directions = {name: self._matrix(own) for name, own in self.json.get("directions", {}).items()}
        #: The integrals of `reduce`, by their powers.
        self.reductions: dict[tuple[int, ...], Vector] = {
            tuple(own["powers"]): self._vector(own) for own in self.json.get("reductions", [])
        }
        self.operator = Operator(report) if "coefficients" in self.json else None

    def __getitem__(self, invariant: Any) -> Matrix:
        return self.directions[str(invariant)]


def _list(items: Any, sign: str) -> list[str]:
    """Text, a list of texts, or a mapping whose pairs are joined by a sign."""
    if isinstance(items, Mapping):
        return [f"{_inputs.scalar(key)}{sign}{_inputs.scalar(value)}" for key, value in items.items()]
    return [items] if isinstance(items, str) else [_inputs.scalar(item) for item in items]


def _powers(powers: str | Sequence[int]) -> str:
    return powers if isinstance(powers, str) else ",".join(str(_inputs.whole(power)) for power in powers)


def _points(points: Any) -> list[str] | None:
    if isinstance(points, Mapping):
        return [f"{name}={','.join(_inputs.numbers(values))}" for name, values in points.items()]
    return None if points is None else _inputs.numbers(points)


def _edge(edge: str | Sequence[Any]) -> str:
    if isinstance(edge, str):
        return edge
    first, second, *mass = list(edge)
    return ":".join([f"{first}-{second}", *(_inputs.scalar(own) for own in mass if own is not None)])


def _graph(edges: Any) -> str:
    if isinstance(edges, str | Result):
        return _inputs.scalar(edges)
    # The label of an edge in a graph of Sage is its squared mass.
    return ",".join(map(_edge, edges.edges(sort=True) if hasattr(edges, "edge_labels") else edges))


def feynman(
    edges: str | Iterable[str | Sequence[Any]] | Feynman,
    legs: Any = (),
    kinematics: Any = (),
    *,
    reduce: Iterable[str | Sequence[int]] = (),
    powers: str | Sequence[int] | None = None,
    points: Any = None,
    identify: Any = None,
    **options: Any,
) -> Feynman:
    """The master integrals of a graph, and their system.

    An edge is text, or two vertices and perhaps a squared mass. Legs and kinematics are text, lists or mappings.
    The options are `dimension`, `at`, `masters`, `operator`, `wrt`, `theta`, `singularities`, `scheme`,
    `no_symmetry` and `plot`; and `value`, with `order`, `digits` and `msbar`. `points` is text, or
    maps one invariant to its values.

    >>> feynman([(1, 2, "m^2"), (1, 2, "m^2")], {1: "p", 2: "-p"}, "p^2=s").masters
    [(1, 0), (1, 1)]
    """
    report = _inputs.ask(
        "feynman",
        options,
        text=_graph(edges),
        legs=_list(legs, ":"),
        kinematics=_list(kinematics, "="),
        reduce=[_powers(own) for own in ([reduce] if isinstance(reduce, str) else reduce)],
        powers=None if powers is None else _powers(powers),
        points=_points(points),
        identify=constants(identify),
    )
    return Feynman(report)
