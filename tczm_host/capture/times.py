"""Which column of a table tells the time, and how."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ..errors import UserError
from .header import Header, unit_in_title
from .source import UNIT_NS
from .table import COUNT_TITLE, TIME_TITLE, Table

FINEST_NS = 0.01  # Below this are a float's own errors.
_NO_TIMES = (
    "It has no times. Export one sample to a row, beside a column such as 'Time [s]',"
    " or give the rate at which it was sampled, as in --sample-rate 24MHz"
)


@dataclass(frozen=True)
class Times:
    """A row's time is its number in `column`, or without one its place, times `step_ns`."""

    column: int | None
    step_ns: float
    start_ns: float = 0
    #: The last digit that the times are written to. A count of samples is not rounded.
    rounding_ns: float = FINEST_NS
    notes: tuple[str, ...] = ()
    row_ns: float | None = None


def _is_whole(table: Table, column: int) -> bool:
    return not (table.sample[:, column] % 1).any()


def _counts(table: Table, column: int) -> bool:
    """Whether a column holds the numbers of rows or samples."""
    steps, (_, title, under) = table.steps[:, column], (row[column] for row in table.titles)
    if not _is_whole(table, column) or (steps <= 0).any() or unit_in_title(table, column):
        return False
    if COUNT_TITLE.search(title) or COUNT_TITLE.search(under):
        return True
    if not title and any(table.titles[1]) and table.origin is None:
        # pandas and R give row numbers no title. But where nothing has a name, nor has the time.
        return bool(steps.std() or (steps == 1).all() or not "".join(table.titles[1]).isdigit())
    return not TIME_TITLE.search(title) and bool((steps == 1).all())


def sort_columns(table: Table) -> tuple[int | None, list[int]]:
    """The column that best tells the time, and those that are neither times nor row numbers."""
    rows, titles = table.sample, table.titles[1]
    ups, downs = (np.count_nonzero(way * table.steps > 0, axis=0) for way in (1, -1))
    # Volts may creep up for long, but they come down again. A slip in the times is named later.
    rising = [c for c in table.columns if ups[c] > max(9 * downs[c], len(rows) / 50, 1)]
    rising = [c for c in rising if downs[c] < 3]
    counts = [c for c in rising if _counts(table, c)]
    titled = [c for c in table.columns if TIME_TITLE.search(titles[c]) and c not in counts]
    # Volts may be titled "x" or "sample".
    titled = [c for c in titled if c in rising or titles[c].lower() not in ("x", "t", "sample")]
    others = [c for c in rising if c not in counts and not titles[c].lower().startswith("ch")]
    others.sort(key=lambda c: (_is_whole(table, c), -ups[c]))  # Whole ones may be a filtered index.
    ranked = sorted(titled + others * (len(table.columns) > 1), key=lambda c: c not in rising)
    time = next(iter(ranked + counts), None)
    # A Tektronix and SPICE repeat the time for each channel.
    again = [c for c in rising if c in titled or (rows[:, c] == rows[:, time or 0]).all()]
    unnamed = [c for c in others if not titles[c] and _is_whole(table, c)]
    spent = {time, *counts, *unnamed, *(again if time is not None else ())}
    return time, [column for column in table.columns if column not in spent]


def _rounding(table: Table, column: int) -> float:
    """The last digit that the times are written to."""
    texts = (row[column].replace(",", ".").replace("\u2212", "-") for row in table.written)
    # A dropped zero is no sign, so the longest tell. Of those, the farthest may be the coarsest.
    written = (value.as_tuple() for value in map(Decimal, texts) if value)
    return 10.0 ** max((len(each.digits), int(each.exponent)) for each in written)[1]


def _guess_unit(step: float, sample_ns: float | None) -> str:
    # Units lie a factor of 1000 apart, so only one makes the rows pulses or samples.
    least = (sample_ns or 4) / 2
    units = [unit for unit, ns in UNIT_NS.items() if least <= step * ns < 1000 * least]
    if not (units := ["s"] if 0 < step < 2e-9 else units):  # A quick scope, or a simulator.
        raise UserError("Its times have no unit. Put theirs in the title, as in 'Time [us]'")
    return units[0]


def find_times(
    table: Table, header: Header, column: int | None, values: list[int], sample_ns: float | None
) -> Times:
    # sigrok writes a column of zeros when it learns the rate late. Each row is then a sample.
    column = column if table.head[:, column or 0].any() else None
    steps = np.zeros(1) if column is None else table.steps[:, column]
    usual = float(np.median(steps) or steps.mean()) if len(steps) else 0
    unit, notes = header.unit_ns if table.origin is None else 1.0, []
    # Whole numbers that are too close together to be nanoseconds must be counting samples.
    is_whole = not unit and (steps > 0).all() and _is_whole(table, column or 0)
    is_too_close = is_whole and sample_ns and usual < max(sample_ns / 2, 2)
    levels, moves = table.sample[:, values], table.steps[:, values]
    is_changes = np.isin(levels, (0, 1)).all() and moves.any(axis=1).all()
    if column is None or is_too_close or _counts(table, column):
        # No rate can time a list of changes. But a quick clock also makes every row differ.
        if is_changes and usual <= 1 and not (sample_ns and column is None and len(values) > 1):
            raise UserError("It lists changes with no times. Export its times too, as bare numbers")
        thinned = f"The row numbers go up by {usual:g}, so --sample-rate must be {usual:g} times"
        notes = [f"{thinned} the rate of the rows."] * (usual > 1 and not steps.std())
        if not sample_ns:
            raise UserError(". ".join([_NO_TIMES, *notes]).removesuffix("."))
        return Times(column, sample_ns, notes=tuple(notes))
    if not unit:
        guess = _guess_unit(usual, header.sample_ns)
        word = "seconds" if guess == "s" else guess
        unit, notes = UNIT_NS[guess], [f"The times have no unit, so they are read as {word}."]
        notes[0] += " If they are row numbers, title them 'index'." * bool(is_whole)
    if header.is_sigrok and sample_ns:
        # libsigrok 0.5 counts in whole units: 41 ns for each sample at 24 MHz.
        if (whole := int(sample_ns / unit)) and not (table.sample[:, column] % whole).any():
            unit = sample_ns / whole
    rounding, step = max(_rounding(table, column) * unit, FINEST_NS), sample_ns or 0
    first = table.head[:, column] * unit
    if 0 < step < 2.5 * rounding and abs(np.ptp(first) - (len(first) - 1) * step) <= rounding:
        return Times(None, step, first[0], notes=tuple(notes))  # The rate says more.
    is_even = not is_changes and np.ptp(steps) * unit < FINEST_NS
    return Times(column, unit, 0, rounding, tuple(notes), usual * unit if is_even else None)
