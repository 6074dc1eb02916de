"""Pulses against one part's windows, allowing for the sample rate."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from circuitpython_tczm_pixels import Chip

from ..chain import one_threshold_ns
from ..datasheets import DATASHEETS, LONGEST_SAFE_LOW_NS
from .frames import Frames
from .levels import Levels, judge_levels
from .signal import Pulses, Signal
from .slopes import Slopes
from .source import Array
from .widths import Widths

FAULTS_LISTED = 5
SHORT_GAP = "gap too short to be a reset"
SPLIT_FRAME = "gap latched a frame halfway"
SPIKE = "spike"
TOO_LOW = "pulse never reaches the input threshold"
WRONG_LENGTH = "frame of the wrong length"


@dataclass
class Fault:
    time_ns: float
    frame: int
    pixel: int
    bit: int
    kind: str
    measured_ns: float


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
        self._signal, self._supply_volts = signal, supply_volts
        self.levels: Levels | None = None
        #: A scope's pulses, and the same again if they are what the verdict goes by.
        self.shapes: Slopes | None = None
        self.slopes: Slopes | None = None
        self.ringing = ""
        self.wrong_lengths: list[int] = []
        self.widths = [
            Widths("T0H", chip.t0h, blur),
            Widths("T0L", chip.t0l, blur),
            Widths("T1H", chip.t1h, blur),
            Widths("T1L", chip.t1l, blur),
            Widths("Bit", DATASHEETS[chip].period_ns, blur, signal.sampling.drift),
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
        self._judge_volts()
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

    def _judge_volts(self) -> None:
        """A scope's pulses were taken halfway up. The LED's thresholds have the last word."""
        rails, trace = self._signal.rails, self._signal.trace
        if not (rails and trace):
            return
        slopes = Slopes(self.chip, trace, self._supply_volts, self.blur, self._threshold)
        self.shapes = slopes
        low, high = rails
        if slopes.are_slow:  # The line never rests high.
            high = max(high, trace.peaks[1] - 0.1)
        self.levels = judge_levels(self.chip, (low, high), self._supply_volts, self.blur)
        self.ringing = "" if self.levels.result == "cannot tell" else slopes.ringing(high)
        if (
            self.is_blind
            or self._signal.inverted
            or not (slopes.are_slow or self.levels.result == "ok")
        ):
            return
        self.slopes = slopes
        doubtful = [name for name, result in self.results().items() if result != "outside"]
        doubtful += [SPIKE] * slopes.are_slow  # A 0 that only just gets halfway is no spike.
        for kind in [kind for kind in self.counts if kind.startswith(tuple(doubtful))]:
            del self.counts[kind]
        self.faults = [fault for fault in self.faults if fault.kind in self.counts]
        self.counts[TOO_LOW] = slopes.too_low

    def results(self) -> dict[str, str]:
        results = {w.name: "cannot tell" if self.is_blind else w.result() for w in self.widths}
        if self.slopes:
            for name in [widths.name for widths in self.widths[:4]]:
                seen = self.slopes.result(name)
                # Where the edges do not show, a short low's foot may lie between two samples.
                is_doubtful = seen == "outside" != results[name] and not self.slopes.are_seen
                results[name] = "cannot tell" if is_doubtful else seen
        return results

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
