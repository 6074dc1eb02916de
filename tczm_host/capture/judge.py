"""Pulses against one part's windows, allowing for the sample rate."""

from collections import Counter

import numpy as np

from circuitpython_tczm_pixels import Chip

from ..chain import one_threshold_ns
from ..datasheets import DATASHEETS, LONGEST_SAFE_LOW_NS
from . import Array
from .frames import Frames
from .line import Line
from .signal import Pulses, Signal
from .widths import Widths

FAULTS_LISTED = 5
SHORT_GAP = "gap too short to be a reset"
SPLIT_FRAME = "gap latched a frame halfway"
WRONG_LENGTH = "frame of the wrong length"
_PULSES = ("T0H", "T0L", "T1H", "T1L")
_IDLE_NS = 2500  # Twice the longest low that any part's bits have.


class Judge:
    def __init__(self, chip: Chip, signal: Signal, frames_listed: int) -> None:
        self.chip = chip
        self.blur = blur = signal.sampling.blur
        drift = signal.sampling.drift
        #: Samples so far apart that a 0 can read as a 1, or be missed.
        self.is_blind = blur > chip.t1h[0] - chip.t0h[1]
        # From half of that on, the capture's own two kinds of high are the better guide.
        is_coarse = blur > (chip.t1h[0] - chip.t0h[1]) / 2
        self.threshold = (is_coarse and signal.parting) or one_threshold_ns(chip)
        self.has_colors = not is_coarse or bool(signal.parting)
        self._signal = signal
        self.line: Line | None = None
        self.wrong_lengths: list[int] = []
        self.widths = [Widths(name, getattr(chip, name.lower()), blur) for name in _PULSES]
        self.widths += [Widths("Bit", DATASHEETS[chip].passing_period_ns, blur, drift)]
        self.frames = Frames(frames_listed)
        self.counts: Counter[str] = Counter()
        #: The first few of each kind: the time, frame, place in it, kind and measured width.
        self.faults: list[tuple[float, int, int, str, float]] = []
        self.bits = 0

    def add(self, pulses: Pulses) -> None:
        if self._signal.trace:
            self.line = Line(self.chip, self._signal, self._signal.trace, pulses)
            pulses = self.line.pulses
        widths = pulses.widths
        latches = widths[2::2] >= self.chip.reset_us * 1000 - self.blur - 0.05
        is_open = latches.copy()  # The low is no part of the bit.
        is_open[-1] |= pulses.is_last
        is_long = widths > LONGEST_SAFE_LOW_NS
        # An SPI line may idle high between two resets, which does no harm.
        bits = np.flatnonzero(~(is_long[:-1:2] & is_long[1::2] & is_open))
        if not len(bits):
            self.counts.update({kind: flaws.shape[1] for kind, flaws in pulses.flaws.items()})
            return
        at, latches, ended = 2 * bits + 1, latches[bits], ~is_open[bits]
        start, high, low = pulses.edges[at], widths[at], widths[at + 1]
        if not self.bits:
            self.frames.starts_cut = not is_long[at[0] - 1]
            self.frames.starts_idle = bool(widths[at[0] - 1] > _IDLE_NS)
        self.bits += len(start)
        ones = pulses.ones(self.threshold)[bits]
        frame, place = self.frames.add(start, ones, start + high, low, latches)

        def note(kind: str, times: Array, values: Array) -> None:
            for i in range(min(FAULTS_LISTED - self.counts[kind], len(times))):
                bit = max(int(np.searchsorted(start, times[i], "right")) - 1, 0)
                self.faults.append((times[i], frame[bit], place[bit], kind, values[i]))
            self.counts[kind] += len(times)

        for kind, flaws in pulses.flaws.items():
            note(kind, *flaws)
        gaps = np.flatnonzero(ended & (low >= LONGEST_SAFE_LOW_NS + self.blur))
        note(SHORT_GAP, start[gaps], low[gaps])
        inner = ended & (low < LONGEST_SAFE_LOW_NS)
        self.widths[-1].runs += int((~inner).sum())
        masks = (~ones, ~ones & inner, ones, ones & inner, inner)
        readings = widths[None] if pulses.seen is None else np.vstack([widths, pulses.seen])
        highs, lows = readings[:, at], readings[:, at + 1]
        spans = (highs, lows, highs, lows, highs + lows)
        for each, mask, values in zip(self.widths, masks, spans, strict=True):
            chosen = np.flatnonzero(mask)
            for way, wrong in each.add(values[:, chosen]).items():
                note(f"{each.name} {way}", start[chosen[wrong]], values[0, chosen[wrong]])

    def finish(self, pixels: int | None) -> None:
        frames = self.frames
        frames.finish()
        if self.is_blind:  # Its faults may all be the sampling's.
            self.counts, self.faults = Counter(), []
            return
        split = frames.split(pixels)
        wrong = frames.wrong_lengths(pixels, split) if pixels else []
        for i in split:
            self.faults.append((frames.ends[i], i, frames.bits[i], SPLIT_FRAME, frames.gaps[i]))
        self.faults += [(start, i, bits, WRONG_LENGTH, 0) for i, start, bits in wrong]
        self.wrong_lengths = [bits for *_, bits in wrong]
        # Adding also drops the kinds that never occurred.
        self.counts += Counter({SPLIT_FRAME: len(split), WRONG_LENGTH: len(wrong)})

    def results(self) -> dict[str, str]:
        return {w.name: "cannot tell" if self.is_blind else w.result() for w in self.widths}

    def verdict(self) -> str:
        results = [*self.results().values(), self.line and self.line.result]
        if self.counts or "outside" in results or self._signal.inverted:
            return "fail"
        is_unsure = "cannot tell" in results or (self.line and self.line.grazes)
        return "unsure" if is_unsure or self.missing_kind() else "pass"

    def missing_kind(self) -> str:
        """The kind of bit, 0 or 1, that the capture lacks, if any."""
        return next((w.name[1] for w in self.widths if w.is_high and not w.count), "")
