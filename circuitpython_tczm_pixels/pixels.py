"""The strip: an ordinary PixelBuf between an effect and an output."""

from . import chips

try:
    from tczm_host.pixelbuf import PixelBuf  # Only on a computer.
except ImportError:
    from adafruit_pixelbuf import PixelBuf  # type: ignore[assignment]

try:
    from supervisor import ticks_ms
except ImportError:
    ticks_ms = int  # Blinka has none. With a clock stuck at 0, each frame waits the whole reset.

if False:  # For the type checker only.
    from collections.abc import Sequence
    from typing import Any


class _NativeOutput:
    """The output for a plain pin: the board's ``neopixel_write``, and the reset between frames.

    In a module of its own it would cost every strip 300 bytes more of RAM.
    """

    def __init__(self, pin: "Any", chip: chips.Chip) -> None:
        import board
        from digitalio import DigitalInOut
        from microcontroller import delay_us
        from neopixel_write import neopixel_write

        self.write = neopixel_write
        self.delay_us = delay_us
        self.reset_us = chip.reset_us
        self.pin = DigitalInOut(pin)
        self.pin.switch_to_output()
        self.end = ticks_ms()
        self.power = None
        if pin == getattr(board, "NEOPIXEL", None):
            from ._power import switch_on

            self.power = switch_on(board)

    def _send(self, buffer: bytearray) -> None:
        # Ticks stay exact where floats and small ints run out, and wrap at 2**29. The first
        # tick may come at once, so it does not count.
        if ((ticks_ms() - self.end) & 0x1FFFFFFF) - 1 < self.reset_us / 1000:
            self.delay_us(self.reset_us)
        self.write(self.pin, buffer)  # On a board it returns when the wire is done.
        self.end = ticks_ms()

    def _close(self) -> None:
        self.delay_us(self.reset_us)
        self.pin.deinit()
        if self.power:
            self.power.deinit()


class Pixels(PixelBuf):
    """A chain of LEDs, used like a list of colours::

        pixels = Pixels(board.D5, 60, chip="tx1812zm")
        pixels[0] = (255, 0, 0)

    :param pin: A pin, for the board's ``neopixel_write``, or an output in its place.
    :param n: The number of pixels.
    :param chip: A `Chip`, or the name of one of the five parts.
    :param bpp: 4 adds a white channel after the chip's own three.
    :param brightness: From 0 to 1.
    :param auto_write: Send a frame at every change. If false, call ``show()``.
    :param pixel_order: Replaces the chip's order and ``bpp``: ``"GRB"``, or ``(1, 0, 2)``.
    :param max_milliamps: Dim any frame that is estimated to draw more.
    :param gamma: Exponent of the brightness curve, such as 2.2.
    :param white_balance: Factors for red, green and blue, or ``True`` for the chip's own.
    """

    #: The current budget, or ``None``. Like the next two, it can be changed while running.
    max_milliamps: "Any" = property(
        lambda self: self._stage and self._stage.options[0],
        lambda self, value: self._load_stage().change(self, 0, value),
    )
    #: The exponent of the curve, or ``None``.
    gamma: "Any" = property(
        lambda self: self._stage and self._stage.options[1],
        lambda self, value: self._load_stage().change(self, 1, value),
    )
    #: Three factors, ``True`` or ``None``.
    white_balance: "Any" = property(
        lambda self: self._stage and self._stage.options[2],
        lambda self, value: self._load_stage().change(self, 2, value),
    )

    def __init__(
        self,
        pin: "Any",
        n: int,
        *,
        chip: "chips.Chip | str" = chips.TX1812RA,
        bpp: int = 3,
        brightness: float = 1.0,
        auto_write: bool = True,
        pixel_order: "str | Sequence[int] | None" = None,
        max_milliamps: "float | None" = None,
        gamma: "float | None" = None,
        white_balance: "Sequence[float] | bool | None" = None,
    ) -> None:
        part: Any = getattr(chips, chip.upper(), chip) if isinstance(chip, str) else chip
        order: Any = pixel_order or bpp == 3 and getattr(part, "order", None)
        # A board loads the checks, and their messages, only for unusual arguments.
        if not (isinstance(part, chips.Chip) and type(n) is int and n > 0 and order == "GRB"):
            from ._arguments import check

            part, n, order = check(part, n, bpp, pixel_order)
        super().__init__(n, byteorder=order, brightness=brightness, auto_write=auto_write)
        self.chip: chips.Chip = part
        self._sent: Any = b""
        self._stage: Any = None
        if not max_milliamps is gamma is white_balance is None:
            self._load_stage().configure(max_milliamps, gamma, white_balance)

        # Hardware comes last, so that no error above leaves a pin claimed.
        self.pin = self._output = pin
        if hasattr(pin, "_send"):
            pin._open(part, n, order)
        else:
            try:
                from tczm_host.blinka import NativeOutput
            except ImportError:
                NativeOutput = _NativeOutput  # type: ignore[assignment, misc]
            self._output = NativeOutput(pin, part)
            self.pin = self._output.pin

    def _load_stage(self) -> "Any":
        from ._stage import Stage

        self._stage = self._stage or Stage(self.chip, len(self), self.byteorder)
        return self._stage

    def _transmit(self, buffer: bytearray) -> None:
        # Auto-write and _pixelmap come straight here from C, so all per-frame work does too.
        if not self._output:
            raise ValueError("Pixels used after deinit(); make a new one")
        if self._stage:
            buffer = self._stage.process(buffer)
        self._sent = buffer
        self._output._send(buffer)

    @property
    def milliamps(self) -> float:
        """The estimated current of the last frame."""
        return self._load_stage().milliamps(sum(self._sent))

    @property
    def n(self) -> int:
        """The number of pixels."""
        return len(self)

    def write(self) -> None:
        """The old name of ``show()``."""
        self.show()

    def deinit(self) -> None:
        """Turn the pixels off and free the pin. Leaving a ``with`` block does the same."""
        output = self._output
        if output:
            try:
                self.fill(0)
                if not self.auto_write:
                    self.show()
            finally:
                self._output = None
                output._close()

    def __enter__(self) -> "Pixels":
        return self

    def __exit__(self, *error: object) -> None:
        self.deinit()

    def __repr__(self) -> str:
        return str(list(self[:]))
