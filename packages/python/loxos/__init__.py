"""Algebraic multigrid for diffusion whose anisotropy does not follow the mesh.

Loxos needs nothing but the matrix. `solve` does it all, and `Preconditioner` keeps the setup for further solves, for
SciPy's own methods, and for looking at the levels.

>>> import numpy as np, scipy.sparse as sp, loxos
>>> A = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(999, 999))
>>> round(float(loxos.solve(A, np.ones(999)).max()))
125000
"""

from importlib.metadata import version

from ._levels import Level
from ._preconditioner import Preconditioner, solve
from ._result import ConvergenceError, Result

__all__ = ["ConvergenceError", "Level", "Preconditioner", "Result", "solve"]
__version__ = version("loxos")
