"""From levels to light: an output that stands in front of the real one once an option is set.

A Ctrl-C can come at any line. So each frame is worked out afresh, from the options alone, and an
option takes effect in one assignment. Light is counted in 256ths of a level.
"""

from .._numbers import CAN_TRANSLATE, FULL, NEAREST, NO_CURVE

if False:  # For the type checker only.
    from .._types import Curve, Grant, OpenOutput, Unchecked
    from ..chips import Chip
    from .arrays import Arrays
    from .dimmer import Dimmer
    from .limit import Limit

# From this many pixels, arrays are quicker than a loop, and worth the time that they take to load.
FEWEST_FOR_ARRAYS = 700 if CAN_TRANSLATE else 100


class Light:
    def __init__(
        self,
        output: "OpenOutput | None",
        chip: "Chip",
        n: int,
        order: str,
        shown: "bytes | bytearray",
    ) -> None:
        self.output: OpenOutput = output  # type: ignore[assignment]  # None after deinit().
        self.chip, self.n, self.order = chip, n, order
        self.frame = shown  # The buffer that the last frame came in,
        self.sent = bytearray(shown or n * len(order))  # and what went out.
        self.work = self.sent[:]  # Made now, as a small heap is soon in crumbs.
        # The options as the user gave them,
        self.max_milliamps: object = None
        self.gamma: float | None = None
        self.white_balance: object = None
        self.dimmer, self.dither = 1.0, False
        # and what is worked out from them.
        self.limit: Limit | None = None
        self.curve: Curve | None = None
        self.rounded: tuple[Curve | None, bytes] = None, b""  # A curve, in whole levels.
        self.balance = [FULL] * len(order)
        self.fine: Dimmer | None = None  # With a dimmer or dither.
        self.arrays: Arrays | None = None

    def change(self, option: str, value: "Unchecked") -> None:
        """A bad value changes nothing. An option's file is loaded only when it is set."""
        if option == "max_milliamps":
            from .limit import configure
        elif option == "gamma":
            from .gamma import configure
        elif option == "white_balance":
            from .white_balance import configure
        elif option == "dimmer":
            from .dimmer import configure
        else:
            from .dither import configure
        configure(self, value)

        # Arrays give the same bytes, so it does no harm if this is never reached.
        pixels = self.n * (self.fine.cycle if self.fine else 1)
        is_on = self.limit or self.curve or self.fine or min(self.balance) < FULL
        if pixels < FEWEST_FOR_ARRAYS or not is_on:
            self.arrays = None
        elif not self.arrays:
            try:
                from .arrays import Arrays

                self.arrays = Arrays(self.n, len(self.order))
            except (ImportError, MemoryError):
                pass

    def send(self, frame: bytearray) -> None:
        self.frame = frame
        if self.limit:
            self.limit.send(self, frame)
        else:
            self.write(self.render(frame, None))

    def render(self, frame: bytearray, grant: "Grant | None") -> "list[bytearray]":
        """The frame to send, or with dither on DMA, a cycle of them."""
        if self.fine:
            return self.fine.render(self, frame, grant)
        # With no dimmer or dither, round before the limit: whole levels are quicker to scale.
        arrays, curve, gains = self.arrays, self.curve, self.balance
        if curve or min(gains) < FULL:
            if arrays:
                (frame,) = arrays.scale(arrays.load(frame, curve), gains, [NEAREST])
            else:
                frame = self.scale(frame, curve, gains, NEAREST, self.work)
        return self.limit.apply(self, frame, grant) if self.limit and grant else [frame]

    def scale(
        self,
        frame: bytearray,
        curve: "Curve | None",
        gains: "list[int]",
        offsets: bytes,
        out: bytearray,
    ) -> bytearray:
        """Multiply each channel's light by its gain, add `offsets` in turn, and round down."""
        lights, _ = curve or NO_CURVE
        if curve and offsets is NEAREST and min(gains) == FULL:  # Gamma alone is one lookup.
            if self.rounded[0] is not curve:
                self.rounded = curve, bytes(light + 128 >> 8 for light in lights)
            levels = self.rounded[1]
            if CAN_TRANSLATE:
                return frame.translate(levels)
            i = 0
            for level in frame:
                out[i] = levels[level]
                i += 1
            return out
        count = len(offsets)
        for channel, gain in enumerate(gains):
            coarse, fine = gain >> 8, gain & 255
            for i in range(channel, len(out), len(gains)):
                light = lights[frame[i]]
                light = (light * coarse >> 8) + ((light >> 8) * fine >> 8)
                out[i] = light + offsets[i % count] >> 8
        return out

    def write(self, frames: "list[bytearray]") -> None:
        self.sent[:] = frames[-1]
        if len(frames) > 1:
            self.output.send_cycle(frames)  # type: ignore[attr-defined]
        else:
            self.output.send(self.sent)

    def wait(self) -> None:
        self.output.wait()

    def close(self) -> None:
        self.limit = None  # That takes it off a Supply.
        self.output.close()
