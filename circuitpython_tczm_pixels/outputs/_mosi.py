"""``exact=True`` through SPI, if the wire is on the board's MOSI."""

import sys

if False:  # For the type checker only.
    from .._types import Output, Unchecked
    from ..chips import Chip


def open_on_mosi(
    pin: "Unchecked", chip: "Chip", n: int, order: str, plain: object = "a WS2812's timing"
) -> "Output":
    """:param plain: What the pin would send without ``exact``."""
    import board

    accept = f"Or leave out exact=True, and the pin sends {plain}"
    has_mosi = hasattr(board, "MOSI") and (hasattr(board, "SCK") or hasattr(board, "SPI"))
    if not (has_mosi and pin is board.MOSI):  # type: ignore[attr-defined]
        if "SAM" in sys.platform:
            from ._advice import on_samd

            cure = on_samd(chip, n, order, has_mosi)
        else:
            from ._any_pin import off_samd

            cure = off_samd(pin, chip, n, order, has_mosi)
        raise ValueError(f"{pin} cannot send the {chip.name}'s own waveform. {cure}\n{accept}")

    import busio

    from .spi import SPIOutput

    try:
        output = SPIOutput(busio.SPI(board.SCK, MOSI=pin))  # type: ignore[attr-defined]
        output.owns_bus = True
    except (AttributeError, ValueError):  # The program has opened board.SPI() already.
        output = SPIOutput(board.SPI())
    try:
        output.open(chip, n, order)
    except Exception as error:
        if output.owns_bus:
            output.spi.deinit()
        if isinstance(error, ValueError):
            raise ValueError(f"{error}. {accept}")
        raise
    return output
