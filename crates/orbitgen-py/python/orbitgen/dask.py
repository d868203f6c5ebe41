"""Listing on a cluster. Each shard is one Dask task, so Dask redoes those of a worker that dies.

Install with `pip install 'orbitgen[dask]'`.
"""

from __future__ import annotations

import copy
import functools
import math
import sys
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from . import _convert, _native
from ._vectors import Vectors

try:
    import dask.array
    import dask.bag
    from dask.delayed import delayed
except ImportError as error:
    raise ImportError("orbitgen.dask needs Dask: pip install 'orbitgen[dask]'") from error

if TYPE_CHECKING:
    from numpy.typing import NDArray

__all__ = ["map_reduce", "to_array", "to_bag"]

_Value = TypeVar("_Value")

# Shards of this many vectors take seconds, and cutting them out is a small part of that.
_VECTORS_PER_TASK = 20_000_000
_TASKS_PER_THREAD = 8
_MOST_TASKS = 100_000
_PARTITION_BYTES = 64 << 20
_FAN_IN = 8
# One cut gives up to this many parts. Further shards are cut from a part by their own tasks.
_MOST_PARTS = 512

# The calls of `map_reduce` in this process that ended early. Threads may still have their tasks.
_abandoned: set[str] = set()


@dataclass(frozen=True)
class _Shard:
    """One of the `count` shards of a part that the coordinator has cut out."""

    frontier: str
    index: int
    count: int
    version: str


