"""A chip's own waveform on the MOSI pin of an SPI bus."""

import gc
import sys
import time

from micropython import const

from .. import _platform
from .fit import INSIDE
from .spi_fit import bus_limits, fit_spi, transfer_sizes

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from busio import SPI

    from .._types import Encoder, Pattern
    from ..chips import Chip
    from .timing import Timing

_FEWEST_BYTES_FOR_ARRAYS = const(96)


class SPIOutput:
    """Sends through MOSI, with the clock and bit patterns that best fit the chip::

        pixels = Pixels(SPIOutput(board.SPI()), 60, chip=MT1815)

    :param spi: A ``busio.SPI``. It is locked only while in use, and ``deinit()`` leaves it open.
    :param strict: If no timing is inside the chip's windows, raise ``ValueError`` with the
        nearest. ``False`` sends the nearest.
    :param gapless: Whether the bus sends bytes with no pause between them. The default is true
        only for the buses known to.
    """

    owns_bus = False  # If so, close() frees it.

    def __init__(self, spi: "SPI", *, strict: bool = True, gapless: "bool | None" = None) -> None:
        if not hasattr(spi, "try_lock"):
            raise TypeError(f"spi must be a bus such as board.SPI(), not {repr(spi)}")
        self.spi, self.strict, self.gapless = spi, strict, gapless

    def _lock(self) -> None:
        for _ in range(1000):
            if self.spi.try_lock():
                return
            time.sleep(0.001)
        raise RuntimeError("The SPI bus stays locked. Call its unlock() before using the pixels")

    def _real_hz(self, baudrate: int) -> float:
        self.spi.configure(baudrate=baudrate)
        return self.spi.frequency

    def open(self, chip: "Chip", n: int, order: str) -> None:
        backend, frame_size = _platform.backend, n * len(order)
        self.port = backend.port if backend else sys.platform
        #: What Linux knows of the bus. On a board, the port says it all.
        bus = self.bus = backend.spi_bus(self.spi) if backend else None
        gapless, self.longest = (bus.gapless, bus.longest) if bus else bus_limits(self.port)
        if self.gapless is not None:
            gapless = self.gapless
        # In phase 0 an RP2040 pauses after each byte.
        self._phase = int(gapless and (not bus or bus.has_phase_1))
        self.real_hz = bus.real_hz if bus else self._real_hz
        self._lock()
        try:
            self._baudrate, self.fit = fit_spi(
                chip, self.real_hz, gapless, frame_size, self.longest
            )
            start, self.size = transfer_sizes(self.fit, frame_size)
            is_plain = self.fit.grade == INSIDE and self.size <= self.longest
            if bus or not is_plain or self.port == "nRF52833":
                from ._misfit import refuse_if_unfit

                refuse_if_unfit(self, n, frame_size)
        finally:
            self.spi.unlock()
        make_encoder = bus.encoder if bus else _make_encoder
        self._encode = make_encoder(self._pattern, frame_size, start, self.size)

    def _pattern(self, value: int) -> bytes:
        """The SPI bytes that stand for one colour byte."""
        fit = self.fit
        pattern = bytearray(fit.ticks)
        for bit in range(8):
            start = bit * fit.ticks
            for tick in range(start, start + (fit.one if value << bit & 0x80 else fit.zero)):
                pattern[tick >> 3] |= 0x80 >> (tick & 7)
        return bytes(pattern)

    @property
    def timing(self) -> "Timing":
        from .timing import spi_timing

        if "SAM" in self.port:  # Its bus raises no doubt, and a SAMD21 has no RAM to spare.
            return spi_timing(self)
        from ._spi_limits import doubts

        return spi_timing(self, *doubts(self))

    def send(self, frame: bytearray) -> None:
        transfer = self._encode(frame)
        self._lock()
        try:
            try:
                self.spi.configure(baudrate=self._baudrate, polarity=0, phase=self._phase, bits=8)
            except ImportError:
                pass  # Blinka cannot, in a __del__ as Python ends. Its last settings stand.
            self.spi.write(transfer)
        finally:
            self.spi.unlock()

    def wait(self) -> None:
        """The write blocks, and ends with the reset."""

    def close(self) -> None:
        del self._encode
        if self.owns_bus:
            self.spi.deinit()


def _make_encoder(pattern: "Pattern", frame_size: int, start: int, size: int) -> "Encoder":
    gc.collect()  # The fit has left litter all over a small heap.
    transfer = bytearray(size)
    if frame_size >= _FEWEST_BYTES_FOR_ARRAYS:
        try:
            from ._spi_arrays import ArrayEncoder

            return ArrayEncoder(pattern, frame_size, transfer, start).encode
        except (ImportError, MemoryError):
            pass
    from ._spi_loop import loop_encoder

    return loop_encoder(pattern, transfer, start)
