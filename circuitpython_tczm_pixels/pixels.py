"""The strip: an ordinary PixelBuf between an effect and an output."""

from micropython import const

from . import _ports, chips

TYPE_CHECKING = const(False)  # Editors know the name, and const() keeps the block off a board.
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from microcontroller import Pin

    from ._light import Light
    from ._types import OpenOutput, Option, Output, Unchecked
    from .outputs.timing import Timing
    from .supply import Supply


class _Option:
    """A property that the strip's Light keeps. Setting it is a change, as for brightness."""

    def __init__(self, name: str, when_off: object = None) -> None:
        self.name, self.when_off = name, when_off

    def __get__(self, pixels: "Pixels | None", cls: type) -> "Unchecked":
        return self if pixels is None else getattr(pixels._tczm_light, self.name, self.when_off)

    def __set__(self, pixels: "Pixels", value: object) -> None:
        pixels._set_option(self.name, value)
        if pixels.auto_write:
            pixels.show()


class Pixels(_ports.PixelBuf):
    """A chain of LEDs, used like a list of colours::

        pixels = Pixels(board.D5, 60, chip="tx1812zm", exact=True)
        pixels[0] = (255, 0, 0)

    :param pin: A pin, a list of pins for several strands, or an output.
    :param n: The number of pixels.
    :param chip: A `Chip`, or the name of one of the five parts.
    :param exact: Send the chip's own waveform, or raise an error that says how to. If false, a pin
        sends the WS2812's, through ``neopixel_write``.
    :param clock_pin: A spare pin, with which ``exact`` can use SPI on the wired one. Where no clock
        is needed, it is ignored.
    :param bpp: 4 adds a white channel after the chip's own three.
    :param brightness: From 0 to 1. It acts before gamma and the limit.
    :param auto_write: Send a frame at every change. If false, call ``show()``.
    :param pixel_order: Replaces the chip's order and ``bpp``: ``"GRB"``, or ``(1, 0, 2)``.
    :param off_at_exit: Turn the pixels off when the program ends, or is stopped.

    The other five arguments are the properties of the same names.
    """

    #: Dim any frame that is estimated to draw more: a number, a `.Supply`, or ``None``.
    max_milliamps: "Option[float | Supply | None]" = _Option("max_milliamps")
    #: The exponent of the curve from levels to light, ``True`` for 2.2, or ``None``.
    gamma: "Option[float | None]" = _Option("gamma")
    #: Factors for red, green and blue, ``True`` for the chip's own, or ``None``.
    white_balance: "Option[Iterable[float] | bool | None]" = _Option("white_balance")
    #: From 0 to 1: a linear knob on the light, after gamma, balance and the limit.
    dimmer: "Option[float]" = _Option("dimmer", 1.0)
    #: Whether fractions of a level are spread along the strip and over frames.
    dither: "Option[bool]" = _Option("dither", False)

    # These names keep out of a subclass's way.
    _tczm_light: "Light | None" = None
    __sent: "bytes | bytearray" = b""

    def __init__(
        self,
        pin: "Pin | Sequence[Pin] | Output",
        n: int,
        *,
        chip: "chips.Chip | str" = chips.TX1812RA,
        exact: bool = False,
        clock_pin: "Pin | None" = None,
        bpp: int = 3,
        brightness: float = 1.0,
        auto_write: bool = True,
        pixel_order: "str | Sequence[int] | None" = None,
        max_milliamps: "float | Supply | None" = None,
        gamma: "float | None" = None,
        white_balance: "Iterable[float] | bool | None" = None,
        dimmer: "float | None" = None,
        dither: "bool | None" = None,
        off_at_exit: bool = False,
    ) -> None:
        if isinstance(chip, str):
            chip = getattr(chips, chip.upper(), chip)
        # Only unusual arguments load the code that explains them.
        usual_size = isinstance(n, int) and n > 0 and bpp == 3
        if usual_size and isinstance(chip, chips.Chip) and pixel_order in (None, chip.order):
            order = chip.order
        else:
            from ._arguments import resolve

            chip, n, order = resolve(chip, n, bpp, pixel_order)
        super().__init__(n, byteorder=order, brightness=brightness, auto_write=auto_write)
        self.chip: chips.Chip = chip

        output: Unchecked = pin
        if exact or isinstance(pin, (list, tuple)):
            from .outputs.exact import ExactOutput

            output = ExactOutput(pin, clock_pin)
        elif not hasattr(pin, "send"):
            from .outputs.pin import PinOutput

            output = PinOutput(output)
        gate = _ports.gated(self, output)
        gate.open(chip, n, order)
        chosen = getattr(output, "chosen", output)
        self.pin = getattr(chosen, "digital_pin", chosen)
        self.__output: OpenOutput | None = gate

        try:
            for name, value in (  # A small heap needs the table first, and a small file last.
                ("dither", dither),
                ("gamma", gamma),
                ("max_milliamps", max_milliamps),
                ("dimmer", dimmer),
                ("white_balance", white_balance),
            ):
                if value is not None:
                    self._set_option(name, value)
            if off_at_exit:
                from ._off_at_exit import register

                self.__output = register(self, self.__output, gate)
        except Exception:  # A bad option leaves no pin claimed.
            self.__output.close()
            raise

    @_ports.exclusive
    def _set_option(self, name: str, value: object) -> None:
        """On first use, even with no name, a Light goes in front of the output."""
        light, output = self._tczm_light, self.__output
        if not light:
            from ._light import Light

            light = Light(output, self.chip, len(self), self.byteorder, self.__sent)
            self._tczm_light, self.__output = light, output and light
        if name:
            light.change(name, value)

    def _transmit(self, buffer: bytearray) -> None:
        # Auto-write and _pixelmap come straight here from C, so all per-frame work does too.
        if not self.__output:
            raise ValueError("Pixels used after deinit(); make a new one")
        self.__sent = buffer
        self.__output.send(buffer)

    @property
    def milliamps(self) -> float:
        """The estimated current of the last frame. To limit it, set ``max_milliamps``."""
        from .current import last_milliamps

        if not self._tczm_light:
            self._set_option("", None)  # It keeps a copy of each frame.
        return last_milliamps(self, getattr(self._tczm_light, "sent", self.__sent))

    @property
    def timing(self) -> "Timing":
        """What the output sends, as a `.Timing`."""
        from .outputs.timing import timing_of

        return timing_of(self.pin, self.chip)

    @property
    def n(self) -> int:
        """The number of pixels."""
        return len(self)

    def write(self) -> None:
        """The old name of ``show()``."""
        self.show()

    def wait(self) -> None:
        """Return once the last frame has latched."""
        if self.__output:
            self.__output.wait()

    @_ports.exclusive
    def deinit(self) -> None:
        """Turn the pixels off and free the pin. Leaving a ``with`` block does the same."""
        output = self.__output
        if output:
            try:
                self.fill(0)
                if not self.auto_write:
                    self.show()
                output.wait()
            finally:
                self.__output = None
                output.close()

    def __enter__(self) -> "Pixels":
        return self

    def __exit__(self, *error: object) -> None:
        self.deinit()

    def __dir__(self) -> "list[str]":
        """A board's own dir() would read every property, and so load its code."""
        return dir(type(self)) + list(self.__dict__)

    def __repr__(self) -> str:
        return str(list(self))
