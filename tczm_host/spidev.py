"""An SPI bus under Blinka: the clock that a Pi really gives, whole transfers, bulk encoding."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from circuitpython_tczm_pixels.outputs._timing import Timing
from circuitpython_tczm_pixels.outputs.spi import _Bus, _pattern

BUFSIZ = Path("/sys/module/spidev/parameters/bufsiz")
DEFAULT_BUFSIZ = 4096
PI_LONGEST = 65532  # The driver splits a longer DMA transfer.
NO_LIMIT = 1 << 30
PI_SOURCE_MHZ = {"Pi 1, 2": 250, "Pi Zero, 3": 400, "Pi 4": 500, "Pi 5": 200}


def even_divider_hz(source_hz: int, baudrate: int) -> float:
    """The fastest clock at or under `baudrate`, as a Pi, an RP2040 and a SAMD make it."""
    return source_hz / (2 * -(-source_hz // (2 * baudrate)))


def bufsiz_for(size: int) -> int:
    """The smallest power of two that holds a transfer, and is no less than Linux's default."""
    return max(DEFAULT_BUFSIZ, 1 << (size - 1).bit_length())


def _pi_model() -> str | None:
    from adafruit_blinka.agnostic import detector

    board = detector.board
    if board.any_raspberry_pi_5_board:
        return "Pi 5"
    if board.any_raspberry_pi_4_board:
        return "Pi 4"
    if str(board.id).startswith("RASPBERRY_PI_"):
        return "Pi Zero, 3" if "ZERO" in board.id or "3" in board.id else "Pi 1, 2"
    return None


class Bus(_Bus):
    def __init__(self, spi: Any) -> None:
        super().__init__(spi)
        # Blinka offers no public way to the spidev object, or to the bus's pins.
        device = getattr(getattr(spi, "_spi", None), "_spi", None)
        self._device: Any = device if hasattr(device, "chunk_size") else None
        self._pi = _pi_model() if self._device else None
        self.longest = NO_LIMIT
        if self._pi not in (None, "Pi 5"):
            self.gapless = spi._pins[1].id == 10  # SPI0; the auxiliary buses have no DMA.
            self.longest = PI_LONGEST

    def real_hz(self, baudrate: int) -> float:
        # Blinka's frequency only repeats the request, or is missing.
        if self._pi:
            return even_divider_hz(PI_SOURCE_MHZ[self._pi] * 1_000_000, baudrate)
        try:
            return super().real_hz(baudrate)
        except (AttributeError, NotImplementedError):
            return baudrate

    def reserve(self, size: int) -> None:
        super().reserve(size)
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

    def encoder(self, timing: Timing, start: int, size: int) -> Callable[[bytearray], bytearray]:
        width = timing.ticks
        patterns = b"".join(_pattern(value, timing) for value in range(256))
        tables = [patterns[position::width] for position in range(width)]
        transfer = bytearray(size)

        def encode(frame: bytearray) -> bytearray:
            end = start + len(frame) * width
            for position, table in enumerate(tables, start):
                transfer[position:end:width] = frame.translate(table)
            return transfer

        return encode
