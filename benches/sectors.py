"""Bases of symmetry sectors beside QuSpin, and batches of witnesses beside the last release."""

import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from measure import HERE, Run, heading, lead, released, row, side_by_side, times

STATES = 1_000_000
PATIENCE = 60
BOARDS = """
import sys, time, numpy, orbitgen
boards = numpy.random.default_rng(1).integers(0, 13, (1_000_000, 64), dtype=numpy.uint8)
group, started = orbitgen.Group("grid:8,8"), time.perf_counter()
found = group.canonical(boards, threads=1, **({"witness": True} if sys.argv[1:] else {}))
print(time.perf_counter() - started, int((found[0] if sys.argv[1:] else found)[:, :8].sum()))
"""


def _timed(work: Callable[[], Any], results: dict[str, Any], name: str) -> Run:
    started = time.perf_counter()
    results[name] = work()
    return Run(time.perf_counter() - started, 0, "")


def _basis(make: Callable[[], Any], count: int) -> Run:
    """The peer cannot be interrupted, so it runs in a process of its own."""

    def work() -> None:
        sys.exit(make().Ns != count)

    process, started = multiprocessing.get_context("fork").Process(target=work), time.perf_counter()
    process.start()
    process.join(PATIENCE)
    seconds, code = time.perf_counter() - started, process.exitcode
    process.kill()
    if code:
        raise SystemExit(f"the peer does not have our {count} states")
    return Run(seconds, 0, "", is_stopped=code is None)


def _compare(name: str, sites: int, vectors: Any, blocks: dict[str, Any], seed: int) -> None:
    import numpy as np
    from quspin.basis import spin_basis_general

    found: dict[str, Any] = {}
    make = partial(spin_basis_general, sites, Nup=sites // 2, **blocks)
    theirs, own = side_by_side(
        partial(_basis, make, vectors.count()),
        partial(_timed, vectors.index, found, "index"),
        rounds=3 if sites < 32 else 1,
    )
    basis, index = make(make_basis=False), found["index"]
    row(f"{name}: its {len(index):,} states", theirs, own, lead(own, theirs))
    up = np.random.default_rng(seed).random((STATES, sites)).argsort(1)[:, : sites // 2]
    states = (np.uint64(1) << up.astype(np.uint64)).sum(1)
    represent = partial(basis.representative, states.astype(basis.dtype), return_g=True)
    theirs, own = side_by_side(
        partial(_timed, represent, found, "states"),
        partial(_timed, partial(index.locate, states, packed=True), found, "places"),
    )
    if (index.rank(found["states"][0], packed=True) != found["places"][0]).any():
        raise SystemExit(f"{name}: the peer's representatives are in other orbits")
    row(f"{name}: `locate`", theirs, own, times(theirs.seconds / own.seconds))


def sectors(seed: int) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    import numpy as np
    import orbitgen

    heading("Work", "QuSpin", "Ours", "Ratio")
    ring = orbitgen.Group("cyclic:28").vectors(
        max_part=1, sum=14, character=[Fraction(1, 28)], threads=1
    )
    _compare("Ring of 28", 28, ring, {"kblock": ((np.arange(28) + 1) % 28, 1)}, seed)
    torus = orbitgen.Group("torus:6,6").vectors(values="symmetric:2", content=[18, 18], threads=1)
    cells = np.arange(36).reshape(6, 6)
    maps = [np.roll(cells, 1, 0), np.roll(cells, 1, 1), cells[::-1], cells[:, ::-1], cells.T]
    blocks = {f"block{at}": (own.ravel(), 0) for at, own in enumerate([*maps, -(cells + 1)])}
    _compare("Torus of 6 by 6", 36, torus, blocks, seed)


def boards(_: int) -> None:
    source, package = released().parents[2], HERE.parent / "target/release-2abd02d/package"
    if not package.exists():
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
        subprocess.run([*install, str(package), str(source)], check=True)

    def side(path: str, *flags: str) -> Run:
        command, environment = [sys.executable, "-c", BOARDS, *flags], {**os.environ}
        printed = subprocess.check_output(command, env=environment | {"PYTHONPATH": path}).split()
        return Run(float(printed[0]), 0, printed[1].decode())

    old, own = side_by_side(partial(side, str(package)), partial(side, "", "witness"))
    if old.text != own.text:
        raise SystemExit("the forms of the boards differ from the release's")
    heading("Work", "Release, without witnesses", "Ours, with them", "Ratio")
    row("A million boards under `grid:8,8`", old, own, times(old.seconds / own.seconds))
