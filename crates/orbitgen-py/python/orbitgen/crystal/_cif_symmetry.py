"""Which operations a CIF means. All that it states has a say, and nothing is guessed in silence."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymatgen.io.cif import CifBlock, CifParser

from .._warn import warn
from . import _cif_atoms, _settings
from ._cif_atoms import Orbit, Row
from ._cif_syntax import Block, number
from ._operations import Operations, are_one_site
from ._settings import Setting

_OPERATIONS = ("_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz")
_MAGNETIC = "_space_group_symop_magn_operation_xyz"
_SYMBOLS = (
    "_symmetry_space_group_name_h-m",
    "_space_group_name_h-m_alt",
    "_space_group_name_h-m",
    "_space_group_name_h-m_full",
)
_HALL = ("_space_group_name_hall", "_symmetry_space_group_name_hall")
_NUMBERS = ("_space_group_it_number", "_symmetry_int_tables_number")
_CODE = "_space_group_it_coordinate_system_code"
# Operations may change lengths and angles by this share, since cells are rounded too.
_MOST_STRAIN = 0.005


@dataclass
class Reading:
    """The crystal that the rows give under one choice of operations."""

    name: str
    operations: Operations
    orbits: list[Orbit]
    is_conventional: bool = True

    def is_like(self, other: Reading) -> bool:
        return len(self.orbits) == len(other.orbits) and all(
            len(own.points) == len(theirs.points)
            and are_one_site(own.points[:, None], theirs.points).any(axis=1).all()
            for own, theirs in zip(self.orbits, other.orbits, strict=True)
        )

    def wrong_multiplicity(self) -> str | None:
        stated = [
            (row, len(orbit.points))
            for orbit in self.orbits
            for row in orbit.rows
            if row.multiplicity is not None
        ]
        # SHELXL puts the order of the site's symmetry under this tag.
        if all((row.multiplicity or 0) * sites == len(self.operations) for row, sites in stated):
            return None
        for row, sites in stated:
            if row.multiplicity != sites:
                return f"{row.label} has {sites} sites, but its multiplicity is {row.multiplicity}"
        return None

    def wrong_formula(self, block: Block, with_units: bool) -> str | None:
        """Hydrogen is left out, since files often give it no sites."""
        stated = _cif_atoms.formula(block)
        found: Counter[str] = Counter()
        for orbit in self.orbits:
            for species, share in orbit.shares.items():
                found[species.symbol] += share * len(orbit.points)  # type: ignore[assignment]
        elements = sorted({*found, *(stated or ())} - {"H", "D"})
        if stated is None or not any(stated[each] for each in elements):
            return None
        units = sum(found[each] for each in elements) / sum(stated[each] for each in elements)
        given = block.value("_cell_formula_units_z")
        if with_units and given is not None:
            units = number(given, "_cell_formula_units_Z")
        if all(
            abs(found[each] - units * stated[each]) <= 0.05 * found[each] + 0.02 * units
            for each in elements
        ):
            return None
        cell = " ".join(f"{each}{found[each]:.4g}" for each in elements if found[each])
        times = f"{given} times " if with_units and given else ""
        written = block.value("_chemical_formula_sum")
        return f"the cell holds {cell}, which is not {times}the formula {written}"


def stated_number(block: Block) -> int | None:
    numbers = {int(each) for each in block.values(*_NUMBERS) if each.isdecimal()}
    if len(numbers) > 1:
        raise ValueError(f"it states the space groups {min(numbers)} and {max(numbers)}")
    return numbers.pop() if numbers else None


def _statements(block: Block) -> tuple[list[tuple[str, list[Setting]]], list[str]]:
    """Each thing that the block says of its group, with the settings that fit it. Then the
    symbols that are not known."""
    code, said, unknown = block.value(_CODE), [], []
    with_code = f" with the setting code {code}" if code else ""
    for symbol in block.values(*_HALL):
        setting = _settings.of_hall(symbol)
        if setting is None:
            unknown.append(symbol)
        else:
            said.append((f"the Hall symbol {symbol}", [setting]))
    for tags, is_reference in (_SYMBOLS, False), (("_space_group_name_h-m_ref",), True):
        for symbol in block.values(*tags):
            settings = _settings.named(symbol, code, is_reference)
            if settings is None:
                unknown.append(symbol)
            else:
                said.append((f"the symbol {symbol}{with_code}", settings))
    if (stated := stated_number(block)) is not None:
        settings = [each for each in _settings.settings() if each.number == stated]
        fitting = [each for each in settings if code is None or each.has_code(code)]
        said.append((f"the number {stated}{with_code}", fitting))
    return said, unknown


def _agreed(said: list[tuple[str, list[Setting]]]) -> list[Setting]:
    """The settings that fit every statement. A Hall symbol outside the tables stands alone."""
    first, settings = said[0]
    if not settings:
        raise ValueError(f"{first} names no setting")
    for other, fitting in said[1:] if settings[0].number else []:
        halls = {each.hall for each in fitting}
        if not any(each.hall in halls for each in settings):
            raise ValueError(f"{first} conflicts with {other}")
        settings = [each for each in settings if each.hall in halls]
    return settings


def _choose(block: Block, readings: list[Reading], what: str) -> Reading:
    """Narrows the readings by each kind of evidence in turn. Evidence that fits none is told."""
    for fault in (
        Reading.wrong_multiplicity,
        lambda each: each.wrong_formula(block, with_units=False),
        lambda each: each.wrong_formula(block, with_units=True),
    ):
        if len(readings) > 1:
            readings = [each for each in readings if fault(each) is None] or readings
    if all(each.is_like(readings[0]) for each in readings):
        return readings[0]
    usual = [each for each in readings if each.is_conventional]
    names = ", ".join(each.name for each in (usual if len(usual) > 1 else readings))
    if not usual or not all(each.is_like(usual[0]) for each in usual):
        raise ValueError(
            f"{what} leaves the setting open, and the file does not tell which of {names} is "
            "meant: write one of these as its symbol, or list the operations"
        )
    warn(f"{what} fits the settings {names}; the usual one, {usual[0].name}, is taken")
    return usual[0]


def _check_against_siblings(block: Block, chosen: Reading, siblings: list[Reading]) -> None:
    """A formula may be nominal. But if it fits another origin and not this one, one is wrong."""
    if fault := chosen.wrong_multiplicity():
        raise ValueError(f"in the setting {chosen.name}, {fault}")
    if fault := chosen.wrong_formula(block, with_units=False):
        better = [each for each in siblings if not each.wrong_formula(block, with_units=False)]
        if better:
            raise ValueError(
                f"in the setting {chosen.name}, {fault}; it would be in {better[0].name}"
            )
        warn(fault)


@cache
def _customary_order(symbol: str | None, group: int | None) -> list[bytes]:
    """pymatgen's order of a symbol's operations. The sites are numbered in that order, and so the
    vectors and seeded samples of a crystal depend on it."""
    fields = {"_symmetry_space_group_name_H-M": symbol, "_space_group_IT_number": str(group or "")}
    with warnings.catch_warnings():
        # It only says that this stand-in for a file lists no operations.
        warnings.simplefilter("ignore")
        listed = CifParser.from_str("data_order\n").get_symops(CifBlock(fields, [], "order"))
    rotations = np.rint([each.rotation_matrix for each in listed]).astype(int)
    return Operations(rotations, np.array([each.translation_vector for each in listed])).keys


def _reading(block: Block, rows: list[Row], setting: Setting) -> Reading:
    operations = setting.operations
    order = _customary_order(block.value(*_SYMBOLS), stated_number(block))
    if sorted(order) == sorted(operations.keys):
        places = [operations.keys.index(key) for key in order]
        operations = Operations(operations.rotations[places], operations.translations[places])
    orbits = _cif_atoms.expand(rows, operations)
    # Cmma and Cmmb both have the symbol Cmme, and neither is more usual than the other.
    has_usual_axes = setting.is_monoclinic or not block.values(*_SYMBOLS)
    return Reading(setting.name, operations, orbits, setting.is_conventional and has_usual_axes)


def _of_symbols(block: Block, lattice: NDArray[Any], rows: list[Row]) -> Reading:
    said, unknown = _statements(block)
    if unknown and not any(what.startswith(("the Hall", "the symbol")) for what, _ in said):
        raise ValueError(f"it lists no operations, and its symbol {unknown[0]} is not known")
    if unknown:
        warn(f"the symbol {unknown[0]} is not known, and is passed over for {said[0][0]}")
    if not said:
        warn("the CIF states no symmetry, so its atoms are taken to be the whole cell")
        said = [("P1", _settings.settings()[:1])]
    what, settings = said[0][0], _agreed(said)
    if what.startswith("the number"):
        settings = [each for each in settings if each.standard_symbols]

    def fits(setting: Setting) -> bool:
        return setting.operations.strain(lattice) < _MOST_STRAIN

    if not any(map(fits, settings)):
        raise ValueError(f"{what} conflicts with the lengths and angles of the cell")
    chosen = _choose(block, [_reading(block, rows, each) for each in settings if fits(each)], what)
    origins = [
        each
        for each in _settings.settings()
        if each.origin and each.name.split(":")[0] == chosen.name.split(":")[0] and fits(each)
    ]
    _check_against_siblings(block, chosen, [_reading(block, rows, each) for each in origins])
    return chosen


def _compare_with_symbols(block: Block, rows: list[Row], listed: Reading) -> None:
    """Listed operations count before a symbol, unless they are only a part of its operations."""
    try:
        said, _ = _statements(block)
    except ValueError as error:
        warn(f"{error}; the listed operations are used")
        return
    own = set(listed.operations.keys)
    for what, settings in said:
        keys = [set(each.operations.keys) for each in settings]
        if own in keys or what.startswith("the number"):
            continue
        larger = [each for each, theirs in zip(settings, keys, strict=True) if own < theirs]
        if any(_reading(block, rows, each).is_like(listed) for each in larger):
            continue
        is_confirmed = _cif_atoms.formula(block) and not listed.wrong_formula(
            block, with_units=True
        )
        if larger and not is_confirmed:
            raise ValueError(
                f"it lists {len(own)} operations, but {what} has {len(larger[0].operations)}, "
                "which give more atoms: complete the list, or remove one of the two"
            )
        warn(f"the listed operations are not those of {what}; the listed ones are used")
        return


def _of_list(
    block: Block, lattice: NDArray[Any], rows: list[Row], operations: Operations
) -> Reading:
    if not operations.is_closed():
        raise ValueError("its operations do not form a group: is the list cut short?")
    reading = Reading("listed", operations, _cif_atoms.expand(rows, operations))
    if operations.strain(lattice) >= _MOST_STRAIN:
        warn("the listed operations do not fit the lengths and angles of the cell")
    for fault in reading.wrong_multiplicity(), reading.wrong_formula(block, with_units=False):
        if fault:
            warn(fault)
    return reading


def _magnetic_operations(block: Block) -> tuple[Operations, NDArray[Any]] | None:
    """The operations of a magnetic CIF, and for each −1 if it reverses time."""

    def listed(tag: str) -> tuple[Operations, NDArray[Any]]:
        texts = [each or "" for each in block.column(tag)] or ["x,y,z,+1"]
        parts = [re.fullmatch(r"(.*),\s*([+-]?1)", each) for each in texts]
        if None in parts:
            raise ValueError(f"the magnetic operation {texts[parts.index(None)]!r} lacks its ±1")
        found = [each for each in parts if each]
        return Operations.parse(each[1] for each in found), np.array(
            [int(each[2]) for each in found]
        )

    if not block.column(_MAGNETIC):
        return None
    own, signs = listed(_MAGNETIC)
    centring, flips = listed("_space_group_symop_magn_centering_xyz")
    translations = (own.translations[:, None] + centring.translations).reshape(-1, 3)
    whole = Operations(own.rotations.repeat(len(centring), axis=0), translations)
    return whole, np.outer(signs, flips).ravel()


def read(block: Block, lattice: NDArray[Any], rows: list[Row]) -> tuple[Reading, NDArray[Any]]:
    """The crystal, and for each of its operations −1 if it reverses time, and otherwise 1."""
    if magnetic := _magnetic_operations(block):
        return _of_list(block, lattice, rows, magnetic[0]), magnetic[1]
    if block.values("_space_group_magn_name_bns", "_space_group_magn_number_bns"):
        raise ValueError("it names a magnetic space group, and does not list its operations")
    if texts := block.column(*_OPERATIONS):
        reading = _of_list(block, lattice, rows, Operations.parse(each or "?" for each in texts))
        _compare_with_symbols(block, rows, reading)
    else:
        reading = _of_symbols(block, lattice, rows)
    return reading, np.ones(len(reading.operations))
