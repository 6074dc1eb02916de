"""The readings of one kind of pulse, against its window."""

from dataclasses import dataclass, field

import numpy as np

from .source import Array

BIN_NS = 5
_BINS = 600
_SLACK_NS = 0.05


@dataclass
class Widths:
    """One kind of pulse. A reading is within `blur` of the truth."""

    name: str
    window: tuple[float, ...] | None
    blur: float
    drift: float = 0  # The relative error of the clock itself.
    count: int = 0
    runs: int = 0  # Unbroken stretches of bits.
    total: float = 0
    least: float = np.inf
    most: float = 0
    histogram: Array = field(default_factory=lambda: np.zeros(_BINS, int))

    @property
    def is_high(self) -> bool:
        return self.name.endswith("H")

    def add(self, widths: Array) -> None:
        self.count += len(widths)
        self.total += widths.sum()
        self.least = widths.min(initial=self.least)
        self.most = widths.max(initial=self.most)
        bins = np.minimum(widths / BIN_NS + 0.5, _BINS - 1).astype(int)
        self.histogram += np.bincount(bins, minlength=_BINS)

    def surely_outside(self, widths: Array) -> tuple[Array, Array]:
        """Which are too short, and which too long."""
        least, most = self.window or (0, np.inf)
        slack = self.blur + _SLACK_NS
        return widths < least - slack, widths > most + slack

    def sides(self) -> tuple[bool, bool]:
        """Whether any is surely too short, and whether any is surely too long."""
        short, long = self.surely_outside(np.array([self.least, self.most]))
        return bool(short.any()), bool(long.any())

    def result(self) -> str:
        if not self.count or not self.window:
            return "no window" if self.count else "none seen"
        short, long = self.sides()
        least, most = self.window
        if self.name == "Bit":  # Sampling errors cancel along a run of bits, so the mean is sharp.
            mean, doubt = self.total / self.count, self.blur * self.runs / self.count
            doubt += mean * self.drift
            short |= mean + doubt < least - _SLACK_NS
            lowest, highest = mean - doubt, mean + doubt
        else:  # A steady pulse is within a sample of every reading, so two narrow it down.
            lowest = min(self.least, self.most - self.blur)
            highest = max(self.most, self.least + self.blur)
        if short or (long and self.is_high):
            return "outside"
        if lowest < least - _SLACK_NS or (self.is_high and highest > most + _SLACK_NS):
            return "cannot tell"
        return "too long" if long else "ok"
