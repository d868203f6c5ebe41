"""Fundamental invariants, and their values and gradients on a batch of points."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from . import _native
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

    def emit(self, language: Literal["c", "fortran", "numpy"]) -> str:
        """Source code with a function for the values, and one for the gradients."""
        return self._evaluator.source(language)

    @cached_property
    def _evaluator(self) -> _native.Evaluator:
        return _native.Evaluator(self.group._native, [each.monomial for each in self.fundamental])

    @cached_property
    def _pairs(self) -> NDArray[Any]:
        """For each variable, its two atoms."""
        import numpy as np

        pairs = [re.fullmatch(r"\{(\d+),(\d+)\}", each) for each in self.group._native.labels()]
        if not pairs or not all(pairs):
            raise ValueError("positions need a group on the pairs of atoms, such as molecule:2,1")
        return np.array([[int(end) - 1 for end in each.groups()] for each in pairs if each])

    def _bonds(self, points: ArrayLike | None, positions: ArrayLike) -> NDArray[Any]:
        """For each variable, the vector from its second atom to its first."""
        import numpy as np

        if points is not None:
            raise TypeError("points and positions are two ways to give the variables: choose one")
        atoms, count = np.asarray(positions, float), self._pairs.max() + 1
        if atoms.shape[-2:] != (count, 3):
            raise ValueError(
                f"positions have {count} atoms by 3 coordinates, and not the shape {atoms.shape}"
            )
        return np.array(atoms[..., self._pairs[:, 0], :] - atoms[..., self._pairs[:, 1], :])

    def _in_doubles(self, array: NDArray[Any], *shape: int) -> NDArray[Any] | None:
        """The quick way, for the usual type. The terms below serve all others."""
        if array.dtype != float or not self.fundamental:
            return None
        results = self._evaluator.evaluate(array.ravel(), len(shape) == 2)
        return results.reshape(*array.shape[:-1], *shape)

    @cached_property
    def _terms(self) -> list[tuple[NDArray[Any], NDArray[Any]]]:
        """For each invariant, the variables and the exponents of each term's factors."""
        import numpy as np

        orbits = (np.array(self.group.orbit(each.monomial)) for each in self.fundamental)
        return [
            (np.nonzero(orbit)[1].reshape(len(orbit), -1), orbit[orbit > 0].reshape(len(orbit), -1))
            for orbit in orbits
        ]

    def _points(self, points: ArrayLike | None) -> NDArray[Any]:
        import numpy as np

        if points is None:
            raise TypeError("give the points, or for a molecule the positions of its atoms")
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

    def evaluate(
        self, points: ArrayLike | None = None, *, positions: ArrayLike | None = None
    ) -> NDArray[Any]:
        """The values: for points of shape (…, n), an array of shape (…, invariants).

        For a molecule, `positions` of shape (…, atoms, 3) give the distances as the variables.
        """
        import numpy as np

        if positions is not None:
            return self.evaluate(np.linalg.norm(self._bonds(points, positions), axis=-1))
        array = self._points(points)
        if (quick := self._in_doubles(array, len(self.fundamental))) is not None:
            return quick
        rows = array.reshape(-1, self.degree)
        values = np.zeros((len(rows), len(self.fundamental)), rows.dtype)
        for part, number, powers, variables, exponents in self._steps(rows):
            values[part, number] = powers[exponents, variables].prod(axis=1).sum(axis=0)
        return values.reshape(*array.shape[:-1], len(self.fundamental))

    def gradients(
        self, points: ArrayLike | None = None, *, positions: ArrayLike | None = None
    ) -> NDArray[Any]:
        """The derivatives by each variable, as an array of shape (…, invariants, n).

        With `positions`, they are by the atoms' coordinates: (…, invariants, atoms, 3).
        """
        import numpy as np

        if positions is not None:
            return self._by_positions(self._bonds(points, positions))
        array = self._points(points)
        if (quick := self._in_doubles(array, len(self.fundamental), self.degree)) is not None:
            return quick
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

    def _by_positions(self, bonds: NDArray[Any]) -> NDArray[Any]:
        """A distance changes with its first atom along the bond, and with its second against it."""
        import numpy as np

        distances, count = np.linalg.norm(bonds, axis=-1), self._pairs.max() + 1
        if (distances == 0).any():
            raise ValueError("two atoms are at one place, where their distance has no gradient")
        signs = np.eye(count)[self._pairs[:, 0]] - np.eye(count)[self._pairs[:, 1]]
        slopes = signs[:, :, None] * (bonds / distances[..., None])[..., None, :]
        jacobians = self.gradients(distances) @ slopes.reshape(*distances.shape, 3 * count)
        return np.array(jacobians).reshape(*jacobians.shape[:-1], count, 3)
