"""Fit a chip's pulse windows to a clock. Times are in nanoseconds."""

from .timing import INSIDE, LOWS_TOO_LONG, OUTSIDE, TOLERANCE, Timing

if False:  # For the type checker only.
    from collections.abc import Callable

    from .._types import Window
    from ..chips import Chip

_SHORTEST_SPI_TICK = 60
_LONGEST_PIO_STEP = 16  # Ticks in one instruction.


def _fit_high(high: "Window", low: "Window", tick: float, ticks: int) -> "tuple[int, float, int]":
    """The best (grade, margin, ticks high) for one kind of bit."""
    bit = tick * ticks
    most = min(high[1], bit - low[0])
    for grade, least in ((INSIDE, max(high[0], bit - low[1])), (LOWS_TOO_LONG, high[0])):
        middle = int((least + most) / 2 / tick + 0.5)
        count = min(max(middle, int(high[0] / tick), 1), ticks - 1)
        margin = min(count * tick - least, most - count * tick)
        if margin >= -TOLERANCE:
            return grade, max(margin, 0), count
    return OUTSIDE, margin, count


class Fit:
    """A bit of `ticks` ticks, high for `zero` or `one` of them, as near the windows as can be."""

    def __init__(self, chip: "Chip", tick: float, ticks: int) -> None:
        any_low = (chip.t0h[0], chip.reset_us * 500)
        zero_grade, zero_margin, self.zero = _fit_high(chip.t0h, chip.t0l or any_low, tick, ticks)
        one_grade, one_margin, self.one = _fit_high(chip.t1h, chip.t1l or any_low, tick, ticks)
        self.grade = min(zero_grade, one_grade)
        self.margin = min(zero_margin, one_margin)
        self.chip = chip
        self.tick = tick
        self.ticks = ticks

    def timing(self, doubt: str = "", slowdown: float = 1) -> Timing:
        counts = (self.zero, self.one, self.ticks)
        return Timing(self.chip, tuple(count * self.tick * slowdown for count in counts), doubt)

    def require_inside(self, output: str) -> None:
        if self.grade != INSIDE:
            t0h, t1h, bit = (round(n * self.tick) for n in (self.zero, self.one, self.ticks))
            fault = "Its highs fit; only a low is too long" if self.grade else "It may not work"
            raise ValueError(
                f"No timing of this {output} is inside the {self.chip.name} windows. The nearest"
                + f" is T0H {t0h}, T0L {bit - t0h}, T1H {t1h}, T1L {bit - t1h} ns. {fault}."
                + f" To accept it, give Pixels {output}(..., strict=False) in place of the pin"
            )

    def spi_bytes(self, value: int) -> bytes:
        """The `ticks` bytes that stand for one colour byte on an SPI bus."""
        pattern = bytearray(self.ticks)
        for bit in range(8):
            start = bit * self.ticks
            for tick in range(start, start + (self.one if value << bit & 0x80 else self.zero)):
                pattern[tick >> 3] |= 0x80 >> (tick & 7)
        return bytes(pattern)


def fit_pio(chip: "Chip", cpu_hz: int, fewest_low: int = 2) -> "tuple[int, Fit]":
    """The best whole divider, which has no jitter, and what it gives.

    The program needs `fewest_low` ticks in the low of a 1 bit.
    """
    cycle = 1e9 / cpu_hz
    shortest = chip.bit_ns
    for high, low in ((chip.t0h, chip.t0l), (chip.t1h, chip.t1l)):
        shortest = max(shortest, high[0] + (low or chip.t0h)[0])
    best, best_rank = None, (-1, False, 0.0)
    for divider in range(int(shortest / 64 / cycle) + 1, int(shortest / 6 / cycle) + 2):
        tick = divider * cycle
        first = int(shortest / tick) + 1
        for ticks in range(first, first + 3):
            is_quick = tick * ticks < chip.bit_ns * 1.025
            if not is_quick and best_rank[:2] == (INSIDE, True):
                break
            fit = Fit(chip, tick, ticks)
            rank = (fit.grade, is_quick, fit.margin)
            rest = ticks - fit.one  # It is spread over two instructions.
            steps = (fit.zero, fit.one - fit.zero, rest / 2)
            can_run = min(steps) >= 1 and max(steps) <= _LONGEST_PIO_STEP and rest >= fewest_low
            if can_run and rank > best_rank:
                best, best_rank = (divider, fit), rank
    if not best:
        raise ValueError(f"The {chip.name} pulses are too uneven for PIOOutput. Use SPIOutput")
    return best


def fit_spi(chip: "Chip", real_hz: "Callable[[int], float]", gapless: bool) -> "tuple[int, Fit]":
    """Try every clock that the bus has. Returns the rate to ask for, and what it gives."""
    best, best_rank = None, (-1, 0.0, 0)
    longest_inside = chip.t1h[1] + (chip.t1l or (0, chip.reset_us * 500))[1]
    asked = min(_SHORTEST_SPI_TICK, int(chip.t0h[0]))
    while asked <= chip.t0h[1] * 1.25 or not best:
        baudrate = -(-1_000_000_000 // asked)
        tick = 1e9 / real_hz(baudrate)
        # The shortest high that fits must beat the best margin, whatever the length of the bit.
        t0h = tick * max(round(sum(chip.t0h) / 2 / tick), 1)
        at_best = min(t0h - chip.t0h[0], chip.t0h[1] - t0h) + TOLERANCE
        # With 4 or 8 ticks to a bit every byte ends low, so a gap can only lengthen a low.
        for ticks in range(3, 9) if gapless else (4, 8):
            if best_rank[0] == INSIDE and (at_best < best_rank[1] or tick * ticks > longest_inside):
                break
            if tick * ticks >= chip.bit_ns:
                fit = Fit(chip, tick, ticks)
                rank = (fit.grade, (fit.margin + TOLERANCE) // 1, -ticks)
                if rank > best_rank:
                    best, best_rank = (baudrate, fit), rank
        if not best and asked > chip.bit_ns:
            raise ValueError(f"This SPI bus does not run slowly enough for the {chip.name}")
        asked = max(asked, int(tick)) + 1
    return best
