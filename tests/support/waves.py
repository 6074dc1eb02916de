"""Waveforms as lists of (nanoseconds, level) edges."""

import shutil
import subprocess

import numpy as np
import pytest

from circuitpython_tczm_pixels import Chip
from support.datasheet import Sheet
from tczm_host import VirtualChain


def pulses(frames, t0h=304, t1h=608, period=912, gap=300_000):
    """A plain sender: each frame's bits, with `gap` before it."""
    edges, now = [], 0
    for frame in frames:
        now += gap
        for bit in np.unpackbits(np.frombuffer(bytes(frame), np.uint8)):
            edges += [(now, 1), (now + (t1h if bit else t0h), 0)]
            now += period
    return edges


def spi_edges(data, hz, gap_ticks=0):
    """MOSI for a transfer. In a gap after a byte, the line holds its last level."""
    bits = np.unpackbits(np.frombuffer(data, np.uint8))
    changes = np.flatnonzero(np.diff(bits, prepend=0))
    return [((i + i // 8 * gap_ticks) * 1e9 / hz, int(bits[i])) for i in changes.tolist()]


def decode(edges, chip):
    chain = VirtualChain(chip=chip)
    chain.feed_edges(edges)
    return chain


def sample(edges, hz, tail=300_000):
    """What a logic analyser would store: a byte for each sample."""
    times = np.array([time for time, _ in edges])
    instants = np.arange(int((times[-1] + tail) * hz / 1e9)) * (1e9 / hz)
    return (np.searchsorted(times, instants, "right") % 2).astype(np.uint8)


def sigrok(*arguments):
    if not shutil.which("sigrok-cli"):
        pytest.skip("sigrok-cli is not installed")
    command = ["sigrok-cli", *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def random_chip(rng):
    """A possible part, as a Chip and as a Sheet."""
    t0h = rng.randint(220, 500)
    t1h = round(t0h * rng.uniform(1.8, 2.6))
    period = t1h + round(t0h * rng.uniform(0.9, 2))
    slack = rng.randint(20, (t1h - t0h) // 2 - 1)
    windows = [(t - slack, t + slack) for t in (t0h, t1h, period - t0h, period - t1h)]
    windows = [(max(least, 20), most) for least, most in windows]
    if rng.random() < 0.3:
        windows[2:] = None, None
    reset_us = rng.randint(20, 400)
    figures = dict(zip(Sheet._fields, windows, strict=False))
    chip = Chip("random", **figures, bit_ns=period - slack, reset_us=reset_us)
    return chip, Sheet(*windows, (period - slack, 15_000), reset_us, 1, 20)
