"""``dither``: what is added to light, in 256ths of a level, before it is rounded down."""

if False:  # For the type checker only.
    from collections.abc import Iterator

    from .._types import Light, Unchecked

TILE = 48  # Pixels in which the dither pattern repeats.
STEPS = 16

# With this stride a run of pixels, or every second, third or fourth, meets the steps evenly.
_STRIDE = 13
_BACK = 37  # This many strides move on by one place in the tile.
# The order of the frames, which makes the coarsest flicker the quickest.
_SPREAD = (0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15)


class Pattern:
    """Offsets that differ along the strip and from frame to frame, and average one half.

    The channels of a pixel share one offset, so that grey flickers in brightness, not in colour.
    Each frame has the same pattern, slid along the strip.

    :param repeated: How many frames the output repeats by itself. It divides TILE.
    """

    def __init__(self, width: int, repeated: int) -> None:
        self._repeated = repeated if repeated >= 2 else 0
        frames = self._repeated or STEPS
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

    def offsets(self, cut: int) -> bytes:
        """One for each byte of a tile, all lower by `cut`."""
        steps, width = self._steps, self._width
        if cut not in self._patterns:
            places = [pixel * _STRIDE % TILE * steps // TILE for pixel in range(TILE)]
            middles = [max((2 * place + 1) * 128 // steps - cut, 0) for place in places]
            self._patterns[cut] = bytes([offset for offset in middles for _ in range(width)]) * 2
        start = self._slides[self._frame]
        return self._patterns[cut][start : start + TILE * width]

    def _frames(self, light: "Light", gains: "list[int]") -> "Iterator[bytearray]":
        for _ in range(self._repeated or 1):
            frame = light.round(gains, self.offsets(0))
            self._frame = (self._frame + 1) % self._steps
            yield frame

    def send(self, light: "Light", gains: "list[int]") -> None:
        if self._repeated:
            light.output.send_cycle(self._frames(light, gains))
        else:
            light.output.send(next(self._frames(light, gains)))


def configure(light: "Light", dither: "Unchecked") -> None:
    if dither not in (True, False, None):
        raise ValueError(f"dither must be True or False, not {repr(dither)}")
    repeated = getattr(light.output, "frames_in_cycle", 0)  # An output need not have it.
    light.pattern = Pattern(len(light.order), repeated) if dither else None
    light.dither = bool(dither)
    if light.gamma:  # Dithering needs a finer curve.
        light.change("gamma", light.gamma)
