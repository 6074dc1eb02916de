"""Which channel holds the pixel data, and which way up it is."""

import re

import numpy as np

from ..datasheets import LONGEST_SAFE_LOW_NS
from ..errors import UserError
from . import Array
from .source import OnProgress, Source

_SURVEY_EDGES = 50_000
_MOST_NAMED = 6


def listed(names: list[str]) -> str:
    shown = ", ".join(name[:20] for name in names[:_MOST_NAMED])
    return shown + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)


def how_to_sample(source: Source, step_ns: float) -> str:
    """For a scope it gives the timebase too, for ten divisions and as many samples."""
    words = f"at {1000 / step_ns:.0f} MHz or more"
    if not source.rows or all(rails.step_ns <= step_ns for rails in source.rails.values()):
        return words
    usual = [digit * 10.0**power for power in range(-3, 7) for digit in (1, 2, 5)]
    timebase = max(us for us in usual if us <= max(source.rows * step_ns / 10_000, usual[0]))
    return f"{words}, with a timebase of {timebase:g} us/div or less, or a longer memory"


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
    periods = (np.diff(times[1:][levels[1:] == level]) for level in (True, False))
    rises, falls = (each[each < 3000].std() if (each < 3000).any() else 0 for each in periods)
    return bool(rises > 1.5 * falls + 10 and blur < 250)


def _named(names: list[str], channel: str) -> int:
    """By its name, else the number or letter that its name ends in, else its place."""
    wanted, lower = channel.replace(" ", "").lower(), [name.lower() for name in names]
    for keys in (
        [name.replace(" ", "") for name in lower],
        [re.split(r"\D", name.removesuffix("]"))[-1] for name in lower],
        [name.split(" ")[-1] for name in lower],
        [f"ch{name}" for name in lower],
        [str(index) for index in range(len(names))],
    ):
        if wanted in keys:
            return keys.index(wanted)
    raise UserError(f"It has no channel {channel[:20]!r}. Its channels are {listed(names)}")


def _survey(
    source: Source, channels: list[int], on_progress: OnProgress
) -> tuple[dict[int, tuple[Array, Array]], float]:
    """Each channel's first edges, read until one of them is plainly the data."""
    heads: dict[int, tuple[Array, Array]] = {}
    end = 0.0
    for block in source.changes(channels, on_progress):
        end, is_found = block.end, False
        for channel, (times, levels) in block.values.items():
            old_times, old_levels = heads.get(channel, (times[:0], levels[:0]))
            if room := _SURVEY_EDGES - len(old_times):
                head = np.append(old_times, times[:room])
                heads[channel] = (head, np.append(old_levels, levels[:room]))
                is_found |= len(head) == _SURVEY_EDGES and looks_like_pixels(np.diff(head))
        if is_found or sum(len(t) for t, _ in heads.values()) == _SURVEY_EDGES * len(channels):
            break
    return heads, end


def _follows(head: tuple[Array, Array], leader: tuple[Array, Array]) -> bool:
    """Whether two channels show one wire: their levels agree through most of each pulse."""
    times, levels = (part[:1000] for part in leader)
    instants = times[:-1] + np.outer([0.2, 0.5, 0.8], np.diff(times))
    return bool(np.mean(head[1][np.searchsorted(head[0], instants) - 1] == levels[:-1]) > 0.7)


def find_data(
    source: Source, channel: str | None, on_progress: OnProgress
) -> tuple[int, Array, Array, float]:
    """The channel, the times and levels of its first changes, and where the reading stopped."""
    names = source.channels
    if not names:
        raise UserError("It has no channel of levels or volts. Export the data pin as bare numbers")
    candidates = [_named(names, channel)] if channel else list(range(len(names)))
    heads, end = _survey(source, candidates, on_progress)
    widths = {index: np.diff(times[1:]) for index, (times, _) in heads.items() if len(times) > 4}
    steps = [source.sample_ns or 0, *(rails.step_ns for rails in source.rails.values())]
    slowest = max(5000, 10 * max(steps))  # A slow capture stretches what it sees.
    active = [i for i in sorted(widths) if np.median(widths[i]) < slowest]
    likely = [i for i in active if looks_like_pixels(widths[i])] or active
    likely = [i for i in likely if i not in source.bus_bits] or likely
    # Volts show all that a logic channel on the same wire does, and more.
    volts = [i for i in active if i in source.rails]
    twins = [i for i in volts if _follows(heads[i], heads[likely[0]])]
    likely = [i for i in likely if i in volts] or twins or likely
    if not likely:
        where = listed([names[index] for index in candidates])
        how = how_to_sample(source, 20 if source.rows else 42)
        raise UserError(f"There is no pixel data on {where}. Check the probe, and capture {how}")
    if len(likely) > 1:
        choices = listed([names[index] for index in likely])
        raise UserError(f"Any of {choices} could be the data. Choose one with --channel")
    return likely[0], *heads[likely[0]], end
