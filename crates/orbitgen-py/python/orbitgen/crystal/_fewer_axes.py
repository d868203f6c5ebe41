"""The symmetry of slabs, wires and clusters. The box around them plays no part."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._group import Group
from ._lattices import gauss_reduced
from ._motif import Motif, Operations, completed, lattice_turns, unit

# The tolerance shrinks by this factor until the motions within it form a group.
_SHRINKING = 0.8


def _group_within(
    motif: Motif, turns: NDArray[Any], kinds: NDArray[Any], symprec: float
) -> Operations:
    if len(motif.neighbours(2 * symprec)[0]):
        raise ValueError(f"no symmetry is found to {symprec} Å: two sites are too close for that")
    while not (found := motif.operations(turns, kinds, symprec)[0]).are_closed():
        symprec *= _SHRINKING
    return found


def primitive(motif: Motif, kinds: NDArray[Any], symprec: float) -> tuple[Any, Any]:
    """The primitive lattice, and for each site the first that a translation takes it to."""
    translations = _group_within(motif, np.eye(3)[None], kinds, symprec)
    lattice, count = motif.lattice.copy(), len(translations.images)
    if count > 1 and len(motif.axes) == 1:
        lattice[motif.periodic] /= count
    elif count > 1:
        # In units of 1/count, the translations are a lattice of determinant count. Its Hermite
        # normal form starts with the translation that goes least far along the first axis.
        moves = motif.coordinates[translations.images[:, 0]] - motif.coordinates[0]
        steps = np.rint(count * moves[:, motif.periodic]).astype(int) % count
        first = min((each for each in steps.tolist() if each[0]), default=[count, 0])
        hermite = np.array([first, [0, count // first[0]]])
        lattice[motif.periodic] = gauss_reduced(hermite / count @ motif.axes)
    return lattice, translations.images.min(axis=0)


def _axial_turns(axis: NDArray[Any], arms: NDArray[Any], symprec: float) -> NDArray[Any]:
    """The linear maps that keep an axis, and take the longest arm to plus or minus another."""
    frame = np.vstack([completed(axis[None]), unit(axis)])
    ends = arms @ frame[0] + 1j * arms @ frame[1]
    longest = ends[abs(ends).argmax()]
    if abs(longest) <= symprec:
        ends, longest = np.ones(1, complex), 1 + 0j
    ends = ends[abs(abs(ends) - abs(longest)) <= 2 * symprec]
    directions: list[complex] = []
    for end in (*ends, *-ends):
        if all(abs(end / abs(end) - each) * abs(longest) > 2 * symprec for each in directions):
            directions.append(end / abs(end))
    start, turns = longest / abs(longest), []
    for end in directions:
        for hand, phase in (1, end / start), (-1, end * start):
            plane = [[phase.real, -hand * phase.imag, 0], [phase.imag, hand * phase.real, 0]]
            turns += [[*plane, [0, 0, side]] for side in (1, -1)]
    return np.array(frame.T @ np.array(turns) @ frame)


def _about_axis(
    motif: Motif, axis: NDArray[Any], moments: NDArray[Any] | None, symprec: float
) -> NDArray[Any]:
    """If all sites are on the axis, only their moments can tell one angle from another."""
    arms = motif.positions - motif.positions.mean(axis=0)
    is_thin = np.linalg.norm(np.cross(arms, unit(axis)), axis=1).max() <= symprec
    if is_thin and moments is not None and moments.ndim == 2:
        arms = moments
    return _axial_turns(axis, arms, symprec)


def _elements(group: Group) -> NDArray[Any]:
    return np.array(group.orbit(range(group.degree)))


def _of_cluster(
    motif: Motif, kinds: NDArray[Any], moments: NDArray[Any] | None, symprec: float
) -> Operations:
    points = motif.positions - motif.positions.mean(axis=0)
    directions = np.linalg.eigh(points.T @ points)[1].T
    if np.linalg.norm(points @ directions[:2].T, axis=1).max() <= symprec:
        turns = _about_axis(motif, directions[2], moments, symprec)
        return _group_within(motif, turns, kinds, symprec)
    try:
        images = _elements(Group.from_points(points, kinds.tolist(), tolerance=symprec))
    except ValueError as error:
        raise ValueError(f"no point group is found with symprec {symprec} Å: {error}") from None
    left, _, right = np.linalg.svd(points[images].transpose(0, 2, 1) @ points)
    turns = left @ right
    if abs(points @ directions[0]).max() <= symprec:
        # The mirror in the plane of a flat molecule moves no site.
        mirror = np.eye(3) - 2 * np.outer(directions[0], directions[0])
        turns, images = np.vstack([turns, turns @ mirror]), np.vstack([images, images])
    rotations = np.tile(np.eye(3, dtype=int), (len(images), 1, 1))
    return Operations(rotations, images, np.zeros((*images.shape, 3), int), turns)


def operations(
    motif: Motif, kinds: NDArray[Any], moments: NDArray[Any] | None, symprec: float
) -> Operations:
    """All symmetries, up to the lattice. The moments need not be kept by them."""
    if len(motif.axes) == 0:
        return _of_cluster(motif, kinds, moments, symprec)
    if len(motif.axes) == 1:
        turns = _about_axis(motif, motif.axes[0], moments, symprec)
    else:
        turns, _ = lattice_turns(gauss_reduced(motif.axes), symprec)
    return _group_within(motif, turns, kinds, symprec)


def point_group(motif: Motif, turns: NDArray[Any], symprec: float) -> str:
    """Schoenflies's symbol."""
    points = motif.across(motif.positions - motif.positions.mean(axis=0))
    widths = np.linalg.svd(np.vstack([points, motif.axes, np.zeros((3, 3))]), compute_uv=False)
    signs, traces = np.sign(np.linalg.det(turns)), np.trace(turns, axis1=1, axis2=2)
    has_inversion = bool((traces < -2.999).any())
    if widths[1] <= symprec:
        return "D∞h" if has_inversion else "C∞v"
    # A cell that is larger than the primitive one has each turn once for each translation.
    repeats = int((traces > 2.99999).sum())
    angles = np.arccos(((traces[signs > 0] - 1) / 2).clip(-1, 1))
    folds = round(2 * np.pi / angles[traces[signs > 0] <= 2.99999].min(initial=2 * np.pi))
    rotations = len(angles) // repeats
    mirrors = int(((signs < 0) & (traces > 0.99999)).sum()) // repeats
    if rotations > 2 * folds:
        letter = {3: "T", 4: "O"}.get(folds, "I")
        return letter + ("h" if has_inversion else "d" if mirrors else "")
    letter = "C" if rotations == folds else "D"
    if (signs > 0).all():
        return f"{letter}{folds}"
    if letter == "D":
        return f"D{folds}{'h' if mirrors > folds else 'd'}"
    if folds == 1:
        return "Cs" if mirrors else "Ci"
    return f"S{2 * folds}" if mirrors == 0 else f"C{folds}{'h' if mirrors == 1 else 'v'}"
