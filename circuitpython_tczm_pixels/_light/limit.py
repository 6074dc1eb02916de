"""The current of a frame, and the search for an even dimming that uses the budget."""

from ..current import channel_currents
from .fixed import FULL, current_units, fraction

if False:  # For the type checker only.
    from collections.abc import Callable

    from ..chips import Chip

_SAMPLED_PIXELS = 7


class Meter:
    def __init__(self, chip: "Chip", n: int, order: str) -> None:
        self.channels = [current_units(full) for full in channel_currents(chip, order)]
        self.idle = n * current_units(chip.idle_ma)
        self.full = n * sum(self.channels)
        #: What one more level in every byte draws, which is the most that rounding can change.
        self.one_level = self.full // 255 + 1

    def drawn(self, sums: "list[int]") -> int:
        """Above idle."""
        whole = rest = 0
        for total, full in zip(sums, self.channels):
            whole += total // 255 * full
            rest += total % 255 * full
        return whole + (rest + 127) // 255


def _next_try(fits: int, over: int, levels: "list[int]") -> int:
    """Halfway, but for plain colours: they dim in steps, so only the edge of a step tells much."""
    middle = (fits + over) // 2
    best = None
    for level in levels:
        nearest = (level * middle + FULL // 2) >> 16
        step = -(-nearest * FULL // level)
        if fits < step < over and (best is None or abs(step - middle) < abs(best - middle)):
            best = step
    if best is not None:
        return best
    if any([level * over >> 16 > level * (over - 1) >> 16 for level in levels]):
        return over - 1
    return middle


def dim_evenly(
    draw_at: "Callable[[int], int]", frame: bytearray, meter: Meter, demand: int, most: int
) -> int:
    """Find a scale that draws 95% of the budget or more, or else the largest that fits.

    It is the last one given to `draw_at`. Returns what it draws.
    """
    enough = most - (most + meter.idle) // 20 + 1
    fits = fraction(most, demand + 1)
    over = min(fraction(most + meter.one_level, demand) + 2, FULL)
    if most - meter.one_level // 2 >= enough:  # Rounding down loses about half a level.
        drawn = draw_at(fits)
        if drawn >= enough:
            return drawn

    width = len(meter.channels)
    step = (len(frame) // width // _SAMPLED_PIXELS | 1) * width
    starts = range(step // width // 2 * width, len(frame), step)
    levels = sorted({frame[start + channel] for start in starts for channel in range(width)} - {0})
    scale = -1
    while fits + 1 < over:
        scale = _next_try(fits, over, levels)
        drawn = draw_at(scale)
        if drawn > most:
            over = scale
        elif drawn >= enough:
            return drawn
        else:
            fits = scale
    return drawn if scale == fits else draw_at(fits)
