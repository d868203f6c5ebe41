"""Counting, canonical forms, sampling, invariant rings and primitive invariants."""

import ctypes
import json
import math
import random
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from measure import (
    Run,
    catalog,
    described,
    duration,
    heading,
    lead,
    ours,
    row,
    shell,
    side_by_side,
    times,
    typical,
)

SINGULAR_PATIENCE = 15
MOST_SECONDARIES = 100_000
MOLECULES = (
    "2 1,1 3 2,1 1,1,1 4 3,1 2,2 2,1,1 1,1,1,1 5 4,1 3,2 3,1,1 2,2,1 2,1,1,1 1,1,1,1,1".split()
)


def timed(name: str, run: Run) -> None:
    row(name, duration(run.seconds), f"{run.megabytes:.0f} MB")


def each_of(name: str, command: str, groups: list[str]) -> None:
    runs = {group: ours(command.format(group), keep=False, weigh=True) for group in groups}
    slowest = max(runs, key=lambda group: runs[group].seconds)
    total = duration(sum(run.seconds for run in runs.values()))
    worst = f"{total} in all; at most {duration(runs[slowest].seconds)}, for {slowest}"
    row(
        f"{name} ({len(groups):,} groups)",
        worst,
        f"{max(run.megabytes for run in runs.values()):.0f} MB",
    )


def count(seed: int) -> None:
    heading("Work", "Time", "Memory")
    for workload in (
        "graphs:30 --max-part 1",
        "matrices:12,9 --sum 60",
        "14T61 --sum 10000",
        "mathieu:24 --sum 1000",
    ):
        timed(f"`count {workload}`", typical(f"count {workload}"))
    each_of("`count --sum 100`, degrees to 23", "count {} --sum 100", catalog(range(1, 24)))
    others = random.Random(seed).sample(catalog(range(24, 32)), 1000)
    each_of("the same, a sample of degrees 24 to 31", "count {} --sum 100", others)


