"""Listing: beside nauty and Sage, and against ourselves."""

import json
import random
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import (
    BINARY,
    FASTEST,
    HERE,
    Run,
    catalog,
    counted,
    described,
    duration,
    geometric_mean,
    heading,
    kernels,
    other_generators,
    ours,
    row,
    same_count,
    shell,
    shuffled,
    side_by_side,
    silently,
    start_seconds,
    times,
    typical,
)

NAUTY = [
    ("dihedral:30 --max-part 1", "nauty-genspecialg -g -c30 | nauty-vcolg -u -m2"),
    ("hypercube:5 --max-part 1", "nauty-genspecialg -g -Q5 | nauty-vcolg -u -m2"),
    ("graphs:10 --max-part 1", "nauty-geng -u 10"),
    ("matrices:7,7 --max-part 1", "nauty-genbg -u 7 7"),
    ("graphs:8 --sum 16", "nauty-geng -q 8 0:16 | nauty-multig -u -e16"),
]
C60 = "list @groups/c60.txt --max-part 1 --sum 0..9"


def nauty(_: int) -> None:
    heading("Workload", "Vectors", "nauty", *kernels(), f"`--form any`, {kernels()[0]}")
    for workload, peer in NAUTY:
        command = f"list {workload} {FASTEST}"
        sides = [
            *(silently(command, each) for each in kernels()),
            silently(f"{command} --form any"),
        ]
        theirs, *runs = side_by_side(partial(shell, peer), *sides)
        count = same_count(workload, int(re.findall(r"(\d+) [a-z ]*generated", theirs.text)[-1]))
        cells = [f"{run}, **{times(theirs.seconds / run.seconds)}**" for run in runs]
        tool = peer.split("nauty-")[-1].split()[0]
        row(f"`{workload}`", f"{count:,}", f"{tool}: {theirs}", *cells)


def sage(seed: int) -> None:
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, HERE / "sage_peer.py"], stdin=pipe, stdout=pipe) as peer:

        def ask(group: str, total: int) -> Run:
            assert peer.stdin and peer.stdout
            job = {**described(group), "sum": total, "max_part": None}
            peer.stdin.write(json.dumps(job).encode() + b"\n")
            peer.stdin.flush()
            answer = json.loads(peer.stdout.readline())
            return Run(answer["seconds"], 0, str(answer["count"]))

        heading(f"Shuffled group, seed {seed}", "Vectors", "Sage", *kernels())
        draw, ratios = random.Random(seed), []
        for degree in [draw.randint(12, 30) for _ in range(10)]:
            name = draw.choice(catalog(range(degree, degree + 1)))
            group, total = shuffled(name, draw), 2
            while ask(group, total).seconds < 3:
                total += 1 + total // 12
            workload = f"'{group}' --sum {total}"
            sides = [silently(f"list {workload} {FASTEST}", each, 20) for each in kernels()]
            theirs, start, *runs = side_by_side(
                partial(ask, group, total), silently("--version", repeats=20), *sides
            )
            count = same_count(workload, int(theirs.text))
            ratios.append([theirs.seconds / max(run.seconds - start.seconds, 1e-4) for run in runs])
            row(f"`{name} --sum {total}`", f"{count:,}", theirs, *map(times, ratios[-1]))
        means = [times(geometric_mean(list(column))) for column in zip(*ratios, strict=True)]
        row("geometric mean", "", "", *means)


def scaling(_: int) -> None:
    heading(f"`{C60}`", "One thread", "Two", "Ratio", "Two separate runs at once")
    for order in ("any", "lex", "graded"):
        command = f"{C60} --format raw --order {order} --threads"
        # What the machine's second core gives when the two share nothing.
        apart = f"'{BINARY}' {command} 1 >/dev/null & " * 2 + "wait"
        one, two, both = side_by_side(
            silently(f"{command} 1"), silently(f"{command} 2"), partial(shell, apart), rounds=5
        )
        ratios = one.seconds / two.seconds, 2 * one.seconds / both.seconds
        row(order, one, two, *map(times, ratios))
    heading("Workload", "Vectors", "Time", "For each vector", "Memory")
    for workload in ("dihedral:30", "dihedral:34", "graphs:9", "graphs:10"):
        count, run = (
            counted(f"{workload} --max-part 1"),
            typical(f"list {workload} --max-part 1 {FASTEST}"),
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
            f"{size / typical(f'list {workload} --threads 1').seconds / 1e6:,.0f} MB/s",
        )


