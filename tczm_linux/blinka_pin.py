"""``neopixel_write`` under Blinka, where it may be missing, need root, or return early."""

import atexit
from typing import Any

from .dma_pins import DmaDevice
from .handed import Chip, Pin
from .pi import DMA_GPIOS, SPI_GPIO, pin_names, require_memory_access
from .rp1 import note_pio_write, require_state_machine
from .signals import blocked
from .wire_clock import WireClock

BLINKA_WS281X = "adafruit_blinka.microcontroller.bcm283x.neopixel"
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
            " its [pi] extra ([pi5] on a Pi 5), or wire the data to MOSI and use"
            " Pixels(SPIOutput(board.SPI()), ...)"
        ) from error
    return neopixel_write


class BlinkaPinOutput(DmaDevice):
    def __init__(self, pin: Pin) -> None:
        super().__init__([pin])
        self._module = import_neopixel_write()
        library = getattr(self._module, "_neopixel", None)
        name = getattr(library, "__name__", "")
        self._ws281x: Any = library if name == BLINKA_WS281X else None
        self._is_pi_5 = "pi5" in name
        self.uses_dma = bool(self._ws281x) and getattr(pin, "id", SPI_GPIO) != SPI_GPIO
        self._frame = bytearray()  # Blinka restarts the hardware for any other object.

    def open(self, chip: Chip, n: int, order: str) -> None:
        super().open(chip, n, order)
        try:
            from digitalio import DigitalInOut

            self.digital_pin = DigitalInOut(self.pins[0])  # type: ignore[arg-type]
            self.digital_pin.switch_to_output()
        except Exception as error:
            super().close()
            if not isinstance(error, AttributeError):
                raise
            message = f"pin must be like board.D18, or an output, not {self.pins[0]!r}"
            raise TypeError(message) from error

    def claim(self) -> None:
        if self.uses_dma:  # Blinka would find these out only at the first frame, or never.
            (gpio,) = self.gpios
            if gpio in _HEADER_GPIOS and gpio not in DMA_GPIOS:
                raise ValueError(
                    f"A Pi 0 to 4 cannot drive pixels from GPIO{gpio}. Move the wire to one of"
                    f" {pin_names((SPI_GPIO, *DMA_GPIOS))}"
                )
            require_memory_access()
            self.company()
        elif self._is_pi_5:
            require_state_machine(0, is_plain=True)
        self._clock = WireClock(NATIVE_BIT_NS, self.chip.reset_us)

    def write(self, frame: bytearray) -> None:
        for other in self.claimed if self._is_pi_5 else ():  # They share one state machine.
            if isinstance(other, BlinkaPinOutput):
                other.finish()
        self._clock.start()
        self._frame[:] = frame
        if self._is_pi_5:
            with blocked():
                self._module.neopixel_write(self.digital_pin, self._frame)
            note_pio_write(self._clock, len(frame) + -len(frame) % 4)  # It sends whole words.
            return
        self._module.neopixel_write(self.digital_pin, self._frame)
        self._clock.note_write(len(frame))
        if self._ws281x:  # release() frees it, under the lock: a thread may be drawing at exit.
            atexit.unregister(self._ws281x.neopixel_cleanup)

    def finish(self) -> None:
        self._clock.wait()

    def release(self) -> None:
        if self._ws281x and self._ws281x._buf is self._frame:
            self._ws281x.neopixel_cleanup()

    def close(self) -> None:
        super().close()
        self.digital_pin.deinit()
