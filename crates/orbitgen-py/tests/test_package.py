import itertools
import json
import pickle
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import orbitgen
import pytest
import sympy
from orbitgen import Group
from sympy.combinatorics import DihedralGroup, Permutation


def command(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "orbitgen", *arguments], capture_output=True, text=True
    )


def rows(*arguments):
    return [tuple(map(int, line.split())) for line in command(*arguments).stdout.splitlines()]


@pytest.mark.parametrize(
    "source",
    [
        "(1,2,3,4), (1,3)",
        ["(1,2,3,4)", "(1,3)"],
        [[2, 3, 4, 1], [3, 2, 1, 4]],
        [(1, 2, 3, 0), (2, 1, 0, 3)],
        [(1, 2, 3, 4), (1, 3)],
        [[(1, 2, 3, 4)], [(1, 2), (3, 4)]],
        np.array([[1.0, 2, 3, 0], [2, 1, 0, 3]]),
        DihedralGroup(4),
        [Permutation(0, 1, 2, 3), Permutation(0, 2)],
    ],
    ids=str,
)
def test_groups_from_anything(source):
    group = Group(source)
    assert (group, group.degree, group.order) == (Group("dihedral:4"), 4, 8)
    assert Group(group.generators) == eval(repr(group)) == group


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"sum": 6, "max_part": 4}, "--sum 6 --max-part 4"),
        ({"sum": range(2, 5), "order": "lex"}, "--sum 2..4 --order lex"),
        ({"sum": (300, 301), "limit": 70}, "--sum 300..301 --limit 70"),
        ({"min_part": 70000, "limit": 9}, "--min-part 70000 --limit 9"),
        ({"content": [2, 1, 1]}, "--content 2,1,1"),
        (
            {"content": {"1,3": [1, 1]}, "allow": {(2, 4): [0, 5]}, "stabilize": True},
            "--content 1,3:1,1 --allow 2,4:0,5 --stabilize",
        ),
        (
            {"upper": [2, 1, 2, 0], "lower": [1, 0, 0, 0], "filter": True},
            "--upper 2,1,2,0 --lower 1,0,0,0 --filter",
        ),
        ({"staircase": True, "after": (2, 1, 0, 0)}, "--staircase --after 2,1,0,0"),
        ({"sum": 9, "max_part": 1}, "--sum 9 --max-part 1"),
    ],
)
def test_keywords_mirror_the_flags(keywords, flags, tmp_path):
    vectors = pickle.loads(pickle.dumps(Group("cyclic:4").vectors(**keywords)))
    expected = rows("list", "cyclic:4", *flags.split())
    assert list(vectors) == expected
    assert vectors.count() == vectors.write(tmp_path / "list.npy") == len(expected)
    assert vectors.to_numpy().shape == (len(expected), 4)
    for array in (vectors.to_numpy(), np.load(tmp_path / "list.npy")):
        assert list(map(tuple, array.tolist())) == expected
    batches = list(vectors.batches(3, dtype=np.int64))
    assert all(len(batch) == 3 for batch in batches[:-1])
    assert [tuple(row) for batch in batches for row in batch] == expected
    for vector in itertools.product(range(3), repeat=4):
        assert (vector in vectors) == (vector in expected)


def test_canonical_forms_and_orbits():
    group = Group("dihedral:5")
    table = np.random.default_rng(1).integers(0, 3, (200, 5))
    forms = group.canonical(table)
    assert forms.dtype == table.dtype
    for vector, form, is_canonical in zip(table, forms, group.is_canonical(table), strict=True):
        orbit, witness = group.orbit(vector), group.witness(vector)
        assert tuple(form) == group.canonical(vector) == orbit[0]
        assert is_canonical == group.is_canonical(vector) == (tuple(vector) == orbit[0])
        assert group.canonical(vector, least=True) == orbit[-1]
        assert group.orbit_size(vector) == len(orbit) == 10 // group.stabilizer(vector).order
        assert witness in group and [form[image - 1] for image in witness] == list(vector)


