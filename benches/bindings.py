"""The Python package beside the command and Sage, and Dask on one worker and on two."""

import importlib
import json
import operator
import subprocess
import sys
import time
from collections.abc import Callable

from measure import FASTEST, HERE, best, counted, described, duration, heading, row, times


def python(_: int) -> None:
    orbitgen = importlib.import_module("orbitgen")
    heading("Work", "Time", "Ratio")

    def quickest(work: Callable[[], int], expected: int) -> float:
        seconds = []
        for _ in range(3):
            started = time.perf_counter()
            if work() != expected:
                raise SystemExit("Python counts differently")
            seconds.append(time.perf_counter() - started)
        return min(seconds)

    for name in ("dihedral:32", "graphs:10"):
        vectors = orbitgen.Group(name).vectors(max_part=1, order="any", threads=1)
        native = best(f"list {name} --max-part 1 {FASTEST}").seconds
        seconds = quickest(lambda: sum(map(len, vectors.batches(100_000))), vectors.count())  # noqa: B023
        row(
            f"NumPy batches, `{name}`",
            duration(seconds),
            f"{native / seconds:.0%} of the command's rate",
        )

    job = json.dumps({**described("cyclic:20"), "sum": None, "max_part": 1})
    sage = json.loads(
        subprocess.check_output([sys.executable, HERE / "sage_peer.py"], input=job.encode())
    )
    necklaces = orbitgen.Group("cyclic:20").vectors(max_part=1)
    seconds = quickest(lambda: sum(1 for _ in necklaces), sage["count"])
    row(
        "Plain iteration, `cyclic:20`",
        duration(seconds),
        f"{times(sage['seconds'] / seconds)} Sage",
    )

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
