"""The last frame that was shown, ready to be rounded to any budget."""

from .. import _platform
from .curve import Curve
from .fixed import FULL, fraction, scaled
from .frames import Frames
from .limit import dim_evenly
from .rounding import DOWN, NEAREST

if False:  # For the type checker only.
    from .array_frames import ArrayFrames
    from .limit import Meter
    from .rounding import Dither

# By how many 256ths of a level to round lower, when a rounded frame is over its budget.
_CUTS = (0, 16, 32, 64)


def _make_frames(n: int, width: int) -> "Frames | ArrayFrames":
    # On a shorter strip, arrays gain little over a loop, and NumPy is slow to import.
    if n >= (100 if _platform.backend else 24):
        try:
            from .array_frames import ArrayFrames

            return ArrayFrames(n * width, width)
        except (ImportError, MemoryError):
            pass
    return Frames(n * width, width)


class Picture:
    def __init__(self, meter: "Meter", n: int) -> None:
        self._meter = meter
        self._width = len(meter.channels)
        self._frames = _make_frames(n, self._width)
        self._curve: Curve | None = None
        self._curve_for = (1000, False)
        self._balance = [FULL] * self._width

    def _set_colour(self, gamma: int, fine: bool, balance: "list[int]") -> None:
        if (gamma, fine) != self._curve_for:
            self._curve = None if gamma == 1000 else Curve(gamma, fine)
            self._curve_for = (gamma, fine)
        self._balance = balance

    def load_levels(self, frame: bytearray, gamma: int, balance: "list[int]") -> int:
        """Round the corrected frame at once, for dim_levels(). Returns what it would draw."""
        self._set_colour(gamma, False, balance)
        frames = self._frames
        if self._curve or min(balance) < FULL:
            frames.load(frame, self._curve)
            frames.scale(balance)
            sums = frames.round(NEAREST)
            frames.load_rounded()
        else:
            frames.load(frame, None)
            sums = frames.whole_sums()
        self._demand = self._meter.drawn(sums)
        return self._demand

    def dim_levels(self, most: int) -> "tuple[bytearray, int]":
        """The frame, untouched if it draws `most` or less, and what it draws."""
        if self._demand <= most:
            return self._frames.loaded(), self._demand
        drawn = dim_evenly(self._draw_at, self._frames.loaded, self._meter, self._demand, most)
        return self._frames.rounded(), drawn

    def _draw_at(self, scale: int) -> int:
        self._frames.scale([scale] * self._width)
        return self._meter.drawn(self._frames.round(DOWN))

    def load_light(self, frame: bytearray, gamma: int, balance: "list[int]", fine: bool) -> int:
        """Keep the fractions, for scale_light(). Returns what they would draw, or a little more."""
        self._set_colour(gamma, fine, balance)
        frames = self._frames
        frames.load(frame, self._curve)
        self._demand = 0
        channels = zip(frames.whole_sums(), frames.part_sums(), self._meter.channels, balance)
        for whole, part, full, gain in channels:
            if whole or part:
                levels, part = whole + (part >> 8), part & 255
                drawn = levels // 255 * full + (levels % 255 * full + (part * full >> 8)) // 255
                self._demand += scaled(drawn, gain) + 5
        return self._demand

    def scale_light(self, scale: int, most: int) -> None:
        scale = min(scale, fraction(most, self._demand))
        self._frames.scale([scaled(gain, scale) for gain in self._balance])

    def round_light(self, most: int, dither: "Dither | None") -> "tuple[bytearray, int]":
        """One frame that draws `most` or less, and what it draws."""
        frames, meter, needed = self._frames, self._meter, 0
        for cut in _CUTS:
            if cut >= needed:
                offsets = dither.offsets(cut) if dither else bytes([NEAREST[0] - cut])
                drawn = meter.drawn(frames.round(offsets))
                if drawn <= most:
                    return frames.rounded(), drawn
                needed = cut + (fraction(drawn - most, meter.one_level) >> 8)
        drawn = meter.drawn(frames.round(DOWN))
        return frames.rounded(), drawn
