"""From a file to pulses."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import UserError, printable
from ..text import open_text
from .channels import find_data, how_to_sample, is_inverted, looks_like_pixels
from .foreign import refuse_foreign
from .logic_csv import LogicSource
from .sampling import find_sampling
from .scope_csv import ScopeSource, is_scope_table
from .sigrok import SigrokSource
from .source import BLOCK, Array, Source, check_size
from .table import Table
from .trace import Trace
from .vcd import VcdSource

_SHORTEST_PULSE_NS = 150  # No part's window comes near this, so anything shorter is a spike.
_RINGING_NS = 50
_LOOK_AHEAD = 4  # Edges that are held back, in case they begin a spike.


@dataclass
class Pulses:
    """Whole highs, each with the lows around it."""

    start: Array
    high: Array
    low_before: Array
    low: Array
    #: The capture ends in the last low, so that one may be longer than it looks.
    is_last: bool
    #: The time and width of each spike that was taken out from among them.
    spikes: list[tuple[float, float]]


def _open(path: Path, sample_hz: float | None, on_progress: Callable[[float], None]) -> Source:
    """The content tells the format, whatever the file is called."""
    check_size(path.stat().st_size, "It is")
    with path.open("rb") as file:
        start = file.read(8)
    if not start:
        raise UserError("It is empty. Export the capture again")
    try:
        if start.startswith(b"PK\3\4"):
            return SigrokSource(path, sample_hz)
        with open_text(path) as text:
            if re.search(r"\$(timescale|var|enddefinitions)\s", text.read(BLOCK)):
                return VcdSource(path)
        table = Table(path, sample_hz)
        return ScopeSource(table, on_progress) if is_scope_table(table) else LogicSource(table)
    except UserError:
        refuse_foreign(path, start)
        raise


def _parting(highs: Array, periods: Array, step: float) -> float | None:
    """A width that parts the 0s from the 1s in a coarse capture, if one surely does."""
    periods = periods[periods < 3000]
    seen = np.unique(np.round(highs[highs < 3000] / step))
    if len(seen) < 2 or not len(periods) or np.ptp(periods) > 2.1 * step:  # One went unseen.
        return None
    # A steady pulse reads as one value, or as two neighbours.
    widest = int(np.argmax(np.diff(seen)))
    if seen[widest + 1] - seen[widest] > 1:
        return float(seen[widest : widest + 2].mean() * step)
    return float(seen.mean() * step) if len(seen) == 4 else None


class _Progress:
    """One bar for several readings of a file, each of which may stop early or be left out."""

    def __init__(self, show: Callable[[float], None]) -> None:
        self._show, self._shown = show, 0.0

    def reading(self, left: int) -> Callable[[float], None]:
        """What to tell of the next reading, when `left` are to come, itself among them."""
        start = self._shown

        def note(share: float) -> None:
            self._shown = start + (1 - start) * share / left
            self._show(self._shown)

        return note


class Signal:
    def __init__(
        self,
        path: Path,
        channel: str | None,
        sample_hz: float | None,
        watched_volts: set[float],
        on_progress: Callable[[float], None],
    ) -> None:
        self._progress = _Progress(on_progress)
        self._source = source = _open(path, sample_hz, self._progress.reading(3))
        source.channels = [printable(name) for name in source.channels]
        self._index, times, levels, end = find_data(source, channel, self._progress.reading(2))
        self.channel = source.channels[self._index]
        #: The low and high level in volts, and the trace, if a scope took it.
        self.rails = source.rails[self._index] if source.rails else None
        self.trace = Trace(*self.rails, watched_volts) if self.rails else None
        self.sampling = find_sampling(source, times[1:], sample_hz)
        self.inverted = is_inverted(times, levels, end, self.sampling.blur)

        widths = np.diff(times[1:])
        first_high = int(levels[1] == self.inverted)
        highs, lows = widths[first_high::2], widths[first_high + 1 :: 2]
        blur = self.sampling.blur
        self.parting = _parting(highs, highs[: len(lows)] + lows, blur) if blur else None
        # Short pulses in every bit are the sender's, unless they are far too short even for that.
        is_rare = np.mean(widths + blur < _SHORTEST_PULSE_NS) < 0.1
        self._spike_ns = _SHORTEST_PULSE_NS - blur if is_rare else _RINGING_NS
        if np.mean(widths < _RINGING_NS) > 0.9:  # A quick clock.
            self._spike_ns = 0

        self.notes = list(source.notes)
        if self.sampling.is_judged:
            self.notes.append("The sample rate is judged from the times. --sample-rate sets it.")
        if len(widths) > 100 and not looks_like_pixels(widths) and blur < 250:
            self.notes.append("This does not look like pixel data. Check the probe and --channel.")

    def finer_sampling(self) -> str:
        blur = self.sampling.blur
        return how_to_sample(self._source, 20 if blur > 25 else 4 if blur > 5 else 1)

    def _take_spikes(self, edges: Array, spikes: list[tuple[float, float]]) -> Array:
        keep = np.ones(len(edges), bool)
        widths = np.diff(edges)
        for i in np.flatnonzero(widths[1:] < self._spike_ns) + 1:
            if keep[i]:
                keep[i : i + 2] = False
                spikes.append((float(edges[i]), float(widths[i])))
        return edges[keep]

    def pulses(self) -> Iterator[Pulses]:
        """A high that the capture's start or end cuts is left out."""
        held = np.zeros(0)  # The start of a low, then the edges after it.
        end, on_progress = 0.0, self._progress.reading(1)
        spikes: list[tuple[float, float]] = []
        for block in self._source.changes([self._index]):
            if self.trace and block.samples:
                self.trace.add(*block.samples)
            times, levels = block.levels[0]
            if not len(held) and len(times) and levels[0] != self.inverted:
                times = times[1:]
            held, end = self._take_spikes(np.concatenate([held, times]), spikes), block.end
            count = (len(held) - 2 - _LOOK_AHEAD) // 2  # Those whose low has ended.
            if count > 0:
                yield self._cut(held[: 2 * count + 2], False, spikes)
                held = held[2 * count :]
            on_progress(block.share_read)
        count = (len(held) - 2) // 2
        if count > 0:
            yield self._cut(held[: 2 * count + 2], False, spikes, len(held) % 2 == 0)
            held = held[2 * count :]
        if len(held) == 3:
            yield self._cut(np.append(held, end), True, spikes, True)

    def _cut(
        self,
        edges: Array,
        is_last: bool,
        spikes: list[tuple[float, float]],
        takes_all: bool = False,
    ) -> Pulses:
        mine = [spike for spike in spikes if takes_all or spike[0] < edges[-1]]
        del spikes[: len(mine)]
        widths = self.sampling.restore(np.diff(edges))
        return Pulses(edges[1:-1:2], widths[1::2], widths[:-1:2], widths[2::2], is_last, mine)
