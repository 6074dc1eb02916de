"""The estimate of a frame's current, as the limit makes it."""

from ._light.max_milliamps import UNITS_IN_MA, Limit
from ._numbers import column_sums

if False:  # For the type checker only.
    from ._light import Light
    from .chips import Chip


def milliamps(chip: "Chip", n: int, order: str, sums: "list[int]") -> float:
    """For n pixels whose channels, in wire order, add up to `sums`."""
    meter = Limit(chip, n, order)
    return (meter.idle + meter.drawn(sums)) / UNITS_IN_MA


def last_milliamps(light: "Light") -> float:
    columns = len(light.order) if isinstance(light.chip.channel_ma, tuple) else 1
    return milliamps(light.chip, light.n, light.order, column_sums(light.sent, columns))
