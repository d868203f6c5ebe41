"""Optima beside OR-Tools' CP-SAT, and counts and samples of sets that are not listed."""

import itertools
import time
from collections.abc import Iterable, Sequence

from measure import Run, duration, heading, lead, ours, row

PATIENCE = 30
MOST = "--max-part 1 --maximize 'sum(x[:])'"
NO_SQUARE = "--every 'sum(x[1,:]*x[2,:]) <= 1'"
HARD_SQUARES = "--max-part 1 --every 'x[1,1]*x[1,2] = 0'"
COUPLINGS = "3*orbit_sum(x1*x2) + 2*orbit_sum(x1*x10) + orbit_sum(x1*x3)"
ALONE = [
    f"optimize graphs:16 {MOST} {NO_SQUARE}",
    f"optimize graphs:20 {MOST} --girth 5",
    "optimize torus:8,8 --content 32,32 --maximize 'orbit_sum(x1*x2)'",
    f"optimize torus:8,8 --content 40,24 --minimize '{COUPLINGS}'",
    "count matrices:5,6 --row-sums 12",
    f"count torus:12,12 {HARD_SQUARES}",
    "count graphs:25 --max-part 1 --connected",
    "count graphs:13 --max-part 1 --every 'x1 + x2 + x3 < 3' --maximal",
    f"sample torus:10,10 {HARD_SQUARES} --sum 25 -n 20 --seed 1",
]

# The number of 0/1 entries, and sets of them that may not all be 1.
Packing = tuple[int, Iterable[Sequence[int]]]


def _without_squares(vertices: int) -> Packing:
    pairs = itertools.combinations(range(vertices), 2)
    edge = {frozenset(pair): number for number, pair in enumerate(pairs)}
    cycles = [
        cycle
        for a, b, c, d in itertools.combinations(range(vertices), 4)
        for cycle in ((a, b, c, d), (a, b, d, c), (a, c, b, d))
    ]
    return len(edge), [[edge[frozenset((own[i - 1], own[i]))] for i in range(4)] for own in cycles]


def _caps() -> Packing:
    points = list(itertools.product(range(3), repeat=4))
    triples = itertools.combinations(range(len(points)), 3)
    return len(points), [
        triple
        for triple in triples
        if all(sum(points[own][axis] for own in triple) % 3 == 0 for axis in range(4))
    ]


def _codes() -> Packing:
    pairs = itertools.combinations(range(256), 2)
    return 256, [pair for pair in pairs if (pair[0] ^ pair[1]).bit_count() < 3]


def _cp_sat(packing: Packing) -> Run:
    """Its text is the best value and the bound. Making the model is not timed."""
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    entries = [model.new_bool_var("") for _ in range(packing[0])]
    for forbidden in packing[1]:
        model.add_bool_or([~entries[own] for own in forbidden])
    model.maximize(sum(entries))
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, PATIENCE
    started = time.perf_counter()
    is_stopped = solver.solve(model) != cp_model.OPTIMAL
    text = f"{solver.objective_value:.0f} {solver.best_objective_bound:.0f}"
    return Run(time.perf_counter() - started, 0, text, is_stopped=is_stopped)


def best(_: int) -> None:
    heading("Problem", "Optimum", "CP-SAT", "Its best and its bound", "Ours, proved", "Ratio")
    for name, workload, packing in [
        ("No 4-cycle on 10 vertices", f"graphs:10 {NO_SQUARE}", _without_squares(10)),
        ("Caps of AG(4,3)", "affine:4,3 --every 'sum(x[line]) <= 2'", _caps()),
        ("A(8,3)", "hamming:8,2 --min-distance 3", _codes()),
    ]:
        command = f"optimize {workload} {MOST} --threads 1"
        # The peer is stopped each time, so one run of each side says all.
        own, theirs = ours(command), _cp_sat(packing)
        value, (found, bound) = int(own.text.split()[-1]), map(int, theirs.text.split())
        if not found <= value <= bound:
            raise SystemExit(f"{name}: our optimum is {value}, and the peer's {found} to {bound}")
        row(name, value, theirs, f"{found}, {bound}", own, lead(own, theirs))


def unlisted(_: int) -> None:
    heading("Command, with `--threads 1`", "Time", "Memory")
    for command in ALONE:
        run = ours(f"{command} --threads 1", weigh=True)
        row(f"`{command}`", duration(run.seconds), f"{run.megabytes:.0f} MB")
