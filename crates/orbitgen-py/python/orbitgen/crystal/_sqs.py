"""How far the pairs of an ordering are from those of the random alloy, as a sum of squares.

For each shell and each two species, the share of the shell's pairs that hold them is compared with
the product of their concentrations. The mismatch is 4 times the sum of the squared differences.
For two species, that is the sum of the squared errors of the usual correlations of spins ±1.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _pairs
from ._compositions import Part
from ._conditions import SAME_DISTANCE
from ._encodings import Indicators, written
from ._layout import Layout


class Comparison(NamedTuple):
    """The pairs of entries in one shell, two values, and their share in the random alloy."""

    firsts: NDArray[Any]
    seconds: NDArray[Any]
    values: tuple[int, int]
    share: Fraction


class Mismatch:
    def __init__(self, layout: Layout, part: Part, cutoff: float) -> None:
        # For each sublattice, the share of each value; and for each entry, its sublattice.
        self._shares: list[list[Fraction]] = []
        self._owners = np.zeros(len(layout.open_sites), int)
        for number, (each, counts) in enumerate(zip(layout.sublattices, part, strict=True)):
            self._shares.append([Fraction(count, len(each.entries)) for count in counts or ()])
            self._owners[each.entries] = number
        self._comparisons = list(self._compare(layout, cutoff))

    def _compare(self, layout: Layout, cutoff: float) -> Iterator[Comparison]:
        if not layout.open_sites:
            return
        basis = sorted({site // layout.cells.count for site in layout.open_sites})
        shells = _pairs.shells(layout.parent, basis, cutoff)
        shells = [each for each in shells if each.distance <= cutoff + SAME_DISTANCE]
        if not shells:
            raise ValueError(f"no two of the sites that are being ordered are within {cutoff} Å")
        for shell in (each for each in shells if not each.is_reversed):
            firsts, seconds = (layout.entries[each] for each in shell.sites_in(layout.cells))
            ends = [self._owners[firsts[0]], self._owners[seconds[0]]]
            for a, b in itertools.product(*(layout.sublattices[end].values for end in ends)):
                share = self._shares[ends[0]][a] * self._shares[ends[1]][b]
                yield Comparison(firsts, seconds, (a, b), share)

    def values(self, batch: NDArray[Any]) -> NDArray[Any]:
        total = np.zeros(len(batch))
        for firsts, seconds, (a, b), share in self._comparisons:
            held = (batch[:, firsts] == a) & (batch[:, seconds] == b)
            total += 4 * (held.mean(axis=1) - float(share)) ** 2
        return total

    def _number_of_pairs(
        self, comparison: Comparison, indicators: Indicators
    ) -> tuple[NDArray[Any], NDArray[Any], Fraction]:
        """As a polynomial: its monomials, their coefficients, and the constant.

        With n variables, the monomial of variables i ≤ j is i n + j. A square stands for the
        variable itself, since that is 0 or 1.
        """
        size, constant = len(indicators.entries), Fraction(0)
        keys, signs = [np.zeros(0, int)], [np.zeros(0, int)]
        ends = map(indicators.terms, comparison[:2], comparison.values)
        for (sign, first), (other_sign, second) in itertools.product(*ends):
            sign *= other_sign
            if first is not None and second is not None:
                keys.append(np.minimum(first, second) * size + np.maximum(first, second))
                signs.append(np.full(len(first), sign))
            elif (single := second if first is None else first) is None:
                constant += sign * len(comparison.firsts)
            else:
                constant += self._fold(single, sign, indicators, keys, signs)
        monomials, places = np.unique(np.concatenate(keys), return_inverse=True)
        factors = np.bincount(places, np.concatenate(signs), len(monomials)).astype(int)
        return monomials[factors != 0], factors[factors != 0], constant

    def _fold(
        self,
        variables: NDArray[Any],
        sign: int,
        indicators: Indicators,
        keys: list[NDArray[Any]],
        signs: list[NDArray[Any]],
    ) -> Fraction:
        """A sum that has all sites of a sublattice equally often is a constant, which is returned.
        Any other is added to the terms."""
        entries = indicators.entries[variables]
        owner = self._owners[entries[0]]
        if np.ptp(np.bincount(entries, minlength=len(self._owners))[self._owners == owner]) == 0:
            share: Fraction = self._shares[owner][indicators.values[variables[0]]]
            return sign * len(variables) * share
        keys.append(variables * (len(indicators.entries) + 1))
        signs.append(np.full(len(variables), sign))
        return Fraction(0)

    def objective(self, indicators: Indicators) -> tuple[Any, ...]:
        """The text, up to a constant. Squares of proportional polynomials are written once."""
        weights: dict[Any, Fraction] = defaultdict(Fraction)
        for comparison in self._comparisons:
            monomials, factors, constant = self._number_of_pairs(comparison, indicators)
            if len(monomials):
                pairs = len(comparison.firsts)
                divisor = math.gcd(*factors.tolist()) * int(np.sign(factors[0]))
                target = (comparison.share * pairs - constant) / divisor
                key = tuple(monomials.tolist()), tuple((factors // divisor).tolist()), target
                weights[key] += Fraction(2 * divisor, pairs * target.denominator) ** 2
        size, squares = len(indicators.entries), []
        for (monomials, factors, target), weight in weights.items():
            pairs_of = (divmod(each, size) for each in monomials)
            names = (f"x{i + 1}*x{j + 1}" if i < j else f"x{i + 1}" for i, j in pairs_of)
            total = written(zip(factors, names, strict=True))
            squares.append(f"{weight}*({target.denominator}*({total}) - ({target.numerator}))^2")
        return (" + ".join(squares) or "0",)
