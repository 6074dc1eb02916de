"""Whole-number arithmetic, so that a board, whose floats are short, sends what Linux does.

Up to 100 A, nothing passes 2**30, the limit of the smallest boards. A gain is a fraction of FULL.
"""

FULL = 1 << 16
MOST_MILLIAMPS = 10_000_000
UNITS_IN_MA = 10_000  # The unit of current is the last digit of Pixels.milliamps.


def scaled(value: int, gain: int) -> int:
    """value * gain / FULL, too low by less than 3."""
    high, coarse = value >> 8, gain >> 8
    return high * coarse + (high * (gain & 255) >> 8) + ((value & 255) * coarse >> 8)


def fraction(part: int, whole: int) -> int:
    """part / whole as a gain, rounded down, and at most FULL."""
    if part >= whole:
        return FULL
    while whole >= 1 << 22:
        part, whole = part >> 1, (whole + 1) >> 1
    high, rest = divmod(part << 8, whole)
    return (high << 8) + (rest << 8) // whole


def gain_of(factor: float) -> int:
    """Four decimals are what a board's float and Linux's agree on."""
    return fraction(int(factor * 10_000 + 0.51), 10_000)


def current_units(milliamps: float) -> int:
    whole = int(milliamps)
    return whole * UNITS_IN_MA + int((milliamps - whole) * UNITS_IN_MA + 0.1)
