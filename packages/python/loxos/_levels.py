"""Copies of the levels."""

from dataclasses import dataclass

import scipy.sparse as sp

from ._arrays import Indices
from ._loading import Solver


@dataclass(frozen=True, eq=False)
class Level:
    """One level of a `Preconditioner`, in the units of the user's matrix.

    Attributes
    ----------
    A
        Its matrix. That of the next level is ``P.T @ A @ P``.
    P
        The interpolation from the next level, or None on the last.
    coarse_points
        Its rows that become those of the next level, in their order there.
    """

    A: sp.csr_array
    P: sp.csr_array | None
    coarse_points: Indices


def levels_of(solver: Solver) -> tuple[Level, ...]:
    levels = []
    count = int(solver.figure("levels"))
    for index in range(count):
        A, P, coarse_points = solver.level(index)
        size = len(A[2]) - 1
        interpolation = sp.csr_array(P, shape=(size, len(coarse_points)), copy=True) if index + 1 < count else None
        levels.append(Level(sp.csr_array(A, shape=(size, size), copy=True), interpolation, coarse_points))
    return tuple(levels)
