"""Abelian integrals."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _core
from ._numbers import Ball, Drawn
from ._polynomial import Polynomial, fraction


@dataclass(frozen=True)
class End:
    """`limit` is centre, saddle, cusp, loop or infinity. A finite end of an annulus is a root of `polynomial`."""

    limit: str
    ball: Ball | None
    polynomial: Polynomial | None


@dataclass(frozen=True)
class Annulus:
    """A greatest family of ovals. `through` is a point on one, and the critical points `inside` are within all."""

    through: list[Fraction]
    ends: list[End]
    inside: list[list[Ball]]
    #: With `all=True`, the simple zeros in it and the stability of their cycles.
    zeros: list[Ball] | None = None
    stability: list[str] | None = None


@dataclass(frozen=True)
class Cluster:
    """An interval that has at most `multiplicity` zeros, if that is known. It may have none."""

    interval: Ball
    multiplicity: int | None


@dataclass(frozen=True)
class Wronskian:
    """The simple zeros of a Wronskian, and the intervals in which it may have others."""

    zeros: list[Ball]
    unresolved: list[Cluster]


@dataclass(frozen=True)
class BasisIntegral:
    """The integral of `form`, which the whole integral holds `coefficient` times."""

    form: str
    coefficient: Polynomial
    values: list[Ball] | None


def _balls(found: dict[str, Any], key: str) -> list[Ball] | None:
    return [Ball.of(ball) for ball in found[key]] if key in found else None


def _clusters(found: dict[str, Any]) -> list[Cluster]:
    return [Cluster(Ball.of(cluster["interval"]), cluster["multiplicity"]) for cluster in found.get("unresolved", [])]


class Abelian(Drawn):
    """The `annuli` of a Hamiltonian, or one `annulus` with the `values` and the `zeros` of an integral.

    A form with parameters gives `integrals`, `wronskians` and `most_zeros` instead. What was not asked for is None.
    """

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        found = self.json
        self.annuli = [self._annulus(annulus) for annulus in found["annuli"]] if "annuli" in found else None
        self.annulus = self._annulus(found["annulus"]) if "annulus" in found else None
        self.values, self.zeros = _balls(found, "values"), _balls(found, "zeros")
        self.interval = [fraction(end) for end in found["interval"]] if "interval" in found else None
        self.stability: list[str] | None = found.get("stability")
        self.unresolved = _clusters(found) if "unresolved" in found else None
        self.integrals = [self._integral(part) for part in found.get("integrals", [])] or None
        self.wronskians = [
            Wronskian(_balls(w, "zeros") or [], _clusters(w)) for w in found.get("wronskians", [])
        ] or None
        #: With `all=True`, the number of simple zeros, and whether there is proved to be no other zero.
        self.zero_count: int | None = found.get("zero_count")
        self.count_is_complete: bool | None = found.get("count_is_complete")
        self.most_zeros: int | None = found.get("most_zeros")

    def _integral(self, part: dict[str, Any]) -> BasisIntegral:
        coefficient = Polynomial(part["coefficient"], self.json["form_params"])
        return BasisIntegral(part["form"], coefficient, _balls(part, "values"))

    def _annulus(self, annulus: dict[str, Any]) -> Annulus:
        ends = [
            End(end["limit"], Ball.of(end["ball"]), Polynomial(end["polynomial"], self.parameters))
            if "ball" in end
            else End(end["limit"], None, None)
            for end in annulus["ends"]
        ]
        inside = [[Ball.of(coordinate) for coordinate in point] for point in annulus["inside"]]
        through = [fraction(coordinate) for coordinate in annulus["through"]]
        return Annulus(through, ends, inside, _balls(annulus, "zeros"), annulus.get("stability"))
