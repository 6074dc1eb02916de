"""The estimate of a frame's current."""

if False:  # For the type checker only.
    from collections.abc import Sequence

    from .chips import Chip


def channel_currents(chip: "Chip", order: str) -> "list[float]":
    """Milliamps at full level, in wire order. A white with no figure takes the largest."""
    figures = chip.channel_ma
    if not isinstance(figures, tuple):
        return [figures] * len(order)
    return [(figures + (max(figures),))["RGBW".index(channel)] for channel in order]


def channel_sums(frame: "bytes | bytearray", width: int) -> "list[int]":
    sums = []
    for channel in range(width):
        total = 0
        for i in range(channel, len(frame), width):
            total += frame[i]
        sums.append(total)
    return sums


def milliamps(chip: "Chip", n: int, order: str, sums: "Sequence[float]") -> float:
    """The estimate for n pixels whose channels, in wire order, add up to `sums`."""
    lit = sum([total * full for total, full in zip(sums, channel_currents(chip, order))])
    return round(n * chip.idle_ma + lit / 255, 4)


def frame_milliamps(chip: "Chip", n: int, order: str, frame: "bytes | bytearray") -> float:
    # Where all channels draw alike, one sum in C does for a loop over the bytes.
    is_alike = not isinstance(chip.channel_ma, tuple)
    return milliamps(chip, n, order, [sum(frame)] if is_alike else channel_sums(frame, len(order)))
