"""The best vectors of a set."""

from __future__ import annotations

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _convert

Number = int | Fraction | float


@dataclass(frozen=True)
class Optimum:
    """The result of `Vectors.minimize` and `Vectors.maximize`.

    Values are exact integers or fractions, unless the objective was given in floats.
    """

    value: Number | None
    """The best value that was found. None if no vector was."""
    proved: bool
    """Whether the search is complete. If it is and there are no vectors, the set is empty."""
    vectors: list[tuple[int, ...]]
    """The best first."""
    values: list[Number]
    """The value of each."""
    bound: Number | None
    """No vector has a better value."""
    tolerance: float
    """Values that differ by at most this count as equal."""

    @classmethod
    def _from_json(cls, text: str, has_floats: bool) -> Optimum:
        def number(written: str) -> Number:
            if has_floats:
                return float(written)
            exact = Fraction(written)
            return exact.numerator if exact.denominator == 1 else exact

        fields = json.loads(text)
        values = [number(each) for each in fields["values"]]
        return cls(
            value=values[0] if values else None,
            proved=fields["proved"],
            vectors=[tuple(each) for each in fields["vectors"]],
            values=values,
            bound=None if fields["bound"] is None else number(fields["bound"]),
            tolerance=fields["tolerance"],
        )


def goal(objective: Any, linear: Any, degree: int) -> str | tuple[bytes, bytes]:
    """A text, or the little-endian floats of a matrix and a vector."""
    if isinstance(objective, str):
        if linear is not None:
            raise TypeError("a vector only goes with a matrix: put its terms in the text")
        return objective
    import numpy as np

    def floats(given: Any, shape: tuple[int, ...], name: str) -> bytes:
        if given is None:
            return bytes(8 * degree ** len(shape))
        _convert.check_unmasked(given)
        array = np.asarray(given.toarray() if hasattr(given, "toarray") else given)
        if array.dtype.kind not in "biuf":
            raise TypeError(f"the {name} of an objective must hold real numbers")
        if array.shape != shape:
            raise ValueError(f"the {name} has the shape {array.shape}, but this set needs {shape}")
        return array.astype("<f8").tobytes()

    if objective is None and linear is None:
        raise TypeError("give a text, or a symmetric matrix and a vector")
    return floats(objective, (degree, degree), "matrix"), floats(linear, (degree,), "vector")
