"""The readings of one kind of pulse, against its window."""

from dataclasses import dataclass, field

import numpy as np

from . import Array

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
    #: From a scope, the least and the most at each threshold.
    seen: list[tuple[float, float]] = field(default_factory=list)
    is_outside: bool = False
    is_partial: bool = False  # Some pulse did not get through both thresholds.

    @property
    def is_high(self) -> bool:
        return self.name.endswith("H")

    def add(self, rows: Array) -> dict[str, Array]:
        """The widths halfway up, then at any thresholds. Returns those that are wrong at all."""
        widths, seen = rows[0], rows[1:]
        self.count += len(widths)
        self.total += widths.sum()
        self.least = widths.min(initial=self.least)
        self.most = widths.max(initial=self.most)
        bins = np.minimum(widths / BIN_NS + 0.5, _BINS - 1).astype(int)
        self.histogram += np.bincount(bins, minlength=_BINS)
        self.is_partial = not np.isfinite(seen).all()
        self.seen = [(np.nanmin(row), np.nanmax(row)) for row in seen if np.isfinite(row).any()]
        least, most = self.window or (0, np.inf)
        slack, wrong = self.blur + _SLACK_NS, {}
        if self.least < least - slack:
            wrong["too short"] = np.flatnonzero((rows < least - slack).all(axis=0))
        if self.is_high and self.most > most + slack:  # A long low does little harm.
            wrong["too long"] = np.flatnonzero((rows > most + slack).all(axis=0))
        self.is_outside |= any(map(len, wrong.values()))
        return wrong

    def mean(self) -> tuple[float, float]:
        """The least and the most that it can be. Sampling errors cancel along a run of bits."""
        mean = self.total / self.count
        doubt = self.blur * max(self.runs, 1) / self.count + mean * self.drift
        return mean - doubt, mean + doubt

    def result(self) -> str:
        if not self.count or not self.window:
            return "no window" if self.count else "none seen"
        least, most = self.window[0] - _SLACK_NS, self.window[1] + _SLACK_NS
        spans = self.seen or [(self.least, self.most)]
        # A steady pulse is within a sample of every reading, so two that differ narrow it down.
        lowest = min(min(short, long - self.blur) for short, long in spans)
        highest = max(max(long, short + self.blur) for short, long in spans)
        if self.name == "Bit":
            lowest, highest = self.mean()
        if self.is_outside or (self.name == "Bit" and highest < least):
            return "outside"
        if self.is_partial or lowest < least or (self.is_high and highest > most):
            return "cannot tell"
        return "too long" if max(long for _, long in spans) > most + self.blur else "ok"
