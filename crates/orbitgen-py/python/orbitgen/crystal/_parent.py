"""A crystal's primitive cell, its positions, and its space group as permutations of their sites."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import spglib
from numpy.typing import NDArray

from .._warn import warn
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


@dataclass
class Operation:
    """Site b of the cell c goes to site `images[b]` of the cell `rotation` c + `shifts[b]`."""

    rotation: NDArray[Any]
    images: NDArray[Any]
    shifts: NDArray[Any]


@contextmanager
def _without_deprecations() -> Iterator[None]:
    """spglib warns of a change to come in how it reports errors. Both ways are handled here."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        yield


def _content(shares: dict[Species, float], with_spins: bool) -> frozenset[Any]:
    return frozenset(
        (each if with_spins else each._replace(spin=None), round(share, 4))
        for each, share in shares.items()
    )


def _dataset(lattice: Any, coordinates: Any, kinds: Any, symprec: float) -> Any:
    with _without_deprecations():
        try:
            found = spglib.get_symmetry_dataset((lattice, coordinates, kinds), symprec=symprec)
        except Exception:
            found = None
    if found is None:
        raise ValueError(
            f"no space group is found to {symprec} Å: two sites may be closer than that"
        )
    return found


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
    and which atoms are fixed. Positions are the orbits without regard to those last two."""

    def __init__(self, sites: Sites, symprec: float) -> None:
        if not 0 < symprec < float("inf"):
            raise ValueError(f"symprec must be a positive length, not {symprec}")
        if not sites.occupancies:
            raise ValueError("the crystal has no atoms")
        sites.check_occupancies()
        self.sites = sites
        moments = None if MOMENTS in sites.ignored else sites.moments
        freedom = None if DYNAMICS in sites.ignored else sites.freedom
        plain = [_content(shares, with_spins=False) for shares in sites.occupancies]
        columns: list[Sequence[Any]] = [
            [_content(shares, MOMENTS not in sites.ignored) for shares in sites.occupancies]
        ]
        if freedom is not None:
            columns.append([abs(each).max() < _SAME_VALUE for each in freedom])
        # A translation keeps a moment as it is, while a rotation may turn it.
        by_moment = [] if moments is None else [_rounded(moments)]
        whole = _dataset(sites.lattice, sites.coordinates, _kinds(*columns, *by_moment), symprec)
        # The file's own cell may be one that some rotations of the crystal do not keep.
        _, firsts, copies = np.unique(
            whole.mapping_to_primitive, return_index=True, return_inverse=True
        )
        self.firsts, self.copies = firsts, copies
        self.file_axes = np.rint(sites.lattice @ np.linalg.inv(whole.primitive_lattice)).astype(int)
        self.lattice = np.linalg.solve(self.file_axes, sites.lattice)
        self.coordinates = sites.coordinates[firsts] @ self.file_axes % 1
        bare = _dataset(self.lattice, self.coordinates, _kinds(plain)[firsts], symprec)
        operations = [
            self._operation(*each) for each in zip(bare.rotations, bare.translations, strict=True)
        ]
        kinds = _kinds(*columns)[firsts]
        self.operations = [
            each
            for each in operations
            if (kinds[each.images] == kinds).all() and self._keeps(each, moments)
        ]
        if freedom is not None:
            self._tell_of_partly_fixed(freedom)
        self.space_group: str = bare.international
        self.number = int(bare.number)
        if sites.stated_group not in (None, self.number):
            warn(
                f"the file states space group {sites.stated_group}, but its atoms have "
                f"{self.space_group} ({self.number})"
            )
        if len(self.operations) < len(operations):
            is_kept = [any(each is kept for kept in self.operations) for each in operations]
            self._name_subgroup(bare.rotations[is_kept], bare.translations[is_kept], symprec)
        self.positions = self._positions(bare.crystallographic_orbits)

    def _name_subgroup(self, rotations: Any, translations: Any, symprec: float) -> None:
        with _without_deprecations():
            found: Any = spglib.get_spacegroup_type_from_symmetry(
                rotations, translations, self.lattice, symprec
            )
        self.space_group, self.number = found.international_short, int(found.number)

    def _positions(self, orbits: NDArray[Any]) -> list[Position]:
        positions = []
        for orbit in np.unique(orbits):
            own = np.flatnonzero(orbits == orbit)
            members = np.flatnonzero(np.isin(self.copies, own))
            labels = {label for site in members for label in self.sites.labels[site]}
            shares = self.sites.occupancies[self.firsts[own[0]]]
            positions.append(Position(own.tolist(), labels, shares))
        return positions

    def _keeps(self, operation: Operation, moments: NDArray[Any] | None) -> bool:
        """A moment with three components is an axial vector. Time is never reversed."""
        if moments is None:
            return True
        moved = moments[self.firsts]
        if moments.ndim == 2:
            turn = self._turn(operation)
            moved = np.linalg.det(turn) * moved @ turn.T
        return bool(abs(moved - moments[self.firsts[operation.images]]).max() <= 2 * _SAME_VALUE)

    def _turn(self, operation: Operation) -> NDArray[Any]:
        """The rotation in Cartesian coordinates."""
        return np.array(self.lattice.T @ operation.rotation @ np.linalg.inv(self.lattice.T))

    def _tell_of_partly_fixed(self, freedom: NDArray[Any]) -> None:
        own = freedom[self.firsts]
        gaps = [abs(freedom - own[self.copies]).max()]
        for each in self.operations:
            turn = self._turn(each)
            gaps.append(abs(turn @ own @ turn.T - own[each.images]).max())
        if max(gaps) > 2 * _SAME_VALUE:
            warn(
                "atoms that are fixed in only some directions keep their flags, but count as free "
                "for the symmetry: fix them wholly to tell them apart"
            )

    def _operation(self, rotation: NDArray[Any], translation: NDArray[Any]) -> Operation:
        gaps = (self.coordinates @ rotation.T + translation)[:, None] - self.coordinates
        images = np.linalg.norm((gaps - gaps.round()) @ self.lattice, axis=2).argmin(axis=1)
        return Operation(rotation, images, gaps[np.arange(len(images)), images].round().astype(int))
