"""Keeps the interpreter from ending under a thread that is inside the core."""

import atexit
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ._loading import stop_other_threads

_changed = threading.Condition()
_inside: set[int] = set()
_exiting_thread: int | None = None


def _mark(is_inside: bool) -> bool:
    """Returns whether this thread was inside. Once the interpreter exits, no other thread gets in again."""
    thread = threading.get_ident()
    with _changed:
        was_inside = thread in _inside
        if is_inside:
            _changed.wait_for(lambda: was_inside or _exiting_thread in (None, thread))
            _inside.add(thread)
        else:
            _inside.discard(thread)
            _changed.notify_all()
    return was_inside


@contextmanager
def in_core(is_inside: bool = True) -> Iterator[None]:
    """With `is_inside` false it marks a callback, for which the exit must not wait."""
    before = _mark(is_inside)
    try:
        yield
    finally:
        _mark(before)


@atexit.register
def _wait_for_daemon_threads() -> None:
    """The exit frees what the core's libraries work on, so their work is first brought to an end."""
    global _exiting_thread
    stop_other_threads()
    with _changed:
        _exiting_thread = threading.get_ident()
        _changed.wait_for(lambda: _inside <= {_exiting_thread})


def _forget_other_threads() -> None:
    global _changed
    _changed = threading.Condition()
    _inside.intersection_update({threading.get_ident()})


os.register_at_fork(after_in_child=_forget_other_threads)
