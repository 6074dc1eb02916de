"""An SPI bus under Blinka: the clock that it really gives, whole transfers, bulk encoding."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .core_clock import core_range
from .handed import Fit
from .pi import PI_5, SPI_GPIO, Pi, this_pi

BUFSIZ = Path("/sys/module/spidev/parameters/bufsiz")
DEFAULT_BUFSIZ = 4096
PI_LONGEST = 65532  # The driver splits a longer DMA transfer.
_FTDI_FASTEST_HZ = 30_000_000
_U2IF_SOURCE_HZ = 125_000_000


def even_divider_hz(source_hz: int, baudrate: int) -> float:
    """The fastest clock at or under `baudrate`, as a Pi and an RP2040 make it."""
    return source_hz / (2 * -(-source_hz // (2 * baudrate)))


def bufsiz_for(size: int) -> int:
    """The smallest power of two that holds a transfer, and is no less than Linux's default."""
    return max(DEFAULT_BUFSIZ, 1 << (size - 1).bit_length())


def open_bus(spi: Any) -> "Bus":
    # Blinka offers no public way to what is behind a bus.
    port = getattr(spi, "_spi", None)
    device = getattr(port, "_spi", None)
    if hasattr(device, "chunk_size"):
        pi = this_pi()
        if pi:
            return PiBus(spi, device, pi, core_range(pi), _is_spi0(spi, device))
        return SpidevBus(spi, device)
    kind = type(port).__module__
    return FtdiBus(spi) if "ftdi_mpsse" in kind else U2ifBus(spi) if "u2if" in kind else Bus(spi)


def _is_spi0(spi: Any, device: Any) -> bool:
    try:  # ExtendedSPI has only made-up pins.
        path = os.readlink(f"/proc/self/fd/{device.handle:d}")
    except (AttributeError, OSError, TypeError):
        path = ""
    if "spidev" in path:
        return "spidev0." in path
    return spi._pins[1].id == SPI_GPIO


class Bus:
    """A bus of which nothing is known. Blinka's frequency only repeats the request."""

    gapless = False
    gapless_phase = 1
    clock_doubt = "this SPI bus does not say what clock it really gives"
    slowdown = 1.0
    cure = ""

    def __init__(self, spi: Any) -> None:
        self._spi = spi

    def real_hz(self, baudrate: int) -> float:
        self._spi.configure(baudrate=baudrate)
        try:
            return self._spi.frequency
        except (AttributeError, NotImplementedError):
            return baudrate

    def gap_doubt(self, size: int) -> str:
        return "" if self.gapless else "this bus may pause between bytes"

    def reserve(self, size: int) -> None:
        """Make sure that `size` bytes go as one transfer."""

    def encoder(
        self, fit: Fit, frame_size: int, start: int, size: int
    ) -> Callable[[bytearray], bytearray]:
        width, end = fit.ticks, start + frame_size * fit.ticks
        patterns = b"".join(fit.spi_bytes(value) for value in range(256))
        tables = [patterns[position::width] for position in range(width)]
        transfer = bytearray(size)

        def encode(frame: bytearray) -> bytearray:
            for position, table in enumerate(tables, start):
                transfer[position:end:width] = frame.translate(table)
            return transfer

        return encode


class FtdiBus(Bus):
    gapless_phase = 0  # Blinka refuses any other.
    clock_doubt = ""

    def real_hz(self, baudrate: int) -> float:
        return _FTDI_FASTEST_HZ / max(int(_FTDI_FASTEST_HZ / baudrate + 0.5), 1)


class U2ifBus(Bus):
    clock_doubt = ""

    def real_hz(self, baudrate: int) -> float:
        return even_divider_hz(_U2IF_SOURCE_HZ, baudrate)


class SpidevBus(Bus):
    def __init__(self, spi: Any, device: Any) -> None:
        super().__init__(spi)
        self._device = device

    def reserve(self, size: int) -> None:
        if not self._device:
            return
        try:
            bufsiz = int(BUFSIZ.read_text())
        except (OSError, ValueError):
            bufsiz = DEFAULT_BUFSIZ
        if size + -size % 128 > bufsiz:  # The kernel rounds up to its DMA alignment.
            raise ValueError(
                f"A frame is {size} SPI bytes, but Linux takes {bufsiz} in one transfer. Add"
                f" spidev.bufsiz={bufsiz_for(size)} to the line in /boot/firmware/cmdline.txt"
                " (the kernel's command line), and reboot"
            )
        # Blinka splits a write at 4096 bytes whatever the kernel allows.
        self._device.chunk_size = max(self._device.chunk_size, size)


class PiBus(SpidevBus):
    """:param device: Blinka's spidev, or None for a model with no kernel behind it."""

    def __init__(
        self, spi: Any, device: Any, pi: Pi, core_mhz: tuple[int, int] | None, is_spi0: bool
    ) -> None:
        super().__init__(spi, device)
        self._pi = pi
        slowest, self._fastest = core_mhz or (pi.core_mhz, pi.core_mhz)
        self.gapless = is_spi0 and pi is not PI_5  # The auxiliary buses have no DMA.
        self.clock_doubt = "" if core_mhz else "vcgencmd could not read this Pi's core clock"
        self.slowdown = self._fastest / slowest
        self.cure = (
            f"Add the line core_freq_min={self._fastest} to /boot/firmware/config.txt and reboot,"
            " or move the wire to board.D18 and use exact=True"
        )

    def real_hz(self, baudrate: int) -> float:
        return even_divider_hz(self._fastest * 1_000_000, baudrate)

    def reserve(self, size: int) -> None:
        if size > PI_LONGEST and self._pi is not PI_5:
            raise ValueError(
                f"A frame is {size} SPI bytes, but this bus pauses after {PI_LONGEST}, which can"
                " latch half a frame. Use fewer pixels on it, or move the wire to board.D18"
            )
        super().reserve(size)
