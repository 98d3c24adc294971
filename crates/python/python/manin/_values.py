"""The values of integrals."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _core, _inputs
from ._errors import InputError
from ._numbers import Ball
from ._results import Result


@dataclass(frozen=True)
class Value:
    """A number, or the `coefficients` of a Laurent series by their powers. A number has only the power 0.

    `guesses` are the formulas that `identify` found, by power. `powers` and `at` say which integral of a graph it is.
    """

    coefficients: dict[int, Ball]
    guesses: dict[int, str]
    powers: tuple[int, ...] | None
    at: dict[str, Fraction]

    @staticmethod
    def of(found: dict[str, Any]) -> Value:
        """The value in a record of JSON."""
        lowest = found.get("lowest", 0)
        balls = found["expansion"] if "expansion" in found else [found["value"]]
        guesses = found.get("guesses", [found.get("guess")])
        return Value(
            {power: Ball.of(ball) for power, ball in enumerate(balls, lowest)},
            {power: guess["formula"] for power, guess in enumerate(guesses, lowest) if guess},
            tuple(found["powers"]) if "powers" in found else None,
            {name: Fraction(value) for name, value in found.get("at", {}).items()},
        )

    def __getitem__(self, power: int) -> Ball:
        return self.coefficients[power]

    def _repr_latex_(self) -> str:
        terms = (rf"\left({ball.latex()}\right)\varepsilon^{{{power}}}" for power, ball in self.coefficients.items())
        return self[0]._repr_latex_() if list(self.coefficients) == [0] else f"${' + '.join(terms) or 0}$"

    def to_sympy(self, name: str = "eps") -> Any:
        """The sum of the midpoints times the powers of a symbol."""
        import sympy

        return sympy.Add(*(ball.to_sympy() * sympy.Symbol(name) ** power for power, ball in self.coefficients.items()))

    def to_sage(self, name: str = "eps") -> Any:
        """A ball, or a Laurent polynomial over Sage's balls."""
        from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

        bits = max((ball._bits() for ball in self.coefficients.values()), default=53)
        if list(self.coefficients) == [0]:
            return self[0].to_sage(bits)
        ring = LaurentPolynomialRing(Ball.of(["0"] * 3).to_sage(bits).parent(), name)
        return ring({power: ball.to_sage(bits) for power, ball in self.coefficients.items()})


class Integral(Result):
    """`value` is a ball, unless an `expansion` was asked for. `guess` is its formula, if `identify` found one."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self._own = Value.of(self.json)
        self.expansion = self._own if "expansion" in self.json else None
        self.value = None if self.expansion else self._own[0]
        self.guess = None if self.expansion else self._own.guesses.get(0)

    def to_sympy(self) -> Any:
        return self._own.to_sympy(self.json.get("expand", "eps"))

    def to_sage(self) -> Any:
        return self._own.to_sage(self.json.get("expand", "eps"))


def constants(identify: Any) -> list[str] | None:
    """The option `identify`, where True stands for the usual constants."""
    if identify is None or isinstance(identify, bool):
        return [""] if identify else None
    return [identify] if isinstance(identify, str) else [str(constant) for constant in identify]


def domain(over: Any) -> str | None:
    """Ranges as text."""
    if over is None or isinstance(over, str):
        return over
    ranges = ((name, *ends) for name, ends in over.items()) if hasattr(over, "items") else over
    return ",".join("{}={}..{}".format(*map(_end, own)) for own in ranges)


#: As Python and Sage print them.
_INFINITIES = {"inf": "infinity", "+Infinity": "infinity", "-inf": "-infinity", "-Infinity": "-infinity"}


def _end(value: Any) -> str:
    return _INFINITIES.get(str(value)) or _inputs.scalar(value)


def integrand_and_domain(function: Any, over: Any) -> tuple[Any, str | None]:
    """An `Integral` of SymPy has both, with its innermost range first."""
    if not (_inputs.is_sympy(function) and type(function).__name__ == "Integral"):
        return function, domain(over)
    if over is not None or any(len(limit) != 3 for limit in function.limits):
        raise InputError("an Integral needs both ends of each range, and then no other domain")
    return function.function, domain(reversed(function.limits))


def integrate(function: Any, over: Any = None, *, identify: Any = None, **options: Any) -> Integral:
    """The integral over a domain, in proved digits.

    The domain is text, or ranges such as `{x: (0, 1)}` or `[(x, 0, 1), (y, 0, x)]`, the outermost first. An `Integral`
    of SymPy has its own. The options are `at`, `expand`, `order`, `digits`, `projective`, `variables` and
    `parameters`.

    >>> integrate("1/(1 - x*y)", "cube", identify=True).guess
    '1/6*pi^2'
    """
    function, over = integrand_and_domain(function, over)
    return Integral(_inputs.ask_about("integrate", function, options, over=over, identify=constants(identify)))
