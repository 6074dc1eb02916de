"""Every effect and helper of adafruit_led_animation sends the same bytes as on stock neopixel."""

import importlib
import inspect
import pkgutil
import random
from types import SimpleNamespace

import adafruit_led_animation.animation as animations
import pytest
from adafruit_led_animation import grid, helper
from adafruit_led_animation.group import AnimationGroup
from adafruit_led_animation.sequence import AnimateOnce, AnimationSequence
from adafruit_led_animation.timedsequence import TimedAnimationSequence

from circuitpython_tczm_pixels import Pixels

EFFECTS = {
    name: effect
    for module in pkgutil.iter_modules(animations.__path__, animations.__name__ + ".")
    for name, effect in vars(importlib.import_module(module.name)).items()
    if inspect.isclass(effect) and effect.__module__ == module.name
}
VIEWS = {
    "strip": lambda p: p,
    "subset": lambda p: helper.PixelSubset(p, 3, 21),
    "ranges": lambda p: helper.PixelMap(p, [(i, i + 2) for i in range(0, 48, 2)]),
    "columns": lambda p: helper.PixelMap.vertical_lines(
        p, 16, 3, helper.horizontal_strip_gridmap(16)
    ),
    "rows": lambda p: helper.PixelMap.horizontal_lines(p, 3, 16, helper.vertical_strip_gridmap(16)),
}


def make(name, pixels):
    values = {
        "pixel_object": pixels,
        "grid_object": name.endswith("Rain") and grid.PixelGrid(pixels, 4, 4),
        "speed": 0.05,
        "color": (200, 40, 90),
        "brightest_color": (10, 200, 90),
        "colors": [(255, 0, 0), 0x00FF7F, (1, 2, 250)],
        "decoder": SimpleNamespace(rms_level=300),
    }
    parameters = inspect.signature(EFFECTS[name]).parameters.values()
    return EFFECTS[name](*[values[p.name] for p in parameters if p.default is p.empty])


def frames(hardware, driver, build, brightness=0.3):
    hardware.frames.clear()
    hardware.claimed.clear()
    hardware.now = start = 0
    random.seed(1)
    with pytest.MonkeyPatch.context() as patch:
        tick = SimpleNamespace(now=start)  # Waiting for the reset must not move the effect.
        patch.setattr("adafruit_led_animation.monotonic_ns", lambda: tick.now)
        effect = build(driver(hardware.board.D5, 48, brightness=brightness))
        for _ in range(120):
            effect.animate()
            tick.now += 50_000_000
    return list(hardware.frames)


def assert_same_as_stock(hardware, build):
    import neopixel

    for brightness in 1, 0.3:
        ours = frames(hardware, Pixels, build, brightness)
        assert any(map(any, ours))
        assert ours == frames(hardware, neopixel.NeoPixel, build, brightness)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("name", sorted(set(EFFECTS) - {"MatrixRain"}))
def test_effect(hardware, name, view):
    assert_same_as_stock(hardware, lambda p: make(name, VIEWS[view](p)))


def test_matrix_rain_which_stock_cannot_run_on_linux(hardware, monkeypatch):
    """Its channels go past 255. A board wraps them, and so do we."""
    import neopixel

    with pytest.raises(ValueError, match="range"):
        frames(hardware, neopixel.NeoPixel, lambda p: make("MatrixRain", p))
    parse = neopixel.NeoPixel._parse_color
    monkeypatch.setattr(
        neopixel.NeoPixel, "_parse_color", lambda p, color: [c & 0xFF for c in parse(p, color)]
    )
    assert_same_as_stock(hardware, lambda p: make("MatrixRain", p))


@pytest.mark.parametrize(
    "combine",
    [
        lambda a, b: AnimationSequence(a, b, advance_interval=1, random_order=True),
        lambda a, b: AnimationSequence(a, b, advance_on_cycle_complete=True, auto_reset=True),
        lambda a, b: TimedAnimationSequence(a, 1, b, 2),
        AnimateOnce,
        AnimationGroup,
        lambda a, b: AnimationGroup(a, b, sync=True),
    ],
)
def test_sequences_and_groups(hardware, combine):
    def build(p):
        return combine(make("Comet", helper.PixelSubset(p, 0, 20)), make("Chase", p))

    assert_same_as_stock(hardware, build)
