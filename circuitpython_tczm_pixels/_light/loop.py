"""A frame's arithmetic in plain Python: for short strips, and boards with no ulab."""

from .._numbers import FULL, column_sums

if False:  # For the type checker only.
    from .._types import Curve


class LoopFrames:
    def __init__(self, size: int) -> None:
        self._out = bytearray(size)

    def load(self, frame: bytearray, curve: "Curve | None") -> None:
        self._levels, self._curve = frame, curve

    def round(self, gains: "list[int]", offsets: bytes) -> None:
        """Scale each channel's light, add `offsets` along the frame, and round down."""
        levels, curve = self._levels, self._curve
        self._result = levels
        if curve or min(gains) < FULL:
            out, count = self._out, len(offsets)
            for channel, gain in enumerate(gains):
                coarse, fine = gain >> 8, gain & 255
                for i in range(channel, len(out), len(gains)):
                    light = curve[levels[i]] if curve else levels[i] << 8
                    light = (light * coarse >> 8) + ((light >> 8) * fine >> 8) + offsets[i % count]
                    out[i] = light >> 8
            self._result = out

    def dim(self, gain: int) -> None:
        """Scale whole levels alike, and round down."""
        if self._levels is self._out:  # They may be needed for another try.
            self._levels = self._out[:]
        out, i = self._out, 0
        for level in self._levels:
            out[i] = level * gain >> 16
            i += 1
        self._result = out

    def result(self) -> bytearray:
        """What round() or dim() gave."""
        return self._result

    def keep(self) -> None:
        """Load the result."""
        self.load(self._result, None)

    def sums(self, columns: int) -> "list[int]":
        """Of the result: of each channel, or with one column, of all."""
        return column_sums(self._result, columns)

    def light_sums(self, width: int) -> "list[int]":
        """Each channel's light, in 256ths of a level."""
        sums, curve = [0] * width, self._curve
        for i, level in enumerate(self._levels):
            sums[i % width] += curve[level] if curve else level << 8
        return sums
