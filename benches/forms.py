"""Any form: beside nauty's labelg and GAP, on large groups, and counts that need classes."""

import json
import random
import shlex
import tempfile
from functools import partial
from pathlib import Path

from measure import (
    Run,
    described,
    duration,
    heading,
    lead,
    other_generators,
    ours,
    row,
    shell,
    side_by_side,
    times,
)

GAP_PATIENCE = 20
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


def gap(script: str, directory: Path) -> Run:
    (path := directory / "job.g").write_text(
        f'SetPrintFormattingStatus("*stdout*", false);\n{script}\nPrint("\\n"); QUIT;'
    )
    return shell(f"exec gap -q -b {path} </dev/null", timeout=GAP_PATIENCE)


def gap_stabilizers(generators: str, sets: list[list[int]], directory: Path) -> Run:
    """GAP's own clock leaves its start out. Like us, it sets the group up for each set."""
    script = f"""images := {generators};; started := NanosecondsSinceEpoch();;
        orders := List({sets}, s -> Size(Stabilizer(Group(List(images, PermList)), s, OnSets)));;
        Print([NanosecondsSinceEpoch() - started, orders]);"""
    if (run := gap(script, directory)).is_stopped:
        return run
    nanoseconds, orders = json.loads(run.text)
    return Run(nanoseconds / 1e9, 0, str(orders))


def our_stabilizers(group: str, sets: list[list[int]]) -> Run:
    about = described(group)
    points = range(1, about["degree"] + 1)
    vectors = [",".join(str(int(point in each)) for point in points) for each in sets]
    runs = [ours(f"orbit {group} {vector} --size") for vector in vectors]
    orders = [int(about["order"]) // int(run.text) for run in runs]
    return Run(sum(run.seconds for run in runs), 0, str(orders))


def beside_gap(draw: random.Random, directory: Path) -> None:
    heading("Set stabilisers under", "Size of 10 sets", "GAP", "Ours", "Ratio")
    conway = """group := OnePrimitiveGroup(NrMovedPoints, 276, Size, 495766656000);;
        Print(List(GeneratorsOfGroup(group), each -> ListPerm(each, 276)));"""
    for title, degree, generators in [
        ("Co₃", 276, gap(conway, directory).text),
        ("M₂₄", 24, str(described("mathieu:24")["generators"])),
        ("AGL(7,2)", 128, str(described(affine(7))["generators"])),
    ]:
        (path := directory / "group.json").write_text(generators)
        for size in (degree // 12, degree // 2):
            sets = [sorted(draw.sample(range(1, degree + 1), size)) for _ in range(10)]
            theirs, own = side_by_side(
                partial(gap_stabilizers, generators, sets, directory),
                partial(our_stabilizers, f"@{path}", sets),
            )
            if not theirs.is_stopped and theirs.text != own.text:
                raise SystemExit(f"{title}: we find the orders {own.text}, and GAP {theirs.text}")
            row(title, size, theirs, own, lead(own, theirs))


def stabilizers(seed: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        beside_gap(random.Random(seed), Path(name))


def forms(seed: int) -> None:
    draw = random.Random(seed)
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        beside_labelg(seed, directory)
        heading("One vector, with the set-up", "Set-up alone", "Sparse", "Half full", "Dense")
        for title, group in [*((f"`{each}`", each) for each in LARGE), ("AGL(7,2)", affine(7))]:
            (set_up,) = side_by_side(partial(ours, f"group {shlex.quote(group)}"))
            degree, cells = described(group)["degree"], [duration(set_up.seconds)]
            for share in (0.05, 0.5, 0.95):
                vector = ",".join(str(int(draw.random() < share)) for _ in range(degree))
                (run,) = side_by_side(
                    partial(ours, f"canon {shlex.quote(group)} {vector} --form any")
                )
                cells.append(duration(run.seconds))
            row(title, *cells)
        heading("Setting up", "By name", "From random generators")
        for group in FAMILIES:
            (path := directory / "group.json").write_text(json.dumps(other_generators(group, draw)))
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
