"""The limit under a dimmer or dither, where light is scaled to the budget before it is rounded."""

from .._numbers import NEAREST, fraction, scaled

if False:  # For the type checker only.
    from .._types import Light, Unchecked

# By how many 256ths of a level to round lower, while a rounded frame is over its budget.
_CUTS = (16, 32, 64)


def apply(light: "Light") -> "list[int]":
    """Returns the gain for each channel, which includes the white balance."""
    limit: Unchecked = light.limit
    channels = zip(light.frames.light_sums(len(light.order)), light.balance)
    # A little is added for what whole numbers lose, so that the demand is never too low.
    sums = [scaled(total, gain) + 3 for total, gain in channels]
    whole = limit.drawn([total >> 8 for total in sums])
    fitting = limit.grant(whole + (limit.drawn([total & 255 for total in sums]) >> 8) + 2)
    limit.peak = 0
    return [scaled(gain, fitting) for gain in light.balance]


def hold(light: "Light", gains: "list[int]") -> None:
    """If rounding has taken the frame over its budget, round it lower."""
    limit: Unchecked = light.limit
    frames, pattern, last_cut = light.frames, light.pattern, 0
    columns = len(limit.columns)
    drawn = limit.drawn(frames.sums(columns))
    for cut in _CUTS:
        if drawn > limit.allowed:
            needed = last_cut + (fraction(drawn - limit.allowed, limit.one_level) >> 8)
            if cut >= needed:
                frames.round(gains, pattern.offsets(cut) if pattern else bytes([NEAREST[0] - cut]))
                drawn, last_cut = limit.drawn(frames.sums(columns)), cut
    if drawn > limit.allowed:
        frames.round(gains, b"\0")
        drawn = limit.drawn(frames.sums(columns))
    limit.peak = max(limit.peak, drawn)
