"""Crystals, on one thread and without imports, beside SHRY and icet."""

import math
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import HERE, Run, duration, heading, lead, median, row, side_by_side

EXAMPLES = HERE.parent / "examples"
ROCK_SALT = EXAMPLES / "PbSnTe.cif"


def timed(work: Callable[[], object]) -> Run:
    started = time.perf_counter()
    text = str(work())
    return Run(time.perf_counter() - started, 0, text)


def beside_shry() -> None:
    """Both sides start from the CIF, and end with each structure's degeneracy."""
    from orbitgen.crystal import orderings

    def own() -> list[int]:
        found = orderings(ROCK_SALT, "1x2x3", replace="Pb1=Pb:12,Sn:12", threads=1)
        return sorted(size for each in found.blocks() for size in each.degeneracies.tolist())

    def theirs() -> Run:
        command = [HERE.parent / ".venv-shry/bin/python", HERE / "shry_peer.py", ROCK_SALT]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        seconds, weights = done.stdout.splitlines()[-2:]
        return Run(float(seconds), 0, weights)

    ours, peer = side_by_side(lambda: timed(own), theirs)
    if ours.text != peer.text:
        raise SystemExit("SHRY has other degeneracies")
    row("PbSnTe 1×2×3, half filled: 29,606 structures", f"SHRY: {peer}", ours, lead(ours, peer))


def beside_icet(seed: int) -> None:
    """icet anneals for a fixed number of steps, so it is timed up to its last improvement."""
    from ase.build import bulk
    from icet import ClusterSpace
    from icet.input_output.logging_tools import set_log_config
    from icet.tools.structure_generation import generate_sqs_from_supercells
    from mchammer.ensembles import TargetClusterVectorAnnealing as Annealing
    from orbitgen.crystal import orderings

    set_log_config(level="ERROR")
    build: Any = bulk
    copper, cubic = build("Cu", a=3.6), build("Cu", a=3.6, cubic=True) * 3
    judge, step, improved = ClusterSpace(copper, [3.7], ["Cu", "Au"]), Annealing._do_trial_step, []

    def watched_step(annealing: Any) -> None:
        before = annealing.best_score
        step(annealing)
        if annealing.best_score < before:
            improved.append(time.perf_counter())

    def is_random(atoms: Any) -> bool:
        return bool(abs(judge.get_cluster_vector(atoms)[1:]).max() < 1e-9)

    Annealing._do_trial_step = watched_step
    own, best, whole, reached = [], [], [], 0
    for number in range(seed, seed + 21):
        started = time.perf_counter()
        axes = [-3, 3, 3, 3, -3, 3, 3, 3, -3]
        found = orderings(copper, axes, replace="Cu=Cu:54,Au:54", threads=1)
        atoms = found.sqs(3.7, seed=number)[0].structure
        own.append(Run(time.perf_counter() - started, 0, ""))
        if not is_random(atoms):
            raise SystemExit("icet finds pair correlations in our structure")
        started = time.perf_counter()
        space, halves = ClusterSpace(copper, [3.7], ["Cu", "Au"]), {"Cu": 0.5, "Au": 0.5}
        atoms = generate_sqs_from_supercells(space, [cubic], halves, random_seed=number)
        whole.append(Run(time.perf_counter() - started, 0, ""))
        best.append(Run(improved[-1] - started, 0, ""))
        reached += is_random(atoms)
    ours = median(own)
    for name, runs in (f"its best, which is 0 for {reached} of 21 seeds", best), ("its end", whole):
        peer = median(runs)
        row("An SQS of 108 fcc sites", f"icet, to {name}: {peer}", ours, lead(ours, peer))


def crystal_peers(seed: int) -> None:
    heading("Work", "Peer", "Ours", "Ratio")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        beside_shry()
        beside_icet(seed)


def crystals(seed: int) -> None:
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

    def rock_salt_order() -> int:
        charges = {"Sr": 2, "Mg": 2, "W": 6, "O": -2}
        keywords: Any = {"replace": "Ti=Mg:32,W:32", "charges": charges, "threads": 1}
        best = orderings(EXAMPLES / "SrTiO3.cif", "4x4x4", **keywords).lowest(1)
        if not best.proved or round(best[0].energy or 0, 2) != -12509.14:
            raise SystemExit(f"{best} is not the rock-salt order")
        return len(best)

    def zeolites() -> int:
        keywords: Any = {"replace": "Si=Si:144,Al:48", "avoid": "Al-Al:3.4", "threads": 1}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "the sample is approximate")
            return len(set(orderings(EXAMPLES / "LTA.cif", "2x2x2", **keywords).sample(20, seed)))

    works: list[tuple[str, Callable[[], int]]] = [
        ("PbSnTe 1×2×3, half filled: as extended XYZ", written),
        ("Sr₂MgWO₆ 4×4×4: the lowest, proved", rock_salt_order),
        ("LTA 2×2×2 with 48 Al, none of them neighbours: approximate samples", zeolites),
        ("PbSnTe 2×2×2, half filled: the lowest 100", lambda: len(half("2x2x2", 16).lowest(100))),
        (
            "FeSbO₄ 2×3×3: list",
            lambda: listed(orderings(rutile, "2x3x3", threads=1), math.comb(36, 18)),
        ),
        ("binary fcc, 1 to 15 cells: list", lambda: listed(alloy("1..15"))),
        ("binary fcc, 1 to 24 cells: count", lambda: alloy("1..24").count()),
    ]
    # Tin has another charge than lead here, or all orderings would have one energy.
    warnings.filterwarnings("ignore", "the cell is charged")
    half("1x1x1", 2).lowest(1)
    heading("Work, with degeneracies", "Structures", "Time")
    for name, work in works:
        started = time.perf_counter()
        row(name, f"{work():,}", duration(time.perf_counter() - started))
