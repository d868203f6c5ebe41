"""Classifications: beside the last release and OApackage, and on textbook problems."""

import json
import random
import time
from functools import partial

from measure import (
    Run,
    described,
    duration,
    heading,
    ours,
    released,
    row,
    shell,
    side_by_side,
    times,
)

ARC = "--max-part 1 --every 'sum(x[line]) <= 2'"
HARD = [
    ("Arcs of PG(2,16)", f"projective:2,16 {ARC}"),
    ("Arcs of PG(2,17)", f"projective:2,17 {ARC}"),
    ("Caps of AG(4,3)", f"affine:4,3 {ARC}"),
    ("Linear [15,7,5] codes", "projective:6,2 --sum 15 --min-distance 5"),
    ("(8,20,3) codes", "hamming:8,2 --sum 20 --min-distance 3"),
    ("Euler's 36 officers", "arrays:36,4,6 --strength 2"),
    ("Hadamard matrices of order 24", "signs:24,24 --every 'sum((x[1,:] - x[2,:])^2) = 12'"),
    (
        "Strongly regular graphs (25,12,5,6)",
        "graphs:25 --max-part 1 --degrees 12 --every 'x[1,2] + sum(x[1,:]*x[2,:]) = 6'",
    ),
    ("Trees on 20 vertices", "graphs:20 --max-part 1 --sum 19 --connected"),
]


def _same(name: str, *runs: Run) -> str:
    counts = {int(run.text) for run in runs}
    if len(counts) > 1:
        raise SystemExit(f"{name}: the counts differ: {counts}")
    return f"{counts.pop():,}"


def _arcs(names: list[int]) -> str:
    """The arcs of PG(2,13) by bare generators, with point i renamed `names[i]`."""
    places = sorted(range(len(names)), key=names.__getitem__)
    generators = described("projective:2,13")["generators"]
    group = json.dumps([[names[each[at] - 1] for at in places] for each in generators])
    line = " + ".join(f"x{name}" for name in names[:14])
    return f"count '{group}' --max-part 1 --every '{line} <= 2' --threads 1"


def arcs(seed: int) -> None:
    usual = _arcs(list(range(1, 184)))
    mixed = _arcs(random.Random(seed).sample(range(1, 184), 183))
    sides = partial(shell, f"'{released()}' {usual}"), partial(ours, usual), partial(ours, mixed)
    old, own, other = side_by_side(*sides)
    heading("Arcs of PG(2,13)", "Release", "Ours", "Ratio", "With the points shuffled")
    row(_same("arcs", old, own, other), old, own, times(old.seconds / own.seconds), other)


def arrays(_: int) -> None:
    import oapackage

    def extended(rows: int, columns: int, symbols: int, strength: int) -> Run:
        started = time.perf_counter()
        kind = oapackage.arraydata_t(symbols, rows, strength, columns)
        found = [kind.create_root()]
        for _column in range(strength, columns):
            found = oapackage.extend_arraylist(found, kind)
        return Run(time.perf_counter() - started, 0, str(len(found)))

    heading("Arrays", "Count", "OApackage", "Ours", "Ratio")
    for sizes in [(20, 9, 2, 2), (24, 6, 2, 2), (27, 4, 3, 2), (40, 9, 2, 3)]:
        job = "arrays:{},{},{} --strength {}".format(*sizes)
        theirs, own = side_by_side(
            partial(extended, *sizes), partial(ours, f"count {job} --threads 1")
        )
        row(f"`{job}`", _same(job, theirs, own), theirs, own, times(theirs.seconds / own.seconds))


def classify(_: int) -> None:
    heading("Problem", "Count", "Time", "Memory")
    for name, workload in HARD:
        run = ours(f"count {workload} --threads 1", weigh=True)
        row(name, f"{int(run.text):,}", duration(run.seconds), f"{run.megabytes:.0f} MB")
