"""From strings, SymPy expressions and Sage polynomials to the questions and options that the core reads."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from . import _core, _sage
from ._errors import InputError
from ._results import Result

_USUAL = ["x", "y", "z", "w", "u", "v"]


@dataclass
class Source:
    """A polynomial as text, with the names that its object declares."""

    text: str
    variables: list[str] | None = None
    parameters: list[str] = field(default_factory=list)
    characteristic: int = 0
    #: The symbols of an expression, which does not say which are variables.
    symbols: list[str] | None = None
    projective: bool = False


def natural(name: str) -> tuple[int, str, int]:
    """The order in which the parser puts the names that it finds."""
    stem = name.rstrip("0123456789")
    letters = stem.rstrip("_").lower()
    return (_USUAL.index(letters) if letters in _USUAL else len(_USUAL), letters, int(name[len(stem) :] or -1))


def is_sympy(value: Any) -> bool:
    """An undefined function of SymPy has no module of its own."""
    return any(str(kind.__module__).partition(".")[0] == "sympy" for kind in type(value).__mro__)


def source(value: Any) -> Source:
    if isinstance(value, Result):
        return Source(json.dumps(value.json))
    if is_sympy(value):
        if getattr(value, "is_Poly", False):
            variables = [str(symbol) for symbol in value.gens]
            parameters = sorted(map(str, value.free_symbols_in_domain), key=natural)
            return Source(str(value.as_expr()), variables, parameters, int(value.domain.characteristic()))
        expression = value.lhs - value.rhs if getattr(value, "is_Equality", False) else value
        return Source(str(expression), symbols=sorted(map(str, expression.free_symbols), key=natural))
    if _sage.is_sage(value):
        return replace(_sage_source(_sage.equation(value)), projective=_sage.is_projective(value))
    return Source(str(value))


def _sage_source(value: Any) -> Source:
    if hasattr(value, "is_relational"):
        return Source(str(value), symbols=sorted(map(str, value.variables()), key=natural))
    # The generators of the outer ring are variables, and those of the rings below it are parameters.
    text, layers, characteristic = _sage.text_and_layers(value)
    return Source(text, layers[0] if layers else [], [name for layer in layers[1:] for name in layer], characteristic)


def names(value: str | Iterable[Any]) -> list[str]:
    """The names in `"x, y"` or in a list of strings or symbols."""
    if isinstance(value, str):
        return re.findall(r"(?:[^\s,([{]|[([{][^)\]}]*[)\]}])+", value)
    return [str(name) for name in value]


def text(value: Any) -> str | None:
    """The text of a form, a name or a number that may be absent."""
    return None if value is None else source(value).text


def whole(value: Any) -> int:
    """An integer of Python, SymPy or Sage."""
    try:
        return int(str(value))
    except ValueError:
        raise InputError(f"expected a whole number, but found {value}") from None


def wholes(values: Iterable[Any] | None) -> list[int] | None:
    return None if values is None else [whole(value) for value in values] or None


def number(value: Any) -> str:
    """A number of Python, SymPy or Sage as text. A float stands for the decimal that it prints as."""
    return f"{value.real!r} + ({value.imag!r})*i" if isinstance(value, complex) else str(value)


def numbers(values: str | Iterable[Any]) -> list[str]:
    """Some numbers, or the text of a list of them."""
    return [values] if isinstance(values, str) else [number(value) for value in values]


def point(at: Any) -> list[str]:
    """Values by name, or a bare value, as `--at` takes them."""
    if isinstance(at, Mapping):
        return [f"{name}={number(value)}" for name, value in at.items()]
    if isinstance(at, list | tuple):
        return numbers(at)
    return [] if at is None else [number(at)]


def given(**options: Any) -> dict[str, Any]:
    """The options that are set. The core has the defaults of the others."""
    return {key: value for key, value in options.items() if value is not None and value is not False}


def reading(
    subject: Any, variables: Any, parameters: Any, *, wrt: Any, weights: Any = None, projective: bool = False
) -> dict[str, Any]:
    """How the core is to read a polynomial or a function."""
    found, direction = source(subject), text(wrt)
    if found.characteristic:
        raise InputError("the polynomial must have rational coefficients, not residues")
    declared = names(parameters)
    own = None if variables is None else names(variables)
    declared += [name for name in found.parameters if name not in declared + (own or [])]
    if own is None and found.variables is not None:
        own = [name for name in found.variables if name not in [*declared, "t", direction]]
    roles = {"vars": own or None, "names": found.symbols, "params": declared, "wrt": direction}
    return given(text=found.text, weights=wholes(weights), projective=bool(projective or found.projective), **roles)


def question(kind: str, **options: Any) -> str:
    """A question as the core reads it."""
    return json.dumps({kind: given(**options)})


_SETTINGS: dict[str, Callable[[Any], Any]] = {
    "seed": whole,
    "threads": whole,
    "work_dir": str,
    "max_exponent": whole,
    "max_nesting": whole,
    "max_terms": whole,
    "max_milnor": whole,
    "max_points": whole,
    "max_memory": str,
}


def settings(**options: Any) -> str:
    """The seed, the threads, the work directory and the limits, as the core reads them."""
    if unknown := options.keys() - _SETTINGS.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return json.dumps({key: _SETTINGS[key](value) for key, value in given(**options).items()})


def scalar(value: Any) -> str:
    """A name, a number or an expression as text."""
    return number(value) if isinstance(value, complex) else source(value).text


def _texts(values: Any) -> list[str]:
    if isinstance(values, Mapping):
        return point(values)
    is_several = isinstance(values, list | tuple | range | set | Iterator) or type(values).__name__ == "ndarray"
    return [scalar(value) for value in values] if is_several else [scalar(values)]


#: What makes a value fit an option of each type.
_SHAPES: dict[str, Callable[[Any], Any]] = {
    "flag": bool,
    "count": whole,
    "integer": whole,
    "counts": wholes,
    "texts": _texts,
    "triples": lambda triples: [wholes(triple) for triple in triples],
    "text": scalar,
    "subject": scalar,
}

#: The fields whose keywords are spelt out.
_KEYWORDS = {"vars": "variables", "params": "parameters"}


def ask(command: str, options: dict[str, Any], *, stacklevel: int = 3, **values: Any) -> _core.Report:
    """Answers a command. `values` are ready for the core, and `options` are a user's: the core says which there are."""
    for name, shape in _core.options(command):
        if (value := options.pop(_KEYWORDS.get(name, name), None)) is not None:
            values[name] = names(value) if name in _KEYWORDS else _SHAPES[shape](value)
    certify = bool(options.pop("certify", False))
    report = _core.ask(command, json.dumps(given(**values)), certify, settings(**options))
    for note in report.notes():
        warnings.warn(note, stacklevel=stacklevel)
    return report


def ask_about(command: str, subject: Any, options: dict[str, Any], **values: Any) -> _core.Report:
    """The same about a polynomial or a function, whose object may declare its names."""
    declared = options.pop("variables", None), options.pop("parameters", ())
    space = {key: options.pop(key, None) for key in ("wrt", "weights", "projective")}
    return ask(command, options, stacklevel=4, **reading(subject, *declared, **space), **values)
