"""What a Pi's outputs share. The strip that last sent on a pin has it, and its hardware too.

So nothing is ever refused to a new strip on account of an old one, and nobody need know whether
the program has lost a strip. One that sends again takes back what it needs.
"""

import threading
import time
import weakref
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from .turns import Shared, sharing

Offer = tuple[int, int, float, int]  # Cost, setting, tick in ns, and ticks in a bit.
Choice = tuple[int, float, int, int, int]  # Setting, tick, and the zero, one and bit in ticks.

HARDWARE = Shared()
#: What must be done before the process ends: DMA outlives it, and PIO stops dead.
AT_THE_END: list[Callable[[], None]] = []
#: What has been opened for the strip that is being made, inside whatever wrappers.
opened: ContextVar[list[Any]] = ContextVar("opened")


def end_program() -> None:
    """Clean-up that comes later can still send, and each frame then frees the hardware again."""
    Device.has_program_ended = True
    for finish in AT_THE_END:
        HARDWARE.run(finish)


class Device:
    has_program_ended = False
    # Each kind of hardware has these.
    has_hardware: Callable[[], bool]  # False while it changes hands, as Ctrl-C can leave it so.
    take_hardware: Callable[[], None]
    write: Callable[[], None]
    finish: Callable[[], None]  # Returns once the last frame has latched.
    free_hardware: Callable[[], None]

    def __init__(self, pins: list[Any]) -> None:
        if not (pins and all(hasattr(pin, "id") for pin in pins)):
            given = pins[0] if len(pins) == 1 else pins
            raise TypeError(f"pin must be like board.D18, or an output, not {given!r}")
        self.pins, self.wires = pins, tuple(pin.id for pin in pins)
        self.frame = bytearray()  # The last one. Blinka restarts the hardware for any other object.

    def open(self, chip: Any, n: int, order: str, choices: Any = (None,)) -> None:
        if n % len(self.pins):
            raise ValueError(
                f"{n} pixels do not divide among {len(self.pins)} pins. Give the longest strand's"
                f" length times {len(self.pins)}: the spare pixels fall off the shorter ones"
            )
        self.length, self.order, self.reset_us = n // len(self.pins), order, chip.reset_us
        self.choices, self.choice = choices, choices[0]
        if threading.get_ident() not in sharing:  # In mid-frame, its first frame does it.
            HARDWARE.run(self.take_hardware)
        opened.get([]).append(self)

    def send(self, frame: bytearray) -> None:
        HARDWARE.run(self._send, frame)

    def _send(self, frame: bytearray) -> None:
        if not self.has_hardware():
            self.take_hardware()
        self.frame[:] = frame
        self.write()
        if self.has_program_ended:
            end_program()

    def darken(self) -> None:
        """Safe in mid-frame, since it never makes the hardware change hands."""
        if self.has_hardware() and any(self.frame):
            self.frame[:] = bytes(len(self.frame))
            HARDWARE.run(self.write)
            self.wait()

    def wait(self) -> None:
        HARDWARE.run(self.finish)

    def close(self) -> None:
        self.wait()
        HARDWARE.run(self.free_hardware)

    def strands(self, places: tuple[int, ...]) -> list[bytearray]:
        """For each, a little-endian word a pixel. `places` is the byte that each channel has."""
        width, size = len(self.order), 4 * self.length
        words = bytearray(len(self.frame) // width * 4)
        for channel in range(width):
            words[places[channel] :: 4] = self.frame[channel::width]
        return [words[start : start + size] for start in range(0, len(words), size)]


class Line:
    """The kernel gives a GPIO line to one owner, so the plain strips on a pin share it.

    As on stock, it is freed once the program has dropped them all.
    """

    held: "weakref.WeakValueDictionary[Any, Line]" = weakref.WeakValueDictionary()

    def __init__(self, pin: Any) -> None:
        from digitalio import DigitalInOut

        self.pin, self.is_held = DigitalInOut(pin), True
        self.pin.switch_to_output()
        self.held[pin.id] = self

    @classmethod
    def free(cls, gpio: Any) -> None:
        """Do it before other hardware takes the pin, which a freed line turns into an input."""
        if line := cls.held.pop(gpio, None):
            line.is_held = False
            line.pin.deinit()


class WireClock:
    """When a frame that was handed to the hardware will have latched."""

    def __init__(self, bit_ns: float, reset_us: int) -> None:
        self._byte_ns, self._reset_ns = 8 * bit_ns, reset_us * 1000
        self._latched_at = self._surely_at = time.monotonic_ns() + self._reset_ns

    def wait(self) -> None:
        if (wait_ns := self._latched_at - time.monotonic_ns()) > 0:
            time.sleep(wait_ns / 1e9)

    def drain(self) -> None:
        """Before a frame would be cut off, allow for a slow write that only queued it."""
        self._latched_at = self._surely_at
        self.wait()

    def write(self, write: Callable[[], object], size: int, queued: int) -> None:
        """Send `size` bytes. A write that blocks still returns with `queued` of them to go."""
        start, whole = time.monotonic_ns(), round(size * self._byte_ns) + self._reset_ns
        self._latched_at = start + whole
        try:
            write()
        finally:
            now, left = time.monotonic_ns(), min(size, queued) * self._byte_ns + self._reset_ns
            has_blocked, self._surely_at = now - start >= size * self._byte_ns / 2, now + whole
            self._latched_at = max(start + whole, now + round(left)) if has_blocked else now + whole
