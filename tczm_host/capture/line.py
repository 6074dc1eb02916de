"""A scope's trace as one part sees it: the LED may switch anywhere between its two thresholds."""

from dataclasses import replace

import numpy as np

from circuitpython_tczm_pixels import Chip

from ..datasheets import DATASHEETS
from . import Array
from .signal import SPIKE, Pulses, Signal
from .trace import NEAR_VOLTS, Trace

DIP = "high dips back through a threshold"
BUMP = "low rises back through a threshold"
TOO_LOW = "pulse never reaches the input threshold"
_DOUBT_VOLTS = 0.05  # About one step of an 8-bit scope at 1 V a division.
_RINGING_VOLTS = 0.5
_SLOW_NS = 40  # An edge that takes this long uses up much of a window.
_LONGEST_PULSE_NS = 1050  # Three true pulses in a row are longer than this.


class Line:
    def __init__(self, chip: Chip, signal: Signal, trace: Trace, pulses: Pulses) -> None:
        self.trace, self._supply = trace, trace.supply
        self._blur = blur = signal.sampling.blur
        self.least_high, self.most_low = DATASHEETS[chip].input_levels(self._supply)
        self.low, self.high = trace.rails.low, trace.rails.high
        #: The voltages between which the edges are timed, and their usual times.
        self.slope, self.edge_ns = trace.slope, self._edge_ns(trace.slope, pulses.edges)
        if self.high > self.least_high + NEAR_VOLTS or max(self.edge_ns) > _SLOW_NS:
            if any(timed := self._edge_ns((self.most_low, self.least_high), pulses.edges)):
                self.slope, self.edge_ns = (self.most_low, self.least_high), timed
        #: Whether the edges show at this sample rate, and whether they are plainly too slow.
        self.shows_edges = max(self.edge_ns) > 1.5 * blur
        self.is_slow = self.shows_edges and max(self.edge_ns) > _SLOW_NS
        if self.is_slow:  # The line never rests high.
            self.high = max(self.high, trace.peaks[1] - 0.1)
        #: The verdict on the two levels. Coarse samples may all have fallen on slopes.
        self.result, self.cure = ("cannot tell", "") if blur > chip.t0h[0] else self._judge_levels()
        # A line that rests above the supply is the levels' finding.
        is_over = self.high < self._supply + max(_RINGING_VOLTS, trace.rails.noise) < trace.peaks[1]
        is_under = trace.peaks[0] < -2 * _RINGING_VOLTS
        self.rings = self.result != "cannot tell" and (is_over or is_under)
        #: Whether it comes back just as far as a threshold, and may or may not cross it.
        self.grazes = False
        #: A line that does not swing through both thresholds is left as it was found, halfway up.
        self.pulses = pulses
        if not signal.inverted and (self.is_slow or self.result == "ok"):
            self.pulses, self.grazes = self._measure(pulses)
            # A few edges may linger between the thresholds, though most are quick.
            slow = self._edge_ns(self.slope, self.pulses.edges, _SLOW_NS + blur)
            if any(slow) and not (self.is_slow or self.pulses.flaws[TOO_LOW].size):
                self.edge_ns, self.is_slow = slow, True

    def _edge_ns(self, between: tuple[float, float], edges: Array, over: float = -1) -> list[float]:
        """The usual time of the rises and the falls that take longer than `over`, or else 0."""
        enters, leaves = self.trace.stays(*between, edges)
        both = (spans[spans > over] for spans in (enters[1:] - leaves[:-1]).reshape(-1, 2).T)
        return [float(np.median(spans)) if len(spans) else 0 for spans in both]

    def _judge_levels(self) -> tuple[str, str]:
        low, high, supply = self.low, self.high, self._supply
        if not (-0.5 < low and 1 < high < supply + 1):
            return "cannot tell", (
                "These voltages are unlikely. Check that the scope and the probe agree on x1 or"
                " x10, that the channel is DC-coupled, and that --supply-volts is right."
            )
        if high < self.least_high - _DOUBT_VOLTS:
            return "outside", (
                f"The high is {high:.3g} V, under the {self.least_high:.3g} V that the part needs"
                f" at {supply:g} V. Add a level shifter, such as a 74AHCT125."
            )
        if low > self.most_low + _DOUBT_VOLTS:
            return "outside", (
                f"The low is {low:.3g} V, over the {self.most_low:.3g} V that the part allows."
                " Join the grounds of the board and the strip."
            )
        if high < self.least_high + _DOUBT_VOLTS or low > self.most_low - _DOUBT_VOLTS:
            return "cannot tell", (
                "A level is too near the part's threshold to tell."
                " A level shifter, such as a 74AHCT125, would give it room."
            )
        return "ok", ""

    def _without_wobbles(self, edges: Array) -> Array:
        """A dip or a bump that passes halfway, but not the far threshold, starts no new bit."""
        is_extra = np.isnan(self.trace.stays(self.most_low, self.least_high, edges)[0])
        is_extra &= np.r_[False, edges[3:] - edges[:-3] < _LONGEST_PULSE_NS - self._blur, False]
        kept = np.flatnonzero(~is_extra)
        return np.append(edges[kept[np.diff(kept % 2, prepend=1) != 0]], edges[-1])

    def _measure(self, pulses: Pulses) -> tuple[Pulses, bool]:
        trace, low, high = self.trace, self.most_low, self.least_high
        edges = self._without_wobbles(pulses.edges)
        widths = np.diff(edges)
        enters, leaves = trace.stays(low, high, edges)
        # The capture may cut the first and the last low before they get there.
        leaves[0], enters[-1] = np.fmin(leaves[0], edges[1]), np.fmax(enters[-1], edges[-2])
        crossings = np.array([np.r_[edges[0], leaves], np.r_[enters, edges[-1]]])
        crossings[:, ::2] = crossings[::-1, ::2]  # A fall meets the thresholds in the other order.

        is_short = np.isnan(trace.stays(low + NEAR_VOLTS, high - NEAR_VOLTS, edges)[0])
        short = np.flatnonzero((is_short & (widths > 3 * self._blur))[1:-1]) + 1
        flaws = pulses.flaws | {TOO_LOW: np.array([edges[short], widths[short]])}
        levels = [low, high, *(volts for volts in trace.ladder if low < volts < high)]
        returns = np.concatenate([trace.returns(level, edges) for level in levels], axis=1)
        is_sure = returns[2] > trace.rails.noise / 4
        sure = returns[:2, is_sure]
        # One fault is enough for each pulse.
        pulse, first = np.unique(np.searchsorted(edges, sure[0] + sure[1] / 2), return_index=True)
        is_new = ~np.isin(pulse, np.searchsorted(edges, flaws[SPIKE][0]))
        for kind, parity in (DIP, 0), (BUMP, 1):
            flaws[kind] = sure[:, first[is_new & (pulse % 2 == parity)]]
        measured = replace(pulses, edges=edges, widths=widths, flaws=flaws, seen=np.diff(crossings))
        return measured, not is_sure.all()
