"""CSV of volts from an oscilloscope, such as a Rigol or a Siglent."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..errors import UserError
from .source import Array, Block, Source
from .table import Table

_VOLTS = re.compile(r"volt|[\[(]m?V[\])]|\bCH\dV\b|Vertical", re.I)
_LEAST_SWING = 0.25  # Volts. Less is the noise on an idle channel.


def is_scope_table(table: Table) -> bool:
    has_edges = any(np.ptp(table.head[:, column]) for column in table.digital)
    says_volts = bool(_VOLTS.search(" ".join([table.preamble, *table.titles])))
    return bool(table.values) and (not table.digital or (says_volts and not has_edges))


def _rails(counts: Counter[float]) -> tuple[float, float]:
    """The levels at which a signal rests: the median of each half. Overshoot does not count."""
    volts = np.array(sorted(counts))
    weights = np.array([counts[value] for value in volts])

    def median(chosen: Array) -> float:
        running = np.cumsum(weights * chosen)
        return float(volts[np.searchsorted(running, running[-1] / 2)])

    low, high = volts[0], volts[-1]
    for _ in range(3 if high - low > _LEAST_SWING else 0):
        is_high = volts > (low + high) / 2
        low, high = median(~is_high), median(is_high)
    return float(low), float(high)


class _Comparator:
    """Finds where a trace passes halfway. It must go on to near a rail, so noise makes no edge."""

    def __init__(self, low: float, high: float) -> None:
        self._middle, self._band = (low + high) / 2, (high - low) / 5
        self._is_idle = high - low < _LEAST_SWING
        self._times, self._volts = np.zeros(0), np.zeros(0)  # From the last sample near a rail.

    def edges(self, times: Array, volts: Array) -> tuple[Array, Array]:
        if self._is_idle:
            return times[:1], np.zeros(1, bool)
        times, above = np.append(self._times, times), np.append(self._volts, volts - self._middle)
        settled = np.flatnonzero(np.abs(above) > self._band)
        if not len(settled):
            return np.zeros(0), np.zeros(0, bool)
        self._times, self._volts = times[settled[-1] :], above[settled[-1] :]
        arrivals = settled[1:][np.diff(above[settled] > 0)]
        crossings = np.flatnonzero(np.diff(above > 0))
        at = crossings[np.searchsorted(crossings, arrivals) - 1]
        edges = times[at] + (times[at + 1] - times[at]) * above[at] / (above[at] - above[at + 1])
        return np.append(times[settled[0]], edges), above[np.append(settled[0], arrivals)] > 0


class ScopeSource(Source):
    is_interpolated = True

    def __init__(self, table: Table) -> None:
        self._table, self._columns = table, table.values
        self.channels = self._names()
        is_millivolts = [re.search(r"\bmV\b", table.titles[column]) for column in self._columns]
        self._scales = np.array([1e-3 if milli else 1 for milli in is_millivolts])
        table.find_times()
        self.notes = table.notes
        counts: list[Counter[float]] = [Counter() for _ in self._columns]
        steps = []
        for times, rows, _ in table.read(self._columns, are_levels=False):
            steps.append(np.diff(times).max(initial=0))
            for count, volts in zip(counts, (rows * self._scales).T, strict=True):
                count.update(dict(zip(*np.unique(volts.round(2), return_counts=True), strict=True)))
        if not any(steps):
            raise UserError("Its time does not advance. Save it again, with the time column")
        self.sample_ns = float(max(steps))
        self.rails = [_rails(count) for count in counts]

    def _names(self) -> list[str]:
        count = len(self._columns)
        titles = [self._table.titles[column] for column in self._columns]
        for text in [" ".join(titles), *reversed(self._table.preamble.split("\n"))]:
            names = re.findall(r"\bCH?\d", text, re.I)
            if len(set(names)) == len(names) == count:
                return names
        return titles if len(set(titles) - {""}) == count else [str(i) for i in range(count)]

    def read(self, channels: list[int]) -> Iterator[Block]:
        comparators = [_Comparator(*self.rails[channel]) for channel in channels]
        columns = [self._columns[channel] for channel in channels]
        for times, rows, share in self._table.read(columns, are_levels=False):
            traces = zip(comparators, (rows * self._scales[channels]).T, strict=True)
            yield Block([one.edges(times, volts) for one, volts in traces], times[-1], share)
