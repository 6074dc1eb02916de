"""Times of day in a table. They become nanoseconds as text, since a float cannot hold both ends."""

import re
from datetime import date
from functools import lru_cache

_STAMP = re.compile(
    r"(?<![\d.:])(?:0 days )?((?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d|[12]\d{9}(?=[.]\d{7}))"
    r"(?:\.(\d+)|,(\d{3,}))?(?:Z|[-+]\d\d:?\d\d)?",
    re.I,
)


@lru_cache(maxsize=64)
def _seconds(stamp: str) -> int:
    *day, clock = re.split("[Tt ]", stamp)
    try:
        days = date.fromisoformat(day[0]).toordinal() if day else 0
    except ValueError:
        days = 0  # Its time will be found to run backwards.
    return days * 86_400 + sum(int(n) * 60**i for i, n in enumerate(reversed(clock.split(":"))))


def find_origin(lines: list[str]) -> int | None:
    """The second to count from, if most of the lines have a time of day."""
    filled = [line for line in lines[:: len(lines) // 200 + 1] if re.search(r"\d", line)]
    stamps = [match[1] for line in filled if (match := _STAMP.search(line))]
    return _seconds(stamps[len(stamps) // 2]) if len(stamps) > max(len(filled) / 2, 1) else None


def to_nanoseconds(text: str, origin: int) -> str:
    def convert(match: re.Match[str]) -> str:
        fraction = (match[2] or match[3] or "").ljust(9, "0")[:9]
        return str((_seconds(match[1]) - origin) * 10**9 + int(fraction))

    return _STAMP.sub(convert, text)
