"""Which channel holds the pixel data, and which way up it is."""

import re
from collections.abc import Callable

import numpy as np

from ..datasheets import LONGEST_SAFE_LOW_NS
from ..errors import UserError
from .source import Array, Source

_SURVEY_EDGES = 50_000
_MOST_NAMED = 6


def _listed(names: list[str]) -> str:
    shown = ", ".join(name[:20] for name in names[:_MOST_NAMED])
    return shown + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)


def how_to_sample(source: Source, step_ns: float) -> str:
    """For a scope it gives the timebase too, for ten divisions and as many samples."""
    words = f"at {1000 / step_ns:.0f} MHz or more"
    if not source.rows or (source.sample_ns or 0) <= step_ns:
        return words
    usual = [digit * 10.0**power for power in range(-3, 7) for digit in (1, 2, 5)]
    timebase = max(us for us in usual if us <= max(source.rows * step_ns / 10_000, usual[0]))
    return f"{words}: a timebase of {timebase:g} us/div or less, or a longer memory"


def looks_like_pixels(widths: Array) -> bool:
    """Steady bits of 0.6 to 3 us, which a UART's are not, and no square wave."""
    if len(widths) < 46:
        return False
    periods = widths[:-1] + widths[1:]
    is_steady = any(
        550 < (usual := np.median(bits)) < 3000 and np.mean(np.abs(bits / usual - 1) < 0.3) > 0.85
        for bits in (periods[::2], periods[1::2])
    )
    return is_steady and bool(np.median(np.abs(np.diff(widths)) / np.maximum(periods, 1)) > 0.05)


def is_inverted(times: Array, levels: Array, end: float, blur: float) -> bool:
    """A true signal rests low, and its rising edges are the evenly spaced ones."""
    if blur > 1000:  # Bits fall between its samples, and look like rests.
        return False
    rests = np.diff(times, append=end if len(times) < _SURVEY_EDGES else times[-1])
    rests = rests > LONGEST_SAFE_LOW_NS
    rests_high, rests_low = (rests & levels).any(), (rests & ~levels).any()
    if rests_high != rests_low:
        return bool(rests_high)
    unevenness = []
    for edges in times[1:][levels[1:]], times[1:][~levels[1:]]:
        periods = np.diff(edges)
        periods = periods[periods < 3000]
        unevenness.append(periods.std() if len(periods) else 0)
    return bool(unevenness[0] > 1.5 * unevenness[1] + 10 and blur < 250)


def _named(names: list[str], channel: str) -> int:
    """By its name, else the number or letter that its name ends in, else its place."""
    wanted = channel.replace(" ", "").lower()
    keys: list[Callable[[int, str], str]] = [
        lambda index, name: name.replace(" ", ""),
        lambda index, name: re.sub(r".*\D", "", name.removesuffix("]")),
        lambda index, name: name.split(" ")[-1],
        lambda index, name: f"ch{name}",
        lambda index, name: str(index),
    ]
    for key in keys:
        for index, name in enumerate(names):
            if key(index, name.lower()) == wanted:
                return index
    raise UserError(f"It has no channel {channel[:20]!r}. Its channels: {_listed(names)}")


def _survey(
    source: Source, channels: list[int], on_progress: Callable[[float], None]
) -> tuple[dict[int, tuple[Array, Array]], float]:
    """Each channel's first edges, read until one of them is plainly the data."""
    heads: dict[int, tuple[Array, Array]] = {c: (np.zeros(0), np.zeros(0, bool)) for c in channels}
    end = 0.0
    for block in source.changes(channels):
        end, is_found = block.end, False
        on_progress(block.share_read)
        for channel, (times, levels) in zip(channels, block.levels, strict=True):
            old_times, old_levels = heads[channel]
            if room := _SURVEY_EDGES - len(old_times):
                head = np.append(old_times, times[:room])
                heads[channel] = (head, np.append(old_levels, levels[:room]))
                is_found |= len(head) == _SURVEY_EDGES and looks_like_pixels(np.diff(head))
        if is_found or all(len(times) == _SURVEY_EDGES for times, _ in heads.values()):
            break
    return heads, end


def find_data(
    source: Source, channel: str | None, on_progress: Callable[[float], None]
) -> tuple[int, Array, Array, float]:
    """The channel, the times and levels of its first changes, and where the reading stopped."""
    names = source.channels
    if not names:
        raise UserError("It has no channel of levels or volts. Export the channels as 0 and 1")
    candidates = [_named(names, channel)] if channel else list(range(len(names)))
    heads, end = _survey(source, candidates, on_progress)
    widths = {index: np.diff(times[1:]) for index, (times, _) in heads.items()}
    slowest = max(5000, 10 * (source.sample_ns or 0))  # A slow capture stretches what it sees.
    active = [i for i in heads if len(widths[i]) > 2 and np.median(widths[i]) < slowest]
    likely = [i for i in active if looks_like_pixels(widths[i])] or active
    likely = [i for i in likely if i not in source.bus_bits] or likely
    if not likely:
        raise UserError(
            f"There is no pixel data on channel {_listed([names[i] for i in candidates])}."
            " Check the probe, and capture a frame"
            f" {how_to_sample(source, 20 if source.rows else 42)}"
        )
    if len(likely) > 1:
        choices = _listed([names[index] for index in likely])
        raise UserError(f"Any of {choices} could be the data. Choose one with --channel")
    return likely[0], *heads[likely[0]], end
