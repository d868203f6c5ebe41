"""The rules, as conditions on the entries of one supercell."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen import core

from . import _pairs
from ._compositions import Part, Total
from ._encodings import Encoding
from ._layout import Layout
from ._rules import Avoided, Rules, fraction, matches
from ._species import Species

# Entries, each with some of its values. An ordering never has all of them at once.
Clash = tuple[tuple[int, tuple[int, ...]], ...]
# A pair at just the distance that is named is not closer, whatever the rounding.
SAME_DISTANCE = 1e-6


def _total(layout: Layout, weight: Callable[[Species | None], Fraction], target: Fraction) -> Total:
    """That the weights of all atoms add up to the target."""
    table = layout.table(weight, object)
    rest = target - table[np.arange(len(table)), layout.fixed].sum()
    scale = math.lcm(rest.denominator, *{each.denominator for each in table.ravel()})
    weights = table[layout.open_sites] * scale
    if abs(weights).sum() + abs(rest) * scale > 2**60:
        raise ValueError("the charges or moments have too many decimals to be added up exactly")
    return Total(weights.astype(np.int64), int(rest * scale), int(rest * scale))


def totals(layout: Layout, rules: Rules) -> list[Total]:
    def charge(species: Species | None) -> Fraction:
        return fraction(species.charge or 0) if species else Fraction(0)

    def moment(species: Species | None) -> Fraction:
        is_counted = species is not None and species.element in rules.spins
        return fraction(species.spin or 0) if species and is_counted else Fraction(0)

    found = []
    if rules.is_neutral:
        found.append(_total(layout, charge, Fraction(0)))
    if rules.moment is not None:
        found.append(_total(layout, moment, rules.moment))
    for species, (least, most) in rules.totals.items():
        ones = layout.table(partial(matches, species), np.int64)[layout.open_sites]
        cells = layout.cells.count
        found.append(Total(ones, math.ceil(least * cells), math.floor(most * cells)))
    return found


def shares(layout: Layout) -> list[Total]:
    """The ranges of the sublattices that are neither free nor of one composition."""
    found = []
    for sublattice in layout.sublattices:
        if sublattice.content is None and not sublattice.is_free:
            for values, least, most in sublattice.shares:
                ones = np.zeros((len(layout.open_sites), layout.alphabet), np.int64)
                ones[np.ix_(sublattice.entries, values)] = 1
                found += [Total(ones, least, most)] if most else []
    return found


def split_sites(layout: Layout, too_close: float) -> list[tuple[int, int]]:
    """The pairs of partly occupied sites that are too close for both to hold an atom."""
    is_split, parent = layout.may_be_empty.copy(), layout.parent
    for position in parent.positions:
        if sum(position.occupancies.values()) < 0.99:
            is_split.reshape(len(parent.coordinates), -1)[position.sites] = True
    sites = np.flatnonzero(is_split)
    if len(sites) == 0 or too_close == 0:
        return []
    lattice = core.Lattice(layout.lattice, tuple(parent.motif.periodic.tolist()))
    probe = core.Structure(lattice, ["H"] * len(sites), layout.coordinates[sites])
    firsts, seconds, _, distances = probe.get_neighbor_list(too_close)
    return sorted(
        {
            (int(sites[a]), int(sites[b]))
            for a, b, gap in zip(firsts, seconds, distances, strict=True)
            if a <= b and gap < too_close
        }
    )


def _possible(layout: Layout) -> NDArray[Any]:
    """For each site and value, whether the site can have it."""
    possible = np.arange(layout.alphabet) == layout.fixed[:, None]
    for sublattice in layout.sublattices:
        sites = np.array(layout.open_sites)[sublattice.entries]
        possible[sites] = np.isin(np.arange(layout.alphabet), sublattice.values)
    return np.array(possible)


def clashes(layout: Layout, avoided: Avoided) -> set[Clash]:
    """An end that is sure to hold its species is left out, so an empty clash forbids all."""
    possible, cells = _possible(layout), layout.cells
    ends = [layout.table(partial(matches, each), bool) & possible for each in avoided[:2]]
    values = [[tuple(np.flatnonzero(row).tolist()) for row in end] for end in ends]
    are_sure = [(end == possible).all(axis=1) for end in ends]
    involved = (ends[0] | ends[1]).reshape(len(layout.parent.coordinates), -1).any(axis=1)
    found: set[Clash] = set()
    if not involved.any():
        return found
    for shell in _pairs.shells(layout.parent, np.flatnonzero(involved).tolist(), avoided.distance):
        if shell.distance < avoided.distance - SAME_DISTANCE:
            firsts, seconds = shell.sites_in(cells)
            can_clash = ends[0][firsts].any(axis=1) & ends[1][seconds].any(axis=1)
            for pair in zip(firsts[can_clash].tolist(), seconds[can_clash].tolist(), strict=True):
                own = {
                    (int(layout.entries[site]), values[end][site])
                    for end, site in enumerate(pair)
                    if not are_sure[end][site]
                }
                found.add(tuple(sorted(own)))
    return found


def crowding(layout: Layout, clashing: set[Clash], part: Part) -> list[Clash]:
    """The clashes that follow by counting from those of one species with itself.

    A pair holds at most one of its atoms, so the atoms are in at most as many pairs as there are.
    If they must be in more, nothing fits. If they must be in just as many, no pair is without one.
    A search would find either out only after trying most of the cell.
    """
    pairs = sorted(each for each in clashing if len(each) == 2)
    if not pairs:
        return []
    ends = [end for pair in pairs for end in pair]
    degrees = np.bincount([entry for entry, _ in ends], minlength=len(layout.open_sites))
    held, taken, allowed = dict(ends), 0, {}
    for sublattice, counts in zip(layout.sublattices, part, strict=True):
        values = set.intersection(*(set(held.get(entry, ())) for entry in sublattice.entries))
        if counts is None:
            atoms = sum(each.least for each in sublattice.shares if values.issuperset(each.values))
        else:
            atoms = sum(counts[value] for value in values)
        taken += atoms * int(degrees[sublattice.entries].min())
        allowed.update(dict.fromkeys(sublattice.entries, set(sublattice.values)))
    if taken < len(pairs):
        return []
    if taken > len(pairs):
        return [()]
    return [
        tuple((entry, tuple(sorted(allowed[entry].difference(own)))) for entry, own in pair)
        for pair in pairs
    ]


def texts(
    layout: Layout, encoding: Encoding, split: list[tuple[int, int]], clashing: list[Clash]
) -> list[str]:
    def value(site: int) -> str:
        entry = int(layout.entries[site])
        return str(layout.fixed[site]) if entry < 0 else encoding.value(entry)

    products = ["*".join(map(value, pair)) for pair in split]
    products += ["*".join(encoding.among(*each) for each in clash) or "1" for clash in clashing]
    return [f"{each} = 0" for each in products]
