"""Two ways to give the engine an ordering: a value for each site, or zeros and ones."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._compositions import Part, Sublattice, Total


class Encoding(Protocol):
    """The texts are in the language of conditions."""

    def bounds(self, part: Part) -> dict[str, Any]:
        """The keywords of `Group.vectors` that give this composition, with a list for `where`."""

    def value(self, entry: int) -> str: ...

    def among(self, entry: int, values: Sequence[int]) -> str:
        """A factor that is non-zero just if the entry has one of these values."""

    def total(self, total: Total) -> str: ...


def written(terms: Iterable[tuple[int, str]]) -> str:
    """The sum of these multiples of monomials."""
    return " + ".join(f"{factor}*{monomial}" for factor, monomial in terms if factor) or "0"


def _between(terms: Iterable[tuple[int, str]], least: int, most: int) -> str:
    return (
        f"{written(terms)} = {least}" if least == most else f"{least} <= {written(terms)} <= {most}"
    )


def _interpolated(places: Sequence[int], heights: Sequence[int]) -> list[Fraction]:
    """The coefficients of the polynomial through these points, the constant first, by Lagrange."""
    total = [Fraction(0)] * len(places)
    for place, height in zip(places, heights, strict=True):
        product = [Fraction(height)]
        for other in places:
            if other != place:
                pairs = zip([Fraction(0), *product], [*product, Fraction(0)], strict=True)
                product = [(lower - other * same) / (place - other) for lower, same in pairs]
        total = [old + new for old, new in zip(total, product, strict=True)]
    return total


class Values:
    """Entry i is the value of the i-th open site. These are the vectors that users see."""

    def __init__(self, sublattices: list[Sublattice], do_values_move: bool) -> None:
        self._sublattices, self._do_values_move = sublattices, do_values_move
        self._allowed = [each.values for each in sublattices for _ in each.entries]

    def bounds(self, part: Part) -> dict[str, Any]:
        content, allow = [], []
        for each, counts in zip(self._sublattices, part, strict=True):
            points = range(each.entries.start + 1, each.entries.stop + 1)
            if counts is None:
                allow.append((points, each.values))
            else:
                content.append((points, list(counts)))
        return {"content": content or None, "allow": allow, "where": []}

    def value(self, entry: int) -> str:
        return f"x{entry + 1}"

    def among(self, entry: int, values: Sequence[int]) -> str:
        others = [each for each in self._allowed[entry] if each not in values]
        return "*".join(f"(x{entry + 1} - {each})" for each in others) or "1"

    def total(self, total: Total) -> str:
        """A symmetry of the values must keep a condition at all values, even those that no site
        can have. So there the polynomials are then made 0."""
        rows = []
        for allowed, weights in zip(self._allowed, total.weights.tolist(), strict=True):
            places = tuple(range(len(weights)) if self._do_values_move else allowed)
            rows.append((places, tuple(weights[each] if each in allowed else 0 for each in places)))
        polynomials = {row: _interpolated(*row) for row in set(rows)}
        scale = math.lcm(*(each.denominator for own in polynomials.values() for each in own))
        terms = [
            (int(factor * scale), f"x{entry}^{power}")
            for entry, row in enumerate(rows, 1)
            for power, factor in enumerate(polynomials[row])
            if power
        ]
        constant = int(sum(polynomials[row][0] for row in rows) * scale)
        return _between(terms, total.least * scale - constant, total.most * scale - constant)


class Indicators:
    """A site has a variable for each of its values but the least, which is 1 if it has that value.

    Any function of one site is then linear, so any energy of pairs is a quadratic form. The
    greatest value comes first, so that the lexicographic order is that of the values.
    """

    def __init__(self, sublattices: list[Sublattice]) -> None:
        self._sublattices = sublattices
        allowed = [each.values for each in sublattices for _ in each.entries]
        self.bases = np.array([each[0] for each in allowed], int)
        # For each variable, its entry and its value; and for each entry, its first variable.
        self.entries = np.repeat(np.arange(len(allowed)), [len(each) - 1 for each in allowed])
        self.values = np.array([value for each in allowed for value in each[:0:-1]], int)
        self.starts = np.searchsorted(self.entries, np.arange(len(allowed) + 1))

    def moved(self, moves: NDArray[Any]) -> NDArray[Any]:
        """What permutations of the entries do to the variables."""
        places = np.arange(len(self.entries)) - self.starts[self.entries]
        return np.array(self.starts[moves[:, self.entries]] + places)

    def decoded(self, vectors: Sequence[Sequence[int]]) -> NDArray[Any]:
        ones = np.array(vectors, int).reshape(len(vectors), len(self.entries))
        rows, variables = np.nonzero(ones)
        found = np.tile(self.bases.astype(np.uint8), (len(vectors), 1))
        found[rows, self.entries[variables]] = self.values[variables]
        return found

    def linear(self, table: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """`table[entry, value]` as a constant for each entry, and a slope for each variable."""
        constants = table[np.arange(len(self.bases)), self.bases]
        return constants, table[self.entries, self.values] - constants[self.entries]

    def terms(self, entries: NDArray[Any], value: int) -> list[tuple[int, NDArray[Any] | None]]:
        """That each of some entries of one sublattice has a value, as a sum of signed terms.

        A term has a variable for each entry, or is None for the constant 1.
        """
        starts, own = self.starts[entries], self.values[self._variables(entries[0])].tolist()
        if value in own:
            return [(1, starts + own.index(value))]
        return [(1, None), *((-1, starts + place) for place in range(len(own)))]

    def _variables(self, entry: int) -> range:
        return range(self.starts[entry], self.starts[entry + 1])

    def bounds(self, part: Part) -> dict[str, Any]:
        content, where = [], []
        for each, counts in zip(self._sublattices, part, strict=True):
            step, stop = len(each.values) - 1, self.starts[each.entries.stop]
            for first in self._variables(each.entries.start):
                if counts is not None:
                    ones = counts[self.values[first]]
                    content.append(
                        (range(first + 1, stop + 1, step), [len(each.entries) - ones, ones])
                    )
            if step > 1:
                where += [
                    " + ".join(f"x{own + 1}" for own in self._variables(entry)) + " <= 1"
                    for entry in each.entries
                ]
        return {"content": content or None, "max_part": 1, "where": where}

    def _function(self, entry: int, heights: Sequence[int]) -> str:
        base = heights[self.bases[entry]]
        terms = (
            (heights[self.values[own]] - base, f"x{own + 1}") for own in self._variables(entry)
        )
        return f"({base} + {written(terms)})"

    def value(self, entry: int) -> str:
        return self._function(entry, range(self.values.max() + 1))

    def among(self, entry: int, values: Sequence[int]) -> str:
        return self._function(entry, [int(each in values) for each in range(self.values.max() + 1)])

    def total(self, total: Total) -> str:
        constants, slopes = self.linear(total.weights)
        terms = ((slope, f"x{own}") for own, slope in enumerate(slopes.tolist(), 1))
        return _between(
            terms, total.least - int(constants.sum()), total.most - int(constants.sum())
        )
