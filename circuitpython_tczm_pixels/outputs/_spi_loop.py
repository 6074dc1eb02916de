"""Colour bytes into SPI bytes in a plain loop, for short strips and boards with no ulab."""

if False:  # For the type checker only.
    from .._types import Encoder, Pattern


def _table(pattern: "Pattern", first: int, end: int) -> "list[bytes]":
    """One part of the pattern, for every value of the bits that it depends on."""
    table = [pattern(0)[first:end]]
    for bit in range(8):
        added = pattern(1 << bit)[first:end]
        if added != table[0]:
            table += [bytes([a | b for a, b in zip(entry, added)]) for entry in table]
    return table


def loop_encoder(pattern: "Pattern", transfer: bytearray, start: int) -> "Encoder":
    # A pattern's head depends only on the high bits and its tail on the low ones, so two short
    # tables do the work of one that would fill a SAMD21.
    ticks, size = len(pattern(0)), len(transfer)
    heads, tails = _table(pattern, 0, ticks // 2), _table(pattern, ticks // 2, ticks)

    def encode(frame: bytearray) -> bytearray:
        # A board keeps the room when a bytearray shrinks, but for each slice that is assigned it
        # moves all the bytes behind it.
        transfer[start:] = b""
        extend, shift, mask = transfer.extend, 8, len(tails) - 1
        while 256 >> shift < len(heads):
            shift -= 1
        for value in frame:
            extend(heads[value >> shift])
            extend(tails[value & mask])
        extend(bytes(size - len(transfer)))
        return transfer

    return encode
