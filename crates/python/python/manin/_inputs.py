"""From strings, SymPy expressions and Sage polynomials to the text and options that the core reads."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._errors import InputError

_USUAL = ["x", "y", "z", "w", "u", "v"]


@dataclass
class Source:
    """A polynomial as text, with the names that its object declares."""

    text: str
    variables: list[str] | None = None
    parameters: list[str] = field(default_factory=list)
    characteristic: int = 0


def natural(name: str) -> tuple[int, str, int]:
    """The order in which the parser puts the names that it finds."""
    stem = name.rstrip("0123456789")
    letters = stem.rstrip("_").lower()
    return (_USUAL.index(letters) if letters in _USUAL else len(_USUAL), letters, int(name[len(stem) :] or -1))


def source(value: Any) -> Source:
    package = type(value).__module__.partition(".")[0]
    if package == "sympy":
        if getattr(value, "is_Poly", False):
            variables = [str(symbol) for symbol in value.gens]
            parameters = sorted(map(str, value.free_symbols_in_domain), key=natural)
            return Source(str(value.as_expr()), variables, parameters, int(value.domain.characteristic()))
        expression = value.lhs - value.rhs if getattr(value, "is_Equality", False) else value
        return Source(str(expression), sorted(map(str, expression.free_symbols), key=natural))
    if package == "sage":
        return _sage_source(value)
    return Source(str(value))


def _sage_source(value: Any) -> Source:
    text, ring = str(value), value.parent()
    if hasattr(value, "is_relational"):
        return Source(text, sorted(map(str, value.variables()), key=natural))
    # The generators of the outer ring are variables, and those of the rings below it are parameters.
    layers, words = [], set(re.findall(r"\w+", text))
    while ring.base_ring() is not ring:
        kind = type(ring).__name__
        if not ("Polynomial" in kind or "FractionField" in kind) or "Quotient" in kind or "Laurent" in kind:
            raise InputError(f"the coefficients must be rational numbers or parameters, not elements of {ring}")
        layers.append([name for name in ring.variable_names() if name in words])
        ring = ring.base_ring()
    characteristic = int(ring.characteristic())
    return Source(text, layers[0] if layers else [], [name for layer in layers[1:] for name in layer], characteristic)


def names(value: str | Iterable[Any]) -> list[str]:
    """The names in `"x, y"` or in a list of strings or symbols."""
    return value.replace(",", " ").split() if isinstance(value, str) else [str(name) for name in value]


def form(value: Any) -> str | None:
    """The text of a form. The space keeps the core from reading it as a file name."""
    return None if value is None else " " + source(value).text


def flags(**options: Any) -> list[str]:
    """Keyword arguments as command-line options."""
    words = []
    for key, value in options.items():
        option = "--" + key.replace("_", "-")
        if isinstance(value, Mapping):
            words += [f"{option}={name}={item}" for name, item in value.items()]
        elif isinstance(value, list | tuple):
            words += [f"{option}={item}" for item in value]
        elif value is True:
            words.append(option)
        elif value is not None and value is not False:
            words.append(f"{option}={value}")
    return words
