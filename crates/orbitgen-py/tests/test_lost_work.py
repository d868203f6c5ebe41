"""Faults that gave no error: wrong groups, mixed runs, work done twice, and a crash at exit."""

import functools
import subprocess
import sys

import networkx
import numpy as np
import pytest
from orbitgen import Group
from orbitgen._fingerprint import fingerprint
from orbitgen.dask import map_reduce


@pytest.mark.parametrize("source", [{0, 1, 2}, {0: 1}.keys(), networkx.path_graph(3).edges, b"ab"])
def test_what_only_iterates_is_no_group(source):
    with pytest.raises(TypeError, match="cannot make a group"):
        Group(source)


def test_stumbles_get_a_hint():
    with pytest.raises(TypeError, match=r"count\(\)"):
        len(Group("cyclic:3").vectors(2))
    with pytest.warns(UserWarning, match="4..2 is empty"):
        assert Group("cyclic:3").vectors("4..2").count() == 0


def test_samples_in_any_form_pass_the_test():
    vectors = Group("graphs:5").vectors(3, 1, keep=lambda batch: batch[:, 0] == 1, form="any")
    assert all(each[0] == 1 for each in vectors.sample(30, seed=1))


def test_an_empty_search_is_not_repeated_on_the_client():
    seen = []

    def nothing(batch):
        seen.append(len(batch))
        return np.zeros(len(batch), bool)

    vectors = Group("cyclic:10").vectors(max_part=1, keep=nothing)
    assert map_reduce(vectors, lambda batch: batch.shape, max, shards=1) == (0, 10)
    assert sum(seen) == 108


def test_functions_are_told_apart_by_what_they_do():
    def at_most(bound):
        def test(batch):
            return batch.sum(axis=1) <= bound

        return test

    def identity(function):
        return fingerprint(function).rpartition("#")[0]

    tests = [
        lambda batch: batch[:, 0] > 0,
        lambda batch: batch[:, 0] < 0,
        lambda batch: batch[:, 1] > 0,
        at_most(1),
        at_most(2),
        functools.partial(np.any, axis=0),
        functools.partial(np.any, axis=1),
    ]
    assert len(set(map(identity, tests))) == len(tests)
    assert identity(lambda rows: rows[:, 0] > 0) == identity(tests[0])


class Stop(Exception):
    pass


def test_resuming_refuses_another_lambda_or_other_labels(tmp_path):
    stops = [True]

    def check(batch):
        if stops:
            raise Stop
        return batch

    def write(name, keep, **keywords):
        vectors = Group(name).vectors(max_part=1, every="x[1,1] + x[1,2] <= 1", keep=keep)
        return vectors.write(tmp_path / "list", **keywords)

    with pytest.raises(Stop):
        write("cartesian(trivial:2,trivial:3)", lambda batch: check(batch)[:, 0] == 0)
    stops.clear()
    with pytest.raises(ValueError, match="own test"):
        write("cartesian(trivial:2,trivial:3)", lambda batch: check(batch)[:, 0] == 1, resume=True)
    with pytest.raises(ValueError, match="labels"):
        write("cartesian(trivial:3,trivial:2)", lambda batch: check(batch)[:, 0] == 0, resume=True)
    assert (
        write("cartesian(trivial:2,trivial:3)", lambda rows: check(rows)[:, 0] == 0, resume=True)
        == 32
    )


def test_python_exits_while_an_iterator_is_calling_it():
    script = """
import atexit, time
def busy(batch):
    for _ in range(200):
        time.sleep(0.0001)
    return batch[:, 0] >= 0
atexit.register(lambda: print(orbitgen.Group("cyclic:4").vectors(2, keep=busy).count()))
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
slow = Slow()
import orbitgen
vectors = orbitgen.Group("cyclic:30").vectors(max_part=1, keep=busy, order="lex")
iterator = iter(vectors)
next(iterator)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "3\n", "")
