"""Fit a chip's pulse windows to a clock. Times are in nanoseconds."""

if False:  # For the type checker only.
    from .._types import Window
    from ..chips import Chip

OUTSIDE, LOWS_TOO_LONG, INSIDE = 0, 1, 2
TOLERANCE = 0.01  # A pulse on a window's edge is inside, however a board's floats round it.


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
