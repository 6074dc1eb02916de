"""A scope's two levels against a part's input thresholds."""

from dataclasses import dataclass

from circuitpython_tczm_pixels import Chip

from ..datasheets import DATASHEETS

DOUBT_VOLTS = 0.05  # About one step of an 8-bit scope at 1 V a division.


@dataclass(frozen=True)
class Levels:
    low: float
    high: float
    most_low: float
    least_high: float
    result: str
    cure: str


def judge_levels(chip: Chip, rails: tuple[float, float], supply: float, sample_ns: float) -> Levels:
    low, high = rails
    least_high, most_low = DATASHEETS[chip].input_levels(supply)
    needs = f"the {least_high:.3g} V that the part needs at {supply:g} V"
    if sample_ns > chip.t0h[0]:
        result, cure = "cannot tell", ""  # The samples may all have fallen on slopes.
    elif not (-0.5 < low and 1 < high < supply + 1):
        result = "cannot tell"
        cure = "The levels are unlikely. Check the probe's x10, DC coupling and --supply-volts."
    elif high < least_high - DOUBT_VOLTS:
        result = "outside"
        cure = f"The high is {high:.3g} V, under {needs}. Add a level shifter (74AHCT125)."
    elif low > most_low + DOUBT_VOLTS:
        result = "outside"
        cure = f"The low is {low:.3g} V, over the part's {most_low:.3g} V. Join the grounds."
    elif high < least_high + DOUBT_VOLTS or low > most_low - DOUBT_VOLTS:
        result = "cannot tell"
        cure = "A level is too near its threshold to tell. A level shifter (74AHCT125) gives room."
    else:
        result, cure = "ok", ""
    return Levels(low, high, round(most_low, 2), round(least_high, 2), result, cure)
