"""``max_milliamps``: what a frame draws, and the brightest that fits."""

from adafruit_pixelbuf import PixelBuf

from .._numbers import CAN_TRANSLATE, fraction, number

if False:  # For the type checker only.
    from collections.abc import Callable

    from .._types import Grant, Light, Unchecked
    from ..chips import Chip
    from .arrays import Arrays

MOST_MILLIAMPS = 10_000_000
UNITS_IN_MA = 10_000  # Currents are whole numbers of these units.


def current_units(milliamps: float) -> int:
    whole = int(milliamps)  # Apart from the fraction, since a board's floats are short.
    return whole * UNITS_IN_MA + int((milliamps - whole) * UNITS_IN_MA + 0.1)


class _Scaler(PixelBuf):
    """Its brightness is the only way that every firmware has to scale bytes in C."""

    def _transmit(self, buffer: bytearray) -> None:
        self.buffer = buffer


def _dim(light: "Light", frame: bytearray, step: int) -> bytearray:
    """Each level, times step / 256, rounded down."""
    if light.arrays:
        return light.arrays.dim(frame, step)
    if CAN_TRANSLATE:
        return frame.translate(bytes([level * step >> 8 for level in range(256)]))
    try:
        scaler = _Scaler(light.n, byteorder=light.order)
        scaler.show()
        scaler.buffer[:] = frame
        scaler.brightness = step / 256
        return scaler.buffer
    except MemoryError:  # The same bytes, slowly, in RAM that we have.
        return light.scale(frame, None, [step << 8], b"\0", light.sent)


class Limit:
    """Its currents are above `idle`."""

    def __init__(self, chip: "Chip", n: int, order: str) -> None:
        self.idle = n * current_units(chip.idle_ma)
        #: The current at full level: of each channel, or if they are alike, of any.
        self.columns: list[int] = []
        figures = chip.channel_ma
        if isinstance(figures, tuple):
            for channel in order:  # A white with no figure takes the largest.
                figure = (figures + (max(figures),))["RGBW".index(channel)]
                self.columns.append(current_units(figure))
        else:
            self.columns.append(current_units(figures))
        #: What one more level in every byte draws.
        self.one_level = self.current([n] * len(order)) + 1
        self.allowed = 0  # The most that a frame may draw.

    def current(self, sums: "list[int]") -> int:
        """For levels that add up to `sums`: one for each column, or for each channel."""
        whole = rest = 0
        for total, full in zip(sums, self.columns * len(sums)):
            whole += total // 255 * full
            rest += total % 255 * full
        return whole + (rest + 127) // 255

    def drawn(self, arrays: "Arrays | None", frames: "list[bytearray]") -> int:
        """The most that any of these frames draws."""
        most, columns = 0, len(self.columns)
        for frame in frames:
            if arrays:
                sums = arrays.sums(frame, columns)
            elif columns == 1:
                sums = [sum(frame)]
            else:
                sums = [0] * columns
                for i, level in enumerate(frame):
                    sums[i % columns] += level
            most = max(most, self.current(sums))
        return most

    def grant(self, demand: int) -> "tuple[int, int]":
        """For a frame that would draw `demand`: its gain, and the most that it may draw."""
        return fraction(self.allowed, demand), self.allowed

    def send(self, light: "Light", frame: bytearray) -> None:
        light.write(light.render(frame, self.grant))

    def apply(self, light: "Light", frame: bytearray, grant: "Grant") -> "list[bytearray]":
        """Dim a frame of whole levels, if it is over what `grant` allows."""
        demand = self.drawn(light.arrays, [frame])
        gain, allowed = grant(demand)
        if demand <= allowed:
            return [frame]
        step = gain >> 8
        # Rounding down always fits. If it cannot lose too much either, there is no need to measure.
        if (demand >> 8) * step - self.one_level > allowed - (allowed + self.idle) // 20:
            return [_dim(light, frame, step)]
        return self.fit(light.arrays, lambda step: [_dim(light, frame, step)], step + 1, allowed)

    def fit(
        self,
        arrays: "Arrays | None",
        frames_at: "Callable[[int], list[bytearray]]",
        step: int,
        allowed: int,
    ) -> "list[bytearray]":
        """Frames that are measured to fit. They use 95% of the budget, unless no step does.

        :param frames_at: Gives the frames at a gain in 256ths. At 0 they are black.
        :param step: The one to try first. The search widens from there, and then bisects.
        """
        enough = allowed - (allowed + self.idle) // 20 + 1
        fits, too_much, reach = 0, 257, step // 64 + 1
        while True:
            frames = frames_at(step)
            drawn = self.drawn(arrays, frames)
            if drawn > allowed:
                too_much = step
            elif drawn >= enough or step + 1 == too_much:
                return frames
            else:
                fits = step
            step = min(max((fits + too_much) // 2, step - reach), step + reach)
            reach *= 2


def configure(light: "Light", value: "Unchecked") -> None:
    if hasattr(value, "connect"):  # A Supply.
        value.connect(light)
        return
    limit = None
    if value is not None:
        limit = Limit(light.chip, light.n, light.order)
        # No frame draws more than white, and a small board may have no larger number.
        white = (limit.idle + 255 * limit.one_level) // UNITS_IN_MA + 1
        milliamps = min(number("max_milliamps", value, 0, MOST_MILLIAMPS), white)
        limit.allowed = current_units(milliamps) - limit.idle
        if limit.allowed < 0:
            idle = limit.idle / UNITS_IN_MA
            raise ValueError(
                f"max_milliamps must be well over {idle:g}: {light.n} {light.chip.name} pixels"
                + f" draw {idle:g} mA when dark"
            )
    light.max_milliamps, light.limit = value, limit
