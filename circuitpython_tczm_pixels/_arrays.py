"""Whole-frame arithmetic in C: ulab on a board, NumPy on a computer.

Only in-place operators are used, since ulab makes a new array for anything else. A view of each
word's high byte stands in for a shift by 8.
"""

try:
    from ulab import numpy
except ImportError:
    import numpy  # type: ignore[no-redef]

if False:  # For the type checker only.
    from ._types import Array

np: "Array" = numpy


def byte_operand(value: int) -> "Array":
    """ulab would make a new array of a plain number at each use."""
    return np.frombuffer(bytes([value]), dtype=np.uint8)


class Words:
    """16-bit words, and views of them."""

    def __init__(self, count: int) -> None:
        self.memory = bytearray(2 * count)
        self.unsigned = np.frombuffer(self.memory, dtype=np.uint16)
        self.low = np.frombuffer(self.memory, dtype=np.uint8)[::2]
        self.high = np.frombuffer(self.memory, dtype=np.uint8)[1::2]

    def copy(self, other: "Words") -> None:
        self.memory[:] = other.memory
