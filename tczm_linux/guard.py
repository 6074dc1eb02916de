"""The lock on a strip, made safe for signal handlers, finalisers, forks and the program's end."""

import os
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable
from typing import Any

from .signals import call_undisturbed

_all: "weakref.WeakSet[Guard]" = weakref.WeakSet()
_FORK_WAIT_SECONDS = 2


class Guard:
    """Lets one call through at a time."""

    def __init__(self, holds_signals: bool = False) -> None:
        #: Not for a user's own output, which may block for as long as it likes.
        self.holds_signals = holds_signals
        self.reset()
        _all.add(self)

    def reset(self) -> None:
        self.lock = threading.RLock()
        self._is_showing = False
        self._later: deque[tuple[Callable[[], Any], str]] = deque()

    def run(self, call: Callable[[], Any], name: str = "") -> Any:
        if sys.is_finalizing():  # The other threads are gone, and one may have died with the lock.
            return call()
        if self.holds_signals:
            return call_undisturbed(lambda: self._run_locked(call, name))
        return self._run_locked(call, name)

    def _run_locked(self, call: Callable[[], Any], name: str) -> Any:
        with self.lock:
            if self._is_showing and name in ("show", "deinit"):
                # This thread is in mid-frame, so the call is from a __del__ or a handler.
                self._later.append((call, name))
                return None
            if name != "show":
                return call()
            try:
                self._is_showing = True
                return call()
            finally:
                self._is_showing = False
                while self._later:
                    self._run_locked(*self._later.popleft())


#: For the strips that can act on one another: on a Pi's own outputs, or on a Supply.
SHARED = Guard(holds_signals=True)
_held_for_fork = threading.local()


def _before_fork() -> None:
    """A child must not start with half a frame sent."""
    locks = [guard.lock for guard in list(_all) if guard.holds_signals]
    _held_for_fork.locks = [lock for lock in locks if lock.acquire(timeout=_FORK_WAIT_SECONDS)]


def _in_parent() -> None:
    for lock in _held_for_fork.locks:
        lock.release()


def _in_child() -> None:
    for guard in _all:
        guard.reset()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_in_parent, after_in_child=_in_child)
