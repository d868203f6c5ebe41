import pickle
from fractions import Fraction

import numpy as np
import pytest
from orbitgen import Group

RING = """basis:
  number_spins: 8
  hamming_weight: 4
  spin_inversion: -1
  symmetries:
    - permutation: [1, 2, 3, 4, 5, 6, 7, 0]
      sector: 2
"""


def test_an_index_gives_vectors_ranks_and_sizes_and_pickles():
    group = Group("dihedral:9")
    vectors = group.vectors(max_part=2, sum=(7, 9))
    index, listed = vectors.index(), list(vectors)
    assert len(index) == len(listed) and index[3] == vectors[3] == listed[3]
    assert index[-1] == listed[-1] and (index[2:9:3] == listed[2:9:3]).all()
    assert index[[[1], [0]]].shape == (2, 1, 9)
    turned = np.roll(index[:], 4, axis=1)[:, ::-1]
    assert (pickle.loads(pickle.dumps(index)).rank(turned) == np.arange(len(index))).all()
    assert (index.orbit_sizes == group.orbit_size(turned)).all()
    assert index.rank([[0] * 9, [7] + [0] * 8, [300] + [0] * 8]).tolist() == [-1, -1, -1]
    assert index.rank(listed[5]) == 5
    flipped = Group("cyclic:2").vectors(values="symmetric:2").index()
    assert flipped.rank([[0, 0], [0, 2]]).tolist() == [1, -1]
    for too_far in (index, vectors):
        with pytest.raises(IndexError, match=f"has {len(listed)} vectors"):
            too_far[len(listed)]
    assert list(Group("cyclic:3").vectors(limit=4).index()) == list(
        Group("(1,2,3)").vectors(limit=4)
    )


def test_a_large_group_has_an_index_in_any_form():
    graphs = Group("graphs:7")
    index = graphs.vectors(max_part=1, form="any").index()
    assert sorted(index.rank(graphs.vectors(max_part=1).to_numpy())) == list(range(1044))
    assert index.orbit_sizes.sum() == 2**21 and index.nbytes < 12 * 1044


def test_an_index_that_would_not_fit_is_refused_with_its_size():
    with pytest.raises(ValueError, match=r"\d+ vectors would take .* GB"):
        Group("cyclic:50").vectors(max_part=1, sum=25, character="1/2").index()


def test_batches_keep_their_shape_and_type():
    grid, draw = Group("grid:3,4"), np.random.default_rng(1)
    boards = draw.integers(0, 3, (5, 7, 3, 4), dtype=np.int16)
    forms, witnesses = grid.canonical(boards, witness=True)
    assert (forms.shape, forms.dtype, witnesses.shape) == (boards.shape, np.int16, (5, 7, 12))
    rows = forms.reshape(5, 7, 12)
    assert (np.take_along_axis(rows, witnesses - 1, -1) == boards.reshape(rows.shape)).all()
    assert tuple(rows[2, 3]) == grid.canonical(boards[2, 3].ravel())
    assert grid.orbit_size(boards).shape == (5, 7) and grid.is_canonical(forms).all()
    assert (grid.witness(boards) == witnesses).all()


def test_packed_words_have_the_last_entry_in_bit_0():
    ring = Group("cyclic:64")
    vectors = ring.vectors(max_part=1, sum=2, character=[1 / 64])
    words = vectors.to_numpy(packed=True)
    assert words.dtype == np.uint64 and words[0] == 3 << 62 and len(words) == 31
    assert ring.canonical([3, 2**63 + 1], packed=True).tolist() == [3 << 62] * 2
    assert ring.orbit_size(2**32 + 1, packed=True) == 32
    ranks, phases = vectors.index().locate(words >> np.uint64(16), packed=True)
    assert ranks.tolist() == list(range(31)) and (phases == -1j).all()
    with pytest.raises(ValueError, match="bit 4"):
        Group("cyclic:4").canonical([16], packed=True)


def test_the_maps_of_quspin_and_the_sectors_of_spin_ed_are_read(tmp_path):
    (tmp_path / "ring.yaml").write_text(RING)
    with pytest.warns(UserWarning, match="Group.sector"):
        stated = Group(tmp_path / "ring.yaml").sector()
    with pytest.warns(UserWarning, match="QuSpin"):
        maps = Group([(np.arange(8) + 1) % 8, -(np.arange(8) + 1)])
    assert maps == Group("cyclic:8", values="symmetric:2")
    spelled = maps.vectors(content=[4, 4], character=[Fraction(-1, 4), 0.5])
    assert list(stated) == list(spelled) and stated.count() == len(list(stated)) > 0


def test_a_character_may_name_an_identity_among_the_generators():
    vectors = Group("(), (1,2,3,4)").vectors(max_part=1, character="0,1/4")
    assert pickle.loads(pickle.dumps(vectors)).count() == 3


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"max_part": 1, "character": "1/4,0"}, "no character"),
        ({"max_part": 1, "character": "1/3,0"}, "order of generator 1"),
        ({"max_part": 1, "character": [0]}, "each generator"),
        ({"max_part": 1, "character": "i,0"}, "fraction of a turn"),
        ({"max_part": 2, "fermions": True}, "entries 0 and 1"),
    ],
)
def test_a_wrong_sector_is_refused(asked, cause):
    with pytest.raises(ValueError, match=cause):
        Group("dihedral:4").vectors(**asked)
