"""Power series: their terms, sums and growth."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _core, _inputs, _sage
from ._numbers import Ball
from ._operators import Operator, _text
from ._polynomial import fraction
from ._values import constants


@dataclass(frozen=True)
class AsymptoticTerm:
    """`constant * growth^n * n^exponent * log(n)^logarithm`."""

    constant: Ball
    growth: Ball
    exponent: Fraction | Ball
    logarithm: int

    @staticmethod
    def of(found: dict[str, Any]) -> AsymptoticTerm:
        """The term in a record of JSON."""
        exponent = Fraction(found["exponent"]) if isinstance(found["exponent"], str) else Ball.of(found["exponent"])
        return AsymptoticTerm(Ball.of(found["constant"]), Ball.of(found["growth"]), exponent, found["logarithm"])


class Series(Operator):
    """An operator with the `initial_terms` that fix one solution. What was not asked for is None or empty."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        found = self.json
        self.initial_terms = [fraction(term) for term in found.get("initial_terms", [])]
        #: For a guess, the number of terms that it foretold.
        self.spare_terms: int | None = found.get("spare_terms")
        self.term = fraction(found["term"]) if "term" in found else None
        self.value = Ball.of(found["value"]) if "value" in found else None
        self.leading = [AsymptoticTerm.of(term) for term in found.get("leading", [])]
        self.corrections = [AsymptoticTerm.of(term) for term in found.get("corrections", [])]
        #: The points at which a constant is a ball about 0, and is assumed to be 0.
        self.assumes: list[str] = found.get("value_assumes", []) + found.get("asymptotics_assumes", [])

    def asymptotic_formula(self, index: Any = "n") -> Any:
        """The sum of the leading terms and the corrections, with their midpoints, as an expression of SymPy."""
        import sympy

        n = sympy.Symbol(index) if isinstance(index, str) else index

        def expression(term: AsymptoticTerm) -> Any:
            exponent = term.exponent.to_sympy() if isinstance(term.exponent, Ball) else sympy.Rational(term.exponent)
            return term.constant.to_sympy() * term.growth.to_sympy() ** n * n**exponent * sympy.log(n) ** term.logarithm

        return sympy.Add(*map(expression, self.leading + self.corrections))


def _terms(values: Any) -> str:
    return values if isinstance(values, str) else ",".join(map(str, values))


def series(subject: Any, initial: Iterable[Any] | str | None = None, *, identify: Any = None, **options: Any) -> Series:
    """A series from a list of terms, a recurrence, an `Operator`, or a differential or algebraic equation.

    The options are `terms`, `term`, `value`, `asymptotics`, `order`, `digits`, `wrt`, `at`, `theta`, `singularities`
    and `scheme`.

    >>> series("a(n+2) = a(n+1) + a(n)", [0, 1], term=50).term
    Fraction(12586269025, 1)
    """
    if _sage.is_sage(subject):
        subject = _sage.terms(subject) or subject
    is_list = isinstance(subject, list | tuple | range) or type(subject).__name__ in ("ndarray", "generator")
    first = None if initial is None else [_terms(initial)]
    text = _terms(subject) if is_list else _text(subject)
    return Series(_inputs.ask("series", options, text=text, initial=first, identify=constants(identify)))
