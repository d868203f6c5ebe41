"""Galois groups, beside PARI's polgalois and GAP's GaloisType."""

import os
import shlex
import statistics
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from measure import HERE, Run, duration, heading, lead, ours, row, side_by_side

CONSTRUCTED = HERE.parent / "crates/orbitgen-galois/tests/constructed.tsv"
GAP_SECONDS = 20

Rows = Sequence[tuple[str, str]]


def read(path: Path) -> Rows:
    lines = [line.split("\t") for line in path.read_text().splitlines() if line[0] != "#"]
    return [(cells[0], cells[1]) for cells in lines]


def degree(name: str) -> int:
    return int(name.partition("T")[0])


def solved(rows: Rows, weigh: bool = False) -> Run:
    """One run of the command for all the rows, which must get their names."""
    with tempfile.NamedTemporaryFile("w") as file:
        file.write("".join(f"{polynomial}\n" for polynomial, _ in rows))
        file.flush()
        run = ours(f"galois --input {shlex.quote(file.name)} --threads 1", weigh=weigh)
    if [line.split()[0] for line in run.text.splitlines()] != [name for _, name in rows]:
        raise SystemExit(f"a wrong group among {[name for _, name in rows]}")
    return run


def peer(command: list[str], script: str, rows: Rows, timeout: float | None = None) -> Run:
    """The script prints each number, and at last its own milliseconds, without its start."""
    done = subprocess.run(command, input=script, capture_output=True, text=True, timeout=timeout)
    *numbers, milliseconds = done.stdout.split()
    if numbers != [name.partition("T")[2] for _, name in rows]:
        raise SystemExit(f"{command[0]} has other groups: {done.stdout[:200]} {done.stderr[:200]}")
    return Run(int(milliseconds) / 1000, 0, "")


def pari(rows: Rows) -> Run:
    script = f"""default(new_galois_format, 1); v = [{",".join(each for each, _ in rows)}];
        t = getwalltime(); for(i = 1, #v, print(polgalois(v[i])[3])); print(getwalltime() - t)"""
    return peer(["gp", "-q", "-f", "-s", "200M"], script, rows)


def gap(row: tuple[str, str]) -> Run | None:
    """None if it runs out of time. A first, small call loads its libraries."""
    script = f"""x := Indeterminate(Rationals, "x");; GaloisType(x^8 - 2);; f := {row[0]};;
        t := Runtime();; Print(GaloisType(f), " ", Runtime() - t, "\\n");"""
    try:
        return peer(["gap", "-q", "-o", "4g"], script, [row], GAP_SECONDS)
    except subprocess.TimeoutExpired:
        return None


def each_alone(title: str, rows: Rows) -> None:
    runs = [solved([each], weigh=True) for each in rows]
    slowest, name = max((run.seconds, own[1]) for run, own in zip(runs, rows, strict=True))
    middle = statistics.median(run.seconds for run in runs)
    proved = sum(run.text.split()[2] == "proved" for run in runs)
    memory = f"{max(run.megabytes for run in runs):.0f} MB"
    row(title, len(rows), duration(middle), f"{duration(slowest)}, for {name}", memory, proved)


def galois(_: int) -> None:
    """GALOIS_POLYNOMIALS may name a folder with to-degree-11.tsv and degree-24.tsv."""
    constructed, folder = read(CONSTRUCTED), os.environ.get("GALOIS_POLYNOMIALS")
    heading("Polynomials", "Number", "Time in all", "Peer", "Its time", "Ratio")
    if folder:
        small = read(Path(folder, "to-degree-11.tsv"))
        own, theirs = side_by_side(lambda: solved(small), lambda: pari(small))
        row("degrees 2 to 11", len(small), own, "PARI", theirs, lead(own, theirs))
    tried = [each for each in constructed if degree(each[1]) <= 15][::2]
    finished = {each: run for each in tried if (run := gap(each))}
    own, theirs = solved(list(finished)), Run(sum(run.seconds for run in finished.values()), 0, "")
    title = f"degrees 12 to 15: those of {len(tried)} that GAP finishes in {GAP_SECONDS} s"
    times = duration(own.seconds), duration(theirs.seconds)
    row(title, len(finished), times[0], "GAP", times[1], lead(own, theirs))
    heading("Polynomials", "Number", "Median", "Slowest", "Most memory", "Proved")
    each_alone("degrees 12 to 23", constructed)
    if folder:
        each_alone("degree 24", read(Path(folder, "degree-24.tsv")))
