"""The frames in a stream of bits, and the gaps that latched one halfway."""

from dataclasses import dataclass

import numpy as np

from ..chain import colors_of
from . import Array

_MOST_KEPT_BITS = 5_000_000
_LONGEST_HICCUP_NS = 5_000_000


@dataclass
class Frame:
    start_ns: float
    bits: int
    #: "start" or "end" if the capture lacks that part, or "both".
    cut: str | None
    colors: list[str]
    #: Its colours hold only if it starts at the first pulse, after a rest too short to prove it.
    assumes_start: bool


class Frames:
    def __init__(self, listed: int) -> None:
        self.count = 0  # Those that have latched.
        self.starts_cut = self.starts_idle = False
        self._listed = listed
        self._open_bits = 0
        self._kept: list[Array] = []
        self._kept_bits = 0
        # For each frame: when it starts, its bits, when they end, and the low that latched it.
        self._starts: list[Array] = []
        self._latched: list[Array] = [np.zeros((3, 0))]

    def add(
        self, start: Array, ones: Array, end: Array, low: Array, latches: Array
    ) -> tuple[Array, Array]:
        """Take some bits. Returns the frame that each is in, and its place there."""
        if self.count < self._listed and self._kept_bits < _MOST_KEPT_BITS:
            self._kept.append(ones)
            self._kept_bits += len(ones)
        lasts = np.flatnonzero(latches)
        firsts = np.concatenate([[-self._open_bits], lasts + 1])
        frame = np.cumsum(latches) - latches
        place = np.arange(len(start)) - firsts[frame]
        self._starts.append(start[place == 0])
        self._latched.append(np.array([place[lasts] + 1, end[lasts], low[lasts]]))
        self._open_bits = int(len(start) - firsts[-1])
        frame += self.count
        self.count += len(lasts)
        return frame, place

    def finish(self) -> None:
        bits, self.ends, self.gaps = np.concatenate(self._latched, axis=1)
        self.bits = bits.astype(int)
        sizes = [*self.bits.tolist(), self._open_bits]
        self._all = [*zip(np.concatenate(self._starts).tolist(), sizes, strict=False)]
        self.total = len(self._all)
        # A frame with no start is counted back from its end.
        self.missing_bits = -int(self.bits[0]) % 24 if self.starts_cut and self.count else 0

    def listed(self, order: str) -> list[Frame]:
        kept, frames, offset = np.concatenate(self._kept), [], 0
        for index, (start, size) in enumerate(self._all[: self._listed]):
            no_start, no_end = self.starts_cut and index == 0, index == self.count
            skip = size % 24 if no_start and not no_end else 0
            bits = kept[offset + skip : offset + size]
            wire = np.packbits(bits[: len(bits) // 24 * 24]).tobytes()
            colors = ["#" + bytes(color).hex() for color in colors_of(wire, order)]
            is_adrift = no_start and no_end  # Nothing proves where its pixels begin.
            colors *= self.starts_idle or not is_adrift
            cut = (None, "start", "end", "both")[no_start + 2 * no_end]
            assumes_start = is_adrift and bool(colors)
            frames.append(Frame(round(start, 1), size, cut, colors, assumes_start))
            offset += size
        return frames

    def split(self, pixels: int | None) -> list[int]:
        """The frames that were latched before they were whole."""
        bits, gaps = self.bits.tolist(), self.gaps.tolist()
        index = int(self.starts_cut)
        whole = pixels * 24 if pixels else max(bits[index:], default=0)
        found: list[int] = []
        while index < len(bits):
            # The pieces of a frame add up to a whole one.
            last, total = index, bits[index]
            while total < whole and last + 1 < len(bits) and last - index < 64:
                last += 1
                total += bits[last]
            if total != whole or last == index:
                last = index + self._is_first_half(index, bits, gaps, whole if pixels else None)
            found += range(index, last) or [index] * bool(bits[index] % 24)
            index = last + 1
        return found

    def wrong_lengths(self, pixels: int, split: list[int]) -> list[tuple[int, float, int]]:
        """(frame, start, bits) for each that is not the strip's length, nor cut, nor split."""
        pieces = {*split, *(index + 1 for index in split)}
        wrong = []
        for index, (start, bits) in enumerate(self._all):
            is_cut = index == self.count or (index == 0 and self.starts_cut)
            if bits > pixels * 24 or (bits < pixels * 24 and not is_cut and index not in pieces):
                wrong.append((index, start, bits))
        return wrong

    @staticmethod
    def _is_first_half(index: int, bits: list[int], gaps: list[float], whole: int | None) -> bool:
        """With no whole frame to go by: unlike neighbours, and a gap that is much too short."""
        if index + 1 == len(bits) or bits[index] == whole:
            return False
        if bits[index] % 24:
            return (bits[index] + bits[index + 1]) % 24 == 0
        is_last_pair = index + 2 == len(bits)
        usual = gaps[index - 1] if index else np.inf if is_last_pair else gaps[index + 1]
        return bits[index] != bits[index + 1] and gaps[index] < min(usual / 2, _LONGEST_HICCUP_NS)
