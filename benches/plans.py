"""What it costs to run a plan in parts or into a file, and how good its forecasts are."""

import json
import tempfile
from pathlib import Path

from measure import BINARY, Run, heading, ours, row, shell, side_by_side, silently, times

GRAPHS = "list graphs:10 --max-part 1 --form any --format graph6 --threads 1"
DENSE = "list 'cartesian(symmetric:5,alternating:12)' --max-part 1 --sum 58 --threads 1"
# The counts are those of nauty's geng and gentourng.
FORECASTS = [
    ("graphs:14 --every 'x[1,2]*x[1,3]*x[2,3] = 0'", 467_871_369),
    ("graphs:20 --degrees 3", 516_344),
    ("digraphs:12 --every 'x[1,2] + x[2,1] = 1'", 154_108_311_168),
]


def plans(_: int) -> None:
    def in_shards() -> Run:
        runs = [ours(f"{GRAPHS} --shard {index}/16", keep=False) for index in range(16)]
        return Run(sum(run.seconds for run in runs), 0, "")

    def piped() -> Run:
        return shell(f"'{BINARY}' {GRAPHS} | cat >/dev/null")

    heading("Work", "Time", "Against", "Its time", "Ratio")
    with tempfile.TemporaryDirectory() as directory:
        file = Path(directory, "graphs.g6")
        for name, side, against, other in [
            (f"`{GRAPHS} -o FILE`", silently(f"{GRAPHS} -o {file}"), "a pipe", piped),
            ("the same in 16 shards", in_shards, "one run", silently(GRAPHS)),
            (f"`{DENSE} --shard 0/2`", silently(f"{DENSE} --shard 0/2"), "all", silently(DENSE)),
        ]:
            own, theirs = side_by_side(side, other)
            row(name, own, against, theirs, times(own.seconds / theirs.seconds))
    heading("`plan … --max-part 1 --form any`", "Vectors", "Forecast", "Ratio")
    for workload, count in FORECASTS:
        plan = json.loads(ours(f"plan {workload} --max-part 1 --form any --json").text)
        forecast = int(plan["vectors"])
        row(f"`{workload}`", f"{count:,}", f"{forecast:,}", times(forecast / count))
