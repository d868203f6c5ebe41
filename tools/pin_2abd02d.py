"""Makes the fixtures in crates/orbitgen-cli/tests/released/2abd02d, with that release.

Run it with the release's Python package installed: python tools/pin_2abd02d.py RELEASED_COMMAND

A list is stopped by a full disk, and its saved position is moved to an early vector, so that the
part is small. A search that has written nothing yet is killed once it has saved its place. The
release then finishes each run, and the checksum of its file is what the tests expect.
"""

import json
import pickle
import resource
import subprocess
import sys
import tempfile
import time
import zlib
from functools import partial
from pathlib import Path
from typing import Any

import orbitgen
import pin_2c8e9cc
from orbitgen.crystal import orderings
from pin_2c8e9cc import COMMAND, KEPT_VECTORS, digest, kept, output

FIXTURES = pin_2c8e9cc.FIXTURES / "2abd02d"
NO_TRIANGLE = "--max-part 1 --every x1+x2+x3<3"
HADAMARD = "signs:20,20 --every sum((x[1,:]-x[2,:])^2)=10"

LISTS = {
    "plain": "dihedral:14 --max-part 1",
    "any-order": "graphs:7 --max-part 1 --order any --orbit-size",
    "any-form": "graphs:8 --max-part 1 --form any",
    "any-form-shard": "graphs:8 --max-part 1 --form any --shard 2/5",
    "any-form-conditions": f"graphs:10 {NO_TRIANGLE} --form any --shard 1/2",
    "rows-shard": "matrices:7,7 --max-part 1 --order lex --shard 77/128 --format npy",
    "conditions": f"graphs:9 {NO_TRIANGLE}",
    "conditions-shard": f"graphs:10 {NO_TRIANGLE} --connected --order lex --shard 3/4",
    "margins": "matrices:5,5 --row-sums 2,2,3,3,3 --max-part 2",
    "values": "dihedral:10 --values symmetric:3",
    "values-shard": "cyclic:15 --values (0,1,2) --content 5,5,5 --shard 1/3 --order lex",
    "tied": "functions:11 --shard 0/2",
    "dense": "dihedral:40 --content 4,36",
    "endless": "cyclic:5 --every x1+x2!=3 --shard 1/3 --limit 3000",
}
SEARCHES = {"search-graded": HADAMARD, "search-lex": f"{HADAMARD} --order lex --shard 1/2"}
OWN_TEST = "Group('cyclic:14').vectors(max_part=1, keep=lambda batch: batch[:, 3] == 1)"
JSON = """\
group functions:3
group molecule:2,2
invariants graphs:4 --generators
invariants molecule:2,1 --generators --expand
invariants product(cyclic:3,symmetric:3) --generators
invariants cyclic:7 --generators --max-degree 3
primitive 7T3
primitive cyclic:6 --in dihedral:6"""
SAMPLES = f"""\
graphs:8 {NO_TRIANGLE}
graphs:8 --max-part 1 --connected
graphs:8 --max-part 1 --degrees 3
graphs:12 --max-part 1 --form any
graphs:7 {NO_TRIANGLE} --form any
matrices:4,4 --row-sums 3
matrices:3,14 --max-part 1
matrices:5,5 --max-part 2 --form any
torus:4,4 --max-part 1 --every x[1,1]*x[1,2]=0
torus:6,6 --max-part 1 --sum 9 --every x[1,1]*x[1,2]=0
cyclic:20 --max-part 1 --where sum(x[:])=0mod(2)
cyclic:28 --max-part 1 --form any
dihedral:12 --values symmetric:3
dihedral:12 --values symmetric:2 --content 6,6 --form any
cyclic:9 --values (0,1,2) --every x1!=x2
functions:6
signs:4,5
molecule:3,2 --max-part 2
mathieu:24 --max-part 1 --form any
hypercube:6 --content 20,20,24 --form any"""


