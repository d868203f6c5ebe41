import dataclasses
import operator
import os
import signal
import time

import numpy as np
import orbitgen.dask
import pytest
from distributed import Client, LocalCluster
from orbitgen import Group
from orbitgen.dask import map_reduce, to_array, to_bag


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(processes=True, **options) as cluster, Client(cluster) as client:
        yield client


def test_the_answer_stays_exact_when_a_worker_is_killed(client, tmp_path):
    def edges(batch):
        calls = tmp_path / "calls"
        with calls.open("a") as file:
            file.write(".")
        if calls.stat().st_size > 20:
            try:
                (tmp_path / "killed").touch(exist_ok=False)
                os.kill(os.getpid(), signal.SIGKILL)
            except FileExistsError:
                pass
        return np.bincount(batch.sum(axis=1, dtype=np.int64), minlength=37)

    graphs = Group("graphs:9").vectors(max_part=1)
    total = map_reduce(graphs, edges, operator.add, client=client, shards=16, batch_size=5000)
    assert (tmp_path / "killed").exists()
    assert total.tolist() == list(graphs.count_by_sum().values())


def test_bags_and_arrays(client):
    vectors = Group("dihedral:8").vectors(sum=9)
    assert sorted(to_bag(vectors, 3).compute()) == sorted(vectors)
    assert sorted(map(tuple, to_array(vectors, 5).compute().tolist())) == sorted(vectors)
    assert to_bag(vectors).count().compute() == vectors.count()


def test_empty_and_endless_sets(client):
    assert map_reduce(Group("cyclic:3").vectors(4, 1), len, operator.add, client=client) == 0
    assert map_reduce(Group("cyclic:3").vectors(1), len, operator.add, client, shards=20) == 1
    with pytest.raises(ValueError, match="infinite"):
        map_reduce(Group("cyclic:3").vectors(), len, operator.add, client=client)


def test_a_cancelled_shard_stops(client):
    def wait_until(is_running):
        for _ in range(300):
            running = client.run(lambda dask_worker: len(dask_worker.state.executing))
            if any(running.values()) == is_running:
                return
            time.sleep(0.1)
        pytest.fail(f"tasks running: {running}")

    slow = Group("graphs:30").vectors(max_part=1, sum=300)
    future = client.compute(to_bag(slow, 1).count())
    wait_until(True)
    future.cancel()
    wait_until(False)


def test_a_shard_of_another_version_is_refused():
    vectors = Group("dihedral:8").vectors(sum=9)
    (_, shard), *_ = orbitgen.dask._shards(vectors, 2, 1, 1, None)
    with pytest.raises(RuntimeError, match=r"client has 0\.1\.0"):
        orbitgen.dask._shard(vectors, dataclasses.replace(shard, version="0.1.0"))
