"""A chip's own waveform from hardware that a port drives itself, such as a Pi's PWM or PIO."""

from .fit import INSIDE, Fit, best_fit
from .timing import Timing, shortest_bit

if False:  # For the type checker only.
    from .._types import ClockedWire, Clocks, Unchecked
    from ..chips import Chip


def fits_of(chip: "Chip", wire: "Clocks") -> "list[Fit]":
    """The best, and then the others that are inside: strips that share a clock need a choice."""

    def can_send(fit: Fit) -> bool:
        is_slow_enough = fit.tick * fit.ticks >= shortest_bit(chip)
        return is_slow_enough and wire.can_send(fit.zero, fit.one, fit.ticks)

    offers = list(wire.offers(chip.bit_ns))
    best = best_fit(chip, offers, can_send)
    if not best:
        raise ValueError(f"This pin cannot make the {chip.name}'s timing. Use an SPIOutput")
    each = [best_fit(chip, [offer], can_send) for offer in offers]
    inside = [fit for fit in each if fit and fit.grade == INSIDE]
    return [best] + sorted(inside, key=lambda fit: -fit.margin)


class ClockedOutput:
    def __init__(self, wire: "ClockedWire") -> None:
        self.wire = wire
        self.send, self.wait, self.close = wire.send, wire.wait, wire.close

    def open(self, chip: "Chip", n: int, order: str) -> None:
        self._chip, fits = chip, fits_of(chip, self.wire)
        self.wire.open(chip, n, order, [(f.setting, f.tick, f.zero, f.one, f.ticks) for f in fits])

    @property
    def timing(self) -> Timing:
        _, tick, zero, one, ticks = self.wire.choice
        return Timing(self._chip, (zero * tick, one * tick, ticks * tick))

    def __getattr__(self, name: str) -> "Unchecked":
        """What is optional in an output."""
        return getattr(self.wire, name)
