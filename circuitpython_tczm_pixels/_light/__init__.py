"""From levels to light: an output that stands in front of the real one once an option is set.

Each option has a file of its name, with a configure(), which is loaded only when it is set.
"""

import gc
import sys

from .._numbers import FULL, NEAREST, scaled

if False:  # For the type checker only.
    from .._types import Curve, Frames, Unchecked
    from ..chips import Chip
    from .dither import Pattern
    from .max_milliamps import Limit


class Light:
    # The options, as the user gave them.
    max_milliamps: "Unchecked" = None
    gamma: "Unchecked" = None
    white_balance: "Unchecked" = None
    dimmer, dither = 1.0, False

    def __init__(
        self, output: "Unchecked", chip: "Chip", n: int, order: str, shown: "bytes | bytearray"
    ) -> None:
        self.output, self.chip, self.n, self.order = output, chip, n, order
        self.sent = self._frame = bytearray(shown)
        self.balance = [FULL] * len(order)
        self.dimmer_gain = FULL
        self.limit: Limit | None = None
        self.curve: Curve | None = None
        self.pattern: Pattern | None = None
        self.frames: Frames = None  # type: ignore[assignment]  # Until an option is on.

    def send(self, frame: bytearray) -> None:
        if frame != self._frame:
            self._frame[:] = frame
            self._is_loaded = False
        if self.frames:
            self.render()
        else:
            self.sent = self._frame
            self.output.send(frame)

    def render(self) -> None:
        """The manual's steps. PixelBuf has done the first, the brightness."""
        if not self._is_loaded:
            self.frames.load(self._frame, self.curve)  # 2. Gamma.
        self._is_loaded = self.keeps_fractions  # Otherwise the limit dims it in place.
        gains = self.balance  # 3. White balance.
        if self.limit:
            gains = (self._fine_limit or self.limit).apply(self)  # 4. The limit.
        if self.dimmer_gain < FULL:
            gains = [scaled(gain, self.dimmer_gain) for gain in gains]  # 5. The dimmer.
        if self.pattern:
            self.pattern.send(self, gains)  # 6. Dithering,
        else:
            self.output.send(self.round(gains, NEAREST))  # or rounding.

    def round(self, gains: "list[int]", offsets: bytes) -> bytearray:
        self.frames.round(gains, offsets)
        if self._fine_limit:
            self._fine_limit.hold(self, gains)
        self.sent = self.frames.result()
        return self.sent

    def change(self, option: str, value: object) -> None:
        """A bad value changes nothing."""
        name, was_off = __name__ + "." + option, getattr(self, option) is None
        __import__(name, None, None, ("configure",)).configure(self, value)
        if (
            was_off
            and option in ("gamma", "white_balance")
            and sys.implementation.name != "cpython"
        ):
            # These only work out a table, which most programs set once. A board needs the RAM.
            del sys.modules[name], globals()[option]
            gc.collect()  # So that the next file fills the hole, and the rest stays in one piece.
        if option != "dimmer":
            self._is_loaded = False
        self.keeps_fractions = self.dither or self.dimmer_gain < FULL
        self._fine_limit: Unchecked = None
        if self.limit and self.keeps_fractions:
            from . import fine_limit

            self._fine_limit = fine_limit
        if not (self.keeps_fractions or self.limit or self.curve or min(self.balance) < FULL):
            self.frames = None  # type: ignore[assignment]  # Its RAM goes back to the program.
        elif not self.frames:
            self.frames, self._is_loaded = _make_frames(self.n, len(self.order)), False

    def wait(self) -> None:
        self.output.wait()

    def close(self) -> None:
        self.limit = None  # That takes it off a Supply.
        self.output.close()


def _make_frames(n: int, width: int) -> "Frames":
    if n >= 64:  # On a shorter strip, arrays are not worth their RAM.
        try:
            from .arrays import ArrayFrames

            return ArrayFrames(n * width, width)
        except (ImportError, MemoryError):
            pass
    from .loop import LoopFrames

    return LoopFrames(n * width)
