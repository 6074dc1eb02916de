"""Colour bytes into SPI bytes in a plain loop, for short strips and boards with no ulab."""

if False:  # For the type checker only.
    from .._types import Encoder, Pattern


def _table(pattern: "Pattern", bits: range, first: int, end: int) -> "list[bytes]":
    """One part of the pattern, for every value of the given bits."""
    table = [pattern(0)[first:end]]
    for bit in bits:
        added = pattern(1 << bit)[first:end]
        if added == table[0]:  # This bit falls in the other part, so the entries can be shared.
            table = table * 2
        else:
            table += [bytes([a | b for a, b in zip(entry, added)]) for entry in table]
    return table


def loop_encoder(pattern: "Pattern", transfer: bytearray, start: int) -> "Encoder":
    # A pattern's head depends only on the high bits and its tail on the low ones, so two short
    # tables do the work of one that would fill a SAMD21.
    ticks, size = len(pattern(0)), len(transfer)
    half = ticks // 2
    heads = _table(pattern, range(4, 8), 0, half)
    tails = _table(pattern, range(8 - 8 * half // ticks), half, ticks)

    def encode(frame: bytearray) -> bytearray:
        # A board keeps the room when a bytearray shrinks, but for each slice that is assigned it
        # moves all the bytes behind it.
        transfer[start:] = b""
        extend, mask = transfer.extend, len(tails) - 1
        for value in frame:
            extend(heads[value >> 4])
            extend(tails[value & mask])
        extend(bytes(size - len(transfer)))
        return transfer

    return encode
