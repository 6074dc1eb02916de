"""Colour bytes into SPI bytes in a plain loop, for short strips and boards with no ulab."""

if False:  # For the type checker only.
    from .fit import Fit


def _table(fit: "Fit", bits: range, part: "tuple[int, int]") -> "list[bytes]":
    """One part of the pattern, for every value of the given bits."""
    table = [fit.spi_bytes(0)[part[0] : part[1]]]
    for bit in bits:
        added = fit.spi_bytes(1 << bit)[part[0] : part[1]]
        table += [bytes([a | b for a, b in zip(entry, added)]) for entry in table]
    return table


class LoopEncoder:
    def __init__(self, fit: "Fit", transfer: bytearray, start: int) -> None:
        # A pattern's head depends only on the high bits and its tail on the low ones, so two
        # short tables do the work of one that would fill a SAMD21.
        half = fit.ticks // 2
        self._heads = _table(fit, range(4, 8), (0, half))
        self._tails = _table(fit, range(8 - 8 * half // fit.ticks), (half, fit.ticks))
        self._transfer = transfer
        self._start = start
        self._size = len(transfer)

    def encode(self, frame: bytearray) -> bytearray:
        transfer, heads, tails = self._transfer, self._heads, self._tails
        mask = len(tails) - 1
        # A board keeps the room when a bytearray shrinks, but for each slice that is assigned it
        # moves all the bytes behind it.
        transfer[self._start :] = b""
        extend = transfer.extend
        for value in frame:
            extend(heads[value >> 4])
            extend(tails[value & mask])
        extend(bytes(self._size - len(transfer)))
        return transfer
