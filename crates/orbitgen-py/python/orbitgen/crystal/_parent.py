"""A crystal's primitive cell, its positions, and its symmetries as permutations of their sites."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._warn import warn
from . import _fewer_axes, _space_group
from ._motif import Motif, Operations
from ._sites import DYNAMICS, MOMENTS, Sites
from ._species import Species

# Moments, in Bohr magnetons, and the cosines of directions are the same if they are this close.
_SAME_VALUE = 0.01


@dataclass
class Position:
    """Sites that the space group exchanges, by their numbers in the primitive cell."""

    sites: list[int]
    labels: set[str]
    occupancies: dict[Species, float]

    @property
    def elements(self) -> list[str]:
        return list(dict.fromkeys(each.element for each in self.occupancies))

    @property
    def name(self) -> str:
        return "/".join(sorted(self.labels)[:3] or self.elements)


def _content(shares: dict[Species, float], with_spins: bool) -> frozenset[Any]:
    return frozenset(
        (each if with_spins else each._replace(spin=None), round(share, 4))
        for each, share in shares.items()
    )


def _kinds(*columns: Sequence[Any]) -> NDArray[Any]:
    """For each site, the first site that agrees with it in every column."""
    firsts: dict[Any, int] = {}
    return np.array(
        [firsts.setdefault(key, site) for site, key in enumerate(zip(*columns, strict=True))]
    )


def _rounded(values: NDArray[Any]) -> list[int]:
    """For each site, the first site whose values are its own, to within `_SAME_VALUE`."""
    rows, firsts = values.reshape(len(values), -1), np.full(len(values), -1)
    while (firsts < 0).any():
        site = int(firsts.argmin())
        firsts[(firsts < 0) & (abs(rows - rows[site]) <= _SAME_VALUE).all(axis=1)] = site
    return list(firsts.tolist())


class Parent:
    """The symmetry keeps what the sites hold, and unless they are ignored, their magnetic moments
    and which atoms are fixed. Positions are the orbits without regard to those last two.

    With `in_box`, the symmetry is that of the sites repeated along all three axes, and with
    `is_stacked` they really are repeated. With `as_given`, the source's cell counts as primitive.
    With `proper`, only rotations count.
    """

    def __init__(
        self,
        sites: Sites,
        symprec: float,
        *,
        in_box: bool = False,
        is_stacked: bool = False,
        as_given: bool = False,
        proper: bool = False,
    ) -> None:
        if not 0 < symprec < float("inf"):
            raise ValueError(f"symprec must be a positive length, not {symprec}")
        if not sites.occupancies:
            raise ValueError("the crystal has no atoms")
        sites.check_occupancies()
        self.sites, self.symprec, self.is_proper = sites, symprec, proper
        moments = None if MOMENTS in sites.ignored else sites.moments
        self._freedom = None if DYNAMICS in sites.ignored else sites.freedom
        plain = _kinds([_content(shares, with_spins=False) for shares in sites.occupancies])
        columns: list[Sequence[Any]] = [
            [_content(shares, MOMENTS not in sites.ignored) for shares in sites.occupancies]
        ]
        if self._freedom is not None:
            columns.append([abs(each).max() < _SAME_VALUE for each in self._freedom])
        # A translation keeps a moment as it is, while a rotation may turn it.
        kinds = _kinds(*columns, *([] if moments is None else [_rounded(moments)]))
        given = Motif(
            sites.lattice, sites.coordinates, np.array(sites.periodic) | in_box | is_stacked
        )
        # The source's axes along which a site has neighbours in the next cell.
        self.repeating = np.array(sites.periodic) | is_stacked
        # The file's own cell may be one that some rotations of the crystal do not keep.
        self._reduce(given, kinds, as_given)
        self._plain, self._kinds = plain[self.firsts], _kinds(*columns)[self.firsts]
        self._moments = None if moments is None else moments[self.firsts]
        bare, orbits = self._bare(as_given)
        self.operations = self._kept(bare)
        self._named = bare.chosen(self._are_kept(bare))
        self._is_lowered = len(self._named.turns) < len(bare.turns)
        self.positions = self._positions(orbits)

    def _reduce(self, given: Motif, kinds: NDArray[Any], as_given: bool) -> None:
        """Finds the primitive cell."""
        lattice, classes = given.lattice, np.arange(len(kinds))
        if not given.periodic.all():
            lattice, classes = _fewer_axes.primitive(given, kinds, self.symprec)
        elif not as_given:
            lattice, classes = _space_group.primitive(given, kinds, self.symprec)
        # Site b of the primitive cell is site `firsts[b]` of the source, and `copies` goes back.
        _, self.firsts, self.copies = np.unique(classes, return_index=True, return_inverse=True)
        self.file_axes = np.rint(given.lattice @ np.linalg.inv(lattice)).astype(int)
        self.lattice = np.linalg.solve(self.file_axes, given.lattice)
        self.coordinates = given.coordinates[self.firsts] @ self.file_axes
        self.coordinates[:, given.periodic] %= 1
        self.motif = Motif(self.lattice, self.coordinates, given.periodic)

    @cached_property
    def _dataset(self) -> Any:
        return _space_group.dataset(self.motif, self._plain, self.symprec)

    def _bare(self, as_given: bool) -> tuple[Operations, NDArray[Any]]:
        """The operations that keep what the sites hold, and for each site a name of its orbit."""
        found = None
        if not self.motif.periodic.all():
            found = _fewer_axes.operations(self.motif, self._plain, self._moments, self.symprec)
        elif not as_given:
            found = _space_group.clear_cut(self.motif, self._plain, self.symprec)
        self._found_directly = found
        if found is not None:
            return found, found.images.min(axis=0)
        found = _space_group.operations_in(self._dataset, self.motif, self._plain)
        return found, self._dataset.crystallographic_orbits

    def _are_kept(self, operations: Operations) -> NDArray[Any]:
        """A moment with three components is an axial vector. Time is never reversed."""
        kept = np.array((self._kinds[operations.images] == self._kinds).all(axis=1))
        if self._moments is not None:
            moved, turns = self._moments, operations.turns
            if moved.ndim == 2:
                moved = np.linalg.det(turns)[:, None, None] * moved @ turns.transpose(0, 2, 1)
            gaps = abs(moved - self._moments[operations.images]).reshape(len(kept), -1)
            kept &= gaps.max(axis=1) <= 2 * _SAME_VALUE
        return kept

    def _kept(self, operations: Operations) -> Operations:
        kept = self._are_kept(operations)
        if self.is_proper:
            kept &= np.linalg.det(operations.turns) > 0
        return operations.chosen(kept)

    @cached_property
    def seeded_operations(self) -> Operations:
        """The operations in spglib's order. What a seed draws depends on that order."""
        if not self.motif.periodic.all():
            return self.operations
        return self._kept(_space_group.operations_in(self._dataset, self.motif, self._plain))

    @cached_property
    def name(self) -> tuple[str, int]:
        """The space group's symbol and number; for a wire or a cluster, its point group and 0."""
        if len(self.motif.axes) < 2:
            return _fewer_axes.point_group(self.motif, self._named.turns, self.symprec), 0
        if self._is_lowered or not self.motif.periodic.all():
            return _space_group.name(self.motif, self._named, self.symprec)
        return self._bare_name

    @property
    def _bare_name(self) -> tuple[str, int]:
        if self._found_directly is not None:
            return _space_group.name(self.motif, self._found_directly, self.symprec)
        return self._dataset.international, int(self._dataset.number)

    def _positions(self, orbits: NDArray[Any]) -> list[Position]:
        positions = []
        for orbit in np.unique(orbits):
            own = np.flatnonzero(orbits == orbit)
            members = np.flatnonzero(orbits[self.copies] == orbit)
            labels = {label for site in members for label in self.sites.labels[site]}
            shares = self.sites.occupancies[self.firsts[own[0]]]
            positions.append(Position(own.tolist(), labels, shares))
        return positions

    def acts_like(self, other: Parent) -> bool:
        """Whether the symmetries move the sites alike. `other` has the same source, in its box.

        Then the primitive cells are equal, so an operation is known by its turn. Only what that
        does to the directions in which the sites extend has an effect on them.
        """
        if len(self.coordinates) != len(other.coordinates):
            return False
        extents = np.vstack([self.motif.positions - self.motif.positions[0], self.motif.axes])
        _, widths, directions = np.linalg.svd(extents, full_matrices=False)
        spanned = directions[widths > 3 * self.symprec].T
        own, others = (each.operations.turns @ spanned for each in (self, other))
        are_same = abs(own[:, None] - others).max(axis=(2, 3), initial=0) < 0.02
        return bool(are_same.any(axis=0).all() and are_same.any(axis=1).all())

    def tell_of_doubts(self) -> None:
        if self._freedom is not None:
            own, turns = self._freedom[self.firsts], self.operations.turns[:, None]
            moved = turns @ own @ turns.transpose(0, 1, 3, 2)
            gaps = self._freedom - own[self.copies], moved - own[self.operations.images]
            if max(abs(each).max() for each in gaps) > 2 * _SAME_VALUE:
                warn(
                    "atoms that are fixed in only some directions keep their flags, but count as "
                    "free for the symmetry: fix them wholly to tell them apart"
                )
        if self.sites.stated_group is not None and all(self.sites.periodic):
            symbol, number = self._bare_name
            if self.sites.stated_group != number:
                warn(
                    f"the file states space group {self.sites.stated_group}, but its atoms have "
                    f"{symbol} ({number})"
                )
