"""What an output sends, beside what the datasheet allows. Times are in nanoseconds."""

from ..chips import KTR4018RGBC
from .fit import INSIDE, LOWS_TOO_LONG, OUTSIDE, TOLERANCE

if False:  # For the type checker only.
    from .._types import SPIOutput
    from ..chips import Chip
    from .fit import Fit


def shortest_bit(chip: "Chip") -> float:
    """The KTR4018RGBC's bit_ns is its typical bit, and its sheet allows a shorter one."""
    return 650 if chip is KTR4018RGBC else chip.bit_ns


def _grade(chip: "Chip", t0h: float, t1h: float, bit: float) -> int:
    grade = INSIDE if bit + TOLERANCE >= shortest_bit(chip) else OUTSIDE
    for high, highs, lows in ((t0h, chip.t0h, chip.t0l), (t1h, chip.t1h, chip.t1l)):
        if not highs[0] - TOLERANCE <= high <= highs[1] + TOLERANCE:
            return OUTSIDE
        if lows and bit - high < lows[0] - TOLERANCE:
            return OUTSIDE
        if lows and bit - high > lows[1] + TOLERANCE:
            grade = min(grade, LOWS_TOO_LONG)
    return grade


class Timing:
    """The pulses on the wire. ``print()`` gives one line for a person.

    ``t0h``, ``t1h`` and ``bit`` are in nanoseconds, and ``in_window`` says whether every pulse is
    inside the chip's windows. Each is ``None`` where it is not known.

    :param chip: The part whose windows count.
    :param pulses: T0H, T1H and the whole bit, or ``None`` if they are not known.
    :param doubt: Why they are not known, or why the wire may differ from them.
    """

    def __init__(
        self, chip: "Chip", pulses: "tuple[float, ...] | None" = None, doubt: str = ""
    ) -> None:
        self._name = chip.name
        self._doubt = doubt
        rounded: list[int | None] = [round(ns) for ns in pulses] if pulses else [None] * 3
        self.t0h, self.t1h, self.bit = rounded
        self.grade = _grade(chip, *pulses) if pulses else None
        known = pulses and not (doubt and self.grade == INSIDE)
        self.in_window = self.grade == INSIDE if known else None

    def __repr__(self) -> str:
        if self.grade is None:
            return f"The timing is not known: {self._doubt or 'this output does not give it'}"
        if self.in_window is None:
            verdict = "not known to be inside"
        else:
            verdict = ("outside", "highs inside, but a low too long for", "inside")[self.grade]
        line = f"T0H {self.t0h}, T1H {self.t1h}, bit {self.bit} ns: {verdict} the {self._name}"
        return line + " windows" + (f" ({self._doubt})" if self._doubt else "")


def timing_of_fit(fit: "Fit", doubt: str = "", slowdown: float = 1) -> Timing:
    counts = (fit.zero, fit.one, fit.ticks)
    return Timing(fit.chip, tuple(count * fit.tick * slowdown for count in counts), doubt)


def spi_timing(
    output: "SPIOutput", clock_doubt: str = "", gap_doubt: str = "", slowdown: float = 1
) -> Timing:
    if clock_doubt:
        return Timing(output.fit.chip, None, clock_doubt)
    if slowdown != 1:
        gap_doubt = "at idle, when its clock drops"
    elif output.size > output.longest:
        gap_doubt = f"this bus pauses after {output.longest} bytes"
    elif output.gapless is not None:
        gap_doubt = "" if output.gapless else "this bus may pause between bytes"
    return timing_of_fit(output.fit, gap_doubt, slowdown)
