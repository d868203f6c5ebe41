"""The settings of the space groups, and which of them a symbol can mean.

A setting is a space group with a choice of axes and origin. The International Tables list 530,
which spglib's database names in full. gemmi has their operations, and some 30 more.
"""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import gemmi
import spglib

from ._operations import Operations

_TABULATED = 530
_FIRST_CUBIC, _LAST_MONOCLINIC = 195, 15
# ICSD writes S and Z for the origins 1 and 2.
_ORIGINS = {"1": "1", "s": "1", "2": "2", "z": "2", "h": "h", "r": "r"}
_SUFFIX = re.compile(
    r"\(?(?:origin(?:choice)?|o)?([12szhr])(?:ex(?:agonal)?|homb(?:ohedral)?)?(?:axes)?\)?"
)
_AXES = re.compile(r"(-?[abc]){3}|-?[abc][1-3]?")


@dataclass(frozen=True)
class Setting:
    number: int
    # The Hermann–Mauguin symbol, with the origin if there are two.
    name: str
    hall: str
    # "1" or "2", "h" or "r" for the axes of a rhombohedral group, or else empty.
    origin: str
    # Such as "b1" or "ba-c". It is empty for the standard axes of an orthorhombic group.
    axes: str
    # The symbols that name these very axes, and the symbols of the group in its standard axes.
    symbols: frozenset[str]
    standard_symbols: frozenset[str]

    @cached_property
    def operations(self) -> Operations:
        return Operations.of_gemmi(gemmi.symops_from_hall(self.hall))

    @property
    def is_monoclinic(self) -> bool:
        return 2 < self.number <= _LAST_MONOCLINIC

    @property
    def is_conventional(self) -> bool:
        """Whether a symbol that does not tell the axes is taken to mean these."""
        return self.axes in ("", "b", "b1", "b2", "b3")

    def has_code(self, code: str) -> bool:
        """Whether it fits a coordinate system code, such as `2`, `h`, `b1` or `2cab`."""
        origin, axes = _split_code(code)
        if origin and self.origin and origin != self.origin:
            return False
        # A monoclinic code without its cell choice names the unique axis alone.
        return axes in (None, self.axes, self.axes.rstrip("123"))


def _split_code(code: str) -> tuple[str, str | None]:
    code = _plain(code)
    if found := _SUFFIX.fullmatch(code):
        return _ORIGINS[found[1]], None
    origin = code[0] if code[:1] in ("1", "2") else ""
    axes = code.removeprefix(origin)
    if not _AXES.fullmatch(axes):
        raise ValueError(f"its setting code {code!r} is not known")
    return origin, "" if axes == "abc" else axes


def _plain(symbol: str) -> str:
    """One spelling for `P 21/c`, `P2_1/c` and `P2(1)/c`."""
    symbol = re.sub(r"(?<=[2-6])\(([1-5])\)", r"\1", symbol.replace("−", "-").replace("–", "-"))
    return re.sub(r"[\s_]", "", symbol).lower()


def _symbols(row: gemmi.SpaceGroup, names: list[str]) -> frozenset[str]:
    """The short, full and older spellings of a setting, with glides as `e` or by their letters."""
    names = [row.hm, *names]
    lettered = row.hm.split()[1:]
    for name in list(names):
        lattice, *axes = name.split()
        if "e" in name and len(axes) == len(lettered):
            spelt = (each.replace("e", letter) for each, letter in zip(axes, lettered, strict=True))
            names.append(" ".join([lattice, *spelt]))
        if 2 < row.number <= _LAST_MONOCLINIC:
            names.append(" ".join(each for each in name.split() if each != "1"))
        if row.ext == "H":
            names.append(" ".join(["H", *axes]))
    if row.number >= _FIRST_CUBIC:
        names += [name.replace("-3", "3") for name in names]
    return frozenset(map(_plain, names))


@cache
def settings() -> list[Setting]:
    """gemmi's table starts with the 530, in the order of spglib's."""
    found: list[Setting] = []
    standard: dict[int, frozenset[str]] = {}
    for index, row in enumerate(gemmi.spacegroup_table()):
        names = []
        if index < _TABULATED:
            with warnings.catch_warnings():
                # It warns of a change to come in how it reports errors, which has no bearing here.
                warnings.simplefilter("ignore", DeprecationWarning)
                known: Any = spglib.get_spacegroup_type(index + 1)
            names = [known.international_full, known.international.split("=")[-1]]
        symbols = _symbols(row, names)
        origin = row.ext.strip("\0").lower()
        of_group = standard.setdefault(row.number, symbols) if index < _TABULATED else frozenset()
        axes = row.qualifier if index < _TABULATED else "other"
        found.append(Setting(row.number, row.xhm(), row.hall, origin, axes, symbols, of_group))
    return found


def _spellings(symbol: str) -> list[tuple[str, str | None]]:
    """The ways to part a text into a symbol and a code, the longest symbol first."""
    plain = _plain(symbol)
    if ":" in plain:
        name, _, code = plain.partition(":")
        return [(name, code)]
    cuts = (cut for cut in range(len(plain) - 1, 1, -1) if _SUFFIX.fullmatch(plain[cut:]))
    return [(plain, None), *((plain[:cut], plain[cut:]) for cut in cuts)]


def named(symbol: str, code: str | None = None, is_reference: bool = False) -> list[Setting] | None:
    """The settings that a Hermann–Mauguin symbol can mean. None if it is not known.

    A short monoclinic symbol such as P21/c stands for every cell choice, if a code tells which.
    So does any symbol that is marked as the group's reference symbol.
    """
    for name, suffix in _spellings(symbol):
        own = [each for each in settings() if name in each.symbols]
        if not own or suffix and ":" not in symbol and not any(each.origin for each in own):
            continue
        codes = [each for each in (suffix, code) if each]
        is_short = own[0].is_monoclinic and name != _plain(own[0].name)
        fitting = [each for each in own if all(map(each.has_code, codes))]
        if is_reference or is_short and not fitting:
            related = [each for each in settings() if name in each.standard_symbols]
            fitting = [each for each in related if all(map(each.has_code, codes))] or fitting
        return fitting
    return None


def of_hall(symbol: str) -> Setting | None:
    """The setting of a Hall symbol, which need not be a tabulated one. None if it is not known."""
    hall = " ".join(symbol.replace("_", " ").split())
    try:
        group = gemmi.symops_from_hall(hall)
    except (RuntimeError, ValueError):
        return None
    row = gemmi.find_spacegroup_by_ops(group)
    tabulated = [each for each in settings() if row is not None and each.hall == row.hall]
    if tabulated:
        return tabulated[0]
    return Setting(0, hall, hall, "", "", frozenset(), frozenset())
