"""A polynomial or a family, and the questions about it."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeVar

from . import _core, _inputs
from ._abelian import Abelian
from ._numbers import Periods
from ._operators import Operator
from ._results import Annihilator, Connection, Coordinates, Discriminant, HodgeStructure, Info, Lattice, Result

Module = Literal["h1", "h2"]
#: The value of the only parameter, or values by name.
Point = Mapping[Any, Any] | object | None

_Answer = TypeVar("_Answer", bound=Result)


class Fibration:
    """A tame polynomial f, whose fibres are f = t, or a family, whose fibres are f = 0.

    The polynomial is a string, a SymPy expression or a Sage polynomial. It is read and checked once,
    and the object keeps its Gröbner basis, monomial basis and lattice between questions. Names that are
    not declared get their roles as they do in the command, with a warning where there is doubt.
    The `limits` are `max_exponent`, `max_nesting`, `max_terms`, `max_milnor` and `max_memory`.
    `wrt` declares a parameter, and makes it the default direction.

    >>> Fibration("y^2 = x*(x - 1)*(x - t)").picard_fuchs().coefficients
    ['1', '8*t - 4', '4*t^2 - 4*t']
    """

    def __init__(
        self,
        polynomial: Any,
        *,
        variables: str | Iterable[Any] | None = None,
        weights: Sequence[int] | None = None,
        parameters: str | Iterable[Any] = (),
        projective: bool = False,
        wrt: Any = None,
        seed: int | None = None,
        threads: int | None = None,
        work_dir: str | PathLike[str] | None = None,
        **limits: int | str,
    ) -> None:
        options = _inputs.settings(seed=seed, threads=threads, work_dir=work_dir, **limits)
        reading = _inputs.reading(polynomial, variables, parameters, wrt=wrt, weights=weights, projective=projective)
        self._wrt = _inputs.text(wrt)
        self._subject = _core.Subject(json.dumps(reading), options)
        summary = self._subject.ask(_inputs.question("info", summary=True), False)
        self._summary = Info(summary)
        for note in summary.notes():
            warnings.warn(note, stacklevel=2)
        self.variables, self.parameters = self._summary.variables, self._summary.parameters
        self.weights, self.milnor_number = self._summary.weights, self._summary.milnor_number

    def __repr__(self) -> str:
        return repr(self._summary)

    def _repr_latex_(self) -> str | None:
        return self._summary._repr_latex_()

    def _ask(self, kind: type[_Answer], command: str, form: Any = None, *, certify: bool, **options: Any) -> _Answer:
        if "at" in options:
            options["at"] = _inputs.point(options["at"])
        if "wrt" in options:
            options["wrt"] = _inputs.text(options["wrt"]) or self._wrt
        return kind(self._subject.ask(_inputs.question(command, form=_inputs.text(form), **options), bool(certify)))

    def info(self, *, summary: bool = False, certify: bool = False) -> Info:
        """The degree, the Hodge numbers and, unless `summary`, the monomial basis."""
        return self._ask(Info, "info", summary=summary, certify=certify)

    def discriminant(self, *, at: Point = None, certify: bool = False) -> Discriminant:
        """The polynomials whose roots are the critical values."""
        return self._ask(Discriminant, "discriminant", at=at, certify=certify)

    def lattice(self, *, certify: bool = False) -> Lattice:
        """The constant matrices by which t acts on the Brieskorn lattice."""
        return self._ask(Lattice, "lattice", certify=certify)

    def reduce(
        self, form: Any, *, module: Module | None = None, at: Point = None, witness: bool = False, certify: bool = False
    ) -> Coordinates:
        """The coordinates of a form: a polynomial P for P·dx, or text such as "y*dx". A witness is in `json`."""
        return self._ask(Coordinates, "reduce", form, module=module, at=at, witness=witness, certify=certify)

    def nabla(
        self,
        form: Any = None,
        order: int = 1,
        *,
        module: Module | None = None,
        wrt: Any = None,
        at: Point = None,
        certify: bool = False,
    ) -> Coordinates:
        """A derivative of a form under the Gauss-Manin connection."""
        return self._ask(
            Coordinates, "nabla", form, order=_inputs.whole(order), module=module, wrt=wrt, at=at, certify=certify
        )

    def connection(
        self,
        *,
        module: Module = "h2",
        coordinates_of: Any = None,
        wrt: Any = None,
        at: Point = None,
        certify: bool = False,
    ) -> Connection:
        """The connection matrix for each parameter, or for the one `wrt`.

        With the form `coordinates_of`, it is only on the block that the form reaches.
        """
        return self._ask(Connection, "connection", coordinates_of, module=module, wrt=wrt, at=at, certify=certify)

    def picard_fuchs(
        self,
        form: Any = None,
        *,
        module: Module | None = None,
        wrt: Any = None,
        at: Point = None,
        theta: bool = False,
        singularities: bool = False,
        scheme: bool = False,
        engine: Literal["lattice", "integrals"] | None = None,
        depth: int | None = None,
        connection: bool = False,
        certify: bool = False,
    ) -> Operator:
        """The operator of least order that kills the periods of a form, by default of dx."""
        options = {"module": module, "wrt": wrt, "at": at, "theta": theta, "singularities": singularities}
        options |= {"scheme": scheme, "engine": engine, "depth": depth, "connection": connection}
        return self._ask(Operator, "picard-fuchs", form, certify=certify, **options)

    def picard_fuchs_system(
        self, form: Any = None, *, module: Module | None = None, at: Point = None, certify: bool = False
    ) -> Annihilator:
        """Generators of all partial differential operators that kill the periods of a form."""
        return self._ask(Annihilator, "picard-fuchs", form, system=True, module=module, at=at, certify=certify)

    def periods(
        self,
        *,
        at: Point = None,
        digits: int | None = None,
        forms: Iterable[Any] = (),
        path: str | Iterable[Any] = (),
        wrt: Any = None,
        monodromy: bool = False,
        riemann: bool = False,
        hodge_cycles: bool = False,
        plot: bool = False,
        certify: bool = False,
        holomorphic: bool = False,
        curves: int | None = None,
        method: Literal["thimbles", "descent"] | None = None,
    ) -> Periods:
        """The periods of one fibre over a basis of its cycles, as proved balls, and their intersection matrix."""
        texts = [_inputs.text(form) for form in ([forms] if isinstance(forms, str) else forms)]
        options = {
            "at": at,
            "digits": None if digits is None else int(digits),
            "path": _inputs.numbers(path),
            "wrt": wrt,
        }
        options |= {"monodromy": monodromy, "riemann": riemann, "hodge_cycles": hodge_cycles, "plot": plot}
        options |= {"holomorphic": holomorphic, "curves": None if curves is None else int(curves), "method": method}
        return self._ask(Periods, "periods", forms=texts, certify=certify, **options)

    def abelian(
        self,
        form: Any = None,
        *,
        vector_field: str | Iterable[Any] = (),
        form_parameters: str | Iterable[Any] = (),
        through: str | Iterable[Any] = (),
        at: Point = None,
        zeros: bool | str | Iterable[Any] = False,
        all: bool = False,
        digits: int | None = None,
        plot: bool = False,
        certify: bool = False,
    ) -> Abelian:
        """The annuli of a Hamiltonian, or the integral of a 1-form over the ovals of one, anticlockwise.

        `zeros` is an interval, or True for the whole annulus. That is the default without `at`.
        `all` takes every annulus.
        """
        components = [vector_field] if isinstance(vector_field, str) else vector_field
        options = {
            "vector_field": [_inputs.text(component) for component in components],
            "params": _inputs.names(form_parameters),
            "through": _inputs.numbers(through),
            "zeros": ([] if zeros else None) if isinstance(zeros, bool) else _inputs.numbers(zeros),
            "digits": None if digits is None else int(digits),
        }
        return self._ask(Abelian, "abelian", form, at=at, all=all, plot=plot, certify=certify, **options)

    def hodge(
        self,
        *,
        basis: Literal["local", "global"] | None = None,
        module: Module | None = None,
        form: Any = None,
        at: Point = None,
        pivots: Literal["first", "diagonal"] = "first",
        cycles: bool = False,
        show_elimination: bool = False,
        certify: bool = False,
    ) -> HodgeStructure:
        """The mixed Hodge structure, with a compatible basis or the place of a form if they are asked for."""
        options = {"basis": basis, "module": module, "at": at, "pivots": pivots, "cycles": cycles}
        return self._ask(HodgeStructure, "hodge", form, show_elimination=show_elimination, certify=certify, **options)
