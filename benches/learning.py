"""Ramsey graphs beside the last release, properties beside geng, and hard laws and cages."""

import re
from functools import partial

from measure import duration, heading, ours, released, row, shell, side_by_side, times

SIX_HOLD_AN_EDGE = " + ".join(f"x{pair}" for pair in range(1, 16)) + " >= 1"
RAMSEY = [
    ("(3,6;17)", f"graphs:17 --every 'x1 + x2 + x3 <= 2' --every '{SIX_HOLD_AN_EDGE}'"),
    ("(4,4;17)", "graphs:17 --every '0 < x1 + x2 + x3 + x4 + x5 + x6 < 6'"),
]
PROPERTIES = [
    ("graphs:13 --bipartite", "geng -u -b 13"),
    ("graphs:15 --girth 5", "geng -u -tf 15"),
    ("graphs:10 --max-clique 3", "geng -u -k 10"),
]
ASSOCIATIVE = "--law '(a*b)*c = a*(b*c)'"
LEFT, RIGHT = "--law 'a*b = a*c -> b = c'", "--law 'b*a = c*a -> b = c'"
HARD = [
    ("Semigroups of order 7", f"operations:7 {ASSOCIATIVE}"),
    (
        "Groups of order 16",
        f"operations:16 {ASSOCIATIVE} --law '0*a = a' --law 'a*0 = a' {LEFT} {RIGHT}",
    ),
    ("Tutte's cage", "graphs:30 --degrees 3 --girth 8"),
    ("Ramsey graphs (3,7;22)", "graphs:22 --max-part 1 --max-clique 2 --max-independent 6"),
]


def ramsey(_: int) -> None:
    heading("Ramsey graphs, by `--every`", "Count", "Release", "Ours", "Ratio")
    for name, workload in RAMSEY:
        command = f"count {workload} --max-part 1 --threads 1"
        old, own = side_by_side(partial(shell, f"'{released()}' {command}"), partial(ours, command))
        if old.text != own.text:
            raise SystemExit(f"{name}: we count {own.text}, and the release {old.text}")
        row(name, int(own.text), old, own, times(old.seconds / own.seconds))


def properties(_: int) -> None:
    heading("`count … --max-part 1`", "Graphs", "Peer", "Its time", "Ours", "Ratio")
    for workload, peer in PROPERTIES:
        command = f"count {workload} --max-part 1 --threads 1"
        own, theirs = side_by_side(partial(ours, command), partial(shell, f"nauty-{peer}"))
        if int(own.text) != int(re.findall(r"(\d+) graphs generated", theirs.text)[-1]):
            raise SystemExit(f"{workload}: we count {own.text}, and the peer says {theirs.text}")
        cells = theirs, own, times(theirs.seconds / own.seconds)
        row(f"`{workload}`", f"{int(own.text):,}", f"`{peer}`", *cells)


def hard(_: int) -> None:
    heading("Problem", "Count", "Time", "Memory")
    for name, workload in HARD:
        run = ours(f"count {workload} --threads 1", weigh=True)
        row(name, f"{int(run.text):,}", duration(run.seconds), f"{run.megabytes:.0f} MB")
