"""Checks the user's arrays, and brings them into the form that the core takes."""

import operator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from ._complex import real_form, split

Reals = NDArray[np.float64]
Numbers = NDArray[Any]  # real, or complex if the matrix is
Indices = NDArray[np.signedinteger[Any]]


class SparseMatrix(Protocol):
    """Any sparse matrix or array of SciPy."""

    def tocsr(self) -> Any: ...  # noqa: ANN401


Matrix = SparseMatrix | NDArray[Any]


@dataclass(frozen=True, eq=False)
class Rows:
    """A private copy of a square matrix in compressed rows. A complex one is held in its real form."""

    offsets: Indices
    columns: Indices
    values: Reals
    block_size: int
    is_complex: bool

    @property
    def size(self) -> int:
        """That of the user's matrix."""
        return (len(self.offsets) - 1) // (2 if self.is_complex else 1)


def rows_of(matrix: Matrix, as_complex: bool = False) -> Rows:
    A: Any = matrix
    if not sp.issparse(A) and not isinstance(A, np.ndarray):
        raise TypeError(
            f"A must be a SciPy sparse matrix or array, since Loxos needs its entries, not {type(A).__name__}."
        )
    if A.ndim != 2 or A.shape[0] != A.shape[1]:
        raise ValueError(f"A must be a square matrix, but its shape is {A.shape}.")
    is_complex = as_complex or A.dtype.kind == "c"
    _require_numbers(A.dtype, "A", is_complex)
    csr = A.tocsr() if sp.issparse(A) else sp.csr_array(A.astype(np.complex128 if is_complex else np.float64))
    entries = int(csr.indptr[-1])
    if len(csr.indptr) != A.shape[0] + 1 or not 0 <= entries <= min(len(csr.indices), len(csr.data)):
        raise ValueError("A is damaged: its indptr does not fit its shape, its indices or its data.")
    if is_complex:
        csr = sp.csr_array(csr, dtype=np.complex128, copy=True)
        csr.check_format()  # SciPy's conversions trust the indices
        csr = real_form(csr)
        entries = int(csr.indptr[-1])
    index = np.int32 if csr.indptr.dtype == csr.indices.dtype == np.int32 else np.int64
    is_shared = csr is A
    height, width = getattr(A, "blocksize", (1, 1))
    rows = Rows(
        _converted(csr.indptr, index, is_shared),
        _converted(csr.indices[:entries], index, is_shared),
        _converted(csr.data[:entries], np.float64, is_shared),
        height if height == width else 1,
        is_complex,
    )
    if not (finite := np.isfinite(rows.values)).all():
        row = np.searchsorted(rows.offsets, finite.argmin(), side="right") - 1
        row //= 2 if is_complex else 1
        raise ValueError(f"Row {row} of A holds NaN or Inf. Check how the matrix is assembled.")
    return rows


def dense(vectors: ArrayLike, name: str) -> NDArray[Any]:
    if sp.issparse(vectors):
        raise TypeError(f"{name} must be a dense array. Call its toarray().")
    return np.asarray(vectors)


def columns_of(vectors: ArrayLike, size: int, name: str, is_complex: bool = False) -> Reals:
    """One vector or a block, as a two-dimensional array with contiguous columns. It may be a view.

    With `is_complex` it is in the real form.
    """
    array = dense(vectors, name)
    _require_numbers(array.dtype, name, is_complex)
    if array.ndim not in (1, 2) or array.shape[0] != size:
        raise ValueError(f"{name} must have the shape ({size},) or ({size}, k), but has {array.shape}.")
    block = array[:, np.newaxis] if array.ndim == 1 else array
    with np.errstate(over="ignore"):
        columns = np.require(split(block) if is_complex else block, np.float64, ["F", "A"])
    if not np.isfinite(columns).all():
        raise ValueError(f"{name} holds NaN or Inf.")
    return columns


def integer_in(value: int, least: int, most: int, name: str) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}.") from None
    if not least <= whole <= most:
        raise ValueError(f"{name} is {whole}, but must be from {least} to {most}.")
    return whole


def _converted(array: NDArray[Any], dtype: type, is_shared: bool) -> NDArray[Any]:
    with np.errstate(over="ignore"):  # the check for Inf follows
        return array.astype(dtype, order="C", copy=is_shared)


def _require_numbers(dtype: np.dtype[Any], name: str, may_be_complex: bool) -> None:
    if dtype.kind == "c" and not may_be_complex:
        raise TypeError(f"{name} is complex, but the matrix is real. Convert it with A.astype(complex).")
    if dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold real numbers or complex ones, not {dtype}.")
