"""The pin that powers a board's own pixels."""

from digitalio import DigitalInOut


def switch_on(board: object) -> "DigitalInOut | None":
    inverted = getattr(board, "NEOPIXEL_POWER_INVERTED", None)
    pin = inverted or getattr(board, "NEOPIXEL_POWER", None)
    if not pin:
        return None
    try:
        power = DigitalInOut(pin)
    except ValueError:
        return None  # The program holds the pin itself.
    power.switch_to_output(not inverted)
    return power
