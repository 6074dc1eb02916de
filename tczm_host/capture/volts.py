"""A channel of volts: where it rests, and where it goes from one level to the other."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from . import Array

LEAST_SWING = 0.25  # Volts. Less is the noise on an idle channel.


@dataclass(frozen=True)
class Rails:
    low: float
    high: float
    #: The most that noise alone moves the trace, from peak to peak.
    noise: float
    #: The time between samples at an edge.
    step_ns: float


def _quantile(values: Array, weights: Array, share: float = 0.5) -> float:
    order = np.argsort(values)
    running = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(running, running[-1] * share)])


class Histogram:
    """How long a channel spends at each voltage."""

    def __init__(self) -> None:
        self._weights: Counter[float] = Counter()

    def add(self, volts: Array, weights: Array | None = None) -> None:
        values, places = np.unique(volts.round(2), return_inverse=True)
        self._weights.update(dict(zip(values, np.bincount(places, weights), strict=True)))

    def rails(self, step_ns: float) -> Rails:
        """It rests at the median of each half, so overshoot does not count."""
        volts, weights = np.array([*self._weights.items()] or [(0, 1)]).T
        low, high, usual, rare = volts.min(), volts.max(), 0.0, 0.0
        for _ in range(3 if high - low > LEAST_SWING else 0):
            is_high = volts > (low + high) / 2
            halves = ~is_high, is_high
            low, high = (_quantile(volts[half], weights[half]) for half in halves)
            strays = np.abs(volts - np.where(is_high, high, low))
            usual = min(_quantile(strays[half], weights[half]) for half in halves)
            rare = min(_quantile(strays[half], weights[half], 0.9) for half in halves)
        # Both make eight sigmas. Coarse steps can hide the first, and edges swell the second.
        noise = max(12 * usual, min(5 * rare, 0.4), LEAST_SWING)
        return Rails(float(low), float(high), min(noise, 1), step_ns)  # More is not the scope's.


class Comparator:
    """Finds where a trace passes halfway. It must go on a little, so that noise makes no edge."""

    def __init__(self, rails: Rails) -> None:
        self._level = (rails.low + rails.high) / 2
        self._band = max(rails.high - rails.low, LEAST_SWING * 4) / 8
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
