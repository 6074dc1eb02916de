"""Pulse widths drawn over their windows."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .judge import BIN_NS, Judge

_COLORS = {"outside": "#c62828", "cannot tell": "#ef6c00", "too long": "#ef6c00"}


def save_plot(path: Path, judge: Judge, title: str) -> None:
    kinds, results = judge.widths[:4], judge.results()
    figure = Figure(figsize=(8, 5.5), layout="constrained")
    figure.suptitle(title, parse_math=False)
    rows = figure.subplots(len(kinds), sharex=True)
    last_ns = (len(kinds[0].histogram) - 1) * BIN_NS
    right = max(max(min(kind.most, last_ns), *kind.window or (0, 0)) for kind in kinds) + 100
    for axes, kind in zip(rows, kinds, strict=True):
        result, filled = results[kind.name], np.flatnonzero(kind.histogram)
        if kind.window:
            axes.axvspan(*kind.window, color="#c8e6c9")
        color = _COLORS.get(result, "#1b5e20")
        axes.bar(filled * BIN_NS, kind.histogram[filled], right / 200, color=color)
        axes.set(xlim=(0, right), ylim=(0.5, max(kind.count, 5) * 3), yscale="log", ylabel="pulses")
        axes.set_title(f"{kind.name}: {result}", loc="left", fontsize=10)
    beyond = f" The bar at {last_ns} holds all longer pulses." * bool(right > last_ns)
    rows[-1].set_xlabel(f"Width in ns. The datasheet's window is shaded.{beyond}")
    figure.savefig(path, dpi=100)
