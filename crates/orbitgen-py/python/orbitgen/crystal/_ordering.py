"""One ordering, and the lists and arrays in which orderings come."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _rules
from ._supercell import Supercell


@dataclass(frozen=True, repr=False)
class Ordering:
    """One structure. Its degeneracy counts its arrangements in the supercell."""

    supercell: Supercell
    vector: tuple[int, ...]
    degeneracy: int
    # In eV for the supercell, from `lowest`.
    energy: float | None = None
    # From `sqs`. It is 0 if the pair correlations are those of the random alloy.
    mismatch: float | None = None

    @property
    def structure(self) -> Any:
        """It is made when asked for: Atoms if the parent was, and otherwise pymatgen's."""
        return self.supercell.structure(self.vector)

    @property
    def formula(self) -> str:
        """Such as "Pb6 Sn2 Te8"."""
        return self.supercell.formula(self.vector)

    @property
    def charge(self) -> float | None:
        """That of the supercell. None if a species has none."""
        charges = [each.charge for each in self.supercell.atoms(self.vector)[1]]
        if None in charges:
            return None
        return float(sum(_rules.fraction(each or 0) for each in charges))

    def __repr__(self) -> str:
        energy = "" if self.energy is None else f", {self.energy:.6f} eV"
        mismatch = "" if self.mismatch is None else f", mismatch {self.mismatch:.3g}"
        formula = self.formula or "no atoms"
        return f"<Ordering of {formula}, degeneracy {self.degeneracy}{energy}{mismatch}>"

    def _repr_html_(self) -> str:
        return f"<div>{html.escape(repr(self)[1:-1])}</div>"


class Ranking(list[Ordering]):
    """The best orderings, the best first."""

    proved: bool = True
    """Whether the search is complete. Only one with a `time` may not be."""


class Block(NamedTuple):
    """Some orderings of one supercell."""

    supercell: Supercell
    vectors: NDArray[Any]
    degeneracies: NDArray[Any]
    energy: float | None = None

    @classmethod
    def of(cls, one: Ordering) -> Block:
        return cls(
            one.supercell, np.array([one.vector], np.uint8), np.array([one.degeneracy]), one.energy
        )
