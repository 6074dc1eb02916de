"""Several strands on consecutive pins: how one frame is shared out, and laid out for PIO."""

from bitops import bit_transpose
from microcontroller import pin as chip_pins  # type: ignore[attr-defined]
from rp2pio import pins_are_sequential

from .pio_programs import blank_message, several_strands

if False:  # For the type checker only.
    from collections.abc import Sequence

    from microcontroller import Pin

    from .._types import Unchecked
    from .fit import Fit


def _check_pins(pins: "Sequence[Pin]") -> None:
    # The firmware compares every pin with the first, so it is right only about two.
    if all(pins_are_sequential(list(pair)) for pair in zip(pins, pins[1:])):
        return
    gpios = [getattr(chip_pins, f"GPIO{number}", None) for number in range(48)]
    lowest = min([gpios.index(pin) for pin in pins if pin in gpios] or [0])
    runs = [gpios[first : first + len(pins)] for first in range(lowest, -1, -1)]
    nearest = [run for run in runs if len(run) == len(pins) and all(run)]
    such_as = f", such as {nearest[0]}" if nearest else ""
    raise ValueError(f"The pins must be consecutive GPIOs in rising order{such_as}")


def share_out(pins: "Sequence[Pin]", n: int, lengths: "Unchecked") -> "tuple[int, ...]":
    """The pixels on each pin."""
    _check_pins(pins)
    if lengths is None:
        if n % len(pins):
            raise ValueError(
                f"{n} pixels do not divide among {len(pins)} pins."
                + " Give each strand's length: PIOOutput(pins, lengths=(...))"
            )
        return (n // len(pins),) * len(pins)
    return tuple(lengths)


class SeveralStrands:
    fewest_low = 3
    swap = False

    def __init__(self, pins: "Sequence[Pin]", lengths: "Sequence[int]", width: int) -> None:
        self.settings = {
            "first_out_pin": pins[0],
            "out_pin_count": len(pins),
            "out_shift_right": True,
        }
        self._sizes = [length * width for length in lengths]
        self._longest = max(self._sizes)
        self.bits = self.size = self._longest * 8
        # A short strand is padded with dark pixels, which fall off its end.
        self._padded = bytearray(self._longest * len(pins) * (min(lengths) < max(lengths)))
        starts = range(0, len(self._padded), self._longest)
        self._parts = [memoryview(self._padded)[at : at + n] for at, n in zip(starts, self._sizes)]

    def program(self, fit: "Fit") -> "Sequence[int]":
        return several_strands(fit)

    def message(self, fit: "Fit") -> bytearray:
        return blank_message(fit, self.bits, self.size, "little")

    def lay_out(self, frame: bytearray, slot: memoryview) -> None:
        view, start = memoryview(frame), 0
        for part in self._parts:
            part[:] = view[start : start + len(part)]
            start += len(part)
        bit_transpose(self._padded or frame, slot, len(self._sizes))
