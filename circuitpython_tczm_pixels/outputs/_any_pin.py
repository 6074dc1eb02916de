"""Advice for ports but the SAMD. On an ESP32 or nRF any pin can be MOSI, given one for a clock."""

import os
import sys

from .. import _platform
from ._advice import best_on_mosi, with_lines
from ._misfit import nearest_miss
from ._spi_limits import too_long
from .fit import INSIDE
from .ports import this_port
from .spi_clocks import SPI_MHZ
from .spi_fit import bus_limits, transfer_sizes

if False:  # For the type checker only.
    from .._types import Unchecked
    from ..chips import Chip


def _is_plain(name: str) -> bool:
    """Such as D5, IO12 or P0_13, and unlike BUTTON or BATTERY_ENABLE."""
    return name.rstrip("0123456789_") in ("A", "D", "G", "GP", "GPIO", "IO", "P")


def _as_code(pin: object) -> str:
    module, name = str(pin).rsplit(".", 1)
    return f"getattr({module}, {repr(name)})" if name[0].isdigit() else str(pin)


def _spare_pin(wired: "Unchecked") -> str:
    """The name of a free one. Pins that the board names for no purpose come first."""
    import board
    import microcontroller
    from digitalio import DigitalInOut

    named = [(name, getattr(board, name)) for name in sorted(dir(board))]
    pins = [pin for _, pin in named if isinstance(pin, microcontroller.Pin)]
    has_purpose = [pin for name, pin in named if not _is_plain(name)]
    unfit = [wired]
    if os.uname().sysname.upper().replace("-", "")[5:6] not in ("C", "H", "S"):
        # The first ESP32 has six pins that are only inputs.
        unfit += [getattr(microcontroller.pin, f"GPIO{n}", None) for n in range(34, 40)]  # type: ignore[attr-defined]
    clocks = [pin for name, pin in named if name in ("SCK", "SCLK", "CLK")]
    for pin in clocks + [pin for pin in pins if pin not in has_purpose] + pins:
        if pin not in unfit:
            try:
                DigitalInOut(pin).deinit()
                return _as_code(pin)
            except ValueError:
                pass  # It is in use.
    return "a_spare_pin"


def off_samd(pin: "Unchecked", chip: "Chip", n: int, order: str, has_mosi: bool) -> str:
    port, size, longest = this_port(), n * len(order), bus_limits(sys.platform)[1]
    if _platform.backend:
        return _platform.backend.exact_advice
    from microcontroller import Pin

    if port not in SPI_MHZ:
        return "Nothing is known to be exact here: we cannot vouch for SPI, but SPIOutput may fit."
    if not isinstance(pin, Pin):
        raise TypeError(f"pin must be like board.D5, or an output, not {repr(pin)}")
    fit, needs_word = best_on_mosi(port, chip, size)
    if fit.grade != INSIDE:
        return f"Nor can MOSI. {nearest_miss(fit, 'SPIOutput')}."
    if transfer_sizes(fit, size)[1] > longest:
        return f"Nor can MOSI. {too_long(fit, n, size, longest)}."
    clock, first = _spare_pin(pin), "Leave the wire where it is"
    if has_mosi and not needs_word:
        first = "Move the wire to board.MOSI. Or leave it"
    cure = f"{first}, and use these lines, where {clock} can be any pin with nothing on it"
    return with_lines(cure, f"busio.SPI({clock}, MOSI={_as_code(pin)})", needs_word, chip, n, order)
