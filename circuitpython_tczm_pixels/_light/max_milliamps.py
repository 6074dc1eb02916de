"""``max_milliamps``: what a frame would draw, and the dimming that fits."""

from .._numbers import FULL, NEAREST, fraction, number

if False:  # For the type checker only.
    from .._types import Light, Unchecked
    from ..chips import Chip

MOST_MILLIAMPS = 10_000_000
UNITS_IN_MA = 10_000  # Currents are whole numbers of these units.


def current_units(milliamps: float) -> int:
    whole = int(milliamps)  # Apart from the fraction, since a board's floats are short.
    return whole * UNITS_IN_MA + int((milliamps - whole) * UNITS_IN_MA + 0.1)


class Limit:
    """Its currents are above `idle`."""

    allowed = 0  # The most that a frame may draw.
    peak = 0  # The most that the frames last sent do draw.

    def __init__(self, chip: "Chip", n: int, order: str) -> None:
        self.idle = n * current_units(chip.idle_ma)
        #: The current at full level, for each column. Channels that draw alike share one.
        self.columns: list[int] = []
        figures = chip.channel_ma
        if isinstance(figures, tuple):
            for channel in order:  # A white with no figure takes the largest.
                figure = (figures + (max(figures),))["RGBW".index(channel)]
                self.columns.append(current_units(figure))
        else:
            self.columns.append(current_units(figures))
        #: What one more level in every byte draws, which is the most that rounding can change.
        self.one_level = self.drawn([n] * len(order)) + 1

    def drawn(self, sums: "list[int]") -> int:
        """For levels that add up to `sums`: one for each column, or for each channel."""
        whole = rest = 0
        for total, full in zip(sums, self.columns * len(sums)):
            whole += total // 255 * full
            rest += total % 255 * full
        return whole + (rest + 127) // 255

    def grant(self, demand: int) -> int:
        """The gain that fits a frame which would draw `demand`. A Supply also sets `allowed`."""
        return fraction(self.allowed, demand)

    def apply(self, light: "Light") -> "list[int]":
        """Balance and dim the loaded frame. Returns the gains that are left to apply: none."""
        frames, columns = light.frames, len(self.columns)
        # With no dimmer or dither to follow, round now, and measure the very bytes to be sent.
        frames.round(light.balance, NEAREST)
        frames.keep()
        drawn = demand = self.drawn(frames.sums(columns))
        self.grant(demand)
        allowed = self.allowed
        if demand > allowed:
            # Bisect for a gain that uses 95% of the budget, or else the largest that fits.
            enough = allowed - (allowed + self.idle) // 20 + 1
            gain = fits = fraction(allowed, demand + 1)
            too_much = min(fraction(allowed + self.one_level, demand) + 2, FULL)
            while True:
                frames.dim(gain)
                drawn = self.drawn(frames.sums(columns))
                if drawn > allowed:
                    too_much = gain
                elif drawn >= enough or gain + 1 >= too_much:
                    break
                else:
                    fits = gain
                gain = (fits + too_much) // 2
            frames.keep()
        self.peak = drawn
        return [FULL] * len(light.order)


def configure(light: "Light", budget: "Unchecked") -> None:
    limit = None
    if hasattr(budget, "connect"):  # A Supply.
        limit = budget.connect(light)
    elif budget is not None:
        limit = Limit(light.chip, light.n, light.order)
        # No frame draws more than white, and a small board may have no larger number.
        white = (limit.idle + 255 * limit.one_level) // UNITS_IN_MA + 1
        milliamps = min(number("max_milliamps", budget, 0, MOST_MILLIAMPS), white)
        limit.allowed = current_units(milliamps) - limit.idle
        if limit.allowed < 0:
            idle = limit.idle / UNITS_IN_MA
            raise ValueError(
                f"max_milliamps must be at least {idle:g}: {light.n} dark {light.chip.name} pixels"
                + f" draw {idle:g} mA"
            )
    light.limit, light.max_milliamps = limit, budget
