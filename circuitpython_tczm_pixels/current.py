"""The estimate of a frame's current, as the limit makes it."""

from ._light.limit import UNITS_IN_MA, Limit

if False:  # For the type checker only.
    from ._types import Pixels
    from .chips import Chip


def milliamps(chip: "Chip", n: int, order: str, sums: "list[int]") -> float:
    """For n pixels whose channels, in wire order, add up to `sums`."""
    meter = Limit(chip, n, order)
    return (meter.idle + meter.current(sums)) / UNITS_IN_MA


def last_milliamps(pixels: "Pixels", frame: "bytes | bytearray") -> float:
    meter = Limit(pixels.chip, len(pixels), pixels.byteorder)
    # Another thread may be in mid-frame, so take a copy, and use no arrays.
    return (meter.idle + meter.drawn(None, [bytearray(frame)])) / UNITS_IN_MA
