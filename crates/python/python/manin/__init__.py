"""Exact Gauss-Manin connections, Picard-Fuchs equations and mixed Hodge structures.

Each function answers one question. A `Fibration` answers many about one polynomial or family. Calls
release the GIL, and Ctrl-C stops them.

>>> picard_fuchs("x*y*(x + y - 1)").coefficients
['6', '54*t + 1', '27*t^2 + t']
"""

from . import _core
from ._abelian import Abelian, Annulus, BasisIntegral, Cluster, End, Wronskian
from ._curves import Jacobian, jacobian
from ._errors import InputError, LimitError, ManinError
from ._feynman import Feynman, feynman
from ._fibration import Fibration
from ._functions import (
    abelian,
    connection,
    diagonal,
    discriminant,
    groebner,
    hodge,
    info,
    integral,
    lattice,
    laurent,
    nabla,
    periods,
    picard_fuchs,
    picard_fuchs_system,
    reduce,
)
from ._numbers import Ball, BallMatrix, IntegerLoop, Loop, Monodromy, Periods, Transition
from ._operators import (
    LocalSolution,
    MirrorMap,
    Operator,
    Singularity,
    SingularPoint,
    System,
    monodromy,
    operator,
    transition,
)
from ._polynomial import Polynomial
from ._results import (
    Annihilator,
    Connection,
    Coordinates,
    Discriminant,
    GroebnerBasis,
    HodgeStructure,
    Info,
    Lattice,
    Level,
    Matrix,
    Piece,
    Result,
    Vector,
)
from ._series import AsymptoticTerm, Series, series
from ._values import Integral, Value, integrate

__version__ = _core.VERSION
__all__ = [
    "Abelian",
    "Annihilator",
    "Annulus",
    "AsymptoticTerm",
    "Ball",
    "BallMatrix",
    "BasisIntegral",
    "Cluster",
    "Connection",
    "Coordinates",
    "Discriminant",
    "End",
    "Feynman",
    "Fibration",
    "GroebnerBasis",
    "HodgeStructure",
    "Info",
    "InputError",
    "IntegerLoop",
    "Integral",
    "Jacobian",
    "Lattice",
    "Level",
    "LimitError",
    "LocalSolution",
    "Loop",
    "ManinError",
    "Matrix",
    "MirrorMap",
    "Monodromy",
    "Operator",
    "Periods",
    "Piece",
    "Polynomial",
    "Result",
    "Series",
    "SingularPoint",
    "Singularity",
    "System",
    "Transition",
    "Value",
    "Vector",
    "Wronskian",
    "abelian",
    "connection",
    "diagonal",
    "discriminant",
    "feynman",
    "groebner",
    "hodge",
    "info",
    "integral",
    "integrate",
    "jacobian",
    "lattice",
    "laurent",
    "monodromy",
    "nabla",
    "operator",
    "periods",
    "picard_fuchs",
    "picard_fuchs_system",
    "reduce",
    "series",
    "transition",
]
