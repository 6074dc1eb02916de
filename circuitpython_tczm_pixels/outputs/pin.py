"""A plain pin, through the board's ``neopixel_write``."""

if False:  # For the type checker only.
    from microcontroller import Pin

    from ..chips import Chip
    from .timing import Timing


class PinOutput:
    def __init__(self, pin: "Pin") -> None:
        self._pin = pin

    def open(self, chip: "Chip", n: int, order: str) -> None:
        # A desktop has none of these, and must still be able to import the library.
        import board
        from digitalio import DigitalInOut
        from microcontroller import delay_us
        from neopixel_write import neopixel_write

        self._write = neopixel_write
        self._delay_us = delay_us
        self._chip = chip
        self.digital_pin = DigitalInOut(self._pin)
        self.digital_pin.switch_to_output()
        self._power = None
        if self._pin == getattr(board, "NEOPIXEL", None):
            from ._power_pin import switch_on

            self._power = switch_on(board)
        delay_us(chip.reset_us)

    @property
    def timing(self) -> "Timing":
        from .ports import this_port

        return this_port().pin_timing(self._chip)

    def send(self, frame: bytearray) -> None:
        self._write(self.digital_pin, frame)
        self._delay_us(self._chip.reset_us)

    def wait(self) -> None:
        """send() has seen the frame out, and its reset."""

    def close(self) -> None:
        self.digital_pin.deinit()
        if self._power:
            self._power.deinit()
