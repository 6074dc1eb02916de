"""What a table's header says of it. Each instrument's wording is a line or two in these lists."""

import re
from itertools import pairwise

from .source import UNIT_NS
from .table import Table

_NUMBER = r"(\d+(?:\.\d*)?(?:e[-+]?\d+)?)"
_PREFIXES = {"": 1, "k": 1e3, "g": 1e9, "m": 1e-3, "n": 1e-9, "p": 1e-12}
_PREFIXES |= dict.fromkeys("uµμ", 1e-6)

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
    r"^vertical (?:scale|units),(ch\d):",  # Siglent, with no row for the source
)
_PACKED = r"logic analyzer raw data"  # WaveForms: one number holds all of its pins.

_TIME_PREFIXES = {"s": "", "ms": "m|milli", "us": "[uµμ]|micro", "ns": "n|nano", "ps": "p|pico"}
_VOLTS_IN_TITLE = re.compile(r"\b(m?)V\b|\b(?:volts?|voltage|CH\dV)\b(?!\W*mV)", re.I)
_NOT_A_NAME = re.compile(
    r"\s*[\[(]m?V[\])]| in m?V$|_?\wolt(age|s)?\b|(?<=CH\d)V$|^(value|logic|[-+\d.e]{3,}|#.*)$",
    re.I,
)


def _first(patterns: tuple[str, ...], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.search(each, text, re.I | re.M) for each in patterns)), None)


def _sample_ns(text: str) -> float | None:
    if match := _first(_SECONDS_APART, text):
        return float(match[1]) * _PREFIXES[match[2].lower()] * 1e9 or None
    if (match := _first(_SAMPLES_A_SECOND, text)) and float(match[1]):
        return 1e9 / float(match[1]) / (_PREFIXES | {"m": 1e6})[match[2].lower()]
    return None


def unit_in_title(table: Table, column: int) -> float | None:
    title = f"{table.titles[1][column]} {table.titles[2][column]}".replace("_", " ")
    for unit, prefix in _TIME_PREFIXES.items():
        if re.search(rf"\b({prefix})(s|secs?|seconds?)\b", title, re.I):
            return UNIT_NS[unit]
    return None


def _volts(title: str) -> float | None:
    match = _VOLTS_IN_TITLE.search(title.replace("_", " "))
    return match and (1e-3 if match[1] else 1.0)


def _names(titles: list[str], above_titles: list[str], text: str) -> list[str]:
    listed = _first(_NAMES, text)
    for cells in titles, listed[1].split(",") if listed else [], above_titles:
        names = [_NOT_A_NAME.sub("", cell.strip()).strip() for cell in cells][: len(titles)]
        if len(set(names) - {""}) == len(titles):
            return names
    if len(titles) == 1 and titles[0].isalpha():
        return titles
    return [str(index) for index in range(len(titles))]


class Header:
    """None stands where the file is silent."""

    def __init__(self, table: Table, time: int | None, values: list[int]) -> None:
        pairs = (pair for two in pairwise(table.header) for pair in zip(*two, strict=False))
        text = "\n".join(map(",".join, (*table.header, *pairs)))
        over, titles, under = ([row[column] for column in values] for row in table.titles)
        self.sample_ns, self.names = _sample_ns(text), _names(titles, over, text)
        self.is_packed = len(values) == 1 and bool(_first((_PACKED,), text))
        self.is_sigrok = "libsigrok" in text
        self.is_spice = any(re.match(r"[vV]\(", title) for title in titles)
        #: The unit of the time column.
        self.unit_ns = None if time is None else unit_in_title(table, time)
        if not self.unit_ns and ((match := _first(_TIME_UNIT, text)) or self.is_spice):
            self.unit_ns = UNIT_NS[match[1].lower() + "s" if match else "s"]
        stated = next((volts for key, volts in _VOLT_UNIT.items() if _first((key,), text)), None)
        #: For each column of values, the volts in its unit.
        self.volts = [_volts(a) or _volts(b) or stated for a, b in zip(under, titles, strict=True)]
