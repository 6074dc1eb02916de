"""``neopixel_write`` under Blinka, where it may be missing, need root, or return early."""

from typing import Any

from .handed import Chip, Pin
from .pi import DMA_GPIOS, SPI_GPIO, pin_names, require_memory_access
from .rp1 import FIFO_BYTES
from .wire_clock import WireClock

NATIVE_BIT_NS = 1250  # Every neopixel_write aims at 800 kbit/s.
_HEADER_GPIOS = range(28)  # A Compute Module has more, and rpi_ws281x drives some of those.


def import_neopixel_write() -> Any:
    try:
        import board  # noqa: F401
        import neopixel_write
    except NotImplementedError as error:
        raise RuntimeError(
            "This computer has no pin that neopixel_write can drive. Watch your program with"
            " 'tczm-pixels run code.py', or give Pixels a tczm_host.VirtualChain() as its pin."
            " On a Linux board with SPI, use Pixels(SPIOutput(board.SPI()), ...)"
        ) from error
    except (ImportError, RuntimeError) as error:
        raise RuntimeError(
            f"Blinka cannot drive this pin: {error}. On a Raspberry Pi, install this library with"
            " its [pi] extra, or wire the data to MOSI and use Pixels(SPIOutput(board.SPI()), ...)"
        ) from error
    return neopixel_write


class BlinkaPinOutput:
    """:param plain: The driver's own output for the pin, which claims and frees it."""

    def __init__(self, pin: Pin, plain: Any) -> None:
        self._pin, self._plain = pin, plain

    def open(self, chip: Chip, n: int, order: str) -> None:
        module = import_neopixel_write()
        library = getattr(getattr(module, "_neopixel", None), "__name__", "")
        gpio = getattr(self._pin, "id", SPI_GPIO)
        # Blinka would find these out only at the first frame.
        if "bcm283x" in library and gpio != SPI_GPIO:
            if gpio in _HEADER_GPIOS and gpio not in DMA_GPIOS:
                raise ValueError(
                    f"A Pi 0 to 4 cannot drive pixels from GPIO{gpio}. Move the wire to one of"
                    f" {pin_names((SPI_GPIO, *DMA_GPIOS))}"
                )
            require_memory_access()
        try:
            self._plain.open(chip, n, order)
        except AttributeError as error:
            message = f"pin must be like board.D18, or an output, not {self._pin!r}"
            raise TypeError(message) from error
        self.digital_pin = self._plain.digital_pin
        self._write = module.neopixel_write
        self._unsent = FIFO_BYTES if "pi5" in library else 0
        self._frame = bytearray()  # Blinka restarts the hardware for any other object.
        self._clock = WireClock(NATIVE_BIT_NS, chip.reset_us)

    def send(self, frame: bytearray) -> None:
        self._clock.start()
        self._frame[:] = frame
        self._write(self.digital_pin, self._frame)
        self._clock.note_write(len(frame), self._unsent)

    def wait(self) -> None:
        self._clock.wait()

    def close(self) -> None:
        self.wait()
        self._plain.close()
