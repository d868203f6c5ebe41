"""Operations of a space group on fractional coordinates, and the sites that they generate."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import gemmi
import numpy as np
from numpy.typing import NDArray

# In fractions of an axis: images of an atom that are this close are one site.
SAME_SITE = 2e-3
# Translations are compared in steps of this many to the axis, which every usual one divides.
_STEPS = 5040
_TERM = re.compile(r"([+-]?)(?:(\d+\.?\d*|\.\d+)(?:/(\d+))?)?\*?([xyz]?)")


@dataclass(frozen=True, eq=False)
class Operations:
    """Operation i takes x to `rotations[i]` x + `translations[i]`."""

    rotations: NDArray[Any]
    translations: NDArray[Any]

    @classmethod
    def parse(cls, texts: Iterable[str]) -> Operations:
        """Reads texts such as `1/2+x, -y, z`."""
        rows = np.array([[_coordinate(part, text) for part in _parts(text)] for text in texts])
        rotations, translations = rows[:, :, :3], rows[:, :, 3]
        is_whole = (rotations == rotations.round()).all(axis=(1, 2))
        if not (is_whole & (abs(np.linalg.det(rotations)).round() == 1)).all():
            raise ValueError("one of its operations is no symmetry of a lattice")
        # Files write a third as 0.3333 too.
        exact = (translations * 24).round() / 24
        is_rounded = abs(translations - exact) < 4e-4
        return cls(rotations.astype(int), np.where(is_rounded, exact, translations))

    @classmethod
    def of_gemmi(cls, group: gemmi.GroupOps) -> Operations:
        listed = list(group)
        rotations = np.array([each.rot for each in listed]) // gemmi.Op.DEN
        return cls(rotations, np.array([each.tran for each in listed]) / gemmi.Op.DEN)

    def __len__(self) -> int:
        return len(self.rotations)

    @cached_property
    def keys(self) -> list[bytes]:
        """One for each operation. Those that differ by a lattice translation have the same."""
        steps = np.rint(self.translations * _STEPS).astype(int) % _STEPS
        rows = np.hstack([self.rotations.reshape(-1, 9), steps]).astype(np.int32)
        return [row.tobytes() for row in rows]

    def is_closed(self) -> bool:
        """Whether they form a group, up to the lattice."""
        matrices, known = self.rotations.reshape(-1, 9), set(self.keys)
        # The centring translations, and one operation for each rotation, generate them all.
        is_centring = (matrices == np.eye(3).ravel()).all(axis=1)
        generators = {*np.unique(matrices, axis=0, return_index=True)[1], *is_centring.nonzero()[0]}
        for index in generators:
            rotation, translation = self.rotations[index], self.translations[index]
            products = Operations(
                rotation @ self.rotations, self.translations @ rotation.T + translation
            )
            if not known.issuperset(products.keys):
                return False
        return True

    def strain(self, lattice: NDArray[Any]) -> float:
        """How far the operations are from keeping lengths and angles, as a share of them."""
        metric = lattice @ lattice.T
        lengths = np.sqrt(np.diag(metric))
        moved = self.rotations.transpose(0, 2, 1) @ metric @ self.rotations
        return float((abs(moved - metric) / np.outer(lengths, lengths)).max())

    def images(self, point: NDArray[Any]) -> NDArray[Any]:
        return np.array(self.rotations @ point + self.translations)

    def fixing(self, point: NDArray[Any]) -> NDArray[Any]:
        """For each operation, whether it leaves the point on its site."""
        return are_one_site(self.images(point), point)

    def orbit(self, point: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """The sites of the point's orbit, and for each the first operation that gives it.

        A point on a special position misses it by the rounding of its digits. The mean of its
        images under its stabiliser is exactly on it, so that the orbit has the whole symmetry.
        """
        gaps = self.images(point)[self.fixing(point)] - point
        drift = (gaps - gaps.round()).mean(axis=0)
        images = self.images(point + drift if abs(drift).max() > 1e-12 else point)
        firsts, is_new = [], np.ones(len(images), bool)
        while is_new.any():
            firsts.append(int(is_new.argmax()))
            is_new &= ~are_one_site(images, images[firsts[-1]])
        return images[firsts] - np.floor(images[firsts]), np.array(firsts)


def are_one_site(points: NDArray[Any], point: NDArray[Any]) -> NDArray[Any]:
    gaps = points - point
    return np.array((abs(gaps - gaps.round()) < SAME_SITE).all(axis=-1))


def _parts(text: str) -> list[str]:
    parts = "".join(text.lower().replace("−", "-").split()).split(",")
    if len(parts) != 3:
        raise ValueError(f"the operation {text!r} needs three coordinates")
    return parts


def _coordinate(part: str, text: str) -> list[float]:
    """The coefficients of x, y and z, and the constant."""
    row = [0.0] * 4
    # Some releases of pymatgen write `z0` for z.
    for term in re.split(r"(?<=.)(?=[+-])", re.sub(r"(?<=[xyz])0$", "", part)):
        found = _TERM.fullmatch(term)
        if found is None or not (found[2] or found[4]) or int(found[3] or 1) == 0:
            raise ValueError(f"cannot read the operation {text!r}")
        size = Fraction(found[2] or 1) / int(found[3] or 1)
        row["xyz".index(found[4]) if found[4] else 3] += float(-size if found[1] == "-" else size)
    return row
