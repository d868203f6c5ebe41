"""The pairs of sites within a distance, in shells that the symmetry keeps whole."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._lattices import Cells
from ._motif import Motif
from ._parent import Parent

MOST_PAIRS = 1_000_000


class Shell(NamedTuple):
    """One orbit of ordered pairs: a site of the cell at the origin, and one of another cell."""

    # The mean, since pairs that the symmetry exchanges may differ within its tolerance.
    distance: float
    firsts: NDArray[Any]
    seconds: NDArray[Any]
    offsets: NDArray[Any]
    # Whether an earlier shell has the same pairs with their ends exchanged.
    is_reversed: bool

    def sites_in(self, cells: Cells) -> tuple[NDArray[Any], NDArray[Any]]:
        """Both ends of each pair in a supercell, where site b of cell c is b × cells + c."""
        if len(self.firsts) * cells.count > MOST_PAIRS:
            raise ValueError(f"the supercell has over {MOST_PAIRS} pairs of sites that are so near")
        firsts = self.firsts[:, None] * cells.count + np.arange(cells.count)
        reached = cells.numbers(cells.origins + self.offsets[:, None])
        return firsts.ravel(), (self.seconds[:, None] * cells.count + reached).ravel()


def _neighbours(parent: Parent, sites: NDArray[Any], reach: float) -> list[NDArray[Any]]:
    """A parent in its box repeats along all axes, but no pair reaches across the vacuum."""
    among = Motif(parent.lattice, parent.coordinates[sites], parent.motif.periodic)
    firsts, seconds, offsets, distances = among.neighbours(reach)
    firsts, seconds = sites[firsts], sites[seconds]
    moved = parent.coordinates - parent.sites.coordinates[parent.firsts] @ parent.file_axes
    in_source = (offsets + moved[seconds] - moved[firsts]) @ np.linalg.inv(parent.file_axes)
    are_real = (abs(in_source[:, ~parent.repeating]) < 1e-6).all(axis=1)
    return [each[are_real] for each in (firsts, seconds, offsets, distances)]


def shells(parent: Parent, sites: list[int], reach: float) -> list[Shell]:
    """Among some whole positions, the nearest first. The last may be a little beyond the reach."""
    *pairs, distances = _neighbours(parent, np.array(sites, int), reach + 8 * parent.symprec)
    if not len(distances):
        return []
    if len(distances) > MOST_PAIRS:
        raise ValueError(f"the cell has over {MOST_PAIRS} pairs of sites within {reach} Å")

    def keys(firsts: NDArray[Any], seconds: NDArray[Any], offsets: NDArray[Any]) -> NDArray[Any]:
        return np.array(
            (firsts * len(parent.coordinates) + seconds << 30) + offsets @ [1 << 20, 1 << 10, 1]
        )

    # A shell is named by the least key of its pairs.
    firsts, seconds, offsets = pairs
    names, reversed_names = keys(firsts, seconds, offsets), keys(seconds, firsts, -offsets)
    count = len(parent.operations.turns)
    for some in np.array_split(range(count), min(count, 1 + count * len(names) // MOST_PAIRS)):
        rotations, images, shifts, _ = parent.operations.chosen(some)
        moved = offsets @ rotations.transpose(0, 2, 1) + shifts[:, seconds] - shifts[:, firsts]
        starts, ends = images[:, firsts], images[:, seconds]
        names = np.minimum(names, keys(starts, ends, moved).min(axis=0))
        reversed_names = np.minimum(reversed_names, keys(ends, starts, -moved).min(axis=0))
    order = np.argsort(names, kind="stable")
    found = [
        Shell(
            float(distances[rows].mean()),
            firsts[rows],
            seconds[rows],
            offsets[rows],
            bool(reversed_names[rows[0]] < names[rows[0]]),
        )
        for rows in np.split(order, np.flatnonzero(np.diff(names[order])) + 1)
    ]
    return sorted(found, key=lambda each: round(each.distance, 6))
