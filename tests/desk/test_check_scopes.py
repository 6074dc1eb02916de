"""check on a scope's file: its header, and the signal that the LED sees."""

import numpy as np
import pytest
from PIL import Image
from support.captures import COLORS, FRAME
from support.scopes import (
    LAYOUTS,
    disturbed,
    keysight,
    rigol,
    ringing,
    saleae_analog,
    through_resistor,
    volts,
)
from support.waves import pulses

from tczm_host.capture import source
from tczm_host.capture.signal import Signal

PIXEL = pulses([FRAME[:3]], 302, 606, 914)
every_layout = pytest.mark.parametrize("save", LAYOUTS, ids=lambda save: save.__name__)


@every_layout
@pytest.mark.parametrize("block", [4999, 1 << 20])
def test_the_header_is_believed(check, monkeypatch, save, block):
    monkeypatch.setattr(source, "BLOCK", block)
    report = check(save(*volts(PIXEL, 4.9, 10)))
    assert (report["verdict"], report["channel"]) == ("pass", LAYOUTS[save])
    assert report["sample_hz"] == pytest.approx(1e8, rel=0.001)
    assert report["volts"]["high"] == pytest.approx(4.9, abs=0.05)
    assert report["frames"][0]["colors"] == COLORS[:1]
    assert len(report["notes"]) == (save is saleae_analog), "only a guess has a note"


@every_layout
@pytest.mark.parametrize("separator, point", [(";", ","), (";", "."), ("\t", ".")])
def test_a_spreadsheet_may_have_saved_it_again(check, save, separator, point):
    text = save(*volts(PIXEL, 4.9, 10))
    if ";" not in text and "\t" not in text:
        text = text.replace(",", separator).replace(".", point)
    report = check(text)
    assert (report["verdict"], report["channel"]) == ("pass", LAYOUTS[save])


@every_layout
def test_a_slow_timebase_is_too_coarse(check, save):
    report = check(save(*volts(pulses([FRAME * 20], 302, 606, 914), 4.9, 4000, lead=2e6)))
    assert (report["verdict"], report["sample_hz"]) == ("unsure", pytest.approx(250e3, rel=0.001))
    assert "too coarse" in report["cures"][0] and "1 us/div" in report["cures"][0]


@pytest.mark.parametrize(
    "channel, verdict", [("1", "fail"), ("CH1", "fail"), ("2", "pass"), ("0", "fail")]
)
def test_a_channel_is_called_what_the_scope_calls_it(check, channel, verdict):
    times, trace = volts(PIXEL, 5, 20)
    rows = "".join(
        f"{t:+.6E},{v * 0.66:+.3E},{v:+.3E}\n" for t, v in zip(times, trace, strict=True)
    )
    report = check("x-axis,1,2\nsecond,Volt,Volt\n" + rows, "--channel", channel)
    assert report["verdict"] == verdict


def test_missing_rows_are_not_smoothed_over(check):
    times, trace = volts(PIXEL, 4.9, 10)
    kept = (np.arange(len(times)) - 2000) // 40 != 0
    assert check(keysight(times[kept], trace[kept]))["sample_ns"] > 400


def test_a_frame_cut_at_both_ends_has_no_colours(check):
    times, trace = volts(pulses([FRAME], 302, 606, 914), 4.9, 20)
    (frame,) = check(rigol(times[1030:4000], trace[1030:4000]))["frames"]
    assert (frame["cut"], frame["colors"]) == ("both", [])


@pytest.mark.parametrize(
    "chip, timing, taus, verdict",
    [
        ("tx1812zm", (304, 608, 912), (150, 5), "unsure"),
        ("tx1812zm", (304, 608, 912), (95, 5), "unsure"),
        ("tx1812zm", (304, 608, 912), (5, 90), "unsure"),
        ("tx1812zm", (304, 608, 912), (350, 5), "fail"),
        ("tz2020", (296, 1000, 1300), (280, 5), "fail"),
        ("tz2020", (296, 1000, 1300), (500, 5), "fail"),
    ],
)
def test_slow_edges_are_blamed_and_not_the_sender(check, chip, timing, taus, verdict):
    report = check(rigol(*through_resistor(pulses([FRAME[:3]], *timing), *taus)), chip=chip)
    (cure,) = report["cures"]
    assert report["verdict"] == verdict and "74AHCT125" in cure
    assert ("never reach" in cure) == (verdict == "fail")
    kind, nanoseconds = cure.split(": a ")[1].split()[:3:2]
    assert kind == ("rise" if taus[0] > taus[1] else "fall")
    assert int(nanoseconds) == pytest.approx(max(taus) * np.log(3.5 / 1.5), rel=0.15)


