"""The arithmetic of loop.py, byte for byte, in arrays."""

from array import array

from .._arrays import Words, np
from .._numbers import FULL

if False:  # For the type checker only.
    from .._types import Array, Curve
    from .polynomial import Polynomial

_TILE = 48  # Pixels in which the offsets repeat.
_LANES = 24  # A row of this many bytes holds whole pixels, of three channels or of four.
_ROWS = 256  # The sum of this many levels fits a word.


class _Words(Words):
    def __init__(self, size: int, tile: int) -> None:
        padded = size + -size % tile
        super().__init__(padded)
        self.frame = self.unsigned[:size]
        self.frame_low = self.low[:size]
        self.signed = np.frombuffer(self.memory, dtype=np.int16)
        self.signed_high = np.frombuffer(self.memory, dtype=np.int8)[1::2]
        self.tiles = np.frombuffer(self.memory, dtype=np.uint16).reshape((padded // tile, tile))
        self.rows = np.frombuffer(self.memory, dtype=np.uint16).reshape((padded // _LANES, _LANES))
        self.blocks = [self.rows[row : row + _ROWS] for row in range(0, len(self.rows), _ROWS)]


def _operand_pair(size: int) -> "tuple[array[int], list[Array]]":
    """ulab would make a new array of each plain number, so operands are written in place."""
    memory = array("H", [0] * 2 * size)
    words = np.frombuffer(memory, dtype=np.uint16)
    return memory, [words[:size], words[size:]]


class ArrayFrames:
    def __init__(self, size: int, width: int) -> None:
        self._bytes = bytearray(size)
        self._out = np.frombuffer(self._bytes, dtype=np.uint8)
        self._width = width
        words = [_Words(size, _TILE * width) for _ in range(5)]
        self._whole, self._part, self._scaled, self._work, self._zeros = words
        self._zero_bytes = memoryview(self._zeros.memory)[:size]
        self._has_parts = False
        self._scaled_by: list[int] = []  # The gains, and the offsets, that are in _scaled.
        self._offsets: Array = None
        self._gains: list[int] = []
        self._even, self._even_operands = _operand_pair(1)
        self._rows, self._row_operands = _operand_pair(_LANES)
        self._table_of: Curve | None = None
        self._number = array("h", [0])
        self._operand = np.frombuffer(self._number, dtype=np.int16)

    def _word(self, number: int) -> "Array":
        self._number[0] = number
        return self._operand

    def _operands(self, gains: "list[int]") -> "list[Array]":
        """The low and the high bytes of the gains, to multiply a row by."""
        if min(gains) == max(gains):
            self._even[0], self._even[1] = gains[0] & 255, gains[0] >> 8
            return self._even_operands
        if gains != self._gains:
            self._gains, repeats = gains, _LANES // self._width
            self._rows[:_LANES] = array("H", [gain & 255 for gain in gains]) * repeats
            self._rows[_LANES:] = array("H", [gain >> 8 for gain in gains]) * repeats
        return self._row_operands

    def _sums(self, words: _Words, columns: int) -> "list[int]":
        sums = [0] * columns
        for block in words.blocks:
            lanes = np.sum(block, axis=0).tolist()
            for column in range(columns):
                sums[column] += sum(lanes[column::columns])
        return sums

    def load(self, frame: bytearray, curve: "Curve | None") -> None:
        levels = np.frombuffer(frame, dtype=np.uint8)
        self._whole.copy(self._zeros)
        self._has_parts, self._scaled_by = curve is not None, []
        if not curve:
            self._whole.frame += levels
            return
        if isinstance(curve, array):
            light = self._look_up(levels, curve)
        else:
            light = self._evaluate(levels, curve)
        self._whole.copy(self._zeros)
        self._whole.unsigned += light.high
        self._part.copy(self._zeros)
        self._part.unsigned += light.low

    def _look_up(self, levels: "Array", curve: "array[int]") -> _Words:
        if curve is not self._table_of:
            self._table_of = curve
            if hasattr(levels, "take"):
                self._lights = np.array(curve, dtype=np.uint16).take
            else:  # The quickest lookup that ulab has.
                self._lights = np.vectorize(dict(enumerate(curve)).get, otypes=np.uint16)
        self._work.copy(self._zeros)
        self._work.frame += self._lights(levels)
        return self._work

    def _evaluate(self, levels: "Array", curve: "Polynomial") -> _Words:
        """A product >> 8 is taken a byte at a time, so that nothing overflows."""
        x, carry, value, product = self._whole, self._part, self._scaled, self._work
        x.frame += levels
        if curve.centre:
            x.signed -= self._word(curve.centre)
        low, high = self._word(curve.coefficients[0] & 255), curve.coefficients[0] >> 8
        for coefficient in curve.coefficients[1:]:
            carry.copy(x)
            carry.signed *= low
            product.copy(x)
            product.signed *= high
            product.signed += carry.signed_high if curve.centre else carry.high
            product.signed += self._word(coefficient)
            value, product = product, value
            low, high = value.low, value.signed_high
        if curve.centre:
            x.signed += self._word(curve.centre)
        for _ in range(curve.power):
            carry.copy(x)
            carry.unsigned *= value.low
            product.copy(x)
            product.unsigned *= value.high
            product.unsigned += carry.high
            value, product = product, value
        value.signed *= self._word(4)
        return value

    def _scale(self, gains: "list[int]") -> None:
        scaled, work = self._scaled, self._work
        fine, coarse = self._operands(gains)
        work.copy(self._whole)
        work.rows *= fine
        scaled.copy(self._whole)
        scaled.rows *= coarse
        scaled.unsigned += work.high
        if self._has_parts:
            work.copy(self._part)
            work.rows *= coarse
            scaled.unsigned += work.high
        self._scaled_by, self._offsets = gains, None

    def round(self, gains: "list[int]", offsets: bytes) -> None:
        """The result is left in _work."""
        if not self._has_parts and min(gains) == FULL:
            self._work.copy(self._whole)
            return
        if gains != self._scaled_by:
            self._scale(gains)
        if self._offsets is not None:
            self._scaled.tiles -= self._offsets
        self._offsets = None if offsets == b"\0" else np.frombuffer(offsets, dtype=np.uint8)
        if self._offsets is not None:
            self._scaled.tiles += self._offsets
        self._work.copy(self._zeros)
        self._work.unsigned += self._scaled.high

    def dim(self, gain: int) -> None:
        self.round([gain], b"\0")

    def result(self) -> bytearray:
        self._bytes[:] = self._zero_bytes
        self._out += self._work.frame_low
        return self._bytes

    def keep(self) -> None:
        self._whole.copy(self._work)
        self._has_parts, self._scaled_by = False, []

    def sums(self, columns: int) -> "list[int]":
        return self._sums(self._work, columns)

    def light_sums(self, width: int) -> "list[int]":
        parts = self._sums(self._part, width) if self._has_parts else [0] * width
        return [(whole << 8) + part for whole, part in zip(self._sums(self._whole, width), parts)]
