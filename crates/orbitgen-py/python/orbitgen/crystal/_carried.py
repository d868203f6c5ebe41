"""What the sites of a supercell inherit from the sites of the source that they are copies of."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._warn import warn
from ._lattices import Cells
from ._parent import Parent
from ._sites import DYNAMICS, MOMENTS, projector


class Carried:
    def __init__(self, parent: Parent, cells: Cells, lattice: NDArray[Any]) -> None:
        self._sites, self._lattice = parent.sites, lattice
        # A site of the source is a site of the primitive cell, in one of the source's own cells.
        own = Cells(parent.file_axes)
        shifts = self._sites.coordinates @ parent.file_axes - parent.coordinates[parent.copies]
        table = np.zeros((len(parent.coordinates), own.count), int)
        table[parent.copies, own.numbers(np.rint(shifts).astype(int))] = range(len(shifts))
        # For each site of the supercell, the site of the source that it is a copy of.
        self.originals: NDArray[Any] = table[:, own.numbers(cells.origins)].ravel()
        self._axes = lattice @ np.linalg.inv(self._sites.lattice)
        if not np.allclose(self._axes, self._axes.round(), atol=1e-6):
            self._check_period(parent)
        self.moments = None if self._sites.moments is None else self._sites.moments[self.originals]
        self.freedom = None if self._sites.freedom is None else self._sites.freedom[self.originals]

    def _check_period(self, parent: Parent) -> None:
        """A cell that is no multiple of the source's cannot repeat what needs all of that."""
        carried: dict[str, Any] = {**self._sites.properties}
        if MOMENTS in self._sites.ignored and self._sites.moments is not None:
            carried[MOMENTS] = self._sites.moments
        if self._sites.freedom is not None:
            carried[DYNAMICS] = self._sites.freedom.round(6)
        firsts = parent.firsts[parent.copies]
        for name, values in carried.items():
            if any(np.any(values[site] != values[first]) for site, first in enumerate(firsts)):
                warn(
                    f"{name} differs between sites that the primitive cell makes one, "
                    "so each site of a result takes it from the source's site at the same place"
                )

    @cached_property
    def flags(self) -> NDArray[Any] | None:
        """For each site, whether it may move along each axis of the supercell."""
        if self.freedom is None:
            return None
        flags = np.isclose(self._lattice @ self.freedom, self._lattice, atol=1e-6).all(axis=2)
        _, examples = np.unique(self.originals, return_index=True)
        for site in examples:
            if not np.allclose(
                projector(self._lattice[flags[site]]), self.freedom[site], atol=1e-6
            ):
                warn(
                    "some atoms may move in directions that this supercell's axes do not span, "
                    "so selective dynamics fixes them in more directions than the source did"
                )
                break
        return np.array(flags)

    def check_constraints(self) -> None:
        """ASE's `FixScaled` speaks of the axes, so it must mean the same on the supercell's."""
        for each in self._sites.atoms.constraints:
            if type(each).__name__ == "FixScaled":
                free = ~np.array(each.mask, bool)
                own, given = projector(self._lattice[free]), projector(self._sites.lattice[free])
                if not np.allclose(own, given, atol=1e-6):
                    warn("FixScaled now refers to the supercell's axes, which point elsewhere")

    def unwrap(self, coordinates: NDArray[Any]) -> None:
        """Along an axis that does not repeat, puts each site back where the source has it."""
        for axis, repeats in enumerate(self._sites.periodic):
            if not repeats and np.allclose(abs(self._axes[:, axis]), np.eye(3)[axis]):
                wanted = self._sites.coordinates[self.originals, axis] * self._axes[axis, axis]
                coordinates[:, axis] += (wanted - coordinates[:, axis]).round()

    def site_properties(self, sites: list[int]) -> dict[str, list[Any]]:
        """As pymatgen names them."""
        originals = self.originals[sites]
        found = {
            name: [values[each] for each in originals]
            for name, values in self._sites.properties.items()
        }
        if self.moments is not None:
            found[MOMENTS] = self.moments[sites].tolist()
        if self.flags is not None:
            found[DYNAMICS] = self.flags[sites].tolist()
        return found
