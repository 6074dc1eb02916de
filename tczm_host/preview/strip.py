"""A strip being watched, and where its pixels lie."""

import math
from argparse import Namespace
from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from circuitpython_tczm_pixels import Chip
from circuitpython_tczm_pixels._stage import milliamps

from ..chain import VirtualChain
from ..errors import UserError

Colors = NDArray[np.uint8]
# An LED's light is linear in its level, and a screen's is not.
_SCREEN_LEVEL = (255 * (np.arange(256) / 255) ** (1 / 2.2)).round().astype(np.uint8)


class Strip:
    def __init__(self, name: str, chip: Chip, chain: VirtualChain) -> None:
        self.name = name
        self.chip = chip
        self.chain = chain
        self.milliamps = self.peak_milliamps = 0.0
        self._times: deque[float] = deque(maxlen=100)

    def note_frame(self, seconds: float) -> None:
        self._times.append(seconds)
        self.milliamps = milliamps(self.chip, self.chain._n or 0, sum(self.chain._shown))
        self.peak_milliamps = max(self.peak_milliamps, self.milliamps)

    def screen_colors(self) -> Colors:
        """A row of red, green and blue for each pixel. White adds to all three."""
        order = self.chain._order
        wire = np.frombuffer(bytes(self.chain._shown), np.uint8).reshape(-1, len(order))
        levels = wire[:, [order.index(channel) for channel in "RGBW"[: len(order)]]].astype(int)
        return _SCREEN_LEVEL[np.minimum(levels[:, :3] + levels[:, 3:].sum(1, keepdims=True), 255)]

    def status(self) -> str:
        times = list(self._times)
        span = times[-1] - times[0] if times else 0
        rate = f"{(len(times) - 1) / span:.1f}" if span else "-"
        return (
            f"{self.name}: {self.chain._n} x {self.chip.name}, frame {self.chain.frames},"
            f" {rate} fps, {self.milliamps:.0f} mA (peak {self.peak_milliamps:.0f})"
        )


@dataclass(frozen=True)
class Layout:
    shape: str
    width: int | None
    serpentine: bool

    @classmethod
    def from_args(cls, args: Namespace) -> "Layout":
        is_matrix = args.width or args.serpentine
        if is_matrix and args.layout not in (None, "matrix"):
            raise UserError("--width and --serpentine are for --layout matrix")
        return cls(args.layout or ("matrix" if is_matrix else "line"), args.width, args.serpentine)

    def positions(self, n: int, wrap_at: int) -> list[tuple[float, float]]:
        """Each pixel's (x, y), about 1 apart. A ring runs clockwise from the top."""
        if self.shape == "ring":
            radius, turn = max(1, n * 1.15 / math.tau), math.tau / n
            return [
                (radius * (1 + math.sin(i * turn)), radius * (1 - math.cos(i * turn)))
                for i in range(n)
            ]
        width = wrap_at if self.shape == "line" else self.width or math.ceil(math.sqrt(n))
        cells = (divmod(i, width) for i in range(n))
        return [(width - 1 - x if self.serpentine and y % 2 else x, y) for y, x in cells]
