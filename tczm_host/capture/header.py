"""What a table's header says of it. Each instrument's wording is a line or two in these lists."""

import re
from dataclasses import dataclass
from itertools import pairwise

from .source import UNIT_NS

_NUMBER = r"(\d+\.?\d*(?:e[-+]?\d+)?)"
_PREFIXES = {
    "": 1,
    "k": 1e3,
    "g": 1e9,
    "m": 1e-3,
    "u": 1e-6,
    "µ": 1e-6,
    "μ": 1e-6,
    "n": 1e-9,
    "p": 1e-12,
}

# They are searched in the header's rows, whose cells are joined with commas. Case does not count.
_SECONDS_APART = (
    rf"^increment,{_NUMBER}()",  # Rigol, with the value under its title
    rf"tInc\s*=\s*{_NUMBER}()",  # Rigol, from memory
    rf"^sample interval,(?:ch\d:)?{_NUMBER}()",  # Siglent, Tektronix
    rf"^time interval\W+{_NUMBER}\s*([muµμnp]?)s",  # Owon
)
_SAMPLES_A_SECOND = (
    rf"sample\s?rate\W+{_NUMBER}\s?([kmg]?)",  # sigrok, WaveForms
    rf"^sampling frequency \(hz\)\W+{_NUMBER}()",  # Rigol's software
)
# These two count only where a column has no unit of its own: a Siglent's is of its screen.
_TIME_UNIT = (
    r"^horizontal units,([munp]?)s\b",  # Tektronix
    r"^#timebase=()",  # Hantek, whose picoseconds are of its screen
    r"^x,ch ?\d()",  # Rigol
)
_VOLT_UNIT = {
    r"^vertical units,(?:ch\d:)?v\b": 1.0,  # Siglent, Tektronix
    r"^vertical units,(?:ch\d:)?mv\b": 1e-3,
    r"#voltbase=": 1e-3,  # Hantek, whose microvolts are of its screen
}
_NAMES = (
    r"^source,(.+)",  # Siglent, Tektronix
    r"^channel data,(.+)",  # Rigol's software
    r"channels \(\d+/\d+\): (.+)",  # sigrok
)
_PACKED = r"logic analyzer raw data"  # WaveForms: one number holds all of its pins.

_TIME_WORDS = {
    "s": "s|secs?|seconds?",
    "ms": "ms|msecs?|milliseconds?",
    "us": "[uµμ]s|[uµμ]secs?|microseconds?",
    "ns": "ns|nsecs?|nanoseconds?",
    "ps": "ps|picoseconds?",
}
_VOLTS_IN_TITLE = re.compile(r"[\[(](m?)V[\])]|\b(?:volts?\b|CH\dV\b)", re.I)
_NOT_A_NAME = re.compile(r"\s*[\[(]m?V[\])]|_?\wolt(age|s)?\b|(?<=CH\d)V$|^(value|logic)$", re.I)


@dataclass(frozen=True)
class Header:
    """None stands where the file is silent."""

    sample_ns: float | None
    #: The unit of the time column.
    unit_ns: float | None
    #: For each column of values, its name, and the volts in its unit.
    names: list[str]
    volts: list[float | None]
    is_packed: bool


def _first(patterns: tuple[str, ...], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.search(each, text, re.I | re.M) for each in patterns)), None)


def _sample_ns(text: str) -> float | None:
    if match := _first(_SECONDS_APART, text):
        return float(match[1]) * _PREFIXES[match[2].lower()] * 1e9 or None
    if (match := _first(_SAMPLES_A_SECOND, text)) and float(match[1]):
        return 1e9 / float(match[1]) / (_PREFIXES | {"m": 1e6})[match[2].lower()]
    return None


def _unit_ns(title: str, text: str) -> float | None:
    for unit, words in _TIME_WORDS.items():
        if re.search(rf"\b({words})\b", title.replace("_", " "), re.I):
            return UNIT_NS[unit]
    match = _first(_TIME_UNIT, text)
    return UNIT_NS[match[1].lower() + "s"] if match else None


def _volts(title: str, text: str) -> float | None:
    if match := _VOLTS_IN_TITLE.search(title):
        return 1e-3 if match[1] else 1.0
    return next((volts for key, volts in _VOLT_UNIT.items() if _first((key,), text)), None)


def _names(titles: list[str], above_titles: list[str], text: str) -> list[str]:
    listed = _first(_NAMES, text)
    for cells in titles, listed[1].split(",") if listed else [], above_titles:
        names = [_NOT_A_NAME.sub("", cell).strip() for cell in cells][: len(titles)]
        if len(set(names) - {""}) == len(titles):
            return names
    return [str(index) for index in range(len(titles))]


def read_header(
    rows: list[list[str]], title_row: int | None, time: int | None, values: list[int]
) -> Header:
    """
    :param rows: The cells above the numbers, and then any that stand beside them.
    :param title_row: Which of the rows has the columns' titles.
    :param time: The column of times.
    :param values: The other columns of numbers.
    """

    def cell(offset: int, column: int | None) -> str:
        at = -1 if title_row is None else title_row + offset
        row = rows[at] if title_row is not None and 0 <= at < len(rows) else []
        return row[column] if column is not None and column < len(row) else ""

    lines = [",".join(row) for row in rows]
    lines += [",".join(pair) for two in pairwise(rows) for pair in zip(*two, strict=False)]
    text = "\n".join(lines)
    titles = [cell(0, column) for column in values]
    return Header(
        _sample_ns(text),
        _unit_ns(f"{cell(0, time)} {cell(1, time)}", text),
        _names(titles, [cell(-1, column) for column in values], text),
        [_volts(f"{cell(0, column)} {cell(1, column)}", text) for column in values],
        bool(_first((_PACKED,), text)),
    )
