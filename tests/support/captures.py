"""Captures that the tests make."""

from support.waves import pulses

FRAME = bytes.fromhex("34125600ff81aa55fe010203")
COLORS = ["#123456", "#ff0081", "#55aafe", "#020103"]
GOOD = pulses([FRAME] * 3)
STOCK = pulses([FRAME] * 3, 312, 703, 1250)


def saleae(edges, unit="s", scale=1e-9, level=0, tail=300_000):
    rows = [(0, level), *edges, (edges[-1][0] + tail, edges[-1][1])]
    return f"Time [{unit}],Channel 0\n" + "".join(f"{t * scale:.9f},{v}\n" for t, v in rows)


def delayed(edges, bit, ns):
    return edges[: 2 * bit] + [(time + ns, level) for time, level in edges[2 * bit :]]
