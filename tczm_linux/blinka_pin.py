"""``neopixel_write`` under Blinka, where it may be missing, need root, or return early."""

from typing import Any

from .device import Device, Line, WireClock

NATIVE_BIT_NS = 1250  # Every neopixel_write aims at 800 kbit/s.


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
            f"Blinka cannot drive this pin: {error}. On a Raspberry Pi, install what is in this"
            " library's requirements-pi.txt, or wire the data to MOSI and use"
            " Pixels(SPIOutput(board.SPI()), ...)"
        ) from error
    return neopixel_write


class BlinkaPin(Device):
    line: Any = None
    clock = WireClock(0, 0)

    def __init__(self, pin: Any) -> None:
        self.module = import_neopixel_write()
        super().__init__([pin])
        self.gpio = pin.id

    @property
    def digital_pin(self) -> Any:
        if not (self.line and self.line.is_held):
            self.line = Line.held.get(self.gpio) or Line(self.pins[0])
        return self.line.pin

    def has_hardware(self) -> bool:
        return bool(self.line and self.line.is_held)

    def take_hardware(self) -> None:
        self._pin, self.clock = self.digital_pin, WireClock(NATIVE_BIT_NS, self.reset_us)

    def neopixel_write(self) -> None:
        self.module.neopixel_write(self._pin, self.frame)

    def write(self) -> None:
        self.clock.wait()
        self.clock.write(self.neopixel_write, len(self.frame), 0)

    def finish(self) -> None:
        self.clock.wait()

    def __del__(self) -> None:
        self.clock.drain()  # Its line is about to be freed, which would cut the frame.

    def free_hardware(self) -> None:
        if BlinkaPin.has_hardware(self):
            Line.free(self.gpio)
