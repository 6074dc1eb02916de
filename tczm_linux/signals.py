"""Keeps a program's signal handlers from running in the middle of a frame."""

import _signal  # type: ignore[import-not-found]  # The signal module's enums are ten times slower.
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_NUMBERS = sorted(number for number in _signal.valid_signals() if number < 32)


def call_undisturbed(function: Callable[[], Any]) -> Any:
    """A handler, or Ctrl-C, waits until `function` has returned.

    Blocking the signals would not do: another thread would take them, and Python would still run
    the handler in this one.
    """
    if threading.get_ident() != threading.main_thread().ident:
        return function()
    found = zip(_NUMBERS, map(_signal.getsignal, _NUMBERS), strict=True)
    handlers = {number: handler for number, handler in found if callable(handler)}
    waiting: list[tuple[int, Any]] = []
    is_running = True

    def put_off(number: int, frame: Any) -> None:
        if is_running:
            waiting.append((number, frame))
        else:
            handlers[number](number, frame)

    try:
        for number in handlers:
            _signal.signal(number, put_off)
        return function()
    finally:
        is_running = False
        for number, handler in handlers.items():
            if _signal.getsignal(number) is put_off:
                _signal.signal(number, handler)
        if waiting:
            with ExitStack() as calls:  # It runs them all, even if one raises.
                for number, frame in reversed(waiting):
                    calls.callback(handlers[number], number, frame)


@contextmanager
def blocked() -> Iterator[None]:
    """For a write that the kernel would give up halfway if a signal came."""
    before = _signal.pthread_sigmask(_signal.SIG_BLOCK, _NUMBERS)
    try:
        yield
    finally:
        _signal.pthread_sigmask(_signal.SIG_SETMASK, before)
