"""The current of a frame, and the search for an even dimming that uses the budget."""

from ..current import channel_currents
from .fixed import FULL, current_units, fraction

if False:  # For the type checker only.
    from collections.abc import Callable

    from ..chips import Chip

_SAMPLED_PIXELS = 8
_LOOK_AHEAD = 16
_MOST_STEPS = 12
_GOLDEN = 40503  # 0.618, as a gain.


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


def _sample(frame: bytearray, width: int) -> "dict[int, int]":
    """How often each level occurs in a few lit pixels."""
    counts: dict[int, int] = {}
    for i in range(1, _SAMPLED_PIXELS + 1):
        # The golden ratio spreads them out, and falls in with no pattern's period.
        start = ((i * _GOLDEN % FULL >> 6) * (len(frame) // width) >> 10) * width
        ahead = frame[start : start + _LOOK_AHEAD * width]
        start += (len(ahead) - len(bytes(ahead).lstrip(b"\0"))) // width * width  # Past the dark.
        for level in frame[start : start + width]:
            counts[level] = counts.get(level, 0) + 1
    return counts


def _steps(counts: "dict[int, int]", fits: int, over: int) -> "list[int]":
    """Plain colours dim in a few big steps. The scales at which they do, or none if many."""
    if len(counts) > _MOST_STEPS:
        return []
    steps = {
        -(-result * FULL // level)
        for level in counts
        for result in range((level * fits >> 16) + 1, (level * over >> 16) + 1)
    }
    return sorted(steps) if len(steps) <= 2 * _MOST_STEPS else []


def _likely(counts: "dict[int, int]", steps: "list[int]", fits: int, enough: int) -> "list[int]":
    """What to try first, if the frame is like its sample. The two bounds are scales."""
    whole, before = sum([level * count for level, count in counts.items()]), 0
    for step in steps:
        kept = fraction(sum([(level * step >> 16) * n for level, n in counts.items()]), whole)
        if kept > fits:
            return [step - 1] if before >= enough else [step, step - 1]
        before = kept
    return []


def dim_evenly(
    draw_at: "Callable[[int], int]",
    get_frame: "Callable[[], bytearray]",
    meter: Meter,
    demand: int,
    most: int,
) -> int:
    """Find a scale that draws 95% of the budget or more, or else the largest that fits.

    It is the last one given to `draw_at`. Returns what it draws.
    """
    enough = most - (most + meter.idle) // 20 + 1
    # Rounding down takes less than a level from each byte, which bounds the answer.
    fits = fraction(most, demand + 1)
    over = min(fraction(most + meter.one_level, demand) + 2, FULL)
    if most - meter.one_level // 2 >= enough:
        drawn = draw_at(fits)
        if drawn >= enough:
            return drawn

    counts = _sample(get_frame(), len(meter.channels))
    steps = _steps(counts, fits, over)
    likely = _likely(counts, steps, fits, fraction(max(enough, 0), demand))
    edges = [scale for step in steps for scale in (step - 1, step)]
    scale, aims = -1, 0 if steps else 2
    while fits + 1 < over:
        likely = [scale for scale in likely if fits < scale < over]
        edges = [scale for scale in edges if fits < scale < over]
        scale = likely[0] if likely else edges[len(edges) // 2] if edges else (fits + over) // 2
        drawn = draw_at(scale)
        if drawn > most:
            over = scale
        elif drawn >= enough:
            return drawn
        else:
            fits = scale
        if aims:  # A frame of many levels dims smoothly, so the miss says how far to move.
            aims, miss = aims - 1, (most + enough) // 2 - drawn
            likely = [scale + fraction(abs(miss), demand) * (1 if miss > 0 else -1)]
    return drawn if scale == fits else draw_at(fits)
