"""The sites of a crystal, from a file, pymatgen's Structure or Molecule, or ASE's Atoms."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

from . import _ase, _boxes, _cif, _poscar, _sites, _xyz
from ._sites import Sites


def read(source: Any, block: str | None = None, *, is_ordering: bool = False) -> Sites:
    """The POSCAR of an ordering also has the charges and moments that we write with it."""
    if isinstance(source, str | os.PathLike):
        return _read_file(Path(source), block, is_ordering)
    if block is not None:
        raise ValueError("only a CIF has data blocks to choose from")
    if hasattr(source, "get_scaled_positions"):
        return _ase.of_atoms(source)
    if not hasattr(source, "cart_coords") or not hasattr(source, "site_properties"):
        raise TypeError(
            f"expected a path, a Structure, a Molecule or Atoms, not {type(source).__name__}"
        )
    sites = _sites.of_structure(source)
    return sites if hasattr(source, "lattice") else _boxes.put_in_box(sites, source.cart_coords)


def _text(data: bytes) -> str:
    encoding = "utf-8-sig"
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeError:
        text = data.decode("latin-1")
    # Word processors write spaces that do not break, and old editors end a file with Ctrl-Z.
    return re.sub("\r+\n?", "\n", text).replace("\xa0", " ").rstrip("\x1a")


def _read_file(path: Path, block: str | None, is_ordering: bool) -> Sites:
    text = _text(path.read_bytes())
    is_cif = re.search(r"^\s*_(cell|atom_site)[_.]", text, re.MULTILINE | re.IGNORECASE) is not None
    is_cif = is_cif or path.suffix.lower() in (".cif", ".mcif") and "data_" in text.lower()
    is_xyz = _xyz.looks_like_one(text) or path.suffix.lower() in (".xyz", ".extxyz")
    try:
        if is_cif:
            return _cif.read(text, block)
        if block is not None:
            raise ValueError("only a CIF has data blocks to choose from")
        if is_xyz:
            return _xyz.read(text)
        sites = _poscar.read(text, is_ordering)
        beside = path.with_name(path.name.replace("POSCAR-", "MAGMOM-"))
        if is_ordering and beside != path and beside.exists():
            sites.moments = _poscar.moments(_text(beside.read_bytes()), len(sites.occupancies))
        return sites
    except ValueError as error:
        kind = "a CIF" if is_cif else "XYZ" if is_xyz else "a POSCAR"
        raise ValueError(f"cannot read {path} as {kind}: {' '.join(str(error).split())}") from None