def _shards(
    vectors: Vectors, shards: int | None, each: int, fewest: int, most: int | None
) -> list[tuple[Vectors, _Shard]]:
    """For each shard, the set and the place in it."""
    vectors._check_whole("Dask")
    count = vectors._known_count()
    if shards is None:
        shards = (
            max(fewest, 64)
            if count is None
            else max(-(-count // each), min(fewest, count // 100_000), 1)
        )
        if most is None and shards > _MOST_TASKS:
            raise ValueError(
                f"{count} vectors need more than {_MOST_TASKS} partitions: use map_reduce"
            )
        shards = min(shards, most or shards)
    shards = _convert.natural(shards, "shards", least=1)
    # Dask provides the parallelism, and no order holds across shards.
    single = delayed(vectors._with(threads=1, order="any"), traverse=False)
    parts = vectors._native.split(min(shards, _MOST_PARTS))
    counts = [len(range(number, shards, len(parts))) for number in range(len(parts))]
    return [
        (single, _Shard(part, index, count, _native.VERSION))
        for part, count in zip(parts, counts, strict=True)
        for index in range(count)
    ]


def _check_wanted(call: str | None) -> None:
    """Dask cannot stop a task that has started, so the task asks whether it is still wanted."""
    worker = sys.modules.get("distributed.worker")
    key = getattr(getattr(worker, "thread_state", None), "key", None)
    if worker is not None and key is not None:
        task = worker.get_worker().state.tasks.get(key)
        if task is None or task.state == "cancelled":
            raise CancelledError
    if call in _abandoned:
        raise CancelledError


def _check_version(version: str) -> None:
    """Another release may cut a set in another way, so its shards would not fit ours."""
    if version != _native.VERSION:
        raise RuntimeError(
            f"a worker has orbitgen {_native.VERSION}, and the client has {version}: "
            "install the same version on both"
        )


def _shard(vectors: Vectors, shard: _Shard, call: str | None = None) -> Vectors:
    _check_version(shard.version)
    part = copy.copy(vectors)
    part._native = part._native.part(shard.frontier, shard.index, shard.count)
    part._watch = functools.partial(_check_wanted, call)
    return part


def _check_workers(client: Any) -> None:
    """Asks in a way that a worker of any release understands."""
    versions = client.run(lambda: __import__("orbitgen").__version__)
    for worker, version in versions.items():
        if version != _native.VERSION:
            raise RuntimeError(
                f"the worker {worker} has orbitgen {version}, and the client has "
                f"{_native.VERSION}: install the same version on both"
            )


def _called(function: Callable[..., _Value], *arguments: Any) -> _Value:
    """A StopIteration would look to Dask's own loops like the end of the work."""
    try:
        return function(*arguments)
    except StopIteration as error:
        raise RuntimeError("on_batch or combine raised StopIteration") from error


def _fold(
    vectors: Vectors,
    shard: _Shard,
    on_batch: Callable[[Any], _Value],
    combine: Callable[[_Value, _Value], _Value],
    size: int,
    call: str,
) -> list[_Value]:
    """The shard's value in a list, which is empty if the shard is."""
    total: list[_Value] = []
    for batch in _shard(vectors, shard, call).batches(size):
        total = _merge(combine, total, [_called(on_batch, batch)])
    return total


def _merge(combine: Callable[[_Value, _Value], _Value], *parts: list[_Value]) -> list[_Value]:
    values = [value for part in parts for value in part]
    return [_called(functools.reduce, combine, values)] if values else []


def _rows(vectors: Vectors, shard: _Shard) -> NDArray[Any]:
    return _shard(vectors, shard).to_numpy()


def _tuples(vectors: Vectors, shard: _Shard) -> list[tuple[int, ...]]:
    return list(_shard(vectors, shard))


def map_reduce(
    vectors: Vectors,
    on_batch: Callable[[NDArray[Any]], _Value],
    combine: Callable[[_Value, _Value], _Value],
    client: Any = None,
    *,
    shards: int | None = None,
    batch_size: int = 100_000,
) -> _Value:
    """Calls `on_batch` on arrays that together hold each vector once, and combines its values.

    `combine` must be associative and commutative. A worker holds a few batches at a time.
    Without a `client`, Dask's current scheduler is used. An empty set is one batch without rows.
    Every exception reaches the caller. A StopIteration does so as a RuntimeError.
    """
    batch_size = _convert.natural(batch_size, "batch_size", least=1)
    if client is not None:
        _check_workers(client)
    threads = 4 if client is None else max(sum(client.nthreads().values()), 1)
    parts = _shards(vectors, shards, _VECTORS_PER_TASK, _TASKS_PER_THREAD * threads, _MOST_TASKS)
    call = uuid.uuid4().hex
    tasks = [delayed(_fold)(*part, on_batch, combine, batch_size, call) for part in parts]
    while len(tasks) > 1:
        tasks = [
            delayed(_merge)(combine, *tasks[start : start + _FAN_IN])
            for start in range(0, len(tasks), _FAN_IN)
        ]
    try:
        values: list[_Value] = tasks[0].compute(scheduler=client)
    except BaseException:
        _abandoned.add(call)
        raise
    if values:
        return values[0]
    import numpy as np

    return _called(
        on_batch, np.empty((0, vectors.group.degree), f"u{vectors._native.entry_bytes()}")
    )


def to_array(vectors: Vectors, shards: int | None = None) -> Any:
    """A lazy Dask array with a row for each vector, in no fixed order, and chunks of about 64 MB.

    Their lengths are not known until they are computed.
    """
    degree, width = vectors.group.degree, vectors._native.entry_bytes()
    parts = _shards(vectors, shards, _PARTITION_BYTES // max(degree * width, 1), _FAN_IN, None)
    chunks = [
        dask.array.from_delayed(delayed(_rows)(*part), (math.nan, degree), f"u{width}")
        for part in parts
    ]
    return dask.array.concatenate(chunks)


def to_bag(vectors: Vectors, shards: int | None = None) -> Any:
    """A lazy Dask bag of tuples, in no fixed order, in partitions of about 64 MB."""
    parts = _shards(
        vectors, shards, _PARTITION_BYTES // (8 * vectors.group.degree + 64), _FAN_IN, None
    )
    return dask.bag.from_delayed([delayed(_tuples)(*part) for part in parts])
