"""Other makers' timing tables, typed as they are printed, and what PIO then sends."""

import pytest
from conftest import GP
from support.datasheet import Sheet, faults
from support.waves import decode

from circuitpython_tczm_pixels import Chip, Pixels
from circuitpython_tczm_pixels.outputs.timing import Timing


def about(typical, tolerance=150):
    return typical - tolerance, typical + tolerance


# T0H, T1H, T0L, T1L and the reset. Most are as quoted in NeoPixelBus's and FastLED's trackers.
TABLES = {
    "WS2811, slow": (about(500), about(1200), about(2000), about(1300), 50),
    "WS2811, fast": (about(250, 75), about(600, 75), about(1000, 75), about(650, 75), 50),
    "WS2811, newer": ((0.22, 0.38), (0.58, 1.6), (0.58, 1.6), (0.22, 0.42), 280),
    "WS2812": (about(350), about(700), about(800), about(600), 50),
    "WS2812B": (about(400), about(800), about(850), about(450), 50),
    "WS2812B-V5": ((220, 380), (580, 1000), (580, 1000), (580, 1000), 280),
    "WS2813A": ((300, 450), (750, 1000), (300, 100_000), (300, 100_000), 300),
    "WS2813-Mini": ((220, 380), (580, 1600), (580, 1600), (220, 420), 280),
    "SK6812": (about(300), about(600), about(900), about(600), 80),
    "SK6812, highs alone": ((150, 450), (450, 750), None, None, 80),
    "SK6805-EC15": ((0.2, 0.3, 0.4), (0.58, 0.6, 1.0), (0.8, None, None), None, 80),
    "SM16703P": ((200, 300, 400), (800, 1000), (800, None), (200, None), 200),
    "UCS1903B": (about(400, 40), about(800, 80), None, None, 24),
}


def chip_of(name):
    keys = "t0h", "t1h", "t0l", "t1l", "reset_us"
    return Chip(name, **dict(zip(keys, TABLES[name], strict=True)))


def in_ns(window):
    scale = 1000 if window[0] < 1 else 1
    return window[0] * scale, (window[-1] or 15_000 / scale) * scale


@pytest.mark.parametrize("name", TABLES)
def test_it_is_accepted_and_sent_inside_its_windows(rp2, name):
    chip, (*windows, reset_us) = chip_of(name), TABLES[name]
    pixels = Pixels(GP[0], 1, chip=chip, exact=True)
    pixels.fill(0x5AC381)
    pixels.wait()
    (edges,) = pixels.pin._machine.edges(rp2.cpu.frequency)
    longest = 2600 if "slow" in name else 1600  # No window is an excuse for a slow strip.
    sheet = Sheet(*[w and in_ns(w) for w in windows], (900, longest), reset_us, 1, 20)
    assert not faults(edges, sheet) and decode(edges, chip).wire == b"\xc3\x5a\x81"
    assert vars(eval(repr(chip))) == vars(chip)


def test_the_default_bit_suits_both_a_0_and_a_1():
    assert 1160 <= chip_of("WS2812B-V5").bit_ns <= 1380


def test_windows_that_touch_are_sent_their_middles(rp2):
    timing = Pixels(GP[0], 1, chip=chip_of("SK6812, highs alone"), exact=True).timing
    assert (timing.t0h, timing.t1h) == pytest.approx((300, 600), abs=15)


def test_a_0_and_a_1_of_one_length_are_never_inside():
    assert Timing(chip_of("SK6812, highs alone"), (450, 450, 1250)).in_window is False


@pytest.mark.parametrize(
    "row, bit_ns",
    [((650, 1850), 1275), ((1.3, None, None), 1425), ((0.9, 1.0, 1.1), 1025), (1.2, 1200)],
)
def test_the_bit_and_the_reset_can_be_rows_too(row, bit_ns):
    windows = {"t0h": (250, 550), "t1h": (650, 950), "t0l": (700, 1000), "t1l": (300, 650)}
    chip = Chip("x", **windows, bit_ns=row, reset_us=(280, None, None))
    assert (chip.reset_us, chip.bit_ns) == (280, bit_ns)


def test_rows_that_no_bit_can_meet_are_refused():
    windows = {"t0h": (250, 550), "t1h": (650, 950), "t0l": (700, 1000)}
    with pytest.raises(ValueError, match="bit of 950 to 1550 ns. Leave it out"):
        Chip("x", **windows, bit_ns=(2000, 3000), reset_us=80)
    with pytest.raises(ValueError, match="reset_us must be a number"):
        Chip("x", **windows, reset_us=(None, None, None))
