"""Keeps one frame from cutting into another.

Another thread waits for a lock. A signal handler or a ``__del__`` cannot wait, as the frame that it
interrupted lies beneath it, so its call goes on a list to follow that frame.

Locks are taken in one order: a strip's, then that of all strips on a Supply, then the hardware's.
"""

import os
import threading
import weakref
from collections.abc import Callable
from contextlib import nullcontext
from sys import is_finalizing  # Then the other threads are gone, and one may have died with a lock.
from typing import Any

Later = list[Callable[[], object]]
sharing: dict[int, Later] = {}  # The list of each thread that is in a Shared.
_all: "weakref.WeakSet[Shared | Turn]" = weakref.WeakSet()


class Shared:
    """A lock that several strips need. While a thread has one, it may start nothing on any."""

    def __init__(self) -> None:
        self.lock, self.later = threading.RLock(), None
        _all.add(self)

    def run(self, call: Callable[..., None], *arguments: Any) -> None:
        is_outermost = (thread := threading.get_ident()) not in sharing
        try:
            sharing.setdefault(thread, [])
            with nullcontext() if is_finalizing() else self.lock:
                call(*arguments)
        finally:
            for left in sharing.pop(thread, ()) if is_outermost else ():
                left()


class Turn:
    """A strip's own lock."""

    def __init__(self) -> None:
        self.lock, self.is_closed = threading.RLock(), False
        self.later: Later | None = None  # A list while the turn is taken.
        self.supply: Shared | None = None
        _all.add(self)

    def take(self, call: Callable[[Any], None], strip: Any) -> bool:
        """Returns False if the call was left for later."""
        if not sharing or (later := sharing.get(threading.get_ident())) is None:
            with nullcontext() if is_finalizing() else self.lock:
                if (later := self.later) is None or is_finalizing():
                    later = []
                    try:
                        self.later = later
                        self.supply.run(call, strip) if self.supply else call(strip)
                    finally:
                        self.later = None
                        while later:
                            later.pop(0)()
                    return True
        later.append(lambda: self.is_closed or self.take(call, strip))
        return False

    def interrupted(self) -> Later | None:
        """If this thread is in mid-frame, the list of what is to follow."""
        with self.lock:
            return self.later


def renew_locks() -> None:
    """For a forked child, which lacks the threads that held them."""
    sharing.clear()
    for each in _all:
        each.lock, each.later = threading.RLock(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=renew_locks)
