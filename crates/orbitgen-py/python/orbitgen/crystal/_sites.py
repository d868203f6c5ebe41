"""The sites of a crystal as it was given, with all that they carry."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _species
from ._species import Species

MOMENTS, DYNAMICS = "magmom", "selective_dynamics"
# What `ignore` takes, and the property that each word stands for.
_IGNORABLE = {"moments": MOMENTS, "dynamics": DYNAMICS}
# Occupancies that add up to more than this are a mistake, and not a rounding.
FULL = 1.011


@dataclass
class Sites:
    lattice: NDArray[Any]
    coordinates: NDArray[Any]
    # For each site, the occupancy of each species, and the labels that the source gives it.
    occupancies: list[dict[Species, float]]
    labels: list[set[str]]
    # For each site, its Cartesian magnetic moment, or one number if the moments are collinear.
    moments: NDArray[Any] | None = None
    # For each site, the projector onto the Cartesian directions in which it may move.
    freedom: NDArray[Any] | None = None
    # Other properties of the sites. They reach the results, and play no part in the symmetry.
    properties: dict[str, list[Any]] = field(default_factory=dict)
    info: dict[str, Any] = field(default_factory=dict)
    periodic: tuple[bool, ...] = (True, True, True)
    stated_group: int | None = None
    # ASE's object, if that was the source.
    atoms: Any = None
    ignored: frozenset[str] = frozenset()
    # For each axis, whether the source has none. The box then has its corner at `origin`.
    made_up: tuple[bool, ...] = (False, False, False)
    origin: NDArray[Any] = field(default_factory=lambda: np.zeros(3))
    # Whether a supercell may repeat an axis that is not periodic, with a warning.
    may_be_stacked: bool = False
    # The total charge of a Molecule.
    charge: float = 0

    def ignoring(self, words: str | Iterable[str]) -> Sites:
        """The same sites, whose moments or selective dynamics no longer lower the symmetry."""
        given = {each.strip() for each in (words.split(",") if isinstance(words, str) else words)}
        if unknown := given - set(_IGNORABLE):
            raise ValueError(f"what can be ignored is moments or dynamics, not {min(unknown)!r}")
        return replace(self, ignored=self.ignored | {_IGNORABLE[each] for each in given})

    def check_occupancies(self) -> None:
        for shares, labels in zip(self.occupancies, self.labels, strict=True):
            if (total := sum(shares.values())) > FULL:
                name = " and ".join(sorted(labels or {each.element for each in shares}))
                raise ValueError(f"the occupancy of {name} is {total:g}, which is above 1")


def projector(directions: NDArray[Any]) -> NDArray[Any]:
    """The orthogonal projector onto the span of these rows."""
    rows = np.reshape(directions, (-1, 3))
    return np.array(np.linalg.pinv(rows) @ rows) if len(rows) else np.zeros((3, 3))


def _moments(given: list[Any]) -> NDArray[Any] | None:
    """pymatgen has numbers, vectors and `Magmom`s, and None where a site has no moment."""
    arrays = [
        np.array(getattr(each, "global_moment", 0.0 if each is None else each), float)
        for each in given
    ]
    if any(each.shape not in ((), (3,)) or not np.isfinite(each).all() for each in arrays):
        raise ValueError("a magnetic moment must be one number or three")
    if any(each.shape for each in arrays):
        arrays = [each if each.shape else np.array([0, 0, each]) for each in arrays]
    return np.array(arrays)


def of_structure(structure: Any) -> Sites:
    """A Molecule has no axes, and gets its coordinates when it is put in a box."""
    properties = dict(structure.site_properties)
    if hasattr(structure, "lattice"):
        lattice, periodic = structure.lattice.matrix, tuple(map(bool, structure.lattice.pbc))
        coordinates = np.array(structure.frac_coords, float)
        sites = Sites(lattice, coordinates, [], [], periodic=periodic, may_be_stacked=True)
    else:
        lattice, positions = np.eye(3), np.array(structure.cart_coords, float)
        sites = Sites(0 * lattice, positions, [], [], periodic=(False,) * 3)
        sites.charge = structure.charge
    hydrogens = properties.pop("implicit_hydrogens", [0] * len(structure))
    for site, attached in zip(structure, hydrogens, strict=True):
        shares = {_species.of_pymatgen(each): share for each, share in site.species.items()}
        sites.occupancies.append(
            {
                each._replace(
                    element=_species.with_hydrogens(each.element, int(attached or 0))
                ): share
                for each, share in shares.items()
            }
        )
        # Without a label of its own, a site is called by what it holds.
        sites.labels.append(
            {site.label} - {site.species_string, *(each.element for each in shares)}
        )
    if MOMENTS in properties:
        sites.moments = _moments(properties.pop(MOMENTS))
    if DYNAMICS in properties:
        flags = [[True] * 3 if each is None else each for each in properties.pop(DYNAMICS)]
        if any(np.shape(each) != (3,) for each in flags):
            raise ValueError("selective dynamics needs three flags for each site")
        sites.freedom = np.array([projector(lattice[np.array(each, bool)]) for each in flags])
    sites.properties, sites.info = properties, dict(getattr(structure, "properties", None) or {})
    return sites
