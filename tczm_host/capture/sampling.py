"""How finely a capture was sampled, judged from its edges when the file does not say."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from . import Array
from .source import Source

_LONGEST_PULSE_NS = 5000
_LONGEST_BIT_NS = 1300
_MOST_EDGES = 2000
_FINEST_SEEN = 2.5  # A grid finer than this many of the file's units cannot be made out.
_USUAL_MHZ = np.array([0.5, 1.25, 2.5, 3.125, 6.25, 12.5, 62.5, *range(1, 401), 500, 1000])


@dataclass(frozen=True)
class Sampling:
    #: A width that is read is nearer than this to the truth.
    blur: float
    #: The time between samples, if it is known.
    step: float | None = None
    #: The rounding of the file's times, if the samples can be made out through it.
    unit: float | None = None
    is_judged: bool = False
    drift: float = 0

    def restore(self, widths: Array) -> Array:
        """Widths as whole samples, without the file's rounding."""
        if not (self.step and self.unit):
            return widths
        whole = np.round(widths / self.step) * self.step
        return np.where(np.abs(widths - whole) <= 1.1 * self.unit, whole, widths)


def _longest_run(edges: Array) -> Array:
    """The edges of a stretch with no pause in it."""
    runs = np.split(edges, np.flatnonzero(np.diff(edges) > _LONGEST_PULSE_NS) + 1)
    run = max(runs, key=len)[:_MOST_EDGES]
    return run - run[0]


def _fitted_step(run: Array, widths: Array, step: float, unit: float) -> float | None:
    """The step near `step` on whose grid all the edges lie."""
    counts = np.append(0, np.cumsum(np.round(np.diff(run) / step)))
    if not counts[-1]:
        return None
    step = float(np.polyfit(counts, run, 1)[0])
    stray = np.abs(widths - np.round(widths / step) * step)
    fits = np.ptp(run - counts * step) <= 1.3 * unit and stray.max() <= 1.1 * unit
    return step if fits else None


def _grids(run: Array, widths: Array, unit: float) -> Iterator[float]:
    """Each step on whose grid the edges lie, the coarsest first."""
    # A mean of like spans is sharper than any one of them.
    spans = np.diff(run)
    span = spans[np.abs(spans - np.sort(spans)[len(spans) // 2]) <= 1.1 * unit].mean()
    for samples in range(1, min(int(span / (_FINEST_SEEN * unit)), 1000) + 1):
        if step := _fitted_step(run, widths, span / samples, unit):
            yield step


def _usual_step(grid: float, error: float) -> float | None:
    """The slowest usual rate that has a sample on each line of the grid."""
    steps = 1000 / np.sort(_USUAL_MHZ)
    fitting = steps[np.abs(grid - np.round(grid / steps) * steps) <= error]
    return float(fitting[0]) if len(fitting) else None


def _shows_sampling(widths: Array, grid: float) -> bool:
    """Sampling makes like pulses differ by a sample. If none do, the grid may be the sender's."""
    counts = np.where(widths <= _LONGEST_PULSE_NS, np.round(widths / grid), np.nan)
    bits = counts[:-1] + counts[1:]
    highs, lows, from_rises, from_falls = (
        len(np.unique(spans[np.isfinite(spans)]))
        for spans in (counts[::2], counts[1::2], bits[::2], bits[1::2])
    )
    return max(highs, lows) > 2 or min(from_rises, from_falls) > 1


def _judged_step(edges: Array, unit: float, row_ns: float | None) -> float | None:
    widths, run = np.diff(edges), _longest_run(edges)
    if len(run) < 3 or not run[-1]:
        return row_ns
    coarsest, best = None, 0.0
    for grid in _grids(run, np.unique(widths[widths <= _LONGEST_PULSE_NS]), unit):
        usual = _usual_step(grid, error=1.5 * unit * grid / run[-1] + 1e-6) or 0
        if not coarsest and _shows_sampling(widths, grid):
            return usual if usual > grid * 0.99 else grid
        # A few widths fit many grids by chance. The analyser may be the slowest usual one of them.
        coarsest, best = coarsest or grid, max(best, usual)
        if best > grid * 0.99:
            break
    return row_ns or best or coarsest


def find_sampling(source: Source, channel: int, edges: Array, sample_hz: float | None) -> Sampling:
    step, unit = 1e9 / sample_hz if sample_hz else source.sample_ns, source.unit_ns
    if rails := source.rails.get(channel):
        step = max(step if sample_hz and step else 0, rails.step_ns)
        return Sampling(step + source.drift * _LONGEST_BIT_NS, step, drift=source.drift)
    if source.is_exact and not step:
        return Sampling(0)
    stated = step or source.row_ns or 0
    if not (step := step or _judged_step(edges, unit, source.row_ns)):
        return Sampling(unit if unit > 10 else (_FINEST_SEEN + 0.5) * unit)
    is_judged = abs(step - stated) > step / 100
    if step >= _FINEST_SEEN * unit:
        return Sampling(step, step, unit, is_judged)
    return Sampling(step if (step / unit).is_integer() else step + unit, step, None, is_judged)
