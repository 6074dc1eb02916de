"""check is right or cannot tell, whatever took the capture."""

import math
import os
import random
import zipfile

import numpy as np
import pytest
from support.captures import COLORS, FRAME, GOOD, saleae
from support.datasheet import SHEETS
from support.scopes import LAYOUTS, disturbed, picoscope, rigol, ringing, siglent, volts
from support.waves import pulses, sample

from tczm_host.capture import source

WIRE = bytes.fromhex("12f0a5c33c81ff0055")
SEEN = ["#f012a5", "#3cc381", "#00ff55"]
OFF_GRID = (302, 606, 914)
CAPTURES = int(os.environ.get("TCZM_CAPTURES", 400))


def sampled(edges, mhz, phase=0.3):
    step = 1000 / mhz
    return [(math.ceil(time / step + phase) * step, level) for time, level in edges]


def vcd(edges, header="", unit_ps=1000):
    body = "".join(f"#{round(time * 1000 / unit_ps)} {level}!\n" for time, level in edges)
    end = round((edges[-1][0] + 300_000) * 1000 / unit_ps)
    wire = "$var wire 1 ! din $end $enddefinitions $end"
    return f"{header} $timescale {unit_ps} ps $end {wire}\n#0 0!\n{body}#{end}\n".replace(
        "1000 ps", "1 ns"
    )


def clock_times(edges):
    rows = [(0, 0), *edges, (edges[-1][0] + 300_000, 0)]
    start = np.datetime64("2026-02-28T23:59:59.999650000")  # Midnight falls inside the frame.
    return "Time [s],Channel 0\n" + "".join(f"{start + round(t)}+01:00,{v}\n" for t, v in rows)


