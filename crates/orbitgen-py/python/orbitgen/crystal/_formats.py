"""One ordering as a CIF, a POSCAR or extended XYZ. What a format has no place for is told."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.core import Lattice

from .._warn import warn
from ._supercell import Supercell

# The letter of extended XYZ for each kind of NumPy type.
_COLUMN_TYPES = {"b": "L", "i": "I", "u": "I", "f": "R", "U": "S"}


def _numbers(values: Iterable[float], decimals: int = 10) -> str:
    return " ".join(f"{round(each, decimals) + 0.0:.{decimals}f}" for each in values)


def _letters(flags: Iterable[bool]) -> str:
    return " ".join("T" if each else "F" for each in flags)


def _tell_omitted(format: str, names: Iterable[str]) -> None:
    if omitted := ", ".join(names):
        warn(f"a {format} has no place for {omitted}: extended XYZ keeps more")


def _right_handed(cell: Supercell, sites: list[int]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The lattice and coordinates. Both formats assume right-handed axes, so the same numbers on
    left-handed ones would be read as the mirror image."""
    if np.linalg.det(cell.lattice) > 0:
        return cell.lattice, cell.coordinates[sites]
    return -cell.lattice, -cell.coordinates[sites] % 1


def poscar(cell: Supercell, vector: Any, number: str, title: str) -> dict[str, str]:
    """The POSCAR by its name; and if there are moments, the MAGMOM line for its INCAR.

    Two charges of one element are two entries in the line of elements, and the title names them.
    """
    atoms = list(zip(*cell.atoms(vector), strict=True))
    if not atoms:
        return {}
    is_mixed = any(
        len({each[:2] for each in site}) > len({each.element for each in site})
        for site in cell.species
    )
    if is_mixed:
        atoms.sort(key=lambda atom: (atom[1].element, atom[1].charge or 0))
    sites, species = [site for site, _ in atoms], [each for _, each in atoms]
    runs = [
        list(run)
        for _, run in itertools.groupby(
            species, lambda each: each.ion if is_mixed else each.element
        )
    ]
    if is_mixed or any(each.element != each.symbol or each.symbol == "D" for each in species):
        title += ", species " + " ".join(run[0].ion for run in runs)
    _tell_omitted("POSCAR", cell._parent.sites.properties)
    lattice, coordinates = _right_handed(cell, sites)
    flags = cell._carried.flags
    lines = [title, "1.0", *map(_numbers, lattice)]
    lines.append(" ".join(run[0].pymatgen().symbol for run in runs))
    lines.append(" ".join(str(len(run)) for run in runs))
    lines += ["Direct"] if flags is None else ["Selective dynamics", "Direct"]
    for site, each, place in zip(sites, species, coordinates, strict=True):
        dynamics = "" if flags is None else f" {_letters(flags[site])}"
        lines.append(f"{_numbers(place, 12)}{dynamics} {each.ion}")
    files = {f"POSCAR-{number}": "\n".join(lines) + "\n"}
    if (moments := cell._moments(sites, species)) is not None:
        values = " ".join(f"{round(each, 6) + 0.0:g}" for each in moments.ravel())
        files[f"MAGMOM-{number}"] = f"MAGMOM = {values}\n"
    return files


def _loop(prefix: str, names: Iterable[str], rows: Iterable[str]) -> list[str]:
    return ["loop_", *(f"{prefix}{name}" for name in names), *rows]


def _magnetic_loops(labels: list[str], moments: NDArray[Any], lattice: NDArray[Any]) -> list[str]:
    """Collinear moments are written along z."""
    cartesian = moments if moments.ndim == 2 else np.outer(moments, [0, 0, 1])
    along_axes = cartesian @ np.linalg.inv(lattice) * np.linalg.norm(lattice, axis=1)
    rows = [f"{label} {_numbers(each, 6)}" for label, each in zip(labels, along_axes, strict=True)]
    return [
        "_space_group_magn.name_BNS 'P 1'",
        *_loop("_space_group_symop_magn_operation.", ("id", "xyz"), ["1 x,y,z,+1"]),
        *_loop("_space_group_symop_magn_centering.", ("id", "xyz"), ["1 x,y,z,+1"]),
        *_loop("_atom_site_moment", ("_label", *(f"_crystalaxis_{each}" for each in "xyz")), rows),
    ]


