"""The same arithmetic in C: ulab on a board, NumPy on a computer.

Every step is an in-place operator, since ulab copies the whole array for an assignment. So
``a -= a`` then ``a += b`` is a copy, and a view of a word's high byte is a shift by 8.
"""

from array import array

from ._frames import Frames

try:
    from ulab import numpy
except ImportError:
    import numpy  # type: ignore[no-redef]

if False:  # For the type checker only.
    from typing import Any

np: "Any" = numpy
_ROW = 256  # The sum of this many bytes fits a 16-bit word.


class _Words:
    """A 16-bit word for each byte of the frame, and views of it."""

    def __init__(self, size: int) -> None:
        rows = -(-size // _ROW)
        memory = bytearray(2 * rows * _ROW)
        self.rows = np.frombuffer(memory, dtype=np.uint16).reshape((rows, _ROW))
        self.unsigned = np.frombuffer(memory, dtype=np.uint16)[:size]
        self.signed = np.frombuffer(memory, dtype=np.int16)[:size]
        self.low = np.frombuffer(memory, dtype=np.uint8)[0 : 2 * size : 2]
        self.high = np.frombuffer(memory, dtype=np.uint8)[1 : 2 * size : 2]
        self.signed_high = np.frombuffer(memory, dtype=np.int8)[1 : 2 * size : 2]
        self.channels = {n: [self.signed[i::n] for i in range(n)] for n in (3, 4)}


def _copy(target: "Any", source: "Any") -> None:
    target -= target
    target += source


def _multiply(target: "Any", a: "Any", b: "Any") -> None:
    _copy(target, a)
    target *= b


class ArrayFrames(Frames):
    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._corrected = np.frombuffer(self.corrected, dtype=np.uint8)
        self._out = np.frombuffer(self.out, dtype=np.uint8)
        self._words = [_Words(size) for _ in range(3)]
        self._number = array("h", [0])
        self._as_word = np.frombuffer(self._number, dtype=np.int16)
        self._as_byte = np.frombuffer(self._number, dtype=np.uint8)[:1]

    def _operand(self, number: int, as_array: "Any") -> "Any":
        """ulab would make a new array of each plain number."""
        self._number[0] = number
        return as_array

    def _correct(self, tables: "list[bytearray]", polynomials: "Any") -> None:
        if not polynomials:
            super()._correct(tables, polynomials)
            return
        value, product, carry = self._words
        level, word = self._out, self._as_word
        value.signed -= value.signed
        for term in range(len(polynomials[0])):
            for channel, polynomial in zip(value.channels[len(polynomials)], polynomials):
                channel += self._operand(polynomial[term], word)
            # value * level >> 8, a byte at a time so that nothing overflows.
            _multiply(carry.unsigned, value.low, level)
            _multiply(product.signed, value.signed_high, level)
            product.signed += carry.high
            value, product = product, value
        value.signed *= self._operand(4, word)
        value.signed += self._operand(128, word)
        _copy(level, value.high)

    def total(self) -> int:
        words = self._words[0]
        _copy(words.unsigned, self._out)
        return int(sum(np.sum(words.rows, axis=1)))

    def dim(self, scale: int) -> int:
        _, product, carry = self._words
        _multiply(carry.unsigned, self._corrected, self._operand(scale & 0xFF, self._as_byte))
        _multiply(product.unsigned, self._corrected, self._operand(scale >> 8, self._as_byte))
        product.unsigned += carry.high
        _copy(self._out, product.high)
        return self.total()
