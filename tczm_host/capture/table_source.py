"""A table's channels. Each column holds levels or volts, and the whole file says which."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import UserError
from . import Array
from .header import Header
from .source import Block, OnProgress, Source
from .table import Table
from .times import FINEST_NS, Times, find_times, sort_columns
from .volts import LEAST_SWING, Histogram

_PACKED_PINS = 16


class _Clock:
    """A scope's samples are evenly spaced, whatever the rounding of their times."""

    def __init__(self) -> None:
        self.rows = 0
        self.longest_step = self.farthest = self.span = 0.0
        self._ticks: list[Array] = []  # The row and the time at some of the steps in the column.

    def add(self, times: Array, steps: Array) -> None:
        """Each step leads up to its time."""
        self.longest_step, self.span = steps.max(initial=self.longest_step), self.span + steps.sum()
        self.farthest = max(self.farthest, abs(times[0]), abs(times[-1]))
        at = np.flatnonzero(steps)
        at = np.append(at[:: len(at) // 100 + 1], at[-1:])
        self._ticks.append(np.array([self.rows + at, times[at] - steps[at] / 2]))
        self.rows += len(times)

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


class TableSource(Source):
    def __init__(self, path: Path, sample_hz: float | None, on_progress: OnProgress) -> None:
        self._table = table = Table(path)
        time, self._columns = sort_columns(table)
        header = Header(table, time, self._columns)
        self._is_packed = header.is_packed
        pins = [f"DIO {pin}" for pin in range(_PACKED_PINS)]
        self.channels = pins if self._is_packed else header.names
        self._scales = np.array([volts or 1 for volts in header.volts])
        self.unitless = {channel for channel, volts in enumerate(header.volts) if not volts}
        if not self.channels:
            return
        self.sample_ns = 1e9 / sample_hz if sample_hz else header.sample_ns
        self._times = times = find_times(table, header, time, self._columns, self.sample_ns)
        self.notes = times.notes + tuple(
            f"Column {column + 1} was not judged, as it has empty cells. Delete their rows."
            for column in table.patchy[:3]
        )
        if not (self._is_packed or table.has_plain_levels(self._columns)):
            self._times = self._find_volts(times, header.is_spice, on_progress)
        self.row_ns, self.unit_ns = times.row_ns, FINEST_NS if times.row_ns else times.rounding_ns

    def _find_volts(self, times: Times, is_spice: bool, on_progress: OnProgress) -> Times:
        """Finds the rails of each column of volts. Returns better times, if the rows are even."""
        histograms, clock = [Histogram() for _ in self._columns], _Clock()
        ones, others, edge_ns, holes, open_hole = np.zeros((5, len(self._columns)))
        last = None
        for instants, rows, share in self._rows(times, self._columns):
            volts = rows * self._scales
            last = last or (instants[:1], volts[:1])
            steps = np.diff(instants, prepend=last[0])
            moves = np.abs(np.diff(volts, axis=0, prepend=last[1])) > LEAST_SWING
            last = instants[-1:], volts[-1:]
            clock.add(instants, steps)
            ones += (rows == 1).sum(axis=0)
            others += (np.isfinite(rows) & (rows != 0) & (rows != 1)).sum(axis=0)
            edge_ns = np.maximum(edge_ns, (moves * steps[:, None]).max(axis=0))
            # A simulator's rows crowd at the edges, so each counts for the time that it lasts.
            weights = np.where(moves.T, np.minimum(steps, np.median(steps)), steps) + 1e-9
            for c, filled in enumerate(map(np.flatnonzero, np.isfinite(volts.T))):
                histograms[c].add(volts[filled, c], weights[c, filled])
                missing = np.diff(np.r_[-1 - open_hole[c], filled, len(rows)]) - 1
                holes[c], open_hole[c] = missing.max(initial=holes[c]), missing[-1]
            on_progress(share)
        analog = np.flatnonzero(others * 100 > ones)  # Fewer are slips in a column of levels.
        if not len(analog):
            return times
        if not clock.longest_step:
            raise UserError("Its time does not advance. Save it again, with the time column")
        self.rows, steps = clock.rows, np.full(len(ones), clock.longest_step)
        if even := clock.even_step(times.rounding_ns):
            step, drift = even
            if abs((self.sample_ns or 0) / step - 1) > drift:
                self.sample_ns, self.drift = step, drift
            steps[:] = step = self.sample_ns or step
            start = 0 if times.column is None else self._table.head[0, times.column] * times.step_ns
            times = Times(None, step, times.start_ns + start)
        else:  # A simulator strides only where nothing happens. A scope has lost rows.
            strides = (edge_ns > 0) & (is_spice | (clock.span / clock.rows > 1.5 * edge_ns))
            steps[strides] = edge_ns[strides]
        steps *= 1 + holes  # A trace is only as fine as its longest run of missing values.
        self.rails = {c: histograms[c].rails(float(steps[c])) for c in analog.tolist()}
        if holes[analog].any():
            self.notes += ("Some volts are missing, so the widest gap sets the sample rate.",)
        return times

    def _rows(self, times: Times, columns: list[int]) -> Iterator[tuple[Array, Array, float]]:
        count, last = 0, -np.inf
        timed = [] if times.column is None else [times.column]
        for rows, share in self._table.read(timed + columns):
            numbers = rows[:, 0] if timed else np.arange(count, count + len(rows))
            if not (is_good := np.isfinite(numbers)).all():
                raise self._table.complaint(count + int(is_good.argmin()), "a time")
            if len(backwards := numbers[np.diff(numbers, prepend=last) < 0]):
                raise UserError(
                    f"Its time runs backwards at {backwards[0]:.10g}. Save one unbroken capture, in"
                    " its own order, with no thousands separators and no row numbers that restart"
                )
            count, last = count + len(rows), numbers[-1]
            yield times.start_ns + numbers * times.step_ns, rows[:, len(timed) :], share

    def read(self, channels: list[int]) -> Iterator[Block]:
        count = 0
        columns = self._columns if self._is_packed else [self._columns[c] for c in channels]
        for times, rows, share in self._rows(self._times, columns):
            if self._is_packed:
                rows = np.where(
                    np.isfinite(rows), np.nan_to_num(rows).astype(int) >> channels & 1, 2
                )
            values = {}
            for channel, column in zip(channels, rows.T, strict=True):
                if channel in self.rails:
                    column, is_good = column * self._scales[channel], np.isfinite(column)
                # A bad level matters only in the channel that is judged.
                elif not (is_good := (column == 0) | (column == 1)).all() and len(channels) == 1:
                    raise self._table.complaint(count + int(is_good.argmin()), "a level of 0 or 1")
                values[channel] = times[is_good], column[is_good]
            count += len(rows)
            yield Block(values, times[-1], share)
