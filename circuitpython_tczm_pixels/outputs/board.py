"""The back end of a CircuitPython board. tczm_linux has the one for Linux."""

from . import ports
from .pin import PinOutput

if False:  # For the type checker only.
    from busio import SPI
    from microcontroller import Pin

    from .._types import Bus, Encoder, Output
    from ..chips import Chip
    from .fit import Fit
    from .timing import Timing

_FEWEST_BYTES_FOR_ARRAYS = 96


class ModelSPI:
    """A bus with a real one's clocks and no pins, to learn what SPIOutput would send."""

    def __init__(self, port: ports.Port) -> None:
        self._port = port

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        """Nothing else is on this bus."""

    def configure(self, *, baudrate: int) -> None:
        self.frequency = self._port.spi_hz(baudrate)


class BoardBus:
    """What is known of a board's SPI bus."""

    gapless_phase = 1  # In phase 0 an RP2040 pauses after each byte.
    clock_doubt = ""
    slowdown = 1.0
    cure = ""

    def __init__(self, spi: "SPI", port: ports.Port) -> None:
        self._spi = spi
        self._port = port
        self.gapless = port.gapless

    def real_hz(self, baudrate: int) -> float:
        self._spi.configure(baudrate=baudrate)
        return self._spi.frequency

    def gap_doubt(self, size: int) -> str:
        port = self._port
        if size > port.spi_longest:
            return f"this bus pauses after {port.spi_longest} bytes"
        if port is ports.RP2350 and ports.heap_is_in_psram():
            return "from PSRAM, SPI has no DMA and may pause between bytes"
        return "" if port.spi_mhz else "this bus may pause between bytes"

    def reserve(self, size: int) -> None:
        # An nRF's pause may be short enough, so there it is only a doubt.
        if size > self._port.spi_longest and self._port is not ports.NRF52:
            raise ValueError(
                f"A frame is {size} SPI bytes, but this bus pauses after {self._port.spi_longest},"
                + " which can latch half a frame. Use fewer pixels on it, or a plain pin"
            )

    def encoder(self, fit: "Fit", frame_size: int, start: int, size: int) -> "Encoder":
        transfer = bytearray(size)
        if frame_size >= _FEWEST_BYTES_FOR_ARRAYS:
            try:
                from ._spi_arrays import ArrayEncoder

                return ArrayEncoder(fit, frame_size, transfer, start).encode
            except (ImportError, MemoryError):
                pass
        from ._spi_loop import LoopEncoder

        return LoopEncoder(fit, transfer, start).encode


class Board:
    exact_advice = "We cannot vouch for this board's SPI, but SPIOutput may fit"

    def __init__(self, port: ports.Port) -> None:
        self._port = port
        self.has_pio = port in (ports.RP2040, ports.RP2350)

    def pin_output(self, pin: "Pin") -> "Output":
        return PinOutput(pin)

    def pin_timing(self, chip: "Chip") -> "Timing":
        return self._port.pin_timing(chip)

    def own_output(self, pin: "Pin") -> "Output | None":
        """A board has none but the pin, PIO and SPI."""
        return None

    def spi_bus(self, spi: "SPI") -> "Bus":
        return BoardBus(spi, self._port)

    def model_spi(self) -> "ModelSPI | None":
        return ModelSPI(self._port) if self._port.spi_mhz else None

    def adopt(self, output: "Output", chip: "Chip", n: int, order: str) -> "Output":
        """Sees each output once it is open, and returns what the frames go to."""
        return output
