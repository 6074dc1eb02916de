"""The PIO programs. Each reads a message: the count of bits less one, the bits, then the reset."""

from array import array

if False:  # For the type checker only.
    from .fit import Fit

# The firmware knows a loaded program by its address. Keeping each one here lets like strips share
# their slots, and stops another program from taking the address.
_PROGRAMS: "dict[tuple[int, ...], array[int]]" = {}


def _assemble(steps: "tuple[tuple[int, int, int], ...]") -> "array[int]":
    """Each step is an instruction, the level of the side-set pin, and its ticks."""
    words = tuple(code | level << 12 | (ticks - 1) << 8 for code, level, ticks in steps)
    return _PROGRAMS.setdefault(words, array("H", words))


def one_strand(fit: "Fit", frame_size: int) -> "array[int]":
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
    return _assemble(steps)


def several_strands(fit: "Fit") -> "array[int]":
    """Each byte holds one bit for every strand. The low of a 1 takes three ticks or more."""
    steps = (
        (0x6040, 0, 1),  # 0: out y, 32
        (0x6028, 0, 1),  # 1: out x, 8
        (0xA00B, 0, fit.zero),  # 2: mov pins, !null
        (0xA001, 0, fit.one - fit.zero),  # 3: mov pins, x
        (0xA003, 0, fit.ticks - fit.one - 2),  # 4: mov pins, null
        (0x0081, 0, 1),  # 5: jmp y-- 1
        (0x6040, 0, 1),  # 6: out y, 32
        (0x0087, 0, 1),  # 7: jmp y-- 7
    )
    return _assemble(steps)


def blank_message(fit: "Fit", bits: int, size: int, byteorder: str) -> bytearray:
    """A message with room for `size` bytes, which start at its fifth."""
    reset_ticks = int(fit.chip.reset_us * 1000 / fit.tick) + 1
    message = bytearray(4 + size + -size % 4 + 4)
    message[:4] = (bits - 1).to_bytes(4, byteorder)  # type: ignore[arg-type]
    message[-4:] = reset_ticks.to_bytes(4, byteorder)  # type: ignore[arg-type]
    return message
