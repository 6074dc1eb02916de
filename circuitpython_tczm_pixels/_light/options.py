"""The user's options, checked and turned into whole numbers."""

from .._checks import number, numbers
from .fixed import gain_of

if False:  # For the type checker only.
    from .._types import Unchecked
    from ..chips import Chip

USUAL_GAMMA = 2.2
_WHITE = (3, 6, 1)  # The shares of red, green and blue light, in candela, that look white.


def gamma_thousandths(gamma: "Unchecked") -> int:
    if gamma is None or gamma is False:
        return 1000
    return int(number("gamma", gamma, 0.1, 10) * 1000 + 0.51)


def balance_gains(white_balance: "Unchecked", chip: "Chip", order: str) -> "list[int]":
    """In wire order."""
    if white_balance is None or white_balance is False:
        factors = [1.0, 1.0, 1.0]
    elif white_balance is not True:
        factors = list(numbers("white_balance", white_balance, 0, 1))
    elif chip.mcd:
        drive = [share / mcd for share, mcd in zip(_WHITE, chip.mcd)]
        factors = [level / max(drive) for level in drive]
    else:
        raise ValueError(f"{chip.name} has no mcd figures. Give white_balance three factors")
    return [gain_of((factors + [1.0])["RGBW".index(channel)]) for channel in order]


def dimmer_gain(dimmer: "Unchecked") -> int:
    return gain_of(number("dimmer", dimmer, 0, 1))


def is_dithering(dither: "Unchecked") -> bool:
    if dither not in (True, False, None):
        raise ValueError(f"dither must be True or False, not {repr(dither)}")
    return bool(dither)