def session(edges, mhz, path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("metadata", f"[device 1]\nsamplerate={mhz} MHz\nprobe1=D0\nunitsize=1\n")
        archive.writestr("logic-1-1", sample(edges, mhz * 1e6).tobytes())
    return path


def margin(sheet, name, t0h, t1h, bit):
    """How far inside the signal is, or if negative how far outside. A long low is no fault."""
    margins = [t0h - sheet.t0h[0], sheet.t0h[1] - t0h, t1h - sheet.t1h[0], sheet.t1h[1] - t1h]
    if sheet.t0l:
        margins += [bit - t0h - sheet.t0l[0], bit - t1h - sheet.t1l[0]]
    if name not in ("TX1812RA", "KTR4018RGBC"):  # The one has no limit, and the other's is low.
        margins.append((bit - 885) * 20)  # The sheets' typical bits are 890 and 900 ns.
    return min(margins)


def random_timing(rng, sheet):
    """T0H, T1H and the bit: anywhere, on a window's edge, or from a sender with a round clock."""
    spread = rng.choice([10, 50, 110])
    t0h, t1h = (window[0] + 45 + rng.uniform(-spread, spread) for window in (sheet.t0h, sheet.t1h))
    if rng.random() < 0.3:
        t0h = rng.choice(sheet.t0h) + rng.choice([0, -7, -5, -1, 1, 5, 7])
    bit = max(rng.choice([912, 940, 1000, 1250, rng.uniform(850, 1400)]), t1h + 180)
    tick = rng.choice([0.001, 0.001, 1, 5, 10, 20])
    return [round(time / tick) * tick for time in (t0h, t1h, bit)]


def waveforms_logic(edges, mhz):
    levels = sample([(time - 280_000, level) for time, level in edges], mhz * 1e6, tail=20_000)
    rows = "".join(
        f"{i / mhz / 1e6 - 1e-5:.10g},{level * 4 + 1}\n" for i, level in enumerate(levels)
    )
    head = f"#Digilent WaveForms Logic Analyzer Raw Data\n#Sample rate: {mhz * 1e6:.9g}Hz\n"
    return f"{head}\nTime (s),Data\n{rows}"


# Rare ones: 0s that look like 1s, a low with no sample at its foot, an odd rate nearly in step.
SEEDS = {*range(CAPTURES), 2722, 4512, 5522}


@pytest.mark.parametrize("seed", sorted(SEEDS))
def test_never_sure_and_wrong(check, tmp_path, seed):
    rng = random.Random(seed)
    name, sheet = rng.choice(list(SHEETS.items()))
    timing = random_timing(rng, sheet)
    round_rates = [2, 4, 6, 8, 10, 12, 16, 20, 24, 25, 40, 48, 50, 50, 100, 100, 125, 200, 250]
    mhz = rng.choice([*round_rates, rng.uniform(5, 120)])
    true = pulses([rng.randbytes(6)] * rng.randint(1, 2), *timing)
    edges = sampled(true, mhz, rng.random())
    if len({time for time, _ in edges}) < len(edges):  # A pulse fell between two samples.
        edges = [edge for edge in edges if sum(edge[0] == other for other, _ in edges) == 1]
    blur, slope = 1000 / mhz, 0
    if rng.random() < 0.4:
        rise = rng.choice([2, 2, 15, 30])
        trace = volts(true[:96], 4.9, blur, rise, lead=rng.uniform(500, 3000))
        capture = rng.choice(list(LAYOUTS))(*trace)
        slope = 0.8 * rise  # The most by which a width differs at a threshold.
    elif rng.random() < 0.25:
        is_csv = rng.random() < 0.3
        capture = (
            waveforms_logic(true[:96], mhz) if is_csv else session(true, mhz, tmp_path / "s.sr")
        )
    else:
        capture = rng.choice(
            [
                lambda: saleae(edges),
                lambda: saleae([(time + 1234.5, level) for time, level in edges], "us", 1e-3),
                lambda: clock_times(edges),
                lambda: vcd(edges),
                lambda: vcd(edges, unit_ps=100),
            ]
        )()
        # By chance the edges may all lie on a slower analyser's samples, and the file not say so.
        widths = np.diff(edges[:96], axis=0)[:, 0]
        blur *= math.gcd(*(round(width * mhz / 1000) for width in widths))
    verdict, inside = (
        check(capture, chip=name, printed=seed % 8 == 0)["verdict"],
        margin(sheet, name, *timing),
    )
    assert verdict != ("fail" if inside >= -1e-6 else "pass")
    if blur <= 100 and abs(inside) >= 2 * blur + slope:
        assert verdict == ("pass" if inside > 0 else "fail")


@pytest.mark.parametrize("seed", range(CAPTURES // 4))
def test_a_dirty_line_passes_only_if_it_keeps_clear_of_the_thresholds(check, seed):
    rng = random.Random(seed)
    name = rng.choice(["TX1812ZM", "KTR4018RGBC"])
    timing, low = (OFF_GRID, 1.5) if name == "TX1812ZM" else ((360, 720, 1250), 0.8)
    edges, step = pulses([WIRE[:3]], *timing), rng.choice([2, 4, 5])
    shape = rng.choice(["dip", "bump", "ringing"])
    if shape == "ringing":
        times, trace = ringing(edges, step, rng.uniform(0.01, 0.5), rng.uniform(40, 70), lead=3000)
    else:
        times, trace = volts(edges, 5, step, rng.choice([2, 15]), noise=0, lead=3000)
        start = edges[2 * rng.randrange(23) + (shape == "bump")][0] - edges[0][0]
        level = rng.uniform(0, 5)
        trace = disturbed(times, trace, start + rng.uniform(40, 90), rng.uniform(10, 170), level)
    # How far the line comes back between the thresholds, once each edge is over.
    ns = times * 1e9 + edges[0][0]
    last = np.searchsorted([time for time, _ in edges], ns + 12)
    is_settled = np.abs(ns - np.array([0, *(time for time, _ in edges)])[last]) > 25
    depth = np.where(last % 2, 3.5 - trace, trace - low)[is_settled].max()
    noise = rng.choice([0, 0.03, 0.1])
    trace += np.random.default_rng(seed).normal(0, noise, len(trace))
    report = check(rng.choice([rigol, siglent])(times, trace), chip=name, printed=False)
    if depth > 0.02 + 3 * noise:
        assert report["verdict"] != "pass" and "resistor" in " ".join(report["cures"])
    if abs(depth) > 0.25 + 3 * noise:
        assert report["verdict"] == ("fail" if depth > 0 else "pass")
    assert report["verdict"] != "fail" or depth > -3 * noise


@pytest.mark.parametrize("mhz", [24, 100, 1000])
@pytest.mark.parametrize(
    "chip, timing, khz",
    [
        ("tx1812zm", (300, 600, 900), 1111),
        ("mt1815", (295, 595, 890), 1124),
        ("tz2020", (295, 595, 890), 1124),
        ("tx1812zm", (300, 600, 910), None),
    ],
)
def test_the_datasheets_typical_waveform_passes(check, chip, timing, khz, mhz):
    report = check(
        sampled(pulses([WIRE * 3], *timing), mhz), "--sample-rate", mhz * 10**6, chip=chip
    )
    assert report["verdict"] == "pass"
    assert [f"{khz} kHz" in n and "1100 kHz" in n for n in report["notes"]] == [True] * bool(khz)


@pytest.mark.parametrize("mhz", [24, 1000])
def test_a_bit_well_under_900_ns_fails(check, mhz):
    report = check(sampled(pulses([WIRE], 290, 590, 875), mhz), "--sample-rate", mhz * 10**6)
    assert (report["verdict"], report["pulses"]["Bit"]["result"]) == ("fail", "outside")


@pytest.mark.parametrize("t0h, t1h", [(345, 600), (357, 600), (345, 585), (357, 585)])
@pytest.mark.parametrize("phase", [0.1, 0.5, 0.9])
def test_a_sender_in_step_with_the_analyser(check, t0h, t1h, phase):
    report = check(sampled(pulses([WIRE], t0h, t1h, 940), 50, phase))
    assert report["verdict"] == "unsure" and report["sample_ns"] >= 20


@pytest.mark.parametrize("timing, mhz", [((312.5, 703, 1250), 24), ((360, 720, 1250), 16)])
def test_sampled_times_are_not_taken_for_exact(check, timing, mhz):
    for phase in 0.1, 0.9:
        report = check(sampled(pulses([WIRE] * 2, *timing), mhz, phase), chip="ktr4018")
        assert report["verdict"] == "unsure" and report["sample_ns"] > 999 / mhz


def test_a_simulators_times_are_exact(check):
    report = check(vcd(pulses([WIRE] * 2, 300, 600, 1000), "$version Icarus Verilog $end"))
    assert (report["verdict"], report["sample_ns"]) == ("pass", 0)
    assert report["pulses"]["T0L"]["result"] == "too long" and "exact times" in report["text"]


@pytest.mark.parametrize(
    "edges",
    [pulses([bytes(9)] * 2, *OFF_GRID), pulses([b"\xff" * 9], 601, 601, 1202)],
    ids=["black", "clock"],
)
def test_one_kind_of_bit_is_no_pass(check, edges):
    report = check(edges)
    assert report["verdict"] == "unsure" and "with a colour in it" in report["text"]


@pytest.mark.parametrize("frames, pixels", [([WIRE * 2] * 2, 6), ([WIRE, WIRE[:6], WIRE], 2)])
def test_a_frame_of_the_wrong_length(check, frames, pixels):
    report = check(pulses(frames, *OFF_GRID), "--pixels", 3)
    assert report["verdict"] == "fail" and f"{pixels} pixels in a frame" in report["text"]
    assert check(pulses([WIRE] * 2, *OFF_GRID), "--pixels", 3)["verdict"] == "pass"


@pytest.mark.parametrize("edge, block", [(20, 1 << 20), (21, 1 << 20), (143, 40), (77, 40)])
def test_a_spike_is_the_wirings(check, monkeypatch, edge, block):
    monkeypatch.setattr(source, "BLOCK", block)
    edges = pulses([WIRE] * 2, *OFF_GRID)
    time, level = edges[edge]
    edges[edge + 1 : edge + 1] = [(time + 160, 1 - level), (time + 180, level)]
    report = check(edges, "--pixels", 3)
    assert report["fault_counts"] == {"spike": 1} and report["frames"][0]["colors"] == SEEN
    assert ["ground" in cure for cure in report["cures"]] == [True]


@pytest.mark.parametrize("bit, colors", [(1250, SEEN), (1237, None)])
def test_a_coarse_capture_lists_colours_only_if_it_can(check, bit, colors):
    report = check(sampled(pulses([WIRE] * 2, 312, 703, bit), 4, 0.6))
    assert report["verdict"] == "unsure"
    assert [frame["colors"] for frame in report["frames"]] == [colors] * 2 * bool(colors)


def test_a_busy_uart_is_not_the_data(check, monkeypatch):
    monkeypatch.setattr(source, "BLOCK", 1 << 14)
    octets = np.unpackbits(np.frombuffer(random.Random(0).randbytes(12_000), np.uint8)).reshape(
        -1, 8
    )
    bits = np.pad(octets, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 1))).ravel()
    uart = [f"#{(i + 1) * 500} {bits[i + 1]}u" for i in np.flatnonzero(np.diff(bits))]
    data = [f"#{time + 61_000_000} {level}d" for time, level in GOOD]
    head = "$timescale 1 ns $end $var wire 1 u TX $end $var wire 1 d LED $end $enddefinitions $end"
    report = check("\n".join([head, "#0 0u 0d", *uart, *data, "#70000000"]))
    assert (report["channel"], report["verdict"]) == ("LED", "pass")


def test_clock_times(check):
    report = check(clock_times(pulses([WIRE] * 2, *OFF_GRID)))
    assert report["verdict"] == "pass" and report["frames"][1]["colors"] == SEEN


@pytest.mark.parametrize("options", [[], ["--channel", "gpio[6]"], ["--channel", 6]])
def test_a_bit_of_a_bus(check, options):
    head = "$timescale 1 ns $end $var reg 8 # gpio [11:4] $end $enddefinitions $end\n#0 bx #\n"
    body = "".join(f"#{time}\nb{level * 4 + 1:b} #\n" for time, level in GOOD)
    report = check(head + body + "#9999999\n", *options)
    assert report["channel"] == "gpio[6]" and report["frames"][0]["colors"] == COLORS


@pytest.mark.parametrize("save", [rigol, siglent, picoscope])
@pytest.mark.parametrize(
    "levels, supply, verdict, cure",
    [
        ({"high": 4.9}, 5, "pass", ""),
        ({"high": 3.3}, 5, "fail", "under the 3.4 V that the part needs at 5 V"),
        ({"high": 3.3}, 4, "pass", ""),
        ({"high": 3.41}, 5, "unsure", "too near"),
        ({"high": 49}, 5, "unsure", "x10"),
        ({"high": 4.9, "low": 1.9}, 5, "fail", "grounds"),
    ],
)
def test_a_scope(check, monkeypatch, save, levels, supply, verdict, cure):
    monkeypatch.setattr(source, "BLOCK", 999)
    capture = save(*volts(pulses([FRAME[:3]], *OFF_GRID), step=20, **levels))
    report = check(capture, "--supply-volts", supply, chip="tx1812ra")
    assert report["verdict"] == verdict and cure in " ".join(report["cures"])
    assert report["frames"][0]["colors"] == COLORS[:1]
    assert report["pulses"]["T1H"]["range_ns"] == pytest.approx([606, 606], abs=4)


@pytest.mark.parametrize(
    "name, member, advice",
    [
        ("a.zip", "header", "DSView"),
        ("a.sal", "meta.json", "export raw data"),
        ("a.dwf3logicacq", None, "WaveForms"),
        ("a.csv", "xl/workbook.xml", "spreadsheet"),
    ],
)
def test_a_file_that_is_not_read_gets_its_export(check, tmp_path, name, member, advice):
    (tmp_path / name).write_bytes(random.Random(0).randbytes(3000))
    if member:
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr(member, "[version]")
    assert advice in check(tmp_path / name)["error"]


def test_an_error_is_short(check):
    wires = "".join(f"$var wire 1 w{i} {'signal' * 20}{i} $end " for i in range(500))
    error = check(f"$timescale 1 ns $end {wires} $enddefinitions $end #0 0w1")["error"]
    assert "494 more" in error and len(error.split("capture. ")[1]) < 250
