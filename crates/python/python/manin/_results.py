"""The answers."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _core
from ._polynomial import Polynomial, fraction, sage_ring

# A notebook is shown no more than this.
_SHOWN = 20_000


class Result:
    """What every answer has. `json` holds all that the command would print."""

    def __init__(self, report: _core.Report) -> None:
        self._report = report
        self.json: dict[str, Any] = json.loads(report.render("json"))
        self.variables: list[str] = self.json.get("vars", [])
        self.parameters: list[str] = self.json.get("params", [])
        self.certified: bool = self.json["guarantee"] == "certified"

    def format(self, name: str = "text") -> str:
        """The answer as text, json, latex, singular, sage, maple, mathematica or magma."""
        return self._report.render(name)

    def __str__(self) -> str:
        return self.format().rstrip()

    def __repr__(self) -> str:
        text = str(self)
        return text if len(text) <= _SHOWN else text[:_SHOWN] + " …"

    def _repr_latex_(self) -> str | None:
        text = self.format("latex").strip()
        return f"$${text[2:-2]}$$" if len(text) <= _SHOWN else None

    def _in_parameters(self, texts: Iterable[str]) -> list[Polynomial]:
        return [Polynomial(text, self.parameters) for text in texts]

    def _in_variables(self, texts: Iterable[str]) -> list[Polynomial]:
        return [Polynomial(text, self.variables) for text in texts]

    def _matrix(self, value: dict[str, Any]) -> Matrix:
        return Matrix([*map(self._in_parameters, value["matrix"])], Polynomial(value["denominator"], self.parameters))

    def _vector(self, value: dict[str, Any]) -> Vector:
        return Vector(self._in_parameters(value["coefficients"]), Polynomial(value["denominator"], self.parameters))


@dataclass(frozen=True)
class Vector:
    """The coordinates of a form in the basis: `coefficients` over `denominator`."""

    coefficients: list[Polynomial]
    denominator: Polynomial

    def to_sympy(self) -> Any:
        """A row matrix."""
        return Matrix([self.coefficients], self.denominator).to_sympy()

    def to_sage(self) -> Any:
        """A vector over the field of fractions."""
        return Matrix([self.coefficients], self.denominator).to_sage().row(0)


@dataclass(frozen=True)
class Matrix:
    """`rows` over `denominator`. Row i is the image of element i of the basis."""

    rows: list[list[Polynomial]]
    denominator: Polynomial

    def to_sympy(self) -> Any:
        import sympy

        return sympy.Matrix([[entry.to_sympy() for entry in row] for row in self.rows]) / self.denominator.to_sympy()

    def to_sage(self) -> Any:
        from sage.matrix.constructor import matrix

        field, denominator = sage_ring(self.denominator.names).fraction_field(), self.denominator.to_sage()
        return matrix(field, [[entry.to_sage() / denominator for entry in row] for row in self.rows])


class Info(Result):
    """The grading, and the monomial basis unless only a summary was asked for."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.weights: list[int] = self.json["weights"]
        self.degree: int = self.json["degree"]
        self.milnor_number: int = self.json["milnor_number"]
        #: The dimension for each weight and Hodge index.
        self.hodge_numbers: dict[tuple[int, int], int] = {
            (number["weight"], number["hodge"]): number["dimension"] for number in self.json["hodge_numbers"]
        }
        self.basis = self._in_variables(self.json.get("basis", []))
        self.a_beta = [fraction(text) for text in self.json.get("a_beta", [])]


class Discriminant(Result):
    """Monic polynomials that vanish where the fibre is singular."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.characteristic, self.minimal = self._in_parameters([self.json["characteristic"], self.json["minimal"]])


class Lattice(Result):
    """The matrices A_k of the action of t, each as its nonzero entries."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.basis = self._in_variables(self.json["basis"])
        self.t_action: list[dict[tuple[int, int], Fraction]] = [
            {(i, j): fraction(value) for i, j, value in entries} for entries in self.json["t_action"]
        ]

    def to_sympy(self) -> list[Any]:
        import sympy

        return [sympy.SparseMatrix(len(self.basis), len(self.basis), entries) for entries in self.t_action]

    def to_sage(self) -> list[Any]:
        from sage.matrix.constructor import matrix

        field, size = sage_ring([]), len(self.basis)
        return [matrix(field, size, size, {at: field(x) for at, x in a.items()}, sparse=True) for a in self.t_action]


