"""A table of numbers with a time for each row, however it was saved."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import numpy as np

from ..errors import UserError
from ..text import open_text
from .clock_times import ClockTimes
from .header import read_header
from .source import BLOCK, UNIT_NS, Array, whole_lines

_FINEST_NS = 0.01  # Below this are a float's own errors.
_COUNT_TITLE = re.compile(r"^samples?\b|sequence|^index", re.I)
_TIME_TITLE = re.compile(r"time|^[tx]\b|second|^samples?\b|sequence|^index|[\[(].?s[\])]", re.I)
# Blank rows, comments (but not a spreadsheet's #N/A or empty cells), and a fence of pasted text.
_NOT_DATA = re.compile(r"[\s,;|\"\x1a]*$|#(?![A-Z]+[/!?])|;(?!;)|META |```")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_QUOTED_DECIMAL = re.compile(r'"([-+]?\d*),(\d+(?:[eE][-+]?\d+)?)"')


def _delimiter(line: str) -> str:
    if_one_cell = "\t" if "\t" in line else ","
    return next((mark for mark in "\t;|," if mark in line.strip()), if_one_cell)


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan


def _numbers(line: str, delimiter: str) -> list[float]:
    """The cells as numbers, with NaN for any that is not one."""
    return [_number(cell) for cell in _cells(line, delimiter)]


class Table:
    """Finds the columns in a file's first rows, which are `head`, and then reads all of them."""

    def __init__(self, path: Path, sample_hz: float | None) -> None:
        self._path, self._start_ns = path, 0.0
        with open_text(path) as file:
            text = file.read(BLOCK // 4).replace("\0", "?")
        self._clock = ClockTimes.found_in(text.split("\n"))
        self._lines = self._in_numbers(text).split("\n")
        above, title_row, self.head = self._find_table(self._lines)
        rows, self._width = self.head, self.head.shape[1]
        titles = [""] * self._width if title_row is None else above[title_row]
        filled = [i for i in range(self._width) if np.isfinite(rows[0, i])]
        digital = [i for i in filled if np.isin(rows[:, i], (0, 1)).mean() > 0.99]
        titled = [i for i in filled if _TIME_TITLE.search(titles[i])]
        first = filled[0]
        may_be_time = (
            first not in digital and len(filled) > 1 and not re.match("(?i)ch", titles[first])
        )
        is_rising = may_be_time and np.mean(np.diff(rows[:, first]) >= 0) > 0.9
        self._time = time = titled[0] if titled else first if is_rising else None
        #: The columns of numbers beside the time, and those of them that hold only 0 and 1.
        # A Tektronix repeats the time for each channel.
        times = [time, *(i for i in filled if time and (rows[:, i] == rows[:, time]).all())]
        self.values = [i for i in filled if i not in times]
        self.digital = [i for i in digital if i not in times]

        self.header = read_header(above, title_row, time, self.values)
        title_rows = [] if title_row is None or time is None else above[title_row : title_row + 2]
        self._counts_samples = any(_COUNT_TITLE.search(row[time or 0]) for row in title_rows)
        self.sample_ns = 1e9 / sample_hz if sample_hz else self.header.sample_ns
        self.unit_ns = _FINEST_NS
        self.notes: tuple[str, ...] = ()

    def _in_numbers(self, text: str) -> str:
        return self._clock.to_nanoseconds(text) if self._clock else text

    def find_times(self) -> None:
        """Call it before read()."""
        time, rows = self._time, self.head
        # sigrok writes a column of zeros when it learns the rate late. Each row is then a sample.
        if time is not None and rows[:, time].any():
            self._step_ns = 1.0 if self._clock else self._time_unit(rows[:, time])
            self.unit_ns = self.rounding_ns(abs(rows[-1, time]) * self._step_ns)
            step, span = self.sample_ns or 0, np.ptp(rows[:, time]) * self._step_ns
            if 0 < step < 2.5 * self.unit_ns and abs(span - (len(rows) - 1) * step) <= self.unit_ns:
                self.count_rows(step)  # Each row is a sample, and the times say less than that.
        elif self.sample_ns and (time is None or not np.diff(rows, axis=0).any(axis=1).all()):
            self.count_rows(self.sample_ns)
        else:
            raise UserError(
                "It has no usable times. Export it with a time column, or, if each row is one"
                " sample, give the rate, as in --sample-rate 24MHz"
            )

    def count_rows(self, step_ns: float) -> None:
        """From now on, a row's time comes from its place."""
        start = 0 if self._time is None else self.head[0, self._time] * self._step_ns
        self._time, self._start_ns, self._step_ns = None, self._start_ns + start, step_ns
        self.unit_ns = _FINEST_NS

    def rounding_ns(self, near_ns: float) -> float:
        """The last digit that the times are written to, at about this time."""
        time, written = self._time, []
        lines = self._lines[self._first_line :][:2000] if time is not None else []
        for cells in (_cells(line, self._delimiter) for line in lines[:-1] or lines):
            if time is not None and len(cells) > time and np.isfinite(_number(cells[time])):
                written.append(Decimal(cells[time].replace(",", ".")))
        written = [value for value in written if value]
        if not written or self._counts_samples:
            return _FINEST_NS
        places = [int(value.as_tuple().exponent) for value in written]
        # A dropped zero is no sign. But with so many significant figures, late times are coarser.
        digits = max(len(value.as_tuple().digits) for value in written)
        is_fixed = len(set(places)) == 1 and "e" not in lines[len(lines) // 2 - 1].lower()
        place = min(places[-50:])
        if not is_fixed and near_ns > abs(float(written[-1])) * self._step_ns:
            place = max(place, int(np.floor(np.log10(near_ns / self._step_ns))) + 1 - digits)
        return max(10.0**place * self._step_ns, _FINEST_NS)

    def _find_table(self, lines: list[str]) -> tuple[list[list[str]], int | None, Array]:
        """The header's cells, which row of them has the titles, and the first rows of numbers."""
        text = [(n, line) for n, line in enumerate(lines) if not _NOT_DATA.match(line)][:2000]
        parsed = [_numbers(line, _delimiter(line)) for _, line in text]
        # A row of data has its numbers in the same columns as most other rows.
        shapes = [tuple(np.flatnonzero(np.isfinite(row))) for row in parsed]
        shape, count = (Counter(shapes).most_common(1) or [((), 0)])[0]
        if not shape or count < 2:
            raise UserError(
                "It is not VCD, .sr or a table of numbers. Export the samples as CSV or VCD"
            )
        first = shapes.index(shape)
        while shape[0] > 1 and first and set(shapes[first - 1]) > set(shape):
            first -= 1  # A Tektronix has its header beside the numbers.
        self._delimiter = _delimiter(text[first][1])
        if f"): {', '.join(_cells(text[first][1], self._delimiter))}\n" in "\n".join(lines[:20]):
            first += 1  # sigrok's titles, for channels that are named by number.
        width = shape[-1] + 1
        above = [_cells(line, self._delimiter) + [""] * width for _, line in text[:first]]
        heads = [i for i, cells in enumerate(above) if all(cells[column] for column in shape)]
        head = max([i for i in heads if any(map(_TIME_TITLE.search, above[i]))] or heads or [-1])
        if heads and head + 1 < first:
            if shapes[head + 1] and not _COUNT_TITLE.search(above[head + 1][shape[0]]):
                first = head + 1  # A damaged row of data: reading will name its line.
        self._first_line = text[first][0]
        rows = [row[:width] for row, its in zip(parsed, shapes, strict=True) if its == shape]
        numeric_titles = int(head == shapes.index(shape))

        comments = [[line] for line in lines[: self._first_line] if _NOT_DATA.match(line)]
        beside = [_cells(line, self._delimiter)[: shape[0]] for _, line in text[first:][:30]]
        header = [*above[:first], [""] * width, *comments, *beside]
        header = [[_DECIMAL_COMMA.sub(".", cell) for cell in cells] for cells in header]
        # The last row may have been cut where the reading stopped.
        numbers = np.array(rows[numeric_titles : max(len(rows) - 1, 2)])
        return header, head if heads else None, numbers

    def _time_unit(self, times: Array) -> float:
        if self._counts_samples:
            if not self.sample_ns:
                raise UserError("Its times are sample numbers. Give the rate: --sample-rate 24MHz")
            return self.sample_ns
        unit = self.header.unit_ns or self._guess_unit(times)
        if "libsigrok" in "".join(self._lines[: self._first_line]) and self.sample_ns:
            # libsigrok 0.5 counts in whole units: 41 ns for each sample at 24 MHz.
            step = int(self.sample_ns / unit)
            if step and not (times % step).any():
                return self.sample_ns / step
        return unit

    def _guess_unit(self, times: Array) -> float:
        # Units lie a factor of 1000 apart, so only one makes the rows pulses or samples.
        steps = np.diff(times)
        step = np.median(steps) or steps.mean() if len(steps) else 0
        least = (self.header.sample_ns or 4) / 2
        units = [unit for unit, ns in UNIT_NS.items() if least <= step * ns < 1000 * least]
        units = ["s"] if 0 < step < 2e-9 else units  # A quick scope.
        if not units:
            raise UserError("Its time column has no unit. Put one in the title: 'Time [s]'")
        self.notes = (f"The time column has no unit. It is read as {units[0]}.",)
        return UNIT_NS[units[0]]

    def _parse(self, text: str, columns: list[int], first_line: int, are_levels: bool) -> Array:
        if self._time is None and len(text) % (2 * self._width) == 0:  # Rows such as "0,1\n".
            chars = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
            chars = chars.reshape(-1, 2 * self._width)
            if (chars[:, -1] == 10).all() and (chars[:, ::2] | 1 == 49).all():
                return chars[:, [2 * column for column in columns]] & 1
        levels = slice(self._time is not None, None if are_levels else 0)
        plain = self._in_numbers(text)
        plain = plain.replace(",", ".") if self._delimiter != "," else plain
        if '"' in plain:
            plain = _QUOTED_DECIMAL.sub(r"\1.\2", plain).replace('"', "")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # A block may be all blank lines.
                rows = np.loadtxt(
                    io.StringIO(plain),
                    delimiter=self._delimiter,
                    usecols=columns,
                    ndmin=2,
                    comments=None,
                )
            if np.isfinite(rows).all() and np.isin(rows[:, levels], (0, 1)).all():
                return rows
        except ValueError:
            pass
        return self._parse_slowly(text, columns, first_line, levels)

    def _parse_slowly(self, text: str, columns: list[int], first_line: int, levels: slice) -> Array:
        """Passes over blank rows, and names the line that is wrong."""
        rows = []
        for number, line in enumerate(text.split("\n"), first_line + 1):
            if not _NOT_DATA.match(line):
                cells = _numbers(self._in_numbers(line), self._delimiter) + [np.nan] * self._width
                row = [cells[column] for column in columns]
                if not np.isfinite(row).all() or set(row[levels]) - {0, 1}:
                    wanted = "volts" if levels.stop == 0 else "levels of 0 or 1"
                    raise UserError(
                        f"Line {number} is not a time and {wanted}: {line[:40]!r}."
                        " Mend or delete it"
                    )
                rows.append(row)
        return np.array(rows).reshape(-1, len(columns))

    def read(self, columns: list[int], are_levels: bool) -> Iterator[tuple[Array, Array, float]]:
        """Blocks of times and of rows, each with the share of the file that has been read."""
        line, count, last = self._first_line, 0, -np.inf
        with open_text(self._path) as file:
            for _ in range(line):
                file.readline()
            for text, share in whole_lines(file, self._path):
                if self._time is None:
                    rows = self._parse(text, columns, line, are_levels)
                    times = self._start_ns + np.arange(count, count + len(rows)) * self._step_ns
                else:
                    rows = self._parse(text, [self._time, *columns], line, are_levels)
                    times, rows = rows[:, 0] * self._step_ns, rows[:, 1:]
                backwards = times[np.diff(times, prepend=last) < 0]
                if len(backwards):
                    raise UserError(
                        f"Its time runs backwards at {backwards[0] / self._step_ns:.10g}."
                        " Sort the rows by time, with no thousands separators, or export it again"
                    )
                line, count = line + text.count("\n"), count + len(rows)
                if len(rows):
                    last = times[-1]
                    yield times, rows, share
