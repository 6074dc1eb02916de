"""From a file to pulses: its format, its data channel, its polarity and its sample rate."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..datasheets import LONGEST_SAFE_LOW_NS
from ..errors import UserError, printable
from ..text import open_text
from .sigrok import SigrokSource
from .source import BLOCK, Array, Source, check_size
from .table import TableSource
from .vcd import VcdSource

_SURVEY_EDGES = 50_000
_ANALYSER_MHZ = [0.5, 1, 2, 2.5, 3, 4, 5, 6, 6.25, 8, 10, 12, 12.5, 16, 20, 24, 25, 32, 40, 48, 50]
_ANALYSER_MHZ += [80, 100, 125, 200, 250]


@dataclass
class Pulses:
    """Whole highs, each with the lows around it."""

    start: Array
    high: Array
    low_before: Array
    low: Array
    #: The capture ends in the last low, so that one may be longer than it looks.
    is_last: bool


def _open(path: Path, sample_hz: float | None) -> Source:
    """The content tells the format, whatever the file is called."""
    check_size(path.stat().st_size, "It is")
    with path.open("rb") as file:
        magic = file.read(4)
    if not magic:
        raise UserError("It is empty. Export the capture again")
    if magic == b"PK\3\4":
        return SigrokSource(path, sample_hz)
    with open_text(path) as text:
        is_vcd = re.search(r"\$(timescale|var|enddefinitions)\s", text.read(BLOCK))
    return VcdSource(path) if is_vcd else TableSource(path, sample_hz)


def _looks_like_pixels(widths: Array) -> bool:
    """Bits of 0.6 to 3 us, and not a square wave."""
    periods = widths[:-1] + widths[1:]
    return bool(
        len(widths) >= 46
        and np.mean((periods > 550) & (periods < 3000)) > 0.7
        and np.median(np.abs(np.diff(widths)) / np.maximum(periods, 1)) > 0.05
    )


def _is_inverted(times: Array, levels: Array, end: float) -> bool:
    """A true signal rests low, and its rising edges are the evenly spaced ones."""
    rests = np.diff(times, append=end) > LONGEST_SAFE_LOW_NS
    rests_high, rests_low = (rests & levels).any(), (rests & ~levels).any()
    if rests_high != rests_low:
        return bool(rests_high)
    unevenness = []
    for edges in times[1:][levels[1:]], times[1:][~levels[1:]]:
        periods = np.diff(edges)
        periods = periods[periods < 3000]
        unevenness.append(periods.std() if len(periods) else 0)
    return bool(unevenness[0] > 1.5 * unevenness[1] + 10)


def _sample_grid(widths: Array, unit_ns: float) -> float:
    """The sample period that the widths betray, or the file's own unit."""
    tolerance = max(unit_ns, 1) * 1.01
    seen = np.unique(widths[widths < LONGEST_SAFE_LOW_NS].round(1))
    for step in (1000 / mhz for mhz in _ANALYSER_MHZ):
        samples = np.round(seen / step)
        if step > 2.5 * tolerance and (np.abs(seen - samples * step) <= tolerance).all():
            # Sampling makes like pulses differ by one sample. Round figures alone prove little.
            if step >= 125 or (np.diff(samples) == 1).any():
                return step
    return unit_ns


class Signal:
    def __init__(self, path: Path, channel: str | None, sample_hz: float | None) -> None:
        self._source = source = _open(path, sample_hz)
        self._names = [printable(name) for name in source.channels]
        if not self._names:
            raise UserError("It has no digital channel. Export the channels as 0 and 1")
        candidates = [self._named(channel)] if channel else list(range(len(self._names)))
        heads, end = self._survey(candidates)
        widths = {index: np.diff(times[1:]) for index, (times, _) in heads.items()}
        active = [i for i in heads if len(widths[i]) > 2 and np.median(widths[i]) < 5000]
        likely = [i for i in active if _looks_like_pixels(widths[i])] or active
        if not likely:
            where = ", ".join(self._names[index] for index in candidates)
            raise UserError(
                f"There is no pixel data on channel {where}. Check the probe, and capture a frame"
                " at 24 MHz or more"
            )
        if len(likely) > 1:
            names = ", ".join(self._names[index] for index in likely)
            raise UserError(f"Any of {names} could be the data. Choose one with --channel")
        self._index = index = likely[0]
        self.channel = self._names[index]
        times, levels = heads[index]
        self.inverted = _is_inverted(
            times, levels, end if len(times) < _SURVEY_EDGES else times[-1]
        )
        self.notes = list(source.notes)
        stated = 1e9 / sample_hz if sample_hz else source.sample_ns
        self.sample_ns = max(stated or _sample_grid(widths[index], source.unit_ns), source.unit_ns)
        if not stated and self.sample_ns > 1:
            self.notes.append("The sample rate is judged from the times. --sample-rate sets it.")

    def _named(self, channel: str) -> int:
        """By its name, else the number that its name ends in, else its place."""
        wanted = channel.strip().lower()
        keys: list[Callable[[int, str], str]] = [
            lambda index, name: name.lower(),
            lambda index, name: re.sub(r".*\D", "", name),
            lambda index, name: "" if name[-1:].isdigit() else str(index),
        ]
        for key in keys:
            for index, name in enumerate(self._names):
                if key(index, name) == wanted:
                    return index
        raise UserError(f"It has no channel {channel!r}. Its channels: {', '.join(self._names)}")

    def _survey(self, channels: list[int]) -> tuple[dict[int, tuple[Array, Array]], float]:
        """Each channel's first edges, read until one of them is plainly the data."""
        heads: dict[int, tuple[Array, Array]] = {
            c: (np.zeros(0), np.zeros(0, bool)) for c in channels
        }
        end = 0.0
        for block in self._source.changes(channels):
            end = block.end
            for channel, (times, levels) in zip(channels, block.levels, strict=True):
                old_times, old_levels = heads[channel]
                room = _SURVEY_EDGES - len(old_times)
                heads[channel] = (
                    np.append(old_times, times[:room]),
                    np.append(old_levels, levels[:room]),
                )
            full = [times for times, _ in heads.values() if len(times) == _SURVEY_EDGES]
            if len(full) == len(channels) or any(_looks_like_pixels(np.diff(t)) for t in full):
                break
        return heads, end

    def pulses(self, on_progress: Callable[[float], None]) -> Iterator[Pulses]:
        """A high that the capture's start or end cuts is left out."""
        held = np.zeros(0)  # The start of a low, then the edges after it.
        end = 0.0
        for block in self._source.changes([self._index]):
            times, levels = block.levels[0]
            if not len(held) and len(times) and levels[0] != self.inverted:
                times = times[1:]
            held, end = np.concatenate([held, times]), block.end
            count = (len(held) - 2) // 2  # Those whose low has ended.
            if count > 0:
                yield self._cut(held[: 2 * count + 2], False)
                held = held[2 * count :]
            on_progress(block.share_read)
        if len(held) == 3:
            yield self._cut(np.append(held, end), True)

    @staticmethod
    def _cut(edges: Array, is_last: bool) -> Pulses:
        widths = np.diff(edges)
        return Pulses(edges[1:-1:2], widths[1::2], widths[:-1:2], widths[2::2], is_last)
