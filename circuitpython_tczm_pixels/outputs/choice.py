"""Which output a strip gets. On an RP2040 or RP2350, this is all that the choice loads."""

import sys

from .. import _platform

if False:  # For the type checker only.
    from .._types import Output, Unchecked
    from ..chips import Chip


def open_output(pin: "Unchecked", chip: "Chip", n: int, order: str, exact: bool) -> "Output":
    backend, is_several = _platform.backend, isinstance(pin, (list, tuple))
    port = backend.port if backend else sys.platform
    wants_exact = exact and not hasattr(pin, "send")
    if (wants_exact and port.startswith("RP2")) or (is_several and port != "Linux"):
        from .pio import PIOOutput

        output = PIOOutput(pin)
        output.open(chip, n, order)  # It is exact, or it raises.
        import board

        if pin is getattr(board, "NEOPIXEL", None):
            from ._power_pin import switch_on

            output.power = switch_on(board)
        return output

    if wants_exact and port == "Atmel SAMD21":  # It has no RAM for the tables of other outputs.
        from ._mosi import open_on_mosi

        return open_on_mosi(pin, chip, n, order)

    from ._without_pio import open_other

    return open_other(pin, chip, n, order, exact or is_several)
