"""Fundamental invariants, and their values and gradients on a batch of points."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._results import LikeJson, OrbitSum

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ._group import Group

# Numbers that one step of an evaluation holds.
_MOST_NUMBERS = 1 << 20


@dataclass(frozen=True, repr=False)
class GeneratingSet(LikeJson):
    """A minimal set of generators. `complete` is True if they are proved to give the whole ring."""

    group: Group = field(repr=False)
    degree: int
    order: int
    fundamental: list[OrbitSum]
    complete: bool

    def to_sympy(self) -> list[Any]:
        """The invariants, written out."""
        return [each.to_sympy() for each in self.fundamental]

    @cached_property
    def _terms(self) -> list[tuple[NDArray[Any], NDArray[Any]]]:
        """For each invariant, the variables and the exponents of each term's factors."""
        import numpy as np

        orbits = (np.array(self.group.orbit(each.monomial)) for each in self.fundamental)
        return [
            (np.nonzero(orbit)[1].reshape(len(orbit), -1), orbit[orbit > 0].reshape(len(orbit), -1))
            for orbit in orbits
        ]

    def _points(self, points: ArrayLike) -> NDArray[Any]:
        import numpy as np

        array = np.asarray(points)
        if array.shape[-1:] != (self.degree,):
            raise ValueError(
                f"a point has {self.degree} coordinates, and the batch has the shape {array.shape}"
            )
        # Machine integers would overflow in silence.
        return array.astype(float) if array.dtype.kind in "biu" else array

    def _steps(
        self, rows: NDArray[Any]
    ) -> Iterator[tuple[slice, int, NDArray[Any], NDArray[Any], NDArray[Any]]]:
        """Some rows, an invariant's number, all powers at those rows, and its terms."""
        import numpy as np

        step = max(
            _MOST_NUMBERS // max((variables.size for variables, _ in self._terms), default=1), 1
        )
        top = max((max(each.monomial) for each in self.fundamental), default=0)
        for start in range(0, len(rows), step):
            part = rows[start : start + step].T
            powers = np.cumprod([np.ones_like(part), *[part] * top], axis=0)
            for number, (variables, exponents) in enumerate(self._terms):
                yield slice(start, start + step), number, powers, variables, exponents

    def evaluate(self, points: ArrayLike) -> NDArray[Any]:
        """The values: for points of shape (…, n), an array of shape (…, invariants)."""
        import numpy as np

        array = self._points(points)
        rows = array.reshape(-1, self.degree)
        values = np.zeros((len(rows), len(self.fundamental)), rows.dtype)
        for part, number, powers, variables, exponents in self._steps(rows):
            values[part, number] = powers[exponents, variables].prod(axis=1).sum(axis=0)
        return values.reshape(*array.shape[:-1], len(self.fundamental))

    def gradients(self, points: ArrayLike) -> NDArray[Any]:
        """The derivatives by each variable, as an array of shape (…, invariants, n)."""
        import numpy as np

        array = self._points(points)
        rows = array.reshape(-1, self.degree)
        slopes = np.zeros((len(self.fundamental), self.degree, len(rows)), rows.dtype)
        for part, number, powers, variables, exponents in self._steps(rows):
            for factor in range(variables.shape[1]):
                lowered = exponents - (np.arange(variables.shape[1]) == factor)
                terms = powers[lowered, variables].prod(axis=1) * exponents[:, factor, None]
                np.add.at(slopes[number, :, part], variables[:, factor], terms)
        return slopes.transpose(2, 0, 1).reshape(
            *array.shape[:-1], len(self.fundamental), self.degree
        )
