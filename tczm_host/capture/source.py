"""What every format's reader provides. Times are in nanoseconds."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from ..errors import UserError

Array = NDArray[Any]
MOST_BYTES = 2_000_000_000
BLOCK = 1 << 20
UNIT_NS = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}
RATE = r"(\d+(?:[.,]\d+)?(?:e\+?\d+)?)\s?([kmg]?)(?:hz|s/s|sps)?"


def parse_rate(text: str) -> float | None:
    match = re.fullmatch(RATE, text.strip().lower())
    if not match:
        return None
    hz = float(match[1].replace(",", ".")) * 1000 ** " kmg".index(match[2] or " ")
    return hz if 1000 <= hz <= 1e12 else None


def check_size(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise UserError(
            f"{what} {size / 1e9:.1f} GB, and the limit is {MOST_BYTES / 1e9:g} GB."
            " Export a shorter stretch: a few frames are enough"
        )


def whole_lines(file: TextIO, path: Path) -> Iterator[tuple[str, float]]:
    """Blocks of lines, each with the share of the file that has been read."""
    size = path.stat().st_size
    while text := file.read(BLOCK):
        rest = file.readline(BLOCK)
        if len(rest) == BLOCK:
            raise UserError("It has a line of over 1 MB, which no capture has")
        yield text + rest, file.buffer.tell() / size


@dataclass
class Block:
    #: For each channel that was asked for, times and the level from each on.
    levels: list[tuple[Array, Array]]
    end: float
    share_read: float
    #: From a scope, the times and the volts of the first channel.
    samples: tuple[Array, Array] | None = None


class Source(ABC):
    channels: list[str]
    #: The time between samples, if the file states it.
    sample_ns: float | None = None
    #: The smallest step that the file's times can show.
    unit_ns: float = 1.0
    #: The relative error of the times, where their step was worked out from rounded ones.
    drift = 0.0
    notes: tuple[str, ...] = ()
    #: A simulator's times were never sampled, and a scope's edges lie between its samples.
    is_exact = is_interpolated = False
    #: The channels that are one bit of a bus.
    bus_bits: range = range(0)
    #: For each channel of a scope, its low and high level in volts. Then how many samples it has.
    rails: Sequence[tuple[float, float]] = ()
    rows = 0

    @abstractmethod
    def read(self, channels: list[int]) -> Iterator[Block]:
        """The file from its start. A level may repeat."""

    def changes(self, channels: list[int]) -> Iterator[Block]:
        """Each channel's first level, then only its edges."""
        last = [-1] * len(channels)
        for block in self.read(channels):
            for index, (times, levels) in enumerate(block.levels):
                changed = np.flatnonzero(np.diff(levels.astype(np.int8), prepend=last[index]))
                block.levels[index] = (times[changed], levels[changed].astype(bool))
                if len(levels):
                    last[index] = int(levels[-1])
            yield block
