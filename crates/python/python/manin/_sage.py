"""Sage's objects as text."""

from __future__ import annotations

import re
from typing import Any

from ._errors import InputError


def is_sage(value: Any) -> bool:
    """Whether the type of a value is Sage's, or is derived from one that is, as those of ore_algebra are."""
    return any(str(kind.__module__).partition(".")[0] == "sage" for kind in type(value).__mro__)


def equation(value: Any) -> Any:
    """The polynomial of a curve or a hypersurface, and any other value itself."""
    if not hasattr(value, "defining_polynomials"):
        return value
    if len(value.defining_polynomials()) != 1:
        raise InputError(f"{value} is not given by one equation")
    return value.defining_polynomials()[0]


def is_projective(value: Any) -> bool:
    return hasattr(value, "defining_polynomials") and bool(value.ambient_space().is_projective())


def text_and_layers(value: Any) -> tuple[str, list[list[str]], int]:
    """The text of an element, the generators in it of its ring and of each below that, and the characteristic."""
    text, ring = str(value), value.parent()
    layers: list[list[str]] = []
    words = set(re.findall(r"\w+", text))
    while ring.base_ring() is not ring:
        kind = type(ring).__name__
        if "NumberField" in kind:
            name = ring.variable_name()
            return re.sub(rf"\b{re.escape(name)}\b", f"({_generator(ring)})", text), layers, 0
        if not ("Polynomial" in kind or "FractionField" in kind) or "Quotient" in kind:
            raise InputError(f"the coefficients must be rational numbers or parameters, not elements of {ring}")
        layers.append([name for name in ring.variable_names() if name in words])
        ring = ring.base_ring()
    return text, layers, int(ring.characteristic())


def _generator(field: Any) -> str:
    """The complex number that the generator of a number field is."""
    if not field.is_absolute() or field.coerce_embedding() is None:
        raise InputError(f"{field} has no embedding, so its elements are no complex numbers; give it one")
    from sage.rings.complex_mpfr import ComplexField

    # These bits tell apart any roots but those of a polynomial that was made to have close ones.
    near = ComplexField(256)(field.gen_embedding())
    minimal = field.defining_polynomial().change_variable_name("t")
    return f"root({minimal}, {near.real().exact_rational()} + ({near.imag().exact_rational()})*i)"


def terms(value: Any) -> list[Any] | None:
    """The known terms of a power series, or the entries of a vector."""
    if hasattr(value, "padded_list") and hasattr(value, "prec") and hasattr(value, "add_bigoh"):
        is_truncated = "PowerSeries" in type(value).__name__ and str(value.prec()) != "+Infinity"
        return list(value.padded_list()) if is_truncated else None
    return list(value) if hasattr(value, "dot_product") else None
