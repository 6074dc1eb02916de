"""A plain pin, through the board's ``neopixel_write``."""

from .. import _ports

if False:  # For the type checker only.
    from digitalio import DigitalInOut
    from microcontroller import Pin

    from ..chips import Chip
    from .timing import Timing


class PinOutput:
    """What `.Pixels` makes of a bare pin: ``neopixel_write``, with a WS2812's timing.

    :param pin: Any pin that ``neopixel`` takes.
    """

    power: "DigitalInOut | None" = None  # Of the board's own pixels.

    def __init__(self, pin: "Pin") -> None:
        self.pin = pin

    def open(self, chip: "Chip", n: int, order: str) -> None:
        self.chip = chip
        self.wire = wire = getattr(_ports.port, "open_pin", _FirmwarePin)(self.pin, chip, n, order)
        self.digital_pin = wire.digital_pin
        import board

        if self.pin is getattr(board, "NEOPIXEL", None):
            from ._power_pin import switch_on

            self.power = switch_on(board)

    @property
    def timing(self) -> "Timing":
        from .timing import timing_of

        return timing_of(self.pin, self.chip)

    def send(self, frame: bytearray) -> None:
        self.wire.send(frame)

    def wait(self) -> None:
        self.wire.wait()

    def close(self) -> None:
        self.wire.close()
        if self.power:
            self.power.deinit()


class _FirmwarePin:
    def __init__(self, pin: "Pin", chip: "Chip", n: int, order: str) -> None:
        # A desktop has none of these, and must still be able to import the library.
        from digitalio import DigitalInOut
        from microcontroller import delay_us
        from neopixel_write import neopixel_write

        self.digital_pin = line = DigitalInOut(pin)
        line.switch_to_output()

        def send(frame: bytearray) -> None:
            neopixel_write(line, frame)
            delay_us(chip.reset_us)

        delay_us(chip.reset_us)
        self.send, self.wait, self.close = send, lambda: None, line.deinit
