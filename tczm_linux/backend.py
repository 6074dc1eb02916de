"""Which of a Pi's own outputs a pin has."""

from typing import Any

from .blinka_pin import import_neopixel_write
from .pi import DMA_GPIOS, PI_5, Pi
from .rp1 import Rp1Output
from .ws281x import Ws281xOutput


def clocked_wire(pi: Pi | None, pin: Any, invert: bool) -> Ws281xOutput | Rp1Output | None:
    """The output that a Pi clocks from its crystal, if the pin or pins have one."""
    is_several = isinstance(pin, (list, tuple))
    pins = list(pin) if is_several else [pin]
    if is_several and not pi:
        raise RuntimeError(
            "A list of pins needs a Raspberry Pi, an RP2040 or an RP2350. Here, give Pixels"
            " one pin, or watch the program with 'tczm-pixels run code.py'"
        )
    if not (pins and all(hasattr(each, "id") for each in pins)):
        if not pi:
            import_neopixel_write()  # For its advice to a desktop.
        raise TypeError(f"pin must be like board.D18, or an output, not {pin!r}")
    if invert:
        return None
    if pi is PI_5:
        return Rp1Output(pins)
    if pi and (is_several or pin.id in DMA_GPIOS):
        return Ws281xOutput(pins, pi)
    return None
