"""Listing: beside nauty and Sage, and against ourselves."""

import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import (
    BINARY,
    FASTEST,
    HERE,
    best,
    catalog,
    counted,
    described,
    duration,
    geometric_mean,
    heading,
    kernels,
    ours,
    row,
    same_count,
    shell,
    start_seconds,
    times,
)

NAUTY = [
    ("dihedral:30 --max-part 1", "nauty-genspecialg -g -c30 | nauty-vcolg -u -m2"),
    ("hypercube:5 --max-part 1", "nauty-genspecialg -g -Q5 | nauty-vcolg -u -m2"),
    ("graphs:10 --max-part 1", "nauty-geng -u 10"),
    ("matrices:7,7 --max-part 1", "nauty-genbg -u 7 7"),
    ("graphs:8 --sum 16", "nauty-geng -q 8 0:16 | nauty-multig -u -e16"),
]
SAGE: list[tuple[str, int | None, int | None]] = [
    ("cyclic:22", None, 1),
    ("graphs:8", None, 1),
    ("matrices:4,4", 14, None),
    ("mathieu:12", 28, None),
    ("14T61", 24, None),
    ("@groups/fcc32.txt", 10, 1),
]
C60 = "list @groups/c60.txt --max-part 1 --sum 0..9"


def nauty(_: int) -> None:
    heading("Workload", "Vectors", "nauty", *kernels())
    for workload, peer in NAUTY:
        theirs = shell(peer)
        count = same_count(workload, int(re.findall(r"(\d+) [a-z ]*generated", theirs.text)[-1]))
        runs = [best(f"list {workload} {FASTEST}", kernel).seconds for kernel in kernels()]
        cells = [f"{duration(run)}, {times(theirs.seconds / run)}" for run in runs]
        tool = peer.split("nauty-")[-1].split()[0]
        row(f"`{workload}`", f"{count:,}", f"{tool}: {duration(theirs.seconds)}", *cells)


def shuffled(group: str, draw: random.Random) -> list[list[int]]:
    about = described(group)
    names = draw.sample(range(1, about["degree"] + 1), about["degree"])
    return [
        [new for _, new in sorted(zip(names, (names[image - 1] for image in images), strict=True))]
        for images in about["generators"]
    ]


def sage(seed: int) -> None:
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, HERE / "sage_peer.py"], stdin=pipe, stdout=pipe) as peer:

        def ask(group: str, total: int | None, max_part: int | None) -> tuple[int, float]:
            assert peer.stdin and peer.stdout
            job = {**described(group), "sum": total, "max_part": max_part}
            peer.stdin.write(json.dumps(job).encode() + b"\n")
            peer.stdin.flush()
            answer = json.loads(peer.stdout.readline())
            return answer["count"], answer["seconds"]

        def compare(name: str, group: str, flags: str, answer: tuple[int, float]) -> list[float]:
            count, start = same_count(f"'{group}' {flags}", answer[0]), start_seconds()
            runs = [best(f"list '{group}' {flags} {FASTEST}", kernel) for kernel in kernels()]
            ratios = [answer[1] / max(run.seconds - start, 1e-4) for run in runs]
            row(f"`{name} {flags}`", f"{count:,}", duration(answer[1]), *map(times, ratios))
            return ratios

        heading("Workload", "Vectors", "Sage", *kernels())
        for group, total, max_part in SAGE:
            flags = [f"--sum {total}"] * bool(total) + [f"--max-part {max_part}"] * bool(max_part)
            compare(group, group, " ".join(flags), ask(group, total, max_part))
        heading(f"Shuffled group, seed {seed}", "Vectors", "Sage", *kernels())
        draw, ratios = random.Random(seed), []
        for degree in [draw.randint(12, 30) for _ in range(10)]:
            name = draw.choice(catalog(range(degree, degree + 1)))
            group, total = json.dumps(shuffled(name, draw)), 2
            while (answer := ask(group, total, None))[1] < 3:
                total += 1 + total // 12
            ratios.append(compare(name, group, f"--sum {total}", answer))
        means = [times(geometric_mean(list(column))) for column in zip(*ratios, strict=True)]
        row("geometric mean", "", "", *means)


