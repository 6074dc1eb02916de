"""A strip's place on its supply. A plain number, or no limit, is a supply of its own."""

from .._checks import number
from ..supply import Supply
from .fixed import FULL, MOST_MILLIAMPS, UNITS_IN_MA, scaled

if False:  # For the type checker only.
    from collections.abc import Callable

    from .._types import Output, Unchecked
    from .limit import Meter


class Share:
    """The Load that a Supply sees."""

    def __init__(
        self, meter: "Meter", output: "Output | None", resend: "Callable[[], None]"
    ) -> None:
        self.idle = meter.idle
        self.demand = self.peak = self.unlatched = 0
        self.dimmer = FULL
        self.resend = resend
        self._output = output
        self._unlimited = (meter.idle + meter.full) // UNITS_IN_MA + 2
        self._join(Supply(min(self._unlimited, MOST_MILLIAMPS)))

    def _join(self, supply: Supply) -> None:
        self._supply = supply
        self.lock = supply._lock  # Whoever holds it may use the strip's output.
        supply._join(self)

    def move_to(self, budget: "Unchecked", pixels: str) -> None:
        """A bad budget changes nothing. `pixels` describes the strip, for the error."""
        if budget is self._supply:
            return
        supply = budget
        if not isinstance(budget, Supply):
            limit = (
                MOST_MILLIAMPS
                if budget is None
                else number("max_milliamps", budget, 0, MOST_MILLIAMPS)
            )
            supply = Supply(min(limit, self._unlimited))
        if supply._spare() < self.idle:
            idle = self.idle / UNITS_IN_MA
            least = (supply._budget - supply._spare() + self.idle) / UNITS_IN_MA
            name = "The Supply" if supply is budget else "max_milliamps"
            others = ", on top of its other strips" if least > idle else ""
            raise ValueError(
                f"{name} must be at least {least:g}: {pixels} draw {idle:g} mA{others}"
            )
        self.leave()
        self._join(supply)

    def leave(self) -> None:
        if self in self._supply._loads:
            self._supply._leave(self)

    def grant(self) -> "tuple[int, int]":
        """The limit's scale for the frame, and the most that it may draw."""
        return self._supply._grant(self)

    def fair(self, scale: int, most: int) -> int:
        """What the frame may draw at that scale. A lone strip may have it all."""
        if scale == FULL or len(self._supply._loads) == 1:
            return most
        return min(scaled(self.demand, scale), most)

    def note_sent(self, peak: int) -> None:
        self.peak = peak
        self.unlatched = max(self.unlatched, peak)

    def wait(self) -> None:
        if self._output:
            self._output.wait()
        self.unlatched = self.peak
