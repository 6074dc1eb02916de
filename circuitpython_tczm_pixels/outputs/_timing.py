"""Fit a chip's pulse windows to a clock. Times are in nanoseconds."""

if False:  # For the type checker only.
    from ..chips import Chip

OUTSIDE, LOWS_TOO_LONG, INSIDE = 0, 1, 2


def _fit_bit(
    high: "tuple[float, ...]", low: "tuple[float, ...]", tick: float, ticks: int
) -> "tuple[int, float, int]":
    """The best (grade, margin, ticks high) for one kind of bit."""
    best = (-1, 0.0, 0)
    first = min(max(int(high[0] / tick), 1), ticks - 1)
    for count in range(first, min(int(high[1] / tick) + 2, ticks)):
        up, down = count * tick, (ticks - count) * tick
        margin = min(up - high[0], high[1] - up, down - low[0])
        if margin < 0:
            best = max(best, (OUTSIDE, margin, count))
        elif down > low[1]:
            best = max(best, (LOWS_TOO_LONG, margin, count))
        else:
            best = max(best, (INSIDE, min(margin, low[1] - down), count))
    return best


class Timing:
    """A bit of `ticks` ticks, high for `zero` or `one` of them, as near the windows as can be."""

    def __init__(self, chip: "Chip", tick: float, ticks: int) -> None:
        any_low = (chip.t0h[0], chip.reset_us * 500)
        zero = _fit_bit(chip.t0h, chip.t0l or any_low, tick, ticks)
        one = _fit_bit(chip.t1h, chip.t1l or any_low, tick, ticks)
        self.grade = min(zero[0], one[0])
        self.margin = min(zero[1], one[1])
        self.tick = tick
        self.ticks = ticks
        self.zero = zero[2]
        self.one = one[2]

    def __str__(self) -> str:
        t0h, t1h, bit = (round(count * self.tick) for count in (self.zero, self.one, self.ticks))
        return f"T0H {t0h}, T0L {bit - t0h}, T1H {t1h}, T1L {bit - t1h} ns"


def require_fit(timing: Timing, chip: "Chip", output: str) -> None:
    if timing.grade != INSIDE:
        fault = "Its highs fit; only a low is too long" if timing.grade else "It may not work"
        raise ValueError(
            f"No timing of this {output} is inside the {chip.name} windows."
            + f" The nearest is {timing}. {fault}. To accept it, give {output} strict=False"
        )
