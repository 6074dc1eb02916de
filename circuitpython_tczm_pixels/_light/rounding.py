"""What is added to light, in 256ths of a level, before it is rounded down."""

DOWN = b"\x00"
NEAREST = b"\x80"
TILE = 48  # Pixels in which the dither pattern repeats.
STEPS = 16

# With this stride a run of pixels, or every second, third or fourth, meets the steps evenly.
_STRIDE = 13
# The order of the frames, which makes the coarsest flicker the quickest.
_SPREAD = (0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15)
_MOST_KEPT = 32


class Dither:
    """Offsets that differ along the strip and from frame to frame, and average one half.

    The channels of a pixel share one offset, so that grey flickers in brightness, not in colour.

    :param frames: The length of the cycle, up to STEPS.
    """

    def __init__(self, width: int, frames: int) -> None:
        self.frames = frames
        self._width = width
        self._frame = 0
        # A very short cycle has too few steps, so the strip and the next cycles supply more.
        self._steps = frames if frames >= 5 else frames * (STEPS // frames)
        cycles = self._steps // frames
        self._shifts = [
            turn * cycles + cycle
            for cycle in _SPREAD
            for turn in _SPREAD
            if cycle < cycles and turn < frames
        ]
        self._places = [pixel * _STRIDE % TILE * self._steps // TILE for pixel in range(TILE)]
        self._kept: dict[int, bytes] = {}

    def advance(self) -> None:
        self._frame = (self._frame + 1) % self._steps

    def offsets(self, cut: int) -> bytes:
        """One for each byte of a tile, all lower by `cut`."""
        frame = self._frame
        key, steps = cut * STEPS + frame, self._steps
        if key not in self._kept:
            if len(self._kept) == _MOST_KEPT:
                self._kept.clear()
            middles = [(2 * ((step + self._shifts[frame]) % steps) + 1) for step in range(steps)]
            pixels = [bytes([max(n * 128 // steps - cut, 0)]) * self._width for n in middles]
            self._kept[key] = b"".join([pixels[place] for place in self._places])
        return self._kept[key]