def scaling(_: int) -> None:
    heading(f"`{C60}`", "Time", "Against one thread in any order", "Memory")
    base = best(f"{C60} {FASTEST}").seconds
    for order in ("any", "lex", "graded"):
        for threads in (1, 2):
            run = best(f"{C60} --format raw --order {order} --threads {threads}")
            speed = f"{times(base / run.seconds)} as fast"
            row(
                f"{order}, threads: {threads}",
                duration(run.seconds),
                speed,
                f"{run.megabytes:.0f} MB",
            )
    heading("Workload", "Vectors", "Time", "For each vector", "Memory")
    for workload in ("dihedral:30", "dihedral:34", "graphs:9", "graphs:10"):
        count, run = (
            counted(f"{workload} --max-part 1"),
            best(f"list {workload} --max-part 1 {FASTEST}"),
        )
        each = f"{run.seconds / count * 1e9:.0f} ns"
        row(
            f"`{workload} --max-part 1`",
            f"{count:,}",
            duration(run.seconds),
            each,
            f"{run.megabytes:.0f} MB",
        )
    heading("Text, one thread, graded order", "Rate")
    for workload in ("dihedral:28 --max-part 1", "@groups/c60.txt --sum 7", "dihedral:8 --sum 50"):
        size = int(shell(f"'{BINARY}' list {workload} | wc -c").text)
        row(
            f"`{workload}`",
            f"{size / best(f'list {workload} --threads 1').seconds / 1e6:,.0f} MB/s",
        )


def cliffs(seed: int) -> None:
    heading("Workload, one thread, graded order", "Time", "Memory")
    with tempfile.TemporaryDirectory() as directory:
        bare = Path(directory, "group.json")
        for group, flags in [
            ("30T5000", "--sum 1"),
            ("mathieu:24", "--max-part 2"),
            ("symmetric:200", "--sum 40"),
            ("wreath(symmetric:10,symmetric:10)", "--sum 20"),
            ("symmetric:2000", "--sum 1"),
            ("cyclic:4096", "--sum 1"),
        ]:
            is_named = group.startswith(("30T", "mathieu"))
            bare.write_text(json.dumps(other_generators(group, random.Random(seed))))
            run = best(f"list {group if is_named else f'@{bare}'} {flags} --threads 1")
            name = f"`{group} {flags}`" + ("" if is_named else ", by random generators")
            row(name, duration(run.seconds), f"{run.megabytes:.0f} MB")


def other_generators(group: str, draw: random.Random) -> list[list[int]]:
    """Nielsen moves keep the group, and hide how it was made."""
    generators = described(group)["generators"] * 2
    for _ in range(200):
        changed, other = draw.sample(range(len(generators)), 2)
        generators[changed] = [generators[other][image - 1] for image in generators[changed]]
    return list(generators)


def sweep(_: int) -> None:
    """Every catalog group from degree 12, without the start of the process."""
    start, results = start_seconds(), []
    for group in catalog(range(12, 32)):
        run = ours(f"count {group} --sum 6 --enumerate --threads 1")
        seconds, count = max(run.seconds - start, 0), int(run.text)
        results.append((seconds / count, seconds, count, group))
    results.sort()
    title = f"{len(results):,} groups at `--sum 6`, by time for each vector"
    heading(title, "Group", "Vectors", "Time, with the set-up", "For each vector")
    for name, share in [("median", 0.5), ("start of the slowest hundredth", 0.99), ("slowest", 1)]:
        each, seconds, count, group = results[round(share * (len(results) - 1))]
        row(name, group, count, duration(seconds), f"{each * 1e6:.2f} µs")
    heading("Slow groups at a larger sum", "Vectors", "For each vector")
    for workload in ("30T4821 --sum 13", "30T4857 --sum 16", "30T5677 --sum 16"):
        count, run = (
            int(ours(f"count {workload} --enumerate").text),
            best(f"list {workload} {FASTEST}"),
        )
        row(f"`{workload}`", f"{count:,}", f"{run.seconds / count * 1e6:.2f} µs")


def shards(_: int) -> None:
    heading("Workload", "Shards", "Largest / mean", "Work / one run", "With process starts")
    for workload, count in [
        ("graphs:9 --max-part 1", 16),
        ("graphs:10 --max-part 1", 1024),
        ("matrices:7,7 --max-part 1", 1024),
        ("matrices:7,7 --max-part 1", 16),
        ("graphs:10 --max-part 1", 16),
    ]:
        command = f"count {workload} --enumerate --threads 1"
        whole, start = best(command).seconds, start_seconds()
        parts = [
            [ours(f"{command} --shard {index}/{count}") for _ in range(3 if count < 100 else 1)]
            for index in range(count)
        ]
        sizes = [int(runs[0].text) for runs in parts]
        if sum(sizes) != counted(workload):
            raise SystemExit(f"the shards of {workload} do not add up")
        total = sum(min(run.seconds for run in runs) for runs in parts)
        work = (total - count * start) / (whole - start)
        row(
            f"`{workload}`",
            count,
            times(max(sizes) * count / sum(sizes)),
            times(work),
            times(total / whole),
        )
