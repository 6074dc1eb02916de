"""A frame's light, and its arithmetic in plain Python: for short strips, and with no ulab."""

from array import array

from ..current import channel_sums
from .fixed import FULL

if False:  # For the type checker only.
    from .curve import Curve

_NOT_YET = 0xFFFF


class Frames:
    """Load levels, scale their light, and round it. The last two can be repeated."""

    def __init__(self, size: int, width: int) -> None:
        self._out = bytearray(size)
        self._whole = bytearray(size)
        self._part = bytearray(size)  # In 256ths of a level.
        self._gains = [FULL] * width
        self._curve: Curve | None = None
        self._lights = array("H")

    def load(self, frame: bytearray, curve: "Curve | None") -> None:
        whole, part = self._whole, self._part
        if not curve:
            whole[:], part[:] = frame, bytes(len(frame))
            return
        if curve is not self._curve:  # Filled as needed, so that a change of gamma is quick.
            self._curve, self._lights = curve, array("H", [_NOT_YET] * 256)
        lights, i = self._lights, 0
        for level in frame:
            light = lights[level]
            if light == _NOT_YET:
                light = lights[level] = curve.light(level)
            whole[i] = light >> 8
            part[i] = light & 255
            i += 1

    def whole_sums(self) -> "list[int]":
        """Each channel's light in whole levels."""
        return channel_sums(self._whole, len(self._gains))

    def part_sums(self) -> "list[int]":
        """The rest of it, in 256ths."""
        return channel_sums(self._part, len(self._gains))

    def scale(self, gains: "list[int]") -> None:
        self._gains = gains

    def round(self, offsets: bytes) -> "list[int]":
        """Add `offsets`, repeated along the frame, and round down. Returns each channel's sum."""
        out, whole, part, count, sums = self._out, self._whole, self._part, len(offsets), []
        for channel, gain in enumerate(self._gains):
            coarse, total = gain >> 8, 0
            for i in range(channel, len(out), len(self._gains)):
                level = (whole[i] * gain >> 8) + (part[i] * coarse >> 8) + offsets[i % count] >> 8
                out[i] = level
                total += level
            sums.append(total)
        return sums

    def rounded(self) -> bytearray:
        return self._out

    def load_rounded(self) -> None:
        self.load(self._out, None)

    def loaded(self) -> bytearray:
        """The whole levels of what was loaded."""
        return self._whole
