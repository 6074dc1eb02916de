"""Several strands on consecutive pins: how one frame is shared out, and laid out for PIO."""

from bitops import bit_transpose
from microcontroller import pin as chip_pins  # type: ignore[attr-defined]
from rp2pio import pins_are_sequential

if False:  # For the type checker only.
    from collections.abc import Sequence
    from typing import Any

    from microcontroller import Pin

    from .._types import Steps, Unchecked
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


def _share_out(pins: "Sequence[Pin]", n: int, lengths: "Unchecked") -> "Sequence[int]":
    """The pixels on each pin."""
    if not 1 <= len(pins) <= 8:
        raise ValueError(f"PIOOutput takes 1 to 8 pins, not {len(pins)}")
    _check_pins(pins)
    if lengths is None:
        if n % len(pins):
            raise ValueError(
                f"{n} pixels do not divide among {len(pins)} pins."
                + " Give each strand's length: PIOOutput(pins, lengths=(...))"
            )
        return (n // len(pins),) * len(pins)
    are_counts = isinstance(lengths, (list, tuple)) and all(
        isinstance(length, int) and length > 0 for length in lengths
    )
    if not (are_counts and len(lengths) == len(pins) and sum(lengths) == n):
        raise ValueError(
            f"lengths must be {len(pins)} counts, one for each pin, that add up to {n},"
            + f" not {repr(lengths)}"
        )
    return lengths


def lay_strands(
    pins: "Sequence[Pin]", n: int, width: int, lengths: "Unchecked"
) -> "Strands | None":
    """None if there is only one."""
    lengths = _share_out(pins, n, lengths)
    return Strands(lengths, width) if len(pins) > 1 else None


class Strands:
    def __init__(self, lengths: "Sequence[int]", width: int) -> None:
        self._sizes = [length * width for length in lengths]
        longest = max(self._sizes)
        self.bits = longest * 8
        # A short strand is padded with dark pixels, which fall off its end.
        self._padded = bytearray(longest * len(lengths) * (min(lengths) < max(lengths)))
        starts = range(0, len(self._padded), longest)
        self._parts = [memoryview(self._padded)[at : at + n] for at, n in zip(starts, self._sizes)]

    def program(
        self, fit: "Fit", pins: "Sequence[Pin]", invert: bool
    ) -> "tuple[Steps, dict[str, Any]]":
        """Also the state machine's pins. Each byte holds one bit for every strand.

        The low of a 1 takes three ticks or more.
        """
        flip = 0x0008 * invert  # The "!" of a mov.
        steps = (
            (0x6040, 0, 1),  # 0: out y, 32
            (0x6028, 0, 1),  # 1: out x, 8
            (0xA00B ^ flip, 0, fit.zero),  # 2: mov pins, !null
            (0xA001 ^ flip, 0, fit.one - fit.zero),  # 3: mov pins, x
            (0xA003 ^ flip, 0, fit.ticks - fit.one - 2),  # 4: mov pins, null
            (0x0081, 0, 1),  # 5: jmp y-- 1
            (0x6040, 0, 1),  # 6: out y, 32
            (0x0087, 0, 1),  # 7: jmp y-- 7
        )
        return steps, {
            "first_out_pin": pins[0],
            "out_pin_count": len(pins),
            "initial_out_pin_state": ((1 << len(pins)) - 1) * invert,
        }

    def lay_out(self, frame: bytearray, slot: memoryview) -> None:
        view, start = memoryview(frame), 0
        for part in self._parts:
            part[:] = view[start : start + len(part)]
            start += len(part)
        bit_transpose(self._padded or frame, slot, len(self._sizes))
