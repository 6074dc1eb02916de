"""What to do when a pin cannot be exact. It is loaded only then."""

import sys

from .. import chips
from .fit import INSIDE
from .spi_clocks import spi_hz
from .spi_fit import bus_limits, fit_spi

if False:  # For the type checker only.
    from .fit import Fit


def best_on_mosi(port: str, chip: "chips.Chip", frame_size: int) -> "tuple[Fit, bool]":
    """The fit, and whether it needs gapless=True."""
    is_gapless, longest = bus_limits(sys.platform)
    for gapless in (is_gapless, True):
        fit = fit_spi(chip, lambda hz: spi_hz(port, hz), gapless, frame_size, longest)[1]
        if fit.grade == INSIDE:
            break
    return fit, gapless != is_gapless


def on_samd(chip: "chips.Chip", n: int, order: str, clocks: "list[str]") -> str:
    """:param clocks: The board's names for the clock that goes with its MOSI."""
    fit, needs_word = best_on_mosi("SAMD21", chip, n * len(order))
    if fit.grade != INSIDE:
        from ._misfit import nearest_miss

        return f"Nor can MOSI. {nearest_miss(fit, 'SPIOutput')}."
    if not clocks:
        return (
            "Nothing is known to be exact here: this board names no free SPI pins, and a SAMD's"
            + " clock and MOSI must be pads of one SERCOM. On such a pair, SPIOutput may fit."
        )
    if not needs_word:
        return "Move the wire to board.MOSI."
    bus = f"busio.SPI(board.{clocks[0]}, MOSI=board.MOSI)"
    return with_lines("Move the wire to board.MOSI, and use these lines", bus, True, chip, n, order)


def with_lines(
    cure: str, bus: str, needs_word: bool, chip: "chips.Chip", n: int, order: str
) -> str:
    word = ""
    if needs_word:
        word = ", gapless=True"
        cure += ". They count on SPI having no gaps, which this chip's manual does not promise"
    name = repr(chip.name.lower()) if getattr(chips, chip.name, None) is chip else "your_chip"
    more = "" if order == chip.order else f", pixel_order={repr(order)}"
    return (
        f"{cure}:\n    import busio\n"
        + "    from circuitpython_tczm_pixels.outputs.spi import SPIOutput\n"
        + f"    spi = {bus}\n"
        + f"    pixels = Pixels(SPIOutput(spi{word}), {n}, chip={name}{more})"
    )
