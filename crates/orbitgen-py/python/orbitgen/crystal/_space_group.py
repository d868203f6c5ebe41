"""The symmetry of what repeats along three axes. spglib decides it, unless it is clear-cut."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import spglib
from numpy.typing import NDArray

from ._motif import Motif, Operations, completed, lattice_turns

# spglib takes 10 to 30 ms for any cubic cell. Up to so many sites, a direct search is quicker.
_MOST_SITES_SEARCHED = 32
# A motion that misses by less than the first multiple of symprec is a symmetry by any measure of
# the miss, and one that misses by more than the second is none.
_SURELY_WITHIN, _SURELY_BEYOND = 0.1, 5
_LARGEST_CLEAR_SYMPREC = 0.02
# It is on no axis or mirror of a usual cell. If it is on one, that only costs time.
_GENERAL_SHIFT = np.array([0.11, 0.17, 0.31])


@contextmanager
def _without_deprecations() -> Iterator[None]:
    """spglib warns of a change to come in how it reports errors. Both ways are handled here."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        yield


def dataset(motif: Motif, kinds: NDArray[Any], symprec: float) -> Any:
    cell: Any = motif.lattice, motif.coordinates, kinds
    with _without_deprecations():
        try:
            found = spglib.get_symmetry_dataset(cell, symprec=symprec)
        except Exception:
            found = None
    if found is None:
        raise ValueError(
            f"no space group is found to {symprec} Å: two sites may be closer than that"
        )
    return found


def operations_in(found: Any, motif: Motif, kinds: NDArray[Any]) -> Operations:
    """Those of a dataset of this motif, in its order.

    Each kind is matched apart, since sites of two kinds may be at one place. pymatgen puts a dummy
    species on an atom to order its spin.
    """
    rotations = np.array(found.rotations, int)
    moved = motif.coordinates @ rotations.transpose(0, 2, 1) + found.translations[:, None]
    images, shifts = np.zeros(moved.shape[:2], int), np.zeros(moved.shape, int)
    for kind in np.unique(kinds):
        sites = np.flatnonzero(kinds == kind)
        alike = Motif(motif.lattice, motif.coordinates[sites], motif.periodic)
        nearest, shifts[:, sites], _ = alike.nearest(moved[:, sites] @ motif.lattice)
        images[:, sites] = sites[nearest]
    turns = motif.lattice.T @ rotations @ np.linalg.inv(motif.lattice.T)
    return Operations(rotations, images, shifts, turns)


def _is_small(motif: Motif, symprec: float) -> bool:
    """Whether a direct search pays, and no two sites are so close as to confuse it."""
    if len(motif.coordinates) > _MOST_SITES_SEARCHED or symprec > _LARGEST_CLEAR_SYMPREC:
        return False
    heights = 1 / np.linalg.norm(np.linalg.inv(motif.lattice), axis=0)
    if heights.min() <= 1:
        return False
    # In so wide a cell, a copy that is this close is the one with the nearest coordinates.
    gaps = motif.coordinates[:, None] - motif.coordinates
    distances = np.linalg.norm((gaps - gaps.round()) @ motif.lattice, axis=2)
    return bool((distances <= 4 * _SURELY_BEYOND * symprec).sum() == len(gaps))


def primitive(motif: Motif, kinds: NDArray[Any], symprec: float) -> tuple[Any, NDArray[Any]]:
    """The primitive lattice that spglib chooses, and for each site its site in that cell."""
    size = len(kinds)
    if _is_small(motif, symprec):
        count, miss = _translations(motif, kinds, _SURELY_BEYOND * symprec)
        if count == 1:
            with _without_deprecations():
                lattice = spglib.delaunay_reduce(motif.lattice, symprec)
            if lattice is not None:
                return lattice, np.arange(size)
        elif miss <= _SURELY_WITHIN * symprec:
            # The choice depends on the translations alone, and spglib's time goes into the
            # rotations. A shifted copy of the sites, as new kinds, keeps only the translations.
            coordinates = np.vstack([motif.coordinates, motif.coordinates + _GENERAL_SHIFT])
            motif = Motif(motif.lattice, coordinates, motif.periodic)
            kinds = np.concatenate([kinds, kinds + kinds.max() + 1])
    found = dataset(motif, kinds, symprec)
    return found.primitive_lattice, found.mapping_to_primitive[:size]


def _translations(motif: Motif, kinds: NDArray[Any], tolerance: float) -> tuple[int, float]:
    """Their number within the cell, and the most by which one misses a site."""
    # No translation moves a site that is alone of its kind.
    if 1 in np.bincount(kinds):
        return 1, 0
    found, miss = motif.operations(np.eye(3)[None], kinds, tolerance)
    return len(found.images), miss


def clear_cut(motif: Motif, kinds: NDArray[Any], symprec: float) -> Operations | None:
    """The operations of a reduced primitive cell, if no motion comes near the tolerance."""
    if not _is_small(motif, symprec):
        return None
    turns, stretch = lattice_turns(motif.lattice, _SURELY_BEYOND * symprec)
    found, miss = motif.operations(turns, kinds, _SURELY_BEYOND * symprec)
    if max(stretch, miss) > _SURELY_WITHIN * symprec or found.are_translations.sum() > 1:
        return None
    return found


def name(motif: Motif, operations: Operations, symprec: float) -> tuple[str, int]:
    """The symbol and number. A slab has those of a stack of slabs, straight above one another."""
    height = 20 + 4 * abs(motif.across(motif.positions)).max()
    lattice = np.vstack([motif.axes, height * completed(motif.axes)])
    inverse, turns = np.linalg.inv(lattice), operations.turns
    moved = motif.positions[operations.images] + operations.shifts @ motif.lattice
    translations = (moved - motif.positions @ turns.transpose(0, 2, 1)).mean(axis=1) @ inverse
    rotations = np.rint(inverse.T @ turns @ lattice.T).astype("intc")
    with _without_deprecations():
        try:
            found: Any = spglib.get_spacegroup_type_from_symmetry(
                rotations, translations, lattice, symprec
            )
        except Exception:
            found = None
    if found is None:
        raise ValueError(f"the symmetries to {symprec} Å form no space group: try another symprec")
    return found.international_short, int(found.number)
