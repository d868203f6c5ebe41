"""The Python package beside the command and Sage, and Dask on one worker and on two."""

import importlib
import json
import operator
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from measure import (
    FASTEST,
    HERE,
    Run,
    counted,
    described,
    duration,
    heading,
    row,
    side_by_side,
    silently,
    times,
)


def length(vectors: Iterable[Any]) -> int:
    return sum(1 for _ in vectors)


def python(_: int) -> None:
    orbitgen = importlib.import_module("orbitgen")
    heading("Work", "Time", "Ratio")

    def timed(work: Callable[[], int], expected: int) -> Run:
        started = time.perf_counter()
        if work() != expected:
            raise SystemExit("Python counts differently")
        return Run(time.perf_counter() - started, 0, "")

    def in_batches(vectors: Any) -> int:
        return sum(map(len, vectors.batches(100_000)))

    for name in ("dihedral:32", "graphs:10"):
        vectors = orbitgen.Group(name).vectors(max_part=1, order="any", threads=1)
        own, native = side_by_side(
            partial(timed, partial(in_batches, vectors), vectors.count()),
            silently(f"list {name} --max-part 1 {FASTEST}"),
        )
        row(
            f"NumPy batches, `{name}`",
            own,
            f"{native.seconds / own.seconds:.0%} of the command's rate",
        )

    def in_sage() -> Run:
        job = json.dumps({**described("cyclic:20"), "sum": None, "max_part": 1})
        printed = subprocess.check_output(
            [sys.executable, HERE / "sage_peer.py"], input=job.encode()
        )
        return Run(json.loads(printed)["seconds"], 0, "")

    stand_in = importlib.import_module("orbitgen.sage").IntegerVectorsModPermutationGroup
    necklaces = orbitgen.Group("cyclic:20").vectors(max_part=1)
    sets = {"Plain iteration": necklaces, "The Sage class": stand_in("cyclic:20", max_part=1)}
    sides = (partial(timed, partial(length, each), necklaces.count()) for each in sets.values())
    sage, *runs = side_by_side(in_sage, *sides)
    for name, run in zip(sets, runs, strict=True):
        row(f"{name}, `cyclic:20`", run, f"{times(sage.seconds / run.seconds)} Sage")

    distributed, map_reduce = (
        importlib.import_module("distributed"),
        importlib.import_module("orbitgen.dask").map_reduce,
    )
    matrices, base = orbitgen.Group("matrices:7,7").vectors(max_part=1), 0.0
    for workers in (1, 2):
        with distributed.Client(
            n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as client:
            started = time.perf_counter()
            if map_reduce(matrices, len, operator.add, client) != counted(
                "matrices:7,7 --max-part 1"
            ):
                raise SystemExit("Dask counts differently")
            seconds = time.perf_counter() - started
        base = base or seconds
        row(
            f"Dask, `matrices:7,7`, workers: {workers}",
            duration(seconds),
            f"{times(base / seconds)} one worker",
        )
