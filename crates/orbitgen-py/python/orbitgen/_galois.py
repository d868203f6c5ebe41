"""Galois groups of polynomials over the rationals."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Rational
from typing import Any, Literal

from . import _native
from ._group import Group
from ._results import LikeJson, need_sympy
from ._warn import warn

_SAGE_RINGS = ("Integer Ring", "Rational Field", "Symbolic Ring")


@dataclass(frozen=True, repr=False)
class GaloisStep(LikeJson):
    """A `group` that contains the Galois group, and the kind of `evidence` for that."""

    group: Group = field(repr=False)
    name: str
    order: int
    generators: list[list[int]] = field(repr=False)
    evidence: str
    proved: bool


@dataclass(frozen=True, repr=False)
class GaloisGroup(LikeJson):
    """The Galois `group` on the distinct roots. Its `name` is like "12T28", or "intransitive".

    If `proved` is False, the result is probable. Point i stands for `roots[i - 1]`, a polynomial in
    t modulo the `prime` and the `modulus`, with the constant first. Those two are None if the group
    was seen to be symmetric or alternating without them.
    """

    group: Group = field(repr=False)
    name: str
    degree: int
    order: int
    proved: bool
    generators: list[list[int]] = field(repr=False)
    orbits: list[list[int]] = field(repr=False)
    prime: int = field(repr=False)
    modulus: list[int] | None = field(repr=False)
    roots: list[list[int]] | None = field(repr=False)
    steps: list[GaloisStep] = field(repr=False)


def _is_list(polynomial: Any) -> bool:
    return isinstance(polynomial, list | tuple) or getattr(polynomial, "ndim", None) == 1


def _coefficient(number: Any) -> str:
    if not isinstance(number, Rational | str):
        raise ValueError(f"the coefficient {number!r} is not a rational number")
    if isinstance(number, str):
        return number
    # Python refuses to write an integer of over 4300 digits, but not a Decimal.
    above, below = Decimal(int(number.numerator)), Decimal(int(number.denominator))
    return f"{above:f}" if below == 1 else f"{above:f}/{below:f}"


def _text(polynomial: Any) -> str:
    """The text of an object does not say over which field it is meant, so that is checked here."""
    if isinstance(polynomial, str):
        return polynomial
    if _is_list(polynomial):
        return f"[{', '.join(map(_coefficient, polynomial))}]"
    if hasattr(polynomial, "base_ring"):
        if str(polynomial.base_ring()) not in _SAGE_RINGS:
            raise ValueError(f"the coefficients must be rational, not in {polynomial.base_ring()}")
        return str(polynomial)
    if not hasattr(polynomial, "as_expr"):
        raise TypeError(f"expected a polynomial, as text or from SymPy or Sage, not {polynomial!r}")
    domain = getattr(polynomial, "domain", None) or getattr(
        getattr(polynomial, "ring", None), "domain", None
    )
    fields = ("is_FiniteField", "is_AlgebraicField", "is_GaussianRing", "is_GaussianField")
    if any(getattr(domain, each, False) for each in fields):
        raise ValueError(f"the coefficients must be rational, not in {domain}")
    expression = polynomial.as_expr()
    for number in expression.atoms():
        if number.is_number and not number.is_Rational:
            raise ValueError(f"the coefficient {number} is not an exact rational number")
    long = (each for each in expression.atoms() if each.is_number and abs(each.p * each.q) >> 999)
    symbol = need_sympy().Symbol
    return str(expression.xreplace({each: symbol(f"({_coefficient(each)})") for each in long}))


def galois_group(
    polynomial: Any,
    *,
    coefficients: Literal["ascending", "descending"] | None = None,
    prove: bool = False,
) -> GaloisGroup:
    """The Galois group of a polynomial with rational coefficients, up to degree 31.

    It is text, or comes from SymPy or Sage. A list of numbers needs the order of its
    `coefficients`. With `prove`, every step is proved, however long that takes. Repeated factors
    are dropped, with a warning.
    """
    if coefficients not in (None, "ascending", "descending"):
        raise ValueError(f"coefficients must be 'ascending' or 'descending', not {coefficients!r}")
    is_ascending = None if coefficients is None else coefficients == "ascending"
    text, repeated = _native.galois_group(_text(polynomial), is_ascending, bool(prove))
    found = json.loads(text)
    if repeated:
        warn(f"repeated factors were dropped, which leaves degree {found['degree']}")

    def fields(own: dict[str, Any]) -> dict[str, Any]:
        group = Group(own["generators"] or "()", found["degree"], 1)
        return {**own, "group": group, "order": group.order}

    del found["format"]
    steps = [GaloisStep(**fields(step)) for step in found["steps"]]
    return GaloisGroup(**fields({**found, "steps": steps}))
