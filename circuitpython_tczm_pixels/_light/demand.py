"""What light asks of the limit while it still has its fractions: under a dimmer, or dither."""

from .._numbers import FULL, NO_CURVE, fraction, scaled

if False:  # For the type checker only.
    from .._types import Grant, Lanes, Light
    from .limit import Limit


def ask(
    light: "Light", limit: "Limit", frame: bytearray, loaded: "list[Lanes]", grant: "Grant"
) -> "tuple[int, int, int]":
    """The gain that fits the frame, what it draws at full gain, and the most that it may draw."""
    width = len(light.order)
    if light.arrays:
        sums = light.arrays.light_sums(loaded, width)
    else:
        (lights, _), sums = light.curve or NO_CURVE, []
        for channel in range(width):
            total = 0
            for i in range(channel, len(frame), width):
                total += lights[frame[i]]
            sums.append(total)
    sums = [scaled(total, factor) for total, factor in zip(sums, light.balance)]
    parts = limit.current([total & 255 for total in sums])
    demand = limit.current([total >> 8 for total in sums]) + (parts >> 8)
    gain, allowed = grant(demand)
    if light.dither and gain < FULL:  # Leave room to round up, or most frames would be redone.
        gain -= scaled(gain, min(fraction(limit.one_level >> 4, allowed), FULL >> 5))
    return gain, demand, allowed
