"""Pulse widths drawn over their windows."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .judge import Judge
from .slopes import Slopes
from .trace import Trace
from .widths import BIN_NS

_MOST_OVERLAID = 100
_COLORS = {"outside": "#c62828", "cannot tell": "#ef6c00", "too long": "#ef6c00"}


def _draw_bits(
    axes: Axes, bit: int, window: tuple[float, ...], trace: Trace, slopes: Slopes
) -> None:
    """The 0s or the 1s, laid over each other from the foot of their rise."""
    times, volts = trace.drawn
    end = max(window[1] + 250, 900)
    for start in slopes.starts[slopes.ones == bool(bit)][:_MOST_OVERLAID]:
        shown = slice(*np.searchsorted(times, [start - 200, start + end]))
        axes.plot(times[shown] - start, volts[shown], color="#1a237e", alpha=0.25, linewidth=0.8)
    axes.axvspan(*window, color="#c8e6c9", zorder=0)
    for name, level in ("high", slopes.high), ("low", slopes.low):
        axes.axhline(level, color="#c62828", linestyle="--", linewidth=1)
        axes.text(-140, level, f"{name}\n{level:.3g} V", color="#c62828", va="center", fontsize=8)
    axes.set(xlim=(-150, end), xlabel="ns from the rise. It should fall in the shade.")
    axes.set(ylabel="" if bit else "volts")
    axes.set_title(f"The {bit}s, against the LED's thresholds", loc="left", fontsize=10)


def save_plot(path: Path, judge: Judge, trace: Trace | None, title: str) -> None:
    kinds, results = judge.widths[:4], judge.results()
    figure = Figure(figsize=(8, 8.5 if trace else 5.5), layout="constrained")
    figure.suptitle(title, parse_math=False)
    upper: Any = figure
    if trace and judge.shapes:
        upper, lower = np.ravel(figure.subfigures(2, height_ratios=(5.5, 3)))  # type: ignore[arg-type]
        for bit, axes in enumerate(lower.subplots(1, 2, sharey=True)):
            _draw_bits(axes, bit, kinds[2 * bit].window or (0, 0), trace, judge.shapes)
    rows = upper.subplots(len(kinds), sharex=True)
    last_ns = (len(kinds[0].histogram) - 1) * BIN_NS
    spans = {kind.name: judge.slopes and judge.slopes.span(kind.name) for kind in kinds}
    longest = (min(max(kind.most, *spans[kind.name] or [0]), last_ns) for kind in kinds)
    right = max(*longest, *(kind.window[1] for kind in kinds if kind.window)) + 100
    for axes, kind in zip(rows, kinds, strict=True):
        result, filled = results[kind.name], np.flatnonzero(kind.histogram)
        if kind.window:
            axes.axvspan(*kind.window, color="#c8e6c9")
        color = _COLORS.get(result, "#1b5e20")
        axes.bar(filled * BIN_NS, kind.histogram[filled], right / 200, color=color)
        if span := spans[kind.name]:
            axes.plot(span, (1, 1), "|-", color="black", label="as the LED may see it")
            axes.legend(loc="best", fontsize=8, frameon=False)
        axes.set(xlim=(0, right), ylim=(0.5, max(kind.count, 5) * 3), yscale="log", ylabel="pulses")
        axes.set_title(f"{kind.name}: {result}", loc="left", fontsize=10)
    beyond = f" The bar at {last_ns} holds all longer pulses." * bool(right > last_ns)
    rows[-1].set_xlabel(f"Width in ns. The datasheet's window is shaded.{beyond}")
    figure.savefig(path, dpi=100)
