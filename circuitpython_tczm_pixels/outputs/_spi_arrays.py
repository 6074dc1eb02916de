"""Colour bytes into SPI bytes with ulab, which has no lookup in C, and no shift in place.

An SPI byte is that of an all-zero frame, plus a mask for each colour bit that falls in it.
Doubling a word moves the next colour bit from its low byte into its high byte, where a
multiplication turns it into its mask.
"""

from .._arrays import Words, byte_operand, np

if False:  # For the type checker only.
    from .._types import Pattern


def _runs(pattern: "Pattern") -> "list[tuple[int, int, list[int]]]":
    """(SPI byte, first colour bit, masks) for each run of bits whose masks divide evenly."""
    zero = pattern(0)
    ones = [pattern(0x80 >> bit) for bit in range(8)]
    runs = []
    for position in range(len(zero)):
        masks: list[int] = []
        for bit in range(8):
            mask = ones[bit][position] - zero[position]
            if mask and masks and masks[-1] % (2 * mask) == 0:
                masks.append(mask)
            elif mask:
                masks = [mask]
                runs.append((position, bit, masks))
    return runs


class ArrayEncoder:
    def __init__(
        self, pattern: "Pattern", frame_size: int, transfer: bytearray, start: int
    ) -> None:
        self._transfer, ticks = transfer, len(pattern(0))
        view = memoryview(transfer)[start : start + frame_size * ticks]
        # Copies that double the all-zero pattern until it fills the frame. Each is a whole view,
        # since to assign to part of one, a board moves all the bytes behind it.
        self._copies = [(view[:ticks], memoryview(pattern(0)))]
        done = ticks
        while done < len(view):
            target = view[done : 2 * done]
            self._copies.append((target, view[: len(target)]))
            done *= 2
        self._levels, self._work = Words(frame_size), Words(frame_size)
        patterns = np.frombuffer(view, dtype=np.uint8)
        self._runs = [
            (
                patterns[position::ticks],
                byte_operand(1 << bit) if bit else None,
                # The next doubling supplies the factor of two that each step leaves out.
                [byte_operand(a // b // 2) for a, b in zip(masks, masks[1:])],
                byte_operand(masks[-1]) if masks[-1] > 1 else None,
            )
            for position, bit, masks in _runs(pattern)
        ]

    def encode(self, frame: bytearray) -> bytearray:
        levels, work = self._levels, self._work
        for copy, source in self._copies:
            copy[:] = source
        levels.unsigned -= levels.unsigned
        levels.unsigned += np.frombuffer(frame, dtype=np.uint8)
        for target, skip, steps, mask in self._runs:
            work.copy(levels)
            if skip is not None:
                work.low *= skip
            work.unsigned += work.unsigned
            for step in steps:
                work.high *= step
                work.unsigned += work.unsigned
            if mask is not None:
                work.high *= mask
            target += work.high
        return self._transfer
