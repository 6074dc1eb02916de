"""A scope's pulses as the LED sees them: it may switch anywhere between its two thresholds."""

import numpy as np

from circuitpython_tczm_pixels import Chip

from ..datasheets import DATASHEETS, LONGEST_SAFE_LOW_NS
from .levels import DOUBT_VOLTS
from .trace import Trace
from .widths import Widths

_SLOW_NS = 40  # An edge that takes this long uses up much of a window.
_NEAR_VOLTS = 3 * DOUBT_VOLTS  # Noise, and a peak that falls between two samples.
_RINGING_VOLTS = 0.5


def watched_volts(supply: float) -> set[float]:
    """What a Trace must watch, for any of the parts."""
    levels = [sheet.input_levels(supply) for sheet in DATASHEETS.values()]
    return {volts for high, low in levels for volts in (high, low, high - _NEAR_VOLTS)}


def _edge_ns(trace: Trace, between: tuple[float, float]) -> tuple[float, float]:
    """The usual time of a rise and of a fall, or 0 if no pulse has a whole one."""
    (foot_up, foot_down), (top_up, top_down) = map(trace.crossings, between)
    rise, fall = (spans[np.isfinite(spans)] for spans in (top_up - foot_up, foot_down - top_down))
    return float(np.median(rise)) if len(rise) else 0, float(np.median(fall)) if len(fall) else 0


class Slopes:
    def __init__(self, chip: Chip, trace: Trace, supply: float, blur: float, parting: float):
        """A pulse that is longer than `parting` is a 1."""
        self.high, self.low = DATASHEETS[chip].input_levels(supply)
        self._supply, self._peaks = supply, trace.peaks
        rises, falls = trace.pulses()
        is_bit = falls - rises < LONGEST_SAFE_LOW_NS
        # Edges are timed between the thresholds, unless the line plainly stops short of them.
        self._between = trace.slope
        if trace.high > self.high + _NEAR_VOLTS or max(_edge_ns(trace, trace.slope)) > _SLOW_NS:
            if any(_edge_ns(trace, (self.low, self.high))):
                self._between = (self.low, self.high)
        self.rise_ns, self.fall_ns = _edge_ns(trace, self._between)
        edge_ns = max(self.rise_ns, self.fall_ns)
        #: Whether the edges show at this sample rate, and whether they are plainly too slow.
        self.are_seen = bool(edge_ns > 1.5 * blur)
        self.are_slow = self.are_seen and edge_ns > _SLOW_NS
        stays_under = np.isnan(trace.crossings(self.high - _NEAR_VOLTS)[0])
        #: How many pulses surely never reach the high threshold.
        self.too_low = int((stays_under & is_bit).sum())

        # The foot of a pulse is there even if its top is not, so that tells a 0 from a 1.
        # Straight lines between samples widen it, by a fifth of a sample at each end.
        self.starts, self.ones = rises[is_bit], (falls - rises - 0.4 * blur > parting)[is_bit]
        self._widths: list[dict[str, Widths]] = []
        self._is_whole = True
        for threshold in self.low, self.high:
            ups, downs = (times[is_bit] for times in trace.crossings(threshold))
            highs, lows = downs - ups, np.append(ups[1:], np.inf) - downs
            self._is_whole &= bool(np.isfinite(highs[1:-1]).all())
            kinds = {}
            for name, spans in (("T0H", highs), ("T0L", lows), ("T1H", highs), ("T1L", lows)):
                kinds[name] = Widths(name, getattr(chip, name.lower()), blur)
                kinds[name].add(spans[(self.ones == ("1" in name)) & (spans < LONGEST_SAFE_LOW_NS)])
            self._widths.append(kinds)

    def span(self, name: str) -> list[float] | None:
        """The shortest and the longest that the LED may see."""
        seen = [kinds[name] for kinds in self._widths if kinds[name].count]
        return [min(w.least for w in seen), max(w.most for w in seen)] if seen else None

    def result(self, name: str) -> str:
        """It is outside only if it is so at both thresholds, and on the same side."""
        both = [kinds[name] for kinds in self._widths]
        results = {widths.result() for widths in both}
        if results == {"outside"} and np.all([widths.sides() for widths in both], axis=0).any():
            return "outside"
        if len(results) == 1 and "outside" not in results and self._is_whole:
            return results.pop()
        return "too long" if results == {"ok", "too long"} and self._is_whole else "cannot tell"

    def cure(self) -> str:
        kind = "rise" if self.rise_ns >= self.fall_ns else "fall"
        missed = f", and {self.too_low} pulses never reach {self.high:.3g} V" * bool(self.too_low)
        foot, top = self._between
        return (
            f"The edges are too slow: a {kind} takes {max(self.rise_ns, self.fall_ns):.0f} ns"
            f" between {foot:.2g} and {top:.2g} V{missed}. A BSS138 level shifter does this, as"
            " does a long wire behind a resistor. Use a faster shifter (74AHCT125) by the strip."
        )

    def ringing(self, high_rail: float) -> str:
        """A note, or "". A line that rests above the supply is the levels' finding."""
        lowest, highest = self._peaks
        is_over = high_rail < self._supply + _RINGING_VOLTS < highest
        if is_over or lowest < -2 * _RINGING_VOLTS:
            return f"The line rings from {lowest:.2g} to {highest:.2g} V, past the supply."
        return ""
