"""What the findings mean, and what to do about them."""

from ..datasheets import DATASHEETS, LONGEST_SAFE_LOW_NS
from ..text import counted
from .frames import Frame
from .judge import SHORT_GAP, SPLIT_FRAME, WRONG_LENGTH, Judge
from .line import BUMP, DIP, TOO_LOW
from .signal import SPIKE, Signal

_WIRING = (
    "Put a resistor of 300 to 470 ohm in the data line, close to the sender. Keep the data wire"
    " short, with a ground wire beside it."
)


def size(bits: int) -> str:
    pixels, spare = divmod(bits, 24)
    return counted(pixels, "pixel") + f" and {counted(spare, 'bit')}" * bool(spare)


def notes(judge: Judge, signal: Signal, frames: list[Frame]) -> list[str]:
    found, results, bit = list(signal.notes), judge.results(), judge.widths[-1]
    if judge.line and judge.line.rings:
        lowest, highest = judge.line.trace.peaks
        found.append(f"The line rings from {lowest:.1f} to {highest:.1f} V, beyond the supply.")
    limit = DATASHEETS[judge.chip].period_ns
    if limit and results["Bit"] == "ok" and bit.mean()[1] < limit[0]:
        found.append(
            f"The bits come at {1e6 * bit.count / bit.total:.0f} kHz, just over the datasheet's"
            f" limit of {1e6 / limit[0]:.0f} kHz. So does its own typical timing, so this passes."
        )
    if "too long" in results.values():
        found.append("Some lows are too long, but they are far from a reset, so that is no fault.")
    if not judge.has_colors:
        found.append("At this sample rate a 0 and a 1 can read alike, so no colours are listed.")
    if any(frame.cut == "both" and not frame.assumes_start for frame in frames):
        found.append("The capture starts and ends within a frame, so its colours cannot be told.")
    if signal.inverted:
        found.append("The pulses are measured with the line turned the right way up.")
    return found


def cures(judge: Judge, signal: Signal) -> list[str]:
    chip, counts, line = judge.chip, judge.counts, judge.line
    results, verdict = judge.results().values(), judge.verdict()
    t0h, _, t1h, *_ = judge.widths
    wrong = sum(count for kind, count in counts.items() if kind.startswith(("T0", "T1")))
    is_rare = 0 < wrong <= max(judge.bits / 100, 3)
    is_in_doubt = "cannot tell" in results
    is_slow = bool(line and line.is_slow and verdict != "pass")
    returns = counts[DIP] + counts[BUMP]
    blames_edges = is_slow or bool(line and line.shows_edges and is_in_doubt and not counts)
    has_spikes = not is_slow and (counts[SPIKE] or (is_rare and t0h.least < chip.t0h[0] / 2))
    is_dirty = has_spikes or returns or counts[TOO_LOW]  # Which may add or lose a bit.
    found = [line.cure] if line and line.cure else []
    if line and blames_edges and line.pulses.seen is not None:
        (rise, fall), (foot, top) = line.edge_ns, line.slope
        missed = ", and some pulses never reach the threshold" * bool(counts[TOO_LOW])
        found = [
            f"The edges are too slow: a {'rise' if rise >= fall else 'fall'} takes"
            f" {max(rise, fall):.0f} ns between {foot:.2g} and {top:.2g} V{missed}. A BSS138 level"
            " shifter does this, as does a long wire behind a resistor. Put a faster shifter, such"
            " as a 74AHCT125, close to the strip."
        ]
    elif counts[TOO_LOW]:
        found.append("Some pulses stop short of the threshold. Check the wire and the ground.")
    if line and (returns or (line.grazes and not judge.is_blind)):
        found.append(
            f"The line turns back {'' if returns else 'just '}into the range from"
            f" {line.most_low:.2g} to {line.least_high:.2g} V, where the LED may see an extra edge."
            f" {_WIRING}"
        )
    elif has_spikes or (line and line.rings):
        found.append(f"The line {'has spikes' if has_spikes else 'rings'}. {_WIRING}")
    if signal.inverted:
        found.append(
            "The line is inverted. Use a level shifter that does not invert, such as a 74AHCT125."
            " Or, on an RP2040, an RP2350 or a Raspberry Pi, keep yours and send the signal upside"
            " down: Pixels(ExactOutput(pin, invert=True), ...), with ExactOutput from"
            " circuitpython_tczm_pixels.outputs.exact."
        )
    if t1h.most > LONGEST_SAFE_LOW_NS and not judge.is_blind:
        found.append("The line idles high, with no reset around the frame. SPIOutput sends one.")
    elif "outside" in results and not is_slow and not (is_dirty and (is_rare or returns)):
        cause = "The sender's timing is not this part's"
        cause = "A few pulses stray, as when an interrupt delays them" if is_rare else cause
        found.append(f'{cause}. Use Pixels(..., chip="{chip.name.lower()}", exact=True).')
    if counts[SHORT_GAP]:
        found.append(
            f"Hold the line low for {chip.reset_us} us between frames, as"
            f' chip="{chip.name.lower()}" does. Within a frame, the sender must not pause.'
        )
    if counts[SPLIT_FRAME] and not is_dirty:
        found.append(
            "Send each frame in one go: raise spidev.bufsiz on Linux, or use PIOOutput."
            " If you send 32 bits for each pixel, leave out bpp=4."
        )
    if counts[WRONG_LENGTH] and not is_dirty:
        found.append(
            f"The sender put {size(judge.wrong_lengths[0])} in a frame, which is not the strip's"
            " length. Check n, bpp and --pixels. If frames run together, the reset is missing."
        )
    if verdict == "unsure" and judge.missing_kind() and not judge.is_blind:
        found.append(
            f"There is no {judge.missing_kind()} bit to judge. Capture a frame with a colour in it,"
            " such as orange."
        )
    if verdict == "unsure" and is_in_doubt and not blames_edges:
        found.append(
            f"Samples {judge.blur:.0f} ns apart are too coarse to tell. Capture again"
            f" {signal.finer_sampling()}."
        )
    return found
