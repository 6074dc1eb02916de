"""Every crossing that a scope's trace makes of some voltages, and the pulses that each is in."""

import numpy as np

from ..datasheets import DATASHEETS
from . import Array
from .volts import Rails

NEAR_VOLTS = 0.15  # Noise, and a peak that falls between two samples.
_MOST_DRAWN = 200_000  # Samples.


class Trace:
    """`edges` are always those of Pulses: they bound a low, a high and so on, and last a low."""

    def __init__(self, rails: Rails, supply: float) -> None:
        self.rails, self.supply, swing = rails, supply, rails.high - rails.low
        #: The voltages between which an edge is timed, if it stops short of the thresholds.
        self.slope = (rails.low + 0.3 * swing, rails.low + 0.7 * swing)
        #: Voltages at which an LED might switch, besides every part's two thresholds.
        self.ladder = [share * supply for share in (0.3, 0.4, 0.5, 0.6, 0.7)]
        watched = [*self.slope, *self.ladder]
        for high, low in (sheet.input_levels(supply) for sheet in DATASHEETS.values()):
            watched += high, low, high - NEAR_VOLTS, low + NEAR_VOLTS
        # For each run of samples on one side of a voltage: its start, its side, how far it gets.
        self._runs: dict[float, list[Array]] = {volts: [] for volts in watched}
        self._last = np.zeros((2, 0))
        self.peaks = [np.inf, -np.inf]
        #: The times and volts of the first stretch that has edges.
        self.drawn = np.zeros((2, 0))

    def add(self, times: Array, volts: Array) -> None:
        self.peaks = [min(self.peaks[0], volts.min()), max(self.peaks[1], volts.max())]
        times, volts = samples = np.append(self._last, [times, volts], axis=1)
        self._last = samples[:, -1:]
        if self.drawn.shape[1] < _MOST_DRAWN and (self.drawn.size or volts.max() > self.slope[0]):
            self.drawn = np.append(self.drawn, samples, axis=1)
        for level, runs in self._runs.items():
            firsts = np.append(0, np.flatnonzero(np.diff(volts > level)) + 1)
            # Halfway between two samples, as an analyser would have it: the slope is not known.
            starts = (times[np.maximum(firsts - 1, 0)] + times[firsts]) / 2
            reach = np.maximum.reduceat(np.abs(volts - level), firsts)
            runs.append(np.array([starts, volts[firsts] > level, reach]))

    def _visits(self, level: float, is_high: bool, edges: Array) -> tuple[Array, ...]:
        """The start, end and reach of all runs. Then those on one side, and the pulse of each."""
        starts, sides, reach = np.concatenate(self._runs[level], axis=1)
        firsts = np.flatnonzero(np.diff(sides, prepend=-1))  # A run may span two blocks.
        starts, reach = starts[firsts], np.maximum.reduceat(reach, firsts)
        ends = np.append(starts[1:], self._last[0])
        between = (edges[:-1] + edges[1:])[int(not is_high) :: 2]
        pulses = 2 * np.searchsorted(between, starts + ends) - is_high
        is_within = (ends > edges[0]) & (starts < edges[-1]) & (0 <= pulses)
        mine = np.flatnonzero((sides[firsts] == is_high) & is_within & (pulses < len(edges) - 1))
        return starts, ends, reach, mine, pulses[mine]

    def stays(self, low: float, high: float, edges: Array) -> tuple[Array, Array]:
        """When each low first gets under `low`, or each high over `high`, and when it last leaves.

        Both are NaN if it never gets there.
        """
        enters, leaves = np.full((2, len(edges) - 1), np.nan)
        for level, is_high in (low, False), (high, True):
            starts, ends, _, mine, pulses = self._visits(level, is_high, edges)
            np.fmin.at(enters, pulses, starts[mine])
            np.fmax.at(leaves, pulses, ends[mine])
        return enters, leaves

    def returns(self, level: float, edges: Array) -> Array:
        """The start, length and depth of each turn back through a voltage, beyond mere noise."""
        is_high = level > (self.rails.low + self.rails.high) / 2
        starts, ends, reach, mine, pulses = self._visits(level, bool(is_high), edges)
        # How far the pulse gets before each return, and after it. The offset keeps pulses apart.
        gets, offset = np.minimum(reach[mine], 9), 10 * pulses
        before = np.maximum.accumulate(gets + offset) - offset
        after = np.maximum.accumulate((gets - offset)[::-1])[::-1] + offset
        away = mine[:-1] + 1
        retreat = reach[away] + np.minimum(before[:-1], after[1:])
        away = away[(np.diff(pulses) == 0) & (retreat > self.rails.noise)]
        return np.array([starts[away], (ends - starts)[away], reach[away]])
