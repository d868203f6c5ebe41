"""Makes the fixtures in crates/orbitgen-cli/tests/released, with release 2c8e9cc.

Run it with that release's Python package installed: python tools/pin_2c8e9cc.py RELEASED_COMMAND

An unfinished run is one that the release left when its disk filled. The release only saves twice
a second, by which time a part has megabytes, so the saved position is moved to an early vector.
The release then finishes that run, and the checksum of its file is what the tests expect.
"""

import json
import pickle
import resource
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path

import orbitgen

FIXTURES = Path(__file__).parent.parent / "crates/orbitgen-cli/tests/released"
COMMAND = sys.argv[1]
DISK_BYTES = 1500
KEPT_VECTORS = 5
NPY_HEADER_BYTES = 128

SHARDS = {
    "binary": "graphs:8 --max-part 1 --shard 2/5",
    "many-shards": "dihedral:22 --max-part 1 --shard 37/100 --order lex",
    "sums": "14T61 --sum 5..9 --shard 1/3",
    "contents": "dihedral:12 --content 4,4,4 --shard 3/4 --order lex",
    "allow": "cyclic:9 --allow 1-9:0,2,7 --shard 0/3",
    "filter": "cyclic:7 --lower 2,0,1,0,0,1,0 --max-part 4 --filter --shard 1/4",
    "stabilize": "dihedral:12 --content 7,1,3,5,9,11:3,3 --max-part 2 --stabilize --shard 1/2",
    "wide": "cyclic:3 --sum 700 --shard 5/7",
    "endless": "cyclic:5 --shard 1/3 --limit 3000",
}
RUNS = {
    "graded": "dihedral:8 --sum 0..9",
    "lex": "graphs:7 --max-part 1 --order lex --orbit-size --format csv",
    "after": "cyclic:6 --min-part 0 --max-part 4 --after 2,1,0,0,0,0 --order graded",
    "npy": "dihedral:14 --max-part 1 --format npy",
    **SHARDS,
}
# The flags that resume each, if any do, and the set.
PYTHON_RUNS = {
    "python": (
        "dihedral:10 --content 1,3,5,7,9:3,2 --allow 2,4,6,8,10:0,1,5 --stabilize --order lex",
        "Group('dihedral:10').vectors(content={(9, 1, 3, 5, 7): [3, 2]},"
        " allow={'2,4,6,8,10': [5, 0, 1]}, stabilize=True, order='any')",
    ),
    "python-shard": (
        "graphs:7 --max-part 1 --sum 3..18 --shard 1/3",
        "Group('graphs:7').vectors((3, 18), 1).shard(1, 3)",
    ),
    "python-nested": (None, "Group('graphs:8').vectors(max_part=1).shard(1, 3).shard(2, 4)"),
}
JSON = """\
group cyclic:4
group graphs:4 --cycle-index
group trivial:0
group wreath(cyclic:2,symmetric:3)
group mathieu:11
invariants cyclic:4
invariants cyclic:3 --expand --fundamental
invariants 5T2 --fundamental
invariants graphs:4 --series
primitive dihedral:4
primitive 5T3 --fewest-terms --expand
primitive cyclic:4 --in dihedral:4
primitive alternating:12
stabilizer x1*x2+x3*x4
stabilizer x1^2*x2+x2^2*x3+x3^2*x1 --degree 5"""
SAMPLES = """\
cyclic:12 --max-part 2
cyclic:30 --sum 40
cyclic:3 --sum 100000
dihedral:9 --sum 3..11
dihedral:12 --content 4,4,4
symmetric:12 --sum 30
alternating:7 --sum 25
alternating:20 --max-part 25
graphs:5 --sum 7
graphs:9 --max-part 1
graphs:12 --max-part 1 --sum 20
graphs:9 --content 20,10,6
digraphs:5 --max-part 1
hypergraphs:6,3 --max-part 1
matrices:4,5 --max-part 2
matrices:7,7 --max-part 1 --sum 20
hypercube:4 --max-part 1
torus:4,4 --content 8,8
wreath(symmetric:3,cyclic:4) --max-part 2
wreath(symmetric:5,symmetric:5) --sum 12
product(cyclic:5,symmetric:4) --sum 9
cartesian(cyclic:3,dihedral:4) --max-part 1
subsets(cyclic:7,3) --max-part 1
mathieu:11 --sum 8
mathieu:12 --max-part 2
mathieu:24 --max-part 1
14T61 --sum 30
(1,2,3)(4,5),(1,2)(6,7,8,9) --min-part 1 --max-part 4
cyclic:8 --allow 1-8:0,3,10
dihedral:8 --content 1,3,5,7:2,2 --max-part 2 --stabilize
graphs:6 --allow 1-5:0,1 --max-part 2 --stabilize
cyclic:6 --upper 3,2,3,1,3,2 --lower 1,0,0,0,1,0 --filter
dihedral:6 --staircase"""