def shapes(seed: int) -> None:
    """The same work in another shape."""
    heading("Workload", "Time", "Against", "Its time", "Ratio")
    for rows, columns, largest in [(5, 9, 1), (6, 8, 1), (4, 16, 1), (3, 40, 1), (3, 9, 2)]:
        jobs = [
            f"matrices:{shape} --max-part {largest}"
            for shape in (f"{rows},{columns}", f"{columns},{rows}")
        ]
        wide, tall = side_by_side(*(silently(f"list {job} {FASTEST}") for job in jobs))
        row(f"`{jobs[0]}`", wide, "its transpose", tall, times(wide.seconds / tall.seconds))
    for group, flags in [
        ("graphs:10", "--max-part 1"),
        ("digraphs:6", "--max-part 1"),
        ("matrices:6,8", "--max-part 1"),
        ("wreath(cyclic:5,symmetric:6)", "--max-part 2"),
    ]:
        texts = shuffled(group, random.Random(seed)), group
        sides = (silently(f"list '{text}' {flags} --form any {FASTEST}") for text in texts)
        mixed, usual = side_by_side(*sides)
        name = f"`{group} {flags} --form any`, shuffled"
        row(name, mixed, "its usual order", usual, times(mixed.seconds / usual.seconds))


def cliffs(seed: int) -> None:
    heading("Workload, one thread, graded order", "Time", "Memory")
    with tempfile.TemporaryDirectory() as directory:
        bare = Path(directory, "group.json")
        for group, flags in [
            ("30T5000", "--sum 1"),
            ("dihedral:1000", "--content 2,998"),
            ("mathieu:24", "--max-part 2"),
            ("symmetric:200", "--sum 40"),
            ("wreath(symmetric:10,symmetric:10)", "--sum 20"),
            ("symmetric:2000", "--sum 1"),
            ("cyclic:4096", "--sum 1"),
        ]:
            is_named = group.startswith(("30T", "mathieu"))
            bare.write_text(json.dumps(other_generators(group, random.Random(seed))))
            run = typical(f"list {group if is_named else f'@{bare}'} {flags} --threads 1")
            name = f"`{group} {flags}`" + ("" if is_named else ", by random generators")
            row(name, duration(run.seconds), f"{run.megabytes:.0f} MB")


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
            typical(f"list {workload} {FASTEST}"),
        )
        row(f"`{workload}`", f"{count:,}", f"{run.seconds / count * 1e6:.2f} µs")


def shards(_: int) -> None:
    heading("Workload", "Shards", "Largest / mean", "All shards", "One run", "Ratio")
    for workload, count in [
        ("matrices:7,7 --max-part 1", 128),
        ("dihedral:34 --max-part 1", 16),
        ("graphs:10 --max-part 1 --form any", 16),
    ]:
        command = f"count {workload} --enumerate --threads 1"

        def in_shards(command: str = command, count: int = count) -> Run:
            runs = [ours(f"{command} --shard {index}/{count}") for index in range(count)]
            return Run(sum(run.seconds for run in runs), 0, "".join(run.text for run in runs))

        parts, whole = side_by_side(in_shards, partial(ours, command))
        sizes = [int(size) for size in parts.text.split()]
        if sum(sizes) != counted(workload):
            raise SystemExit(f"the shards of {workload} do not add up")
        balance, cost = max(sizes) * count / sum(sizes), parts.seconds / whole.seconds
        row(f"`{workload}`", count, times(balance), parts, whole, times(cost))
