"""Times of day in a table. They become nanoseconds as text, since a float cannot hold both ends."""

import re
from datetime import date
from functools import lru_cache

_STAMP = re.compile(
    r"(?<![\d.:])((?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d|[12]\d{9}(?=[.]\d{7}))"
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


class ClockTimes:
    def __init__(self, origin: int) -> None:
        self._origin = origin

    @classmethod
    def found_in(cls, lines: list[str]) -> "ClockTimes | None":
        filled = [line for line in lines[:4000] if re.search(r"\d", line)]
        stamps = [match[1] for line in filled if (match := _STAMP.search(line))]
        if len(stamps) <= max(len(filled) / 2, 1):
            return None
        return cls(_seconds(stamps[len(stamps) // 2]))

    def to_nanoseconds(self, text: str) -> str:
        def convert(match: re.Match[str]) -> str:
            fraction = (match[2] or match[3] or "").ljust(9, "0")[:9]
            return str((_seconds(match[1]) - self._origin) * 10**9 + int(fraction))

        return _STAMP.sub(convert, text)
