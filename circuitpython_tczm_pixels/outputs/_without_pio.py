"""The choice of output where there is no PIO: a plain pin, a Pi's own output, or SPI on MOSI."""

from .. import _platform

if False:  # For the type checker only.
    from .._types import Output, Unchecked
    from ..chips import Chip


def open_other(pin: "Unchecked", chip: "Chip", n: int, order: str, exact: bool) -> "Output":
    output, accept = pin, "leave out exact=True"
    if not hasattr(pin, "send"):
        output = _exact_output(pin, chip) if exact else _plain_output(pin)
    if output is None:
        from ._mosi import open_on_mosi
        from .ports import timing_of

        output = open_on_mosi(pin, chip, n, order, f"this. {timing_of(pin, chip)}")
        accept += " and give Pixels SPIOutput(board.SPI()) in place of the pin"
    else:
        output.open(chip, n, order)
    if exact:
        from .ports import timing_of

        timing = timing_of(getattr(output, "digital_pin", output), chip)
        if not timing.in_window:
            output.close()
            raise ValueError(f"This output is not exact. {timing}. To accept it, {accept}")
    return output


def _plain_output(pin: "Unchecked") -> "Output":
    from .pin import PinOutput

    return _platform.backend.pin_output(pin) if _platform.backend else PinOutput(pin)


def _exact_output(pin: "Unchecked", chip: "Chip") -> "Output | None":
    from .ports import timing_of

    if not isinstance(pin, (list, tuple)) and timing_of(pin, chip).in_window and _has_pins():
        return _plain_output(pin)
    return _platform.backend.own_output(pin) if _platform.backend else None


def _has_pins() -> bool:
    """A few boards are built without neopixel_write."""
    try:
        return bool(_platform.backend or __import__("neopixel_write"))
    except ImportError:
        return False
