import pickle

import pytest
from orbitgen import Group

NO_TRIANGLE = "x[1,2] + x[1,3] + x[2,3] <= 2"


def test_keywords_mirror_the_flags(tmp_path):
    graphs = Group("graphs:7")
    assert graphs.vectors(max_part=1, every=NO_TRIANGLE).count() == 107
    assert graphs.vectors(max_part=1, every=[NO_TRIANGLE], connected=True).count() == 59
    sequence = graphs.vectors(max_part=1, degrees=[4, 3, 3, 2, 2, 1, 1])
    assert (sequence.count(), sequence.group.order) == (14, 8)
    assert Group("matrices:7,7").vectors(max_part=1, row_sums=3, column_sums="3").count() == 16
    path = tmp_path / "conditions.txt"
    path.write_text("x1 + x3 = 2  # opposite corners\n\nx2 + x4 = 2\n", encoding="utf-16")
    for where in path, f"@{path}", ["x1 + x3 = 2", "x2 + x4 = 2"]:
        assert list(Group("cyclic:4").vectors(where=where)) == [
            (2, 2, 0, 0),
            (2, 1, 0, 1),
            (1, 1, 1, 1),
        ]
    with pytest.raises(ValueError, match="Use every"):
        Group("cyclic:4").vectors(where="x1 = 1")


def test_coordinates_survive_a_pickle():
    vectors = pickle.loads(pickle.dumps(Group("graphs:7").vectors(max_part=1, every=NO_TRIANGLE)))
    assert sum(vectors.shard(index, 3).count() for index in range(3)) == 107


@pytest.mark.parametrize("threads", [1, 2])
def test_own_tests_take_batches(threads):
    vectors = Group("dihedral:60").vectors(
        max_part=1,
        prune=lambda batch: batch.sum(axis=1) > 4,
        keep=lambda batch: batch.sum(axis=1) == 4,
        threads=threads,
    )
    expected = Group("dihedral:60").vectors(4, 1)
    assert list(vectors) == list(expected)
    assert next(iter(expected)) in vectors and (0,) * 60 not in vectors


def test_an_own_tests_exception_reaches_the_caller():
    broken = Group("cyclic:6").vectors(max_part=1, keep=lambda batch: 1 / 0)
    for use in broken.count, lambda: list(broken), lambda: (0,) * 6 in broken:
        with pytest.raises(ZeroDivisionError):
            use()
    with pytest.raises(ValueError, match="one bool for each"):
        Group("cyclic:6").vectors(max_part=1, prune=lambda batch: batch).count()
