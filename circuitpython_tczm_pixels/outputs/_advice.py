"""Why a pin cannot be exact. The cure only adds to a line, or replaces its pin."""

from .._ports.which import this_port
from .fit import INSIDE
from .spi_fit import fit_spi

if False:  # For the type checker only.
    from types import ModuleType

    from .._types import ExactOutput
    from ..chips import Chip


def refusal(wanted: "ExactOutput", chip: "Chip", n: int, size: int, cause: str) -> Exception:
    """:param cause: What the firmware said, if it would not open a bus."""
    cure = _cure(wanted, chip, n, size, cause)
    return ValueError(  # One string, as a SAMD21 has no room for the copy that + would make.
        f"{wanted.pin} cannot send the {chip.name}'s own waveform. {cure}"
        "\nOr use the plain pin, without exact, for a WS2812's timing."
    )


def _cure(wanted: "ExactOutput", chip: "Chip", n: int, size: int, cause: str) -> str:
    import board

    port = this_port()
    bus, pin, clock, first = port.bus(None), str(wanted.pin), "", ""
    if pins := getattr(port, "exact_pins", ""):
        return f"Move the wire to one of {pins}, and name that pin."
    if wanted.clock_pin is wanted.pin:
        cause = "It cannot be its own clock"
    given = None if cause else wanted.clock_pin
    if not bus.spi_hz:
        return "Nothing is known to be exact here, but SPIOutput may fit."
    if fit_spi(bus, None, chip, size, True).grade != INSIDE:
        pass  # No choice of pins would help.
    elif hasattr(port, "never_spare"):
        from ._spare_pin import try_spare_pin

        try:
            bus, pin, clock = try_spare_pin(wanted.pin, given, port.never_spare)
        except ValueError as error:
            return str(error)
    elif given:
        clock, spi = f"clock_pin={given}", f"busio.SPI({given}, {pin})"
    elif not (spi := _bus_on_mosi(board)):
        return "Nothing is known to be exact here, as the board has no free SPI pins."
    elif wanted.pin is not getattr(board, "MOSI", None):
        pin, first = "board.MOSI", "Move the wire to board.MOSI. "

    fit = fit_spi(bus, None, chip, size, wanted.gapless or None)
    needs_word = wanted.gapless or (fit.grade != INSIDE and not bus.gapless)
    fit = fit_spi(bus, None, chip, size, needs_word or None)
    if fit.grade != INSIDE or size * fit.ticks > bus.longest - 512:
        from ._refusals import shortfall

        if reason := shortfall(bus, fit, n, size):
            return f"Nor can SPI. {reason}."
    if needs_word:
        kind, pins, more = "Exact", f"{pin}, {clock}" if clock else pin, ""
        if getattr(port, "is_small", False):
            kind, pins = "SPI", spi
            first, more = first + "Remove exact=True, to save RAM. ", "    import busio\n"
        return (
            f"{first}It should work through SPI, if the bus never pauses. To try it, add\n"
            + f"{more}    from circuitpython_tczm_pixels.outputs.{kind.lower()} import {kind}Output"
            + f"\nand in place of the pin, write\n    {kind}Output({pins}, gapless=True)"
        )
    if clock:
        return (
            f"{cause and cause + '. '}Put {clock} in the call that has the wired pin."
            + " Any spare pin will do."
        )
    return f"{first}In place of the pin, write\n    {pin}"


def _bus_on_mosi(board: "ModuleType") -> str:
    """As code, or "". A few boards name pins that cannot be SPI, or have no busio."""
    try:
        import busio

        busio.SPI(board.SCK, MOSI=board.MOSI).deinit()
    except (AttributeError, ImportError, NotImplementedError, ValueError):
        from ._shared_bus import shared_bus

        return "board.SPI()" if hasattr(board, "MOSI") and shared_bus(board, board.MOSI) else ""
    return "busio.SPI(board.SCK, board.MOSI)"
