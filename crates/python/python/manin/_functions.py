"""One question about one polynomial, or about an ideal."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from . import _inputs
from ._abelian import Abelian
from ._errors import InputError
from ._fibration import Fibration
from ._numbers import Periods
from ._operators import Operator
from ._results import (
    Annihilator,
    Connection,
    Coordinates,
    Discriminant,
    GroebnerBasis,
    HodgeStructure,
    Info,
    Lattice,
    Result,
)
from ._series import Series
from ._values import constants, integrand_and_domain

_READING = inspect.signature(Fibration).parameters.keys()


def _read(polynomial: Any, options: dict[str, Any]) -> Fibration:
    """The fibration, with the options that are its own taken out of `options`."""
    own = [key for key in options if key in _READING or key.startswith("max_")]
    return Fibration(polynomial, **{key: options.pop(key) for key in own})


def info(polynomial: Any, **options: Any) -> Info:
    """`Fibration(polynomial).info()`, with the options of both. A summary has no limit on the Milnor number."""
    if options.get("summary"):
        options.setdefault("max_milnor", 2**64 - 1)
    return _read(polynomial, options).info(**options)


def discriminant(polynomial: Any, **options: Any) -> Discriminant:
    """`Fibration(polynomial).discriminant()`, with the options of both."""
    return _read(polynomial, options).discriminant(**options)


def lattice(polynomial: Any, **options: Any) -> Lattice:
    """`Fibration(polynomial).lattice()`, with the options of both."""
    return _read(polynomial, options).lattice(**options)


def reduce(polynomial: Any, form: Any, **options: Any) -> Coordinates:
    """`Fibration(polynomial).reduce(form)`, with the options of both."""
    return _read(polynomial, options).reduce(form, **options)


def nabla(polynomial: Any, form: Any = None, order: int = 1, **options: Any) -> Coordinates:
    """`Fibration(polynomial).nabla(form, order)`, with the options of both."""
    return _read(polynomial, options).nabla(form, order, **options)


def connection(polynomial: Any, **options: Any) -> Connection:
    """`Fibration(polynomial).connection()`, with the options of both."""
    return _read(polynomial, options).connection(**options)


def picard_fuchs(polynomial: Any, form: Any = None, **options: Any) -> Operator:
    """`Fibration(polynomial).picard_fuchs(form)`, with the options of both, for any rational function.

    >>> picard_fuchs("x*y*(x + y - 1)").order
    2
    """
    return Operator(_inputs.ask_about("picard-fuchs", polynomial, options, form=_inputs.text(form)))


def integral(function: Any, *, over: Any = None, **options: Any) -> Operator:
    """The operator that kills the periods of a rational function, times powers and an exponential.

    `over` is a domain as for `integrate`, which gives values. The other options are `torus`, `depth`, `connection`,
    `at`, `theta`, `singularities` and `scheme`, and those of a `Fibration`.

    >>> integral("1/(x^2 - t)").coefficients
    ['1', '2*t']
    """
    function, over = integrand_and_domain(function, over)
    return Operator(_inputs.ask_about("integral", function, options, over=over))


def laurent(polynomial: Any, *, identify: Any = None, **options: Any) -> Series:
    """The series of the constant terms of the powers. The options are those of `integral` and of `series`.

    >>> laurent("x + 1/x", terms=5).terms
    ['1', '0', '2', '0', '6']
    """
    return Series(_inputs.ask_about("laurent", polynomial, options, identify=constants(identify)))


def diagonal(function: Any, *, identify: Any = None, **options: Any) -> Series:
    """The diagonal of a power series. The options are those of `laurent`, and `direction`."""
    return Series(_inputs.ask_about("diagonal", function, options, identify=constants(identify)))


def hodge(polynomial: Any, **options: Any) -> HodgeStructure:
    """`Fibration(polynomial).hodge()`, with the options of both."""
    return _read(polynomial, options).hodge(**options)


def picard_fuchs_system(polynomial: Any, form: Any = None, **options: Any) -> Annihilator:
    """`Fibration(polynomial).picard_fuchs_system(form)`, with the options of both.

    >>> picard_fuchs_system("y^2 = 4x^3 - a*x - b", parameters="a, b").operators[0]
    {(1, 0): '4*a', (0, 1): '6*b', (0, 0): '1'}
    """
    return _read(polynomial, options).picard_fuchs_system(form, **options)


def periods(polynomial: Any, **options: Any) -> Periods:
    """`Fibration(polynomial).periods()`, with the options of both. Its coefficients may be algebraic numbers.

    A curve that has no such lattice is refused, with a pointer to `jacobian`.

    >>> periods("x^4 + y^4 + z^4 + w^4", projective=True, curves=2).curves
    [48, 320]
    >>> len(periods("y^2 - x^5 - sqrt(2)*x", at=1, holomorphic=True).basis)
    2
    >>> [loop.kodaira for loop in periods("y^2 = x^3 + t", at=1, monodromy=True).loops]
    ['II', 'II*']
    """
    report = _inputs.ask_about("periods", polynomial, options)
    if "curve" in Result(report).json:
        raise InputError("this asks for the Jacobian of a curve, and not for a period lattice; use `jacobian`")
    return Periods(report)


def abelian(hamiltonian: Any, form: Any = None, **options: Any) -> Abelian:
    """`Fibration(hamiltonian).abelian(form)`, with the options of both.

    >>> cycles = abelian("(x^2 + y^2)/2", vector_field=[0, "(1 - x^2)*y"])
    >>> complex(cycles.zeros[0]), cycles.stability
    ((2+0j), ['stable'])
    """
    return _read(hamiltonian, options).abelian(form, **options)


def groebner(
    generators: Iterable[Any],
    variables: str | Iterable[Any],
    *,
    characteristic: int | None = None,
    order: Literal["grevlex", "grlex", "lex"] = "grevlex",
    weights: Sequence[int] | None = None,
    eliminate: int | None = None,
    eliminated: bool = False,
    saturate: Iterable[Any] = (),
    parameters: str | Iterable[Any] = (),
    algorithm: Literal["f4", "exact-f4", "buchberger"] = "f4",
    reduce: Iterable[Any] = (),
    kbase: bool = False,
    cofactors: bool = False,
    certify: bool = False,
    seed: int | None = None,
    threads: int | None = None,
) -> GroebnerBasis:
    """The reduced Gröbner basis. The characteristic is by default that of the generators, and 0 for text.

    >>> groebner(["x^2 + y^2 - 1", "x - 2*y"], "x, y", order="lex").basis
    ['y^2 - 1/5', 'x - 2*y']
    """
    sources = [_inputs.source(generator) for generator in ([generators] if isinstance(generators, str) else generators)]
    if characteristic is None:
        characteristic = max((source.characteristic for source in sources), default=0)
    lines = [",".join(_inputs.names(variables)), str(characteristic), "\n,".join(source.text for source in sources)]
    report = _inputs.ask(
        "groebner",
        {"certify": certify, "seed": seed, "threads": threads},
        text="\n".join(lines),
        order=order,
        weights=_inputs.wholes(weights),
        eliminate=None if eliminate is None else _inputs.whole(eliminate),
        eliminated=bool(eliminated),
        saturate=[_inputs.text(factor) for factor in ([saturate] if isinstance(saturate, str) else saturate)],
        params=_inputs.names(parameters),
        algorithm=algorithm,
        reduce=[_inputs.text(dividend) for dividend in ([reduce] if isinstance(reduce, str) else reduce)],
        kbase=bool(kbase),
        cofactors=bool(cofactors),
    )
    return GroebnerBasis(report)
