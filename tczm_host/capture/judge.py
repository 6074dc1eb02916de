"""Pulses against one part's windows, allowing for the sample rate."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from circuitpython_tczm_pixels import Chip

from ..chain import one_threshold_ns
from ..datasheets import DATASHEETS, LONGEST_SAFE_LOW_NS
from .frames import Frames
from .levels import judge_levels
from .signal import Pulses, Signal
from .source import Array

BIN_NS = 5
_BINS = 600
FAULTS_LISTED = 5
SHORT_GAP = "gap too short to be a reset"
SPLIT_FRAME = "gap latched a frame halfway"
SPIKE = "spike"
WRONG_LENGTH = "frame of the wrong length"
_SLACK_NS = 0.05


@dataclass
class Fault:
    time_ns: float
    frame: int
    pixel: int
    bit: int
    kind: str
    measured_ns: float


@dataclass
class Widths:
    """One kind of pulse. A reading is within `blur` of the truth."""

    name: str
    window: tuple[float, ...] | None
    blur: float
    count: int = 0
    runs: int = 0  # Unbroken stretches of bits.
    total: float = 0
    least: float = np.inf
    most: float = 0
    histogram: Array = field(default_factory=lambda: np.zeros(_BINS, int))

    @property
    def is_high(self) -> bool:
        return self.name.endswith("H")

    def add(self, widths: Array) -> None:
        self.count += len(widths)
        self.total += widths.sum()
        self.least = widths.min(initial=self.least)
        self.most = widths.max(initial=self.most)
        bins = np.minimum(widths / BIN_NS + 0.5, _BINS - 1).astype(int)
        self.histogram += np.bincount(bins, minlength=_BINS)

    def surely_outside(self, widths: Array) -> tuple[Array, Array]:
        """Which are too short, and which too long."""
        least, most = self.window or (0, np.inf)
        slack = self.blur + _SLACK_NS
        return widths < least - slack, widths > most + slack

    def result(self) -> str:
        if not self.count or not self.window:
            return "no window" if self.count else "none seen"
        short, long = (
            side.any() for side in self.surely_outside(np.array([self.least, self.most]))
        )
        least, most = self.window
        if self.name == "Bit":  # Sampling errors cancel along a run of bits, so the mean is sharp.
            mean, doubt = self.total / self.count, self.blur * self.runs / self.count
            short |= mean + doubt < least - _SLACK_NS
            lowest, highest = mean - doubt, mean + doubt
        else:  # A steady pulse is within a sample of every reading, so two narrow it down.
            lowest = min(self.least, self.most - self.blur)
            highest = max(self.most, self.least + self.blur)
        if short or (long and self.is_high):
            return "outside"
        if lowest < least - _SLACK_NS or (self.is_high and highest > most + _SLACK_NS):
            return "cannot tell"
        return "too long" if long else "ok"


class Judge:
    def __init__(self, chip: Chip, signal: Signal, frames_listed: int, supply_volts: float) -> None:
        self.chip = chip
        self.blur = blur = signal.sampling.blur
        #: Samples so far apart that a 0 can read as a 1, or be missed.
        self.is_blind = blur > chip.t1h[0] - chip.t0h[1]
        # From half of that on, the capture's own two kinds of high are the better guide.
        is_coarse = blur > (chip.t1h[0] - chip.t0h[1]) / 2
        self._threshold = (is_coarse and signal.parting) or one_threshold_ns(chip)
        self.has_colors = not is_coarse or bool(signal.parting)
        self.levels = signal.rails and judge_levels(chip, signal.rails, supply_volts, blur)
        self.wrong_lengths: list[int] = []
        self.widths = [
            Widths("T0H", chip.t0h, blur),
            Widths("T0L", chip.t0l, blur),
            Widths("T1H", chip.t1h, blur),
            Widths("T1L", chip.t1l, blur),
            Widths("Bit", DATASHEETS[chip].period_ns, blur),
        ]
        self.frames = Frames(frames_listed)
        self.counts: Counter[str] = Counter()
        self.faults: list[Fault] = []
        self.bits = 0

    def add(self, pulses: Pulses) -> None:
        latches = pulses.low >= self.chip.reset_us * 1000 - self.blur - 0.05
        rested = pulses.low_before > LONGEST_SAFE_LOW_NS
        # An SPI line may idle high between two resets, which does no harm.
        is_bit = ~((pulses.high > LONGEST_SAFE_LOW_NS) & rested & (latches | pulses.is_last))
        start, high, low = pulses.start[is_bit], pulses.high[is_bit], pulses.low[is_bit]
        latches = latches[is_bit]
        self.counts[SPIKE] += len(pulses.spikes)
        if not len(start):
            return
        if not self.bits:
            self.frames.starts_cut = not rested[is_bit][0]
        self.bits += len(start)
        ones = high > self._threshold
        frame, place = self.frames.add(start, ones, start + high, low, latches)

        def note(kind: str, wrong: Array, values: Array) -> None:
            where = np.flatnonzero(wrong)
            for i in where[: max(FAULTS_LISTED - self.counts[kind], 0)]:
                self._add_fault(start[i], frame[i], place[i], kind, values[i])
            self.counts[kind] += len(where)

        listed = sum(fault.kind == SPIKE for fault in self.faults)
        for time, width in pulses.spikes[: FAULTS_LISTED - listed]:
            i = max(int(np.searchsorted(start, time)) - 1, 0)
            self._add_fault(time, frame[i], place[i], SPIKE, width)
        ended = ~latches & (not pulses.is_last)
        inner = ended & (low < LONGEST_SAFE_LOW_NS)
        note(SHORT_GAP, ended & (low >= LONGEST_SAFE_LOW_NS + self.blur), low)
        self.widths[-1].runs += int((~inner).sum())
        selections = ((~ones, high), (~ones & inner, low), (ones, high), (ones & inner, low))
        for widths, (chosen, values) in zip(
            self.widths, (*selections, (inner, high + low)), strict=True
        ):
            widths.add(values[chosen])
            short, long = widths.surely_outside(values)
            note(f"{widths.name} too short", chosen & short, values)
            if widths.is_high:
                note(f"{widths.name} too long", chosen & long, values)

    def _add_fault(self, time: float, frame: int, place: int, kind: str, value: float) -> None:
        pixel, bit = divmod(int(place), 24)
        self.faults.append(
            Fault(round(float(time), 1), int(frame), pixel, bit, kind, round(float(value), 1))
        )

    def finish(self, pixels: int | None) -> None:
        frames = self.frames
        frames.finish()
        self.widths[-1].runs = max(self.widths[-1].runs, 1)
        if self.is_blind:  # Its faults may all be the sampling's.
            self.counts, self.faults = Counter(), []
            return
        for fault in self.faults:
            if fault.frame == 0:
                fault.pixel, fault.bit = divmod(
                    fault.pixel * 24 + fault.bit + frames.missing_bits, 24
                )
        split = frames.split(pixels)
        self.counts[SPLIT_FRAME] = len(split)
        for index in split[:FAULTS_LISTED]:
            self._add_fault(
                frames.ends[index], index, frames.bits[index], SPLIT_FRAME, frames.gaps[index]
            )
        for index, start, bits in frames.wrong_lengths(pixels, split) if pixels else ():
            self.counts[WRONG_LENGTH] += 1
            if len(self.wrong_lengths) < FAULTS_LISTED:
                self.wrong_lengths.append(bits)
                self._add_fault(start, index, bits, WRONG_LENGTH, 0)
        self.counts = +self.counts  # Drops the kinds that never occurred.
        self.faults.sort(key=lambda fault: fault.time_ns)

    def results(self) -> dict[str, str]:
        return {w.name: "cannot tell" if self.is_blind else w.result() for w in self.widths}

    def verdict(self) -> str:
        results = self.results().values()
        level = self.levels.result if self.levels else "ok"
        if self.counts or "outside" in (*results, level):
            return "fail"
        is_unsure = "cannot tell" in (*results, level) or self.missing_kind()
        return "unsure" if is_unsure else "pass"

    def missing_kind(self) -> str:
        """The kind of bit, 0 or 1, that the capture lacks, if any."""
        return next((w.name[1] for w in self.widths if w.is_high and not w.count), "")
