"""The Jacobians of plane curves."""

from __future__ import annotations

from typing import Any

from . import _core, _inputs
from ._numbers import Ball, BallMatrix, Drawn


class Jacobian(Drawn):
    """`matrix` has a row for each differential A*dx/P_y, and a column for each cycle of a symplectic basis.

    `differentials` are the numerators A, where their coefficients are fractions. What was not asked for, or is
    unknown, is None.
    """

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        found = self.json
        self.genus: int = found["genus"]
        numerators = found["differentials"]
        self.differentials = None if numerators is None else self._in_variables(numerators)
        self.matrix = BallMatrix.of(found["periods"])
        self.riemann_matrix = BallMatrix.of(found["riemann_matrix"])
        self.j_invariant = Ball.of(found["j_invariant"]) if "j_invariant" in found else None
        self.abel_jacobi = self._balls("abel_jacobi")
        self.abel_jacobi_coordinates = self._balls("abel_jacobi_coordinates")
        self.endomorphisms: list[list[list[int]]] | None = found.get("endomorphisms")
        self.endomorphism_rank: int | None = found.get("endomorphism_rank")
        self.endomorphism_type: list[str] | None = found.get("endomorphism_type")
        self.simple_dimensions: list[int] | None = found.get("simple_dimensions")

    def _balls(self, key: str) -> list[Ball] | None:
        return [Ball.of(ball) for ball in self.json[key]] if key in self.json else None


def _divisor(divisor: Any) -> str | None:
    if divisor is None or isinstance(divisor, str):
        return divisor
    return " ".join(f"{int(count):+}*{_place(place)}" for place, count in divisor.items())


def _place(place: Any) -> str:
    if isinstance(place, tuple | list):
        return f"({', '.join(map(_inputs.scalar, place))})"
    return str(place).lstrip("+")


def jacobian(curve: Any, *, abel_jacobi: Any = None, **options: Any) -> Jacobian:
    """The Jacobian of an irreducible plane curve, which may be singular and have algebraic coefficients.

    A divisor is text, or multiplicities such as `{(0, 1): 1, "infinity": -1}`. The other options are `at`, `digits`,
    `reduced`, `endomorphisms`, `plot`, `projective`, `variables` and `parameters`.

    >>> found = jacobian("y^3 + 2x^3*y - x^7", endomorphisms=True)
    >>> found.genus, found.endomorphism_type
    (2, ['C', 'C'])
    """
    return Jacobian(_inputs.ask_about("periods", curve, options, jacobian=True, abel_jacobi=_divisor(abel_jacobi)))
