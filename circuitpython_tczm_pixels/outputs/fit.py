"""Fit a chip's pulse windows to the clocks on offer. Times are in nanoseconds."""

if False:  # For the type checker only.
    from collections.abc import Callable, Iterable

    from .._types import Offer, Window
    from ..chips import Chip

OUTSIDE, LOWS_TOO_LONG, INSIDE = 0, 1, 2
TOLERANCE = 0.01  # A pulse on a window's edge is inside, however a board's floats round it.


def _fit_high(
    high: "Window", low: "Window", tick: float, ticks: int, given: float
) -> "tuple[int, float, int]":
    """The best (grade, margin, ticks high) for one kind of bit."""
    bit = tick * ticks
    most = min(high[1], bit - low[0])
    for grade, least in ((INSIDE, max(high[0], bit - low[1])), (LOWS_TOO_LONG, high[0])):
        middle = int((least + most) / 2 / tick + 0.5)
        count = given or min(max(middle, int(high[0] / tick), 1), ticks - 1)
        margin = min(count * tick - least, most - count * tick)
        if margin >= -TOLERANCE:
            return grade, max(margin, 0), count  # type: ignore[return-value]
    return OUTSIDE, margin, count  # type: ignore[return-value]


class Fit:
    """A bit of `ticks` ticks, high for `zero` or `one` of them, as near the windows as can be.

    Where the hardware has fixed the highs too, give them, and they are only judged.
    """

    setting = 0  # What gets this clock from the hardware: a divider, or a baud rate.

    def __init__(
        self, chip: "Chip", tick: float, ticks: int, zero: float = 0, one: float = 0
    ) -> None:
        any_low = (0 if zero else chip.t0h[0], chip.reset_us * 500)
        grade_0, margin_0, self.zero = _fit_high(chip.t0h, chip.t0l or any_low, tick, ticks, zero)
        grade_1, margin_1, self.one = _fit_high(chip.t1h, chip.t1l or any_low, tick, ticks, one)
        self.grade = min(grade_0, grade_1) * (self.zero < self.one)  # Windows can touch.
        self.margin = min(margin_0, margin_1)
        self.chip = chip
        self.tick = tick
        self.ticks = ticks


def best_fit(
    chip: "Chip", offers: "Iterable[Offer]", can_send: "Callable[[Fit], bool]" = bool
) -> "Fit | None":
    """The offer that is inside the windows, then costs least, and then has the widest margin.

    An offer is (cost, setting, tick, ticks in a bit), and of equals the first wins. None if the
    hardware can send none of them.
    """
    best, best_rank = None, (-1, 0, 0.0)
    middle, room = sum(chip.t0h) / 2, (chip.t0h[1] - chip.t0h[0]) / 2 + TOLERANCE
    for cost, setting, tick, ticks in offers:
        # No margin is wider than that of the shortest high. Ruling offers out by it saves time.
        if (INSIDE, -cost, room - abs(tick * round(middle / tick) - middle)) > best_rank:
            fit = Fit(chip, tick, ticks)
            fit.setting = setting
            rank = (fit.grade, -cost, (fit.margin + TOLERANCE) // 1)
            if rank > best_rank and can_send(fit):
                best, best_rank = fit, rank
    return best