def cif(cell: Supercell, vector: Any, number: str, title: str) -> dict[str, str]:
    """The CIF by its name, with every atom listed."""
    sites, species = cell.atoms(vector)
    if not sites:
        return {}
    dynamics = [] if cell._carried.freedom is None else ["selective dynamics"]
    _tell_omitted("CIF", [*dynamics, *cell._parent.sites.properties])
    lattice, coordinates = _right_handed(cell, sites)
    counts = sorted(Counter(each.symbol for each in species).items())
    tags = [f"length_{each}" for each in "abc"] + [
        f"angle_{each}" for each in ("alpha", "beta", "gamma")
    ]
    lines = [f"# {title}", f"data_{''.join(f'{name}{count}' for name, count in counts)}"]
    lines += [
        f"_cell_{tag} {value:.8f}"
        for tag, value in zip(tags, Lattice(lattice).parameters, strict=True)
    ]
    lines += ["_symmetry_space_group_name_H-M 'P 1'", "_symmetry_Int_Tables_number 1"]
    lines.append(f"_chemical_formula_sum '{' '.join(f'{name}{count}' for name, count in counts)}'")
    lines += _loop("_symmetry_equiv_pos_", ("site_id", "as_xyz"), ["1 'x, y, z'"])
    types = [each._replace(element=each.symbol).ion for each in species]
    if all(each.charge is not None for each in species):
        charges = dict(zip(types, (each.charge for each in species), strict=True))
        rows = [f"{name} {charge:g}" for name, charge in charges.items()]
        lines += _loop("_atom_type_", ("symbol", "oxidation_number"), rows)
    labels = [f"{each.symbol}{index}" for index, each in enumerate(species)]
    columns = ["type_symbol", "label", "fract_x", "fract_y", "fract_z", "occupancy"]
    rows = [
        f"{name} {label} {_numbers(place)} 1"
        for name, label, place in zip(types, labels, coordinates, strict=True)
    ]
    if any(each.hydrogens for each in species):
        columns.append("attached_hydrogens")
        rows = [f"{row} {each.hydrogens}" for row, each in zip(rows, species, strict=True)]
    lines += _loop("_atom_site_", columns, rows)
    if (moments := cell._moments(sites, species)) is not None:
        lines += _magnetic_loops(labels, moments, lattice)
    return {f"{number}.cif": "\n".join(lines) + "\n"}


def _site_columns(cell: Supercell) -> dict[str, NDArray[Any]]:
    """The columns that depend on the site alone, by the names that ASE reads."""
    carried, columns = cell._carried, {}
    if carried.freedom is not None:
        diagonals = carried.freedom.diagonal(axis1=1, axis2=2)
        if np.allclose(diagonals, diagonals.round(), atol=1e-6):
            mask = diagonals > 0.5
            columns["move_mask"] = mask[:, 0] if (mask == mask[:, :1]).all() else mask
        elif carried.flags is not None:
            columns["selective_dynamics"] = carried.flags
    for name, values in cell._parent.sites.properties.items():
        array = np.array(values, object if len(set(map(np.shape, values))) > 1 else None)
        is_words = array.dtype.kind != "U" or all(len(each.split()) == 1 for each in array.ravel())
        if array.dtype.kind in _COLUMN_TYPES and is_words and name.isidentifier():
            columns[name] = array[carried.originals]
        else:
            warn(f"extended XYZ has no place for {name}")
    return columns


def _cells(values: Any) -> str:
    array = np.ravel(values)
    if array.dtype.kind == "b":
        return _letters(array)
    return _numbers(array, 8) if array.dtype.kind == "f" else " ".join(map(str, array))


@lru_cache(1)
def extxyz(cell: Supercell) -> tuple[str, NDArray[Any]]:
    """The start of a frame's comment; and for each site and value, its line."""
    everything = {each for site in cell.species for each in site}
    has_charges = all(each.charge is not None for each in everything)
    is_named = any(
        each.element != each.pymatgen().symbol or each.charge is not None and not has_charges
        for each in everything
    )
    has_moments = cell._carried.moments is not None or any(
        each.spin is not None for each in everything
    )
    columns, layout = _site_columns(cell), ["species:S:1", "pos:R:3"]
    layout += ["initial_charges:R:1"] if has_charges else []
    layout += ["ion:S:1"] if is_named else []
    if has_moments:
        width = 1 if cell._carried.moments is None else np.size(cell._carried.moments[0])
        layout.append(f"initial_magmoms:R:{width}")
    layout += [
        f"{name}:{_COLUMN_TYPES[each.dtype.kind]}:{np.size(each[0])}"
        for name, each in columns.items()
    ]
    lines = np.full((len(cell.species), 1 + max(map(len, cell.species))), "", object)
    symbols = {each: each.pymatgen().symbol for each in everything}
    for site, place in enumerate(cell._layout.positions):
        for value, each in enumerate(cell.species[site], 1):
            cells = [symbols[each], "{:.8f} {:.8f} {:.8f}".format(*place)]
            cells += [f"{each.charge:g}"] if has_charges else []
            cells += [each.ion] if is_named else []
            if has_moments:
                moment = cell._moment(site, each)
                cells.append(_cells(np.array(0 if moment is None else moment, float)))
            lines[site, value] = (
                " ".join([*cells, *(_cells(column[site]) for column in columns.values())]) + "\n"
            )
    source = cell._parent.sites
    comment = f'Properties={":".join(layout)} pbc="{_letters(source.periodic)}"'
    if all(source.made_up):
        return comment, lines
    axes = np.where(np.array(source.made_up)[:, None], 0, cell.lattice)
    lattice = " ".join(f"{each:.8f}" for each in axes.ravel())
    return f'Lattice="{lattice}" {comment}', lines
