"""The crystal in a POSCAR. pymatgen reads it, once what it would pass over has been checked."""

from __future__ import annotations

import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.io.vasp.inputs import Poscar

from .._warn import warn
from . import _sites, _species
from ._sites import Sites

_FLAG = re.compile(r"\.?([TF])\w*\.?", re.IGNORECASE)


def _words(line: str) -> list[str]:
    return re.split("[#!]", line)[0].split()


def _checked(text: str) -> tuple[str, list[str]]:
    """The text with the flags of selective dynamics as T and F, as pymatgen needs them; and the
    last word of each atom's line."""
    lines = text.split("\n")
    counted = [
        index
        for index, line in enumerate(lines[5:], 5)
        if (words := _words(line)) and all(each.isdecimal() for each in words)
    ]
    if not counted:
        raise ValueError("it has no line with the numbers of atoms")
    start, atoms = counted[0], 0
    while start in counted:
        start, atoms = start + 1, atoms + sum(map(int, _words(lines[start])))
    is_selective = "".join(lines[start : start + 1]).lstrip()[:1] in ("S", "s")
    start += 2 if is_selective else 1
    mode = "".join(lines[start - 1 : start]).strip()
    if mode[:1].lower() not in ("d", "f", "c", "k"):
        raise ValueError(f"line {start} must say Direct or Cartesian, not {mode!r}")
    rows = [_words(line) for line in lines[start : start + atoms + 1]] + [[]]
    found = next(index for index, words in enumerate(rows) if len(words) < 3 or words[0].isalpha())
    if found != atoms:
        raise ValueError(
            f"it counts {atoms} atoms, but {'more' if found > atoms else found} follow"
        )
    for index, words in enumerate(rows[:atoms] if is_selective else [], start):
        flags = [flag[1].upper() for each in words[3:6] if (flag := _FLAG.fullmatch(each))]
        if len(flags) < 3:
            raise ValueError(f"line {index + 1} needs three flags T or F for selective dynamics")
        lines[index] = " ".join([*words[:3], *flags, *words[6:]])
    # The title may be empty, or look like a comment.
    return "\n".join(["title", *lines[1:]]), [words[-1] for words in rows[:atoms]]


def moments(text: str, atoms: int) -> NDArray[Any]:
    """From a line such as `MAGMOM = 1 -1`, with one number or three for each atom."""
    try:
        numbers = np.array(text.partition("=")[2].split(), float)
    except ValueError:
        numbers = np.zeros(0)
    if len(numbers) not in (atoms, 3 * atoms) or not np.isfinite(numbers).all():
        raise ValueError(f"its MAGMOM file needs one number or three for each of {atoms} atoms")
    return numbers if len(numbers) == atoms else numbers.reshape(atoms, 3)


def read(text: str, takes_ions: bool) -> Sites:
    """To VASP, an ion after an atom's coordinates is a comment. So it is here, unless asked for."""
    text, ends = _checked(text)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            structure = Poscar.from_str(text).structure
        except Exception as error:
            raise ValueError(str(error)) from None
    for message in dict.fromkeys(str(each.message) for each in caught):
        if "false names" in message:
            raise ValueError("it names no elements: add their line above the numbers of atoms")
        warn(message)
    if not np.isfinite(structure.cart_coords).all() or not structure.volume > 1e-6:
        raise ValueError("its numbers are not those of a cell with atoms")
    sites = _sites.of_structure(structure)
    if not np.any(sites.properties.get("velocities", 1)):
        del sites.properties["velocities"]
    for site, ion in enumerate(map(_species.parse, ends if takes_ions else [])):
        (held,) = sites.occupancies[site]
        if ion is not None and ion.pymatgen().symbol == held.symbol:
            sites.occupancies[site] = {ion: 1.0}
    return sites
