"""CSV of volts from an oscilloscope."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from ..errors import UserError
from .source import Array, Block, Source
from .table import Table
from .trace import LEAST_SWING, Comparator, rails


def is_scope_table(table: Table) -> bool:
    has_edges = any(np.ptp(table.head[:, column]) for column in table.digital)
    says_volts = any(table.header.volts)
    is_analog = not table.digital or (says_volts and not has_edges)
    return bool(table.values) and is_analog and not table.header.is_packed


class _Clock:
    """A scope's samples are evenly spaced, whatever the rounding of their times."""

    def __init__(self) -> None:
        self.rows = 0
        self.longest_step = self.farthest = 0.0
        self._last = np.zeros(0)
        self._ticks: list[Array] = []  # The row and the time at some of the steps in the column.

    def add(self, times: Array) -> None:
        first_row, self.rows = self.rows - len(self._last), self.rows + len(times)
        times, self._last = np.append(self._last, times), times[-1:]
        steps = np.diff(times)
        self.longest_step = steps.max(initial=self.longest_step)
        self.farthest = max(self.farthest, abs(times[0]), abs(times[-1]))
        at = np.flatnonzero(steps)
        at = np.append(at[:: len(at) // 100 + 1], at[-1:])
        self._ticks.append(np.array([first_row + at + 0.5, times[at] + steps[at] / 2]))

    def even_step(self, rounding: float) -> tuple[float, float] | None:
        """The time between rows and its relative error, unless rows are missing."""
        rows, times = np.concatenate(self._ticks, axis=1)
        if rows[-1] == rows[0]:
            return None
        step = (times[-1] - times[0]) / (rows[-1] - rows[0])
        stray = np.abs(times - times[0] - (rows - rows[0]) * step).max()
        # Some scopes keep their times in short floats, which round more than their digits show.
        slack = rounding + self.farthest * 3e-7
        if max(stray, self.longest_step - step) > 1.01 * slack:
            return None
        return step, min(slack, step) / (times[-1] - times[0])


class ScopeSource(Source):
    is_interpolated = True

    def __init__(self, table: Table, on_progress: Callable[[float], None]) -> None:
        self._table, self._columns, self.channels = table, table.values, table.header.names
        self._scales = np.array([volts or 1 for volts in table.header.volts])
        table.find_times()
        self.notes = table.notes
        if not all(table.header.volts):
            self.notes += ("The values have no unit. They are read as volts.",)
        counts: list[Counter[float]] = [Counter() for _ in self._columns]
        clock = _Clock()
        for times, rows, share in table.read(self._columns, are_levels=False):
            clock.add(times)
            for count, volts in zip(counts, (rows * self._scales).T, strict=True):
                count.update(dict(zip(*np.unique(volts.round(2), return_counts=True), strict=True)))
            on_progress(share)
        if not clock.longest_step:
            raise UserError("Its time does not advance. Save it again, with the time column")
        self.rails = [rails(count) for count in counts]
        self.rows, self.sample_ns = clock.rows, float(clock.longest_step)
        if even := clock.even_step(table.rounding_ns(clock.farthest)):
            self.sample_ns, self.drift = even
            if abs((table.sample_ns or 0) / self.sample_ns - 1) <= self.drift:
                self.sample_ns, self.drift = float(table.sample_ns or 0), 0
            table.count_rows(self.sample_ns)

    def read(self, channels: list[int]) -> Iterator[Block]:
        rests = [self.rails[channel] for channel in channels]
        comparators = [
            Comparator((lo + hi) / 2, max(hi - lo, LEAST_SWING * 4) / 8) for lo, hi in rests
        ]
        columns = [self._columns[channel] for channel in channels]
        for times, rows, share in self._table.read(columns, are_levels=False):
            traces = (rows * self._scales[channels]).T
            edges = [
                one.edges(times, volts) for one, volts in zip(comparators, traces, strict=True)
            ]
            yield Block(edges, times[-1], share, (times, traces[0]))
