"""Sites that repeat along up to three axes, and the motions that take them to themselves."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

# A motion is tried on so many sites before it is tried on all.
_SITES_IN_A_FIRST_TEST = 8


class Operations(NamedTuple):
    """Under operation k, site b of the cell c goes to site `images[k, b]` of the cell
    `rotations[k]` c + `shifts[k, b]`. A Cartesian vector v goes to `turns[k]` v."""

    rotations: NDArray[Any]
    images: NDArray[Any]
    shifts: NDArray[Any]
    turns: NDArray[Any]

    def chosen(self, which: NDArray[Any]) -> Operations:
        return Operations(*(each[which] for each in self))

    @property
    def are_translations(self) -> NDArray[Any]:
        return np.array(abs(self.turns - np.eye(3)).max(axis=(1, 2)) < 1e-3)

    def are_closed(self) -> bool:
        """Motions that only just fit a tolerance may have a product that does not."""
        pairs = list(zip(self.rotations, self.images, strict=True))
        own = {(rotation.tobytes(), images.tobytes()) for rotation, images in pairs}
        return all(
            ((first[0] @ second[0]).tobytes(), first[1][second[1]].tobytes()) in own
            for first, second in itertools.product(pairs, repeat=2)
        )


@dataclass
class Motif:
    lattice: NDArray[Any]
    coordinates: NDArray[Any]
    # For each row of the lattice, whether the sites repeat along it.
    periodic: NDArray[Any]

    @cached_property
    def positions(self) -> NDArray[Any]:
        return np.array(self.coordinates @ self.lattice)

    @cached_property
    def axes(self) -> NDArray[Any]:
        """The periodic ones."""
        return np.array(self.lattice[self.periodic])

    @cached_property
    def _dual(self) -> NDArray[Any]:
        """It takes a vector to the coordinates of its projection onto the periodic axes."""
        dual = np.zeros((3, 3))
        if self.periodic.all():
            return np.array(np.linalg.inv(self.lattice))
        if self.periodic.any():
            dual[:, self.periodic] = np.linalg.pinv(self.axes)
        return dual

    def along(self, vectors: NDArray[Any]) -> NDArray[Any]:
        """The parts of Cartesian vectors that lie along the periodic axes."""
        return np.array(vectors @ self._dual @ self.lattice)

    def across(self, vectors: NDArray[Any]) -> NDArray[Any]:
        return np.array(vectors - self.along(vectors))

    def _cells_of(self, points: NDArray[Any]) -> NDArray[Any]:
        return np.array(np.floor(points @ self._dual), int)

    def copies(self, reach: float) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """The sites, cells and positions of all copies within reach of the cell at the origin."""
        steps = np.ceil(reach * np.linalg.norm(self._dual, axis=0)).astype(int)
        around = np.indices(2 * steps + 1).reshape(3, -1).T - steps
        cells = (around[:, None] - self._cells_of(self.positions)).reshape(-1, 3)
        sites = np.tile(np.arange(len(self.positions)), len(around))
        return sites, cells, self.positions[sites] + cells @ self.lattice

    def neighbours(self, reach: float) -> tuple[NDArray[Any], ...]:
        """All ordered pairs within reach: both sites, the second one's cell, and the distance."""
        sites, cells, positions = self.copies(reach)
        own = self._cells_of(self.positions)
        found = cKDTree(self.positions - own @ self.lattice).sparse_distance_matrix(
            cKDTree(positions), reach, output_type="ndarray"
        )
        firsts, seconds, offsets = (
            found["i"],
            sites[found["j"]],
            cells[found["j"]] + own[found["i"]],
        )
        are_two = (firsts != seconds) | offsets.any(axis=1)
        return firsts[are_two], seconds[are_two], offsets[are_two], found["v"][are_two]

    @cached_property
    def _tree(self) -> tuple[Any, NDArray[Any], NDArray[Any]]:
        sites, cells, positions = self.copies(1.0)
        return cKDTree(positions), sites, cells

    def nearest(self, points: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """For each point within 1 Å of a site: that site, its cell, and the way from it."""
        tree, sites, cells = self._tree
        own = self._cells_of(points)
        wrapped = points - own @ self.lattice
        found = tree.query(wrapped)[1]
        return sites[found], cells[found] + own, wrapped - tree.data[found]

    def operations(
        self, turns: NDArray[Any], kinds: NDArray[Any], tolerance: float
    ) -> tuple[Operations, float]:
        """The symmetries that have these linear parts, and the most by which one misses a site.

        A symmetry takes one site of the rarest kind to a site of that kind, which gives its
        translation along the periodic axes. Across them, it fixes the centroid.
        """
        centre = self.across(self.positions.mean(axis=0))
        points = self.positions - centre
        names, counts = np.unique(kinds, return_counts=True)
        targets = np.flatnonzero(kinds == names[counts.argmin()])
        gaps = points[targets] - (turns @ points[targets[0]])[:, None]
        numbers, aims = np.nonzero(np.linalg.norm(self.across(gaps), axis=2) <= 2 * tolerance)
        turns, translations = turns[numbers], self.along(gaps[numbers, aims]) + centre
        for count in sorted({min(len(points), _SITES_IN_A_FIRST_TEST), len(points)}):
            moved = points[:count] @ turns.transpose(0, 2, 1) + translations[:, None]
            images, shifts, misses = self.nearest(moved)
            errors = np.linalg.norm(misses - misses.mean(axis=1, keepdims=True), axis=2).max(axis=1)
            fits = (kinds[images] == kinds[:count]).all(axis=1)
            fits &= errors <= (tolerance if count == len(points) else 2 * tolerance)
            fits &= np.linalg.norm(misses, axis=2).max(axis=1) <= 3 * tolerance
            turns, translations = turns[fits], translations[fits]
        rotations = np.rint(self.lattice @ turns.transpose(0, 2, 1) @ self._dual).astype(int)
        rotations[:, ~self.periodic] = np.eye(3, dtype=int)[~self.periodic]
        found = Operations(rotations.transpose(0, 2, 1), images[fits], shifts[fits], turns)
        return found, float(errors[fits].max(initial=0))


def lattice_turns(axes: NDArray[Any], tolerance: float) -> tuple[NDArray[Any], float]:
    """The linear maps that keep a lattice in two or three dimensions, and the most by which one
    changes the length of an edge or a diagonal of its cell.

    The axes must be reduced, so that their images have the coordinates 0 and ±1.
    """
    rank = len(axes)
    steps = np.indices((3,) * rank).reshape(rank, -1).T - 1
    vectors = steps @ axes
    lengths = np.linalg.norm(vectors, axis=1)
    alike = [np.flatnonzero(abs(lengths - np.linalg.norm(each)) <= tolerance) for each in axes]
    # The error of each choice of images, which is the worst of any two of them.
    choices, errors = np.ix_(*alike), np.zeros([len(each) for each in alike])
    sums = np.linalg.norm(vectors[:, None] + vectors, axis=2)
    for i, j in itertools.combinations(range(rank), 2):
        first, second = choices[i], choices[j]
        measured = lengths[first], lengths[second], sums[first, second], sums[first, -1 - second]
        edges = axes[i], axes[j], axes[i] + axes[j], axes[i] - axes[j]
        for length, edge in zip(measured, edges, strict=True):
            errors = np.maximum(errors, abs(length - math.hypot(*edge)))
    fits = errors <= tolerance
    images = np.stack([vectors[own[at]] for own, at in zip(alike, fits.nonzero(), strict=True)], 1)
    if rank == 2:
        normal = unit(np.cross(*axes))
        axes = np.array([*axes, normal])
        images = np.array([[*each, side * normal] for each in images for side in (1, -1)])
    return (np.linalg.inv(axes) @ images).transpose(0, 2, 1), float(errors[fits].max())


def unit(vector: NDArray[Any]) -> NDArray[Any]:
    return np.array(vector / np.linalg.norm(vector))


def completed(axes: NDArray[Any]) -> NDArray[Any]:
    """Unit vectors at right angles to these axes and to one another, as near x, y and z as any."""
    found = list(np.linalg.qr(axes.T)[0].T) if len(axes) else []
    while len(found) < 3:
        rests = np.eye(3) - sum((np.outer(each, each) for each in found), np.zeros((3, 3)))
        found.append(unit(rests[np.linalg.norm(rests, axis=1).round(6).argmax()]))
    return np.array(found[len(axes) :]).reshape(-1, 3)
