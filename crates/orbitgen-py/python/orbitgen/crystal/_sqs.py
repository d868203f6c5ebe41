"""How far the pairs of an ordering are from those of the random alloy, as a sum of squares.

For each shell and each two species, the share of the shell's pairs that hold them is compared with
the product of their concentrations. The mismatch is 4 times the sum of the squared differences.
For two species, that is the sum of the squared errors of the usual correlations of spins ±1.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _pairs
from ._compositions import Part, log_arrangements
from ._conditions import SAME_DISTANCE
from ._encodings import Indicators
from ._layout import Layout
from ._problem import Problem

# A sign and two lists of variables, for that sign times the sum of their products.
Product = tuple[int, NDArray[Any], NDArray[Any]]


class Comparison(NamedTuple):
    """The pairs of entries in one shell, two values, and their share in the random alloy."""

    firsts: NDArray[Any]
    seconds: NDArray[Any]
    values: tuple[int, int]
    share: Fraction


def random_alloy(problem: Problem) -> list[Part]:
    """Its composition, if any fits. A moment is shared among the positions and the elements in the
    way that has the most arrangements, as it is in a large random sample."""
    parts, sublattices = problem.compositions(are_all_split=True), problem.layout.sublattices

    def atoms(part: Part) -> tuple[int, ...]:
        return tuple(
            sum(counts[value] for value in share.values)
            for sublattice, counts in zip(sublattices, part, strict=True)
            for share in sublattice.shares
            if counts
        )

    is_open = parts is None or len(set(map(atoms, parts))) > 1
    if is_open or parts and len(parts) > 1 and problem.rules.moment is None:
        raise ValueError(
            "the random alloy needs one composition: give each species a number or a share, "
            "and spins a moment"
        )
    return [max(parts, key=lambda part: log_arrangements(sublattices, part))] if parts else []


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

    def _products(
        self, comparison: Comparison, indicators: Indicators
    ) -> tuple[list[Product], Fraction]:
        """The number of pairs that hold the two values, as sums of products and a constant."""
        products, constant = [], Fraction(0)
        ends = map(indicators.terms, comparison[:2], comparison.values)
        for (sign, first), (other_sign, second) in itertools.product(*ends):
            sign *= other_sign
            if first is not None and second is not None:
                products.append((sign, first, second))
            elif (single := second if first is None else first) is None:
                constant += sign * len(comparison.firsts)
            elif (total := self._constant_sum(single, indicators)) is None:
                products.append((sign, single, single))
            else:
                constant += sign * total
        return products, constant

    def _constant_sum(self, variables: NDArray[Any], indicators: Indicators) -> Fraction | None:
        """The composition decides a sum that has all sites of a sublattice equally often."""
        entries = indicators.entries[variables]
        owner = self._owners[entries[0]]
        counts = np.bincount(entries, minlength=len(self._owners))[self._owners == owner]
        if (counts != counts[0]).any():
            return None
        share: Fraction = self._shares[owner][indicators.values[variables[0]]]
        return len(variables) * share

    def objective(self, indicators: Indicators) -> tuple[Any, ...]:
        """The text, up to a constant. Squares of proportional polynomials are written once."""
        weights: dict[tuple[str, Fraction], Fraction] = defaultdict(Fraction)
        # For two species, the four comparisons of a shell have the same products up to a sign.
        expanded: dict[Any, tuple[str, int]] = {}
        for comparison in self._comparisons:
            products, constant = self._products(comparison, indicators)
            if not products:
                continue
            lead = products[0][0]
            products = [(sign * lead, first, second) for sign, first, second in products]
            key = tuple((sign, a.tobytes(), b.tobytes()) for sign, a, b in products)
            if key not in expanded:
                expanded[key] = _expanded(products, len(indicators.entries))
            text, divisor = expanded[key]
            if divisor:
                pairs = len(comparison.firsts)
                target = (comparison.share * pairs - constant) / (lead * divisor)
                weights[text, target] += Fraction(2 * divisor, pairs * target.denominator) ** 2
        squares = [
            f"{weight}*({target.denominator}*({text}) - ({target.numerator}))^2"
            for (text, target), weight in weights.items()
        ]
        return (" + ".join(squares) or "0",)


def _expanded(products: list[Product], size: int) -> tuple[str, int]:
    """Their sum, as a multiple of a polynomial whose coefficients are coprime and start positive.

    A square is written as the variable itself, since that is 0 or 1.
    """
    keys = [np.minimum(a, b) * size + np.maximum(a, b) for _, a, b in products]
    signs = [np.full(len(first), sign) for sign, first, _ in products]
    monomials, places = np.unique(np.concatenate(keys), return_inverse=True)
    factors = np.bincount(places, np.concatenate(signs)).astype(int)
    monomials, factors = monomials[factors != 0], factors[factors != 0]
    if not len(factors):
        return "0", 0
    divisor = int(np.gcd.reduce(abs(factors)) * np.sign(factors[0]))
    names = [f"x{each + 1}" for each in range(size)]
    columns = (factors // divisor, *np.divmod(monomials, size))
    terms = [
        (f"{factor}*" if factor != 1 else "") + (f"{names[i]}*{names[j]}" if i < j else names[i])
        for factor, i, j in zip(*(each.tolist() for each in columns), strict=True)
    ]
    return " + ".join(terms), divisor