class Coordinates(Result):
    """A form or its derivative in the basis."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.basis = self._in_variables(self.json["basis"])
        self._own = self._vector(self.json)
        self.coefficients, self.denominator = self._own.coefficients, self._own.denominator

    def to_sympy(self) -> Any:
        """A row matrix."""
        return self._own.to_sympy()

    def to_sage(self) -> Any:
        """A vector over the field of fractions."""
        return self._own.to_sage()


class Annihilator(Result):
    """A Gröbner basis of partial differential operators, which have `rank` independent solutions.

    Each of the `operators` takes the orders of a derivative, one for each parameter, to its coefficient.
    """

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.rank: int = self.json["rank"]
        self.standard = [tuple(order) for order in self.json["standard"]]
        self.operators = [
            dict(zip(map(tuple, own["orders"]), self._in_parameters(own["coefficients"]), strict=True))
            for own in self.json["system"]
        ]

    def to_sympy(self, function: Any = None) -> list[Any]:
        """The operators of an expression, or else of an undetermined function."""
        import sympy

        symbols = [sympy.Symbol(name) for name in self.parameters]
        function = sympy.Function("f")(*symbols) if function is None else function
        return [
            sum(c.to_sympy() * sympy.diff(function, *zip(symbols, order, strict=True)) for order, c in terms.items())
            for terms in self.operators
        ]


class Connection(Result):
    """The matrix of the Gauss-Manin connection for each parameter: `connection["t"]`."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.basis = self._in_variables(self.json["basis"])
        self.directions: dict[str, Matrix] = {name: self._matrix(own) for name, own in self.json["directions"].items()}

    def __getitem__(self, parameter: Any) -> Matrix:
        return self.directions[str(parameter)]

    def to_sympy(self) -> dict[str, Any]:
        return {name: matrix.to_sympy() for name, matrix in self.directions.items()}

    def to_sage(self) -> dict[str, Any]:
        return {name: matrix.to_sage() for name, matrix in self.directions.items()}


@dataclass(frozen=True)
class Piece:
    """A graded piece of the mixed Hodge structure. It has `forms` if a basis was asked for."""

    weight: int
    hodge: int
    monomials: list[Polynomial]
    forms: list[Vector]


@dataclass(frozen=True)
class Level:
    """The place of a form in the filtrations. `hodge` and `weight` are None for the zero class."""

    hodge: int | None
    weight: int | None
    residue_order: int
    kind: str | None = None


class HodgeStructure(Result):
    """The graded pieces. The other attributes are None unless they were asked for."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.basis = self._in_variables(self.json["basis"])
        self.d_beta: list[int] = self.json["d_beta"]
        self.pieces = [
            Piece(p["weight"], p["hodge"], self._in_variables(p["monomials"]), [*map(self._vector, p.get("forms", []))])
            for p in self.json["pieces"]
        ]
        self.obstruction, self.excluded = (
            Polynomial(self.json[key], self.parameters) if key in self.json else None
            for key in ("obstruction", "excluded")
        )
        self.level = Level(**self.json["level"]) if "level" in self.json else None
        conditions = self.json.get("cycle_conditions")
        self.cycle_conditions = None if conditions is None else [self._vector(form) for form in conditions]


class GroebnerBasis(Result):
    """A reduced Gröbner basis, ascending. The other lists are empty unless they were asked for."""

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.characteristic: int = self.json["characteristic"]
        self.quotient_dimension: int | None = self.json["quotient_dimension"]
        self.basis, self.kbase, self.normal_forms = (
            self._in_field(self.json.get(key, [])) for key in ("basis", "kbase", "normal_forms")
        )
        self.cofactors = [self._in_field(row) for row in self.json.get("cofactors", [])]
        self.normal_form_denominators = self._in_parameters(self.json.get("normal_form_denominators", []))
        self.cofactor_denominators = self._in_parameters(self.json.get("cofactor_denominators", []))
        #: With parameters, the basis specialises wherever this is not zero. None stands for unknown.
        self.exceptional = Polynomial(text, self.parameters) if (text := self.json.get("exceptional")) else None

    def _in_field(self, texts: Sequence[str]) -> list[Polynomial]:
        return [Polynomial(text, self.variables + self.parameters, self.characteristic) for text in texts]

    def to_sympy(self) -> list[Any]:
        return [element.to_sympy() for element in self.basis]

    def to_sage(self) -> list[Any]:
        return [element.to_sage() for element in self.basis]
