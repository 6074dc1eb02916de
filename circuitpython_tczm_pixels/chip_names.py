"""The five parts, by the names that people and shops give them."""

from .chips import KTR4018RGBC, MT1815, TX1812RA, TX1812ZM, TZ2020S2RGB, Chip

CHIPS = (TX1812RA, TX1812ZM, KTR4018RGBC, TZ2020S2RGB, MT1815)
ALSO_SOLD_AS = {
    "TC4018RGB-3CJH": TX1812RA,
    "TX1812": TX1812ZM,  # Both TX1812s have one timing, and this one draws more.
    "KTR4018": KTR4018RGBC,
    "KTR-4018RGBC-12R": KTR4018RGBC,
    "TZ2020": TZ2020S2RGB,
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
    raise ValueError(
        f"Unknown chip {repr(chip)}. The known ones are {listed}. For another part, give its"
        + ' datasheet\'s figures to Chip("name", t0h=(min, max), t1h=(min, max), reset_us=...)'
    )
