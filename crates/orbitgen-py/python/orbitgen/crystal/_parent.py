"""A crystal's primitive cell, its positions, and its space group as permutations of their sites."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import spglib
from numpy.typing import NDArray

from ._files import Sites


@dataclass
class Position:
    """Sites that the space group exchanges, by their numbers in the primitive cell."""

    sites: list[int]
    labels: set[str]
    occupancies: dict[str, float]
    charges: dict[str, float]

    @property
    def name(self) -> str:
        return "/".join(sorted(self.labels)[:3] or self.occupancies)


@dataclass
class Operation:
    """Site b of the cell c goes to site `images[b]` of the cell `rotation` c + `shifts[b]`."""

    rotation: NDArray[Any]
    images: NDArray[Any]
    shifts: NDArray[Any]


def _dataset(lattice: Any, coordinates: Any, kinds: Any, symprec: float) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            found = spglib.get_symmetry_dataset((lattice, coordinates, kinds), symprec=symprec)
        except Exception:
            found = None
    if found is None:
        raise ValueError(
            f"no space group is found to {symprec} Å: two sites may be closer than that"
        )
    return found


class Parent:
    def __init__(self, sites: Sites, symprec: float) -> None:
        if not 0 < symprec < float("inf"):
            raise ValueError(f"symprec must be a positive length, not {symprec}")
        for shares, labels in zip(sites.occupancies, sites.labels, strict=True):
            if (total := sum(shares.values())) > 1.011:
                name = "/".join(sorted(labels or shares))
                raise ValueError(f"the occupancy of {name} is {total:g}, which is above 1")
        contents = [
            (sorted((name, round(share, 4)) for name, share in shares.items()), charges)
            for shares, charges in zip(sites.occupancies, sites.charges, strict=True)
        ]
        kinds = np.array([contents.index(each) for each in contents])
        whole = _dataset(sites.lattice, sites.coordinates, kinds, symprec)
        # The file's own cell may be one that some rotations of the crystal do not keep.
        _, firsts, copies = np.unique(
            whole.mapping_to_primitive, return_index=True, return_inverse=True
        )
        self.file_axes = np.rint(sites.lattice @ np.linalg.inv(whole.primitive_lattice)).astype(int)
        self.lattice = np.linalg.solve(self.file_axes, sites.lattice)
        self.coordinates = sites.coordinates[firsts] @ self.file_axes % 1
        found = _dataset(self.lattice, self.coordinates, kinds[firsts], symprec)
        self.space_group: str = found.international
        self.number = int(found.number)
        self.is_ase = sites.is_ase
        self.operations = [
            self._operation(*each) for each in zip(found.rotations, found.translations, strict=True)
        ]
        self.positions = []
        for orbit in np.unique(found.equivalent_atoms):
            own = np.flatnonzero(found.equivalent_atoms == orbit)
            labels = {
                label
                for site in np.flatnonzero(np.isin(copies, own))
                for label in sites.labels[site]
            }
            first = firsts[own[0]]
            self.positions.append(
                Position(own.tolist(), labels, sites.occupancies[first], sites.charges[first])
            )
        if sites.stated_group not in (None, self.number):
            warnings.warn(
                f"the file states space group {sites.stated_group}, but its atoms have "
                f"{self.space_group} ({self.number})",
                stacklevel=3,
            )

    def _operation(self, rotation: NDArray[Any], translation: NDArray[Any]) -> Operation:
        gaps = (self.coordinates @ rotation.T + translation)[:, None] - self.coordinates
        images = np.linalg.norm((gaps - gaps.round()) @ self.lattice, axis=2).argmin(axis=1)
        return Operation(rotation, images, gaps[np.arange(len(images)), images].round().astype(int))
