"""Proved numbers."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _core
from ._results import _SHOWN, Result


def _decimal_latex(number: Decimal) -> str:
    digits, _, exponent = str(number).partition("E")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


@dataclass(frozen=True)
class Ball:
    """A disc that holds a complex number. Its midpoint and radius are exact decimals."""

    re: Decimal
    im: Decimal
    radius: Decimal

    @staticmethod
    def of(parts: list[str]) -> Ball:
        """The ball of a list in JSON."""
        return Ball(*map(Decimal, parts))

    def _bits(self) -> int:
        return 4 * max(len(part.as_tuple().digits) for part in (self.re, self.im)) + 53

    def __complex__(self) -> complex:
        return complex(float(self.re), float(self.im))

    def latex(self) -> str:
        """The midpoint, for math mode."""
        re, im = (_decimal_latex(part) for part in (self.re, self.im.copy_abs()))
        if not self.im:
            return re
        sign = "-" if self.im < 0 else "+"
        return rf"{re} {sign} {im}\,i" if self.re else rf"{sign.strip('+')}{im}\,i"

    def _repr_latex_(self) -> str:
        return rf"${self.latex()} \pm {_decimal_latex(self.radius)}$"

    def to_mpmath(self) -> Any:
        """The midpoint, with all its digits. Arithmetic on it has the precision of `mpmath.mp`."""
        import mpmath

        with mpmath.workprec(self._bits()):
            parts = (Fraction(part) for part in (self.re, self.im))
            return mpmath.mpc(*(mpmath.mpf(part.numerator) / part.denominator for part in parts))

    def to_sympy(self) -> Any:
        """The midpoint, with all its digits."""
        import sympy

        re, im = (sympy.Float(str(part), self._bits() // 4) if part else 0 for part in (self.re, self.im))
        return re + sympy.I * im

    def to_sage(self, bits: int | None = None) -> Any:
        """A ball of Sage that holds this one."""
        from sage.rings.complex_arb import ComplexBallField
        from sage.rings.rational_field import QQ

        field = ComplexBallField(bits or self._bits())
        re, im, radius = (QQ(part.as_integer_ratio()) for part in (self.re, self.im, self.radius))
        return field(re, im).add_error(field.base_ring()(radius))


@dataclass(frozen=True)
class BallMatrix:
    """A matrix of balls: `matrix[i, j]`."""

    rows: list[list[Ball]]

    @staticmethod
    def of(rows: list[list[list[str]]]) -> BallMatrix:
        """The matrix of a list in JSON."""
        return BallMatrix([[Ball.of(ball) for ball in row] for row in rows])

    def __getitem__(self, place: tuple[int, int]) -> Ball:
        return self.rows[place[0]][place[1]]

    def to_numpy(self) -> Any:
        """The midpoints, as doubles."""
        import numpy

        return numpy.array([[complex(ball) for ball in row] for row in self.rows], dtype=complex)

    def to_mpmath(self) -> Any:
        """The midpoints, with all their digits."""
        import mpmath

        with mpmath.workprec(self._bits()):
            return mpmath.matrix([[ball.to_mpmath() for ball in row] for row in self.rows])

    def to_sympy(self) -> Any:
        """The midpoints, with all their digits."""
        import sympy

        return sympy.Matrix([[ball.to_sympy() for ball in row] for row in self.rows])

    def _repr_latex_(self) -> str | None:
        body = r" \\ ".join(" & ".join(ball.latex() for ball in row) for row in self.rows)
        return rf"$\begin{{pmatrix}} {body} \end{{pmatrix}}$" if len(body) <= _SHOWN else None

    def to_sage(self) -> Any:
        """A matrix of Sage's balls."""
        from sage.matrix.constructor import matrix

        return matrix([[ball.to_sage(self._bits()) for ball in row] for row in self.rows])

    def _bits(self) -> int:
        return max((ball._bits() for row in self.rows for ball in row), default=53)


