"""Whole-frame arithmetic in plain Python, for small boards and short strips."""

if False:  # For the type checker only.
    from typing import Any

FULL_SCALE = 1 << 16  # Fine enough to reach every result of dimming 8-bit values evenly.


class Frames:
    """Holds a corrected frame, and `out`: that frame, dimmed or not."""

    def __init__(self, size: int) -> None:
        self.corrected = bytearray(size)
        self.out = bytearray(size)

    def load(self, frame: bytearray, curves: "Any") -> None:
        self.out[:] = frame
        if curves:
            self._correct(*curves)
        self.corrected[:] = self.out

    def _correct(self, tables: "list[bytearray]", polynomials: "Any") -> None:
        out = self.out
        for channel, table in enumerate(tables):
            for i in range(channel, len(out), len(tables)):
                out[i] = table[out[i]]

    def total(self) -> int:
        return sum(self.out)

    def dim(self, scale: int) -> int:
        """Set `out` to the corrected frame times scale / FULL_SCALE. Returns its total."""
        out = self.out
        i = 0
        for level in self.corrected:
            out[i] = level * scale >> 16
            i += 1
        return self.total()
