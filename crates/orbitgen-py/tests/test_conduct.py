import operator
import os
import random
import signal
import threading
import time
from fractions import Fraction

import numpy as np
import orbitgen
import pytest
import sympy
from orbitgen import Group
from orbitgen.dask import map_reduce


def test_a_stop_iteration_reaches_the_caller():
    budget = iter(range(5))
    graphs = Group("graphs:8").vectors(max_part=1)
    with pytest.raises(RuntimeError, match="StopIteration"):
        map_reduce(graphs, lambda batch: next(budget), operator.add, batch_size=100)


@pytest.mark.parametrize(
    "entry", [1 - Fraction(1, 10**30), 1 - sympy.Rational(1, 10**30), float("nan")]
)
def test_entries_are_tested_exactly(entry):
    for vector in [entry, 0], [[entry, 0]]:
        with pytest.raises(ValueError, match="whole"):
            Group("cyclic:2").canonical(vector)
    assert Group("cyclic:2").canonical([sympy.Float(1), Fraction(4, 2)]) == (2, 1)


def test_masks_and_empty_tables_are_heeded():
    with pytest.raises(ValueError, match="masked"):
        Group("cyclic:2").canonical(np.ma.array([[0, 1]], mask=[[False, True]]))
    assert Group(np.zeros((0, 4), int)).degree == 4


def test_tuples_that_name_every_point_are_doubted():
    board = [(6, 3, 0, 7, 4, 1, 8, 5, 2), (2, 1, 0, 5, 4, 3, 8, 7, 6)]
    with pytest.warns(UserWarning, match="images=True"):
        assert Group(str(board)).order == 181440
    assert Group(board, images=True).order == Group(str(board), images=True).order == 8


def dense_graph():
    chance = random.Random(1)
    return [int(chance.random() < 0.9) for _ in range(60 * 59 // 2)]


@pytest.mark.parametrize(
    "work",
    [
        lambda group: group.canonical(dense_graph()),
        lambda group: group.is_canonical(np.array([dense_graph()])),
        lambda group: orbitgen.reynolds(group, "x1*x6^2*x15^3"),
    ],
)
def test_ctrl_c_stops_the_work(work):
    group = Group("graphs:60")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work(group)
    for _ in range(50):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.01:
            return
    pytest.fail("the process is still computing")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_an_iterator_from_before_a_fork_raises():
    graphs = iter(Group("graphs:10").vectors(max_part=1))
    next(graphs)
    child = os.fork()
    if child == 0:
        signal.alarm(30)
        try:
            list(graphs)
        except RuntimeError as error:
            os._exit(0 if "fork" in str(error) else 1)
        os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


def test_sympy_takes_a_long_polynomial_term_by_term():
    mean = orbitgen.reynolds("symmetric:8", "x1*x2^2*x3^3*x4^4*x5^5")
    terms = map(sympy.sympify, str(mean).replace(" - ", " + -").split(" + "))
    assert len(sympy.Add(*terms).args) == 6720