def canon(seed: int) -> None:
    heading("Work", "Time", "Memory")
    draw = random.Random(seed)
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "input.txt")
        for group, degree, rows in [
            ("@groups/fcc32.txt", 32, 1_000_000),
            ("graphs:12", 66, 10_000),
        ]:
            with path.open("w") as file:
                for _ in range(rows):
                    print(" ".join(f"{draw.getrandbits(degree):0{degree}b}"), file=file)
            timed(
                f"`canon {group}`, {rows:,} random 0/1 vectors, one thread",
                typical(f"canon {group} --input {path} --threads 1"),
            )
        for size in (10_000, 100_000):
            # Every element of a product of cyclic groups of order 10.
            factors = len(str(size)) - 1
            with path.open("w") as file:
                for element in range(size):
                    print(
                        *(
                            point - point % 10 + (point + element // 10 ** (point // 10)) % 10
                            for point in range(10 * factors)
                        ),
                        file=file,
                    )
            timed(f"`group`, from a table of all {size:,} elements", typical(f"group @{path}"))
        sample = "sample @groups/fcc108.txt --content 54,54 -n 1000 --seed 1"
        timed(f"`{sample}`", typical(sample))
        timed(
            "`stats --transitive 1..10 --plot DIR`",
            typical(f"stats --transitive 1..10 --plot {directory}"),
        )


def invariants(_: int) -> None:
    heading("Work", "Time", "Memory")
    timed("`invariants 14T61`", typical("invariants 14T61 --json"))
    timed("`invariants alternating:31`", typical("invariants alternating:31 --json"))
    for group in ("10T7", "10T26", "11T6", "mathieu:12", "14T60"):
        timed(f"`invariants {group}`", ours(f"invariants {group} --json", keep=False, weigh=True))
    molecules = [f"molecule:{each}" for each in MOLECULES]
    each_of(
        "`--generators`, molecules of up to five atoms", "invariants {} --generators", molecules
    )
    for group in ("molecule:3,3", "molecule:4,2"):
        command = f"invariants {group} --generators"
        timed(f"`{command}`", ours(command, keep=False, weigh=True))


def secondaries(_: int) -> None:
    heading("Work", "Time", "Memory")
    for degree in (8, 9, 10):
        groups = catalog(range(degree, degree + 1))
        within = [
            each
            for each in groups
            if math.factorial(degree) <= MOST_SECONDARIES * int(described(each)["order"])
        ]
        each_of(f"`invariants`, degree {degree}", "invariants {} --json", within)


def singular_script(group: str, is_fundamental: bool) -> str:
    """Prints the number of invariants found."""
    about = described(group)
    degree, generators = about["degree"], about["generators"]
    lines = ['LIB "finvar.lib";', f"ring R=0,(x(1..{degree})),dp;"]
    if is_fundamental:
        cycles = ours(f"orbit {group} {','.join('0' * degree)} --stabilizer").text.split()
        lists = [f"list({each.replace('(', 'list(').replace(')l', '),l')})" for each in cycles]
        return "\n".join([*lines, f"ncols(invariant_algebra_perm(list({','.join(lists)})));quit;"])
    for index, images in enumerate(generators):
        cells = (str(int(image == column + 1)) for image in images for column in range(degree))
        lines.append(f"matrix A{index}[{degree}][{degree}]={','.join(cells)};")
    lines += [
        f"list L=reynolds_molien({','.join(f'A{index}' for index in range(len(generators)))});",
        f"matrix P[1][{degree}]; int i; int k;",
        f"for(i=1;i<={degree};i++){{for(k=i;k>1;k--){{P[1,k]=P[1,k]+x(i)*P[1,k-1];}}",
        "P[1,1]=P[1,1]+x(i);}",
        "matrix S,IS=secondary_char0(P,L[1],L[2]); ncols(S);quit;",
    ]
    return "\n".join(lines)


def singular(_: int) -> None:
    heading("Group", "Work", "Invariants", "Singular", "Ours, one thread", "Ratio")
    generated = "molecule:3,2 molecule:4,1 7T1 cyclic:8 7T3 7T5 graphs:5".split()
    with tempfile.TemporaryDirectory() as directory:
        script = Path(directory, "job.sing")
        peer = partial(shell, f"exec Singular -q {script} </dev/null", timeout=SINGULAR_PATIENCE)
        for field, flag, groups in [
            ("secondaries", "", ["7T4", "7T5"]),
            ("fundamental", "--generators", generated),
        ]:
            for group in groups:
                script.write_text(singular_script(group, bool(flag)))
                command = f"invariants {group} {flag} --json --threads 1"
                own, theirs = side_by_side(partial(ours, command), peer)
                size = len(json.loads(own.text)[field])
                if not theirs.is_stopped and int(theirs.text.split()[-1]) != size:
                    raise SystemExit(f"{group}: we find {size}, and Singular {theirs.text}")
                row(group, field, size, theirs, own, lead(own, theirs))


def primitive(_: int) -> None:
    heading("Work", "Time", "Memory")
    each_of("`primitive`, degrees to 23", "primitive {} --json", catalog(range(1, 24)))
    each_of("`--fewest-terms`, degrees to 8", "primitive {} --fewest-terms", catalog(range(1, 9)))
    for group in ("mathieu:24", "alternating:30"):
        timed(f"`primitive {group}`", typical(f"primitive {group} --json"))


_BATCH_IN_C = """
void all_invariants(const double *x, double *out, long rows, long in, long each)
{ for (long row = 0; row < rows; row++) invariants(x + row * in, out + row * each); }
void all_gradients(const double *x, double *out, long rows, long in, long each)
{ for (long row = 0; row < rows; row++) gradients(x + row * in, out + row * each); }
"""


def emit(seed: int) -> None:
    """Python's `evaluate` and `gradients`, beside the emitted C at -O2. Both fill a new array."""
    import numpy as np
    import orbitgen

    def timed(work: Callable[[], object]) -> Run:
        started = time.perf_counter()
        work()
        return Run(time.perf_counter() - started, 0, "")

    def in_c(function: Any, points: Any, shape: tuple[int, ...]) -> Any:
        results = np.empty(shape)
        sizes = map(ctypes.c_long, (*points.shape, results[0].size))
        function(*(ctypes.c_void_p(each.ctypes.data) for each in (points, results)), *sizes)
        return results

    heading("For 20,000 points", "Emitted C", "Python", "Ours over its")
    for group in "molecule:2,2", "molecule:3,2", "molecule:4,1", "molecule:3,3":
        found = orbitgen.invariants(group, generators=True)
        points = np.random.default_rng(seed).uniform(0.5, 2, (20_000, found.degree))
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "code.c").write_text(found.emit("c") + _BATCH_IN_C)
            shell(f"cc -O2 -shared -fPIC -o {folder}/code.so {folder}/code.c")
            library = ctypes.CDLL(f"{folder}/code.so")
        for name, own, function in (
            ("evaluate", found.evaluate, library.all_invariants),
            ("gradients", found.gradients, library.all_gradients),
        ):
            sides = [partial(own, points), partial(in_c, function, points, own(points).shape)]
            if not np.allclose(sides[0](), sides[1]()):
                raise SystemExit(f"the emitted C for {group} gives other numbers")
            python, compiled = side_by_side(*(partial(timed, each) for each in sides), rounds=7)
            row(f"`{name}`, `{group}`", compiled, python, times(python.seconds / compiled.seconds))
