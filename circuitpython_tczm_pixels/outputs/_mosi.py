"""``exact=True`` through SPI, if the wire is on the board's MOSI."""

import sys

if False:  # For the type checker only.
    from .._types import Output, Unchecked
    from ..chips import Chip


def _open_bus(board: "Unchecked", clock: str) -> "tuple[Unchecked, bool]":
    """The bus on MOSI, and whether it is ours to free."""
    import busio

    try:
        return busio.SPI(getattr(board, clock), MOSI=board.MOSI), True
    except ValueError:
        if not hasattr(board, "SPI"):
            raise
        return board.SPI(), False  # The program may have opened it already.


def open_on_mosi(
    pin: "Unchecked", chip: "Chip", n: int, order: str, plain: str = "a WS2812's timing"
) -> "Output":
    """:param plain: What the pin would send without ``exact``."""
    import board

    accept, mosi = (
        f"Or leave out exact=True, and the pin sends {plain}",
        getattr(board, "MOSI", None),
    )
    clocks = [name for name in ("SCK", "SCLK", "CLK") if mosi is not None and hasattr(board, name)]
    if clocks and pin is mosi:
        from .spi import SPIOutput

        output = None
        try:
            spi, owns_bus = _open_bus(board, clocks[0])
            output = SPIOutput(spi)
            output.owns_bus = owns_bus
            output.open(chip, n, order)
            return output
        except Exception as error:
            if output and output.owns_bus:
                output.spi.deinit()
            if isinstance(error, (ImportError, ValueError)):
                raise ValueError(f"SPI on {pin} is not exact. {error}. {accept}")
            raise

    if "SAM" in sys.platform:
        from ._advice import on_samd

        try:  # A few boards name pins that cannot be SPI, or have no busio.
            spi, owns_bus = _open_bus(board, clocks[0])
            if owns_bus:
                spi.deinit()
        except (ImportError, IndexError, ValueError):
            clocks = []
        cure = on_samd(chip, n, order, clocks)
    else:
        from ._any_pin import off_samd

        cure = off_samd(pin, chip, n, order, bool(clocks))
    raise ValueError(f"{pin} cannot send the {chip.name}'s own waveform. {cure}\n{accept}")
