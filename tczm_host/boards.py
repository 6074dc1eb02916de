"""What each board and output would send to a part, worked out by the driver's own search."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from circuitpython_tczm_pixels import Chip
from circuitpython_tczm_pixels.outputs import pio, spi
from circuitpython_tczm_pixels.outputs._timing import Timing

from .blinka import NATIVE_BIT_NS
from .spidev import NO_LIMIT, PI_LONGEST, PI_SOURCE_MHZ, even_divider_hz

# T0H and T1H of neopixel_write, from each port's source.
_NATIVE = {
    "RP2040": (312, 703),
    "ESP32": (316, 700),
    "nRF52": (312, 750),
    "STM32": (300, 768),
    "SAMD51": (300, 688),
    "SAMD21": (248, 772),
    "Pi 0 to 4": (416, 833),
}


def _even(mhz: int) -> Callable[[int], float]:
    return partial(even_divider_hz, mhz * 1_000_000)


# The clock for a request, whether bytes go with no gap, and the longest transfer.
_SPI: dict[str, tuple[Callable[[int], float], bool, int]] = {
    "RP2040": (_even(125), True, spi._LONGEST),
    "RP2350": (_even(150), True, spi._LONGEST),
    "ESP32": (lambda hz: 80e6 / round(80e6 / hz), True, spi._LONGEST_ON_ESP32),
    "SAMD": (_even(48), False, spi._LONGEST),
    "Pi 1, 2": (_even(PI_SOURCE_MHZ["Pi 1, 2"]), True, PI_LONGEST),
    "Pi Zero, 3": (_even(PI_SOURCE_MHZ["Pi Zero, 3"]), True, PI_LONGEST),
    "Pi 4": (_even(PI_SOURCE_MHZ["Pi 4"]), True, PI_LONGEST),
    "Pi 5": (_even(PI_SOURCE_MHZ["Pi 5"]), False, NO_LIMIT),
}
_GRADES = ("no", "lows too long", "yes")


@dataclass(frozen=True)
class Route:
    output: str
    board: str
    t0h: float
    t1h: float
    bit_ns: float
    in_window: str
    fps: float | None  # None if the frame is more than one transfer.
    buffer_bytes: int = 0


def routes(chip: Chip, n: int) -> list[Route]:
    def fps(bit_ns: float, resets: int = 1) -> float:
        return 1e9 / (n * 24 * bit_ns + resets * chip.reset_us * 1000)

    def route(output: str, board: str, timing: Timing, resets: int, size: int, fits: bool) -> Route:
        t0h, t1h, bit = (count * timing.tick for count in (timing.zero, timing.one, timing.ticks))
        rate = fps(bit, resets) if fits else None
        return Route(output, board, t0h, t1h, bit, _GRADES[timing.grade], rate, size)

    found = []
    for board, mhz in ("RP2040", 125), ("RP2350", 150):
        timing = pio._choose(chip, mhz * 1_000_000)[1]
        found.append(route("PIOOutput", board, timing, 1, 3 * n + 8, True))
    for board, (clock, gapless, longest) in _SPI.items():
        timing = spi._choose(chip, clock, gapless)[1]
        size = spi._sizes(chip, timing, 3 * n)[1]
        found.append(route("SPIOutput", board, timing, 2, size, size <= longest))
    for board, (t0h, t1h) in _NATIVE.items():
        bits = ((t0h, chip.t0h, chip.t0l), (t1h, chip.t1h, chip.t1l))
        highs_fit = all(window[0] <= high <= window[1] for high, window, _ in bits)
        lows_fit = all(not low or NATIVE_BIT_NS - high <= low[1] for high, _, low in bits)
        grade = _GRADES[highs_fit * (1 + lows_fit)]
        found.append(Route("a pin", board, t0h, t1h, NATIVE_BIT_NS, grade, fps(NATIVE_BIT_NS)))
    return found


def route_table(found: list[Route]) -> list[list[str]]:
    rows = [["Output", "Board", "T0H ns", "T1H ns", "Bit ns", "In window", "Frames/s"]]
    for route in found:
        pulses = [f"{time:.0f}" for time in (route.t0h, route.t1h, route.bit_ns)]
        rate = f"{route.fps:.1f}" if route.fps else "too many pixels"
        rows.append([route.output, route.board, *pulses, route.in_window, rate])
    return rows