@pytest.mark.parametrize("level", [1.8, 2.2, 2.5, 2.8, 3.2])
@pytest.mark.parametrize("count", [1, 24])
@pytest.mark.parametrize("kind, offset", [("rise", -5), ("fall", 406)])
def test_a_shelf_on_some_edges_is_not_the_senders_fault(check, kind, offset, count, level):
    times, trace = volts(PIXEL, 5, 10, rise=10)
    ones = np.flatnonzero(np.unpackbits(np.frombuffer(FRAME[:3], np.uint8)))
    for bit in ones[:count]:
        trace = disturbed(times, trace, bit * 914 + offset, 205, level)
    report = check(rigol(times, trace))
    (cure,) = report["cures"]
    assert report["verdict"] == "unsure" and f"too slow: a {kind} takes 2" in cure
    assert report["frames"][0]["colors"] == COLORS[:1]


def test_quick_edges_pass_and_leave_the_blame_with_the_sender(check):
    assert check(rigol(*through_resistor(PIXEL, 10, step=4)))["verdict"] == "pass"
    report = check(rigol(*through_resistor(pulses([FRAME[:3]], 312, 703, 1250), 10, step=4)))
    assert report["verdict"] == "fail" and ["sender's" in cure for cure in report["cures"]] == [
        True
    ]


def test_ringing_is_noted_with_its_cure(check):
    times, trace = volts(PIXEL, 5, 5, rise=10)
    kicks = np.diff(volts(PIXEL, 5, 5, rise=10, noise=0)[1], prepend=0)
    ring = 0.25 * np.exp(-np.arange(30) / 6) * np.sin(np.arange(30) * 0.8)
    report = check(rigol(times, trace + np.convolve(kicks, ring)[: len(trace)] * 1.3))
    assert report["verdict"] == "pass" and "rings" in report["notes"][0]
    assert "ohm" in report["cures"][0] and not check(rigol(times, trace))["cures"]


DIP, BUMP = "high dips back through a threshold", "low rises back through a threshold"


