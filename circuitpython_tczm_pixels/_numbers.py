"""A user's number, checked, and the whole-number arithmetic that is then done on it.

A board's floats are short, so only whole numbers make it send what Linux does. Up to 100 A,
nothing passes 2**30, the limit of the smallest boards. A gain is a fraction of FULL.
"""

if False:  # For the type checker only.
    from ._types import Unchecked

FULL = 1 << 16
NEAREST = b"\x80"  # What is added to light, in 256ths of a level, before it is rounded down.
NO_CURVE = range(0, FULL, 256), None
CAN_TRANSLATE = hasattr(b"", "translate")  # No firmware can look bytes up in C.


def number(name: str, value: "Unchecked", least: float, most: float) -> float:
    try:
        if least <= value <= most and not isinstance(value, bool):
            return float(value)
    except TypeError:
        pass
    raise ValueError(f"{name} must be a number from {least} to {most}, not {repr(value)}")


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
