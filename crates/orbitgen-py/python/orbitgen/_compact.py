"""Invariants as programs, which are evaluated and never expanded."""

from __future__ import annotations

import operator
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any

from . import _native
from ._group import Group
from ._results import LikeJson, need_sympy


def value_at(program: _native.Compact, degree: int, point: Any) -> Any:
    """The value at one point, or an array of them for a table of points."""
    import numpy as np

    is_inexact = isinstance(point, np.ndarray) and point.dtype.kind in "fc"
    array = np.asarray(point) if is_inexact else np.array(point, dtype=object)
    if array.shape[-1:] != (degree,):
        raise ValueError(f"a point has {degree} coordinates, and this has the shape {array.shape}")
    if not is_inexact:
        array = np.frompyfunc(_exact, 1, 1)(array)
    value = program.evaluate(list(np.moveaxis(array, -1, 0)))
    return value if array.ndim == 1 else np.broadcast_to(value, array.shape[:-1]).copy()


def _exact(number: Any) -> Any:
    """Machine integers would overflow in silence."""
    if isinstance(number, str | bytes | list | tuple) or number is None:
        raise TypeError(f"a coordinate must be a number, not {number!r}")
    is_machine = isinstance(number, Integral) and type(number).__module__ == "numpy"
    return operator.index(number) if is_machine else number


@dataclass(frozen=True, repr=False)
class CompactInvariant(LikeJson):
    """A primitive invariant as a `program`: assignments to t1, t2, …, and at last to F."""

    group: Group = field(repr=False)
    within: Group | None = field(repr=False)
    degree: int
    order: int
    polynomial_degree: int
    operations: int
    program: list[str] = field(repr=False)

    @cached_property
    def _program(self) -> _native.Compact:
        return _program(self.group, self.within)

    def evaluate(self, point: Any) -> Any:
        """As `PrimitiveInvariant.evaluate`."""
        return value_at(self._program, self.degree, point)

    def to_sympy(self) -> Any:
        """The polynomial, with its products not multiplied out."""
        sympy = need_sympy()
        return sympy.sympify(self.evaluate(sympy.symbols(f"x1:{self.degree + 1}")))


def _program(group: Group, within: Group | None) -> _native.Compact:
    return _native.Compact(group._native, None if within is None else within._native)


def compact_invariant(group: Group, within: Group | None) -> CompactInvariant:
    program = _program(group, within)
    degree, operations, text = program.summary()
    found = CompactInvariant(
        group, within, group.degree, group.order, degree, operations, text.splitlines()
    )
    vars(found)["_program"] = program
    return found
