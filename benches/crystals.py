"""Crystals, on one thread and without imports. The peers' published times are in the docs."""

import math
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from measure import HERE, duration, heading, row

ROCK_SALT = HERE.parent / "examples/PbSnTe.cif"


def crystals(_: int) -> None:
    from orbitgen.crystal import Orderings, orderings
    from orbitgen.crystal._output import write_extxyz
    from pymatgen.core import Lattice, Structure

    fcc = Structure(Lattice([[0, 1.8, 1.8], [1.8, 0, 1.8], [1.8, 1.8, 0]]), ["Cu"], [[0, 0, 0]])
    sites = [{"Fe": 0.5, "Sb": 0.5}, "O"], [[0, 0, 0], [0.302, 0.302, 0]]
    rutile = Structure.from_spacegroup(136, Lattice.tetragonal(4.63, 3.07), *sites)

    def half(cell: str, atoms: int) -> Orderings:
        return orderings(ROCK_SALT, cell, replace=f"Pb1=Pb:{atoms},Sn4+:{atoms}", threads=1)

    def listed(found: Orderings, arrangements: int | None = None) -> int:
        sizes = [(len(each.vectors), int(each.degeneracies.sum())) for each in found.blocks()]
        if arrangements not in (None, sum(total for _, total in sizes)):
            raise SystemExit("the degeneracies do not add up")
        return sum(count for count, _ in sizes)

    def alloy(cells: str) -> Orderings:
        return orderings(fcc, cells=cells, replace="Cu=Cu,Au", threads=1)

    def written() -> int:
        with tempfile.TemporaryDirectory() as folder:
            write_extxyz((found := half("1x2x3", 12)).blocks(), Path(folder) / "all.extxyz")
        return found.count()

    works: list[tuple[str, Callable[[], int]]] = [
        ("PbSnTe 1×2×3, half filled: list", lambda: listed(half("1x2x3", 12), math.comb(24, 12))),
        ("the same, as extended XYZ", written),
        ("PbSnTe 2×2×2, half filled: the lowest 100", lambda: len(half("2x2x2", 16).lowest(100))),
        (
            "FeSbO₄ 2×3×3: list",
            lambda: listed(orderings(rutile, "2x3x3", threads=1), math.comb(36, 18)),
        ),
        ("binary fcc, 1 to 15 cells: list", lambda: listed(alloy("1..15"))),
        ("binary fcc, 1 to 24 cells: count", lambda: alloy("1..24").count()),
    ]
    half("1x1x1", 2).lowest(1)
    heading("Work, with degeneracies", "Structures", "Time")
    for name, work in works:
        started = time.perf_counter()
        row(name, f"{work():,}", duration(time.perf_counter() - started))
