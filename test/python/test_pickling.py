"""Copies and pickles, which are built again on their first use."""

import copy
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest

import loxos


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda M: pickle.loads(pickle.dumps(M))])
def test_a_copy_has_the_last_matrix_the_keywords_and_the_vectors(A, b, duplicate):
    M = loxos.Preconditioner(A, near_null_vectors=np.arange(len(b)), max_levels=3, reuse_type="none")
    M.update(2 * A)
    M.label = "electrons"
    twin = duplicate(M)
    expected = M @ b
    M.update(A)
    assert (twin @ b == expected).all() and twin.num_levels == 3 and twin.label == "electrons"


def test_it_can_go_to_a_process_pool(A, b):
    M = loxos.Preconditioner(A)
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert (pool.submit(M.solve, b).result().x == M.solve(b).x).all()


def test_a_pickle_of_the_first_format_still_opens():
    M = pickle.loads((Path(__file__).parents[1] / "io/stored/preconditioner-1.pickle").read_bytes())
    assert M.solve(np.array([3, 2 - 1j, 3])).x == pytest.approx(np.linalg.solve(
        [[4, -1, 0], [-1, 4, -1j], [0, 1j, 4]], [3, 2 - 1j, 3]
    ))
    assert M.parameters["max_levels"] == 7


def test_a_later_format_is_named(A):
    state = loxos.Preconditioner(A).__getstate__() | {"format": 2}
    with pytest.raises(ValueError, match="later release"):
        object.__new__(loxos.Preconditioner).__setstate__(state)
