"""``gamma``: a table from each level to its light, in 256ths of a level."""

from array import array

from .._numbers import fraction, number, scaled

if False:  # For the type checker only.
    from .._types import Light, Unchecked

_WHITE = 255 * 256


def power_table(thousandths: int, lowest: int = 0) -> "array[int]":
    """The true curve, from `lowest` up, to within 1/64 of a level."""
    table = array("H", bytes(512))
    light, rest = _WHITE, 128_000
    for level in range(255, max(lowest, 15) - 1, -1):
        table[level] = light
        # The slope of a power is gamma * light / level, taken halfway to the next level.
        fall, rest = divmod(light * thousandths + rest, level * 1000 + (thousandths - 1000) // 2)
        light = max(light - fall, 0)
    # That is too coarse near black, but a level of 1/17 has a known share of the light.
    share = fraction(table[15], _WHITE)
    for level in range(max(lowest, 1), 15):
        table[level] = scaled(table[17 * level], share)
    return table


def configure(light: "Light", gamma: "Unchecked") -> None:
    gamma, thousandths = 2.2 if gamma is True else gamma, 1000
    if gamma is not None and gamma is not False:
        thousandths = int(number("gamma", gamma, 0.1, 10) * 1000 + 0.51)
    curve: Unchecked = None
    if thousandths != 1000:
        if light.n >= 256:  # Only on a long strip is a table too slow.
            from .polynomial import fit_polynomial

            curve = fit_polynomial(thousandths, light.dither, power_table)
        curve = curve or power_table(thousandths)
    light.curve, light.gamma = curve, gamma
