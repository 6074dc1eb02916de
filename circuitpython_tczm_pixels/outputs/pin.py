"""A plain pin, through the board's ``neopixel_write``."""

if False:  # For the type checker only.
    from microcontroller import Pin

    from ..chips import Chip


class PinOutput:
    def __init__(self, pin: "Pin") -> None:
        self.pin = pin

    def open(self, chip: "Chip", n: int, order: str) -> None:
        # A desktop has none of these, and must still be able to import the library.
        import board
        from digitalio import DigitalInOut
        from microcontroller import delay_us
        from neopixel_write import neopixel_write

        self.write = neopixel_write
        self.delay_us = delay_us
        self.reset_us = chip.reset_us
        self.digital_pin = DigitalInOut(self.pin)
        self.digital_pin.switch_to_output()
        self.power = None
        if self.pin == getattr(board, "NEOPIXEL", None):
            from ._power_pin import switch_on

            self.power = switch_on(board)
        delay_us(chip.reset_us)

    def send(self, frame: bytearray) -> None:
        self.write(self.digital_pin, frame)
        self.delay_us(self.reset_us)

    def wait(self) -> None:
        """send() has seen the frame out, and its reset."""

    def close(self) -> None:
        self.digital_pin.deinit()
        if self.power:
            self.power.deinit()
