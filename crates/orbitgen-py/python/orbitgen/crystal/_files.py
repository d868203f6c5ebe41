"""The sites of a crystal, from a file, a pymatgen Structure or ASE's Atoms."""

from __future__ import annotations

import os
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.core import Element, Lattice, Structure
from pymatgen.io.cif import CifFile, CifParser, str2float

# In fractions of an axis: 0.333 is a third, and images this close are one site.
_ROUNDING = 2e-3
_NUMBER_KEYS = ("_space_group_it_number", "_symmetry_int_tables_number")


@dataclass
class Sites:
    lattice: NDArray[Any]
    coordinates: NDArray[Any]
    # For each site, each element's occupancy, and the labels that the file gives it.
    occupancies: list[dict[str, float]]
    labels: list[set[str]]
    # The charges on each site, as far as they are known.
    charges: list[dict[str, float]]
    stated_group: int | None = None
    is_ase: bool = field(default=False)


def ion(text: str) -> tuple[str, float | None] | None:
    """The element and charge of `Fe`, `Fe3+`, `Fe+3` or `O-`."""
    found = re.fullmatch(r"([A-Z][a-z]?)(?:([\d.]*)([+-])|([+-])([\d.]+))?", text.strip())
    if found is None or not Element.is_valid_symbol(found[1]):
        return None
    sign = found[3] or found[4]
    return found[1], float(sign + (found[2] or found[5] or "1")) if sign else None


def read(source: Any) -> Sites:
    if isinstance(source, str | os.PathLike):
        return _read_file(Path(source))
    if hasattr(source, "get_scaled_positions"):
        return _of_atoms(source)
    if not hasattr(source, "frac_coords") or not hasattr(source, "lattice"):
        raise TypeError(f"expected a path, a Structure or Atoms, not {type(source).__name__}")
    return _of_structure(source)


def _of_structure(structure: Any) -> Sites:
    sites = Sites(structure.lattice.matrix, structure.frac_coords, [], [], [])
    for site in structure:
        shares = {each.symbol: share for each, share in site.species.items()}
        if len(shares) < len(site.species):
            raise ValueError(f"the site {site.label} holds one element with two charges")
        known = {each.symbol: getattr(each, "oxi_state", None) for each in site.species}
        sites.occupancies.append(shares)
        sites.charges.append({name: charge for name, charge in known.items() if charge is not None})
        # Without a label of its own, a site is called by what it holds.
        sites.labels.append({site.label} - {site.species_string, *shares})
    return sites


def _of_atoms(atoms: Any) -> Sites:
    if atoms.cell.rank < 3:
        raise ValueError("the atoms have no cell in three dimensions")
    symbols = atoms.get_chemical_symbols()
    shares = [{symbol: 1.0} for symbol in symbols]
    if "occupancy" in atoms.info:
        kinds = atoms.arrays.get("spacegroup_kinds", atoms.get_tags())
        shares = [dict(atoms.info["occupancy"][str(kind)]) for kind in kinds]
    given = zip(symbols, atoms.get_initial_charges(), strict=True)
    charges = [{symbol: charge} if atoms.has("initial_charges") else {} for symbol, charge in given]
    labels: list[set[str]] = [set() for _ in symbols]
    cell, coordinates = np.array(atoms.cell), atoms.get_scaled_positions()
    return Sites(cell, coordinates, shares, labels, charges, is_ase=True)


def _read_file(path: Path) -> Sites:
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        text = data.decode("latin-1")
    text = re.sub("\r+\n?", "\n", text)
    is_cif = re.search(r"^\s*(data_|_cell_length)", text, re.MULTILINE) is not None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            if is_cif:
                return _of_cif(text)
            sites = _of_structure(Structure.from_str(text, fmt="poscar"))
        except Exception as error:
            kind, cause = "CIF" if is_cif else "POSCAR", " ".join(str(error).split())
            raise ValueError(f"cannot read {path} as a {kind}: {cause}") from None
    if any("false names" in str(each.message) for each in caught):
        raise ValueError(f"{path} names no elements: add their line above the numbers of atoms")
    return sites


def _of_cif(text: str) -> Sites:
    blocks = [
        block
        for block in CifFile.from_str(text).data.values()
        if "_atom_site_fract_x" in block.data
    ]
    if len(blocks) != 1:
        raise ValueError(f"it has {len(blocks)} data blocks with atoms, and needs exactly one")
    (block,) = blocks
    parser = CifParser.from_str(
        str(block),
        occupancy_tolerance=1e9,
        site_tolerance=_ROUNDING,
        frac_tolerance=_ROUNDING,
        check_cif=False,
    )
    (structure,) = parser.parse_structures(primitive=False, on_error="raise")
    fields = {key.lower(): value for key, value in block.data.items()}
    symbol = "".join(str(fields.get("_symmetry_space_group_name_h-m", "P1")).split())
    if symbol not in ("P1", "?") and any("Defaulting to P1" in each for each in parser.warnings):
        raise ValueError(f"it lists no operations, and its symbol {symbol} is not known")
    sites = _of_structure(structure)
    numbers = [fields[key] for key in _NUMBER_KEYS if str(fields.get(key)).isdigit()]
    sites.stated_group = int(numbers[0]) if numbers else None
    _add_rows(sites, fields, parser.symmetry_operations)
    return sites


def _add_rows(sites: Sites, fields: dict[str, Any], operations: Any) -> None:
    """pymatgen keeps one label for a shared position, scales excess occupancy, and drops the
    charges in symbols. The rows of the file have them."""

    def column(name: str) -> list[Any]:
        value = fields.get(f"_atom_site_{name}", [None] * np.size(fields["_atom_site_fract_x"]))
        return value if isinstance(value, list) else [value]

    lattice, totals = Lattice(sites.lattice), np.zeros(len(sites.labels))
    sites.labels = [set() for _ in sites.labels]
    names = ("label", "type_symbol", "occupancy", "fract_x", "fract_y", "fract_z")
    for label, symbol, share, *place in zip(*map(column, names), strict=True):
        images = [each.operate(list(map(str2float, place))) for each in operations]
        distances = lattice.get_all_distances(images, sites.coordinates)
        nearest = set(distances.argmin(axis=1)[distances.min(axis=1) < 0.1])
        occupancy = 1.0 if share in (None, "?", ".") else str2float(share)
        if not nearest and occupancy > 0:
            raise ValueError(f"the atom {label} is of no known element")
        element, charge = ion(symbol or "") or (None, None)
        for site in nearest:
            sites.labels[site].add(label)
            totals[site] += occupancy
            if element is not None and charge is not None:
                sites.charges[site].setdefault(element, charge)
    if totals.max() > 1.011:
        shared = " and ".join(sorted(sites.labels[totals.argmax()]))
        raise ValueError(f"the occupancy of {shared} is {totals.max():g}, which is above 1")
