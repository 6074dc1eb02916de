"""A strip being watched."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from circuitpython_tczm_pixels import Chip
from circuitpython_tczm_pixels.current import milliamps

Colors = NDArray[np.uint8]
Recording = list[tuple[float, Colors]]  # Each frame of one strip, and when it latched.


class Strip:
    def __init__(self, name: str, chip: Chip, n: int, order: str) -> None:
        self.name, self.chip = name, chip
        # The parts read bytes in their own order, unless a white channel says they are others.
        self._order = chip.order if len(order) == len(chip.order) else order
        self.frames = 0
        self.has_lit = False
        self.milliamps = self.peak_milliamps = 0.0
        self._levels = np.zeros((n, len(order)))
        self._times: deque[float] = deque(maxlen=100)

    def __len__(self) -> int:
        return len(self._levels)

    def note_frames(self, frames: list[bytes], seconds: float) -> None:
        """One frame, or a cycle that the eye sees as its mean. Pixels past its end stay lit."""
        sent = np.mean([np.frombuffer(frame, np.uint8) for frame in frames], axis=0)
        levels = self._levels.copy()
        size = min(len(sent) - len(sent) % len(self._order), levels.size)
        levels.flat[:size] = sent[:size]
        self._levels = levels  # In one step, as another thread draws them.
        self.frames += 1
        self._times.append(seconds)
        sums = self._levels.sum(axis=0).tolist()
        self.has_lit = self.has_lit or any(sums)
        self.milliamps = milliamps(self.chip, len(self), self._order, sums)
        self.peak_milliamps = max(self.peak_milliamps, self.milliamps)

    def screen_colors(self) -> Colors:
        """A row of red, green and blue for each pixel. White adds to all three."""
        order = self._order
        levels = self._levels[:, [order.index(channel) for channel in "RGBW"[: len(order)]]]
        light = np.minimum(levels[:, :3] + levels[:, 3:].sum(1, keepdims=True), 255) / 255
        # An LED's light is linear in its level, and a screen's is not.
        return (255 * light ** (1 / 2.2)).round().astype(np.uint8)

    @property
    def fps(self) -> float:
        times = list(self._times)
        span = times[-1] - times[0] if times else 0
        return span and (len(times) - 1) / span

    def status(self) -> str:
        rate = f"{self.fps:.1f}" if self.fps else "-"
        return (
            f"{self.name}: {len(self)} x {self.chip.name}, frame {self.frames},"
            f" {rate} fps, {self.milliamps:.0f} mA (peak {self.peak_milliamps:.0f})"
        )
