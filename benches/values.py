"""Symmetries of the values: beside the same job without them, and on hard problems."""

from functools import partial

from measure import FASTEST, counted, duration, heading, ours, row, side_by_side, times

LATIN = "--every 'x[1,1] != x[1,2]' --every 'x[1,1] != x[2,1]'"
HARD = [
    ("Latin squares of order 7", f"matrices:7,7 --values symmetric:7 {LATIN}"),
    ("Hadamard matrices of order 16", "signs:16,16 --every 'sum((x[1,:] - x[2,:])^2) = 8'"),
    ("Hadamard matrices of order 20", "signs:20,20 --every 'sum((x[1,:] - x[2,:])^2) = 10'"),
]


def values(_: int) -> None:
    heading("Group", "For each vector", "With `--values symmetric:2`", "Ratio")
    for group in ("dihedral:32", "hypercube:5", "graphs:10"):
        jobs = [f"{group} --max-part 1", f"{group} --values symmetric:2"]
        runs = side_by_side(*(partial(ours, f"list {job} {FASTEST}", keep=False) for job in jobs))
        plain, swapped = (run.seconds / counted(job) for run, job in zip(runs, jobs, strict=True))
        row(
            f"`{group}`", f"{plain * 1e9:.0f} ns", f"{swapped * 1e9:.0f} ns", times(swapped / plain)
        )
    heading("Workload", "Vectors", "Time", "For each vector")
    for job in (
        "torus:6,6 --values symmetric:2 --content 18,18",
        "trivial:14 --values symmetric:14",
    ):
        (run,), count = (
            side_by_side(partial(ours, f"list {job} {FASTEST}", keep=False)),
            counted(job),
        )
        row(f"`{job}`", f"{count:,}", duration(run.seconds), f"{run.seconds / count * 1e9:.0f} ns")
    heading("Problem", "Count", "Time", "Memory")
    for name, job in HARD:
        run = ours(f"count {job} --threads 1", weigh=True)
        row(name, run.text.strip(), duration(run.seconds), f"{run.megabytes:.0f} MB")