def output(arguments: str) -> bytes:
    return subprocess.run([COMMAND, *arguments.split()], capture_output=True, check=True).stdout


def digest(data: bytes) -> str:
    return f"{len(data)}:{zlib.crc32(data):08x}"


def fill_disk() -> None:
    resource.setrlimit(resource.RLIMIT_FSIZE, (DISK_BYTES, DISK_BYTES))


def kept(part: bytes, degree: int, format: str) -> tuple[int, list[int]]:
    """The bytes that the first vectors take, and the last of those vectors."""
    if format == "npy":
        end = NPY_HEADER_BYTES + KEPT_VECTORS * degree
        return end, list(part[end - degree : end])
    lines = part.splitlines(keepends=True)[: KEPT_VECTORS + (format == "csv")]
    return sum(map(len, lines)), list(map(int, lines[-1].replace(b",", b" ").split()[:degree]))


def pin_run(name: str, command: list[str]) -> str:
    with tempfile.TemporaryDirectory() as directory:
        paths = {end: Path(directory, f"out.orbitgen-{end}") for end in ("part", "state")}
        subprocess.run(command, cwd=directory, preexec_fn=fill_disk, capture_output=True)
        state, part = json.loads(paths["state"].read_text()), paths["part"].read_bytes()
        end, last = kept(part, state["degree"], state["job"]["format"])
        # The mark shows that the part is kept, and the extra bytes are a torn write.
        part = part[: end - 2] + b"#" + part[end - 1 : end + 3]
        state.update(
            bytes=str(end), crc32=zlib.crc32(part[:end]), vectors=str(KEPT_VECTORS), last=last
        )
        text = json.dumps(state, separators=(",", ":")) + "\n"
        for suffix, data in (("part", part), ("state", text.encode())):
            paths[suffix].write_bytes(data)
            (FIXTURES / f"{name}.{suffix}").write_bytes(data)
        subprocess.run(command, cwd=directory, check=True)
        return digest(Path(directory, "out").read_bytes())


def pin(name: str, rows: list[tuple[str, ...]]) -> None:
    (FIXTURES / name).write_text("".join("\t".join(row) + "\n" for row in rows))


def pin_outputs(name: str, commands: list[str]) -> None:
    pin(name, [(each, digest(output(each))) for each in commands])


def main() -> None:
    runs, python_runs = list[tuple[str, ...]](), list[tuple[str, ...]]()
    for name, flags in RUNS.items():
        command = [COMMAND, "list", *flags.split(), "-o", "out", "--resume"]
        runs.append((name, flags, pin_run(name, command)))
    for name, (same, vectors) in PYTHON_RUNS.items():
        code = f"from orbitgen import Group; {vectors}.write('out', resume=True)"
        whole = pin_run(name, [sys.executable, "-B", "-c", code])
        python_runs.append((name, vectors, whole))
        runs.extend([(name, same, whole)] if same else [])
    pin("runs.tsv", runs)
    pin("python-runs.tsv", python_runs)
    results = [f"{line} --json" for line in JSON.splitlines()]
    pin("json.tsv", [(each, output(each).decode().rstrip()) for each in results])
    pin_outputs("shards.tsv", [f"list {flags}" for flags in SHARDS.values()])
    pin_outputs(
        "samples.tsv",
        [
            f"sample {flags} -n 6 --seed {seed}{weighted}"
            for seed, flags in enumerate(SAMPLES.splitlines())
            for weighted in ("", " --weighted")
        ],
    )
    beads = orbitgen.Group("dihedral:6").vectors(
        (2, 7), 3, content={"1,3,5": [1, 2]}, allow={(2, 4, 6): [0, 3]}, stabilize=True, order="lex"
    )
    part = beads.shard(0, 1)
    (FIXTURES / "vectors.pickle").write_bytes(pickle.dumps((part, repr(part), list(part)), 4))


if __name__ == "__main__":
    main()
