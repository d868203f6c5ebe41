"""The crystal in a CIF: the choice of a data block, and its sites."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.core import Lattice, Site, Structure

from .._warn import warn
from . import _cif_atoms, _cif_symmetry, _cif_syntax
from ._cif_atoms import Orbit
from ._cif_syntax import Block, number
from ._operations import Operations
from ._sites import Sites


def _lattice(block: Block) -> NDArray[Any]:
    tags = [f"_cell_length_{axis}" for axis in "abc"]
    tags += [f"_cell_angle_{angle}" for angle in ("alpha", "beta", "gamma")]
    lengths = [number(block.value(tag), tag) for tag in tags[:3]]
    # The dictionary of the format makes an angle 90° by default.
    angles = [number(block.value(tag) or "90", tag) for tag in tags[3:]]
    if missing := [tag for tag in tags[3:] if block.value(tag) is None]:
        warn(f"{missing[0]} is missing, and is taken to be 90")
    cosines = np.cos(np.radians(angles))
    is_flat = 1 - (cosines**2).sum() + 2 * cosines.prod() < 1e-6
    if is_flat or min(lengths) < 0.01 or not all(0 < each < 180 for each in angles):
        raise ValueError("its lengths and angles are not those of a cell")
    return np.array(Lattice.from_parameters(*lengths, *angles).matrix)


def _composition(shares: dict[Any, float]) -> dict[Any, float]:
    total, merged = max(sum(shares.values()), 1), dict[Any, float]()
    for species, share in shares.items():
        merged[species.pymatgen()] = merged.get(species.pymatgen(), 0) + share / total
    return merged


def _moments(
    block: Block,
    lattice: NDArray[Any],
    operations: Operations,
    signs: NDArray[Any],
    orbits: list[Orbit],
) -> NDArray[Any] | None:
    """A moment is an axial vector, and is given along unit vectors on the axes."""
    labels = block.column("_atom_site_moment_label")
    if not labels:
        return None
    columns = [block.column(f"_atom_site_moment_crystalaxis_{axis}") for axis in "xyz"]
    if any(len(each) != len(labels) for each in columns):
        raise ValueError("its magnetic moments are not given along the crystal's axes")
    stated = {
        label: np.array([number(each, f"the moment of {label}") for each in parts])
        for label, *parts in zip(labels, *columns, strict=True)
    }
    if strays := set(stated) - {row.label for orbit in orbits for row in orbit.rows}:
        raise ValueError(f"it gives a moment to {strays.pop()}, which is not one of its atoms")
    factors = signs * np.linalg.det(operations.rotations).round()
    moments = []
    for orbit in orbits:
        own = next((stated[row.label] for row in orbit.rows if row.label in stated), np.zeros(3))
        turned = operations.rotations[orbit.operations] @ (own / np.linalg.norm(lattice, axis=1))
        moments.append(factors[orbit.operations, None] * turned @ lattice)
    return np.vstack(moments)


def _in_pymatgens_order(orbits: list[Orbit]) -> list[Orbit]:
    """So a file and the Structure that pymatgen reads from it number their sites alike."""
    with warnings.catch_warnings():
        # The order is by electronegativity. That an element has none is no fault of the file.
        warnings.filterwarnings("ignore", "No Pauling electronegativity")
        return sorted(orbits, key=lambda each: Site(_composition(each.shares), [0, 0, 0]))


def _sites(block: Block) -> Sites:
    lattice = _lattice(block)
    reading, signs = _cif_symmetry.read(block, lattice, _cif_atoms.rows(block))
    orbits = _in_pymatgens_order(reading.orbits)
    sites = Sites(
        lattice,
        np.vstack([orbit.points for orbit in orbits]),
        [orbit.shares for orbit in orbits for _ in orbit.points],
        [{row.label for row in orbit.rows} for orbit in orbits for _ in orbit.points],
        moments=_moments(block, lattice, reading.operations, signs, orbits),
        stated_group=_cif_symmetry.stated_number(block),
    )
    sites.check_occupancies()
    return sites


def _are_one_crystal(first: Sites, second: Sites) -> bool:
    from pymatgen.analysis.structure_matcher import StructureMatcher

    structures = [
        Structure(each.lattice, list(map(_composition, each.occupancies)), each.coordinates)
        for each in (first, second)
    ]
    species = [{kind for shares in each.occupancies for kind in shares} for each in (first, second)]
    is_magnetic = first.moments is not None or second.moments is not None
    matcher = StructureMatcher(ltol=1e-3, stol=2e-3, angle_tol=0.1, scale=False)
    return species[0] == species[1] and not is_magnetic and bool(matcher.fit(*structures))


def _first_of_one_crystal(blocks: list[Block]) -> Sites:
    names = ", ".join(each.name for each in blocks[:10])
    choice = f"choose one of {names} with --block, or block= in Python"
    try:
        first = _sites(blocks[0])
        with warnings.catch_warnings():
            # What is doubtful in a block that is not used has no bearing on the result.
            warnings.simplefilter("ignore")
            is_one = all(_are_one_crystal(first, _sites(each)) for each in blocks[1:])
    except ValueError as error:
        raise ValueError(f"it has several data blocks, and in one {error}: {choice}") from None
    if not is_one:
        raise ValueError(f"its data blocks hold different crystals: {choice}")
    if any(not np.allclose(_lattice(each), first.lattice, atol=1e-3) for each in blocks[1:]):
        warn(f"the blocks give one crystal in different cells; the axes are from {blocks[0].name}")
    return first


def read(text: str, name: str | None) -> Sites:
    blocks = [each for each in _cif_syntax.blocks(text) if _cif_atoms.has_atoms(each)]
    if not blocks:
        raise ValueError("none of its data blocks has atoms with fractional coordinates")
    if name is not None:
        wanted = name.lower(), name.lower().removeprefix("data_")
        named = [each for each in blocks if each.name.lower() in wanted]
        if not named:
            names = ", ".join(each.name for each in blocks[:10])
            raise ValueError(f"it has no block {name!r} with atoms; its blocks are {names}")
        blocks = named
    return _sites(blocks[0]) if len(blocks) == 1 else _first_of_one_crystal(blocks)
