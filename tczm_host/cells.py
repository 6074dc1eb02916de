"""The cells and numbers of a table, however a program or a spreadsheet saved it."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable

_LONGEST_CELL = 100_000  # The csv module refuses much more.
_QUOTED = re.compile(r'"[^"]*"')
# Blank rows, comments (but not a spreadsheet's #N/A or empty cells), a fence of pasted text, and
# Xyce's last line.
_NOT_DATA = re.compile(r"[\s,;|\"\x1a]*$|#(?![A-Z]+[/!?])|;(?!;)|META |End of Xyce|```")


def is_row(line: str) -> bool:
    """False for a blank line or a comment."""
    return not _NOT_DATA.match(line)


def number(cell: str) -> float:
    """Its value, with a decimal point or a decimal comma, or NaN if it is not a finite number."""
    try:
        value = float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def separator(line: str) -> str:
    """What parts the cells of one line. A space stands for any run of spaces and tabs."""
    bare = _QUOTED.sub("0", line).strip()
    if mark := next((mark for mark in "\t;|" if mark in bare), None):
        return mark
    words = bare.split()
    has_decimal_commas = all(word.strip(",") == word and number(word) < math.inf for word in words)
    if len(words) > 1 and ("," not in bare or has_decimal_commas):
        return " "
    return "\t" if "\t" in line and "," not in bare else ","


def usual_separator(lines: Iterable[str]) -> str:
    """The separator of most of the lines that hold a digit, so a title does not sway it."""
    found = Counter(separator(line) for line in lines if is_row(line) and re.search(r"\d", line))
    return max(found, key=found.__getitem__, default=",")


def split(line: str, separator: str) -> list[str]:
    """The cells of one line, without their quotes and the spaces around them."""
    if '"' not in line:
        cells = line.split(None if separator == " " else separator)
    else:
        line = " ".join(line.split()) if separator == " " else line.rstrip("\r\n")
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [line[:_LONGEST_CELL]]
    return [cell.strip() for cell in cells]
