"""``gamma``: a table from each level to its light, in 256ths of a level."""

from array import array

from .._numbers import fraction, number, scaled

if False:  # For the type checker only.
    from .._types import Curve, Light, Unchecked

_WHITE = 255 * 256


def power_table(thousandths: int, lowest: int = 0) -> "array[int]":
    """The true curve, from `lowest` up, to within 1/64 of a level."""
    table = array("H", range(256))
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


def curve_of(gamma: "Unchecked", n: int, fine: bool) -> "Curve | None":
    """:param fine: For dithering, which shows far smaller errors than rounding does."""
    if gamma is None or gamma is False:
        return None
    thousandths, polynomial = int(number("gamma", gamma, 0.1, 10) * 1000 + 0.51), None
    if thousandths == 1000:
        return None
    if n >= 256:  # Only on a long strip is a table too slow.
        from .polynomial import fit_polynomial

        polynomial = fit_polynomial(thousandths, fine, power_table)
    return polynomial.table() if polynomial else power_table(thousandths), polynomial


def configure(light: "Light", value: "Unchecked") -> None:
    value = 2.2 if value is True else value
    light.gamma, light.curve = value, curve_of(value, light.n, light.dither)
