"""PIO's clock for a chip, and its program for one strand.

A program reads a message: the count of bits less one, the bits, then the reset.
"""

from array import array

from micropython import const

from .fit import best_fit

if False:  # For the type checker only.
    from collections.abc import Iterator

    from .._types import Offer
    from ..chips import Chip
    from .fit import Fit

_LONGEST_PIO_STEP = const(16)  # Ticks in one instruction.
# The firmware knows a loaded program by its address. Keeping each one here lets like strips share
# their slots, and stops another program from taking the address.
_PROGRAMS: "dict[tuple[int, ...], array[int]]" = {}


def fit_pio(chip: "Chip", cpu_hz: int, fewest_low: int = 2) -> "Fit":
    """Its setting is a whole divider, which has no jitter.

    The program needs `fewest_low` ticks in the low of a 1 bit.
    """

    def can_send(fit: "Fit") -> bool:
        rest = fit.ticks - fit.one  # It is spread over two instructions.
        steps = (fit.zero, fit.one - fit.zero, rest / 2)
        return min(steps) >= 1 and max(steps) <= _LONGEST_PIO_STEP and rest >= fewest_low

    fit = best_fit(chip, pio_offers(chip, cpu_hz), can_send)
    if not fit:
        raise ValueError(f"The {chip.name} pulses are too uneven for PIOOutput. Use SPIOutput")
    return fit


def pio_offers(chip: "Chip", cpu_hz: int) -> "Iterator[Offer]":
    """The three shortest bits of each divider. One that slows the frame rate costs."""
    cycle, shortest = 1e9 / cpu_hz, chip.bit_ns
    for high, low in ((chip.t0h, chip.t0l), (chip.t1h, chip.t1l)):
        shortest = max(shortest, high[0] + (low or chip.t0h)[0])
    for divider in range(int(shortest / 64 / cycle) + 1, int(shortest / 4 / cycle) + 2):
        tick = divider * cycle
        first = int(shortest / tick) + 1
        for ticks in range(first, first + 3):
            yield tick * ticks >= chip.bit_ns * 1.025, divider, tick, ticks


def assemble(steps: "tuple[tuple[int, int, int], ...]", invert: bool = False) -> "array[int]":
    """Each step is an instruction, the level of the side-set pin, and its ticks."""
    words = tuple(code | (level ^ invert) << 12 | (ticks - 1) << 8 for code, level, ticks in steps)
    return _PROGRAMS.setdefault(words, array("H", words))


def one_strand(fit: "Fit", frame_size: int, invert: bool) -> "array[int]":
    """The pin is side-set. The frame is padded to a whole word."""
    low, padding_bits = fit.ticks - fit.one, -frame_size % 4 * 8
    skip_padding = 0x6060 | padding_bits if padding_bits else 0xA042
    steps = (
        (0x6040, 0, 1),  # 0: out y, 32
        (0x6021, 0, low // 2),  # 1: out x, 1
        (0xA042, 0, low - low // 2),  # 2: nop
        (0x0026, 1, fit.zero),  # 3: jmp !x 6
        (0x0081, 1, fit.one - fit.zero),  # 4: jmp y-- 1
        (0x0007, 0, 1),  # 5: jmp 7
        (0x0081, 0, fit.one - fit.zero),  # 6: jmp y-- 1
        (skip_padding, 0, 1),  # 7: out null, padding_bits (or nop)
        (0x6040, 0, 1),  # 8: out y, 32
        (0x0089, 0, 1),  # 9: jmp y-- 9
    )
    return assemble(steps, invert)


def blank_message(fit: "Fit", bits: int, size: int, byteorder: str) -> bytearray:
    """A message with room for `size` bytes, which start at its fifth."""
    reset_ticks = int(fit.chip.reset_us * 1000 / fit.tick) + 1
    message = bytearray(4 + size + -size % 4 + 4)
    message[:4] = (bits - 1).to_bytes(4, byteorder)  # type: ignore[arg-type]
    message[-4:] = reset_ticks.to_bytes(4, byteorder)  # type: ignore[arg-type]
    return message
