"""A scope's trace: where it rests, and where it crosses a voltage."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from .source import Array

LEAST_SWING = 0.25  # Volts. Less is the noise on an idle channel.
_MOST_DRAWN = 200_000  # Samples.


def rails(counts: Counter[float]) -> tuple[float, float]:
    """The levels at which a signal rests: the median of each half. Overshoot does not count."""
    volts = np.array(sorted(counts))
    weights = np.array([counts[value] for value in volts])

    def median(chosen: Array) -> float:
        running = np.cumsum(weights * chosen)
        return float(volts[np.searchsorted(running, running[-1] / 2)])

    low, high = volts[0], volts[-1]
    for _ in range(3 if high - low > LEAST_SWING else 0):
        is_high = volts > (low + high) / 2
        low, high = median(~is_high), median(is_high)
    return float(low), float(high)


class Comparator:
    """Finds where a trace passes `level`. It must go on by `band`, so that noise makes no edge."""

    def __init__(self, level: float, band: float) -> None:
        self._level, self._band = level, band
        self._times, self._volts = np.zeros(0), np.zeros(0)  # From the last sample past the band.

    def edges(self, times: Array, volts: Array) -> tuple[Array, Array]:
        """The first settled sample's time and level, and then each edge's."""
        times, above = np.append(self._times, times), np.append(self._volts, volts - self._level)
        settled = np.flatnonzero(np.abs(above) > self._band)
        if not len(settled):
            return np.zeros(0), np.zeros(0, bool)
        self._times, self._volts = times[settled[-1] :], above[settled[-1] :]
        arrivals = settled[1:][np.diff(above[settled] > 0)]
        crossings = np.flatnonzero(np.diff(above > 0))
        at = crossings[np.searchsorted(crossings, arrivals) - 1]
        edges = times[at] + (times[at + 1] - times[at]) * above[at] / (above[at] - above[at + 1])
        return np.append(times[settled[0]], edges), above[np.append(settled[0], arrivals)] > 0


class Trace:
    """Keeps, of one channel, the times at which it crosses each of some voltages."""

    def __init__(self, low: float, high: float, watched: Iterable[float]) -> None:
        self.high, swing = high, high - low
        #: The voltages between which the time of an edge is measured.
        self.slope = (low + 0.3 * swing, low + 0.7 * swing)
        # Low down, so as to find the pulses that are too slow to get far.
        self._finder = Comparator(self.slope[0], swing / 10)
        self._found: list[Array] = []
        self._crossings: dict[float, list[Array]] = {volts: [] for volts in (*watched, *self.slope)}
        self._last = np.zeros((2, 0))
        self.peaks = [np.inf, -np.inf]
        #: The times and volts of the first stretch that has edges.
        self.drawn = np.zeros((2, 0))

    def add(self, times: Array, volts: Array) -> None:
        edges, levels = self._finder.edges(times, volts)
        self._found.append(np.array([edges[1:], levels[1:]]))
        self.peaks = [min(self.peaks[0], volts.min()), max(self.peaks[1], volts.max())]
        if self.drawn.shape[1] < _MOST_DRAWN and (self.drawn.size or len(edges) > 1):
            self.drawn = np.append(self.drawn, [times, volts], axis=1)
        times, volts = samples = np.append(self._last, [times, volts], axis=1)
        self._last = samples[:, -1:]
        for level, found in self._crossings.items():
            # Halfway between two samples, as an analyser would have it: the slope is not known.
            at = np.flatnonzero(np.diff(volts > level))
            found.append(np.array([(times[at] + times[at + 1]) / 2, volts[at + 1] > level]))

    def pulses(self) -> tuple[Array, Array]:
        """The rise and the fall of each whole pulse."""
        times, is_rise = np.concatenate(self._found, axis=1)
        times = times[int(len(times) and not is_rise[0]) :]
        return times[: len(times) // 2 * 2 : 2], times[1::2]

    def crossings(self, level: float) -> tuple[Array, Array]:
        """For each pulse, when it rises past a watched level and falls back, or NaN.

        That is for a pulse which stays under the level, or a low which stays over it.
        """
        times, is_up = np.concatenate(self._crossings[level], axis=1)
        ups, downs = (np.r_[-np.inf, times[is_up == way], np.inf] for way in (1, 0))
        rises, falls = self.pulses()
        middles = (rises + falls) / 2
        pauses = (falls[:-1] + rises[1:]) / 2
        before, after = np.r_[-1e18, pauses], np.r_[pauses, 1e18]
        if level > np.mean(self.slope):  # From its first time over the level to its last.
            up = ups[np.searchsorted(ups, np.maximum(before, rises - (middles - rises)))]
            down = downs[np.searchsorted(downs, np.minimum(after, falls + (falls - middles))) - 1]
            is_real = up < down
            return np.where(is_real, up, np.nan), np.where(is_real, down, np.nan)
        up, down = ups[np.searchsorted(ups, middles) - 1], downs[np.searchsorted(downs, middles)]
        before, after = np.r_[-1e18, middles[:-1]], np.r_[middles[1:], 1e18]
        is_real = downs[np.searchsorted(downs, up)] == down  # It is over the level in the middle.
        return (
            np.where(is_real & (up > before), up, np.nan),
            np.where(is_real & (down < after), down, np.nan),
        )
