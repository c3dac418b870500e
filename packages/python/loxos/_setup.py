"""One solver of the core, kept usable whatever goes wrong."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ._arrays import Reals, Rows
from ._keywords import Value, errors_in_keywords, solver_with
from ._loading import Solver


class Setup:
    """A solver for the last matrix that was accepted. It is built on its next use if an update has failed."""

    def __init__(self, rows: Rows, near_null: Reals, keywords: Mapping[str, Value]) -> None:
        self._near_null = near_null
        self._keywords = keywords
        self._rows = rows
        self._lock = threading.RLock()
        self._is_in_use = False
        self._solver: Solver | None = None

    def __copy__(self) -> "Setup":
        """An independent one, which is built on its first use."""
        with self._lock:
            return Setup(self._rows, self._near_null, self._keywords)

    def update(self, rows: Rows) -> None:
        with self._exclusively():
            self._set_up(rows)

    @contextmanager
    def solver(self) -> Iterator[Solver]:
        """The solver, for one thread at a time."""
        with self._exclusively():
            yield self._solver or self._set_up(self._rows)

    def _set_up(self, rows: Rows) -> Solver:
        solver, self._solver = self._solver or solver_with(self._keywords), None
        solver.set_up(rows.offsets, rows.columns, rows.values, self._near_null)
        self._solver = solver
        self._rows = rows
        return solver

    @contextmanager
    def _exclusively(self) -> Iterator[None]:
        with self._lock, errors_in_keywords():
            if self._is_in_use:
                raise RuntimeError("A callback must not use the preconditioner that calls it.")
            try:
                self._is_in_use = True
                yield
            finally:
                self._is_in_use = False
