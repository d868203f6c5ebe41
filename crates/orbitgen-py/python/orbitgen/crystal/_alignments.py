"""The linear maps that may lay a given structure over a supercell."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.core import Lattice

from ._layout import Layout
from ._motif import Motif, completed, unit

# Relaxation may change a length by this share, once a change of the whole volume is taken out.
_STRAIN, _SWELLING = 0.08, 0.15


def _on_axes(given: NDArray[Any], own: NDArray[Any]) -> Iterator[tuple[Any, Any]]:
    """Short axes of the given lattice, and each choice of like axes in the supercell's."""
    if len(own) == 0:
        yield given, own
        return
    scale = np.sqrt(np.linalg.det(own @ own.T) / np.linalg.det(given @ given.T)) ** (1 / len(own))
    if abs(scale - 1) > _SWELLING:
        return
    short, basis = _short(given), _short(own)
    steps = np.indices((5,) * len(own)).reshape(len(own), -1).T - 2
    lengths = np.linalg.norm(steps @ basis, axis=1)
    alike = [steps[abs(lengths / scale / np.linalg.norm(each) - 1) <= _STRAIN] for each in short]
    choices = np.array(list(itertools.product(*alike))).reshape(-1, len(own), len(own))
    images = choices[abs(np.linalg.det(choices)).round() == 1] @ basis
    stretches = np.linalg.svd(np.linalg.pinv(short) @ images, compute_uv=False)[:, : len(own)]
    for each in images[(abs(stretches / scale - 1) <= _STRAIN).all(axis=1)]:
        yield short, each


def _short(axes: NDArray[Any]) -> NDArray[Any]:
    height = 10 * np.linalg.norm(axes, axis=1).max()
    reduced = Lattice(np.vstack([axes, height * completed(axes)])).lll_matrix
    return np.array(reduced[np.argsort(np.linalg.norm(reduced, axis=1))[: len(axes)]])


def _anchors(points: NDArray[Any], count: int, tolerance: float) -> list[int]:
    """The outermost point, and up to `count` more. Each is farthest from the span of the others."""
    anchors = [int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmax())]
    rest = points - points[anchors[0]]
    while len(anchors) <= count and (lengths := np.linalg.norm(rest, axis=1)).max() > tolerance:
        anchors.append(int(lengths.argmax()))
        rest = rest - np.outer(rest @ unit(rest[anchors[-1]]), unit(rest[anchors[-1]]))
    return anchors


class Outline:
    """The sites of a wire, a slab or a cluster, as seen along the axes that repeat."""

    def __init__(self, layout: Layout, atoms: int) -> None:
        self.motif = Motif(layout.lattice, layout.coordinates, layout.parent.repeating)
        sites = self.motif.across(self.motif.positions)
        self.centre = sites.mean(axis=0)
        # For each site of the primitive cell, from the centre.
        self.sites = sites[:: layout.cells.count] - self.centre
        # Vacancies move the centre of the atoms by at most this.
        self.drift = (len(sites) / atoms - 1) * np.linalg.norm(self.sites, axis=1).max()


def _arms(given: Motif, layout: Layout, tolerance: float) -> Iterator[tuple[Any, Any]]:
    """For a wire or a cluster: vectors across it between atoms that are far apart, and each choice
    of like vectors between sites. The first site is one of each position, by the symmetry."""
    outline, points = Outline(layout, len(given.positions)), given.across(given.positions)
    points, sites = points - points.mean(axis=0), outline.sites
    first, *others = _anchors(points, 2 - len(given.axes), tolerance)
    arms = points[others] - points[first]
    if not others:
        yield arms, arms
        return

    def fit(vectors: NDArray[Any], wanted: NDArray[Any], slack: float = 0) -> NDArray[Any]:
        gaps = np.linalg.norm(vectors, axis=-1) - np.linalg.norm(wanted)
        return np.array(abs(gaps) <= 2 * tolerance + slack)

    starts = np.unique(layout.kept(layout.parent.operations).images.min(axis=0))
    candidates = [sites[fit(sites, points[each], outline.drift)] for each in others]
    for start in sites[starts[fit(sites[starts], points[first], outline.drift)]]:
        reaches = [np.unique((own - start).round(4), axis=0) for own in candidates]
        reaches = [own[fit(own, arm)] for own, arm in zip(reaches, arms, strict=True)]
        for end in reaches[0][np.linalg.norm(reaches[0], axis=1) > 1e-3]:
            if len(arms) == 1:
                yield arms, end[None]
                continue
            is_spread = np.linalg.norm(np.cross(reaches[1], unit(end)), axis=1) > 1e-3
            for other in reaches[1][is_spread & fit(reaches[1] - end, arms[1] - arms[0])]:
                yield arms, np.array([end, other])


def _frame(axes: NDArray[Any], arms: NDArray[Any]) -> NDArray[Any]:
    """The axes, then unit vectors at right angles that follow the arms, and then any others.

    There are arms only across at most one axis, so each is made normal to the rows one by one.
    """
    rows = list(axes)
    for arm in arms:
        rows.append(unit(arm - sum((arm @ row) / (row @ row) * row for row in rows)))
    if len(rows) == 2 and len(arms):
        return np.array([*rows, unit(np.cross(*rows))])
    return np.vstack([*rows, *completed(np.array(rows).reshape(-1, 3))])


def linear_maps(given: Motif, layout: Layout, tolerance: float) -> Iterator[NDArray[Any]]:
    """They act on rows. The first, if it is plausible, takes each axis to the supercell's own.

    Of those that differ by a symmetry of the supercell, only one is given.
    """
    own, none = layout.lattice[given.periodic], np.zeros((0, 3))
    turns, seen = layout.kept(layout.parent.operations).turns, set[bytes]()

    def all_maps() -> Iterator[NDArray[Any]]:
        direct = np.linalg.solve(_frame(given.axes, none), _frame(own, none))
        if abs(np.linalg.svd(direct, compute_uv=False) - 1).max() <= _STRAIN + _SWELLING:
            yield direct
        for axes, images in _on_axes(given.axes, own):
            for arms, ends in _arms(given, layout, tolerance) if len(own) < 2 else [(none, none)]:
                source, target = _frame(axes, arms), _frame(images, ends)
                yield np.linalg.solve(source, target)
                if len(own) < 3:
                    yield np.linalg.solve(source, target * [[1], [1], [-1]])

    for each in all_maps():
        is_allowed = not layout.parent.is_proper or np.linalg.det(each) > 0
        if is_allowed and _key(each) not in seen:
            seen.update(map(_key, each @ turns.transpose(0, 2, 1)))
            yield each


def _key(linear: NDArray[Any]) -> bytes:
    return bytes(np.rint(1000 * linear).astype(int).tobytes())
