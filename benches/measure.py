"""Running and timing commands, and printing rows of results."""

import json
import math
import os
import random
import shlex
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
BINARY = HERE.parent / "target/release/orbitgen"
FASTEST = "--order any --format raw --threads 1"


@dataclass
class Run:
    seconds: float
    megabytes: float
    text: str
    # Of a median: half the range of its runs, over itself.
    spread: float = 0
    # A peer that ran out of time has no text, and its seconds are a lower bound.
    is_stopped: bool = False

    def __str__(self) -> str:
        if self.is_stopped:
            return f"over {duration(self.seconds)}"
        return f"{duration(self.seconds)} ±{self.spread:.0%}"


def shell(command: str, keep: bool = True, timeout: float | None = None) -> Run:
    """Runs a peer's pipeline. Its standard error is part of the text."""
    started = time.perf_counter()
    try:
        done = subprocess.run(
            command,
            shell=True,
            cwd=HERE,
            capture_output=keep,
            text=True,
            check=True,
            timeout=timeout,
        )
    except subprocess.TimeoutExpired as expired:
        return Run(expired.timeout, 0, "", is_stopped=True)
    return Run(time.perf_counter() - started, 0, done.stdout + done.stderr)


def ours(arguments: str, keep: bool = True, kernel: str = "", weigh: bool = False) -> Run:
    """Runs the command once. With `weigh`, GNU time also takes its peak memory."""
    started = time.perf_counter()
    done = subprocess.run(
        [*["time", "-f", "%M"] * weigh, str(BINARY), *shlex.split(arguments)],
        cwd=HERE,
        env={**os.environ, "ORBITGEN_SIMD": kernel},
        stdout=subprocess.PIPE if keep else subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    seconds = time.perf_counter() - started
    if done.returncode:
        raise SystemExit(f"orbitgen {arguments[:200]} failed: {done.stderr}")
    return Run(seconds, int(done.stderr.split()[-1]) / 1024 if weigh else 0, done.stdout)


def released() -> Path:
    """The command of release 2abd02d, which is built on first use."""
    folder = HERE.parent / "target/release-2abd02d"
    binary = folder / "target/release/orbitgen"
    if not binary.exists():
        folder.mkdir(parents=True, exist_ok=True)
        source = subprocess.check_output(["git", "archive", "2abd02d"], cwd=HERE.parent)
        subprocess.run(["tar", "-x"], input=source, cwd=folder, check=True)
        build = ["cargo", "build", "--release", "--locked", "--quiet", "-p", "orbitgen-cli"]
        subprocess.run(build, cwd=folder, check=True)
    return binary


def median(runs: Sequence[Run]) -> Run:
    ordered = sorted(runs, key=lambda run: run.seconds)
    middle = ordered[len(runs) // 2]
    return replace(middle, spread=(ordered[-1].seconds - ordered[0].seconds) / 2 / middle.seconds)


def typical(arguments: str, kernel: str = "") -> Run:
    """Without a peer: the median of up to 20 runs within 2 s, or of up to 3 within 12 s."""
    runs = [ours(arguments, keep=False, kernel=kernel, weigh=True)]
    while len(runs) < 20 and sum(run.seconds for run in runs) < (2 if runs[2:] else 12):
        runs.append(ours(arguments, keep=False, kernel=kernel))
    return replace(median(runs), megabytes=runs[0].megabytes)


def side_by_side(*sides: Callable[[], Run], rounds: int = 3) -> list[Run]:
    """Runs the sides in turn, and gives the median run of each."""
    runs = [[side() for side in sides] for _ in range(rounds)]
    return [median(own) for own in zip(*runs, strict=True)]


def silently(arguments: str, kernel: str = "", repeats: int = 1) -> Callable[[], Run]:
    """A side whose output is thrown away. Its time is the mean of so many runs."""

    def side() -> Run:
        runs = [ours(arguments, keep=False, kernel=kernel) for _ in range(repeats)]
        return Run(sum(run.seconds for run in runs) / repeats, 0, "")

    return side


def shuffled(group: str, draw: random.Random) -> str:
    """The group with its points renamed, as JSON."""
    about = described(group)
    names = draw.sample(range(1, about["degree"] + 1), about["degree"])
    places = sorted(range(about["degree"]), key=names.__getitem__)
    return json.dumps([[names[each[at] - 1] for at in places] for each in about["generators"]])


def other_generators(group: str, draw: random.Random) -> list[list[int]]:
    """Nielsen moves keep the group, and hide how it was made."""
    generators = described(group)["generators"] * 2
    for _ in range(200):
        changed, other = draw.sample(range(len(generators)), 2)
        generators[changed] = [generators[other][image - 1] for image in generators[changed]]
    return list(generators)


def start_seconds() -> float:
    return typical("--version").seconds


def kernels() -> list[str]:
    def runs(kernel: str) -> bool:
        environment = {**os.environ, "ORBITGEN_SIMD": kernel}
        command = [str(BINARY), "list", "()", "--sum", "0"]
        return subprocess.run(command, env=environment, capture_output=True).returncode == 0

    return [kernel for kernel in ("avx512", "avx2", "portable") if runs(kernel)]


def described(group: str) -> Any:
    return json.loads(ours(f"group {shlex.quote(group)} --json").text)


def counted(workload: str) -> int:
    return int(ours(f"count {workload}").text)


def same_count(workload: str, theirs: int) -> int:
    """Our walk must give the peer's count."""
    walked = int(ours(f"count {workload} --enumerate").text)
    if walked != theirs:
        raise SystemExit(f"{workload}: we list {walked} vectors, and the peer {theirs}")
    return walked


def catalog(degrees: range) -> list[str]:
    counts = (HERE.parent / "crates/orbitgen/data/transitive.bin").read_bytes()
    return [
        f"{degree}T{number}"
        for degree in degrees
        for number in range(1, int.from_bytes(counts[4 * degree - 4 : 4 * degree], "little") + 1)
    ]


def geometric_mean(values: list[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 20 else f"{ratio:.2f}×"


def lead(own: Run, theirs: Run) -> str:
    return ("over " if theirs.is_stopped else "") + times(theirs.seconds / own.seconds)


def heading(*columns: str) -> None:
    print()
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |", flush=True)
