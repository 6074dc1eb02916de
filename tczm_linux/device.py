"""What a Pi's own outputs share: hardware that is claimed when needed, and freed in one way."""

import gc
import os
from collections.abc import Callable
from typing import Any, ClassVar

from .guard import SHARED
from .handed import Chip, Pin


class Device:
    """An output that can give its hardware up, leaving the pixels lit, and claim it again."""

    claimed: ClassVar[list["Device"]] = []
    has_program_ended = False  # Then each frame frees the hardware after it.

    def __init__(self, pins: list[Pin]) -> None:
        self.pins = pins
        self.gpios: list[Any] = [getattr(pin, "id", pin) for pin in pins]
        self.wires = tuple(self.gpios)
        #: Whether the program can no longer reach the strip.
        self.is_lost: Callable[[], bool] = bool

    def open(self, chip: Chip, n: int, order: str) -> None:
        if n % len(self.pins):
            raise ValueError(
                f"{n} pixels do not divide among {len(self.pins)} pins. Give the longest strand's"
                f" length times {len(self.pins)}: the spare pixels fall off the shorter ones"
            )
        self.chip, self.length, self.order = chip, n // len(self.pins), order
        SHARED.run(self._take_hardware)

    def _take_hardware(self) -> None:
        if self.claimed:
            gc.collect()  # A lost strip may be held only by a cycle.
        for other in self.claimed[:]:
            if other.is_lost() or any(gpio in other.gpios for gpio in self.gpios):
                other.rest()
        self.claim()
        self._process = os.getpid()
        self.claimed.append(self)

    def send(self, frame: bytearray) -> None:
        if self not in self.claimed:
            self._take_hardware()
        self.write(frame)
        if self.has_program_ended:
            self.rest()

    def wait(self) -> None:
        if self in self.claimed:
            self.finish()

    def close(self) -> None:
        self.rest()

    def rest(self) -> None:
        """Free the hardware until the next frame."""
        SHARED.run(self._give_hardware_up)

    def _give_hardware_up(self) -> None:
        if self in self.claimed:
            try:
                self.finish()
            finally:
                if self._process == os.getpid():  # A forked child must not free its parent's.
                    self.claimed.remove(self)
                    self.release()

    def strands(self, frame: bytearray) -> list[bytearray]:
        size = self.length * len(self.order)
        return [frame[start : start + size] for start in range(0, len(frame), size)]

    # Each kind of hardware gives these four.

    def claim(self) -> None:
        raise NotImplementedError

    def write(self, frame: bytearray) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """Return once the last frame has latched."""
        raise NotImplementedError

    def release(self) -> None:
        raise NotImplementedError


def pack_words(strand: bytearray, places: tuple[int, ...]) -> bytearray:
    """A little-endian word for each pixel. `places` is the byte that each channel goes to."""
    width = len(places)
    words = bytearray(len(strand) // width * 4)
    for channel, place in enumerate(places):
        words[place::4] = strand[channel::width]
    return words
