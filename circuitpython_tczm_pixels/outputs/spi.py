"""A chip's own waveform on the MOSI pin of an SPI bus."""

import sys
import time

from ._timing import Timing, require_fit

if False:  # For the type checker only.
    from collections.abc import Callable
    from typing import Any

    from busio import SPI

    from ..chips import Chip

_SHORTEST_TICK_NS = 60
_SHORTEST_TRANSFER = 96  # Under this many bytes a Pi does not use DMA, and pauses between them.
_LONGEST, _LONGEST_ON_ESP32 = 65535, 4092  # The firmware splits a longer write.


def _choose(chip: "Chip", real_hz: "Callable[[int], float]", gapless: bool) -> "tuple[int, Timing]":
    """Try every clock that the bus has. Returns the rate to ask for, and what it gives."""
    best: Any = None
    asked_ns = min(_SHORTEST_TICK_NS, int(chip.t0h[0]))
    while asked_ns <= chip.t0h[1] * 1.25 or not best:
        baudrate = -(-1_000_000_000 // asked_ns)
        tick = 1e9 / real_hz(baudrate)
        # With 4 or 8 ticks to a bit every byte ends low, so a gap can only lengthen a low.
        for ticks in range(3, 9) if gapless else (4, 8):
            if tick * ticks >= chip.bit_ns:
                timing = Timing(chip, tick, ticks)
                rank = (timing.grade, timing.margin // 1, -ticks)
                if not best or rank > best[0]:
                    best = (rank, baudrate, timing)
        if not best and asked_ns > chip.bit_ns:
            raise ValueError(f"This SPI bus does not run slowly enough for the {chip.name}")
        asked_ns = max(asked_ns, int(tick)) + 1
    return best[1], best[2]


def _sizes(chip: "Chip", timing: Timing, frame_bytes: int) -> "tuple[int, int]":
    """Bytes in one reset, and in a transfer: reset, frame, reset. MOSI may idle high."""
    reset = int(chip.reset_us * 1000 / (8 * timing.tick)) + 1
    return reset, max(2 * reset + frame_bytes * timing.ticks, _SHORTEST_TRANSFER)


def _pattern(value: int, timing: Timing) -> bytes:
    """The SPI bytes for one colour byte."""
    pattern = bytearray(timing.ticks)
    for bit in range(8):
        start = bit * timing.ticks
        for tick in range(start, start + (timing.one if value << bit & 0x80 else timing.zero)):
            pattern[tick >> 3] |= 0x80 >> (tick & 7)
    return bytes(pattern)


class _Bus:
    """What is known of a board's bus, and its encoder. tczm_host.spidev has the one for Linux."""

    def __init__(self, spi: "SPI") -> None:
        self.spi = spi
        self.gapless = sys.platform in ("RP2040", "RP2350", "Espressif")
        self.longest = _LONGEST_ON_ESP32 if sys.platform == "Espressif" else _LONGEST

    def real_hz(self, baudrate: int) -> float:
        self.spi.configure(baudrate=baudrate)
        return self.spi.frequency

    def reserve(self, size: int) -> None:
        if size > self.longest:
            raise ValueError(
                f"A frame is {size} SPI bytes, but this bus pauses after {self.longest},"
                + " which can latch half a frame. Use fewer pixels on it, or a plain pin"
            )

    def encoder(self, timing: Timing, start: int, size: int) -> "Callable[[bytearray], bytearray]":
        """A function that puts a frame's patterns into a transfer of `size` bytes, from `start`."""
        # A pattern's head depends only on the high bits and its tail on the low ones, so two
        # short tables do the work of one that would fill a SAMD21.
        half = timing.ticks // 2
        mask = 0xFF >> (8 * half // timing.ticks)
        heads = [_pattern(value, timing)[:half] for value in range(0, 256, 16)]
        tails = [_pattern(value, timing)[half:] for value in range(mask + 1)]
        transfer = bytearray(size)

        def encode(frame: bytearray) -> bytearray:
            # A board keeps the room when a bytearray shrinks, but for each slice that is
            # assigned it moves all the bytes behind it.
            transfer[start:] = b""
            extend = transfer.extend
            for value in frame:
                extend(heads[value >> 4])
                extend(tails[value & mask])
            extend(bytes(size - len(transfer)))
            return transfer

        return encode


class SPIOutput:
    """Sends through MOSI, with the clock and bit patterns that best fit the chip::

        pixels = Pixels(SPIOutput(board.SPI()), 60, chip=MT1815)

    :param spi: A ``busio.SPI``. It is locked only while in use, and ``deinit()`` leaves it open.
    :param strict: If no timing is inside the chip's windows, raise ``ValueError`` with the
        nearest. ``False`` sends the nearest.
    :param gapless: Whether the bus sends bytes with no pause between them. The default is true
        only for the buses known to.
    """

    def __init__(self, spi: "SPI", *, strict: bool = True, gapless: "bool | None" = None) -> None:
        if not hasattr(spi, "try_lock"):
            raise TypeError(f"spi must be a bus such as board.SPI(), not {repr(spi)}")
        self._spi = spi
        self._strict = strict
        self._gapless = gapless

    def _lock(self) -> None:
        for _ in range(1000):
            if self._spi.try_lock():
                return
            time.sleep(0.001)
        raise RuntimeError("The SPI bus stays locked. Call its unlock() before using the pixels")

    def _open(self, chip: "Chip", n: int, order: str) -> None:
        try:
            from tczm_host.spidev import Bus
        except ImportError:
            Bus = _Bus  # type: ignore[assignment, misc]
        bus = Bus(self._spi)
        gapless = bus.gapless if self._gapless is None else self._gapless
        self._phase = int(gapless)  # In phase 0 an RP2040 pauses after each byte.
        self._lock()
        try:
            self._baudrate, self._timing = _choose(chip, bus.real_hz, gapless)
        finally:
            self._spi.unlock()
        if self._strict:
            require_fit(self._timing, chip, "SPIOutput")
        reset, size = _sizes(chip, self._timing, n * len(order))
        bus.reserve(size)
        self._encode = bus.encoder(self._timing, reset, size)

    def _send(self, buffer: bytearray) -> None:
        transfer = self._encode(buffer)
        self._lock()
        try:
            self._spi.configure(baudrate=self._baudrate, polarity=0, phase=self._phase, bits=8)
            self._spi.write(transfer)
        finally:
            self._spi.unlock()

    def _close(self) -> None:
        del self._encode
