"""The real form of a complex system, in which the real and the imaginary part of each unknown are neighbours."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Reals = NDArray[np.float64]


def real_form(matrix: sp.csr_array) -> sp.csr_array:
    """Each entry a + ib becomes the block [[a, -b], [b, a]], so a Hermitian matrix becomes a symmetric one."""
    a, b = matrix.data.real, matrix.data.imag
    blocks = np.stack([a, -b, b, a], axis=1).reshape(-1, 2, 2)
    size = 2 * matrix.shape[0]
    return sp.bsr_array((blocks, matrix.indices, matrix.indptr), shape=(size, size)).tocsr()


def split(columns: NDArray[Any]) -> Reals:
    """The columns in the real form."""
    parts: Reals = np.ascontiguousarray(columns.T, np.complex128).view(np.float64).T
    return parts


def joined(columns: Reals) -> NDArray[np.complex128]:
    """The inverse of `split`."""
    whole: NDArray[np.complex128] = np.ascontiguousarray(columns.T).view(np.complex128).T
    return whole


def with_quarter_turns(columns: Reals) -> Reals:
    """Columns in the real form, and after them i times each."""
    return np.asfortranarray(np.hstack([columns, split(1j * joined(columns))]))
