"""What is added to light, in 256ths of a level, before it is rounded down."""

DOWN = b"\x00"
NEAREST = b"\x80"
TILE = 48  # Pixels in which the dither pattern repeats.
STEPS = 16

# With this stride a run of pixels, or every second, third or fourth, meets the steps evenly.
_STRIDE = 13
_BACK = 37  # This many strides move on by one place in the tile.
# The order of the frames, which makes the coarsest flicker the quickest.
_SPREAD = (0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15)


class Dither:
    """Offsets that differ along the strip and from frame to frame, and average one half.

    The channels of a pixel share one offset, so that grey flickers in brightness, not in colour.
    Each frame has the same pattern, slid along the strip.

    :param frames: The length of the cycle, which divides TILE and is at most STEPS.
    """

    def __init__(self, width: int, frames: int) -> None:
        self.frames = frames
        self._width = width
        # A very short cycle has too few steps, so the strip and the next cycles supply more.
        cycles = (12 if frames % 3 == 0 else STEPS) // frames if frames < 8 else 1
        self._steps = steps = frames * cycles
        self._slides = [
            (turn * cycles + cycle) * (TILE // steps) * _BACK % TILE * width
            for cycle in _SPREAD
            for turn in _SPREAD
            if cycle < cycles and turn < frames
        ]
        self._frame = 0
        self._patterns: dict[int, bytes] = {}

    def advance(self) -> None:
        self._frame = (self._frame + 1) % self._steps

    def offsets(self, cut: int) -> bytes:
        """One for each byte of a tile, all lower by `cut`."""
        steps, width = self._steps, self._width
        if cut not in self._patterns:
            places = [pixel * _STRIDE % TILE * steps // TILE for pixel in range(TILE)]
            middles = [max((2 * place + 1) * 128 // steps - cut, 0) for place in places]
            self._patterns[cut] = bytes([offset for offset in middles for _ in range(width)]) * 2
        start = self._slides[self._frame]
        return self._patterns[cut][start : start + TILE * width]