@pytest.mark.parametrize("block", [4999, 1 << 20])
@pytest.mark.parametrize(
    "start, width, level, faults",
    [
        (200, 200, 2.2, {DIP: 1}),
        (200, 200, 1.7, {DIP: 1}),
        (200, 10, 3.2, {DIP: 1}),
        (200, 20, 0, {"spike": 1}),
        (700, 100, 2.2, {BUMP: 1}),
        (-394, 160, 3.3, {BUMP: 1}),
        (-9000, 50, 1.9, {BUMP: 1}),
        (200, 200, 3.8, {}),
        (700, 100, 1.2, {}),
    ],
)
def test_every_crossing_counts(check, monkeypatch, block, start, width, level, faults):
    monkeypatch.setattr(source, "BLOCK", block)
    times, trace = volts(PIXEL, 5, 10, rise=10)
    report = check(rigol(times, disturbed(times, trace, 2 * 914 + start + 1, width, level)))
    assert (report["verdict"], report["fault_counts"]) == ("fail" if faults else "pass", faults)
    assert report["frames"][0]["colors"] == COLORS[:1]
    assert ["resistor" in cure for cure in report["cures"]] == [True] * len(faults)
    assert all(fault["bit"] == max(2 + start // 914, 0) for fault in report["faults"])


def test_a_dip_that_only_grazes_the_threshold(check):
    times, trace = volts(PIXEL, 5, 10, rise=10)
    report = check(rigol(times, disturbed(times, trace, 2028, 200, 3.46)))
    assert report["verdict"] == "unsure" and "just into" in report["cures"][0]


@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("width", [20, 200])
def test_a_small_dip_on_a_quiet_line_is_not_noise(check, noise, width):
    times, trace = volts(PIXEL, 3.7, 10, rise=10, noise=noise)
    assert check(rigol(times, trace))["verdict"] == "pass"
    assert check(rigol(times, disturbed(times, trace, 2028, width, 3.35)))["fault_counts"] == {
        DIP: 1
    }


@pytest.mark.parametrize("noise, step", [(0.02, 0.08), (0.04, 0.08), (0.05, 0.2), (0.1, 0.08)])
def test_noise_in_a_scopes_coarse_steps_is_no_crossing(check, noise, step):
    times, trace = volts(PIXEL, 4.8, 1, 40, noise, lead=3000)
    assert check(keysight(times, np.round(trace / step) * step))["verdict"] == "pass"


def test_an_edge_that_turns_back_between_the_thresholds(check):
    times, trace = volts(PIXEL, 5, 4, rise=4)
    trace = disturbed(times, disturbed(times, trace, -6, 14, 2.9), 6, 8, 2.1)
    assert check(rigol(times, trace))["verdict"] == "fail"


def test_a_weak_pulse_is_still_a_bit(check):
    times, trace = volts(PIXEL, 5, 10, rise=10)
    report = check(rigol(times, disturbed(times, trace, 905, 310, 3.25)))
    assert report["fault_counts"] == {"pulse never reaches the input threshold": 1}
    assert report["frames"][0]["colors"] == COLORS[:1]


@pytest.mark.parametrize("rebound, faults", [(0.2, {}), (0.36, {DIP: 24, BUMP: 24})])
def test_ringing_fails_once_it_comes_back_through_a_threshold(check, rebound, faults):
    report = check(rigol(*ringing(PIXEL, 5, rebound)))
    assert (report["verdict"], report["fault_counts"]) == ("fail" if faults else "pass", faults)
    assert ["300 to 470 ohm" in cure for cure in report["cures"]] == [True]


@pytest.mark.parametrize("noise", [0.05, 0.1, 0.13])
@pytest.mark.parametrize("step, rise", [(0.5, 40), (2, 30), (10, 10)])
def test_a_scopes_own_noise_is_no_crossing(check, noise, step, rise):
    report = check(keysight(*volts(PIXEL, 5, step, rise, noise, lead=3000)))
    assert (report["verdict"], report["cures"]) == ("pass", [])


def test_the_plot_lays_the_bits_over_each_other(check, tmp_path):
    check(rigol(*through_resistor(PIXEL, 150)), "--plot", tmp_path / "plot.png")
    with Image.open(tmp_path / "plot.png") as plot:
        lower = np.array(plot.convert("RGB"), int)[plot.height * 2 // 3 :]
    is_trace = (lower[..., 2] - lower[..., 0] > 60).any(axis=0)
    assert is_trace[:400].sum() > 250 and is_trace[400:].sum() > 250


@pytest.mark.parametrize(
    "levels, reason",
    [({"high": 3.3}, "high of 3.3 V is under 3.5 V"), ({"low": 1.9}, "low of 1.9 V is over 1.5 V")],
)
def test_the_plot_names_the_wrong_level_and_holds_its_labels(
    check, monkeypatch, tmp_path, levels, reason
):
    figures = []
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig", lambda self, *_, **__: figures.append(self)
    )
    trace = volts(PIXEL, step=20, noise=0, **{"high": 5} | levels)
    check(rigol(*trace), "--plot", tmp_path / "plot.png", printed=False)
    (figure,) = figures
    figure.draw_without_rendering()
    assert figure.get_suptitle().endswith(reason)
    tops = [
        (text.get_window_extent().y1, axes.bbox.y1) for axes in figure.axes for text in axes.texts
    ]
    assert len(tops) == 4 and all(label < frame for label, frame in tops)


def test_progress_moves_steadily_through_every_reading(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "BLOCK", 1 << 14)
    (tmp_path / "long.csv").write_text(rigol(*volts(pulses([FRAME * 6]), 4.9, 10)))
    shown = [0]
    assert list(Signal(tmp_path / "long.csv", None, None, 5, shown.append).pulses())
    assert (
        0 <= np.diff(shown).min() and np.diff(shown).max() < 0.02 and shown[-1] == pytest.approx(1)
    )
