"""What happens to a frame on its way out: gamma and white balance, then the current limit."""

from ._checks import number, numbers
from ._curves import make_curves
from ._frames import FULL_SCALE, Frames

if False:  # For the type checker only.
    from collections.abc import Callable
    from typing import Any

    from .chips import Chip
    from .pixels import Pixels

_WHITE = (3, 6, 1)  # The shares of red, green and blue light, in candela, that look white.
_FEWEST_FOR_ARRAYS = 100  # On a shorter strip, array operations gain little over a loop.


def _factors(chip: "Chip", white_balance: "Any") -> "tuple[float, ...]":
    if white_balance is None or white_balance is False:
        return (1, 1, 1)
    if white_balance is not True:
        return numbers("white_balance", white_balance, 0, 1)
    if not chip.mcd:
        raise ValueError(f"{chip.name} has no mcd figures. Give white_balance three factors")
    drive = [share / mcd for share, mcd in zip(_WHITE, chip.mcd)]
    return tuple(level / max(drive) for level in drive)


def milliamps(chip: "Chip", n: int, levels: int) -> float:
    """The estimate for n pixels whose bytes add up to `levels`."""
    return round(n * chip.idle_ma + levels * chip.channel_ma / 255, 4)


class Stage:
    def __init__(self, chip: "Chip", n: int, order: str) -> None:
        self._chip = chip
        self._n = n
        self._order = order
        self.options: list[Any] = [None, None, None]
        self._curve_options: Any = (1, (1, 1, 1))
        self._curves: Any = None
        self._most_levels: int | None = None
        self._step = 0
        kind = Frames
        if n >= _FEWEST_FOR_ARRAYS:
            try:
                from ._array_frames import ArrayFrames as kind
            except ImportError:
                pass
        self._frames = kind(n * len(order))

    def milliamps(self, levels: int) -> float:
        return milliamps(self._chip, self._n, levels)

    def configure(self, budget: "Any", gamma: "Any", white_balance: "Any") -> None:
        """Take new options. A bad one changes nothing."""
        options = [budget, gamma, white_balance]
        most_levels = None if budget is None else self._levels_within(budget)
        gamma = 1 if gamma is None else number("gamma", gamma, 0.1, 10)
        factors = _factors(self._chip, white_balance)
        if (gamma, factors) != self._curve_options:
            in_wire_order = [(factors + (1,))["RGBW".index(channel)] for channel in self._order]
            self._curves = make_curves(gamma, in_wire_order)
            self._curve_options = (gamma, factors)
        self._most_levels = most_levels
        self.options = options

    def change(self, pixels: "Pixels", index: int, value: "Any") -> None:
        options = self.options[:]
        options[index] = value
        try:
            self.configure(*options)
        finally:
            if all(option is None for option in self.options):
                pixels._stage = None  # Its time and RAM go back to the program.
        if pixels.auto_write:
            pixels.show()

    def _levels_within(self, budget: "Any") -> int:
        budget = number("max_milliamps", budget, 0, 10_000_000)
        idle = self.milliamps(0)
        if budget < idle:
            raise ValueError(
                f"max_milliamps must be at least {idle:g}: {self._n} dark {self._chip.name}"
                + f" pixels draw {idle:g} mA"
            )
        levels = int(min((budget - idle) * 255 / self._chip.channel_ma, self._n * 1020)) + 1
        while self.milliamps(levels) > budget:
            levels -= 1
        return levels

    def process(self, buffer: bytearray) -> bytearray:
        """Always returns the same bytearray: a Pi restarts its hardware for another."""
        frames = self._frames
        frames.load(buffer, self._curves)
        most = self._most_levels
        if most is not None:
            levels = frames.total()
            if levels > most:
                self._dim(levels, most)
        return frames.out

    def _dim(self, levels: int, most: int) -> None:
        frames, width = self._frames, len(self._order)
        view = memoryview(frames.corrected)
        if view[width:] != view[:-width]:
            self._search(frames.dim, levels, most)
            return
        pixel = bytes(view[:width])  # All are alike, so one can stand for the frame.

        def total_at(scale: int) -> int:
            return self._n * sum([level * scale >> 16 for level in pixel])

        frames.dim(self._search(total_at, levels, most))

    def _search(self, total_at: "Callable[[int], int]", levels: int, most: int) -> int:
        """A scale that fits and uses 95% of the budget, or else the largest that fits.

        It is always the last one tried.
        """
        enough = self.milliamps(most + 1) * 0.95
        # Rounding down takes less than one level from each byte, which bounds the answer.
        fits = max(int(most / levels * FULL_SCALE) - 1, 0)
        over = min(int((most + self._n * len(self._order)) / levels * FULL_SCALE) + 2, FULL_SCALE)
        # Plain colours dim in steps. The step that ended the last search often ends this one too.
        step, self._step = self._step, 0
        guesses = [step - 1, step] if fits < step < over else [fits]
        while True:
            scale = guesses.pop() if guesses else (fits + over) // 2
            if not fits <= scale < over:
                continue
            dimmed = total_at(scale)
            if dimmed > most:
                over = scale
            elif self.milliamps(dimmed) >= enough:
                return scale
            elif scale + 1 == over:
                self._step = over
                return scale
            else:
                fits = scale
