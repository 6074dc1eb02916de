"""The findings as plain data, which is what --json prints."""

from dataclasses import asdict
from typing import Any

import numpy as np

from .advice import cures, notes
from .judge import FAULTS_LISTED, Judge
from .signal import Signal

Report = dict[str, Any]


def _range(values: Any) -> list[float] | None:
    return [round(end(values).item(), 1) for end in (np.min, np.max)] if len(values) else None


def make_report(signal: Signal, judge: Judge) -> Report:
    frames, results, line = judge.frames, judge.results(), judge.line
    listed = frames.listed(judge.chip.order) * judge.has_colors
    # The low after the last frame is cut short by the end of the capture.
    gaps, reset_ns = frames.gaps[: frames.total - 1], judge.chip.reset_us * 1000
    faults = []
    for time, frame, place, kind, width in sorted(judge.faults)[:FAULTS_LISTED]:
        pixel, bit = divmod(int(place) + frames.missing_bits * int(frame == 0), 24)
        where = {"time_ns": round(float(time), 1), "frame": int(frame), "pixel": pixel, "bit": bit}
        faults.append(where | {"kind": kind, "measured_ns": round(float(width), 1)})
    volts = line and {
        "low": line.low,
        "high": line.high,
        "most_low": round(line.most_low, 2),
        "least_high": round(line.least_high, 2),
        "result": line.result,
    }
    return {
        "verdict": judge.verdict(),
        "chip": judge.chip.name,
        "channel": signal.channel,
        "inverted": signal.inverted,
        "sample_ns": round(judge.blur, 3),
        "sample_hz": signal.sampling.step and round(1e9 / signal.sampling.step),
        "is_sampled": bool(signal.sampling.step),
        "volts": volts,
        "pulses": {
            widths.name: {
                "count": widths.count,
                "range_ns": _range([widths.least, widths.most] if widths.count else []),
                "at_thresholds_ns": None if judge.is_blind else _range(widths.seen),
                "window_ns": _range(widths.window or []),
                "result": results[widths.name],
            }
            for widths in judge.widths
        },
        "resets": {"count": len(gaps), "range_ns": _range(gaps), "least_ns": reset_ns},
        "frame_count": frames.total,
        "frames": [asdict(frame) for frame in listed],
        "fault_counts": dict(judge.counts),
        "faults": faults,
        "notes": notes(judge, signal, listed),
        "cures": cures(judge, signal),
    }
