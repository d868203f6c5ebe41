"""The sites in an XYZ file. Its comment may give a cell and more columns, as in extended XYZ."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.core import Element

from . import _boxes, _species
from ._sites import Sites, projector
from ._species import Species

_FIELD = re.compile(r"""(\w+)\s*=\s*("[^"]*"|'[^']*'|\[[^=]*\]|\{[^}]*\}|\S+)""")
_FLAGS = {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False}
_PLAIN_COLUMNS = "species:S:1:pos:R:3"


def looks_like_one(text: str) -> bool:
    """The third line of a POSCAR starts with a number, and here it has a name and three more."""
    return re.match(r"\s*\d+[ \t]*\n.*\n[ \t]*[A-Za-z]\S*(\s+\S+){3}", text) is not None


def _values(words: list[str], kind: str, name: str) -> NDArray[Any]:
    try:
        if kind == "L":
            return np.array([_FLAGS[each.lower()] for each in words])
        if kind == "R":
            numbers = np.array([float(each.lower().replace("d", "e")) for each in words])
            if np.isfinite(numbers).all():
                return numbers
        else:
            return np.array(words, {"I": np.int64, "S": str}[kind])
    except (KeyError, ValueError, OverflowError):
        pass
    wanted = {"L": "T or F", "R": "finite numbers", "I": "whole numbers"}[kind]
    raise ValueError(f"{name} must hold {wanted}")


def _field(fields: dict[str, str], name: str, kind: str, size: int) -> NDArray[Any]:
    words = re.findall(r"""[^\s,"'\[\]{}]+""", fields[name.lower()])
    if len(words) != size:
        raise ValueError(f"{name} needs {size} values, and has {len(words)}")
    return _values(words, kind, name)


def _columns(layout: str, lines: list[str]) -> dict[str, NDArray[Any]]:
    layout = layout.strip("\"'")
    if not re.fullmatch(r"(:[^:]+:[SRIL]:[1-9]\d?)+", f":{layout}"):
        raise ValueError(f"Properties must be like {_PLAIN_COLUMNS}, and is {layout!r}")
    parts = layout.split(":")
    widths, rows = [int(each) for each in parts[2::3]], [line.split() for line in lines]
    for number, row in enumerate(rows, 3):
        if len(row) != sum(widths):
            raise ValueError(
                f"line {number} has {len(row)} columns, but {layout} has {sum(widths)}"
            )
    columns, start = {}, 0
    for name, kind, width in zip(parts[::3], parts[1::3], widths, strict=True):
        values = _values([word for row in rows for word in row[start : start + width]], kind, name)
        columns[name], start = values if width == 1 else values.reshape(-1, width), start + width
    return columns


def _take(columns: dict[str, NDArray[Any]], name: str, kinds: str, *shapes: Any) -> Any:
    """Removes a column that has a meaning here. None if there is no such column."""
    values = columns.pop(name, None)
    if values is not None and (values.dtype.kind not in kinds or values.shape[1:] not in shapes):
        raise ValueError(f"the column {name} has the wrong type or width")
    return values


def _species_of(name: str) -> Species:
    if name.isascii() and name.isdecimal() and 0 < int(name) < 119:
        return Species(Element.from_Z(int(name)).symbol)
    species = _species.parse(name) or _species.parse(name.capitalize())
    if species is None:
        raise ValueError(f"{name!r} is no element or ion")
    return species


def _occupancies(columns: dict[str, NDArray[Any]]) -> list[dict[Species, float]]:
    names = [_take(columns, name, "Ui", ()) for name in ("ion", "species", "Z")]
    if (given := next((each for each in names if each is not None), None)) is None:
        raise ValueError("it has no column for the species")
    species = [_species_of(str(each)) for each in given]
    if (charges := _take(columns, "initial_charges", "fi", ())) is not None:
        species = [
            each._replace(charge=float(charge))
            for each, charge in zip(species, charges, strict=True)
        ]
    return [{each: 1.0} for each in species]


def _freedom(columns: dict[str, NDArray[Any]], lattice: NDArray[Any]) -> NDArray[Any] | None:
    if (flags := _take(columns, "selective_dynamics", "b", (3,))) is not None:
        return np.array([projector(lattice[each]) for each in flags])
    if (mask := _take(columns, "move_mask", "b", (), (3,))) is not None:
        return np.array(mask.reshape(len(mask), 1, -1) * np.eye(3))
    return None


def read(text: str) -> Sites:
    first, *lines = text.strip().split("\n")
    if not re.fullmatch(r"[0-9]{1,9}", first.strip()):
        raise ValueError("its first line must be the number of atoms")
    count, follow = int(first), max(len(lines) - 1, 0)
    if follow > count and lines[count + 1].strip().isdecimal():
        raise ValueError("it holds several structures: give a file with one")
    if follow != count or not count:
        raise ValueError(f"it counts {count} atoms, and {follow} lines follow its comment")
    fields = {name.lower(): value for name, value in _FIELD.findall(lines[0])}
    columns = _columns(fields.get("properties", _PLAIN_COLUMNS), lines[1:])
    if (positions := _take(columns, "pos", "fi", (3,))) is None:
        raise ValueError("it has no column pos")
    lattice = np.zeros((3, 3))
    if "lattice" in fields:
        lattice = _field(fields, "Lattice", "R", 9).reshape(3, 3)
    periodic = _field(fields, "pbc", "L", 3) if "pbc" in fields else lattice.any(axis=1)
    sites = Sites(
        lattice,
        positions,
        _occupancies(columns),
        [set() for _ in positions],
        moments=_take(columns, "initial_magmoms", "fi", (), (3,)),
        periodic=tuple(np.array(periodic).tolist()),
    )
    sites = _boxes.put_in_box(sites, positions)
    freedom = _freedom(columns, sites.lattice)
    properties = {name: values.tolist() for name, values in columns.items()}
    return replace(sites, freedom=freedom, properties=properties)
