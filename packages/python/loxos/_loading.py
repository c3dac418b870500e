"""Loads the extension module."""

import os
import sys

__all__ = ["Solver", "stop_other_threads"]

# PETSc may have made another Kokkos or BLAS global, so the module looks in its own libraries first. That would also
# bypass a preloaded allocator, which must see every allocation.
_flags = sys.getdlopenflags()
_isolation = 0 if os.environ.get("LD_PRELOAD") else getattr(os, "RTLD_DEEPBIND", 0)
sys.setdlopenflags((_flags & ~os.RTLD_GLOBAL) | _isolation)
try:
    from ._native import Solver, stop_other_threads
finally:
    sys.setdlopenflags(_flags)
