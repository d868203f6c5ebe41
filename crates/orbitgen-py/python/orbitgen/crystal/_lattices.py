"""Superlattices of a primitive lattice, as integer matrices whose rows are the new axes."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.core import Lattice

_LARGEST_ENTRY = 10_000


def matrix(given: Any, periodic: NDArray[Any], may_stack: bool) -> NDArray[Any]:
    """From "2x2x2", nine numbers by rows, or one, three or nine numbers.

    Two or four numbers are for the axes of a slab. One is for each periodic axis, or with
    `may_stack` for all three.
    """
    try:
        parts = re.split(r"[x×,;\s]+", given.strip().lower()) if isinstance(given, str) else given
        numbers = np.array(parts, dtype=float).ravel()
    except (TypeError, ValueError):
        numbers = np.zeros(0)
    if (
        len(numbers) not in ((1, 2, 3, 4, 9) if periodic.sum() == 2 else (1, 3, 9))
        or not (numbers == numbers.round()).all()
        or abs(numbers).max() > _LARGEST_ENTRY
    ):
        raise ValueError(
            f"a supercell is 2x2x2, or nine whole numbers up to {_LARGEST_ENTRY} by rows, "
            f"not {given!r}"
        )
    is_for_all = len(numbers) in (3, 9) or len(numbers) == 1 and (may_stack or not periodic.any())
    spanned, axes = np.flatnonzero(periodic | is_for_all), np.eye(3, dtype=np.int64)
    if len(numbers) in (4, 9):
        axes[np.ix_(spanned, spanned)] = numbers.reshape(len(spanned), -1)
    else:
        axes[spanned, spanned] = numbers
    if volume(axes) == 0:
        raise ValueError("the supercell's matrix is singular: its axes lie in one plane")
    return axes


def _adjugate(axes: NDArray[Any]) -> NDArray[Any]:
    """By hand, since NumPy takes ten times as long for so few numbers."""
    (a, b, c), (d, e, f), (g, h, i) = axes.tolist()
    return np.array(
        [
            [e * i - f * h, c * h - b * i, b * f - c * e],
            [f * g - d * i, a * i - c * g, c * d - a * f],
            [d * h - e * g, b * g - a * h, a * e - b * d],
        ]
    )


def volume(axes: NDArray[Any]) -> int:
    return abs(int(axes[0] @ _adjugate(axes)[:, 0]))


class Cells:
    """The primitive cells of a superlattice, numbered."""

    def __init__(self, axes: NDArray[Any]) -> None:
        self.count, self._adjugate = volume(axes), _adjugate(axes)
        # The Hermite normal form has these on its diagonal.
        first = int(np.gcd.reduce(axes[:, 0]))
        second = int(np.gcd.reduce(self._adjugate[2])) // first
        box = np.indices((first, second, self.count // first // second)).reshape(3, -1).T
        self.origins = box[np.argsort(self._keys(box))]
        self._sorted = self._keys(self.origins)

    def _keys(self, vectors: NDArray[Any]) -> NDArray[Any]:
        """0 for the vectors of the superlattice."""
        return np.array(vectors @ self._adjugate % self.count @ self.count ** np.arange(3))

    def numbers(self, vectors: NDArray[Any]) -> NDArray[Any]:
        return np.searchsorted(self._sorted, self._keys(vectors))

    def holds(self, axes: NDArray[Any]) -> NDArray[Any]:
        """For each matrix, whether its rows are in the superlattice."""
        return np.array((self._keys(axes) == 0).all(axis=-1))


def distinct(size: int, rotations: NDArray[Any], periodic: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """The Hermite normal forms of this volume, one of each that the rotations exchange.

    An axis that is not periodic stays as it is, and has no part in the others.
    """
    divisors = [each for each in range(1, size + 1) if size % each == 0]
    forms = np.array(
        [
            [[a, 0, 0], [b, c, 0], [d, e, size // a // c]]
            for a, c in itertools.product(divisors, repeat=2)
            if size % (a * c) == 0 and (periodic | (np.array([a, c, size // a // c]) == 1)).all()
            for b, d, e in itertools.product(range(a), range(a), range(c))
        ]
    )
    forms = forms[(forms[:, ~periodic] == np.eye(3)[~periodic]).all(axis=(1, 2))]
    while len(forms):
        yield forms[0]
        turned = forms[:, None] @ rotations.transpose(0, 2, 1)
        forms = forms[~Cells(forms[0]).holds(turned).any(axis=1)]


def short(axes: NDArray[Any], lattice: NDArray[Any], periodic: NDArray[Any]) -> NDArray[Any]:
    """Short axes of the same superlattice. They are right-handed, or for a slab as the source's."""
    if periodic.all():
        reduced = Lattice(axes @ lattice).lll_matrix
        reduced = reduced * np.sign(np.linalg.det(reduced))
    else:
        reduced = axes @ lattice
        if periodic.sum() == 2:
            reduced[periodic] = gauss_reduced(reduced[periodic])
    return np.array(np.rint(reduced @ np.linalg.inv(lattice)), dtype=int)


def gauss_reduced(axes: NDArray[Any]) -> NDArray[Any]:
    """The two shortest axes of a plane lattice, with the same hand."""
    first, second = axes
    while True:
        second = second - round(round(second @ first / (first @ first), 6)) * first
        if second @ second >= first @ first * (1 - 1e-9):
            return np.array([first, second])
        first, second = second, -first
