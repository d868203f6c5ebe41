"""Any form: beside nauty's labelg, on large groups, and the counts that need conjugacy classes."""

import json
import random
import shlex
import tempfile
from functools import partial
from pathlib import Path

from measure import described, duration, heading, ours, row, shell, shuffled, side_by_side, times

GRAPHS = [
    ("random", 12, "nauty-genrang -q -g -S{seed} -P1/2 12 200000"),
    ("random", 30, "nauty-genrang -q -g -S{seed} -P1/2 30 100000"),
    ("4-regular", 30, "nauty-genrang -q -g -S{seed} -r4 30 10000"),
    ("120 edges", 80, "nauty-genrang -q -g -S{seed} -e120 80 10000"),
    # The Johnson graph J(8,2) has parameters (28,12,6,4).
    ("strongly regular", 28, "nauty-genspecialg -q -g -J8,2 | nauty-ranlabg -q -S{seed} -m5000"),
]
LARGE = [
    "digraphs:20",
    "matrices:200,5",
    "matrices:25,25",
    "hypergraphs:14,3",
    "wreath(cyclic:3,symmetric:40)",
    "mathieu:24",
]
FAMILIES = ["matrices:64,64", "graphs:90", "digraphs:64", "wreath(cyclic:3,symmetric:100)"]


def affine(dimension: int) -> str:
    """AGL(d,2), by a translation, a shift of the coordinates and a transvection."""
    points = range(size := 1 << dimension)
    shift = [point << 1 & size - 1 | point >> dimension - 1 for point in points]
    shear = [point ^ (point & 1) << 1 for point in points]
    return json.dumps([[point ^ 1 for point in points], shift, shear])


def beside_labelg(seed: int, directory: Path) -> None:
    heading("Graphs", "Vertices", "labelg, for each", "Ours", "Ratio")
    source, target = directory / "in.g6", directory / "out.g6"
    for name, vertices, make in GRAPHS:
        shell(f"{make.format(seed=seed)} > {source}")
        command = f"canon graphs:{vertices} --form any --format graph6 -i {source} --threads 1"
        own, theirs = side_by_side(
            partial(ours, command), partial(shell, f"nauty-labelg -q {source} {target}")
        )
        forms, labelled = own.text.split(), target.read_text().split()
        if not len(set(forms)) == len(set(labelled)) == len(set(zip(forms, labelled, strict=True))):
            raise SystemExit(f"{name} graphs: our classes are not labelg's")
        each = [f"{run.seconds / len(forms) * 1e6:.1f} µs" for run in (theirs, own)]
        row(name, vertices, *each, times(theirs.seconds / own.seconds))


def forms(seed: int) -> None:
    draw = random.Random(seed)
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        beside_labelg(seed, directory)
        heading("One vector, with the set-up", "Sparse", "Half full", "Dense")
        for title, group in [*((f"`{each}`", each) for each in LARGE), ("AGL(7,2)", affine(7))]:
            degree, cells = described(group)["degree"], []
            for share in (0.05, 0.5, 0.95):
                vector = ",".join(str(int(draw.random() < share)) for _ in range(degree))
                (run,) = side_by_side(
                    partial(ours, f"canon {shlex.quote(group)} {vector} --form any")
                )
                cells.append(duration(run.seconds))
            row(title, *cells)
        heading("Setting up", "By name", "From shuffled generators")
        for group in FAMILIES:
            (path := directory / "group.json").write_text(shuffled(group, draw))
            runs = [ours(f"group {shlex.quote(text)} --json") for text in (group, f"@{path}")]
            row(f"`{group}`", *(duration(run.seconds) for run in runs))
    heading("Work", "Time")
    for title, command in [
        (
            "1,000 graphs on 50 vertices",
            "sample graphs:50 --max-part 1 --form any -n 1000 --seed 1",
        ),
        (
            "100 patterns of five species on 512 sites",
            "sample torus:8,8,8 --content 102,102,102,103,103 --form any -n 100 --seed 1",
        ),
        ("counting the subsets under AGL(7,2)", f"count {shlex.quote(affine(7))} --max-part 1"),
        ("`count 30T5704 --max-part 2`", "count 30T5704 --max-part 2"),
    ]:
        row(title, duration(ours(f"{command} --threads 1").seconds))
