"""A set of orderings as parts of fixed composition, which the engine counts and lists fastest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_PARTS = 20_000
_MOST_TRIED = 4_000_000

# For each sublattice, how many entries have each value; or None if any numbers will do.
Part = tuple[tuple[int, ...] | None, ...]


class Share(NamedTuple):
    """From `least` to `most` entries have one of these values."""

    values: tuple[int, ...]
    least: int
    most: int


class Sublattice(NamedTuple):
    """The entries of one pool. Its shares cover the values from 0."""

    entries: range
    shares: list[Share]

    @property
    def values(self) -> list[int]:
        """Those that can occur."""
        return [value for share in self.shares if share.most for value in share.values]

    @property
    def is_free(self) -> bool:
        shares = [each for each in self.shares if each.most]
        return len(shares) == 1 or all(each[1:] == (0, len(self.entries)) for each in shares)

    @property
    def content(self) -> tuple[int, ...] | None:
        """The counts of the values, if the shares decide them."""
        if any(most > least or most and len(values) > 1 for values, least, most in self.shares):
            return None
        return tuple(share.least for share in self.shares for _ in share.values)


class Total(NamedTuple):
    """The sum of `weights[entry, value]` over the entries lies between two whole numbers."""

    weights: NDArray[Any]
    least: int
    most: int

    def is_uniform(self, sublattices: list[Sublattice]) -> bool:
        """Whether the counts of the values decide the sum."""
        return all(
            (self.weights[each.entries] == self.weights[each.entries[0]])[:, each.values].all()
            for each in sublattices
        )


def _fillings(shares: list[Share], size: int) -> Iterator[tuple[int, ...]]:
    """All counts of the values, with the most of the greatest value first."""
    if not shares:
        yield ()
        return
    *others, (values, least, most) = shares
    most = min(most, size - sum(each.least for each in others))
    least = max(least, size - sum(each.most for each in others))
    for count in range(most, least - 1, -1):
        owns = (
            [(count,)] if len(values) == 1 else [(down, count - down) for down in range(count + 1)]
        )
        for own in owns:
            yield from (rest + own for rest in _fillings(others, size - count))


def _choices(sublattice: Sublattice, is_split: bool) -> list[Any] | None:
    if not is_split:
        return [None]
    choices = []
    for each in _fillings(sublattice.shares, len(sublattice.entries)):
        choices.append(each)
        if len(choices) > 10 * MOST_PARTS:
            return None
    return choices


def parts(
    sublattices: list[Sublattice], totals: list[Total], are_all_split: bool
) -> list[Part] | None:
    """The compositions that meet some uniform totals, or None if there are too many.

    A sublattice is left whole if it is free and adds the same to every total. The sublattices are
    joined one at a time, and a start is dropped once the rest cannot bring it within a total.
    """
    choices, gains = [], []
    for each in sublattices:
        weights = np.array([total.weights[each.entries[0]] for total in totals], np.int64)
        weights = weights.reshape(len(totals), -1 if totals else max(each.values) + 1)
        is_split = (
            are_all_split or not each.is_free or np.ptp(weights[:, each.values], axis=1).any()
        )
        if (own := _choices(each, bool(is_split))) is None:
            return None
        choices.append(own)
        if is_split:
            gains.append(np.array(own)[:, each.values] @ weights[:, each.values].T)
        else:
            gains.append(len(each.entries) * weights[None, :, each.values[0]])
    least, most = (np.array([each[end] for each in totals], np.int64) for end in (1, 2))
    starts, sums = np.zeros((1, 0), int), np.zeros((1, len(totals)), np.int64)
    for done, gain in enumerate([sums, *gains]):
        if len(starts) * len(gain) > _MOST_TRIED:
            return None
        sums = sums[:, None] + gain
        is_alive = sums + sum(each.max(axis=0) for each in gains[done:]) >= least
        is_alive &= sums + sum(each.min(axis=0) for each in gains[done:]) <= most
        rows, columns = np.nonzero(is_alive.all(axis=2))
        starts, sums = np.column_stack([starts[rows], columns]), sums[rows, columns]
    if len(starts) > MOST_PARTS:
        return None
    return [tuple(own[at] for own, at in zip(choices, row[1:], strict=True)) for row in starts]


def log_arrangements(sublattices: list[Sublattice], part: Part) -> float:
    """The natural logarithm of the number of ways to fill the entries."""
    total = 0.0
    for each, counts in zip(sublattices, part, strict=True):
        if counts is None:
            total += len(each.entries) * math.log(len(each.values))
        else:
            total += math.lgamma(len(each.entries) + 1) - sum(math.lgamma(k + 1) for k in counts)
    return total
