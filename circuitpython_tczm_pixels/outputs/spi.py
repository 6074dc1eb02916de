"""A chip's own waveform on the MOSI pin of an SPI bus."""

import time

from .backend import get_backend
from .fit import fit_spi
from .timing import Timing

if False:  # For the type checker only.
    from busio import SPI

    from .._types import Bus
    from ..chips import Chip
    from .board import ModelSPI
    from .fit import Fit

_SHORTEST_TRANSFER = 96  # Under this many bytes a Pi does not use DMA, and pauses between them.


def transfer_sizes(fit: "Fit", frame_size: int) -> "tuple[int, int]":
    """Bytes in one reset, and in a transfer: reset, frame, reset. MOSI may idle high."""
    reset = int(fit.chip.reset_us * 1000 / (8 * fit.tick)) + 1
    return reset, max(2 * reset + frame_size * fit.ticks, _SHORTEST_TRANSFER)


class SPIOutput:
    """Sends through MOSI, with the clock and bit patterns that best fit the chip::

        pixels = Pixels(SPIOutput(board.SPI()), 60, chip=MT1815)

    :param spi: A ``busio.SPI``. It is locked only while in use, and ``deinit()`` leaves it open.
    :param strict: If no timing is inside the chip's windows, raise ``ValueError`` with the
        nearest. ``False`` sends the nearest.
    :param gapless: Whether the bus sends bytes with no pause between them. The default is true
        only for the buses known to.
    """

    def __init__(
        self, spi: "SPI | ModelSPI", *, strict: bool = True, gapless: "bool | None" = None
    ) -> None:
        if not hasattr(spi, "try_lock"):
            raise TypeError(f"spi must be a bus such as board.SPI(), not {repr(spi)}")
        self.spi: SPI = spi  # type: ignore[assignment]  # Nothing is sent to a model.
        self._strict = strict
        self._gapless = gapless

    def _lock(self) -> None:
        for _ in range(1000):
            if self.spi.try_lock():
                return
            time.sleep(0.001)
        raise RuntimeError("The SPI bus stays locked. Call its unlock() before using the pixels")

    def open(self, chip: "Chip", n: int, order: str) -> None:
        frame_size = n * len(order)
        bus = self.fit_to(chip, frame_size)
        self._encode = bus.encoder(self.fit, frame_size, *transfer_sizes(self.fit, frame_size))

    def fit_to(self, chip: "Chip", frame_size: int) -> "Bus":
        """All of open() but its buffers. `fit` and `timing` are set even if it then refuses."""
        bus = get_backend().spi_bus(self.spi)
        gapless = bus.gapless if self._gapless is None else self._gapless
        self._phase = bus.gapless_phase if gapless else 0
        self._lock()
        try:
            self._baudrate, self.fit = fit_spi(chip, bus.real_hz, gapless)
        finally:
            self.spi.unlock()
        size = transfer_sizes(self.fit, frame_size)[1]
        self.timing = self._timing(bus, size)
        if self._strict:
            if bus.slowdown != 1 and self.timing.in_window is False:
                raise ValueError(f"This SPI bus is not steady. {self.timing}. {bus.cure}")
            self.fit.require_inside("SPIOutput")
        bus.reserve(size)
        return bus

    def _timing(self, bus: "Bus", size: int) -> Timing:
        if bus.clock_doubt:
            return Timing(self.fit.chip, None, bus.clock_doubt)
        if bus.slowdown != 1:
            return self.fit.timing("at idle, when its clock drops", bus.slowdown)
        if self._gapless is None:
            return self.fit.timing(bus.gap_doubt(size))
        return self.fit.timing("" if self._gapless else "this bus may pause between bytes")

    def send(self, frame: bytearray) -> None:
        transfer = self._encode(frame)
        self._lock()
        try:
            self.spi.configure(baudrate=self._baudrate, polarity=0, phase=self._phase, bits=8)
            self.spi.write(transfer)
        finally:
            self.spi.unlock()

    def wait(self) -> None:
        """The write blocks, and ends with the reset."""

    def close(self) -> None:
        del self._encode
