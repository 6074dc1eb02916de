"""The datasheets' figures, typed apart from the library's, and a judge of waveforms."""

from collections import namedtuple

Sheet = namedtuple("Sheet", "t0h t1h t0l t1l period reset_us idle_ma channel_ma")
FAST = (1e6 / 1100, 15_000)
SHEETS = {
    "TX1812RA": Sheet((250, 350), (550, 650), (550, 650), (250, 350), FAST, 80, 0.3, 12),
    "TX1812ZM": Sheet((250, 350), (550, 650), (550, 650), (250, 350), FAST, 80, 1.0, 14.4),
    "KTR4018RGBC": Sheet((320, 400), (640, 800), None, None, (1250, 1850), 200, 0.95, 12),
    "TZ2020S2RGB": Sheet((200, 350), (550, 1200), (550, 1200), (200, 350), FAST, 80, 0.3, 12),
    "MT1815": Sheet((245, 345), (545, 645), (545, 645), (245, 345), FAST, 80, 0.3, 12),
}


def faults(edges, sheet):
    """The names of the figures that a waveform of (ns, level) edges breaks."""
    times = [time for time, _ in edges]
    assert [level for _, level in edges] == [1, 0] * (len(edges) // 2) and edges
    broken = set()
    for i in range(0, len(times), 2):
        high = times[i + 1] - times[i]
        bit = int(high > (sheet.t0h[1] + sheet.t1h[0]) / 2)
        measured = {f"t{bit}h": high}
        if i + 2 < len(times) and (low := times[i + 2] - times[i + 1]) < sheet.reset_us * 1000:
            measured |= {f"t{bit}l": low, "period": high + low}
        for name, value in measured.items():
            window = getattr(sheet, name)
            if window and not window[0] - 1e-3 <= value <= window[1] + 1e-3:
                broken.add(name)
    return broken


def estimate(wire, sheet):
    return len(wire) / 3 * sheet.idle_ma + sum(wire) / 255 * sheet.channel_ma
