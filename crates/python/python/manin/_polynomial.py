"""Exact polynomials in results."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from . import _core

# Python refuses to read an integer of more than 4300 digits in one piece.
_PIECE = 4000


def _integer(digits: str) -> int:
    if len(digits) <= _PIECE:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _integer(digits[:-half]) * scale + _integer(digits[-half:])


def fraction(text: str) -> Fraction:
    """The number `-3/2`, of any length."""
    numerator, _, denominator = text.lstrip("-").partition("/")
    return Fraction(_integer(numerator), _integer(denominator or "1")) * (-1 if text.startswith("-") else 1)


def sage_ring(names: Sequence[str], characteristic: int = 0) -> Any:
    from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
    from sage.rings.rational_field import QQ

    if characteristic:
        from sage.rings.finite_rings.finite_field_constructor import GF

        return PolynomialRing(GF(characteristic), list(names))
    return PolynomialRing(QQ, list(names)) if names else QQ


class Polynomial(str):
    """A polynomial with rational coefficients. It is its own expanded text, such as `27*t^2 + t`."""

    names: tuple[str, ...]
    characteristic: int

    def __new__(cls, text: str, names: Sequence[str], characteristic: int = 0) -> Polynomial:
        polynomial = super().__new__(cls, text)
        polynomial.names, polynomial.characteristic = tuple(names), characteristic
        return polynomial

    def __getnewargs__(self) -> tuple[str, tuple[str, ...], int]:  # type: ignore[override]
        return str(self), self.names, self.characteristic

    def terms(self) -> dict[tuple[int, ...], Fraction]:
        """The coefficient of each monomial, whose exponents are in the order of `names`."""
        terms = {}
        for sign, term in re.findall(r"(-?) ?([^ +-]+)", self):
            exponents, coefficient = dict.fromkeys(self.names, 0), Fraction(1)
            for factor in term.split("*"):
                if factor[0].isdigit():
                    coefficient = fraction(factor)
                else:
                    name, _, power = factor.partition("^")
                    exponents[name] = int(power or 1)
            if coefficient:
                terms[tuple(exponents.values())] = -coefficient if sign else coefficient
        return terms

    def to_sympy(self) -> Any:
        """A SymPy expression in plain symbols."""
        import sympy

        symbols = [sympy.Symbol(name) for name in self.names]
        return sympy.Add(
            *(
                sympy.Mul(sympy.Rational(c.numerator, c.denominator), *map(sympy.Pow, symbols, monomial))
                for monomial, c in self.terms().items()
            )
        )

    def to_sage(self) -> Any:
        """An element of a Sage polynomial ring in `names`."""
        ring = sage_ring(self.names, self.characteristic)
        field = ring.base_ring()
        terms = {monomial: field(c.numerator) / field(c.denominator) for monomial, c in self.terms().items()}
        if not self.names:
            return terms.get((), field(0))
        return ring({monomial[0]: c for monomial, c in terms.items()} if len(self.names) == 1 else terms)

    def latex(self) -> str:
        """LaTeX for math mode."""
        return _core.latex(self, list(self.names))

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
