"""The findings, as plain data for --json and as text."""

from dataclasses import asdict
from typing import Any

from ..datasheets import LONGEST_SAFE_LOW_NS
from ..text import print_table
from .judge import FAULTS_LISTED, SHORT_GAP, SPIKE, SPLIT_FRAME, TOO_LOW, WRONG_LENGTH, Judge
from .signal import Signal

Report = dict[str, Any]
_VERDICTS = {"pass": "PASS", "fail": "FAIL", "unsure": "CANNOT TELL"}


def _size(bits: int) -> str:
    pixels, spare = divmod(bits, 24)
    return f"{pixels} pixels" + f" and {spare} bits" * bool(spare)


def _cures(judge: Judge, signal: Signal) -> list[str]:
    chip, counts, results = judge.chip, judge.counts, judge.results()
    t0h, _, t1h, *_ = judge.widths
    outputs = f'Pixels(..., chip="{chip.name.lower()}", exact=True)'
    wiring = "There are spikes. Shorten the data wire, share ground, add a resistor."
    slopes = judge.slopes
    is_in_doubt = "cannot tell" in results.values()
    blames_edges = slopes and (slopes.are_slow or (slopes.are_seen and is_in_doubt))
    cures = [judge.levels.cure] if judge.levels and judge.levels.cure else []
    if slopes and blames_edges and judge.verdict() != "pass":
        cures = [slopes.cure()]
    elif counts[TOO_LOW]:
        cures.append("Some pulses stay under the input threshold. Check the wire and the ground.")
    if judge.ringing:
        cures.append("Put 300 to 470 ohm in the data line, close to the sender.")
    if counts[SPIKE]:
        cures.append(wiring)
    if signal.inverted:
        cures.append("The line is inverted. Use a level shifter that does not invert (74AHCT125).")
    if t1h.most > LONGEST_SAFE_LOW_NS and not judge.is_blind:
        cures.append("The line idles high with no reset around the frame. SPIOutput sends one.")
    elif "outside" in results.values() and not (slopes and slopes.are_slow):
        wrong = sum(count for kind, count in counts.items() if kind.startswith(("T0", "T1")))
        is_rare = 0 < wrong <= max(judge.bits / 100, 3)
        if is_rare and (counts[SPIKE] or t0h.least < chip.t0h[0] / 2):
            cures += [wiring] * (wiring not in cures)
        elif is_rare:
            cures.append(f"A few pulses stray, as when an interrupt delays them. Use {outputs}.")
        else:
            cures.append(f"The sender's timing is not this part's. Use {outputs}.")
    if counts[SHORT_GAP]:
        cures.append(
            f"Between frames, hold the line low for {chip.reset_us} us: chip={chip.name} does."
            " Within a frame, the sender must not pause."
        )
    if counts[SPLIT_FRAME] and not counts[TOO_LOW] and wiring not in cures:
        cures.append(
            "Send each frame in one go: raise spidev.bufsiz on Linux, or use PIOOutput."
            " If the frames are of 32-bit pixels, drop bpp=4."
        )
    if counts[WRONG_LENGTH] and wiring not in cures:
        cures.append(
            f"There are {_size(judge.wrong_lengths[0])} in a frame, not the strip's length."
            " Check n, bpp and --pixels. If frames run together, the reset is missing."
        )
    if judge.verdict() == "unsure" and judge.missing_kind() and not judge.is_blind:
        cures.append(
            f"There is no {judge.missing_kind()} bit to judge. Capture a frame with a colour in it,"
            " such as orange."
        )
    if judge.verdict() == "unsure" and is_in_doubt and not blames_edges:
        cures.append(
            f"Samples {judge.blur:.0f} ns apart are too coarse to tell. Capture again"
            f" {signal.finer_sampling()}."
        )
    return cures


def _at_thresholds(judge: Judge, name: str) -> list[float] | None:
    span = judge.slopes.span(name) if judge.slopes and name != "Bit" else None
    return span and [round(width, 1) for width in span]


