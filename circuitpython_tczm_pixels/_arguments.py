"""Pixels' less usual arguments, and its errors. A plain strip never loads this."""

from .chips import KTR4018RGBC, MT1815, TX1812RA, TX1812ZM, TZ2020S2RGB, Chip

if False:  # For the type checker only.
    from typing import Any

CHIPS = (TX1812RA, TX1812ZM, KTR4018RGBC, TZ2020S2RGB, MT1815)
ALSO_SOLD_AS = {
    "TC4018RGB-3CJH": TX1812RA,
    "KTR-4018RGBC-12R": KTR4018RGBC,
    "TZ-2020S2RGB-5V-I4-MS": TZ2020S2RGB,
    "TZ-1815": TZ2020S2RGB,
    "HC-1815": TZ2020S2RGB,
    "2020 GRB-MT12": MT1815,
}


def _letters_and_digits(name: str) -> str:
    return "".join(c for c in name.upper() if c.isalpha() or c.isdigit())


def find_chip(chip: "Chip | str") -> Chip:
    if isinstance(chip, Chip):
        return chip
    names = [(known.name, known) for known in CHIPS] + sorted(ALSO_SOLD_AS.items())
    for name, known in names:
        if _letters_and_digits(name) == _letters_and_digits(str(chip)):
            return known
    listed = ", ".join(name for name, _ in names)
    raise ValueError(f"Unknown chip {repr(chip)}. The known ones are {listed}")


def check(chip: "Any", n: "Any", bpp: "Any", pixel_order: "Any") -> "tuple[Chip, int, str]":
    """The chip, the count and the byte order that the arguments mean."""
    chip = find_chip(chip)
    try:
        count = len(range(n))  # Takes NumPy's integers too.
    except TypeError:
        count = 0
    if not count:
        raise ValueError(f"n must be a whole number of pixels, 1 or more, not {repr(n)}")
    if not pixel_order:
        if bpp not in (3, 4):
            raise ValueError(f"bpp must be 3 or 4, not {repr(bpp)}")
        return chip, count, chip.order + ("W" if bpp > len(chip.order) else "")
    try:
        order = "".join(c if isinstance(c, str) else "RGBW"[c] for c in pixel_order)
    except (IndexError, TypeError):
        order = ""
    if "".join(sorted(order)) not in ("BGR", "BGRW"):
        raise ValueError(
            f"pixel_order must be like 'GRB', 'GRBW' or (1, 0, 2), not {repr(pixel_order)}"
        )
    return chip, count, order