def saved_state(directory: Path) -> Any:
    return json.loads((directory / "out.orbitgen-state").read_text())


def stop_list(command: list[str], directory: Path) -> tuple[bytes, str]:
    # The disk must have room for the state, whose size is not known, but not for the whole list.
    room = 1000
    while not (directory / "out.orbitgen-state").exists():
        room += room // 4
        limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room))
        if (
            subprocess.run(command, cwd=directory, preexec_fn=limit, capture_output=True).returncode
            == 0
        ):
            raise SystemExit(f"{command} is shorter than its state")
    state = saved_state(directory)
    part, group = (directory / "out.orbitgen-part").read_bytes(), state["job"]["group"]
    length = group["degree"] // group.get("alphabet", 1)
    end, last = kept(part, length, state["output"]["format"])
    # The mark shows that the part is kept, and the extra bytes are a torn write.
    part = part[: end - 2] + b"#" + part[end - 1 : end + 3]
    state.pop("search", None)
    state.update(bytes=end, crc32=zlib.crc32(part[:end]), vectors=KEPT_VECTORS, last=last)
    return part, json.dumps(state, separators=(",", ":")) + "\n"


def stop_search(command: list[str], directory: Path) -> tuple[bytes, str]:
    path = directory / "out.orbitgen-state"
    with subprocess.Popen([*command, "--threads", "1"], cwd=directory) as run:
        while not (path.exists() and saved_state(directory).get("search", {}).get("passed")):
            if run.poll() is not None:
                raise SystemExit(f"{command} ended before it saved a place")
            time.sleep(0.01)
        run.kill()
    return (directory / "out.orbitgen-part").read_bytes(), path.read_text()


def pin_run(name: str, command: list[str]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        directory = Path(folder)
        part, state = (stop_search if name in SEARCHES else stop_list)(command, directory)
        for suffix, data in (("part", part), ("state", state.encode())):
            (directory / f"out.orbitgen-{suffix}").write_bytes(data)
            (FIXTURES / f"{name}.{suffix}").write_bytes(data)
        subprocess.run(command, cwd=directory, check=True)
        return digest((directory / "out").read_bytes())


def pin(name: str, rows: list[tuple[str, ...]]) -> None:
    (FIXTURES / name).write_text("".join("\t".join(row) + "\n" for row in rows))


def main() -> None:
    FIXTURES.mkdir(exist_ok=True)
    runs: list[tuple[str, ...]] = []
    for name, flags in {**LISTS, **SEARCHES}.items():
        command = [COMMAND, "list", *flags.split(), "-o", "out", "--resume"]
        runs.append((name, flags, pin_run(name, command)))
    pin("runs.tsv", runs)
    code = f"from orbitgen import Group; {OWN_TEST}.write('out', resume=True)"
    whole = pin_run("own-test", [sys.executable, "-B", "-c", code])
    pin("python-runs.tsv", [("own-test", OWN_TEST, whole)])
    results = [f"{line} --json" for line in JSON.splitlines()]
    pin("json.tsv", [(each, output(each).decode().rstrip()) for each in results])
    samples = [
        f"sample {flags} -n 6 --seed {seed}{weighted}"
        for seed, flags in enumerate(SAMPLES.splitlines())
        for weighted in ("", " --weighted")
    ]
    pin("samples.tsv", [(each, digest(output(each))) for each in samples])
    crystal = orderings(Path(__file__).parent.parent / "examples/PbSnTe.cif", "2x2x2")
    drawn = [each.vector for each in crystal.sample(3, seed=1)]
    (FIXTURES / "crystal-sample.json").write_text(json.dumps(drawn) + "\n")
    spins = orbitgen.Group("torus:3,3", values="symmetric:2").vectors(
        every="x1+x2+x3<3", form="any"
    )
    (FIXTURES / "vectors.pickle").write_bytes(pickle.dumps((spins, spins.count()), 4))


if __name__ == "__main__":
    main()
