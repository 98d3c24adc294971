"""Linear differential operators, with their arithmetic and their local solutions."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from . import _core, _inputs
from ._errors import InputError
from ._numbers import Monodromy, Transition
from ._polynomial import Polynomial, fraction, sage_ring
from ._results import Matrix, Result, Vector


@dataclass(frozen=True)
class Singularity:
    """A factor of the leading coefficient, whose `kind` is "true", "apparent" or "unknown"."""

    factor: Polynomial
    multiplicity: int
    kind: str


@dataclass(frozen=True)
class SingularPoint:
    """A column of the Riemann scheme: the roots of `factor`, or infinity where that is None.

    `kind` is "ordinary", "apparent", "regular", "irregular" or "unknown". `exponents` are the rational roots of
    `indicial`. `logarithmic` is None unless it is known.
    """

    factor: Polynomial | None
    kind: str
    indicial: Polynomial | None
    exponents: list[Fraction]
    logarithmic: bool | None


@dataclass(frozen=True)
class LocalSolution:
    """The sum of `coefficients[j][n] * x^(exponent + n) * log(x)^j / j!`, where x is the local variable.

    Its first term has `log(x)^logarithm`. If the exponent is irrational it is a root of `root_of`, and it and the
    coefficients are polynomials in that root. At an irrational point they also hold the variable, which stands for it.
    """

    exponent: Fraction | Polynomial
    logarithm: int
    coefficients: list[list[Fraction | Polynomial]]
    root_of: Polynomial | None


@dataclass(frozen=True)
class MirrorMap:
    """The coefficients of q as a series in the local variable, and those of its inverse, from degree 0."""

    forward: list[Fraction]
    inverse: list[Fraction]


@dataclass(frozen=True)
class System:
    """The forms that an integrand reduces to, in which F is `hypersurface`; their derivatives; and the integrand."""

    hypersurface: Polynomial
    basis: list[str]
    matrix: Matrix
    coordinates: Vector
    #: The matrix for each parameter of `wrt`. The first is `matrix`.
    directions: dict[str, Matrix] = field(default_factory=dict, compare=False)


def operator(text: Any, *, wrt: Any = None, parameters: str | Iterable[Any] = ()) -> Operator:
    """Reads an operator in D or theta, or an equation in y. Products compose.

    >>> operator("D*t").coefficients
    ['1', 't']
    """
    text, wrt, parameters = _text(text), _inputs.text(wrt), _inputs.names(parameters)
    # Text without a derivation may be a misread equation, unless all its names are known.
    if text.strip() and set(re.findall(r"[^\W\d]\w*", text)) <= {wrt or "t", *parameters}:
        zero = {"params": [*parameters, wrt or "t"], "wrt": wrt or "t", "coefficients": ["0"]}
        return _made(text=json.dumps(zero), plus=text)
    return _made(text=text, wrt=wrt, params=parameters)


def _text(value: Any) -> str:
    if hasattr(value, "right_gcd") or hasattr(value, "gcrd") and not isinstance(value, Result):
        # An Ore polynomial of Sage or of ore_algebra prints as a sum of powers of Dt.
        return str(value)
    return _inputs.source(value).text


def _ask(**options: Any) -> _core.Report:
    return _inputs.ask("operator", {}, stacklevel=5, **{"exact": True, "no_scheme": True, **options})


def _made(**options: Any) -> Operator:
    return Operator(_ask(**options))


def transition(
    equation: Any, path: str | Iterable[Any], *, initial: Iterable[Any] | None = None, **options: Any
) -> Transition:
    """The solutions of an operator or a `Connection` along a polygon.

    The options are `digits`, `wrt`, `parameters`, `at` and `system`, and `threads` and the limits.

    >>> str(transition("D - 1", [0, 1], digits=10).matrix[0, 0].re)
    '2.71828182846'
    """
    first = None if initial is None else _inputs.numbers(initial)
    return Transition(
        _inputs.ask("transition", options, text=_text(equation), path=_inputs.numbers(path), initial=first)
    )


def monodromy(equation: Any, base: Any = None, **options: Any) -> Monodromy:
    """The loops about the singular points of an operator or a `Connection`.
    The options are those of `transition`, and `integral` with `yukawa`.
    """
    return Monodromy(_inputs.ask("monodromy", options | {"base": base}, text=_text(equation)))


class Operator(Result):
    """The sum of `coefficients[k] / denominator` times the k-th power of `derivation`, which is "D" or "theta".

    `+`, `-`, `*` and `**` are exact, and `divmod`, `//` and `%` divide on the right. The other operand is an
    operator or anything that `operator` reads. A point `at` is a rational number or "infinity".

    >>> legendre = operator("t(1 - t)*D^2 + (1 - 2t)*D - 1/4")
    >>> (operator("D + t") * legendre) % legendre == operator("0")
    True
    >>> [str(c) for c in legendre.series(4)[1].coefficients[0]]
    ['1', '1/4', '9/64', '25/256']
    """

    def __init__(self, report: _core.Report) -> None:
        super().__init__(report)
        self.order: int = self.json["order"]
        self.wrt: str = self.json["wrt"]
        self.derivation: str = self.json["derivation"]
        self.coefficients = self._in_parameters(self.json["coefficients"])
        self.denominator = Polynomial(self.json.get("denominator", "1"), self.parameters)
        self.singularities = [
            Singularity(Polynomial(s["factor"], self.parameters), s["multiplicity"], s["kind"])
            for s in self.json.get("singularities", [])
        ]
        #: "lattice" or "integrals", for the operator of a period.
        self.engine: str | None = self.json.get("engine")
        #: The terms of a series, over `json["terms_denominator"]` if there is one.
        self.terms = self._in_parameters(self.json.get("terms", []))
        #: Beside the operator `over` a domain, the coefficients of that of closed cycles.
        self.homogeneous = self._in_parameters(self.json.get("homogeneous", []))
        #: What `connection=True` asks for.
        self.system = self._system() if "hypersurface" in self.json else None

    def _system(self) -> System:
        directions = {name: self._matrix(own) for name, own in self.json["directions"].items()}
        hypersurface = Polynomial(self.json["hypersurface"], self.variables + self.parameters)
        return System(
            hypersurface, self.json["basis"], directions[self.wrt], self._vector(self.json["coordinates"]), directions
        )

    def _with(self, operation: dict[str, Any]) -> Operator:
        return _made(text=_text(self), **operation)

    def _constant(self, value: int) -> Operator:
        return _made(text=json.dumps({"params": self.parameters, "wrt": self.wrt, "coefficients": [str(value)]}))

    def _about(self, at: Any = None, **options: Any) -> dict[str, Any]:
        answer: dict[str, Any] = json.loads(_ask(text=_text(self), at=_inputs.point(at), **options).render("json"))
        return answer

    def __add__(self, other: Any) -> Operator:
        return self._with({"plus": _text(other)})

    def __radd__(self, other: Any) -> Operator:
        return self.__add__(other)

    def __sub__(self, other: Any) -> Operator:
        return self._with({"minus": _text(other)})

    def __rsub__(self, other: Any) -> Operator:
        return (-self).__add__(other)

    def __neg__(self) -> Operator:
        return self * -1

    def __mul__(self, other: Any) -> Operator:
        return self._with({"times": _text(other)})

    def __rmul__(self, other: Any) -> Operator:
        return self._constant(0).__add__(other) * self

    def __pow__(self, exponent: Any) -> Operator:
        count = _inputs.whole(exponent)
        if count < 0:
            raise InputError("an operator has no negative powers")
        if count < 2:
            return self if count else self._constant(1)
        half = self ** (count // 2)
        return half * half * self if count % 2 else half * half

    def __divmod__(self, other: Any) -> tuple[Operator, Operator]:
        answer = self._about(divide=_text(other))
        names = {"params": answer["params"], "wrt": self.wrt}
        return _made(text=json.dumps(names | answer["quotient"])), _made(text=json.dumps(names | answer["remainder"]))

    def __floordiv__(self, other: Any) -> Operator:
        return self.__divmod__(other)[0]

    def __mod__(self, other: Any) -> Operator:
        return self.__divmod__(other)[1]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Operator):
            return NotImplemented
        if (self.wrt, self.order) != (other.wrt, other.order):
            return False
        # The values of an operator at a point are no operator, and are equal only to the same values.
        if any(self.wrt in each.json.get("at", {}) for each in (self, other)):
            return self.json == other.json
        return (self - other).coefficients == ["0"]

    def __hash__(self) -> int:
        return hash((self.wrt, self.order))

    def lowest_terms(self) -> Operator:
        """The operator of the same equation whose coefficients are integer polynomials with no common factor."""
        return _made(text=_text(self), exact=False)

    def in_theta(self) -> Operator:
        """The same operator, written in theta = t*D."""
        return _made(text=_text(self), theta=True)

    def at(self, values: Any) -> Operator:
        """The operator where other parameters have these values, given by name."""
        return _made(text=_text(self), at=_inputs.point(values))

    def gcrd(self, other: Any) -> Operator:
        """The greatest common right divisor, whose solutions are those that both have."""
        return self._with({"gcrd": _text(other)})

    def lclm(self, other: Any) -> Operator:
        """The least common left multiple, whose solutions are the sums of theirs."""
        return self._with({"lclm": _text(other)})

    def adjoint(self) -> Operator:
        """The sum of (-D)^k * p_k, for the sum of p_k * D^k."""
        return self._with({"adjoint": True})

    def substitute(self, function: Any) -> Operator:
        """The operator that kills y(function) for each solution y, such as y(1/t), y(t + 1) or y(t^3)."""
        return self._with({"substitute": _text(function)})

    def descend(self, power: int) -> Operator:
        """The operator in the variable t^power, which undoes the substitution of that power."""
        return self._with({"descend": _inputs.whole(power)})

    def symmetric_power(self, count: int) -> Operator:
        """The operator of the products of so many solutions."""
        return self._with({"symmetric_power": _inputs.whole(count)})

    def exterior_power(self, count: int) -> Operator:
        """The operator of the Wronskians of so many solutions."""
        return self._with({"exterior_power": _inputs.whole(count)})

    def scheme(self) -> list[SingularPoint]:
        """The Riemann scheme, with infinity last."""
        answer = self.json if "scheme" in self.json else self._about(no_scheme=False)
        if "scheme" not in answer:
            raise InputError("a scheme needs a nonzero operator in one parameter; `at` gives values to the others")
        names = [answer["indicial_variable"], *self.parameters]
        return [
            SingularPoint(
                None if point["factor"] == "infinity" else Polynomial(point["factor"], self.parameters),
                point["kind"],
                Polynomial(point["indicial"], names) if "indicial" in point else None,
                [fraction(text) for text in point.get("exponents", [])],
                point.get("logarithmic"),
            )
            for point in answer["scheme"]
        ]

    def series(self, terms: int, at: Any = None) -> list[LocalSolution]:
        """The local basis at a point, by default 0, with so many terms of each series."""
        answer = self._about(at, series=_inputs.whole(terms))
        is_algebraic = "point_root_of" in answer
        names = [answer["indicial_variable"], *(self.parameters if is_algebraic else [])]

        def solution(found: dict[str, Any]) -> LocalSolution:
            root_of = Polynomial(found["root_of"], names) if "root_of" in found else None

            def number(text: str) -> Fraction | Polynomial:
                return fraction(text) if root_of is None and not is_algebraic else Polynomial(text, names)

            coefficients = [[number(text) for text in row] for row in found["coefficients"]]
            exponent = fraction(found["exponent"]) if root_of is None else number(found["exponent"])
            return LocalSolution(exponent, found["logarithm"], coefficients, root_of)

        return [solution(found) for found in answer["series"]]

    def recurrence(self, at: Any = None) -> dict[int, Polynomial]:
        """For each shift k, the c_k(n) such that the sum of c_k(n) * a(n - k) vanishes for a solution's series."""
        answer = self._about(at, recurrence=True)
        names = [answer["index_variable"], *(name for name in self.parameters if name != self.wrt)]
        return {term["shift"]: Polynomial(term["coefficient"], names) for term in answer["recurrence"]}

    def mirror_map(self, degree: int, at: Any = None) -> MirrorMap:
        """The mirror map at a point of maximally unipotent monodromy."""
        answer = self._about(at, mirror_map=_inputs.whole(degree))
        return MirrorMap(*([fraction(text) for text in answer[key]] for key in ("mirror_map", "inverse_mirror_map")))

    def yukawa(self, degree: int, triple_intersection: Any = 1, at: Any = None) -> list[Fraction]:
        """The Yukawa coupling of an operator of order 4, as a series in q from degree 0."""
        answer = self._about(at, instantons=_inputs.whole(degree), yukawa=str(triple_intersection))
        return [fraction(text) for text in answer["yukawa"]]

    def instantons(self, count: int, yukawa: Any = 1, at: Any = None) -> list[Fraction]:
        """The instanton numbers of an operator of order 4, for the triple intersection number `yukawa`."""
        answer = self._about(at, instantons=_inputs.whole(count), yukawa=str(yukawa))
        return [fraction(text) for text in answer["instantons"]]

    def transition(self, path: str | Iterable[Any], **options: Any) -> Transition:
        """`transition(self, path)`."""
        return transition(self, path, **options)

    def monodromy(self, base: Any = None, **options: Any) -> Monodromy:
        """`monodromy(self, base)`."""
        return monodromy(self, base, **options)

    def to_sympy(self, function: Any = None) -> Any:
        """The operator applied to an expression, or else to an undetermined function `Pi(t)`."""
        import sympy

        t = sympy.Symbol(self.wrt)
        terms, derivative = [], sympy.Function("Pi")(t) if function is None else sympy.sympify(function)
        for coefficient in self.coefficients:
            terms.append(coefficient.to_sympy() * derivative)
            derivative = derivative.diff(t) if self.derivation == "D" else sympy.expand_mul(t * derivative.diff(t))
        return sympy.Add(*terms) / self.denominator.to_sympy()

    def to_sage(self) -> Any:
        """An element of an Ore polynomial ring. For ore_algebra, run the program `format("sage")`."""
        from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing

        names = [name for name in self.parameters if name == self.wrt or name not in self.json.get("at", {})]
        ring = sage_ring(names)
        coefficients = [Polynomial(coefficient, names).to_sage() for coefficient in self.coefficients]
        if self.denominator != "1":
            ring = ring.fraction_field()
            coefficients = [ring(c) / Polynomial(self.denominator, names).to_sage() for c in coefficients]
        t = ring(self.wrt)
        derivation, letter = (ring.derivation(t), "D") if self.derivation == "D" else (t * ring.derivation(t), "T")
        return OrePolynomialRing(ring, derivation, letter + self.wrt)(coefficients)