class Transition(Result):
    """`matrix` takes the coordinates at the start of a path to those at its end.

    For one solution it is a single row, and `values` are its entries. For a series, they are its final coordinates.
    """

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.matrix = BallMatrix.of(self.json["matrix"] if "matrix" in self.json else [self.json["values"]])
        self.values = [Ball.of(ball) for ball in self.json["values"]] if "values" in self.json else None
        #: What the coordinates are the coefficients of, as records of `monomial`, `entry`, `exponent` and `logarithm`.
        self.start_coordinates: list[dict[str, Any]] = self.json["start_coordinates"]
        self.end_coordinates: list[dict[str, Any]] = self.json["end_coordinates"]


@dataclass(frozen=True)
class Loop:
    """A loop about `point`, which is None for infinity. `path` can be given to `transition`."""

    point: Ball | None
    path: list[str]
    matrix: BallMatrix


class Monodromy(Result):
    """`loops` from the `base`, with infinity last. The product of their matrices, the last on the left, is 1."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.base: str = self.json["base"]
        self.loops = [
            Loop(None if at["point"] == "infinity" else Ball.of(at["point"]), at["path"], BallMatrix.of(at["matrix"]))
            for at in self.json["monodromy"]
        ]
        #: What `integral=True` recognises. A matrix that is not recognised is None.
        self.euler_number, self.c2_h = (
            Fraction(self.json[key]) if key in self.json else None for key in ("euler_number", "c2_h")
        )
        self.integral_matrices = [
            rows and [[Fraction(entry) for entry in row] for row in rows]
            for rows in (at["integral_matrix"] for at in self.json["monodromy"] if "integral_matrix" in at)
        ]


@dataclass(frozen=True)
class IntegerLoop:
    """A loop about `point`, which is None for infinity. It takes the period matrix P to P times `matrix`."""

    point: Ball | None
    path: list[str]
    matrix: list[list[int]]
    kodaira: str | None


class Drawn(Result):
    """An answer whose `plot` is SVG if that was asked for. A notebook then shows it."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.plot: str | None = self.json.get("plot")

    def _repr_svg_(self) -> str | None:
        return self.plot

    def _repr_latex_(self) -> str | None:
        return None if self.plot else super()._repr_latex_()


class Periods(Drawn):
    """`matrix` has a row for each form of `basis`, and a column for each cycle. Other cycles are rows of coordinates.

    What was not asked for is None. With `plot=True`, a notebook shows the picture.
    """

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        found = self.json
        self.basis = self._in_variables(found["basis"])
        self.matrix = BallMatrix.of(found["periods"])
        self.intersection: list[list[int]] = found["intersection"]
        self.form_periods = BallMatrix.of(found["form_periods"]) if "form_periods" in found else None
        self.loops = [self._loop(at) for at in found["monodromy"]] if "monodromy" in found else None
        self.symplectic_basis: list[list[int]] | None = found.get("symplectic_basis")
        self.riemann_matrix = BallMatrix.of(found["riemann_matrix"]) if "riemann_matrix" in found else None
        self.genus: int | None = found.get("genus")
        self.hodge_rank: int | None = found.get("hodge_rank")
        self.hodge_cycles: list[list[int]] | None = found.get("hodge_cycles")
        self.hodge_gram: list[list[int]] | None = found.get("hodge_gram")
        self.transcendental_cycles: list[list[int]] | None = found.get("transcendental_cycles")
        self.transcendental_gram: list[list[int]] | None = found.get("transcendental_gram")
        self.picard_number: int | None = found.get("picard_number")
        #: The Picard lattice of a surface, with the hyperplane class first.
        self.picard_gram: list[list[int]] | None = found.get("picard_gram")
        #: How many classes of smooth rational curves the search finds in each degree from 1 on.
        self.curves: list[int] | None = found.get("curves")
        self.special_discriminants: list[int] | None = found.get("special_discriminants")

    @staticmethod
    def _loop(at: dict[str, Any]) -> IntegerLoop:
        point = None if at["point"] == "infinity" else Ball.of(at["point"])
        return IntegerLoop(point, at["path"], at["matrix"], at.get("kodaira"))
