"""Where a bus falls short: a long write, a doubtful clock, gaps. A SAMD's does in none of them."""

import gc

from .spi_fit import transfer_sizes

if False:  # For the type checker only.
    from .._types import SPIOutput, Unchecked
    from .fit import Fit

_RP2350_RAM = 520 * 1024
_NRF_SLOW_BUS_HZ = 8_000_000


def doubts(output: "SPIOutput") -> "tuple[str, str, float]":
    """Why the clock is not known, why there may be gaps, and how much the clock can slow."""
    from .ports import this_port
    from .spi_clocks import SPI_MHZ

    port, bus, may_pause = this_port(), output.bus, "this bus may pause between bytes"
    heap: Unchecked = gc
    if bus:
        return bus.clock_doubt, "" if bus.gapless else may_pause, bus.slowdown
    if port == "ESP32P4":
        return "an ESP32-P4 reports a clock that is not its SPI's", "", 1
    if port == "RP2350" and heap.mem_free() + heap.mem_alloc() > _RP2350_RAM:
        return "", "from PSRAM, SPI has no DMA and may pause between bytes", 1
    return "", "" if port in SPI_MHZ else may_pause, 1


def most_pixels(fit: "Fit", width: int, longest: int) -> int:
    """How many one write holds."""
    return (longest - 2 * transfer_sizes(fit, 0)[0]) // (width * fit.ticks)


def too_long(fit: "Fit", n: int, frame_size: int, longest: int) -> str:
    return (
        f"A frame is {transfer_sizes(fit, frame_size)[1]} SPI bytes, but this bus pauses after"
        + f" {longest}, which can latch half a frame. Use"
        + f" {most_pixels(fit, frame_size // n, longest)} pixels or fewer on it, or a plain pin"
    )


def check_bus(output: "SPIOutput") -> str:
    """Raises if the bus will not do for any chip. Returns what may be why it fits none."""
    bus = output.bus
    if output.strict and bus and bus.slowdown != 1 and output.timing.in_window is False:
        raise ValueError(f"This SPI bus is not steady. {output.timing}. {bus.cure}")
    if not output.port.startswith("nRF"):
        return ""
    if output.real_hz(2 * _NRF_SLOW_BUS_HZ) <= _NRF_SLOW_BUS_HZ:
        return ". Only the first bus opened on an nRF52840 runs above 8 MHz"
    if output.port == "nRF52833":
        raise ValueError(
            "On an nRF52833, a write to the first SPI bus never ends. Open a busio.SPI on spare"
            + " pins and leave it open, then open the one for the pixels"
        )
    return ""


def check_length(output: "SPIOutput", n: int, frame_size: int) -> None:
    # An nRF's pause may be short enough, so it is only a doubt, if it falls in a low.
    if not (output.port.startswith("nRF") and 8 % output.fit.ticks == 0):
        cure = output.bus.cure_for_length(output.size) if output.bus else ""
        raise ValueError(cure or too_long(output.fit, n, frame_size, output.longest))
