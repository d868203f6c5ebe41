"""Conditions: beside nauty's program for each class, and on hard problems."""

import re
from functools import partial

from measure import (
    duration,
    geometric_mean,
    heading,
    ours,
    row,
    shell,
    side_by_side,
    times,
)

NO_TRIANGLE = "--every 'x[1,2] + x[1,3] + x[2,3] <= 2'"
TOURNAMENT = "--every 'x[1,2] + x[2,1] = 1'"
CLASSES = [
    ("no triangle", f"graphs:12 {NO_TRIANGLE}", "geng -u -t 12"),
    ("no 4-cycle", "graphs:14 --every 'x[1,2]*x[2,3]*x[3,4]*x[1,4] = 0'", "geng -u -f 14"),
    ("cubic", "graphs:16 --degrees 3", "geng -u -d3 -D3 16"),
    ("quartic", "graphs:13 --degrees 4", "geng -u -d4 -D4 13"),
    ("connected", "graphs:10 --connected", "geng -u -c 10"),
    ("tournaments", f"digraphs:10 {TOURNAMENT}", "gentourng -u 10"),
    ("margins 4", "matrices:9,9 --row-sums 4 --column-sums 4", "genbg -u -d4 -D4 9 9"),
]


def design(points: int, blocks: int, size: int, meetings: int) -> str:
    return (
        f"matrices:{points},{blocks} --row-sums {blocks * size // points} --column-sums {size} "
        f"--every 'sum(x[1,:]*x[2,:]) = {meetings}'"
    )


HARD = [
    (
        "posets on 9 points",
        "digraphs:9 --every 'x[1,2] + x[2,1] <= 1' --every 'x[1,2]*x[2,3] <= x[1,3]'",
    ),
    ("2-(16,6,2) designs", design(16, 16, 6, 2)),
    ("Steiner triple systems on 15 points", design(15, 35, 3, 1)),
]


def counting(workload: str) -> str:
    return f"count {workload} --max-part 1 --enumerate --threads 1"


def conditions(_: int) -> None:
    heading("Class", "Vectors", "Peer", "Its time", "Ours", "Ratio")
    ratios = []
    for name, workload, peer in CLASSES:
        own, theirs = side_by_side(
            partial(ours, counting(workload)), partial(shell, f"nauty-{peer}")
        )
        count = int(own.text)
        if count != int(re.findall(r"(\d+) [a-z ]*generated", theirs.text)[-1]):
            raise SystemExit(f"{name}: we count {count}, and the peer says {theirs.text}")
        ratios.append(theirs.seconds / own.seconds)
        cells = duration(theirs.seconds), duration(own.seconds), times(ratios[-1])
        row(name, f"{count:,}", f"`{peer}`", *cells)
    row("geometric mean", "", "", "", "", times(geometric_mean(ratios)))
    heading("Problem", "Count", "Time", "Memory")
    for name, workload in HARD:
        run = ours(counting(workload), weigh=True)
        row(name, f"{int(run.text):,}", duration(run.seconds), f"{run.megabytes:.0f} MB")
