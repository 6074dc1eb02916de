"""Strips in the terminal: live and in colour, in letters under NO_COLOR, a log in a pipe."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.color import Color
from rich.live import Live
from rich.style import Style
from rich.text import Text

from ..text import make_console
from .strip import Layout, Strip

_DARK = Style(color=Color.from_rgb(70, 70, 70))


def _letter(color: tuple[int, ...]) -> Text:
    """The initial of the nearest plain colour, a capital if it is bright."""
    peak = max(color)
    letter = ".BGCRMYW"[sum(4 >> i for i, level in enumerate(color) if level > peak * 0.75)]
    return Text(letter if peak > 150 else letter.lower())


def _dot(color: tuple[int, ...]) -> Text:
    return Text("●", Style(color=Color.from_rgb(*color))) if any(color) else Text("·", _DARK)


def _draw(strip: Strip, layout: Layout, columns: int, rows: int, in_color: bool) -> Text:
    colors = list(map(tuple, strip.screen_colors().tolist()))
    # A character is half as wide as it is tall.
    across = 1 if layout.shape == "line" and len(colors) * 2 > columns else 2
    positions = layout.positions(len(colors), columns // across)
    scale = min(1, rows / max(y + 1 for _, y in positions)) if layout.shape == "ring" else 1
    lines: dict[int, dict[int, tuple[int, ...]]] = {}
    for (x, y), color in zip(positions, colors, strict=True):
        line, column = lines.setdefault(round(y * scale), {}), round(x * scale * across)
        line[column] = max(color, line.get(column, color), key=sum)
    text = Text(no_wrap=True, overflow="crop")
    for row in range(max(lines) + 1):
        end = 0
        for column, color in sorted(lines.get(row, {}).items()):
            text.append(" " * (column - end)).append(_dot(color) if in_color else _letter(color))
            end = column + 1
        text.append("\n")
    return text.append(strip.status())


@contextmanager
def watch(
    layout: Layout, get_strips: Callable[[], list[Strip]], get_legend: Callable[[], str] = str
) -> Iterator[Callable[[], None]]:
    """Yields a function to call often. The last frame stays on the screen."""
    console = make_console()
    is_live = console.is_terminal and not console.is_dumb_terminal
    in_color = is_live and not console.no_color and console.encoding.startswith("utf")
    live = Live(console=console, auto_refresh=False)
    due, shown = 0.0, None

    def refresh(now: bool = False) -> None:
        nonlocal due, shown
        strips = get_strips()
        legend = get_legend() if is_live else ""
        state = [legend, *(strip.frames for strip in strips)]
        if not any(state) or state == shown or (time.monotonic() < due and not now):
            return
        due, shown = time.monotonic() + (1 / 40 if is_live else 1 / 4), state
        size = (console.width, max(console.height - 2, 3))
        parts = [_draw(strip, layout, *size, in_color) for strip in strips]
        picture = Text("\n", no_wrap=True).join(parts + [Text(legend)] * bool(legend))
        if is_live:
            live.update(picture, refresh=True)
        else:
            print(picture.plain, flush=True)

    if is_live:
        live.start()
    try:
        yield refresh
        refresh(now=True)
    finally:
        live.stop()
