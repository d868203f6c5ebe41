"""Which axes repeat, and a box for what has no cell of its own."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._motif import completed
from ._sites import Sites

# In Å, between the copies in a box that is made up. From so much on, a crystal may be a slab.
_PADDING, _VACUUM = 15.0, 8.0


def put_in_box(sites: Sites, positions: NDArray[Any]) -> Sites:
    """Sets the coordinates. An axis of length 0 is replaced by one that leaves room around them."""
    lattice = np.array(sites.lattice, float)
    is_made_up = np.array(~lattice.any(axis=1))
    if not np.isfinite(positions).all() or not np.isfinite(lattice).all():
        raise ValueError("a position or an axis is not finite")
    if not len(positions):
        raise ValueError("the crystal has no atoms")
    if (is_made_up & sites.periodic).any():
        raise ValueError("the atoms have no cell along an axis that is periodic")
    given = lattice[~is_made_up]
    if len(given) and np.linalg.svd(given, compute_uv=False).min() < 1e-6:
        raise ValueError("the axes of the cell lie in one plane")
    directions = completed(given)
    heights = positions @ directions.T
    lattice[is_made_up] = (np.ptp(heights, axis=0) + _PADDING)[:, None] * directions
    origin = (heights.min(axis=0) - _PADDING / 2) @ directions
    coordinates = (positions - origin) @ np.linalg.inv(lattice)
    made_up = tuple(is_made_up.tolist())
    return replace(sites, lattice=lattice, coordinates=coordinates, origin=origin, made_up=made_up)


def _widest_gap(heights: NDArray[Any]) -> tuple[float, float]:
    """Its width, and where it ends. Of equal gaps, the one around the cell's face is taken."""
    ends = np.sort(heights % 1)
    widths = np.diff(ends, prepend=ends[-1] - 1)
    widest = widths.round(6).argmax()
    return float(widths[widest]), float(ends[widest])


def vacuum(sites: Sites) -> str:
    """The periodic axes along which the sites leave a gap as wide as a vacuum."""
    thicknesses = 1 / np.linalg.norm(np.linalg.inv(sites.lattice), axis=0)
    return "".join(
        letter
        for axis, letter in enumerate("xyz")
        if sites.periodic[axis]
        and _widest_gap(sites.coordinates[:, axis])[0] * thicknesses[axis] >= _VACUUM
    )


def hint(sites: Sites) -> str:
    """The end of a sentence, for what may be a slab, a wire or a cluster in a box."""
    if not (gaps := vacuum(sites)):
        return ""
    axes = zip("xyz", sites.periodic, strict=True)
    rest = "".join(letter for letter, repeats in axes if repeats and letter not in gaps)
    return f"; if the gap along {gaps} is a vacuum, give --periodic {rest or 'none'}"


def axes_named(periodic: Any) -> tuple[bool, ...]:
    """From "xy", "ab", "none", or three flags."""
    if isinstance(periodic, str):
        letters = periodic.strip().lower().replace(",", "").translate(str.maketrans("abc", "xyz"))
        if letters == "none" or letters and sorted(letters) == sorted(set(letters) & set("xyz")):
            return tuple(each in letters for each in "xyz")
    elif np.shape(periodic) == (3,) and all(each in (0, 1) for each in periodic):
        return tuple(map(bool, periodic))
    raise ValueError(f"the periodic axes are some of xyz, or none, and not {periodic!r}")


def periodic_along(sites: Sites, periodic: tuple[bool, ...]) -> Sites:
    """An axis that no longer repeats is cut at its widest gap, so that the atoms stay together."""
    coordinates = sites.coordinates.copy()
    for axis, letter in enumerate("xyz"):
        if periodic[axis] and sites.made_up[axis]:
            raise ValueError(f"there is no cell along {letter}, so that axis cannot be periodic")
        if sites.periodic[axis] and not periodic[axis]:
            heights = coordinates[:, axis]
            heights -= np.floor(heights - _widest_gap(heights)[1] + 1e-9)
            heights -= np.floor(heights.mean())
    return replace(sites, coordinates=coordinates, periodic=periodic, may_be_stacked=False)
