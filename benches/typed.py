"""Commands as people type them, and long lists beside the last release."""

import random
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from measure import (
    FASTEST,
    Run,
    catalog,
    counted,
    geometric_mean,
    heading,
    ours,
    released,
    row,
    same_count,
    shell,
    shuffled,
    side_by_side,
    silently,
    times,
)

BRACELETS = "list dihedral:30 --max-part 1"
SWAPPED = "list dihedral:32 --values symmetric:2 --content 16,16"


def typed(_: int) -> None:
    heading("Command, with `--threads 1`", "Time", "Against", "Its time", "Ours over its", "Memory")
    with tempfile.TemporaryDirectory() as directory:
        file = Path(directory, "x.g6")
        for command, against in [
            (f"list graphs:10 --max-part 1 -o {file}", f"nauty-geng -q 10 {file}"),
            (f"list graphs:10 --max-part 1 --form any -o {file}", f"nauty-geng -q 10 {file}"),
            (BRACELETS, f"{BRACELETS} --order any"),
            (f"{BRACELETS} --orbit-size", BRACELETS),
            (f"{SWAPPED} --orbit-size", SWAPPED),
        ]:
            is_peer = against.startswith("nauty")
            other = partial(shell, against) if is_peer else silently(f"{against} --threads 1")
            own, theirs = side_by_side(silently(f"{command} --threads 1"), other)
            memory = ours(f"{command} --threads 1", keep=False, weigh=True).megabytes
            names = [f"`{text.replace(str(file), file.name)}`" for text in (command, against)]
            ratio = times(own.seconds / theirs.seconds)
            row(names[0], own, names[1], theirs, ratio, f"{memory:.0f} MB")


def long_lists(seed: int) -> None:
    """A dozen shuffled transitive groups, each at the first sum that has a million vectors."""
    draw, ratios, old = random.Random(seed), [], released()
    heading(f"Shuffled group, seed {seed}", "Vectors", "Release", "Greatest form", "Any form")
    for degree in [draw.randint(12, 30) for _ in range(12)]:
        name = draw.choice(catalog(range(degree, degree + 1)))
        group, total = shuffled(name, draw), 2
        while counted(f"{name} --sum {total}") < 1_000_000:
            total += 1
        workload = f"'{group}' --sum {total}"
        command = f"list {workload} {FASTEST}"

        def before(flags: str, command: str = command) -> Run:
            return shell(f"'{old}' {command} {flags} >/dev/null")

        runs = side_by_side(
            partial(before, ""),
            silently(command),
            partial(before, "--form any"),
            silently(f"{command} --form any"),
        )
        theirs = subprocess.check_output([old, "count", group, "--sum", str(total)])
        count = same_count(workload, int(theirs))
        ratios.append([runs[0].seconds / runs[1].seconds, runs[2].seconds / runs[3].seconds])
        row(f"`{name} --sum {total}`", f"{count:,}", runs[0], *map(times, ratios[-1]))
    means = [times(geometric_mean(list(column))) for column in zip(*ratios, strict=True)]
    row("geometric mean", "", "", *means)