def test_shards_samples_and_sizes():
    vectors = Group("graphs:6").vectors(max_part=1)
    shards = [list(vectors.shard(index, 5)) for index in range(5)]
    assert sorted(sum(shards, [])) == sorted(vectors)
    assert shards[3] == rows("list", "graphs:6", "--max-part=1", "--shard=3/5")
    assert vectors.sample(9, seed=4) == rows(
        "sample", "graphs:6", "--max-part=1", "-n9", "--seed=4"
    )
    assert sum(sum(sizes) for _, sizes in vectors.batches(50, orbit_size=True)) == 2**15
    assert sum(vectors.count_by_sum().values()) == vectors.count(enumerate=True) == 156
    assert sum(Group("graphs:6").cycle_index().values()) == 1
    assert Group("symmetric:2000").order == sympy.factorial(2000)
    assert pickle.loads(pickle.dumps(Group("graphs:3"))).positions == ["{1,2}", "{1,3}", "{2,3}"]


def test_algebra_matches_the_json_and_sympy_reads_it():
    ring = orbitgen.invariants(Group("4T1"))
    printed = json.loads(command("invariants", "4T1", "--json", "--expand", "--fundamental").stdout)
    assert ring.secondaries == printed["secondaries"]
    assert (
        ring.numerator == orbitgen.hilbert_numerator("4T1") == list(map(int, printed["numerator"]))
    )
    for family in ("irreducible", "fundamental"):
        for ours, theirs in zip(ring[family], printed[family], strict=True):
            assert ours.monomial == theirs["monomial"]
            assert ours.to_sympy() == sympy.sympify(theirs["polynomial"])
    assert ring.to_sympy()["primaries"] == sympy.sympify(printed["primaries"])
    invariant = orbitgen.primitive_invariant("5T3", fewest_terms=True)
    assert (
        orbitgen.stabilizer(invariant.to_sympy()) == invariant.chain[-1].remaining == Group("5T3")
    )
    assert (invariant.polynomial_degree, invariant.terms) == (4, 10)
    assert orbitgen.reynolds("(1,2)", sympy.sympify("x1**2*x2")) == "1/2*x1^2*x2 + 1/2*x1*x2^2"
    assert orbitgen.stats(["5T1"])[0].tests == 81
    assert "2 0 1  canonical" in orbitgen.tree("cyclic:3", 3)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: Group(3), TypeError, "int"),
        (lambda: Group([(1, 2, 3)]), ValueError, "cycle or the identity"),
        (lambda: Group([[1, 2, 2]]), ValueError, "not a permutation"),
        (lambda: Group("@missing.txt"), FileNotFoundError, "missing.txt"),
        (lambda: Group("cyclic:3").canonical([1, 2]), ValueError, "2 entries"),
        (lambda: Group("cyclic:3").canonical(np.zeros((2, 4))), ValueError, "4 entries"),
        (lambda: Group("cyclic:3").canonical([1, -2, 0]), ValueError, "negative"),
        (
            lambda: Group("cyclic:3").canonical(np.array([[0, 1.5, 0]])),
            ValueError,
            "row 1, column 2",
        ),
        (lambda: Group("cyclic:3").canonical("012"), TypeError, "str"),
        (lambda: Group("cyclic:3").vectors(sum=2**70), ValueError, "limit"),
        (lambda: Group("cyclic:3").vectors().count(), ValueError, "infinite"),
        (lambda: Group("cyclic:3").vectors().to_numpy(), ValueError, "infinite"),
        (lambda: Group("graphs:12").vectors(max_part=1).to_numpy(), ValueError, "batches"),
        (lambda: Group("cyclic:2").vectors(sum=300).to_numpy("uint8"), ValueError, "do not fit"),
        (lambda: Group("cyclic:3").vectors(sum=2).shard(2, 2), ValueError, "shard"),
    ],
)
def test_bad_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_errors_have_the_commands_words():
    with pytest.raises(ValueError) as raised:
        Group("(1,2)(2,3)")
    refusal = command("group", "(1,2)(2,3)")
    assert (refusal.returncode, refusal.stderr) == (2, f"orbitgen: {raised.value}\n")


def test_long_calls_release_the_gil_and_answer_ctrl_c():
    endless = Group("graphs:13").vectors(max_part=1)

    def interrupt():
        time.sleep(0.3)
        signal.raise_signal(signal.SIGINT)

    for call in (lambda: endless.count(enumerate=True), lambda: next(endless.batches(10**7 * 3))):
        # The other thread could not send the signal if the call kept the GIL.
        threading.Thread(target=interrupt).start()
        with pytest.raises(KeyboardInterrupt):
            call()