def make_report(signal: Signal, judge: Judge) -> Report:
    frames, results = judge.frames, judge.results()
    notes = [*signal.notes, *filter(None, [judge.ringing])]
    listed = [asdict(frame) for frame in frames.listed(judge.chip.order)] * judge.has_colors
    if "too long" in results.values():
        notes.append(
            "Some lows are longer than their window, but far from a reset: a lesser finding."
        )
    if not judge.has_colors:
        notes.append("At this sample rate a 0 and a 1 can read alike, so no colours are listed.")
    if any(frame["cut"] == "both" for frame in listed):
        notes.append(
            "A frame that is cut at both ends has no colours: its pixels may start anywhere."
        )
    if signal.inverted:
        notes.append("The pulses are measured with the line turned the right way up.")
    # The low after the last frame is cut short by the end of the capture.
    gaps = frames.gaps[: frames.total - 1]
    return {
        "verdict": "fail" if signal.inverted else judge.verdict(),
        "chip": judge.chip.name,
        "channel": signal.channel,
        "inverted": signal.inverted,
        "sample_ns": round(judge.blur, 3),
        "sample_hz": signal.sampling.step and round(1e9 / signal.sampling.step),
        "is_sampled": bool(signal.sampling.step),
        "volts": judge.levels and {k: v for k, v in asdict(judge.levels).items() if k != "cure"},
        "pulses": {
            widths.name: {
                "count": widths.count,
                "range_ns": [round(widths.least, 1), round(widths.most, 1)]
                if widths.count
                else None,
                "at_thresholds_ns": _at_thresholds(judge, widths.name),
                "window_ns": widths.window and [round(limit, 1) for limit in widths.window],
                "result": results[widths.name],
            }
            for widths in judge.widths
        },
        "resets": {
            "count": len(gaps),
            "range_ns": [round(gaps.min(), 1), round(gaps.max(), 1)] if len(gaps) else None,
            "least_ns": judge.chip.reset_us * 1000,
        },
        "frame_count": frames.total,
        "frames": listed,
        "fault_counts": dict(judge.counts),
        "faults": [asdict(fault) for fault in judge.faults[:FAULTS_LISTED]],
        "notes": notes,
        "cures": _cures(judge, signal),
    }


def _span(pair: list[float] | None, scale: float = 1) -> str:
    if not pair:
        return "-"
    least, most = (f"{value / scale:.0f}" for value in pair)
    return least if least == most else f"{least} to {most}"


def print_suits(reports: list[Report]) -> None:
    rows = [["Chip", "Verdict", "Why"]]
    for report in reports:
        pulses = report["pulses"].items()
        doubts = [
            f"{name} {p['result']}" for name, p in pulses if p["result"] in ("outside", "too long")
        ]
        levels = report["volts"] and report["volts"]["result"] == "outside"
        why = ["inverted"] * report["inverted"] + ["voltage"] * bool(levels)
        why += list(report["fault_counts"]) or doubts
        rows.append([report["chip"], _VERDICTS[report["verdict"]], ", ".join(why)])
    print_table(rows)
    suited = [report["chip"] for report in reports if report["verdict"] == "pass"]
    print(
        f"\nThe signal is shown to suit {', '.join(suited) or 'none of the five'}. The nearest:\n"
    )


def print_report(report: Report) -> None:
    step = report["sample_ns"]
    sampling = f"times to +/- {step:.2g} ns" if step else "exact times"
    if report["is_sampled"]:
        sampling = f"sampled at {report['sample_hz'] / 1e6:.4g} MHz (+/- {step:.0f} ns)"
    verdict = _VERDICTS[report["verdict"]]
    print(f"{verdict}: {report['chip']} on {report['channel']!r}, {sampling}\n")
    rows = [["Pulse", "Count", "Measured ns", "Window ns", "Result"]]
    for name, pulse in report["pulses"].items():
        spans = [_span(pulse[key]) for key in ("range_ns", "window_ns")]
        rows.append([name, str(pulse["count"]), *spans, pulse["result"]])
    at_thresholds = [pulse["at_thresholds_ns"] for pulse in report["pulses"].values()]
    if any(at_thresholds):
        for row, cell in zip(rows, ["LED sees ns", *map(_span, at_thresholds)], strict=True):
            row.insert(3, cell)
    print_table(rows)
    if volts := report["volts"]:
        print(
            f"\nLevels: {volts['low'] + 0.0:.2f} and {volts['high']:.2f} V; the part needs under"
            f" {volts['most_low']:g} and over {volts['least_high']:g} V: {volts['result']}"
        )
    resets = report["resets"]
    seen = (
        f"{resets['count']} of {_span(resets['range_ns'], 1000)} us" if resets["count"] else "none"
    )
    print(f"\nResets between frames: {seen}; the part needs {resets['least_ns'] // 1000} us")
    print(f"Frames: {report['frame_count']}")
    for index, frame in enumerate(report["frames"]):
        size = _size(frame["bits"])
        cut = (
            f" (the capture may cut its {frame['cut'].replace('both', 'ends')})"
            if frame["cut"]
            else ""
        )
        colors = " ".join(frame["colors"][:6]) + " ..." * (len(frame["colors"]) > 6)
        print(f"  {index} at {frame['start_ns'] / 1e6:.4f} ms, {size}{cut}: {colors}".rstrip(": "))
    if report["fault_counts"]:
        print("Faults: " + ", ".join(f"{kind} ({n})" for kind, n in report["fault_counts"].items()))
    for fault in report["faults"]:
        print(
            f"  at {fault['time_ns'] / 1e6:.4f} ms, frame {fault['frame']}, pixel {fault['pixel']},"
            f" bit {fault['bit']}: {fault['kind']}"
            + f", {fault['measured_ns']:.0f} ns"
            * (fault["kind"] != WRONG_LENGTH)
        )
    for label, key in ("Note", "notes"), ("Cure", "cures"):
        for line in report[key]:
            print(f"{label}: {line}")
