"""One solver of the core, kept usable whatever goes wrong."""

import os
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ._arrays import Reals, Rows
from ._keywords import Value, errors_in_keywords, solver_with
from ._loading import Solver
from ._threads import in_core

_PICKLE_FORMAT = 1


class Setup:
    """A solver for the last matrix that was accepted. It is built on its next use if an update has failed."""

    def __init__(self, rows: Rows, near_null: Reals, keywords: Mapping[str, Value]) -> None:
        self._near_null = near_null
        self._keywords = keywords
        self._rows = rows
        self._lock = threading.RLock()
        self._is_in_use = False
        self._solver: Solver | None = None
        _all_setups.add(self)

    @property
    def is_complex(self) -> bool:
        return self._rows.is_complex

    @property
    def size(self) -> int:
        return self._rows.size

    def to_plain_data(self) -> dict[str, Any]:
        """What a pickle stores. Every later release must read it."""
        return {
            "format": _PICKLE_FORMAT,
            "rows": dict(vars(self._rows)),
            "near_null": self._near_null,
            "keywords": dict(self._keywords),
        }

    @staticmethod
    def from_plain_data(data: Mapping[str, Any]) -> "Setup":
        """One that is built on its first use."""
        if data["format"] > _PICKLE_FORMAT:
            raise ValueError(f"This pickle has format {data['format']}, which needs a later release of Loxos.")
        return Setup(Rows(**data["rows"]), data["near_null"], data["keywords"])

    def recover_from_fork(self) -> None:
        """A thread that was using the solver does not exist in the child, and has left it half changed."""
        if self._lock.acquire(blocking=False):
            self._lock.release()
        else:
            self._lock, self._is_in_use, self._solver = threading.RLock(), False, None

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
        with self._lock, in_core(), errors_in_keywords():
            if self._is_in_use:
                raise RuntimeError("A callback must not use the preconditioner that calls it.")
            try:
                self._is_in_use = True
                yield
            finally:
                self._is_in_use = False


_all_setups: "weakref.WeakSet[Setup]" = weakref.WeakSet()


def _recover_from_fork() -> None:
    for setup in _all_setups:
        setup.recover_from_fork()


os.register_at_fork(after_in_child=_recover_from_fork)
