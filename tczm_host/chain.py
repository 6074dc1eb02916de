"""A model of the parts on the wire."""

import math
from collections.abc import Iterable

from circuitpython_tczm_pixels import TX1812RA, Chip
from circuitpython_tczm_pixels.chip_names import find_chip
from circuitpython_tczm_pixels.outputs.fit import Fit
from circuitpython_tczm_pixels.outputs.timing import Timing, timing_of_fit


def one_threshold_ns(chip: Chip) -> float:
    """A longer high than this reads as a 1. No sheet gives it: it is midway between the windows."""
    return (chip.t0h[1] + chip.t1h[0]) / 2


def colors_of(wire: bytes | bytearray, order: str) -> list[tuple[int, ...]]:
    """The whole pixels in `wire`, each as (red, green, blue), and white if `order` has it."""
    width = len(order)
    channels = [wire[order.index(channel) :: width] for channel in "RGBW"[:width]]
    return list(zip(*channels, strict=False))


class VirtualChain:
    """LEDs with no hardware. Give one to `.Pixels` in place of the pin, or feed it a signal.

    Each pixel keeps the first 24 bits that it sees and passes the rest on. All show what they
    kept at the reset, and pixels past a short frame keep their colour.

    :param n: The number of pixels. By default, as many as the `.Pixels` has.
    :param chip: The part. By default, that of the `.Pixels`, or else the TX1812RA.
    """

    def __init__(self, n: int | None = None, *, chip: Chip | str | None = None) -> None:
        if n is not None and (not hasattr(n, "__index__") or n < 1):
            raise ValueError(f"n must be a whole number of pixels, 1 or more, not {n!r}")
        self._n = n
        self._chip_given = chip is not None
        self._chip = TX1812RA if chip is None else find_chip(chip)
        self._sender = self._chip
        self._order = self._chip.order
        self._shown = bytearray((n or 0) * len(self._order))
        self._kept = bytearray()
        #: How many frames have been latched.
        self.frames = 0
        #: The bytes of the last latched frame, in wire order.
        self.wire = b""

    @property
    def colors(self) -> list[tuple[int, ...]]:
        """What each pixel shows, as (red, green, blue)."""
        return colors_of(self._shown, self._order)

    def feed(self, data: bytes | bytearray) -> None:
        """Send bytes down the wire. Nothing shows until `latch`."""
        self._kept += data

    def latch(self) -> None:
        """Hold the line low for the reset time."""
        if not self._kept:
            return
        self.wire = bytes(self._kept)
        self._kept.clear()
        size = len(self.wire) - len(self.wire) % len(self._order)
        if self._n:
            size = min(size, len(self._shown))
        self._shown[:size] = self.wire[:size]
        self.frames += 1

    def feed_edges(self, edges: Iterable[tuple[float, int]]) -> None:
        """Send a waveform, as (nanoseconds, new level) pairs. The line is low before and after.

        Pulses are read as bits however far they stray: ``tczm-pixels check`` judges the timing.
        """
        threshold, reset_ns = one_threshold_ns(self._chip), self._chip.reset_us * 1000
        level, since = 0, float("-inf")
        bits = 1  # The byte so far, behind a marker bit.
        for now, new_level in edges:
            if now < since:
                raise ValueError(f"Edges must be in time order, but {now} follows {since}")
            if bool(new_level) == level:
                continue
            if level:
                bits = bits << 1 | bool(now - since > threshold)
                if bits > 0xFF:
                    self._kept.append(bits & 0xFF)
                    bits = 1
            elif now - since >= reset_ns:
                bits = 1
                self.latch()
            level, since = 1 - level, now
        self.latch()

    def open(self, chip: Chip, n: int, order: str) -> None:
        self._sender = chip
        if not self._chip_given:
            self._chip = chip
            # A white channel says that the parts are not the chip's own three-byte kind.
            self._order = chip.order if len(order) == len(chip.order) else order
        self._n = self._n or n
        size = self._n * len(self._order)
        self._shown = self._shown[:size].ljust(size, b"\0")

    @property
    def timing(self) -> Timing:
        """The quickest that the chip allows: there is no hardware to fall short."""
        shortest = math.ceil(self._sender.bit_ns)
        fits = (Fit(self._sender, 1, bit) for bit in range(shortest, 2 * shortest, 10))
        return timing_of_fit(max(fits, key=lambda fit: fit.grade))

    def send(self, frame: bytearray) -> None:
        self.feed(frame)
        self.latch()

    def wait(self) -> None:
        pass

    def close(self) -> None:
        pass  # The colours stay readable.
