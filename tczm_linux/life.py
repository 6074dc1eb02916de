"""The one owner of a strip's output, from its first frame to the end of the program."""

import atexit
import functools
import gc
import os
import signal
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, TypeVar, cast

from .device import Device
from .guard import SHARED, Guard
from .spi_bus import Bus

Method = TypeVar("Method", bound=Callable[..., Any])
_on_wires: "weakref.WeakSet[Life]" = weakref.WeakSet()
_going_dark: "list[Life]" = []


class Life:
    """Stands in front of the output. It can outlive the strip, to dim or darken lost pixels."""

    def __init__(self, strip: Any) -> None:
        self._strip, self._guard = weakref.ref(strip), Guard()
        self._wires: list[Any] = []
        self._next_on_wires: Life | None = None
        self._last_frame = bytearray()
        self._is_dark_for_good = False

    def run(self, method: Callable[..., Any], *arguments: Any) -> Any:
        guard = self._guard

        def call() -> Any:
            if guard is self._guard:
                return method(*arguments)
            return self.run(method, *arguments)  # It was changed while this thread waited.

        return guard.run(call, method.__name__)

    def share_lock(self) -> None:
        self.run(setattr, self, "_guard", SHARED)

    def own(self, output: Any, size: int) -> "Life":
        """Returns what the strip's frames go to, once `output` is open."""
        self._output, self._size = output, size
        self.frames_in_cycle = getattr(output, "frames_in_cycle", 0)
        self._device = getattr(output, "wire", None)
        self.wires = getattr(self._device, "wires", ())
        if isinstance(device := self._device, Device):
            strip = self._strip
            self._wires, self._guard, device.is_lost = device.gpios, SHARED, lambda: strip() is None
        elif isinstance(bus := getattr(output, "bus", None), Bus):
            self._wires, self._guard.holds_signals = [bus.wire], True
            self.wires = (bus.wire,)
        if self._wires:
            SHARED.run(self._succeed_others)
        return self

    def _succeed_others(self) -> None:
        earlier = [life for life in _on_wires if all(wire in self._wires for wire in life._wires)]
        for life in earlier:
            life._next_on_wires = self
        _on_wires.add(self)
        if earlier:
            gc.collect()  # A lost strip may be held only by a cycle.

    @property
    def successor(self) -> "Life | None":
        """If the program has lost this strip, the one that has since taken all of its pins."""
        return self._next_on_wires if self._strip() is None else None

    def send(self, frame: bytearray) -> None:
        if not self._is_dark_for_good:
            self._last_frame = frame
            self._output.send(frame)

    def send_cycle(self, frames: Any) -> None:
        if not self._is_dark_for_good:
            self._output.send_cycle(frames)

    def wait(self) -> None:
        self._output.wait()

    def close(self) -> None:
        try:
            if self._wires and any(self._last_frame):  # A thread set a pixel during deinit().
                self._darken()
        finally:
            if self in _going_dark:
                _going_dark.remove(self)
            self._output.close()

    def _darken(self) -> None:
        self.send(bytearray(self._size))
        self.wait()

    def go_dark_at_exit(self) -> None:
        _catch_stop_signals()
        self._process = os.getpid()
        _going_dark.append(self)

    def end(self) -> None:
        if self in _going_dark and self._process == os.getpid():  # A child's end is not the end.
            self._darken()
            self._is_dark_for_good = True
            if isinstance(self._device, Device):
                self._device.rest()


def exclusive(method: Method) -> Method:
    """Makes a strip's method wait for the strip's lock."""

    @functools.wraps(method)
    def locked(strip: Any, *arguments: Any) -> Any:
        life = strip._tczm_life
        if arguments and getattr(arguments[-1], "is_shared", False) is True:  # A Supply.
            life.share_lock()
        return life.run(method, strip, *arguments)

    return cast(Method, locked)


def go_dark() -> None:
    with ExitStack() as ends:  # The newest first, and all of them even if one raises.
        for life in _going_dark[:]:
            ends.callback(life.run, life.end)


def _free_hardware() -> None:
    """DMA outlives the process. Clean-up that comes later can still send: see Device."""
    Device.has_program_ended = True
    for device in Device.claimed[:]:
        device.rest()


@atexit.register
def _end_program() -> None:
    try:
        go_dark()
    finally:
        SHARED.run(_free_hardware)


def _stop(number: int, frame: object) -> None:
    """End as the signal would have ended the program, but dark."""
    try:
        _end_program()
    finally:
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(128 + number)  # A container's first process is not ended by that.


def _catch_stop_signals() -> None:
    for name in "SIGTERM", "SIGHUP":
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:  # Not if handled, or ignored.
            try:
                signal.signal(number, _stop)
            except ValueError:
                raise RuntimeError(
                    f"off_at_exit must catch {name}, which only the main thread may ask for."
                    " Make this strip there, and hand it to the thread"
                ) from None
